"""Read evenly sampled values from PEER AT2, ESM ASCII, or text in one or two columns."""

import csv
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from .text_files import declared_encoding, half_width

_NUMBER = r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][+-]?\d+)?"
_COUNTS = (
    r"\b(?:NPTS|NDATA)\s*[=:]\s*(\d+)",
    rf"^\s*(\d+)[\s,]+{_NUMBER}[\s,]+NPTS",
    r"^\s*(\d+) points",
)
_STEPS = (
    rf"\b(?:DT|SAMPLING_INTERVAL_S)\s*[=:]\s*({_NUMBER})(?![\d.,]*\s*ms|,\d)",
    rf"^\s*\d+[\s,]+({_NUMBER})[\s,]+NPTS",
    rf"spacing of ({_NUMBER}) s",
)
_TIME_HEADING = r"\W*(t|time|zeit|temps|tiempo)(\b|_)(?! ?(series|history|step))"
_VALUE_HEADING = r"\W*(a\b|a_|acc|force|h\b)"
_DAMAGED_TIME = r"(?i)[+-]?(nan|inf\w*|n/?a|null|#[\w/]+[!?]?|[^\d:=#]*\d[\d.,]*[^\d:=]*)"
_EVENNESS = 0.01  # of a step: printed times are rounded


@dataclass(frozen=True)
class Series:
    header: list[str]
    values: NDArray[np.float64]
    dt: float | None


def _cells(line: str) -> list[str]:
    """Semicolons, tabs or quotes part the cells of files that use a decimal comma."""
    line = line.replace("\xa0", " ").strip()
    if delimiter := next((d for d in ";\t" if d in line), "," if '"' in line else None):
        cells = _fields(line, delimiter)
        line = " ".join(re.sub(r"(?<=\d),(?=\d)", ".", cell) for cell in cells)
    # Fortran's fixed columns can run into each other at a minus sign.
    return re.sub(r"(?<=\d)-(?=\d?\.\d)", " -", line).replace(",", " ").split()


def _is_number(cell: str) -> bool:
    return re.fullmatch(_NUMBER, cell) is not None


def _fields(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])


def _delimiter(line: str) -> str:
    return next((mark for mark in ";\t" if mark in line), ",")


def _by_headings(lines: list[str]) -> list[str]:
    """Where headings name the time and the values, just those two columns, in that order."""
    for number, line in enumerate(lines[:100], start=1):
        delimiter = _delimiter(line)
        headings = _fields(line, delimiter)
        times, values = (
            [index for index, heading in enumerate(headings) if re.match(pattern, heading, re.I)]
            for pattern in (_TIME_HEADING, _VALUE_HEADING)
        )
        if len(times) != 1 or not values or re.search("[:=]", line):
            continue
        if len(values) > 1:
            named = " and ".join(repr(headings[index]) for index in values)
            raise ValueError(f"line {number} heads several series, {named}; keep one")
        if len(headings) == 2 and times == [0]:
            break
        kept = lines[: number - 1]
        for place, row in enumerate(lines[number - 1 :], start=number):
            cells = _fields(row, delimiter)
            if any(cells[len(headings) :]):
                raise ValueError(f"line {place} has more cells than there are headings")
            kept.append(";".join(cells[index] for index in times + values if index < len(cells)))
        return kept
    return lines


def _refuse_damaged_start(line: str, number: int) -> None:
    """A first sample whose time is spoilt must not pass for the end of the header."""
    time, *rest = [cell.strip() for cell in _fields(line, _delimiter(line))] or [""]
    if (
        len(rest) == 1
        and _is_number(rest[0].replace(",", "."))
        and re.fullmatch(_DAMAGED_TIME, time)
    ):
        raise ValueError(f"line {number} is not all numbers: {line.strip()[:60]!r}")


