"""A mesh as the checks see it: worked out afresh from its coordinates, and shown to be whole."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground
from ..mesh.domain import ON_KINK, Point
from ..mesh.ground_mesh import Mesh

_ENDS = [[0, 1], [1, 2], [2, 0]]
_PARTS = ("base", "sides", "ground", "walls", "floor")
_ROUNDING = 1e-12


class Outline(NamedTuple):
    """The geometry of a mesh of triangles, whose sides are numbered three to a triangle."""

    corners: NDArray  # by triangle, corner and axis
    areas: NDArray
    ends: NDArray  # by side, end and axis
    lengths: NDArray
    normals: NDArray
    pairs: NDArray  # the sides inside the mesh, and those that face them
    parts: dict[str, NDArray]  # the sides on each part of the border


def _pair_up(ends: NDArray) -> tuple[NDArray, NDArray]:
    """The sides that another runs back along, with those others; and the sides left over."""
    start, end = np.unique(ends @ [1, 1j], return_inverse=True)[1].reshape(-1, 2).T
    forth, back = start * ends.size + end, end * ends.size + start
    order = np.argsort(forth)
    other = order[np.searchsorted(forth, back, sorter=order) % len(order)]
    other[forth[other] != back] = -1
    near = np.flatnonzero(other > np.arange(len(other)))
    return np.array([near, other[near]]), np.flatnonzero(other < 0)


def _lie_along(ends: NDArray, start: Point, stop: Point) -> NDArray:
    """Whether each side is on this stretch, and runs its way."""
    span = complex(*stop) - complex(*start)
    places = (ends @ [1, 1j] - complex(*start)) / span
    slack = _ROUNDING * max(math.hypot(*start), math.hypot(*stop)) / abs(span)
    on_line = (abs(places.imag) <= slack) & (abs(places.real - 0.5) <= 0.5 + slack)
    return on_line.all(axis=1) & (places[:, 1].real > places[:, 0].real)


@lru_cache(maxsize=8)
def outline_of(mesh: Mesh) -> Outline:
    """The mesh's outline. Raises unless the triangles tile the domain, edge to edge."""
    corners = mesh.points[mesh.cells]
    areas = np.linalg.det(corners[:, 1:] - corners[:, :1]) / 2
    ends = corners[:, _ENDS].reshape(-1, 2, 2)
    run, drop = (ends[:, 1] - ends[:, 0]).T
    lengths = np.hypot(run, drop)
    pairs, outer = _pair_up(ends)
    border = mesh.domain.border()
    found: dict[str, list[NDArray]] = {name: [outer[:0]] for name in _PARTS}
    whole = areas.min() > 0
    for name, start, stop in border:
        found[name].append(own := outer[_lie_along(ends[outer], start, stop)])
        whole &= np.isclose(lengths[own].sum(), math.dist(start, stop), rtol=1e-9, atol=0)
    parts = {name: np.sort(np.concatenate(sides)) for name, sides in found.items()}
    whole &= sum(map(len, parts.values())) == len(outer)
    enclosed = sum(a[0] * b[1] - a[1] * b[0] for _, a, b in border) / 2
    if not (whole and np.isclose(areas.sum(), enclosed, rtol=1e-9, atol=0)):
        raise RuntimeError("the triangles do not tile the domain")
    normals = np.column_stack([drop, -run]) / lengths[:, np.newaxis]
    return Outline(corners, areas, ends, lengths, normals, pairs, parts)


@lru_cache(maxsize=8)
def strata_of(ground: Ground, mesh: Mesh) -> NDArray:
    """The stratum of each cell. Raises unless the mesh has the shape of this ground."""
    domain, depths = mesh.domain, mesh.points[:, -1][mesh.cells.T.copy()]
    strata = ground.index_at(depths.min(axis=0))
    fits = (depths.max(axis=0) <= np.take(ground.bottoms, strata)).all()
    fits &= domain.embedment == ground.embedment and domain.base <= ground.rock
    if ground.slope and domain.face:
        crest, (foot, drop) = domain.face
        fits &= crest == (ground.crest, 0) and (drop == ground.height or not domain.beyond_foot)
        fits &= math.isclose(math.atan2(drop, foot - ground.crest), ground.slope, rel_tol=1e-9)
        fits &= drop == min(ground.height, domain.base) or math.isinf(ground.height)
    for kink in ground.kinks:
        x = mesh.points[mesh.cells][..., 0] - kink
        fits &= not ((x.min(axis=1) < -ON_KINK) & (x.max(axis=1) > ON_KINK)).any()
    if not fits or bool(ground.slope) != bool(domain.face):
        raise RuntimeError("the mesh does not follow the ground")
    return strata
