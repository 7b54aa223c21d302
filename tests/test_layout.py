"""Data flows one way, and the wheel holds everything."""

import ast
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def _absolute_imports(folder):
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(("folder", "banned"), [("derivations", "numba"), ("kernels", "sympy")])
def test_folder_keeps_to_its_layer(folder, banned):
    assert not {banned, "kernels", "derivations", "seisbc"} & set(_absolute_imports(folder))


@pytest.mark.parametrize(
    ("statement", "absent"),
    [
        ("import seisbc.cli; seisbc.cli.main(['factors'])", {"sympy", "matplotlib"}),
        ("import seisbc.derivations", {"numba"}),
    ],
)
def test_start_up_imports(statement, absent):
    script = f"import sys; {statement}; print(*sys.modules)"
    out = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert not absent & set(out.split())


def test_every_subpackage_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    found = {
        ".".join(path.parent.relative_to(ROOT).parts).removeprefix("seisbc").strip(".")
        for folder in ("seisbc", "kernels", "derivations")
        for path in (ROOT / folder).rglob("*.py")
    }
    assert {f"seisbc.{name}".strip(".") for name in found} == set(listed["packages"])
