"""The Bernstein element: a polynomial in each cell, and where its coefficients lie."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground
from ..mesh import bernstein
from ..mesh.ground_mesh import Mesh
from .idealisation import space_of


class Element:
    """The coefficients of a field that may jump, numbered cell by cell.

    `places`, `measures` and `strata` are by coefficient. `on_facets` has those of each facet.
    """

    def __init__(self, ground: Ground, mesh: Mesh, degree: int) -> None:
        self.ground, self.mesh, self.degree = ground, mesh, degree
        self.space, axes = space_of(ground), mesh.dimension
        self.places = (bernstein.lattice(degree, axes) @ mesh.vertices).reshape(-1, axes)
        self.numbers = np.arange(len(self.places)).reshape(len(mesh), -1)
        self.measures = self.space.measure(self.places[:, 0])
        self.strata = ground.index_at(mesh.centroids[:, -1]).repeat(self.numbers.shape[1])
        self._powers = bernstein.multi_indices(degree, axes - 1)
        padded = np.pad(self._powers, ((0, 0), (0, 1)))
        local = [bernstein.position(np.roll(padded, k, axis=1), degree) for k in range(axes + 1)]
        self.on_facets = self.numbers[:, local].reshape(len(mesh.facets), -1)

    def on(self, part: str) -> NDArray[np.intp]:
        """The coefficients on a part of the boundary, facet by facet."""
        return self.on_facets[self.mesh.boundary[part]].ravel()

    @cached_property
    def matched(self) -> NDArray[np.intp]:
        """The coefficients that face one another, by side, interior facet and place."""
        near, far = self.mesh.interior_facets
        same = self.mesh.facets[near, :, np.newaxis] == self.mesh.facets[far, np.newaxis]
        order = bernstein.position(self._powers @ same, self.degree)
        return np.array([self.on_facets[near], np.take_along_axis(self.on_facets[far], order, 1)])

    def normals(self, facets: NDArray) -> NDArray:
        """The outward normal at each coefficient of these facets."""
        return self.mesh.normals[facets].repeat(len(self._powers), axis=0)

    def areas(self, facets: NDArray) -> NDArray:
        """The share of these facets' area that each of their coefficients stands for."""
        shares = self.mesh.facet_measures[facets, np.newaxis] / len(self._powers)
        return (shares * self.measures[self.on_facets[facets]]).ravel()

    def centroids(self, facets: NDArray) -> NDArray:
        """The centroid of each coefficient's basis function on these facets."""
        vertices = self.mesh.points[self.mesh.facets[facets]]
        weights = bernstein.centroids(self.degree, self.mesh.dimension - 1)
        spans = weights @ (vertices - vertices[:, :1])  # so that a level facet stays level
        return (vertices[:, :1] + spans).reshape(-1, self.mesh.dimension)

    def with_mirror_images(
        self, values: NDArray, reflected: Callable[[NDArray], NDArray]
    ) -> NDArray:
        """A field on the whole mesh, by cell, coefficient and component.

        `reflected` gives the matrix that acts on its components, from the one that acts on points.
        """
        mesh, values = self.mesh, values[self.numbers]
        powers = bernstein.multi_indices(self.degree, mesh.dimension)
        order = bernstein.position(powers[:, mesh.mirror_order], self.degree)
        for mirror in mesh.mirrors:
            values = np.vstack([values, values[:, order] @ reflected(mesh.reflection(mirror))])
        return values
