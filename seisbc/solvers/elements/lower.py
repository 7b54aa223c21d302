"""The static side: linear stresses that may jump between triangles (Lysmer 1970, Sloan 1988).

Beyond the mesh, what the footing adds to the free field runs on in straight struts:
horizontal ones from the walls, and vertical ones from the floor, which end on a firm base if any.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .cone_program import TENSOR, XX, XZ, ZZ, Effort, Program, freedoms, matrix, solve
from .fields import StressField
from .mesh import Mesh
from .problem import Problem


def _levels(mesh: Mesh) -> list[float]:
    """The depths between which the stresses under the floor vary linearly."""
    _, depth, base = mesh.domain
    return [] if mesh.domain.on_base else [depth] if math.isinf(base) else [depth, base]


def _size(mesh: Mesh) -> int:
    """Three stresses at each corner, then the horizontal one at each level under the floor."""
    return 9 * len(mesh) + len(_levels(mesh))


def _divergence(mesh: Mesh) -> Any:
    triangle, corner, force, axis = np.ogrid[: len(mesh), :3, :2, :2]
    columns = 9 * triangle + 3 * corner + TENSOR[force, axis]
    slopes = mesh.slopes[triangle, corner, axis]
    return matrix(2 * triangle + force, columns, slopes, (2 * len(mesh), _size(mesh)))


def _traction_jumps(mesh: Mesh) -> Any:
    """Normal and shear, at both ends of each inner edge."""
    near, far = mesh.facing.T
    x, z = mesh.normals[near].T
    resolved = np.array([[x * x, z * z, 2 * x * z], [-x * z, x * z, x * x - z * z]])
    corners = np.array([mesh.ends[near], mesh.ends[far, ::-1]])
    face, edge, end, part, stress = np.ogrid[:2, : len(near), :2, :2, :3]
    values = (1 - 2 * face) * resolved[part, stress, edge]
    columns = 3 * corners[face, edge, end] + stress
    return matrix(4 * edge + 2 * end + part, columns, values, (4 * len(near), _size(mesh)))


def _corners_on(mesh: Mesh, part: str) -> NDArray:
    return mesh.ends[mesh.boundary[part]].ravel()


def _boundary_tractions(mesh: Mesh) -> Any:
    """The footing adds no traction to the ground beside it, and no shear to struts or axis."""
    sheared = ["ground", "walls", "axis"] + ["floor"] * (not mesh.domain.on_base)
    columns = [3 * _corners_on(mesh, part) + XZ for part in sheared]
    fixed = np.unique(np.concatenate([*columns, 3 * _corners_on(mesh, "ground") + ZZ]))
    return matrix(np.arange(len(fixed)), fixed, 1, (len(fixed), _size(mesh)))


def _resultants(mesh: Mesh) -> Any:
    """Horizontal force, vertical force and moment on the base."""
    corners = mesh.ends[mesh.boundary["base"]]
    x = mesh.corners[corners, 0]
    share = mesh.lengths[corners[:, :1]].repeat(2, axis=1) / 2
    lever = (2 * x + x[:, ::-1]) / 3
    columns = [3 * corners + stress for stress in (XZ, ZZ, ZZ)]
    rows = np.arange(3).reshape(3, 1, 1)
    return matrix(rows, columns, [share, share, share * lever], (3, _size(mesh)))[freedoms(mesh)]


def _wall_struts(mesh: Mesh) -> tuple[Any, NDArray]:
    """The stresses in them, and their depths."""
    walls = _corners_on(mesh, "walls")
    rows, shape = 3 * np.arange(len(walls)), (3 * len(walls), _size(mesh))
    return matrix(rows + XX, 3 * walls + XX, 1, shape), mesh.corners[walls, 1]


def _floor_struts(mesh: Mesh, level: int) -> tuple[Any, NDArray]:
    floor = _corners_on(mesh, "floor")
    rows = 3 * np.arange(len(floor) + 1)  # the last is for the ground beside these struts
    shape = (3 * len(rows), _size(mesh))
    stresses = matrix(rows + XX, 9 * len(mesh) + level, 1, shape)
    stresses += matrix(rows[:-1] + ZZ, 3 * floor + ZZ, 1, shape)
    return stresses, np.full(len(rows), _levels(mesh)[level])


def _program(mesh: Mesh) -> Program:
    conditions = (_divergence, _traction_jumps, _boundary_tractions, _resultants)
    points = [(sparse.eye_array(9 * len(mesh), _size(mesh)), mesh.corners[:, 1])]
    points += [_wall_struts(mesh), *(_floor_struts(mesh, k) for k in range(len(_levels(mesh))))]
    return Program(
        mesh,
        balance=sparse.vstack([condition(mesh) for condition in conditions], "csr"),
        stresses=sparse.vstack([stresses for stresses, _ in points], "csr"),
        depths=np.concatenate([depths for _, depths in points]),
        on_base=_corners_on(mesh, "base"),
    )


def _below(problem: Problem, levels: list[float], excess: NDArray) -> tuple[float, float] | None:
    if not levels:
        return None
    stresses = excess + problem.overburden_at(np.array(levels))
    if len(levels) == 2:
        return stresses[0], (stresses[1] - stresses[0]) / (levels[1] - levels[0])
    # Of the circles through the traction on horizontal planes, the one most within Coulomb's line.
    rate = problem.weight * (1 + 2 * abs(problem.shaking) * math.tan(problem.phi))
    return stresses[0], max(rate, problem.cut_off * problem.weight * problem.shaking**2)


def best_stresses(problem: Problem, mesh: Mesh, effort: Effort) -> tuple[StressField, NDArray]:
    """The field that carries most, unchecked, on the whole mesh.

    With it come the plastic multipliers: summed in each triangle of `mesh`, then in the struts.
    """
    solution = solve(problem, _program(mesh), effort)
    excess, deeper = np.split(solution.unknowns, [9 * len(mesh)])
    stresses = (excess.reshape(-1, 3) + problem.free_field(mesh.corners[:, 1])).reshape(-1, 3, 3)
    if mesh.half:
        stresses = np.vstack([stresses, stresses[:, ::-1] * [1, 1, -1]])
    field = StressField(mesh.whole, stresses, _below(problem, _levels(mesh), deeper))
    corners, struts = np.split(solution.yielding, [3 * len(mesh)])
    return field, np.append(corners.reshape(-1, 3).sum(axis=1), struts)
