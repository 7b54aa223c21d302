"""The steps of docs/development.md, carried out on a copy of the package."""

import json
import os
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import seisbc


class Copy:
    def __init__(self, folder):
        self.folder = folder
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(seisbc.__file__).parent, folder / "seisbc", ignore=ignored)

    def append(self, name, text):
        with (self.folder / "seisbc" / name).open("a", encoding="utf-8") as file:
            file.write(textwrap.dedent(text))

    def insert(self, name, text, *, after):
        """At its last occurrence."""
        path = self.folder / "seisbc" / name
        head, found, tail = path.read_text("utf-8").rpartition(after)
        assert found, f"{after!r} is not in {name}"
        path.write_text(head + found + text + tail, "utf-8")

    def python(self, *arguments):
        settings = os.environ | {"PYTHONPATH": str(self.folder), "COLUMNS": "200"}
        line = [sys.executable, *arguments]
        return subprocess.run(line, cwd=self.folder, env=settings, capture_output=True, text=True)

    def command(self, line):
        done = self.python("-m", "seisbc", *line.split())
        return done.returncode, " ".join((done.stdout + done.stderr).split())

    def outcomes(self, calls):
        """The value of each expression, or the text of its ValueError."""
        done = self.python("-c", _EVALUATE, json.dumps(list(calls)))
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)


_EVALUATE = """
import json, sys, seisbc

def outcome(call):
    try:
        return eval(call, {name: getattr(seisbc, name) for name in seisbc.__all__})
    except ValueError as error:
        return str(error)

print(json.dumps(list(map(outcome, json.loads(sys.argv[1]))), default=lambda a: a.tolist()))
"""


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return Copy(tmp_path_factory.mktemp("grown"))
