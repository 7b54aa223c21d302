"""Extension elements under a slope: triangles whose vertices may lie at infinity (Sloan 1988).

A vertex is (x, z, 1), or a direction (dx, dz, 0). A linear stress has its value at the one and its
rate at the other, and is within a convex criterion if those are.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..ground import Ground
from ..mesh import bernstein
from ..mesh.domain import ON_KINK, Domain
from ..mesh.fields import Extension
from .border import Border
from .element import Element
from .equations import Equations, matrix, selection
from .free_field import Sampled, StressPoints

_SECTOR = np.pi / 8  # the widest angle of an element in a fan


def _headings(ground: Ground, domain: Domain, starts: NDArray) -> NDArray:
    """The heading of the element that leaves the stretch with each start, from +x downward.

    Weight needs elements that spread as the slope does. Without it the load runs on as uniaxial
    stress, which soil without tension could not turn. None may cross a kink in the pore pressure.
    """
    (x, z), water = starts.T, ground.drawdown
    if not ground.strata[-1].weight:
        beyond = x > max(0.5, water.start + ON_KINK if water else 0.0)
        return np.where(domain.endless & beyond, ground.slope, np.pi / 2)
    if domain.endless:
        aside = x - (water.start if water else ground.crest)
        return np.maximum(np.arctan2(z, aside), ground.slope)
    middle = np.clip(x, water.start, water.end) if water else (domain.end - domain.half_width) / 2
    return np.arctan2(z + domain.end + domain.half_width, 2 * (x - middle))


def _elements_around(ground: Ground, domain: Domain, stretches: NDArray) -> NDArray:
    """The elements' vertices. One leaves from each stretch, and then come the fans between them.

    The stretches run down the wall beyond an endless slope, and back along the floor.
    """
    ends = np.dstack([stretches, np.ones((len(stretches), 2))])
    headings = [ground.slope * domain.endless, *_headings(ground, domain, stretches[:, 0]), np.pi]
    headings[1] = headings[0] if headings[1] - headings[0] < 1e-9 else headings[1]

    def way(heading: float) -> NDArray:
        return domain.depth * np.array([np.cos(heading), np.sin(heading) * (heading < np.pi), 0])

    cells = [[stop, start, way(h)] for (start, stop), h in zip(ends, headings[1:], strict=False)]
    for point, (first, last) in zip([*ends[:, 0], ends[-1, 1]], pairwise(headings), strict=True):
        turns = np.linspace(first, last, 1 + math.ceil((last - first) / _SECTOR))
        cells += [[point, way(a), way(b)] for a, b in pairwise(turns)]
    return np.array(cells)


class SlopeExtension(ABC):
    """The elements, whose unknowns from the `first` on are the whole stresses at their vertices.

    `owners` has the element of each unknown.
    """

    def __init__(self, element: Element, first: int, stretches: NDArray) -> None:
        self.element, self.domain, stride = element, element.mesh.domain, element.space.components
        self.ground = ground = element.ground
        self.elements = _elements_around(ground, self.domain, stretches)
        self.vertices = self.elements.reshape(-1, 3)
        self.columns = first + stride * np.arange(len(self.vertices))
        self.owners = np.arange(len(self.elements)).repeat(3 * stride)
        self.size = first + len(self.owners)
        # Where strength does not grow with depth, only a pressure may. Cones would have no room.
        soil = ground.strata[-1]
        self.fixed = (self.vertices[:, 2] == 0) & (not soil.gradient + soil.phi * soil.weight)
        # Without any load of its own or tension, the soil has only uniaxial stress.
        unloaded = not (soil.mass or ground.mass_above(self.domain.depth))
        self.uniaxial = unloaded and not ground.tension
        self.fixed |= self.uniaxial & (self.vertices[:, 2] == 0)
        self.fixed[3 * len(stretches) :] |= self.uniaxial
        starts = np.arange(len(self.vertices))
        self.ends = np.column_stack([starts, np.roll(starts.reshape(-1, 3), -1, axis=1).ravel()])

    def _in_space(self, vectors: NDArray) -> NDArray:
        """Vectors along the mesh's axes, from their first two components, which are x and z."""
        return np.insert(vectors[:, :2], [1] * self.ground.solid, 0.0, axis=1)

    def _normals(self, edges: NDArray) -> NDArray:
        """The normal at both ends of each edge."""
        lines = np.cross(*self.vertices[self.ends[edges].T])[:, :2]
        return self._in_space(lines / np.hypot(*lines.T)[:, np.newaxis]).repeat(2, axis=0)

    def _tractions(self, vertices: NDArray, normals: NDArray) -> Any:
        return self.element.space.tractions(self.columns[vertices.ravel()], normals, self.size)

    def _of_gravity(self, mass: Any, weight: Any) -> NDArray:
        """The forces of some masses and weights, by place and axis."""
        found = np.zeros((len(mass), self.element.mesh.dimension, 2))
        found[:, :-1, 0], found[:, -1, 1] = np.outer(mass, self.element.space.heading), weight
        return found

    def _divergence(self) -> Equations:
        gradients, soil = np.linalg.inv(self.elements), self.ground.strata[-1]
        tensor, count = self.element.space.tensor[:, [0, -1]], len(gradients)
        cell, force, axis, vertex = np.ogrid[:count, : len(tensor), :2, :3]
        columns = self.columns[3 * cell + vertex] + tensor[force, axis]
        shape = (len(tensor) * count, self.size)
        rows = matrix(len(tensor) * cell + force, columns, gradients[cell, axis, vertex], shape)
        body = self._of_gravity(np.full(count, soil.mass), soil.weight)
        return Equations(rows, body.reshape(-1, 2))

    def _at(self, vertices: NDArray) -> Any:
        stride = self.element.space.components
        return selection(self.columns[vertices, np.newaxis] + np.arange(stride), self.size)

    def _fixed_rates(self) -> Equations:
        normal = np.isin(range(self.element.space.components), self.element.space.normal_stresses)
        rates = np.outer(self.vertices[self.fixed, 1] * self.ground.strata[-1].weight, normal)
        return Equations(self._at(self.fixed), np.outer(rates, [0, 1]))

    def _across_rays(self) -> list[Equations]:
        """The tractions between elements, and on the two rays that bound them all."""
        keys = [tuple(map(tuple, pair)) for pair in (self.vertices[self.ends] + 0.0).tolist()]
        index = {key: edge for edge, key in enumerate(keys)}
        other = np.array([index.get(key[::-1], -1) for key in keys])
        rays = self.vertices[self.ends, 2].sum(axis=1) == 1
        near = np.flatnonzero(rays & (other > np.arange(len(other))))
        normals = self._normals(near)
        jumps = self._tractions(self.ends[near], normals)
        jumps -= self._tractions(self.ends[other[near], ::-1], normals)

        outer, domain = np.flatnonzero(rays & (other < 0)), self.domain
        normals, ends = self._normals(outer), self.vertices[self.ends[outer]]
        x, z = (ends[..., :2] * ends[..., 2:]).sum(axis=1).repeat(2, axis=0).T
        surface, share = np.where(x > 0, domain.drop, 0.0), normals[:, -1] * ends[..., 2].ravel()
        above = self.ground.mass_above(z, surface), self.ground.overburden_at(z, surface)
        given = self._of_gravity(*share * np.array(above))
        if (water := self.ground.drawdown) and domain.endless:
            lost = water.water * (ends.reshape(-1, 3) @ [0, 1, -water.table]) * (x > 0)
            given[..., 1] -= lost[:, np.newaxis] * normals
        return [
            Equations.homogeneous(jumps),
            Equations(self._tractions(self.ends[outer], normals), given.reshape(-1, 2)),
        ]

    @abstractmethod
    def _against_mesh(self, points: StressPoints) -> Equations:
        """The tractions between the elements and the mesh, whose free field is at its `points`."""

    def balance(self, points: StressPoints) -> Equations:
        """Equilibrium in the elements, between them, and against the mesh with its `points`."""
        parts = self._divergence(), *self._across_rays(), self._against_mesh(points)
        return Equations.stacked(*parts, self._fixed_rates())

    def _drawdown(self) -> NDArray:
        """The drawdown at each vertex, or in a direction its rate from within the element."""
        sums, last = self.elements.sum(axis=1).repeat(3, axis=0), len(self.ground.strata) - 1
        origins = np.where(self.vertices[:, 2:], 0.0, sums[:, :2] / sums[:, 2:])
        there, here = (
            self.ground.drawdown_at(x, z, last)
            for x, z in ((origins + self.vertices[:, :2]).T, origins.T)
        )
        return np.where(self.vertices[:, 2], there, there - here)

    def stresses(self) -> Iterator[Sampled]:
        soil, (_, z, finite) = self.ground.strata[-1], self.vertices[~self.fixed].T
        cohesion, none = finite * soil.cohesion_at(0.0) + soil.gradient * z, np.zeros(len(z))
        strata = np.full(len(z), len(self.ground.strata) - 1)
        drawdown = self._drawdown()[~self.fixed]
        yield self._at(~self.fixed), StressPoints(strata, cohesion, none, none, none, drawdown)

    def field(self, unknowns: NDArray) -> Extension:
        stresses = unknowns[self.columns[:, np.newaxis] + np.arange(self.element.space.in_plane)]
        return Extension(self.elements, stresses.reshape(len(self.elements), 3, -1))


