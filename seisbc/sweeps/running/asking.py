"""Ask the question for a chunk's rows in as few calls as possible, and single out the bad rows."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.results import Result
from ...questions.registry import ask, parameters
from ...support.checks import ArgumentError
from ..cases.inputs import FILE_KEYWORDS, Cases
from .chunks import Job, takes_arrays

INVALID, FAILED = "invalid", "failed"

Rows = NDArray[np.intp]

# Anything else, such as a missing library or no memory, is no fault of a row and ends the run.
_ROW_ERRORS = (ValueError, ArithmeticError, RuntimeError)
_WINDOW = 64  # rows to try next after a bad one


def groups(cases: Cases) -> list[Rows]:
    """The good rows, by their settings and by which of their cells are empty."""
    good = np.ones(len(cases), bool)
    good[list(cases.problems)] = False
    rows = np.flatnonzero(good)
    keys = [c.values for c in cases.settings.values() if len(c.labels or ()) > 1]
    columns = (cases.numbers | cases.settings).values()
    keys += [column.missing for column in columns if column.missing is not None]
    if not keys or not rows.size:
        return [rows] if rows.size else []
    table = np.array(keys, np.int32)[:, rows]
    order = np.lexsort(table)
    changes = np.diff(table[:, order]).any(axis=0)
    return np.split(rows[order], np.flatnonzero(changes) + 1)


@dataclass(eq=False)
class Asker:
    """`paths` has a copy of each readable file. `refusals` gathers status and cause by row."""

    job: Job
    cases: Cases
    paths: Mapping[str, str]
    refusals: dict[int, tuple[str, str]] = field(default_factory=dict)

    def answers(self) -> Iterator[tuple[Rows, Result]]:
        self.refusals |= {row: (INVALID, cause) for row, cause in self.cases.problems.items()}
        for rows in groups(self.cases):
            given = [name for name, c in self.cases.numbers.items() if _has(c.missing, rows[0])]
            together = given and takes_arrays(self.job.task)
            waiting = [rows] if together else list(rows[::-1, np.newaxis])
            while waiting:
                yield from self._sift(waiting.pop(), waiting)

    def _sift(self, rows: Rows, waiting: list[Rows]) -> Iterator[tuple[Rows, Result]]:
        """An error names only the first bad row. Those before it wait, to be asked together."""
        start, window, passed = 0, len(rows), []
        while (tried := rows[start : start + window]).size:
            try:
                result = self._ask(tried, tried[0])
            except _ROW_ERRORS as error:
                if isinstance(error, ArgumentError) and error.index and len(tried) > 1:
                    index = error.index[0]
                    self._refuse(tried[index : index + 1], error)
                    passed += [tried[:index]] * (index > 0)
                    start, window = start + index + 1, max(_WINDOW, 2 * index)
                    continue
                if len(tried) == 1 or self._holds_for_any_row(error, tried):
                    self._refuse(tried, error)
                else:
                    waiting += np.array_split(tried, 2)
            else:
                yield tried, result
            start, window = start + len(tried), 2 * window
        if passed:
            waiting.append(np.concatenate(passed))

    def _holds_for_any_row(self, error: Exception, rows: Rows) -> bool:
        """Whether the settings alone cause it: then it comes with no cases too."""
        try:
            self._ask(rows[:0], rows[0])
        except Exception as other:
            return str(other) == str(error)
        return False

    def _refuse(self, rows: Rows, error: Exception) -> None:
        cause = error.cause if isinstance(error, ArgumentError) else str(error)
        for name, path in self.paths.items():
            cause = cause.replace(path, name)
        status = INVALID if isinstance(error, ValueError) else FAILED
        self.refusals |= dict.fromkeys(rows.tolist(), (status, " ".join(cause.split())))

    def _ask(self, rows: Rows, model: int) -> Result:
        """`model` is a row of the group."""
        whole = len(rows) == len(self.cases)
        keywords: dict[str, Any] = {}
        for name, column in self.cases.numbers.items():
            if _has(column.missing, model):
                values = column.values if whole else column.values[rows]
                keywords[name] = values.item() if len(rows) == 1 else values
        for name, column in self.cases.settings.items():
            if _has(column.missing, model):
                value = (column.labels or ())[column.values[model]]
                keywords[name] = self._path(name, value) if name in FILE_KEYWORDS else value
        if "threads" in parameters(self.job.task):
            keywords["threads"] = self.job.threads
        return ask(self.job.task, keywords)

    def _path(self, keyword: str, name: str) -> str:
        if name not in self.paths:
            raise ValueError(f"{keyword} = {name!r} cannot be read: {self.cases.files[name]!s}")
        return self.paths[name]


def _has(missing: NDArray | None, row: int) -> bool:
    return missing is None or not missing[row]
