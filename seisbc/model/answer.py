"""A result that presents one collapse for each case, by whichever method."""

from dataclasses import dataclass, fields
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .results import Result, forwarded
from .solver import Collapse, Lines


@cache
def _own_fields(kind: Any) -> frozenset[str]:
    """The fields that a solver adds to those of every collapse."""
    names = {*dir(kind), *(field.name for field in fields(kind))}
    shared = {*dir(Collapse), *Collapse.__annotations__}
    return frozenset(name for name in names - shared if not name.startswith("_"))


@dataclass(frozen=True, eq=False, repr=False)
class Answer(Result):
    """A result that also has the fields of its `collapse`, which depend on the `method`."""

    collapse: Any  # a Collapse, of the kind that its solver finds

    status = forwarded("collapse.status", "Each case's status, which `seisbc.status` explains.")

    def __getattr__(self, name: str) -> Any:
        collapse = vars(self).get("collapse")  # there is none yet while unpickling
        if collapse is None or name.startswith("_"):
            raise AttributeError(name)
        if name not in _own_fields(collapse.__class__):
            method = collapse.solver.title
            raise AttributeError(f"{type(self).__name__} by {method} has no attribute {name!r}")
        return getattr(collapse, name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *_own_fields(self.collapse.__class__)})

    def status_codes(self) -> NDArray[np.int8]:
        """The statuses as flat `Status` values."""
        return self.collapse.status_codes()

    def load_at_failure(self) -> tuple[Any, Any, Any]:
        """Vertical force, horizontal force and moment, by the main answer."""
        return self.collapse.load_at_failure()

    def kh_at_failure(self) -> Any:
        return self.collapse.kh_at_failure()

    @property
    def bound(self) -> str:  # type: ignore[override]
        return f"unfactored {self.collapse.worth}"

    @property
    def units(self) -> dict[str, str]:
        own = super().units
        return own | self.collapse.further_units(next(iter(own.values())))

    def _details(self) -> tuple[str, ...]:
        return self.collapse.details

    def _lines(self) -> Lines:
        name, unit = next(iter(self.units.items()))
        answer = self.collapse.solver.side.printed(getattr(self, name), unit)
        return [(name, answer), *self.collapse.lines(unit)]

    def _cautions(self) -> list[str]:
        return [self.collapse.claim, *self.further_cautions()]

    def further_cautions(self) -> list[str]:
        """All cautions but the claim of what the number is worth."""
        return [*self.collapse.loading.what_shakes(self.case), *self.collapse.cautions()]
