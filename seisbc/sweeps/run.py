"""Turn rows into arrays of cases, and results back into rows."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from ..case import ArgumentError
from ..keywords import KEYWORDS
from ..printing import paragraph
from ..results import Result
from ..tasks import is_required, parameters, question
from . import csv_files
from .columns import kept_headings, keyword_columns
from .csv_files import Row

FORMAT_VERSION = 1

_SWITCHES = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_SAME_FOR_A_CALL = ("plane", "points")


@dataclass(frozen=True)
class Summary:
    output: Path
    cases: int
    statuses: dict[str, int]
    unused_columns: tuple[str, ...]
    notes: tuple[str, ...]

    def __str__(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in self.statuses.items())
        lines = [f"{self.cases} cases written to {self.output}" + (counts and f": {counts}")]
        if self.unused_columns:
            lines.append(f"Copied, but not used as input: {ascii(self.unused_columns)[1:-1]}")
        return "\n".join(lines + list(map(paragraph, self.notes)))


def _value(name: str, text: str) -> Any:
    try:
        if name == "tension":
            return _SWITCHES[text.lower()]
        return float(text) if name in KEYWORDS else int(text) if name == "points" else text
    except (KeyError, ValueError):
        kind = "true or false" if name == "tension" else "a number"
        raise ValueError(f"{name} = {text!r} is not {kind}") from None


def _arguments(row: Row, columns: Mapping[str, int], required: list[str]) -> dict[str, Any]:
    """An empty cell takes the default."""
    line, cells = row
    texts = {name: text for name, index in columns.items() if (text := cells[index].strip())}
    try:
        if missing := [name for name in required if name not in texts]:
            raise ValueError(f"{missing[0]} is empty, and has no default")
        return {name: _value(name, text) for name, text in texts.items()}
    except ValueError as error:
        raise ValueError(f"line {line}: {error}") from None


def _answers(
    task: str, rows: list[Row], columns: Mapping[str, int], threads: int | None
) -> Iterator[tuple[list[int], Result]]:
    """Rows that give the same keywords are asked together."""
    accepted = parameters(task)
    required = [name for name, parameter in accepted.items() if is_required(parameter)]
    arguments = [_arguments(row, columns, required) for row in rows]
    groups = defaultdict(list)
    for index, given in enumerate(arguments):
        groups[(*given, *map(given.get, _SAME_FOR_A_CALL))].append(index)
    for members in groups.values():
        call = {
            name: value if name in _SAME_FOR_A_CALL else [arguments[i][name] for i in members]
            for name, value in arguments[members[0]].items()
        }
        try:
            yield (
                members,
                question(task)(
                    **call,
                    **(
                        {"threads": threads}
                        if threads is not None and "threads" in accepted
                        else {}
                    ),
                ),
            )
        except ArgumentError as error:
            line = rows[members[error.index[0] if error.index else 0]][0]
            raise ValueError(f"line {line}: {error.cause}") from None


def sweep(
    table: str | PathLike[str], task: str, output: str | PathLike[str], threads: int | None = None
) -> Summary:
    """Answer a task for each row of a CSV file whose columns are the task's keywords."""
    table, output = Path(table), Path(output)
    if output.exists() and output.samefile(table):
        raise ValueError(f"output = {str(output)!r} is the input; choose another file")
    headings, rows = csv_files.read(table)
    columns = keyword_columns(headings, task)
    answers: list[list[dict[str, Any]]] = [[] for _ in rows]
    fields: dict[str, None] = {}
    notes: dict[str, None] = {}
    for members, result in _answers(task, rows, columns, threads):
        found = {name: column.tolist() for name, column in result.to_table().items()}
        labels = {"bound": result.bound, "format_version": FORMAT_VERSION}
        records = [
            dict(zip(found, v, strict=True)) | labels for v in zip(*found.values(), strict=True)
        ]
        for number, record in enumerate(records):
            answers[members[number * len(members) // len(records)]].append(record)
        fields |= dict.fromkeys(found)
        notes |= dict.fromkeys(result.notes())
    names = [*fields, "bound", "format_version"]
    body = (
        [*map(csv_files.as_text, cells), *(v if (v := record.get(n)) == v else None for n in names)]
        for (_, cells), records in zip(rows, answers, strict=True)
        for record in records
    )
    csv_files.write(
        output, [[*map(csv_files.as_text, kept_headings(headings, names)), *names], *body]
    )
    statuses = Counter(r["status"] for records in answers for r in records if "status" in r)
    unused = tuple(h for index, h in enumerate(headings) if index not in columns.values())
    return Summary(output, len(rows), dict(statuses), unused, tuple(notes))
