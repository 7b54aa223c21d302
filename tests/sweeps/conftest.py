import csv
import subprocess
import sys
import time
from pathlib import Path

import pytest


@pytest.fixture
def read(cli):
    """A CSV file of the test's folder, as a dict for each row."""

    def rows(name="out.csv"):
        with Path(name).open(newline="", encoding="utf-8") as file:
            return list(csv.DictReader(file))

    return rows


@pytest.fixture
def swept(cli, read):
    """Sweep a table given as text or bytes. Returns the code, what was printed, and the rows."""

    def run(content, flags=""):
        Path("in.csv").write_bytes(content.encode() if isinstance(content, str) else content)
        for earlier in Path().glob("out.*"):
            earlier.unlink()
        code, out, error = cli(f"sweep in.csv -o out.csv {flags}")
        if code == 2:
            assert error.count("\n") == 1
            assert not list(Path().glob("out.*"))
        return code, " ".join((out + error).split()), read() if code < 2 else None

    return run


@pytest.fixture
def start(tmp_path):
    """Start Python with these arguments. What still runs at the test's end is killed."""
    processes = []

    def run(*arguments, **options):
        line = [sys.executable, *map(str, arguments)]
        settings = {"cwd": tmp_path, "text": True, "stdout": subprocess.DEVNULL} | options
        processes.append(subprocess.Popen(line, **settings))
        return processes[-1]

    yield run
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def wait_until():
    def wait(condition, process=None):
        deadline = time.monotonic() + 300  # the first run may compile
        while not condition():
            assert time.monotonic() < deadline
            assert process is None or process.poll() is None, "it ended too soon"
            time.sleep(0.005)

    return wait
