"""Stresses that go on to infinity under a slope, in cells whose corners may lie there.

A corner is (x, z, 1), or a direction (dx, dz, 0). A linear stress has its value at the one and its
rate at the other, and is within a convex criterion if those are (after Sloan 1988).
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from . import bernstein
from .cone_program import TENSOR, Points, Rows, matrix, traction_rows
from .domain import ON_KINK
from .ground import Ground
from .mesh import Mesh

_SECTOR = np.pi / 8  # the widest angle of a cell in a fan


class Cells(NamedTuple):
    """`corners` run as a triangle's do. The first cells lie on the mesh's `sides`, one each."""

    corners: NDArray  # by cell, corner and coordinate
    sides: NDArray


def _headings(ground: Ground, mesh: Mesh, sides: NDArray) -> NDArray:
    """Of the strip that leaves each side, from +x downward.

    Weight needs strips that spread as the slope does. Without it the load runs on in struts, and
    soil without tension could not turn those apart. No strip may cross a kink in the pore pressure.
    """
    domain, (x, z) = mesh.domain, mesh.corners[sides].T
    water = ground.drawdown
    if not ground.strata[-1].weight:
        beyond = x > max(0.5, water.start + ON_KINK if water else 0.0)
        return np.where(domain.endless & beyond, ground.slope, np.pi / 2)
    if domain.endless:
        aside = x - (water.start if water else ground.crest)
        return np.maximum(np.arctan2(z, aside), ground.slope)
    middle = np.clip(x, water.start, water.end) if water else (domain.end - domain.half_width) / 2
    return np.arctan2(z + domain.end + domain.half_width, 2 * (x - middle))


def cells_around(ground: Ground, mesh: Mesh) -> Cells:
    """Strips under the floor and beyond the end of an endless slope, and fans between them."""
    domain, walls = mesh.domain, mesh.boundary["walls"]
    sides = np.append(walls[domain.endless & (mesh.normals[walls, 0] > 0)], mesh.boundary["floor"])
    sides = sides[np.lexsort(mesh.corners[sides].T[::-1] * [[1], [-1]])]
    ends = np.dstack([mesh.corners[mesh.ends[sides]], np.ones((len(sides), 2))])
    headings = [ground.slope * domain.endless, *_headings(ground, mesh, sides), np.pi]
    headings[1] = headings[0] if headings[1] - headings[0] < 1e-9 else headings[1]

    def way(heading: float) -> NDArray:
        return domain.depth * np.array([np.cos(heading), np.sin(heading) * (heading < np.pi), 0])

    cells = [[stop, start, way(h)] for (start, stop), h in zip(ends, headings[1:], strict=False)]
    for point, (first, last) in zip([*ends[:, 0], ends[-1, 1]], pairwise(headings), strict=True):
        turns = np.linspace(first, last, 1 + math.ceil((last - first) / _SECTOR))
        cells += [[point, way(a), way(b)] for a, b in pairwise(turns)]
    return Cells(np.array(cells), sides)


class FarField:
    """The unknowns, from the `first` on, are the whole stresses at each cell's corners."""

    def __init__(self, ground: Ground, mesh: Mesh, first: int) -> None:
        self.ground, self.mesh, self.cells = ground, mesh, cells_around(ground, mesh)
        self.corners = self.cells.corners.reshape(-1, 3)
        self.columns = first + 3 * np.arange(len(self.corners))
        self.size = first + self.corners.size
        # Where strength does not grow with depth, only a pressure may. Cones would have no room.
        soil = ground.strata[-1]
        self.fixed = (self.corners[:, 2] == 0) & (not soil.gradient + soil.phi * soil.weight)
        # Without any load of its own or tension, the soil has only the struts.
        unloaded = not (soil.mass or ground.mass_above(mesh.domain.depth))
        self.only_struts = unloaded and not ground.tension
        self.fixed |= self.only_struts & (self.corners[:, 2] == 0)
        self.fixed[3 * len(self.cells.sides) :] |= self.only_struts
        starts = np.arange(len(self.corners))
        self.ends = np.column_stack([starts, np.roll(starts.reshape(-1, 3), -1, axis=1).ravel()])

    def _normals(self, edges: NDArray) -> NDArray:
        """At both ends of each edge."""
        lines = np.cross(*self.corners[self.ends[edges].T])[:, :2]
        return (lines / np.hypot(*lines.T)[:, np.newaxis]).repeat(2, axis=0)

    def _tractions(self, corners: NDArray, normals: NDArray) -> Any:
        return traction_rows(self.columns[corners.ravel()], normals, self.size)

    def _divergence(self) -> Rows:
        slopes, soil = np.linalg.inv(self.cells.corners), self.ground.strata[-1]
        cell, force, axis, corner = np.ogrid[: len(slopes), :2, :2, :3]
        columns = self.columns[3 * cell + corner] + TENSOR[force, axis]
        shape = (2 * len(slopes), self.size)
        rows = matrix(2 * cell + force, columns, slopes[cell, axis, corner], shape)
        return Rows(rows, np.tile([[soil.mass, 0], [0, soil.weight]], (len(slopes), 1)))

    def _fixed_rates(self) -> Rows:
        columns = self.columns[self.fixed, np.newaxis] + np.arange(3)
        rates = np.outer(self.corners[self.fixed, 1] * self.ground.strata[-1].weight, [1, 1, 0])
        rows = matrix(np.arange(columns.size), columns.ravel(), 1, (columns.size, self.size))
        return Rows(rows, np.outer(rates, [0, 1]))

    def _across_rays(self) -> list[Rows]:
        """Between cells, and on the two rays that bound them all."""
        keys = [tuple(map(tuple, pair)) for pair in (self.corners[self.ends] + 0.0).tolist()]
        index = {key: edge for edge, key in enumerate(keys)}
        other = np.array([index.get(key[::-1], -1) for key in keys])
        rays = self.corners[self.ends, 2].sum(axis=1) == 1
        near = np.flatnonzero(rays & (other > np.arange(len(other))))
        normals = self._normals(near)
        jumps = self._tractions(self.ends[near], normals)
        jumps -= self._tractions(self.ends[other[near], ::-1], normals)

        outer, domain = np.flatnonzero(rays & (other < 0)), self.mesh.domain
        normals, ends = self._normals(outer), self.corners[self.ends[outer]]
        x, z = (ends[..., :2] * ends[..., 2:]).sum(axis=1).repeat(2, axis=0).T
        surface, share = np.where(x > 0, domain.drop, 0.0), normals[:, 1] * ends[..., 2].ravel()
        given = np.zeros((len(share), 2, 2))
        given[:, 0, 0] = share * self.ground.mass_above(z, surface)
        given[:, 1, 1] = share * self.ground.overburden_at(z, surface)
        if (water := self.ground.drawdown) and domain.endless:
            lost = water.water * (ends.reshape(-1, 3) @ [0, 1, -water.table]) * (x > 0)
            given[..., 1] -= lost[:, np.newaxis] * normals
        return [
            Rows.zero(jumps),
            Rows(self._tractions(self.ends[outer], normals), given.reshape(-1, 2)),
        ]

    def _against_mesh(self, ordinates: NDArray, points: Points) -> Rows:
        count = ordinates.shape[1]
        normals, own = self.mesh.normals[self.cells.sides].repeat(count, axis=0), ordinates.ravel()
        rows = -traction_rows(3 * own, normals, self.size)
        weights = bernstein.shares(count - 1)[bernstein.along(count - 1)[0]]
        for corner, weight in ((1, weights[:, 0]), (0, weights[:, 1])):
            at = (3 * np.arange(len(ordinates)) + corner).repeat(count)
            rows += self._tractions(at, normals * np.tile(weight, len(ordinates))[:, np.newaxis])
        return Rows(rows, points.take(own).tractions(normals))

    def balance(self, by_side: NDArray, points: Points) -> list[Rows]:
        """`by_side` numbers the mesh's ordinates, which are its `points`."""
        joined = self._against_mesh(by_side[self.cells.sides], points)
        return [self._divergence(), *self._across_rays(), joined, self._fixed_rates()]

    def _drawdown(self) -> NDArray:
        """At each corner. In a direction it is the rate, as from a point within the cell."""
        sums, last = self.cells.corners.sum(axis=1).repeat(3, axis=0), len(self.ground.strata) - 1
        origins = np.where(self.corners[:, 2:], 0.0, sums[:, :2] / sums[:, 2:])
        there, here = (
            self.ground.drawdown_at(x, z, last)
            for x, z in ((origins + self.corners[:, :2]).T, origins.T)
        )
        return np.where(self.corners[:, 2], there, there - here)

    def in_cells(self) -> tuple[Any, Points]:
        soil, (_, z, finite) = self.ground.strata[-1], self.corners[~self.fixed].T
        cohesion, none = finite * soil.cohesion_at(0.0) + soil.gradient * z, np.zeros(len(z))
        columns = (self.columns[~self.fixed, np.newaxis] + np.arange(3)).ravel()
        stresses = matrix(np.arange(len(columns)), columns, 1, (len(columns), self.size))
        if self.only_struts:  # exactly on the cut-off, which the solver could only approach
            x, z = self.cells.corners[: len(self.cells.sides), 2, :2].repeat(2, axis=0).T
            along = np.column_stack([x * x, z * z, x * z]) / (x * x + z * z)[:, np.newaxis]
            stresses = sparse.block_diag(along[..., np.newaxis] * [1, 1, 0], "csr") @ stresses
        strata = np.full(len(z), len(self.ground.strata) - 1)
        return stresses, Points(strata, cohesion, none, none, none, self._drawdown()[~self.fixed])
