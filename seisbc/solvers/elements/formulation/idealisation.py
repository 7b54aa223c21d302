"""Plane strain and axisymmetry: all that the programs need to know of the space they are in."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....model.footing import CIRCLE, STRIP, Footing
from ..mesh import bernstein
from ..mesh.quadrature import over_radius
from ..mesh.simplices import Simplices
from .equations import matrix

XX, ZZ, XZ, HOOP = range(4)  # the order of the stresses at a point


class Idealisation:
    """The stress components, the measure and the operators of a Cartesian space.

    Each kind also gives the footing's `rigid_modes` and the facets' `frames`.
    """

    tensor: NDArray[np.intp]  # the component for each pair of the mesh's axes
    out_of_plane: tuple[int, ...] = ()  # the further components, which are principal stresses
    mirror: tuple[int, ...]  # the sign of each component in the mirror image

    @property
    def in_plane(self) -> int:
        return int(self.tensor.max()) + 1

    @property
    def components(self) -> int:
        return self.in_plane + len(self.out_of_plane)

    @property
    def normal_stresses(self) -> list[int]:
        return [*self.tensor.diagonal(), *self.out_of_plane]

    def measure(self, x: NDArray) -> NDArray:
        """The thickness out of the mesh's plane. Its mean across the base is 1."""
        return np.ones_like(x)

    def tractions(self, first: NDArray, normals: NDArray, size: int) -> Any:
        """The rows for σ·n along each axis, of the stresses that start at each `first` unknown."""
        count, axes = normals.shape
        point, force, axis = np.ogrid[:count, :axes, :axes]
        columns = first[point] + self.tensor[force, axis]
        return matrix(axes * point + force, columns, normals[point, axis], (axes * count, size))

    def depths(self, mesh: Simplices, degree: int) -> NDArray:
        """The coefficients of the depth as a field, by cell."""
        return (bernstein.lattice(degree, mesh.dimension) @ mesh.vertices)[..., -1]

    def stress_unknowns(self, mesh: Simplices, degree: int) -> NDArray:
        """The cell of each unknown of a stress field. Those in the plane come first."""
        each = self.in_plane * len(bernstein.multi_indices(degree, mesh.dimension))
        return np.arange(len(mesh)).repeat(each)

    def stress_operator(self, mesh: Simplices, degree: int, size: int) -> Any:
        """The matrix from the unknowns to all the components at each coefficient."""
        count = len(mesh) * len(bernstein.multi_indices(degree, mesh.dimension))
        point, own = np.ogrid[:count, : self.in_plane]
        rows, columns = self.components * point + own, self.in_plane * point + own
        return matrix(rows, columns, 1, (self.components * count, size))

    def divergence(self, mesh: Simplices, degree: int, size: int) -> Any:
        """The matrix from the unknowns to the coefficients of div σ, times the measure."""
        gradients = bernstein.derivatives(mesh.gradients, degree)
        cells, axes, lower, count = gradients.shape
        measure = self.measure((bernstein.lattice(degree, axes) @ mesh.vertices)[..., 0])
        t, row, force, axis, column = np.ogrid[:cells, :lower, :axes, :axes, :count]
        values = gradients[t, axis, row, column] * measure[t, column]
        columns = self.in_plane * (count * t + column) + self.tensor[force, axis]
        rows = axes * (lower * t + row) + force
        return matrix(rows, columns, values, (axes * lower * cells, size))

    def _symmetric_part(self, gradients: NDArray) -> NDArray:
        cells, axes, points, nodes = gradients.shape
        strains = np.zeros((cells, points, self.components, nodes, axes))
        for force, axis in np.ndindex(axes, axes):
            strains[:, :, self.tensor[force, axis], :, force] = gradients[:, axis]
        return strains

    def strain_operator(self, mesh: Simplices, degree: int) -> tuple[NDArray, NDArray]:
        """The coefficients of the strain rate, each times its share of the volume, and its place.

        The first is by cell, coefficient and component, then by the velocity's node and axis.
        """
        centroids = bernstein.centroids(degree - 1, mesh.dimension)
        volumes = mesh.measures.reshape(-1, 1, 1, 1) / len(centroids)
        gradients = volumes * bernstein.derivatives(mesh.gradients, degree)
        return self._symmetric_part(gradients), centroids @ mesh.vertices


