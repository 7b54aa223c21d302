"""A critical mechanism as numbers, from the same sympy field that its kernels came from."""

from typing import NamedTuple

import numpy as np
import sympy as sp
from numpy.typing import NDArray

from ..bound import Bound
from ..derivations.catalogue import CATALOGUE, field_of
from ..derivations.field import along, outward
from ..derivations.plane import vector


class Zone(NamedTuple):
    """Arrays of (x, z), by ray and by place on the ray from the apex. Positions are in m."""

    position: NDArray[np.float64]
    velocity: NDArray[np.float64]
    shears: bool


class Geometry:
    def __init__(self, result: Bound) -> None:
        field = field_of(CATALOGUE[result.optima.branch[0]])
        point = tuple(result.optima.point[0, : len(field.ranges)])
        self._values = field.sample(point, np.radians(result.case["phi"]))
        self._field = field.mirrored() if result.mirrored else field
        self.width = result.case["width"]

    def _evaluate(self, expr: sp.Matrix, t: NDArray, s: NDArray) -> NDArray:
        function = sp.lambdify([along, outward, *self._values], list(expr), "numpy")
        return np.array(np.broadcast_arrays(*function(t, s, *self._values.values()), t, s)[:2])

    def zones(self, rays: int = 61, places: int = 11) -> list[Zone]:
        zones = []
        for sector in self._field.sectors:
            t = np.linspace(0, float(sector.extent.xreplace(self._values)), rays)[:, np.newaxis]
            s = np.linspace(0, 1, places)
            position = self.width * self._evaluate(self._field.position(sector), t, s)
            zones.append(
                Zone(position, self._evaluate(sector.velocity, t, s), sector.name == "fan")
            )
        return zones

    def footing_velocity(self, x: NDArray) -> NDArray:
        velocity = self._field.footing.at(vector(along, 0))
        return self._evaluate(velocity, x / self.width, np.zeros(1))

    def pole(self) -> NDArray | None:
        """The point that the footing turns about."""
        spin = float(self._field.footing.spin.xreplace(self._values))
        forward, down = self.footing_velocity(np.zeros(1))[:, 0]
        return self.width * np.array([-down, forward]) / spin if spin else None

    def lifted(self) -> NDArray | None:
        ends = self._field.lifted
        return ends and self.width * np.array(
            [sp.sympify(x).xreplace(self._values) for x in ends], float
        )
