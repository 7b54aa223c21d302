"""The kinematic side (after Makrodimopoulos and Martin 2007, 2008).

A strain rate is a mean of its ordinates, and so is a jump. The flow rule then holds everywhere if
it holds at these, and by convexity their dissipation is no less than the true one. The program is
posed in the stresses that work on them; the velocities are its multipliers.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from . import bernstein
from .cone_program import (
    FOR_VELOCITIES,
    HOOP,
    TENSOR,
    XX,
    XZ,
    ZZ,
    Effort,
    Points,
    Program,
    Rows,
    freedoms,
    matrix,
    solve,
    surface_excess,
)
from .fields import VelocityField
from .ground import Ground
from .mesh import Mesh
from .problem import Problem
from .quadrature import over_radius

_DEGREE = 3  # of the velocities


def _nodes(mesh: Mesh, degree: int, strata: NDArray) -> NDArray:
    """A number for each ordinate. Triangles of a stratum share them, except at a fan's pole."""
    along, count = bernstein.along(degree), len(bernstein.powers(degree))
    labels = -1 - np.arange(count * len(mesh)).reshape(-1, count)
    first, second = mesh.triangles.ravel()[mesh.ends].T
    steps = np.where(
        (first < second)[:, np.newaxis], np.arange(1, degree), np.arange(degree - 1, 0, -1)
    )
    on_edges = len(mesh.points) + degree * mesh.edge[:, np.newaxis] + steps
    labels[:, along[:, 1:-1]] = on_edges.reshape(len(mesh), 3, -1)
    labels[:, along[:, 0]] = np.where(
        mesh.at_pole.reshape(-1, 3), labels[:, along[:, 0]], mesh.triangles
    )
    labels = labels * (strata.max() + 1) + strata[:, np.newaxis]
    return np.unique(labels, return_inverse=True)[1].reshape(-1, count)