def _split(text: str) -> tuple[list[str], dict[int, list[float]]]:
    """The lines before the data, and the data by line number. Text may also follow the data."""
    header: list[str] = []
    rows: dict[int, list[float]] = {}
    text_after = None
    for number, line in enumerate(_by_headings(half_width(text).split("\n")), start=1):
        cells = _cells(line)
        damaged = [c for c in cells if c.lower().lstrip("+-") in ("nan", "inf", "#n/a", "na")]
        if cells and all(map(_is_number, cells)):
            if text_after:
                raise ValueError(f"line {text_after} is not numbers, but lies among the data")
            rows[number] = [float(cell.lower().replace("d", "e")) for cell in cells]
        elif cells and (damaged == cells or (_is_number(cells[0]) and (rows or len(cells) == 2))):
            raise ValueError(f"line {number} is not all numbers: {line.strip()[:60]!r}")
        elif cells and rows:
            text_after = text_after or number
        elif cells:
            _refuse_damaged_start(line, number)
            header.append(line)
    return header, rows


def heading_lines(header: list[str]) -> list[str]:
    """The last line, and the one before it if the last is a row of units."""
    is_units = header and re.match(r"\W*(s|secs?|seconds|ms|msec|min)\W*([,;\s]|$)", header[-1])
    return header[-2:] if is_units else header[-1:]


def _stated(patterns: tuple[str, ...], header: list[str], what: str) -> float | None:
    found = {float(m[1]) for p in patterns for line in header if (m := re.search(p, line, re.I))}
    if len(found) > 1:
        raise ValueError(
            f"the header gives {what} as both {' and '.join(map('{:g}'.format, found))}"
        )
    return found.pop() if found else None


def _even_step(times: NDArray, lines: list[int]) -> float:
    steps = np.diff(times)
    usual, mean = np.median(steps), float(times[-1] - times[0]) / len(steps)
    uneven = ~(np.abs(steps - usual) < _EVENNESS * usual)
    if uneven.any():
        first = np.argmax(uneven)
        raise ValueError(
            f"the time steps are uneven: {steps[first]:g} s at line {lines[first + 1]}, and "
            f"{usual:g} s elsewhere (a single column needs decimal points, not commas)"
        )
    return float(f"{mean:.12g}")


def _parse(text: str) -> Series:
    header, rows = _split(text)
    count, dt = _stated(_COUNTS, header, "the count"), _stated(_STEPS, header, "the time step")
    values, widths = (
        np.array([v for row in rows.values() for v in row]),
        list(map(len, rows.values())),
    )
    if len(values) < 2 or not np.isfinite(values).all():
        raise ValueError("it does not hold two or more finite samples")
    if set(widths) == {2} and len(rows) > 1 and count != len(values):
        if re.search(r"(?m)(^|[(\[_])(ms|msec|min)\b", "\n".join(heading_lines(header))):
            raise ValueError("its times must be in seconds")
        values, step = values[1::2], _even_step(values[::2], list(rows))
        if dt and abs(step - dt) > _EVENNESS * dt:
            raise ValueError(f"the header gives dt = {dt:g} s, but the times step by {step:g} s")
        dt = step
    elif count is None and set(widths) != {1}:
        line = next(
            n for n, row in rows.items() if len(row) != min(2, max(set(widths), key=widths.count))
        )
        raise ValueError(f"line {line} has {len(rows[line])} numbers; expected one or two columns")
    if count is not None and count != len(values):
        raise ValueError(f"the header promises {count:.0f} samples, but there are {len(values)}")
    return Series(header, values, dt)


def read_series(path: Path, dt: float | None) -> Series:
    """`dt` is the user's, for a file that has none."""
    try:
        # Any code page will do: the numbers and the words that matter are the same in all.
        series = _parse(path.read_text(declared_encoding(path) or "latin-1"))
        if dt is None and series.dt is None:
            raise ValueError("it gives no time step; pass dt")
        if dt is not None and series.dt is not None and abs(dt - series.dt) > 1e-6 * dt:
            raise ValueError(f"dt = {dt:g} contradicts its own time step, {series.dt:g} s")
        if series.dt is not None and series.dt <= 0:
            raise ValueError(f"its time step, {series.dt:g} s, is not positive")
    except (ValueError, csv.Error) as error:
        raise ValueError(f"{path}: {error}") from None
    return Series(series.header, series.values, series.dt or dt)
