"""What the finite elements find for each case."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ...model.results import Values
from ...model.solver import Collapse, Lines
from ...model.status import Status
from ...support.checks import read_only
from ...support.printing import quantity

if TYPE_CHECKING:
    from .adaptive import Round

_DILATION_CAUTION = (
    "Real frictional soil dilates less than associated flow assumes, and may carry less than lower."
)
_BASE_CAUTION = (
    "Deep enough, this shaken ground slides whatever the footing does. The lower bound needs a "
    "firm base at base_depth or above; the upper one, soil as deep as its failure goes."
)


@dataclass(frozen=True, eq=False, repr=False)
class Bounds(Collapse):
    """`lower` and `upper` bound the multiple, and `gap` is (upper − lower)/lower.

    `upper` is the lesser of `by_mechanism` and `by_elements`. The mesh reaches `half_width` to
    either side, and down to `depth`. The bounds hold for ground without end sideways, on a firm
    base at `base_depth`, which is infinite for a half-space.
    """

    lower: Values
    upper: Values
    gap: Values
    by_elements: Values
    half_width: Values
    depth: Values
    base_depth: Values
    upper_by: Values
    triangles: Values
    rejected: Values
    residuals: dict[str, Values]
    status_names: Values
    known: Any  # the collapse by mechanisms
    analysis: "Round | None"  # the meshes and fields, kept for a single case

    figure: ClassVar = "bracket"
    claim: ClassVar = (
        "This is an unfactored lower bound, so it errs on the safe side. The true value for this "
        "ideal soil, with associated flow, lies between it and upper."
    )
    details: ClassVar = ("status", "upper_by", "mechanism", "triangles", "rejected", "residuals")
    factor_details: ClassVar = ("statuses", "lower", "upper", "gap")

    @property
    def multiple(self) -> Values:
        return self.lower

    @property
    def by_mechanism(self) -> Values:
        return self._by_case(self.known.multiple)

    @property
    def mechanism(self) -> Values:
        """The name of the one that gives `by_mechanism`."""
        return self._by_case(self.known.mechanism)

    def _by_case(self, values: Values) -> Values:
        return read_only(np.broadcast_to(values, self.case.shape))

    def status_codes(self) -> NDArray[np.int8]:
        return np.array([Status[name] for name in np.ravel(self.status_names)], np.int8)

    def further_units(self, unit: str) -> dict[str, str]:
        return {"lower": unit, "upper": unit, "gap": "", "base_depth": "m"}

    def describe_ground(self) -> str:
        """That the bounds of a single case hold for."""
        if np.isinf(self.base_depth):
            return "a half-space"
        return f"an endless layer on a firm base at {self.base_depth:.4g} m"

    def describe_origin(self) -> str:
        return f"at least, and {quantity(self.upper)} at most"

    def _mesh_lines(self) -> Lines:
        size = f"{2 * self.half_width:.4g} m wide, {self.depth:.4g} m deep"
        residuals = [f"{name} {value:.0e}" for name, value in self.residuals.items()]
        return [
            ("holds for", self.describe_ground()),
            ("mesh", f"{self.triangles} triangles, {size}"),
            ("residuals", ", ".join([*residuals, f"{self.rejected} fields rejected"])),
        ]

    def lines(self, unit: str) -> Lines:
        return [
            ("lower", quantity(self.lower, unit)),
            ("upper", f"{quantity(self.upper, unit)}, from the {self.upper_by}"),
            ("gap", f"{self.gap:.2%}" if np.isfinite(self.gap) else "unbounded"),
            ("mechanism", f"{quantity(self.by_mechanism, unit)} {self.known.describe_origin()}"),
            *(self._mesh_lines() if self.triangles else []),
            ("status", self.status),
        ]

    def cautions(self) -> list[str]:
        applies = {
            _DILATION_CAUTION: self.case["phi"] > 0,
            _BASE_CAUTION: np.isfinite(self.base_depth) & (self.upper > 0),
        }
        return [caution for caution, cases in applies.items() if np.any(cases)]
