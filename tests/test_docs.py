"""The manual's examples run, and its generated page is fresh."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run_and_links_lead_somewhere(page, cli):
    text = page.read_text(encoding="utf-8")
    names = {}
    for code in re.findall(r"```python\n(.*?)```", text, re.S):
        exec(code, names)
    for line in re.findall(r"^(?:.*/)?seisbc ((?!.*(?:--scheduler|TABLE))\S+ -.*)$", text, re.M):
        assert cli(" ".join(shlex.split(line, comments=True)))[0] == 0, line
    for target in re.findall(r"\]\(([^)#]+)[^)]*\)", text):
        assert (page.parent / target).exists()


def test_the_page_of_keywords_is_fresh():
    script = runpy.run_path(str(ROOT / "docs" / "keywords.py"))
    assert script["PAGE"].read_text("utf-8") == script["text"](), "run python docs/keywords.py"
