"""The shapes of a footing in plan: a strip, a rectangle and a circle."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from .load import Load


class Axis(NamedTuple):
    """One side of the effective area, with the load's e/B and H/V along that side."""

    side: Any
    eccentricity: Any
    inclination: Any


class EffectiveArea(NamedTuple):
    """The part of the base on which the load is centred (Meyerhof 1953)."""

    across: Axis
    along: Axis
    area: Any

    @property
    def width(self) -> Any:
        return np.minimum(self.across.side, self.along.side)

    @property
    def length(self) -> Any:
        return np.maximum(self.across.side, self.along.side)

    @property
    def aspect(self) -> Any:
        """The ratio of its sides, B′/L′."""
        return self.width / np.where(self.width > 0, self.length, 1.0)

    @property
    def inclination(self) -> Any:
        return np.hypot(self.across.inclination, self.along.inclination)

    def shear_with(self, shear: Any, torsion: Any) -> Any:
        """The horizontal force that slides the area as soon as this one does with a torque.

        The form is that of DNV and Risø (2002), with the arm L′/4 of a long area. We let the arm
        grow to 3L′/8 for a square, which is just under its mean distance from the centre.
        """
        if not np.any(torsion):
            return shear
        arm = np.maximum(self.length * (2 + self.aspect**2) / 8, 1e-100)
        half = np.minimum(abs(torsion), 1e150) / arm / 2
        return half + np.hypot(shear, half)


def _over_vertical(load: Load) -> list[Any]:
    """H/V and M/V across the footing, then along it. Without V, a moment leaves no area."""
    pressing = np.maximum(load.vertical, 1e-200)
    return [np.clip(part / pressing, -1e100, 1e100) for part in load[1:5]]


class Footing:
    """A shape in plan. Its sizes are in a case, whose `width` also holds a circle's diameter."""

    name: str
    size_keyword, symbol = "width", "B"
    dimension = 2  # the power of its size to which its area grows
    components = len(Load._fields)  # of a load, that it can bear

    def length(self, case: Mapping[str, Any]) -> Any:
        raise NotImplementedError

    def area(self, case: Mapping[str, Any]) -> Any:
        return case["width"] * self.length(case)

    def overturning_moments(self, load: Load) -> tuple[Any, Any]:
        """The moments that the width and the length must each resist."""
        return load.moment, load.moment_long

    def _sides(self, case: Mapping[str, Any], load: Load) -> tuple[Axis, Axis]:
        inclination_x, x, inclination_y, y = _over_vertical(load)
        across, along = (
            Axis(np.maximum(side - 2 * abs(eccentricity), 0.0), eccentricity / side, inclination)
            for side, eccentricity, inclination in (
                (case["width"], x, inclination_x),
                (self.length(case), y, inclination_y),
            )
        )
        return across, along

    def effective_area(self, case: Mapping[str, Any], load: Load) -> EffectiveArea:
        across, along = self._sides(case, load)
        return EffectiveArea(across, along, across.side * along.side)

    def __reduce__(self) -> str:
        return type(self).__name__.upper()  # there is one of each, also after pickling


class Strip(Footing):
    """An endless footing. Its loads and its area are per metre run."""

    name, dimension, components = "strip footing", 1, 3

    def length(self, case: Mapping[str, Any]) -> Any:
        return np.inf

    def area(self, case: Mapping[str, Any]) -> Any:
        return case["width"]

    def effective_area(self, case: Mapping[str, Any], load: Load) -> EffectiveArea:
        across, along = self._sides(case, load)
        return EffectiveArea(across, along, across.side)


class Rectangle(Footing):
    name = "rectangular footing"

    def length(self, case: Mapping[str, Any]) -> Any:
        return case["length"] if "length" in case else case["width"] * case["aspect"]


class Circle(Footing):
    name, size_keyword, symbol = "circular footing", "diameter", "D"

    def length(self, case: Mapping[str, Any]) -> Any:
        return case["width"]

    def area(self, case: Mapping[str, Any]) -> Any:
        return np.pi / 4 * case["width"] ** 2

    def overturning_moments(self, load: Load) -> tuple[Any, Any]:
        return np.copysign(load.overturning, load.moment), 0.0

    def effective_area(self, case: Mapping[str, Any], load: Load) -> EffectiveArea:
        """The rectangle with the lens's area and proportions. `across` is towards the load."""
        diameter, (inclination_x, x, inclination_y, y) = case["width"], _over_vertical(load)
        share = np.minimum(2 * np.hypot(x, y) / diameter, 1.0)
        turn = np.arctan2(y, x)
        cos, sin = np.cos(turn), np.sin(turn)
        area = diameter**2 / 2 * np.maximum(np.arccos(share) - share * np.sqrt(1 - share**2), 0.0)
        aspect = np.sqrt((1 - share) / (1 + share))
        width = np.sqrt(area * aspect)
        across = Axis(width, share / 2, inclination_x * cos + inclination_y * sin)
        length = width / np.where(aspect > 0, aspect, 1.0)
        along = Axis(length, 0 * share, inclination_y * cos - inclination_x * sin)
        return EffectiveArea(across, along, area)


STRIP, RECTANGLE, CIRCLE = Strip(), Rectangle(), Circle()


def footing_of(case: Mapping[str, Any]) -> Footing:
    """The shape that a case's keywords describe."""
    if case.get("circular"):
        return CIRCLE
    return RECTANGLE if "length" in case or "aspect" in case else STRIP


def area_of(case: Mapping[str, Any]) -> Any:
    return footing_of(case).area(case)