class _Kinematics:
    """Each part gives strain rates times their share of the volume, and the points where they act.

    The columns are two velocities at each node, then the footing's three.
    """

    def __init__(self, ground: Ground, mesh: Mesh) -> None:
        self.ground, self.mesh, self.degree = ground, mesh, _DEGREE
        self.strata = ground.index_at(mesh.centre_depths)
        self.nodes = _nodes(mesh, self.degree, self.strata)
        self.size, self.stride = 2 * (self.nodes.max() + 1) + 3, ground.components
        self.x = mesh.corners[:, 0].reshape(-1, 3) @ bernstein.shares(self.degree).T
        self.breadths = ground.breadth_at(self.x)

    def along(self, values: NDArray, sides: NDArray) -> NDArray:
        return values[sides[:, np.newaxis] // 3, bernstein.along(self.degree)[sides % 3]]

    def _places(self, sides: NDArray) -> NDArray:
        """The centroid of each ordinate's weight, by side, ordinate and axis."""
        start, end = np.swapaxes(self.mesh.corners[self.mesh.ends[sides]], 0, 1)
        return np.linspace(start, end, self.degree + 3, axis=1)[:, 1:-1]

    def _centroids(self, sides: NDArray, strata: NDArray | None = None) -> Points:
        strata = self.strata[sides // 3] if strata is None else strata
        x, depths = np.moveaxis(self._places(sides), -1, 0)
        return Points.at(self.ground, x, depths, strata[:, np.newaxis])

    def _at_footing(self, sides: NDArray) -> Points:
        """The water's whole pressure acts there."""
        points = self._centroids(sides)
        return points._replace(drawdown=0 * points.drawdown)

    def _plane_gradients(self) -> tuple[NDArray, Any, NDArray]:
        mesh, powers = self.mesh, bernstein.powers(self.degree - 1)
        volumes = mesh.areas.reshape(-1, 1, 1, 1) / len(powers)
        x, depths = (
            own.reshape(-1, 3) @ (powers.T + 1) / (self.degree + 2) for own in mesh.corners.T
        )
        return volumes * bernstein.derivatives(mesh.slopes, self.degree), x, depths

    def _ring_gradients(self) -> tuple[NDArray, Any, NDArray]:
        """r²·∇u is a polynomial. As a third axis comes r·u, for the hoop strain."""
        mesh, own = self.mesh, np.eye(self.x.shape[1])
        radii = bernstein.products(mesh.corners[:, 0].reshape(-1, 3), self.degree)
        gradients = radii[:, np.newaxis] @ bernstein.derivatives(mesh.slopes, self.degree)
        gradients = np.stack([gradients[:, 0] - own, gradients[:, 1], 0 * gradients[:, 0] + own], 1)
        moments = over_radius(mesh.points[mesh.triangles], self.degree)
        volumes, z = moments.sum(axis=-1), mesh.corners[:, 1].reshape(-1, 1, 3)
        gradients *= (volumes * (self.x > 0))[:, np.newaxis, :, np.newaxis]
        breadths = self.breadths[:, np.newaxis, np.newaxis]
        return gradients * breadths, 0.0, (moments * z).sum(axis=-1) / volumes

    def strains(self) -> tuple[Any, Points]:
        circular = self.ground.circular
        gradients, x, depths = self._ring_gradients() if circular else self._plane_gradients()
        (triangles, count), shape = depths.shape, (self.stride * depths.size, self.size)
        t, point, node, force, axis = np.ogrid[:triangles, :count, : self.x.shape[1], :2, :2]
        first, columns = self.stride * (count * t + point), 2 * self.nodes[t, node]
        rates = matrix(
            first + TENSOR[force, axis], columns + force, gradients[t, axis, point, node], shape
        )
        if circular:
            rates += matrix(first + HOOP, columns, gradients[t, 2, point, node], shape)
        return rates, Points.at(self.ground, x, depths, self.strata[:, np.newaxis])

    def shares(self, sides: NDArray) -> NDArray:
        """Of the sides' area, for each ordinate."""
        return (
            self.mesh.lengths[sides, np.newaxis]
            / (self.degree + 1)
            * self.along(self.breadths, sides)
        )

    def _layers(self, sides: NDArray, way: int = 1) -> Any:
        """What each ordinate's velocity adds to the strain of a thin layer outside its side."""
        nodes, shares = self.along(self.nodes, sides)[:, ::way], self.shares(sides)[:, ::way]
        side, place, force, axis = np.ogrid[: len(sides), : self.degree + 1, :2, :2]
        rows = self.stride * ((self.degree + 1) * side + place) + TENSOR[force, axis]
        values = -shares[side, place] * self.mesh.normals[sides[side], axis]
        return matrix(
            rows, 2 * nodes[side, place] + force, values, (self.stride * nodes.size, self.size)
        )

    def inner_jumps(self) -> tuple[Any, Points]:
        near, far = self.mesh.facing.T
        apart = self.along(self.nodes, near) != self.along(self.nodes, far)[:, ::-1]
        cut = apart.any(axis=1)
        near, far, apart = near[cut], far[cut], apart[cut]
        rates = self._layers(near) + self._layers(far, -1)
        strata = self.ground.weaker_of(self.strata[near // 3], self.strata[far // 3])
        points = self._centroids(near, strata).take(apart.ravel())
        return rates[apart.ravel().repeat(self.stride)], points

    def outer_jumps(self) -> tuple[Any, Points]:
        """Against the still ground beyond the mesh."""
        sides = np.append(self.mesh.boundary["walls"], self.mesh.boundary["floor"])
        return self._layers(sides), self._centroids(sides)

    def base_jumps(self) -> tuple[Any, Points]:
        """Between the soil and the footing."""
        sides = self.mesh.boundary["base"]
        soil, x, share = (
            self._layers(sides),
            self.along(self.x, sides).ravel(),
            self.shares(sides).ravel(),
        )
        rows = self.stride * np.arange(len(x)) + np.array([[ZZ], [XZ], [ZZ]])
        columns = self.size - 3 + np.arange(3)[:, np.newaxis]
        footing = matrix(rows, columns, [share, share, share * x], soil.shape)
        return soil - footing, self._at_footing(sides)

    def side_jumps(self) -> tuple[Any, Points]:
        """A circle's sides move only along themselves, where they do no work."""
        sides, mesh = self.mesh.boundary["sides"], self.mesh
        start, end = mesh.corners[mesh.ends[sides], 1].T - self.ground.embedment
        z = np.linspace(start, end, self.degree + 1, axis=1).ravel()
        share = (self.shares(sides) * mesh.normals[sides, :1]).ravel()
        soil, rows = self._layers(sides), self.stride * np.arange(len(z)) + XX
        columns = self.size - np.array([[2], [1]])
        footing = matrix(rows, columns, [share, -share * z], soil.shape)
        return soil + footing, self._at_footing(sides)

    def forces(self, strains: Any, points: Points) -> NDArray:
        """On each column, beyond what the free field balances, as `Rows` are given."""
        sides, forces = self.mesh.boundary["ground"], np.zeros((self.size, 2))
        normals = self.mesh.normals[sides].repeat(self.degree + 1, axis=0)
        excess = surface_excess(self.ground, self._places(sides).reshape(-1, 2), normals)
        columns = 2 * self.along(self.nodes, sides)[..., np.newaxis] + np.arange(2)
        np.subtract.at(
            forces, columns.ravel(), self.shares(sides).repeat(2)[:, np.newaxis] * excess
        )
        forces[-3:] = strains[:, -3:].T @ points.stresses(self.stride).reshape(-1, 2)
        return forces

    def free(self) -> NDArray:
        """The columns that symmetry leaves. On a circle's axis no velocity counts."""
        held = [2 * self.along(self.nodes, self.mesh.boundary["axis"]).ravel()]
        held += [2 * self.nodes[self.breadths == 0] + axis for axis in range(2)]
        soil = np.setdiff1d(np.arange(self.size - 3), np.concatenate(held))
        return np.append(soil, self.size - 3 + freedoms(self.mesh))


def best_velocities(problem: Problem, mesh: Mesh, effort: Effort) -> VelocityField:
    """The field that fails under the least load, unchecked, on the whole mesh."""
    own = _Kinematics(problem.ground, mesh)
    parts = [
        own.strains(),
        own.inner_jumps(),
        own.outer_jumps(),
        own.side_jumps(),
        own.base_jumps(),
    ]
    strains, points = (
        sparse.vstack([s for s, _ in parts], "csr"),
        Points.joined(p for _, p in parts),
    )
    ends, free = np.cumsum([len(each.mass) for _, each in parts]), own.free()
    program = Program(
        mesh,
        balance=Rows(-strains.T.tocsr()[free], own.forces(strains, points)[free]),
        stresses=sparse.eye_array(strains.shape[0], format="csr"),
        points=points,
        on_base=np.arange(ends[-2], ends[-1]),
        base_shares=own.shares(mesh.boundary["base"]).ravel(),
        on_sides=np.arange(ends[-3], ends[-2]),
        tuning=FOR_VELOCITIES,
    )
    motion, solution = np.zeros(own.size), solve(problem._replace(ceiling=np.inf), program, effort)
    motion[free] = solution.motion
    controls = motion[:-3].reshape(-1, 2)[own.nodes]
    if mesh.half:
        controls = np.vstack([controls, controls[:, bernstein.mirrored(own.degree)] * [-1, 1]])
    return VelocityField(mesh.whole, controls, motion[-3:], solution.sliding)
