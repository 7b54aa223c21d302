"""The loads that stay fixed, and the loads that grow until the footing fails."""

from collections.abc import Callable, Mapping
from enum import Enum
from typing import Any, NamedTuple

import numpy as np

from ..support.checks import require
from .case import area_of
from .keywords import ALONG

Load = tuple[Any, Any, Any]  # vertical force, horizontal force and moment
Loads = Callable[[Mapping[str, Any]], Load]

_OFF_AXIS = ("kh", "inclination", "eccentricity", "horizontal", "moment", *ALONG)
_ALL_SHAKES = "kh shakes the structure with the ground: it adds a horizontal force V*kh/(1 - kv)."
_ONLY_GROUND_SHAKES = (
    "kh shakes only the ground, and not the structure, whose inertia must be in the {} given."
)


class Feature(Enum):
    """What a question may need besides the multiple of loads that all grow together."""

    FIXED_LOADS = "a load that stays fixed while others grow"
    GROWING_SHAKING = "a shaking that grows"
    MOTION = "the motion of the collapse"


class Loading(NamedTuple):
    """Loads are functions of a case or of a chunk of cases, so a large grid costs no memory.

    `per_area` says that the growing loads are pressures on the base. With `shaking`, the multiple
    is also the ground's kh. `real` says that the growing loads act as given, and are no mere
    direction. `ray` says that the fixed loads are known to be carried, and that growth ends where
    the resultant leaves the base. `exacting` forbids a solver to trade precision for time among
    many cases. `afloat` says that all that is fixed is the water's push on the base, and
    `effective` that this push has been taken off the loads already. A refusal names what it was
    `asked_by`. The functions must pickle, as results do.
    """

    growing: Loads
    fixed: Loads | None = None
    per_area: bool = False
    shaking: bool = False
    ray: bool = False
    exacting: bool = False
    asked_by: str = "this question"
    real: bool = False
    afloat: bool = False
    effective: bool = False

    def features(self) -> list[Feature]:
        fixed = [Feature.FIXED_LOADS] if self.fixed else []
        return [Feature.GROWING_SHAKING, *fixed] if self.shaking else fixed

    def resting(self, case: Mapping[str, Any]) -> Any:
        """The vertical force that the footing bears before any growth, or None if none is given.

        What a model factor has `added` to it cannot hold the footing down.
        """
        if self.ray or not (self.real or (self.fixed and not self.afloat)):
            return None
        given = (self.fixed(case)[0] if self.fixed else 0.0) + self.real * self.growing(case)[0]
        return given - case.get("added", 0.0)

    def what_shakes(self, case: Mapping[str, Any]) -> list[str]:
        """A note, if anything does."""
        if not (self.shaking or np.any(case.get("kh", 0.0))):
            return []
        if self.shaking or (self.growing is _inclined and "inclination" not in case):
            return [_ALL_SHAKES]
        return [_ONLY_GROUND_SHAKES.format("inclination" if self.per_area else "loads")]

    def forces(self, case: Mapping[str, Any]) -> Load:
        """The growing loads."""
        vertical, horizontal, moment = self.growing(case)
        if not self.per_area:
            return vertical, horizontal, moment
        area = area_of(case)
        return area * vertical, area * horizontal, area * moment

    def resultant(self, case: Mapping[str, Any]) -> tuple[Any, Any, Any]:
        """The growing loads as a vertical pressure, the slope of its line, and its eccentricity."""
        vertical, horizontal, moment = self.growing(case)
        pressure = vertical if self.per_area else vertical / area_of(case)
        return pressure, horizontal / vertical, moment / vertical

    def at(self, case: Mapping[str, Any], multiple: Any) -> Load:
        with np.errstate(invalid="ignore"):  # an unbounded multiple of no load
            forces = self.forces(case)
            loads = [multiple * force for force in forces]
        if self.fixed:
            parts = zip(self.fixed(case), forces, loads, strict=True)
            loads = [fixed + np.where(force == 0, 0.0, grown) for fixed, force, grown in parts]
            loads[0] = np.maximum(loads[0], 0.0)  # rounding, where a ray meets the origin
        return loads[0], loads[1], loads[2]


def is_centred(case: Mapping[str, Any], loading: Loading) -> Any:
    """Whether all is symmetric about a circle's axis."""
    centred = not (loading.shaking or loading.ray)
    for name in _OFF_AXIS:
        centred = centred & (case.get(name, 0.0) == 0)
    return centred


def require_centred(case: Mapping[str, Any], loading: Loading, title: str) -> None:
    """For a solver that takes a circle only where all is symmetric about its axis."""
    limit = (
        f"{title} covers a circle only under a centred vertical load, without shaking; "
        "method 'characteristics' estimates it, and 'mechanisms' covers it on clay"
    )
    if loading.shaking or loading.ray:
        raise ValueError(f"diameter is not covered for this question: {limit}")
    for name in _OFF_AXIS:
        value = case.get(name, 0.0)
        require(value == 0, name, value, f"is not covered: {limit}")


def _inclined(case: Mapping[str, Any]) -> Load:
    """Without an inclination, the structure shakes with the soil."""
    if "inclination" in case:
        return 1.0, np.tan(np.radians(case["inclination"])), case["eccentricity"]
    return 1.0, case["kh"] / (1 - case["kv"]), case["eccentricity"]


def _centred(_case: Mapping[str, Any]) -> Load:
    return 1.0, 0.0, 0.0


def _given(case: Mapping[str, Any]) -> Load:
    return case["vertical"], case["horizontal"], case["moment"]


GIVEN_LOADS = Loading(_given, real=True)
EFFECTIVE_LOADS = GIVEN_LOADS._replace(effective=True)

# The multiple of these is a pressure in kPa.
UNIT_PRESSURE = Loading(_inclined, per_area=True)
CENTRED_PRESSURE = Loading(_centred, per_area=True)
