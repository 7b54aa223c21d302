"""A solid mesh as the checks see it: worked out afresh, and shown to fill its domain.

Face 4·t + k of tetrahedron t lies opposite its vertex k. A face's own corners are in the order of
their coordinates, so that two tetrahedra list the coefficients on a common face alike.
"""

import math
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import factorial

from .....model.footing import CIRCLE
from ...ground import Ground
from ...mesh.bernstein import multi_indices
from ...mesh.domain import Domain
from ...mesh.ground_mesh import Mesh

_ROUNDING = 1e-11  # of a polygon's size
_FACES = np.array([[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]])
_DEGREES = {4: 1, 10: 2, 20: 3}  # by the number of coefficients


@cache
def moments(degree: int, other: int, dimension: int) -> NDArray:
    """The means in a simplex of the products of two degrees' basis functions."""

    def ways(powers: NDArray) -> NDArray:
        return factorial(powers.sum(axis=-1)) / factorial(powers).prod(axis=-1)

    first, second = multi_indices(degree, dimension), multi_indices(other, dimension)
    count = math.comb(degree + other + dimension, dimension)
    return np.outer(ways(first), ways(second)) / ways(first[:, np.newaxis] + second) / count


@cache
def _numbers(degree: int) -> dict[tuple[int, ...], int]:
    return {
        tuple(powers): number for number, powers in enumerate(multi_indices(degree, 3).tolist())
    }


@cache
def _on_face(degree: int) -> NDArray:
    """The coefficients on the face that has three given vertices, in that order."""
    found = np.zeros((4, 4, 4, len(powers := multi_indices(degree, 2))), np.intp)
    for face in product(range(4), repeat=3):
        spread = (powers @ np.eye(4, dtype=int)[list(face)]).tolist()
        found[face] = [_numbers(degree)[tuple(each)] for each in spread]
    return found


