"""The multiple of a load that the footing can carry."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..model.case import Case, checked
from ..model.inclusions import Inclusions
from ..model.keywords import COMPONENTS
from ..model.results import UPPER_BOUND, Values
from ..solvers.mechanisms.bound import Bound
from ..solvers.mechanisms.optimiser.driver import Optima
from ..solvers.mechanisms.search import minimise
from ..solvers.mechanisms.selection import CAN_TURN, Mechanism, Optimiser, checked_case
from ..support.checks import choice, read_only, require
from .capacity import centred_vertical_capacity

GROW = ("all", "lateral")
_STRENGTHS = ("cohesion", "gradient", "inclusion_shaft_friction")
_FACTORED = (
    "The strengths and loads shown are design values, with gamma_m and gamma_rd applied. The "
    "factor is an upper bound for them, so it errs on the unsafe side."
)


@dataclass(frozen=True, eq=False, repr=False)
class LoadFactor(Bound):
    """`factor` multiplies the growing loads at failure. Under 1, the given load fails."""

    factor: Values

    title: ClassVar = "Load factor of a {footing}"
    strip_units: ClassVar = {"factor": ""}

    @property
    def bound(self) -> str:  # type: ignore[override]
        return "upper bound for design values" if "gamma_m" in self.case else Bound.bound

    def load_at_failure(self) -> tuple[Any, Any, Any]:
        case = self.case
        vertical = case["vertical"] * np.where(case["lateral"], 1.0, self.factor)
        return vertical, self.factor * case["horizontal"], self.factor * case["moment"]

    def _cautions(self) -> list[str]:
        factored = [_FACTORED] * ("gamma_m" in self.case)
        return factored + [c for c in super()._cautions() if not factored or c != UPPER_BOUND]


def _factored(case: Case, gamma_m: Any, gamma_rd: Any) -> Case:
    """Pecker's (1998) Eq. (4): design strengths, and higher loads in place of less resistance."""
    if np.ndim(gamma_m) == np.ndim(gamma_rd) == 0 and gamma_m == gamma_rd == 1:
        return case
    case = case.replace(gamma_m=gamma_m, gamma_rd=gamma_rd)
    design = {name: case[name] / gamma_m for name in _STRENGTHS if name in case}
    for name in {"phi", "inclusion_gravel_phi"} & case.keys():
        design[name] = np.degrees(np.arctan(np.tan(np.radians(case[name])) / gamma_m))
    design |= {name: case[name] * gamma_rd for name in COMPONENTS}
    require(
        design["phi"] <= case["phi"] + 1e-9, "gamma_m", gamma_m, "would raise phi; allowed: >= 1"
    )
    design["phi"] = np.minimum(design["phi"], case["phi"])
    return case.replace(**{name: read_only(np.asarray(value)) for name, value in design.items()})


def _loads(case: Mapping[str, Any]) -> dict[str, Any]:
    fixed = case["vertical"] * case["lateral"]
    return {
        "fixed_vertical": fixed,
        "growing_vertical": case["vertical"] - fixed,
        "growing_horizontal": case["horizontal"],
        "growing_moment": case["moment"],
    }


def _fail_where_overloaded(case: Case, optima: Optima, threads: int | None) -> None:
    """A fixed vertical load may fail a mechanism that the lateral loads do not drive."""
    alone = centred_vertical_capacity(case, threads)
    overloaded = case["lateral"] & (case["vertical"] > alone.q_ult * case.area())
    overloaded = np.broadcast_to(overloaded, case.shape).ravel()
    for name in ("branch", "mirrored", "point"):
        getattr(optima, name)[overloaded] = getattr(alone.optima, name)[overloaded]
    optima.value[overloaded] = 0.0
    optima.evaluations[:] += np.ravel(alone.evaluations * case["lateral"])


def _fail_where_tipping(case: Case, optima: Optima) -> None:
    """A resultant off the base tips it. The search only nears zero, as its blocks stay finite."""
    outside = (2 * abs(case["moment"]) >= case["vertical"] * case["width"]) & (case["moment"] != 0)
    tips = outside & np.logical_not(case["lateral"]) & CAN_TURN[case["mechanism"]]
    nearly_zero = optima.value.reshape(case.shape) < np.inf
    optima.value[np.ravel(tips & nearly_zero)] = 0.0


def load_factor(
    width: ArrayLike | None = None,
    *,
    diameter: ArrayLike | None = None,
    vertical: ArrayLike,
    horizontal: ArrayLike = 0,
    moment: ArrayLike = 0,
    grow: ArrayLike = "all",
    gamma_m: ArrayLike = 1,
    gamma_rd: ArrayLike = 1,
    phi: ArrayLike = 0,
    cohesion: ArrayLike = 0,
    gradient: ArrayLike = 0,
    unit_weight: ArrayLike = 0,
    surcharge: ArrayLike = 0,
    kh: ArrayLike = 0,
    kv: ArrayLike = 0,
    tension: ArrayLike = False,
    inclusions: Inclusions | None = None,
    mechanism: Mechanism = None,
    blocks: ArrayLike | None = None,
    optimiser: Optimiser = None,
    threads: int | None = None,
) -> LoadFactor:
    """Multiple of a load that fails a footing, as an unfactored upper bound.

    `grow="all"` scales the three loads together; `"lateral"` holds the vertical one. The loads are
    those on the footing, with the structure's inertia already in them: `kh` and `kv` shake only
    the soil and the surcharge. As a design check, `gamma_m` divides the strength and `gamma_rd`
    the resistance, and a factor of 1 or more passes. Arguments broadcast like numpy.
    """
    case = checked_case(
        mechanism,
        width,
        diameter,
        inclusions,
        blocks,
        optimiser,
        phi=phi,
        cohesion=cohesion,
        gradient=gradient,
        unit_weight=unit_weight,
        surcharge=surcharge,
        kh=kh,
        kv=kv,
        tension=tension,
        vertical=vertical,
        horizontal=horizontal,
        moment=moment,
    ).replace(lateral=choice("grow", grow, GROW) == GROW.index("lateral"))
    case = _factored(case, **checked(gamma_m=gamma_m, gamma_rd=gamma_rd))
    optima = minimise(case, _loads, threads)
    if np.any(case["lateral"]):
        _fail_where_overloaded(case, optima, threads)
    _fail_where_tipping(case, optima)
    return LoadFactor(case, optima, read_only(optima.value.reshape(case.shape)))
