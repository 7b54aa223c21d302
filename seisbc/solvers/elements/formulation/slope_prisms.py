"""Extension elements under a slope in three dimensions.

The plane's elements run all along the crest, each with the same stress at every y. What a point of
the border adds to their traction runs on as uniaxial stress, along its element's own heading.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .border import Border
from .equations import Equations, matrix, selection
from .free_field import Sampled, StressPoints
from .idealisation import LEAST, XY, YZ
from .slope_extension import SlopeExtension

_ONWARD = [-1, 1]  # grows down the far wall, and then back along the floor


def _stretches(corners: NDArray) -> NDArray:
    """The shortest stretches of the section's outline that none of these facets runs out of."""
    way = corners @ _ONWARD
    stops, first = np.unique(way, return_index=True)
    crossed = (way.min(axis=1) < stops[:, np.newaxis]) & (stops[:, np.newaxis] < way.max(axis=1))
    places = corners.reshape(-1, 2)[first[~crossed.any(axis=1)]]
    return np.stack([places[:-1], places[1:]], axis=1)


class SlopePrisms(SlopeExtension):
    """The elements, with two further unknowns for each of the `sites`: its excess, and `LEAST`."""

    def __init__(self, border: Border, first: int) -> None:
        element, mesh = border.element, border.element.mesh
        found = zip(border.on("walls"), border.on("floor"), strict=True)
        sites, normals, facets = map(np.concatenate, found)
        kept = (normals[:, 2] > 0) | (mesh.domain.endless & (normals[:, 0] > 0))
        self.sites, self.normals = sites[kept], normals[kept]
        corners = mesh.points[mesh.facets[facets[kept]], ::2]
        super().__init__(element, first, stretches := _stretches(corners))
        starts, stops = (stretches @ _ONWARD).T
        self.cells = cells = np.searchsorted(stops, corners.mean(axis=1) @ _ONWARD)
        way = element.places[self.sites, ::2] @ _ONWARD
        share = np.clip((way - starts[cells]) / (stops - starts)[cells], 0, 1)
        self.shares = np.column_stack([share, 1 - share])  # of the element's first two vertices
        self.excess = self.size + 2 * np.arange(len(cells))
        self.size += 2 * len(cells)
        self.owners = np.append(self.owners, cells.repeat(2))
        self.fixed |= self.uniaxial  # all the load runs on in the prisms

    def _in_prisms(self) -> Any:
        """The matrix to the stress at the start of each site's prism."""
        space, headings = self.element.space, self._in_space(self.elements[self.cells, 2])
        headings /= np.linalg.norm(headings, axis=1, keepdims=True)
        along = np.zeros((len(headings), space.components))
        along[:, space.tensor] = headings[:, :, np.newaxis] * headings[:, np.newaxis]
        rows, shape = np.arange(along.size).reshape(along.shape), (along.size, self.size)
        site, vertex, own = np.ogrid[: len(rows), :2, : space.in_plane]
        columns = self.columns[3 * self.cells[site] + vertex] + own
        found = matrix(rows[site, own], columns, self.shares[site, vertex], shape)
        found += matrix(rows, self.excess[:, np.newaxis], along, shape)
        return found + matrix(rows[:, LEAST], self.excess + 1, 1, shape)

    def _against_mesh(self, points: StressPoints) -> Equations:
        space, prisms = self.element.space, self._in_prisms()
        starts = np.arange(0, prisms.shape[0], space.components)
        rows = space.tractions(starts, self.normals, prisms.shape[0]) @ prisms
        rows -= space.tractions(space.in_plane * self.sites, self.normals, self.size)
        free = points.take(self.sites).tractions(space, self.normals)
        return Equations(rows, free.reshape(-1, 2))

    def balance(self, points: StressPoints) -> Equations:
        """The same, with no shear across a plane of symmetry."""
        mirrored = ~self.fixed & bool(self.element.mesh.mirrors)
        shears = selection(np.add.outer(self.columns[mirrored], [XY, YZ]), self.size)
        return Equations.stacked(super().balance(points), Equations.homogeneous(shears))

    def stresses(self) -> Iterator[Sampled]:
        yield from super().stresses()
        x, _, z = self.element.places[self.sites].T
        points, none = StressPoints.at(self.ground, x, z, len(self.ground.strata) - 1), 0 * z
        yield self._in_prisms(), points._replace(overburden=none, mass=none)