class PlaneSlopeExtension(SlopeExtension):
    """The elements in the plane, where each stretch is one of the mesh's `facets`."""

    def __init__(self, border: Border, first: int) -> None:
        mesh, walls = border.element.mesh, border.element.mesh.boundary["walls"]
        far = walls[mesh.domain.endless & (mesh.normals[walls, 0] > 0)]
        facets = np.append(far, mesh.boundary["floor"])
        self.facets = facets[np.lexsort(mesh.points[mesh.facets[facets, 0]].T[::-1] * [[1], [-1]])]
        super().__init__(border.element, first, mesh.points[mesh.facets[self.facets]])

    def _against_mesh(self, points: StressPoints) -> Equations:
        element, count = self.element, len(self.facets)
        normals, own = element.normals(self.facets), element.on_facets[self.facets].ravel()
        rows = -element.space.tractions(3 * own, normals, self.size)
        for vertex, weight in zip((1, 0), bernstein.lattice(element.degree, 1).T, strict=True):
            at = (3 * np.arange(count) + vertex).repeat(len(weight))
            rows += self._tractions(at, normals * np.tile(weight, count)[:, np.newaxis])
        return Equations(rows, points.take(own).tractions(element.space, normals).reshape(-1, 2))

    def stresses(self) -> Iterator[Sampled]:
        ((stresses, points),) = super().stresses()
        if self.uniaxial:  # exactly on the cut-off, which the solver could only approach
            x, z = self.elements[: len(self.facets), 2, :2].repeat(2, axis=0).T
            along = np.column_stack([x * x, z * z, x * z]) / (x * x + z * z)[:, np.newaxis]
            stresses = sparse.block_diag(along[..., np.newaxis] * [1, 1, 0], "csr") @ stresses
        yield stresses, points
