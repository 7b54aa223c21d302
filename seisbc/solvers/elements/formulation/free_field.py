"""The free field σ⁰: stresses that balance the weight and inertia of level ground by themselves.

Both programs solve for the stresses in excess of it, so no body force appears in them. Each amount
is given as a pair: its part for a unit seismic coefficient, and its part without any.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..ground import Ground
from .element import Element
from .idealisation import XX, Idealisation


class StressPoints(NamedTuple):
    """The points at which the yield criterion is imposed.

    The free field there is the `overburden` all round, with a further `thrust` along x, and a shear
    of the seismic coefficient times the `mass`. The soil feels the `drawdown` all round as well.
    """

    strata: NDArray
    cohesion: NDArray
    overburden: NDArray
    mass: NDArray
    thrust: NDArray
    drawdown: NDArray

    @classmethod
    def at(cls, ground: Ground, x: Any, z: Any, strata: Any, surface: Any = 0.0) -> "StressPoints":
        x, z, strata, surface = map(np.ravel, np.broadcast_arrays(x, z, strata, surface))
        above = ground.overburden_at(z, surface), ground.mass_above(z, surface)
        cohesion = ground.soil(strata).cohesion_at(z)
        return cls(strata, cohesion, *above, 0 * z, ground.drawdown_at(x, z, strata))

    def take(self, which: NDArray) -> "StressPoints":
        return StressPoints._make(column[which] for column in self)

    def stresses(self, space: Idealisation) -> NDArray:
        """The free field, by point and component."""
        stresses = np.zeros((len(self.mass), space.components, 2))
        stresses[:, space.normal_stresses, 1] = self.overburden[:, np.newaxis]
        stresses[:, XX, 1] += self.thrust
        stresses[:, space.tensor[-1, :-1], 0] = np.outer(self.mass, space.heading)
        return stresses

    def tractions(self, space: Idealisation, normals: NDArray) -> NDArray:
        """The free field's σ⁰·n, by point and axis."""
        return np.einsum("pijs,pj->pis", self.stresses(space)[:, space.tensor], normals)


Sampled = tuple[Any, StressPoints]  # a matrix with a row for each component at each of the points


def joined(parts: Sequence[Sampled]) -> Sampled:
    matrices, points = zip(*parts, strict=True)
    columns = map(np.concatenate, zip(*points, strict=True))
    return sparse.vstack(matrices, "csr"), StressPoints._make(columns)


def surface_excess(element: Element, places: NDArray, normals: NDArray) -> NDArray:
    """The traction on the ground's surface less the free field's, by point and axis."""
    ground = element.ground
    x, z, applied = places[:, 0], places[:, -1], np.zeros((*places.shape, 2))
    weight, mass = ground.surcharge_at(x)
    applied[:, :-1, 0] = np.outer(mass * normals[:, -1], element.space.heading)
    applied[:, -1, 1] = weight * normals[:, -1]
    applied[..., 1] -= ground.water_lost_at(x, z, normals[:, 0] != 0)[:, np.newaxis] * normals
    return applied - StressPoints.at(ground, x, z, 0).tractions(element.space, normals)