class Outline(NamedTuple):
    """The geometry of a mesh of tetrahedra."""

    corners: NDArray  # by tetrahedron, corner and axis
    volumes: NDArray
    local: NDArray  # the vertices of each face, within its tetrahedron
    ends: NDArray  # by face, corner and axis
    areas: NDArray
    normals: NDArray
    pairs: NDArray  # the faces inside the mesh, and those that lie on them
    parts: dict[str, NDArray]  # the faces on each part of the border

    def on_faces(self, coefficients: NDArray, faces: NDArray) -> NDArray:
        """A field's coefficients on some faces, by face and place."""
        own = _on_face(_DEGREES[coefficients.shape[1]])[*self.local[faces].T]
        return coefficients[faces[:, np.newaxis] // 4, own]

    def gradients(self, coefficients: NDArray) -> NDArray:
        """The coefficients of a field's gradient by cell, place, component and axis.

        Along an edge they are differences of the field's own.
        """
        degree = _DEGREES[coefficients.shape[1]]
        raised = (multi_indices(degree - 1, 3)[:, np.newaxis] + np.eye(4, dtype=int)).tolist()
        own = np.array([[_numbers(degree)[tuple(each)] for each in row] for row in raised])
        along = degree * (coefficients[:, own[:, 1:]] - coefficients[:, own[:, :1]])
        steps = np.linalg.inv(self.corners[:, 1:] - self.corners[:, :1])
        return along.swapaxes(2, 3) @ steps.swapaxes(1, 2)[:, np.newaxis]


def _edges(polygon: tuple) -> tuple[NDArray, NDArray, float]:
    """The outward normals of a convex polygon's edges, their distances out, and its area."""
    corners = np.array(polygon)
    run, rise = (np.roll(corners, -1, axis=0) - corners).T
    normals = np.column_stack([rise, -run]) / np.hypot(run, rise)[:, np.newaxis]
    distances = (normals * corners).sum(axis=1)
    if (corners @ normals.T > distances + _ROUNDING * distances.max()).any():
        raise RuntimeError("the polygon is not convex")
    return normals, distances, float(distances @ np.hypot(run, rise)) / 2


def _against(ends: NDArray, polygon: tuple) -> tuple[NDArray, NDArray]:
    """Whether each face is within a polygon in plan, and whether it is all on one of its edges."""
    normals, distances, _ = _edges(polygon)
    beyond = (ends[..., :2] @ normals.T - distances) / (_ROUNDING * distances.max())
    within = (beyond <= 1).all(axis=(1, 2))
    return within, within & (beyond >= -1).all(axis=1).any(axis=1)


def _on_surface(domain: Domain, ends: NDArray, normals: NDArray) -> NDArray:
    """Whether each face is on the ground's surface, and faces the air."""
    x, z, up = ends[..., 0], ends[..., 2], normals[:, 2] < 0
    if not domain.face:
        return up & (z == 0).all(axis=1)
    (crest, _), (foot, drop) = domain.face
    slack, out = _ROUNDING * math.hypot(foot, drop), np.array([drop, 0, crest - foot])
    on_face = (abs((ends - [crest, 0, 0]) @ out) <= slack * np.linalg.norm(out)) & (z <= drop)
    level = ((z == 0) & (x <= crest + slack), (z == drop) & (x >= foot - slack))
    return (up & np.all(level, axis=2).any(axis=0)) | (on_face.all(axis=1) & (normals @ out > 0))


def _parts(mesh: Mesh, ends: NDArray, normals: NDArray) -> dict[str, NDArray]:
    """Which of the outer faces lie on each part of the border."""
    domain, z, up = mesh.domain, ends[..., 2], normals[:, 2] < 0
    (under, on_side), (inside, on_wall) = (_against(ends, p) for p in (domain.plan, domain.walls))
    base = under & up & (z == domain.embedment).all(axis=1)
    surface = inside & _on_surface(domain, ends, normals) & ~base
    at_end = (abs(normals[:, 1]) > 0.5) & bool(domain.face)
    return {
        "base": base,
        "sides": on_side & (z <= domain.embedment).all(axis=1),
        "ground": surface,
        "walls": on_wall & ~(surface | at_end),
        "ends": on_wall & at_end,
        "floor": inside & ~up & (z == domain.depth).all(axis=1),
    }


def _cut_away(domain: Domain) -> float:
    """The volume between a slope and the level of its crest. Raises unless the walls are square."""
    if not domain.face:
        return 0.0
    (crest, _), (foot, drop), far = *domain.face, domain.walls[0][1]
    if set(domain.walls) != set(product((-domain.half_width, domain.end), (-far, far))):
        raise RuntimeError("the walls are not square to the slope")
    return far * drop * (2 * domain.end - crest - foot)


@lru_cache(maxsize=2)
def outline_of(mesh: Mesh) -> Outline:
    """The mesh's outline. Raises unless the tetrahedra fill the domain, face to face."""
    domain, corners = mesh.domain, mesh.points[mesh.cells]
    volumes = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 6
    ranks = np.unique(mesh.points, axis=0, return_inverse=True)[1].ravel()[mesh.cells]
    order = np.argsort(by_face := ranks[:, _FACES].reshape(-1, 3), axis=1)
    local = np.take_along_axis(np.tile(_FACES, (len(corners), 1)), order, axis=1)
    ends = corners[np.arange(len(local))[:, np.newaxis] // 4, local]
    normals = np.cross(ends[:, 1] - ends[:, 0], ends[:, 2] - ends[:, 0]) / 2
    areas = np.linalg.norm(normals, axis=1)
    facing = np.sign(np.einsum("fa,fa->f", normals, ends[:, 0] - corners.reshape(-1, 3)))
    normals *= (facing / areas)[:, np.newaxis]
    keys = np.sort(by_face, axis=1)
    order = np.lexsort(keys.T)
    first = np.flatnonzero((np.diff(keys[order], axis=0) == 0).all(axis=1))
    pairs = np.array([order[first], order[first + 1]])
    outer = np.setdiff1d(np.arange(len(local)), pairs)
    found = _parts(mesh, ends[outer], normals[outer])
    parts = {name: outer[own] for name, own in found.items()}
    footing, ground = _edges(domain.plan)[2], _edges(domain.walls)[2]
    measured = volumes.sum(), areas[parts["base"]].sum(), areas[parts["floor"]].sum()
    volume = ground * domain.depth - footing * domain.embedment - _cut_away(domain)
    whole = volumes.min() > 0 and pairs.size + len(outer) == len(local)
    whole &= (facing[pairs].sum(axis=0) == 0).all() and (
        np.sum([*found.values()], axis=0) == 1
    ).all()
    if not (whole and np.allclose(measured, (volume, footing, ground), rtol=1e-9, atol=0)):
        raise RuntimeError("the tetrahedra do not fill the domain")
    return Outline(corners, volumes, local, ends, areas, normals, pairs, parts)


def rim_of(ground: Ground, mesh: Mesh, around: bool) -> float:
    """The area between the footing and its plan. Raises unless that plan can stand for it.

    A rectangle is its own plan. A circle's lies within it or `around` it, and has its centre. For a
    proof the base must be on the surface, and able to bear the surcharge's own shear.
    """
    plan = np.array(mesh.domain.plan)
    _, distances, area = _edges(mesh.domain.plan)
    if ground.footing is not CIRCLE:
        fits = (abs(plan) == [0.5, ground.length / 2]).all() and len(plan) == 4
    else:
        spare = distances.min() - 0.5 if around else 0.5 - np.hypot(*plan.T).max()
        centred = np.allclose(plan, -np.roll(plan, len(plan) // 2, axis=0), rtol=0, atol=_ROUNDING)
        sheared = ground.roughness < 1 and ground.seismic * ground.mass_above(0.0)
        fits = spare >= -_ROUNDING and centred and min(ground.kinks, default=1) >= plan.max()
        fits = fits and (ground.faceted or not (ground.embedment or sheared))
    if not fits:
        raise RuntimeError("the mesh does not follow the footing")
    return abs(area - ground.area) * (ground.footing is CIRCLE)