class PlaneStrain(Idealisation):
    """A section of unit thickness. The stress out of its plane is intermediate, and left out."""

    tensor = np.array([[XX, XZ], [XZ, ZZ]])
    mirror: tuple[int, ...] = (1, 1, -1)

    def rigid_modes(self, places: NDArray) -> NDArray:
        """The footing's velocities in unit settlement, slip and rotation, by place, mode and axis.

        `places` are measured from the centre of its base. Symmetry leaves only the first mode.
        """
        modes = np.tile([[0.0, 1.0], [1.0, 0.0], [0.0, 0.0]], (len(places), 1, 1))
        modes[:, 2] = places[:, ::-1] * [-1, 1]
        return modes

    def frames(self, normals: NDArray) -> NDArray:
        """The normal and the tangent of each facet, by facet, direction and axis."""
        return np.stack([normals, normals[:, ::-1] * [-1, 1]], axis=1)


class Axisymmetry(PlaneStrain):
    """A section through the axis, with the radius r for x. It is r·σ and r·u that are polynomials.

    The hoop stress is itself a polynomial, of one degree less. Its unknowns follow the others.
    """

    out_of_plane = (HOOP,)
    mirror = (1, 1, -1, 1)

    def measure(self, x: NDArray) -> NDArray:
        return 4 * np.abs(x)

    def _hoops(self, mesh: Simplices, degree: int) -> NDArray:
        """The unknowns of the hoop stress, by cell."""
        count = len(mesh) * len(bernstein.multi_indices(degree - 1, 2))
        return len(super().stress_unknowns(mesh, degree)) + np.arange(count).reshape(len(mesh), -1)

    def _as_field(self, mesh: Simplices, degree: int) -> NDArray:
        """Matrices from a polynomial of one degree less to a field. They are zero on the axis."""
        radii = self.measure(bernstein.lattice(degree, 2) @ mesh.vertices[..., :1])
        products = bernstein.products(self.measure(mesh.vertices[..., 0]), degree)
        return products / np.where(radii > 0, radii, np.inf)

    def depths(self, mesh: Simplices, degree: int) -> NDArray:
        raising = self._as_field(mesh, degree)
        raised = np.einsum("tij,tj->ti", raising, super().depths(mesh, degree - 1))
        return np.where(raising.any(axis=2), raised, super().depths(mesh, degree))

    def stress_unknowns(self, mesh: Simplices, degree: int) -> NDArray:
        hoops = np.arange(len(mesh)).repeat(self._hoops(mesh, degree).shape[1])
        return np.append(super().stress_unknowns(mesh, degree), hoops)

    def stress_operator(self, mesh: Simplices, degree: int, size: int) -> Any:
        plane, raising = super().stress_operator(mesh, degree, size), self._as_field(mesh, degree)
        rows = np.arange(HOOP, plane.shape[0], self.components).reshape(len(mesh), -1, 1)
        return plane + matrix(rows, self._hoops(mesh, degree)[:, np.newaxis], raising, plane.shape)

    def divergence(self, mesh: Simplices, degree: int, size: int) -> Any:
        """The matrix to ∂(r·σ)/∂r + ∂(r·σ)/∂z, less the hoop stress in the radial equation."""
        plane, hoops = super().divergence(mesh, degree, size), self._hoops(mesh, degree).ravel()
        radial, widening = 2 * np.arange(len(hoops)), self.measure(np.ones(1))
        return plane - matrix(radial, hoops, widening, plane.shape)

    def strain_operator(self, mesh: Simplices, degree: int) -> tuple[NDArray, NDArray]:
        """The coefficients of r²·ε, which is a polynomial of the velocity's own degree."""
        x = mesh.vertices[..., 0] @ bernstein.lattice(degree, 2).T
        radii, own = bernstein.products(mesh.vertices[..., 0], degree), np.eye(x.shape[1])
        gradients = radii[:, np.newaxis] @ bernstein.derivatives(mesh.gradients, degree)
        gradients[:, 0] -= own
        strains = self._symmetric_part(gradients)
        strains[:, :, HOOP, :, 0] = own
        moments = over_radius(mesh.vertices, degree)
        volumes = moments.sum(axis=-1)
        weights = np.einsum("tp,tn->tpn", volumes * (x > 0), self.measure(x))
        places = moments @ mesh.vertices / volumes[..., np.newaxis]
        return strains * weights[:, :, np.newaxis, :, np.newaxis], places


IDEALISATIONS: dict[Footing, PlaneStrain] = {STRIP: PlaneStrain(), CIRCLE: Axisymmetry()}
