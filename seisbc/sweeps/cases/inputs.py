"""Turn a block's cells into checked arguments, and note what is wrong with each bad row."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...files.tables.arrow_tables import as_column
from ...files.tables.columns import Column, any_of, as_kind
from ...files.tables.numbers import Notation, is_number
from ...files.tables.source import Block
from ...model.keywords import KEYWORDS
from ...questions.registry import is_required, parameters

FILE_KEYWORDS = ("record", "force", "path")

_ONE_FOR_A_CALL = ("dt", "blocks")  # numbers, but a question may not take an array of them
_SWITCHES = {
    **dict.fromkeys(("true", "yes", "y", "1", "1.0", "wahr", "vrai", "verdadero", "vero"), True),
    **dict.fromkeys(("false", "no", "n", "0", "0.0", "falsch", "faux", "falso"), False),
}


@dataclass(frozen=True, eq=False)
class Cases:
    """`numbers` go to the question as arrays. Rows are grouped by their labelled `settings`.

    `files` has the content of each file named, or why it cannot be read.
    """

    first: int
    lines: NDArray[np.int64]
    numbers: dict[str, Column]
    settings: dict[str, Column]
    problems: dict[int, str]
    files: dict[str, bytes | str] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.lines)

    def part(self, start: int, stop: int) -> "Cases":
        rows = slice(start, stop)
        is_bad = self.problems.__contains__
        bad = filter(is_bad, range(start, stop)) if self.problems else ()
        return Cases(
            self.first + start,
            self.lines[rows],
            {name: column.take(rows) for name, column in self.numbers.items()},
            {name: column.take(rows) for name, column in self.settings.items()},
            {row - start: self.problems[row] for row in bad},
        )


def is_number_keyword(name: str) -> bool:
    return name in KEYWORDS and name not in _ONE_FOR_A_CALL


def _shown(value: Any) -> str:
    return repr(value[:60] + "..." if isinstance(value, str) and len(value) > 60 else value)


def _blame(
    name: str, column: Column, complaints: Mapping[int, str], problems: dict[int, str]
) -> None:
    """`complaints` are by label."""
    if complaints and column.labels is not None:
        bad = np.isin(column.values, list(complaints)) & ~column.empty_cells()
        for row in np.flatnonzero(bad).tolist():
            code = int(column.values[row])
            problems.setdefault(row, f"{name} = {_shown(column.labels[code])} {complaints[code]}")


def _numbers(name: str, column: Column, notation: Notation, problems: dict[int, str]) -> Column:
    if column.values.dtype.kind == "b":
        column = as_kind(column, "text")
    if column.labels is None:
        values = np.asarray(column.values, np.float64)
    else:
        by_label, complaints = notation.read(column.labels)
        _blame(name, column, complaints, problems)
        values = by_label[column.values]
    keyword = KEYWORDS[name]
    if not (keyword.admits(values.min()) and keyword.admits(values.max())):
        complaint = f"is out of range; allowed: {keyword.allowed(name)}"
        for row in np.flatnonzero(~keyword.admits(values) & ~column.empty_cells()).tolist():
            problems.setdefault(row, f"{name} = {values[row].item()!r} {complaint}")
    return Column(values, column.missing)


def _setting(parameter: inspect.Parameter, text: str, notation: Notation) -> Any:
    """A switch, a number or a text. The question judges whether it is allowed."""
    if isinstance(parameter.default, bool):
        if text.lower() not in _SWITCHES:
            raise ValueError("is not true or false")
        return _SWITCHES[text.lower()]
    if parameter.name in KEYWORDS or (is_number(text) and parameter.name not in FILE_KEYWORDS):
        number = float(notation.plain(text))
        if (keyword := KEYWORDS.get(parameter.name)) and not keyword.admits(number):
            raise ValueError(f"is out of range; allowed: {keyword.allowed(parameter.name)}")
        return int(number) if number.is_integer() and abs(number) < 2**53 else number
    return text


def _settings(
    parameter: inspect.Parameter, column: Column, notation: Notation, problems: dict[int, str]
) -> Column:
    notation = Notation() if column.labels is None else notation
    column = as_kind(column, "text")
    values, complaints = [], {}
    for code, label in enumerate(column.labels or ()):
        try:
            values.append(_setting(parameter, label, notation))
        except ValueError as error:
            values.append(None)
            complaints[code] = str(error)
    _blame(parameter.name, column, complaints, problems)
    return column.relabelled(values)


def _stripped(column: Column) -> Column:
    if column.labels is None:
        return column
    labels = [label.strip() for label in column.labels]
    if labels == column.labels:
        return column
    blank = np.array([not label for label in labels])[column.values]
    return Column(column.values, any_of(blank | column.empty_cells()), labels)


def read_cases(
    task: str, block: Block, first: int, positions: Mapping[str, int], notation: Notation
) -> Cases:
    """An empty cell takes the default."""
    cases = Cases(first, block.lines, {}, {}, dict(block.problems))
    for name, position in positions.items():
        column, parameter = _stripped(as_column(block.columns[position])), parameters(task)[name]
        if is_number_keyword(name):
            cases.numbers[name] = _numbers(name, column, notation, cases.problems)
        else:
            cases.settings[name] = _settings(parameter, column, notation, cases.problems)
        if is_required(parameter):
            for row in np.flatnonzero(column.empty_cells()).tolist():
                cases.problems.setdefault(row, f"{name} is empty, and has no default")
    return cases
