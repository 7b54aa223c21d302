"""What all results share: conversion to a dict or a table, and printing."""

import math
import textwrap
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from .case import Case
from .keywords import KEYWORDS
from .status import MEANINGS

# A Python scalar for a single case, and otherwise a read-only array in the cases' shape.
Values = Any

UPPER_BOUND = (
    "This is an unfactored upper bound from limit analysis. The true value may be lower, so it "
    "errs on the unsafe side."
)
_ROWS_SHOWN = 10


def quantity(value: float, unit: str = "") -> str:
    return f"{value:.7g} {unit}".rstrip()


def _cell(value: Any) -> str:
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _flattened(fields: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    columns = {}
    for name, value in fields.items():
        nested = isinstance(value, dict)
        columns |= _flattened(value, f"{prefix}{name}_") if nested else {prefix + name: value}
    return columns


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """`case` holds the checked arguments."""

    case: Case

    title: ClassVar[str]
    units: ClassVar[dict[str, str]]  # of the numeric answers, by field

    def to_dict(self) -> dict[str, Any]:
        """The result's fields, with Python scalars for a single case."""
        return {name: getattr(self, name) for name in (*self.units, *self._details())}

    def to_table(self) -> dict[str, NDArray]:
        """Flat columns of one length, as `pandas.DataFrame` takes. Nested fields are spread out."""
        columns = _flattened(self.to_dict())
        shape = np.shape(getattr(self, next(iter(self.units))))
        return {name: np.broadcast_to(value, shape).ravel() for name, value in columns.items()}

    def _details(self) -> tuple[str, ...]:
        """The fields besides the numeric answers."""
        return ()

    def _lines(self) -> list[tuple[str, str]]:
        """Label and text of each line that describes a single case."""
        return [(name, quantity(getattr(self, name), unit)) for name, unit in self.units.items()]

    def _cautions(self) -> list[str]:
        return [UPPER_BOUND]

    def _status_notes(self) -> list[str]:
        found = np.unique(getattr(self, "status", "ok"))
        return [f"Status {name}: {MEANINGS[name]}." for name in found if name in MEANINGS]

    def _inputs(self) -> str:
        shown = [
            f"{name} {quantity(value, KEYWORDS[name].unit)}"
            for name, value in self.case.items()
            if name in KEYWORDS and (value or name == "inclination")
        ]
        return (
            ", ".join(shown + ["tensile strength"] * bool(self.case.get("tension"))) or "all zero"
        )

    def _preview(self) -> list[str]:
        names = [*self.units, *(n for n in ("mechanism", "status") if n in self._details())]
        fields = {name: getattr(self, name) for name in names}
        fields = {name: value for name, value in fields.items() if not isinstance(value, dict)}
        total = next(iter(fields.values())).size
        columns = [
            [f"{name} [{self.units[name]}]" if self.units.get(name) else name]
            + [_cell(entry) for entry in values.flat[:_ROWS_SHOWN].tolist()]
            for name, values in fields.items()
        ]
        padded = [[cell.rjust(max(map(len, column))) for cell in column] for column in columns]
        rows = ["  " + "  ".join(row) for row in zip(*padded, strict=True)]
        return rows + [f"  ... {total - _ROWS_SHOWN} more rows"] * (total > _ROWS_SHOWN)

    def __repr__(self) -> str:
        if self.case.shape:
            body = [f"{self.title}: {math.prod(self.case.shape)} cases", *self._preview()]
        else:
            lines = [("for", self._inputs()), *self._lines()]
            width = max(len(label) for label, _ in lines)
            body = [self.title] + [
                textwrap.fill(
                    text,
                    100,
                    initial_indent=f"  {label:<{width}}  ",
                    subsequent_indent=" " * (width + 4),
                )
                for label, text in lines
            ]
        notes = [textwrap.fill(note, 100) for note in self._status_notes() + self._cautions()]
        return "\n".join(body + notes)
