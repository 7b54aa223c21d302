"""The ultimate vertical pressure at a given inclination and eccentricity."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..model.case import Case, area_of, require_load_on_footing
from ..model.inclusions import Inclusions
from ..model.results import Values
from ..solvers.mechanisms.bound import Bound
from ..solvers.mechanisms.search import minimise
from ..solvers.mechanisms.selection import Mechanism, Optimiser, checked_case
from ..support.checks import given, read_only

_SAFE_SIDE = "For the safe side, bracket takes the same arguments and gives a lower bound too."


@dataclass(frozen=True, eq=False, repr=False)
class Capacity(Bound):
    """`q_ult` is the vertical load at failure over the footing's full area, in kPa."""

    q_ult: Values

    title: ClassVar = "Bearing capacity of a {footing}"
    strip_units: ClassVar = {"q_ult": "kPa"}

    def load_at_failure(self) -> tuple[Any, Any, Any]:
        vertical, horizontal, moment = (self.q_ult * v for v in _unit_pressure(self.case).values())
        return vertical, horizontal, moment

    def _cautions(self) -> list[str]:
        plain_strip = not (self.case["circular"] or self.case["reinforced"])
        return super()._cautions() + [_SAFE_SIDE] * plain_strip


def _unit_pressure(case: Mapping[str, Any]) -> dict[str, Any]:
    if "inclination" in case:
        slope = np.tan(np.radians(case["inclination"]))
    else:
        slope = case["kh"] / (1 - case["kv"])
    area = area_of(case)
    return {
        "growing_vertical": area,
        "growing_horizontal": area * slope,
        "growing_moment": area * case["eccentricity"],
    }


def capacity_of(case: Case, threads: int | None) -> Capacity:
    optima = minimise(case, _unit_pressure, threads)
    return Capacity(case, optima, read_only(optima.value.reshape(case.shape)))


def centred_vertical_capacity(case: Case, threads: int | None) -> Capacity:
    """On the same soil, shaken alike."""
    return capacity_of(case.replace(inclination=0.0, eccentricity=0.0), threads)


def capacity(
    width: ArrayLike | None = None,
    *,
    diameter: ArrayLike | None = None,
    phi: ArrayLike = 0,
    cohesion: ArrayLike = 0,
    gradient: ArrayLike = 0,
    unit_weight: ArrayLike = 0,
    surcharge: ArrayLike = 0,
    kh: ArrayLike = 0,
    kv: ArrayLike = 0,
    inclination: ArrayLike | None = None,
    eccentricity: ArrayLike = 0,
    tension: ArrayLike = False,
    inclusions: Inclusions | None = None,
    mechanism: Mechanism = None,
    blocks: ArrayLike | None = None,
    optimiser: Optimiser = None,
    threads: int | None = None,
) -> Capacity:
    """Ultimate vertical pressure under a footing, as an unfactored upper bound.

    Cohesion, weight and surcharge are minimised together. Without an `inclination` the structure
    shakes with the soil: tan δ = kh/(1 − kv). Without a `mechanism`, the least of all that apply
    governs. Arguments are in m, kN, kPa and degrees, and broadcast like numpy.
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
        eccentricity=eccentricity,
        **given(inclination=inclination),
    )
    require_load_on_footing(case)
    return capacity_of(case, threads)
