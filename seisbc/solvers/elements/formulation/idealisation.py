"""Plane strain, axisymmetry and the solid: all that the programs need to know of their space."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....model.footing import CIRCLE
from ..ground import Ground
from ..mesh import bernstein
from ..mesh.ground_mesh import Mesh
from ..mesh.quadrature import over_radius
from ..mesh.simplices import Simplices
from .equations import matrix

XX, ZZ, XZ, HOOP = range(4)  # the order of the stresses at a point
YY, XY, YZ, LEAST = range(3, 7)  # and in a solid, after the first three


class Idealisation:
    """The stress components, the measure and the operators of a Cartesian space."""

    tensor: NDArray[np.intp]  # the component for each pair of the mesh's axes
    out_of_plane: tuple[int, ...] = ()  # the further components, which are principal stresses
    horizontal: tuple[int, ...] = (XX,)  # the normal stresses on vertical planes
    heading: tuple[float, ...] = (1.0,)  # of the inertia, along the horizontal axes

    def rigid_modes(self, places: NDArray) -> NDArray:
        """The footing's velocities on which each load works, by place, mode and axis.

        `places` are measured from the centre of its base.
        """
        raise NotImplementedError

    def frames(self, normals: NDArray) -> NDArray:
        """The normal and the tangents of each facet, by facet, direction and axis."""
        raise NotImplementedError

    def free_modes(self, mesh: Mesh) -> NDArray:
        """The rigid modes that are their own image in each of the mesh's mirrors."""
        place = np.array([[2.0, 3.0, 5.0][: mesh.dimension]])
        modes = self.rigid_modes(place)[0]
        free = np.ones(len(modes), bool)
        for turn in map(mesh.reflection, mesh.mirrors):
            free &= (self.rigid_modes(place @ turn)[0] @ turn == modes).all(axis=1)
        return np.flatnonzero(free)

    def reflected(self, turn: NDArray) -> NDArray:
        """The matrix that takes the components at a point to those of its mirror image."""
        found, units = np.eye(self.components), np.eye(self.in_plane)[:, self.tensor]
        found[: self.in_plane, self.tensor] = turn @ units @ turn
        return found

    def resolved(self, normals: NDArray) -> NDArray:
        """The weights of the components in the traction along each of a facet's `frames`."""
        component = np.eye(self.in_plane)[self.tensor]
        return np.einsum("fdi,fj,ijc->fdc", self.frames(normals), normals, component)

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

    def rigid_modes(self, places: NDArray) -> NDArray:
        modes = np.tile([[0.0, 1.0], [1.0, 0.0], [0.0, 0.0]], (len(places), 1, 1))
        modes[:, 2] = places[:, ::-1] * [-1, 1]
        return modes

    def frames(self, normals: NDArray) -> NDArray:
        return np.stack([normals, normals[:, ::-1] * [-1, 1]], axis=1)


class Axisymmetry(PlaneStrain):
    """A section through the axis, with the radius r for x. It is r·σ and r·u that are polynomials.

    The hoop stress is itself a polynomial, of one degree less. Its unknowns follow the others.
    """

    out_of_plane = (HOOP,)
    horizontal = (XX, HOOP)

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


class Solid(Idealisation):
    """Three dimensions, with the axes x, y and z.

    The further component is a bound on the least principal stress, which the criterion needs. It
    does no work. In a stress field its unknowns follow the others.
    """

    tensor = np.array([[XX, XY, XZ], [XY, YY, YZ], [XZ, YZ, ZZ]])
    out_of_plane = (LEAST,)
    horizontal = (XX, YY)

    def __init__(self, heading: tuple[float, float]) -> None:
        self.heading = heading

    def rigid_modes(self, places: NDArray) -> NDArray:
        (x, y, z), zero = places.T, np.zeros(len(places))
        one = zero + 1
        across, along = [(one, zero, zero), (-z, zero, x)], [(zero, one, zero), (zero, -z, y)]
        return np.moveaxis(np.array([(zero, zero, one), *across, *along, (-y, x, zero)]), -1, 0)

    def frames(self, normals: NDArray) -> NDArray:
        level = np.cross(normals, np.eye(3)[np.where(abs(normals[:, 2]) < 0.9, 2, 1)])
        level /= np.linalg.norm(level, axis=1, keepdims=True)
        return np.stack([normals, level, np.cross(normals, level)], axis=1)

    def stress_unknowns(self, mesh: Simplices, degree: int) -> NDArray:
        cells = super().stress_unknowns(mesh, degree)
        return np.append(cells, cells[:: self.in_plane])

    def stress_operator(self, mesh: Simplices, degree: int, size: int) -> Any:
        stresses = super().stress_operator(mesh, degree, size)
        rows = np.arange(LEAST, stresses.shape[0], self.components)
        columns = self.in_plane * len(rows) + np.arange(len(rows))
        return stresses + matrix(rows, columns, 1, stresses.shape)


def space_of(ground: Ground) -> Idealisation:
    if ground.solid:
        return Solid(ground.heading)
    return Axisymmetry() if ground.footing is CIRCLE else PlaneStrain()
