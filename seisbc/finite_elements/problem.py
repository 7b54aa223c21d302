"""One case without units, shaken one way."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Problem:
    """`weight` and `surcharge` are vertical, kv included.

    `shaking` and `slope` are horizontal over vertical force, on the soil and on the footing.
    """

    phi: float  # in radians
    cohesion: float
    gradient: float
    weight: float
    surcharge: float
    shaking: float
    slope: float
    eccentricity: float
    tension: bool

    @property
    def cut_off(self) -> bool:
        """Whether tension must be ruled out. Soil without cohesion has none anyway."""
        return not self.tension and self.cohesion + self.gradient > 0

    def cohesion_at(self, depth: NDArray) -> NDArray:
        return self.cohesion + self.gradient * depth

    def free_field(self, depth: NDArray) -> NDArray:
        """Stresses in equilibrium with the shaken ground, were there no footing."""
        vertical = self.surcharge + self.weight * depth
        return np.multiply.outer(vertical, [1.0, 1.0, self.shaking])

    def stable_depth(self) -> float:
        """Below this the shaken ground slides by itself on horizontal planes."""
        excess = abs(self.shaking) - math.tan(self.phi)
        if excess <= 0:
            return math.inf
        # The least cohesion for each unit of overburden: on Coulomb's line, or on the cut-off's arc.
        needed = excess
        if not self.tension and excess * math.cos(self.phi) > 1:
            needed = (1 + self.shaking**2) / (2 * math.tan(math.pi / 4 + self.phi / 2))
        reserve = self.cohesion - needed * self.surcharge
        loss = needed * self.weight - self.gradient
        if reserve < 0:
            return 0.0
        return reserve / loss if loss > 0 else math.inf
