"""The findings of a verification, ready to print."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import sympy as sp

from ..support.printing import paragraph, table

FAILED = "DIFFERS"


@dataclass(frozen=True)
class Line:
    subject: str
    verdict: str
    remark: str = ""
    formulas: Mapping[str, sp.Expr] = field(default_factory=dict)

    def __str__(self) -> str:
        head = f"  {self.subject}: {self.verdict}" + (f": {self.remark}" if self.remark else "")
        shown = self.formulas if self.verdict != "agrees" else {}
        return "\n".join([head, *(f"      {label}: {expr}" for label, expr in shown.items())])


@dataclass(frozen=True)
class Section:
    title: str
    lines: Sequence[Line]
    remark: str = ""
    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)

    @property
    def failures(self) -> int:
        return sum(line.verdict == FAILED for line in self.lines)

    def __str__(self) -> str:
        remark = [paragraph(self.remark)] if self.remark else []
        return "\n".join([self.title, *remark, *map(str, self.lines), *table(self.columns)])
