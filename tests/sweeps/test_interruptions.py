"""No finished work is lost, and nothing unfinished passes for a result."""

import errno
import logging
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import seisbc
from seisbc.support import progress
from seisbc.sweeps.running import checkpoint, local

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs signals and resource limits")

TABLE = "name,width,cohesion\n" + "".join(f"p{n},{n},10\n" for n in range(10))
SWEEP = "sweep in.csv -o out.csv --chunk-size 2"
LONG = "sweep --grid phi=20:40:0.2 kh=0:0.2:0.002 --set width=2 cohesion=5 --chunk-size 100"


def parts(output="out.csv"):
    return sorted(Path(f"{output}.checkpoint").glob("*.npz"))


@pytest.fixture
def interrupt(cli, monkeypatch):
    """Run a command with Ctrl-C in its fourth chunk. Returns a list of chunks computed later."""

    def run(line=SWEEP):
        real, computed = local.compute, []

        def stopping(job, cases):
            if cases.first == 6:
                raise KeyboardInterrupt
            return real(job, cases)

        monkeypatch.setattr(local, "compute", stopping)
        code, _, error = cli(f"{line} --threads 1")
        assert (code, "go on with --resume" in error, len(parts())) == (130, True, 3)
        monkeypatch.setattr(local, "compute", lambda j, c: computed.append(c.first) or real(j, c))
        return computed

    Path("in.csv").write_text(TABLE)
    return run


def test_resume_computes_only_what_is_missing_or_damaged(cli, interrupt):
    assert cli(SWEEP.replace("out.csv", "whole.csv"))[0] == 1
    computed = interrupt()
    assert not Path("out.csv").exists()
    damaged = bytearray(parts()[1].read_bytes())
    damaged[len(damaged) // 4 : len(damaged) // 2] = bytes(len(damaged) // 2 - len(damaged) // 4)
    parts()[1].write_bytes(damaged)
    code, printed, _ = cli(f"{SWEEP} --resume")
    assert (code, sorted(computed), "4 cases came from" in printed) == (1, [2, 6, 8], True)
    for suffix in ("csv", "csv.meta.json"):
        assert Path(f"out.{suffix}").read_bytes() == Path(f"whole.{suffix}").read_bytes()
    assert not Path("out.csv.checkpoint").exists()
    assert (cli(f"{SWEEP} --resume")[0], len(computed)) == (1, 3)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("", "pass --resume"),
        ("--resume --set kh=0.1", "the fixed was {}"),
        ("--resume --task static_bound", "the task was capacity"),
        ("--resume --chunk-size 3", "the chunk_size was 2"),
    ],
)
def test_unfinished_work_is_discarded_only_on_request(cli, interrupt, flags, cause):
    interrupt()
    code, _, error = cli(f"{SWEEP} {flags}")
    assert (code, len(parts())) == (2, 3)
    assert cause in error
    assert cli(f"{SWEEP} {flags.replace('--resume', '')} --restart")[0] == 1


