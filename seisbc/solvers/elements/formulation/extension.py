"""Extension elements, which carry a stress field from the mesh to infinity.

What the footing adds to the free field runs on as uniaxial stress: horizontally from the walls, and
vertically from the floor, down to any firm base. Under a circle the hoop stress there equals the
radial one. Under a slope, the elements of `slope_extension.py` take the place of the vertical ones.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..conic.program import SHARED
from ..ground import Ground
from ..mesh.domain import DEEPEST_EXTENSION
from .border import Border
from .equations import Equations, matrix
from .free_field import Sampled, StressPoints
from .idealisation import XX, ZZ
from .slope_extension import PlaneSlopeExtension
from .slope_prisms import SlopePrisms


def _safest(ground: Ground, phi: float, vertical: float, mass: float) -> float:
    """The σxx that keeps a level plane's traction farthest within the criterion."""
    shear = abs(ground.seismic) * mass
    uncracked = shear**2 / vertical if vertical and not ground.tension else 0.0
    return max(vertical + 2 * shear * math.tan(phi), uncracked)


class ExtensionElements:
    """The elements around a mesh. Their unknowns follow the cells', up to `size`.

    `elements` has the element of each of them all.

    On level ground these are the horizontal stress at the top and the bottom of each stratum under
    the floor, between which it varies linearly.
    """

    def __init__(self, border: Border, points: StressPoints, depths: NDArray) -> None:
        element = border.element
        ground, domain = element.ground, element.mesh.domain
        self.element, self.points, self.space = element, points, element.space
        cells = self.space.stress_unknowns(element.mesh, element.degree)
        self.first = len(cells)
        tops = (max(stratum.top, domain.depth) for stratum in ground.strata)
        spans = enumerate(zip(tops, np.minimum(ground.bottoms, domain.base), strict=True))
        self.spans = {index: ends for index, ends in spans if ends[0] < ends[1] and not domain.face}
        deepest = DEEPEST_EXTENSION * domain.depth
        self.levels = [(i, z) for i, ends in self.spans.items() for z in ends if z <= deepest]
        under_slope = domain.face and not domain.on_base
        under = SlopePrisms if ground.solid else PlaneSlopeExtension
        self.slope = under(border, self.first) if under_slope else None
        beyond = (
            len(element.mesh) + self.slope.owners if self.slope else [SHARED] * len(self.levels)
        )
        self.elements = np.append(cells, beyond).astype(np.intp)
        self.size = len(self.elements)
        walls, normals, _ = border.on("walls")
        level = (normals[:, 0] < 0) | (not domain.endless)
        self.walls, self.normals = walls, _ = walls[level], normals[level]
        x = element.places[walls, 0]
        surface = np.where(x > 0, domain.drop, 0.0)
        beside = StressPoints.at(ground, x, depths[walls], points.strata[walls], surface)
        # Beyond a slope's foot the free field is lighter, so part of the excess is known.
        self.beside = beside._replace(thrust=points.overburden[walls] - beside.overburden)

    def shears(self) -> Iterator[tuple[NDArray, NDArray]]:
        """The coefficients that the elements leave from, and the shear that those must have."""
        yield self.walls, np.outer(self.beside.mass - self.points.mass[self.walls], [1, 0])
        if self.levels:
            yield (floor := self.element.on("floor")), np.zeros((len(floor), 2))

    def balance(self) -> dict[str, Equations]:
        return {"extension": self.slope.balance(self.points)} if self.slope else {}

    def _horizontal(self, count: int, unknowns: Any) -> Any:
        """Stresses at `count` points, whose horizontal components are these unknowns."""
        stride, own = self.space.components, np.array(self.space.horizontal)
        rows = stride * np.arange(count) + own[:, np.newaxis]
        return matrix(rows, unknowns, 1, (stride * count, self.size))

    def _beside_walls(self) -> Iterator[Sampled]:
        yield self._horizontal(len(self.walls), self.space.in_plane * self.walls + XX), self.beside

    def _in_level_ground(self) -> Iterator[Sampled]:
        yield from self._beside_walls()
        floor, stride = self.element.on("floor"), self.space.in_plane
        count = len(floor) + 1  # the last point is for the ground beside the vertical elements
        for level, (stratum, depth) in enumerate(self.levels):
            stresses = self._horizontal(count, self.first + level)
            rows = self.space.components * np.arange(len(floor)) + ZZ
            stresses += matrix(rows, stride * floor + ZZ, 1, stresses.shape)
            depths = np.full(count, depth)
            yield stresses, StressPoints.at(self.element.ground, 0.0, depths, stratum)

    def stresses(self) -> Iterator[Sampled]:
        """The stresses beyond the mesh, and the points at which they must be admissible."""
        yield from self._in_level_ground()
        yield from self.slope.stresses() if self.slope else ()

    def field(self, ground: Ground, unknowns: NDArray) -> tuple[Any, ...]:
        """The solved stresses beyond the mesh. Too deep for the program, the safest stand in."""
        solved, below = dict(zip(self.levels, unknowns[self.first :], strict=False)), []

        def horizontal(index: int, depth: float) -> float:
            vertical = ground.overburden_at(depth)
            if (index, depth) in solved:
                return vertical + solved[index, depth]
            return _safest(ground, ground.strata[index].phi, vertical, ground.mass_above(depth))

        for index, (top, bottom) in self.spans.items():
            soil, at_top = ground.strata[index], horizontal(index, top)
            if math.isinf(bottom):
                below.append([at_top, _safest(ground, soil.phi, soil.weight, soil.mass)])
            else:
                below.append([at_top, (horizontal(index, bottom) - at_top) / (bottom - top)])
        return np.reshape(below, (-1, 2)), self.slope and self.slope.field(unknowns)
