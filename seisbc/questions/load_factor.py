"""The multiple of a load that the footing can carry."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..bound import Bound
from ..case import Case, choice, read_only
from ..optimiser.driver import Optima
from ..results import Values
from ..search import minimise
from ..selection import CAN_TURN, Mechanism, checked_case
from .capacity import centred_vertical_capacity

GROW = ("all", "lateral")


@dataclass(frozen=True, eq=False, repr=False)
class LoadFactor(Bound):
    """`factor` multiplies the growing loads at failure. Under 1, the given load fails."""

    factor: Values

    title: ClassVar = "Load factor of a strip footing"
    units: ClassVar = {"factor": ""}

    def load_at_failure(self) -> tuple[Any, Any, Any]:
        case = self.case
        vertical = case["vertical"] * np.where(case["lateral"], 1.0, self.factor)
        return vertical, self.factor * case["horizontal"], self.factor * case["moment"]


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
    overloaded = case["lateral"] & (case["vertical"] > alone.q_ult * case["width"])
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
    width: ArrayLike,
    *,
    vertical: ArrayLike,
    horizontal: ArrayLike = 0,
    moment: ArrayLike = 0,
    grow: ArrayLike = "all",
    phi: ArrayLike = 0,
    cohesion: ArrayLike = 0,
    gradient: ArrayLike = 0,
    unit_weight: ArrayLike = 0,
    surcharge: ArrayLike = 0,
    kh: ArrayLike = 0,
    kv: ArrayLike = 0,
    tension: ArrayLike = False,
    mechanism: Mechanism = None,
    threads: int | None = None,
) -> LoadFactor:
    """Multiple of a load that fails a strip footing, as an unfactored upper bound.

    `grow="all"` scales the three loads together; `"lateral"` holds the vertical one. The loads are
    those on the footing, in kN/m and kN·m/m, with the structure's inertia already in them: `kh`
    and `kv` shake only the soil and the surcharge. Arguments broadcast like numpy.
    """
    case = checked_case(
        mechanism,
        width=width,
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
    optima = minimise(case, _loads, threads)
    if np.any(case["lateral"]):
        _fail_where_overloaded(case, optima, threads)
    _fail_where_tipping(case, optima)
    return LoadFactor(case, optima, read_only(optima.value.reshape(case.shape)))
