"""Extension elements around a solid mesh on level ground.

Outside the mesh the free field gains a stress h(z) in all horizontal directions, which is in
equilibrium whatever its size. Each facet of a wall starts a level prism along its normal, in which
the facet's pressure takes the place of h. The walls are convex, so no two prisms meet. Under the
floor the vertical elements are as in the plane.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..conic.program import SHARED
from ..ground import Ground
from .element import Element
from .equations import matrix
from .extension import ExtensionElements
from .free_field import Sampled, StressPoints
from .idealisation import LEAST


class SolidExtension(ExtensionElements):
    """Its further unknowns are h at the `ends` of each meshed stratum, and each `LEAST`."""

    def __init__(self, element: Element, points: StressPoints, depths: NDArray) -> None:
        super().__init__(element, points, depths)
        ground, mesh = element.ground, element.mesh
        spans = np.column_stack([[soil.top for soil in ground.strata], ground.bottoms])
        self.ends = np.minimum(spans[spans[:, 0] < mesh.domain.depth], mesh.domain.depth)
        self.first_end, self.first_least = self.size, self.size + self.ends.size
        cells = np.arange(element.numbers.size) // element.numbers.shape[1]
        under = np.tile(np.append(cells[element.on("floor")], len(mesh)), len(self.levels))
        owners = cells[self.walls], np.full(self.ends.size, len(mesh)), under
        self.elements = np.concatenate([self.elements, np.full(self.ends.size, SHARED), *owners])
        self.size = len(self.elements)

    def _beside_walls(self) -> Iterator[Sampled]:
        element, space, walls = self.element, self.space, self.walls
        normals = element.normals(element.mesh.boundary["walls"])
        stride, shape = space.components, (space.components * len(walls), self.size)
        along = np.zeros((len(walls), stride, 1))  # n ⊗ n
        along[:, space.tensor, 0] = normals[:, :, np.newaxis] * normals[:, np.newaxis]
        across = np.isin(np.arange(stride), space.horizontal)[:, np.newaxis] - along
        rows = np.arange(shape[0]).reshape(along.shape)
        own = space.in_plane * walls.reshape(-1, 1, 1) + np.arange(space.in_plane)
        stresses = matrix(rows, own, along * space.resolved(normals)[:, :1], shape)
        strata = element.strata[walls].reshape(-1, 1, 1)
        top, bottom = np.moveaxis(self.ends[strata], -1, 0)
        share = (element.places[walls, -1].reshape(-1, 1, 1) - top) / (bottom - top)
        columns, shares = self.first_end + 2 * strata + [0, 1], np.dstack([1 - share, share])
        yield stresses + matrix(rows, columns, across * shares, shape), self.beside
        ends = np.arange(self.ends.size)
        between = StressPoints.at(element.ground, 0.0, self.ends.ravel(), ends // 2)
        yield self._horizontal(len(ends), self.first_end + ends), between

    def stresses(self) -> Iterator[Sampled]:
        first = self.first_least
        for stresses, points in super().stresses():
            own = np.arange(len(points.mass))
            rows = self.space.components * own + LEAST
            yield stresses + matrix(rows, first + own, 1, stresses.shape), points
            first += len(own)

    def field(self, ground: Ground, unknowns: NDArray) -> tuple[Any, ...]:
        at_ends = unknowns[self.first_end : self.first_least].reshape(-1, 2)
        at_ends = at_ends + ground.overburden_at(self.ends)
        around = np.column_stack([at_ends[:, 0], np.diff(at_ends) / np.diff(self.ends)])
        return *super().field(ground, unknowns), around
