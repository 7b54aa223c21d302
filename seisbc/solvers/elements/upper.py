"""The kinematic side: quadratic velocities (Makrodimopoulos and Martin 2007, 2008).

In Bézier form, a strain rate is a mean of its values at the corners, and a jump a mean of its three
ordinates. The flow rule then holds everywhere if it holds at these, and by convexity their
dissipation is no less than the true one. The program is posed in the stresses that work on them;
the velocities are its multipliers.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .cone_program import TENSOR, Effort, Program, freedoms, matrix, solve
from .fields import VelocityField
from .mesh import Mesh
from .problem import Problem

# The ordinates that set the velocity's gradient at each corner, by the shape function they go with.
_AROUND = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])
_ALONG = np.array([[0, 3, 1], [1, 4, 2], [2, 5, 0]])  # the ordinates along each side
_MIRRORED = [2, 1, 0, 4, 3, 5]  # the ordinates of a triangle whose corners run backwards


def _nodes(mesh: Mesh) -> NDArray:
    """A number for each ordinate. Triangles share them, except where they meet at a fan's pole."""
    own = len(mesh.points) + np.arange(3 * len(mesh))
    corners = np.where(mesh.at_pole, own, mesh.triangles.ravel()).reshape(-1, 3)
    labels = np.hstack([corners, own[-1] + 1 + mesh.edge.reshape(-1, 3)])
    return np.unique(labels, return_inverse=True)[1].reshape(-1, 6)


def _along(nodes: NDArray, sides: NDArray) -> NDArray:
    return nodes[:, _ALONG].reshape(-1, 3)[sides]


def _depths_along(mesh: Mesh, sides: NDArray) -> NDArray:
    """Of the centroid of each ordinate's shape function."""
    return mesh.corners[mesh.ends[sides], 1] @ np.array([[3, 2, 1], [1, 2, 3]]) / 4


def _strains(mesh: Mesh, nodes: NDArray, size: int) -> tuple[Any, NDArray]:
    """Each corner's strain rate times its share of the area, and the depth where that acts."""
    triangle, corner, shape, force, axis = np.ogrid[: len(mesh), :3, :3, :2, :2]
    rows = 9 * triangle + 3 * corner + TENSOR[force, axis]
    columns = 2 * nodes[triangle, _AROUND[corner, shape]] + force
    values = 2 / 3 * mesh.areas[triangle] * mesh.slopes[triangle, shape, axis]
    z = mesh.corners[:, 1].reshape(-1, 3)
    depths = (z + z.sum(axis=1, keepdims=True)) / 4
    return matrix(rows, columns, values, (9 * len(mesh), size)), depths.ravel()


def _layers(mesh: Mesh, sides: NDArray, nodes: NDArray, size: int) -> Any:
    """What the velocity at each node adds to the strain of a thin layer outside its side."""
    point, force, axis = np.ogrid[: len(sides), :2, :2]
    values = -mesh.lengths[sides[point]] / 3 * mesh.normals[sides[point], axis]
    rows = 3 * point + TENSOR[force, axis]
    return matrix(rows, 2 * nodes[point] + force, values, (3 * len(sides), size))


def _inner_jumps(mesh: Mesh, nodes: NDArray, size: int) -> tuple[Any, NDArray]:
    near, far = mesh.facing.T
    inside, outside = _along(nodes, near), _along(nodes, far)[:, ::-1]
    edge, place = np.nonzero(inside != outside)
    strains = _layers(mesh, near[edge], inside[edge, place], size)
    strains += _layers(mesh, far[edge], outside[edge, place], size)
    return strains, _depths_along(mesh, near)[edge, place]


def _outer_jumps(mesh: Mesh, nodes: NDArray, size: int) -> tuple[Any, NDArray]:
    """Against the still ground beyond the mesh."""
    sides = np.append(mesh.boundary["walls"], mesh.boundary["floor"])
    strains = _layers(mesh, sides.repeat(3), _along(nodes, sides).ravel(), size)
    return strains, _depths_along(mesh, sides).ravel()


def _base_jumps(mesh: Mesh, nodes: NDArray, size: int) -> tuple[Any, NDArray]:
    """Between the soil and the footing, whose three velocities are the last columns."""
    sides = mesh.boundary["base"]
    soil = _layers(mesh, sides.repeat(3), _along(nodes, sides).ravel(), size)
    x = (mesh.corners[mesh.ends[sides], 0] @ [[1, 0.5, 0], [0, 0.5, 1]]).ravel()
    share = mesh.lengths[sides].repeat(3) / 3
    rows = 3 * np.arange(len(x)) + np.array([[2], [1], [1]])
    columns = size - 3 + np.arange(3)[:, np.newaxis]
    return soil - matrix(rows, columns, [share, share, share * x], soil.shape), 0 * x


def best_velocities(problem: Problem, mesh: Mesh, effort: Effort) -> VelocityField:
    """The field that fails under the least load, unchecked, on the whole mesh."""
    nodes = _nodes(mesh)
    size = 2 * (nodes.max() + 1) + 3
    kinds = (_strains, _inner_jumps, _outer_jumps, _base_jumps)
    parts = [kind(mesh, nodes, size) for kind in kinds]
    depths = np.concatenate([depths for _, depths in parts])
    soil = np.setdiff1d(np.arange(size - 3), 2 * _along(nodes, mesh.boundary["axis"]))
    free = np.append(soil, size - 3 + freedoms(mesh))
    program = Program(
        mesh,
        balance=-sparse.vstack([strains for strains, _ in parts]).T.tocsr()[free],
        stresses=sparse.eye_array(3 * len(depths), format="csr"),
        depths=depths,
        on_base=np.arange(len(depths) - len(parts[-1][1]), len(depths)),
        emphasis=100.0,
    )
    motion = np.zeros(size)
    motion[free] = solve(problem, program, effort).motion
    controls = motion[:-3].reshape(-1, 2)[nodes]
    if mesh.half:
        controls = np.vstack([controls, controls[:, _MIRRORED] * [-1, 1]])
    return VelocityField(mesh.whole, controls, motion[-3:])
