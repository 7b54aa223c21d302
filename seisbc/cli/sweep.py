"""`seisbc sweep`."""

import argparse
from typing import Any

from ..sweeps import sweep
from ..tasks import TASKS


def add_command(commands: Any) -> None:
    summary = "Answer one question for every row of a table."
    parser = commands.add_parser("sweep", help=summary, description=summary)
    parser.add_argument("table", help="a CSV file whose columns are the task's keywords")
    parser.add_argument("--task", default="capacity", help=f"{', '.join(TASKS)} (default capacity)")
    parser.add_argument("-o", "--output", required=True, metavar="FILE", help="the CSV to write")
    parser.add_argument("--threads", type=int, metavar="N", help="threads (default: all cores)")
    parser.set_defaults(run=_run)


def _run(arguments: argparse.Namespace) -> int:
    print(sweep(arguments.table, arguments.task, arguments.output, arguments.threads))
    return 0
