"""Where a stress field meets the surface and the ground outside the mesh.

By a slope a solid has two end walls, square to the crest. Beyond each, the stress on the wall goes
on unchanged along y. So it must be in equilibrium within the wall's own plane, and each edge of the
wall's outline must meet the conditions of the part of the border that it runs along.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..mesh import bernstein
from ..mesh.simplices import numbered
from .element import Element
from .equations import Equations, matrix

_SIDES = np.array([[0, 1], [1, 2], [2, 0]])


class Border:
    """The border of a mesh. `ends` are the facets of any end walls."""

    def __init__(self, element: Element) -> None:
        self.element, mesh = element, element.mesh
        self.ends = walls = mesh.boundary["walls"][:0]
        self._seams = np.zeros((2, 0), np.intp)  # an end wall's edges, and the edges that they meet
        if mesh.dimension == 3 and mesh.domain.face:
            walls = mesh.boundary["walls"]
            self.ends = walls[abs(mesh.normals[walls, 1]) > 0.5]
            edges = 3 * np.concatenate(list(mesh.boundary.values()))[:, np.newaxis] + range(3)
            numbers = numbered(self._points(edges.ravel()))
            pairs = edges.ravel()[np.argsort(numbers, kind="stable")].reshape(-1, 2).T
            pairs = np.hstack([pairs, pairs[::-1]])
            self._seams = pairs[:, np.isin(pairs[0] // 3, self.ends)]

    def _points(self, edges: NDArray) -> NDArray:
        return self.element.mesh.facets[edges[:, np.newaxis] // 3, _SIDES[edges % 3]]

    def _along(self, edges: NDArray) -> NDArray:
        """The coefficients on some facets' edges, from the lower numbered point on."""
        degree = self.element.degree
        powers = bernstein.multi_indices(degree, 1) @ np.eye(3, dtype=np.intp)[_SIDES]
        own = bernstein.position(powers, degree)[edges % 3]
        own = np.where(np.diff(self._points(edges)) > 0, own, own[:, ::-1])
        return self.element.on_facets[edges[:, np.newaxis] // 3, own].ravel()

    def on(self, part: str) -> tuple[NDArray, NDArray, NDArray]:
        """The coefficients on a part, the outward normal at each, and the facet that it is on."""
        element, mesh = self.element, self.element.mesh
        facets = mesh.boundary[part][~np.isin(mesh.boundary[part], self.ends)]
        own = element.on_facets[facets].ravel()
        beside = facets.repeat(element.on_facets.shape[1])
        if (seams := self._seams[:, np.isin(self._seams[1] // 3, facets)]).size:
            other = seams[:, seams[0] // 12 != seams[1] // 12]  # as one cell may have both facets
            own = np.append(own, self._along(other[0]))
            beside = np.append(beside, (other[1] // 3).repeat(element.degree + 1))
        return own, mesh.normals[beside], beside

    def _steady(self, size: int) -> Any:
        """The rows for the rate along y of the end walls' traction. Equilibrium needs none."""
        element, cells = self.element, self.ends // 4
        rates = bernstein.derivatives(element.mesh.gradients[cells], element.degree)[:, 1]
        powers = bernstein.multi_indices(element.degree - 1, 3)
        on_wall = powers.T[(self.ends - 1) % 4] == 0
        rates = rates[on_wall].reshape(len(cells), -1, 1, rates.shape[-1])
        first = element.space.in_plane * element.numbers[cells, np.newaxis, np.newaxis]
        rows = np.arange(3 * on_wall.sum()).reshape(len(cells), -1, 3, 1)
        columns = first + element.space.tensor[1, :, np.newaxis]
        return matrix(rows, columns, rates, (rows.size, size))

    def balance(self, size: int) -> dict[str, Equations]:
        """Equilibrium beyond the end walls, in the prism of each facet and between them."""
        if not self.ends.size:
            return {}
        space, (near, far) = self.element.space, self._seams
        near, far = self._seams[:, np.isin(far // 3, self.ends) & (near < far)]
        normals = np.cross(np.diff(self.element.mesh.points[self._points(near)], axis=1), [0, 1, 0])
        normals = normals[:, 0].repeat(self.element.degree + 1, axis=0)
        one, other = (
            space.tractions(space.in_plane * self._along(edges), normals, size)
            for edges in (near, far)
        )
        terms = sparse.vstack([self._steady(size), one - other], "csr")
        return {"end walls": Equations.homogeneous(terms)}
