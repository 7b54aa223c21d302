"""One case, shaken one way."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Problem:
    """`weight` and `surcharge` are vertical, kv included. `gradient` and `weight` are per width.

    `shaking` and `slope` are horizontal over vertical force, on the soil and on the footing.
    """

    phi: float = 0.0  # in radians
    cohesion: float = 0.0
    gradient: float = 0.0
    weight: float = 0.0
    surcharge: float = 0.0
    shaking: float = 0.0
    slope: float = 0.0
    eccentricity: float = 0.0
    tension: bool = False

    @property
    def cut_off(self) -> bool:
        """Whether tension must be ruled out. Soil without cohesion has none anyway."""
        return not self.tension and self.cohesion + self.gradient > 0

    @property
    def symmetric(self) -> bool:
        return not (self.shaking or self.slope or self.eccentricity)

    @property
    def contact(self) -> float:
        """The share of the base that is centred on the load."""
        return 1 - 2 * abs(self.eccentricity)

    def cohesion_at(self, depth: NDArray) -> NDArray:
        return self.cohesion + self.gradient * depth

    def overburden_at(self, depth: NDArray) -> NDArray:
        return self.surcharge + self.weight * depth

    def free_field(self, depth: NDArray) -> NDArray:
        """Stresses in equilibrium with the shaken ground, were there no footing."""
        return np.multiply.outer(self.overburden_at(depth), [1.0, 1.0, self.shaking])

    def rough_capacity(self) -> float:
        """The order of the collapse pressure. It sets scales, and no answer."""
        friction = math.tan(self.phi)
        n_q = math.exp(math.pi * friction) * math.tan(math.pi / 4 + self.phi / 2) ** 2
        strength = self.cohesion + (self.gradient + self.weight * friction) * self.contact / 4
        return self.contact * (n_q * self.surcharge + (4 + n_q) * strength)

    def stable_depth(self) -> float:
        """Below this the shaken ground slides by itself on horizontal planes."""
        excess = abs(self.shaking) - math.tan(self.phi)
        if excess <= 1e-14:  # tan 45° rounds to less than 1
            return math.inf
        # The least cohesion for each unit of overburden: on Coulomb's line, or the cut-off's arc.
        needed, steepest = excess, math.tan(math.pi / 4 + self.phi / 2)
        if not self.tension and abs(self.shaking) > steepest:
            needed = (1 + self.shaking**2) / (2 * steepest)
        reserve = self.cohesion - needed * self.surcharge
        loss = needed * self.weight - self.gradient
        if reserve < 0:
            return 0.0
        return reserve / loss if loss > 0 else math.inf
