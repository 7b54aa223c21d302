"""The static side: linear stresses that may jump between triangles (Lysmer 1970, Sloan 1988).

Beyond the mesh, what the footing adds to the free field runs to infinity in straight struts:
horizontal ones from the walls and, in a half-space, vertical ones from the floor.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .cone_program import Program, matrix, solve
from .fields import StressField
from .mesh import Mesh
from .problem import Problem

_XX, _ZZ, _XZ = range(3)
_TENSOR = np.array([[_XX, _XZ], [_XZ, _ZZ]])


def _size(mesh: Mesh) -> int:
    """Three stresses at each corner, and in a half-space the horizontal one below the floor."""
    return 9 * len(mesh) + (not mesh.domain.layer)


def _divergence(mesh: Mesh) -> Any:
    triangle, corner, force, axis = np.ogrid[: len(mesh), :3, :2, :2]
    columns = 9 * triangle + 3 * corner + _TENSOR[force, axis]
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
    """The footing adds no traction to the ground beside it, and no shear to the struts."""
    sheared = ["ground", "walls"] + ["floor"] * (not mesh.domain.layer)
    columns = [3 * _corners_on(mesh, part) + _XZ for part in sheared]
    fixed = np.unique(np.concatenate([*columns, 3 * _corners_on(mesh, "ground") + _ZZ]))
    return matrix(np.arange(len(fixed)), fixed, 1, (len(fixed), _size(mesh)))


def _resultants(mesh: Mesh) -> Any:
    """Horizontal force, vertical force and moment on the base."""
    corners = mesh.ends[mesh.boundary["base"]]
    x = mesh.corners[corners, 0]
    share = mesh.lengths[corners[:, :1]] / 2 + 0 * x
    lever = (2 * x + x[:, ::-1]) / 3
    columns = [3 * corners + stress for stress in (_XZ, _ZZ, _ZZ)]
    rows = np.arange(3).reshape(3, 1, 1)
    return matrix(rows, columns, [share, share, share * lever], (3, _size(mesh)))


def _struts(mesh: Mesh) -> tuple[Any, NDArray]:
    """The stresses where each strut leaves the mesh, and their depths."""
    size, walls = _size(mesh), _corners_on(mesh, "walls")
    beside = matrix(3 * np.arange(len(walls)) + _XX, 3 * walls + _XX, 1, (3 * len(walls), size))
    if mesh.domain.layer:
        return beside, mesh.corners[walls, 1]
    floor = _corners_on(mesh, "floor")
    points = 3 * np.arange(len(floor) + 1)  # the last is for the quadrants between the struts
    shape = (3 * len(points), size)
    below = matrix(points + _XX, size - 1, 1, shape)
    below += matrix(points[:-1] + _ZZ, 3 * floor + _ZZ, 1, shape)
    depths = np.append(mesh.corners[walls, 1], np.full(len(points), mesh.domain.depth))
    return sparse.vstack([beside, below]), depths


def best_stresses(problem: Problem, mesh: Mesh) -> StressField:
    """The field that carries most, unchecked."""
    parts = (_divergence, _traction_jumps, _boundary_tractions, _resultants)
    struts, strut_depths = _struts(mesh)
    program = Program(
        balance=sparse.vstack([part(mesh) for part in parts], "csr"),
        stresses=sparse.vstack([sparse.eye_array(9 * len(mesh), _size(mesh)), struts], "csr"),
        depths=np.append(mesh.corners[:, 1], strut_depths),
        on_base=_corners_on(mesh, "base"),
    )
    unknowns = solve(problem, program).unknowns
    stresses = unknowns[: 9 * len(mesh)].reshape(-1, 3) + problem.free_field(mesh.corners[:, 1])
    below = unknowns[-1] + problem.surcharge + problem.weight * mesh.domain.depth
    return StressField(mesh, stresses.reshape(-1, 3, 3), None if mesh.domain.layer else below)
