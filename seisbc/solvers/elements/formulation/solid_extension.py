"""Extension elements around a solid mesh.

Outside the mesh the free field gains a stress h(z) in all horizontal directions, which is in
equilibrium whatever its size. Each facet of a wall starts a level prism along its normal, in which
the facet's pressure takes the place of h. The walls are convex, so no two prisms meet. Under the
floor the vertical elements are as in the plane.

By a slope, the ground behind the crest and that beyond the foot each have their own h.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..conic.program import SHARED
from ..ground import Ground
from .border import Border
from .equations import matrix
from .extension import ExtensionElements
from .free_field import Sampled, StressPoints
from .idealisation import LEAST


class SolidExtension(ExtensionElements):
    """Its further unknowns are h at the `ends` of each stratum on the walls, and each `LEAST`."""

    def __init__(self, border: Border, points: StressPoints, depths: NDArray) -> None:
        super().__init__(border, points, depths)
        element = border.element
        ground, mesh = element.ground, element.mesh
        keys = [mesh.domain.drop * (self.normals[:, 0] > 0), element.strata[self.walls]]
        (surfaces, strata), self.span = np.unique(keys, axis=1, return_inverse=True)
        self.surfaces, strata = surfaces[:, np.newaxis], strata.astype(int)
        spans = np.column_stack([ground.soil(strata).top, np.take(ground.bottoms, strata)])
        self.ends = np.clip(spans, self.surfaces, mesh.domain.depth)
        self.first_end, self.first_least = self.size, self.size + self.ends.size
        cells = np.arange(element.numbers.size) // element.numbers.shape[1]
        under = np.tile(np.append(cells[element.on("floor")], len(mesh)), len(self.levels))
        owners = cells[self.walls], np.full(self.ends.size * (not ground.slope), len(mesh)), under
        self.elements = np.concatenate([self.elements, np.full(self.ends.size, SHARED), *owners])
        self.size = len(self.elements)
        if self.slope:
            self.slope.size = self.size

    def _beside_walls(self) -> Iterator[Sampled]:
        element, space, walls, normals = self.element, self.space, self.walls, self.normals
        stride, shape = space.components, (space.components * len(walls), self.size)
        along = np.zeros((len(walls), stride, 1))  # n ⊗ n
        along[:, space.tensor, 0] = normals[:, :, np.newaxis] * normals[:, np.newaxis]
        across = np.isin(np.arange(stride), space.horizontal)[:, np.newaxis] - along
        rows = np.arange(shape[0]).reshape(along.shape)
        own = space.in_plane * walls.reshape(-1, 1, 1) + np.arange(space.in_plane)
        stresses = matrix(rows, own, along * space.resolved(normals)[:, :1], shape)
        span = self.span.reshape(-1, 1, 1)
        top, bottom = np.moveaxis(self.ends[span], -1, 0)
        share = (element.places[walls, -1].reshape(-1, 1, 1) - top) / (bottom - top)
        columns, shares = self.first_end + 2 * span + [0, 1], np.dstack([1 - share, share])
        yield stresses + matrix(rows, columns, across * shares, shape), self.beside
        if not element.ground.slope:  # by which the prisms leave no ground between them
            ends = np.arange(self.ends.size)
            between = StressPoints.at(element.ground, 0.0, self.ends.ravel(), ends // 2)
            yield self._horizontal(len(ends), self.first_end + ends), between

    def _in_level_ground(self) -> Iterator[Sampled]:
        first = self.first_least
        for stresses, points in super()._in_level_ground():
            own = np.arange(len(points.mass))
            rows = self.space.components * own + LEAST
            yield stresses + matrix(rows, first + own, 1, stresses.shape), points
            first += len(own)

    def field(self, ground: Ground, unknowns: NDArray) -> tuple[Any, ...]:
        at_ends = unknowns[self.first_end : self.first_least].reshape(-1, 2)
        at_ends = at_ends + ground.overburden_at(self.ends, self.surfaces)
        around = np.column_stack([at_ends[:, 0], np.diff(at_ends) / np.diff(self.ends)])
        return *super().field(ground, unknowns), around
