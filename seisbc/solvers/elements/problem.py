"""A load path on a footing's ground.

Loads are the components of `Load` over the base's area: three in the plane, and six in a solid.
"""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.keywords import CLAY_GAP, FRICTION_GAP, SOLID_GAPS
from .ground import Ground

# The loads that each plane of symmetry of a solid turns round.
_ACROSS, _ALONG = [1, 2, 5], [3, 4, 5]


def usual_gap(frictional: Any, solid: Any, centred: Any) -> Any:
    """The gap that is sought unless another is asked for."""
    in_solid = np.select([frictional, centred], SOLID_GAPS[::-2], SOLID_GAPS[1])
    return np.where(solid, in_solid, np.where(frictional, FRICTION_GAP, CLAY_GAP))


class Ray(NamedTuple):
    """The loads start + λ·step. The ground's seismic coefficient grows by λ·seismic_rate."""

    start: tuple[float, ...]
    step: tuple[float, ...]
    seismic_rate: float = 0.0

    @property
    def centred(self) -> bool:
        return not any((*self.start[1:], *self.step[1:], self.seismic_rate))

    def load_at(self, multiplier: float) -> NDArray:
        return np.array(self.start) + multiplier * np.array(self.step)

    def size_at(self, multiplier: float) -> float:
        """The greatest component of any load on the way to this multiplier."""
        return float(np.abs(np.append(self.start, self.load_at(multiplier))).max())


class Problem(NamedTuple):
    """A ray of loads on a ground, whose multiplier at collapse is sought up to a `ceiling`."""

    ground: Ground
    ray: Ray
    ceiling: float = math.inf

    @property
    def symmetric(self) -> bool:
        return self.ray.centred and not (self.ground.seismic or self.ground.slope)

    @property
    def mirrors(self) -> tuple[str, ...]:
        """The planes of symmetry, in the order in which they unfold a mesh."""
        ground, ray = self.ground, self.ray
        if not ground.solid:
            return ("x",) * self.symmetric
        loaded, shaken = np.any(ray[:2], axis=0), ground.seismic or ray.seismic_rate
        planes = zip("xy", (_ACROSS, _ALONG), ground.heading, strict=True)
        found = [name for name, odd, share in planes if not (loaded[odd].any() or shaken * share)]
        if ground.slope:
            return ("y",) * ("y" in found)
        return (*["xy"] * (len(found) == 2 and ground.length == 1), *found)

    @property
    def contact(self) -> float:
        """The share of the base that is centred on the load, where that is known beforehand.

        A buried footing's sides let the load lie off its base.
        """
        vertical, moment = self.ray.step[0], self.ray.step[2]
        if self.ground.solid:
            moment = max(abs(moment), abs(self.ray.step[4]) / self.ground.length)
        share = 1.0 if any(self.ray.start) or vertical <= 0 else 1 - 2 * abs(moment / vertical)
        return max(share, min(self.ground.embedment, 1.0) / 10)

    @property
    def load_rate(self) -> float:
        """The order of the pressure that a unit of the multiplier adds."""
        mass = float(self.ground.mass_above(0.0)) + max(soil.mass for soil in self.ground.strata)
        return max(map(abs, self.ray.step)) or abs(self.ray.seismic_rate) * mass

    def ground_at(self, multiplier: float) -> Ground:
        seismic = self.ground.seismic + multiplier * self.ray.seismic_rate
        return replace(self.ground, seismic=seismic) if self.ray.seismic_rate else self.ground