def test_resume_refuses_a_changed_input_or_format_and_a_downgrade(cli, interrupt, monkeypatch):
    interrupt()
    before = Path("in.csv").stat()
    Path("in.csv").write_text(TABLE.replace("p9,9", "p9,8"))
    os.utime("in.csv", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert "the input has changed" in cli(f"{SWEEP} --resume")[2]
    Path("in.csv").write_text(TABLE)
    for name, value, cause in (
        ("checkpoint.__version__", "0.0.9", "and this is 0.0.9; upgrade"),
        ("checkpoint.CHECKPOINT_FORMAT_VERSION", 2, "unknown format 1"),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(f"seisbc.sweeps.running.{name}", value)
            assert cause in cli(f"{SWEEP} --resume")[2]
    assert "6 cases came from" in cli(f"{SWEEP} --resume")[1]


def test_resume_refuses_a_changed_record(cli, interrupt):
    line = "sweep --grid ky=0.1:1:0.1 --set record=a.txt --task newmark -o out.csv --chunk-size 2"
    Path("a.txt").write_text("t,a (g)\n0,0\n0.1,0.5\n")
    interrupt(line)
    Path("a.txt").write_text("t,a (g)\n0,0\n0.1,0.6\n")
    assert "the input a.txt has changed" in cli(f"{line} --resume")[2]


def test_a_table_saved_again_mid_run_gives_no_result(cli, monkeypatch):
    Path("in.csv").write_text(TABLE)
    real = local.compute
    monkeypatch.setattr(
        local, "compute", lambda *call: Path("in.csv").write_text(TABLE[:-2]) and real(*call)
    )
    assert "changed during the run" in cli(SWEEP)[2]
    assert not Path("out.csv").exists()


@posix
@pytest.mark.parametrize(("how", "output"), [("SIGKILL", "out.parquet"), ("SIGINT", "out.csv")])
def test_a_killed_process_resumes_to_the_same_bytes(cli, start, wait_until, how, output):
    assert cli(f"{LONG} -o whole_{output}")[0] == 0
    # A shell starts its background jobs with Ctrl-C ignored.
    script = "import signal, runpy; signal.signal(2, signal.default_int_handler); "
    script += "runpy.run_module('seisbc', run_name='__main__')"
    process = start("-c", script, *LONG.split(), "-o", output, stderr=subprocess.PIPE)
    wait_until(lambda: len(parts(output)) >= 5, process)
    process.send_signal(getattr(signal, how))
    error = process.stderr.read()
    assert process.wait() == (130 if how == "SIGINT" else -9)
    assert "Traceback" not in error
    assert not Path(output).exists()
    saved = 100 * len(parts(output))
    assert f"{saved} cases came from" in cli(f"{LONG} -o {output} --resume")[1]
    assert Path(output).read_bytes() == Path(f"whole_{output}").read_bytes()


@posix
@pytest.mark.parametrize("output", ["out.csv", "out.parquet"])
def test_no_room_for_the_results_keeps_the_work_and_the_old_results(cli, start, output):
    line = f"{LONG} --chunk-size 500 -o {output}"
    assert cli(line)[0] == 0
    whole = Path(output).read_bytes()
    script = "import resource, runpy; resource.setrlimit(resource.RLIMIT_FSIZE, (100_000,) * 2); "
    script += "runpy.run_module('seisbc', run_name='__main__')"
    process = start("-c", script, *line.split(), stderr=subprocess.PIPE)
    (error,) = process.stderr.read().splitlines()
    assert process.wait() == 2
    assert f"{output}: {os.strerror(errno.EFBIG)}; finished work is kept" in error
    assert Path(output).read_bytes() == whole
    assert not list(Path().rglob("*.unfinished"))
    assert "10201 cases came from" in cli(f"{line} --resume")[1]
    assert Path(output).read_bytes() == whole


def test_a_disk_that_fills_between_chunks(cli, read, monkeypatch):
    def sync(_descriptor):
        if len(parts()) == 2:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    Path("in.csv").write_text(TABLE)
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", sync)
        code, _, error = cli(f"{SWEEP} --threads 1")
    assert (code, os.strerror(errno.ENOSPC) in error) == (2, True)
    assert "4 cases came from" in cli(f"{SWEEP} --resume")[1]
    assert len(read()) == 10


def test_two_runs_cannot_share_an_output(cli):
    Path("in.csv").write_text(TABLE)
    with checkpoint.held_checkpoint(Path("out.csv")):
        assert "another sweep is writing" in cli(f"{SWEEP} --restart")[2]


@posix
def test_no_input_is_ever_overwritten(cli):
    inputs = {"in.csv": "width\n2\n", "a.csv": "t,a (g)\n0,0\n1,1\n", "b.csv.meta.json": "width\n2"}
    for name, text in inputs.items():
        Path(name).write_text(text)
    Path("soft.csv").symlink_to("in.csv")
    Path("hard.csv").hardlink_to("in.csv")
    for flags in (
        "in.csv -o ./in.csv",
        "in.csv -o soft.csv",
        "in.csv -o hard.csv",
        "in.csv -o out.csv --plot in.csv --x width --y q_ult",
        "b.csv.meta.json -o b.csv",
        "--grid ky=0.1 record=a.csv --task newmark -o a.csv",
    ):
        assert "is an input" in cli(f"sweep {flags}")[2]
    assert {name: Path(name).read_text() for name in inputs} == inputs


def test_progress_tells_the_time_left_without_a_terminal(cli, monkeypatch, caplog):
    Path("in.csv").write_text(TABLE)
    monkeypatch.setattr(progress, "_LOG_SECONDS", 0)
    with caplog.at_level(logging.INFO, "seisbc"):
        seisbc.sweep("in.csv", "capacity", "out.csv", chunk_size=5)
    assert "computing: 10 of 10 cases, 0:00:00 left" in caplog.messages
