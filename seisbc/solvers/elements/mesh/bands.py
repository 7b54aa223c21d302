"""A first mesh that follows every boundary of real ground.

Level lines cut the ground into convex bands, whose outlines Delaunay's triangles keep. The points
lie on rays and rings about the corners of the footing and of the surface.
"""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import Delaunay

from .domain import Domain
from .ground_mesh import Mesh, triangle_mesh

RING_RATIO = 1.8
_CLEAR_OF_POINTS, _CLEAR_OF_LINES = 0.2, 0.12  # of the distance to the nearest corner
_AT_FOOTING, _AT_CREST, _ELSEWHERE = math.pi / 10, math.pi / 12, math.pi / 6  # between rays
_LESSER_PULL = 2.5  # any other corner has only the points that are so many times nearer to it
_ON_LINE = 1e-12  # of a point's coordinates


class _Corner(NamedTuple):
    """A corner with its rays and rings. Points and directions are complex, as x + iz."""

    at: complex
    rays: NDArray
    radii: NDArray
    pull: float


def _face_at(domain: Domain, depth: float) -> float:
    assert domain.face
    (crest, _), (foot, drop) = domain.face
    return foot if depth == drop else crest + (foot - crest) * depth / drop


def _bands(domain: Domain, half: bool, filled: bool) -> list[NDArray]:
    """The corners of each band: top left, top right, bottom right and bottom left."""

    def right(depth: float, above: bool) -> float:
        if not domain.face or depth > domain.drop or (depth == domain.drop and not above):
            return domain.end
        return _face_at(domain, depth)

    left, bands = 0.0 if half else -domain.half_width, []
    depths = sorted({0.0, domain.embedment, domain.drop, *domain.levels, domain.depth})
    for top, bottom in pairwise(depths):
        spans = [(left, right(top, False), right(bottom, True))]
        if bottom <= domain.embedment:
            spans = [(0.5, *spans[0][1:])] + [(left, -0.5, -0.5)] * (not half)
            spans += [(-0.5, 0.5, 0.5)] * filled
        bands += [
            np.array([start, upper, lower, start]) + 1j * np.array([top, top, bottom, bottom])
            for start, upper, lower in spans
        ]
    return bands


def _distances(points: NDArray, lines: NDArray) -> NDArray:
    """The distance of each point from each line."""
    start, span = lines[:, 0], lines[:, 1] - lines[:, 0]
    offsets = points[:, np.newaxis] - start
    return abs(offsets - np.clip((offsets / span).real, 0, 1) * span)


def _stretches(domain: Domain) -> Iterator[tuple[str, complex, complex]]:
    """The border's stretches. A face turns its stresses wherever a stratum comes out on it."""
    for name, start, stop in domain.border():
        crossed = [z for z in domain.levels if name == "ground" and start[1] < z < stop[1]]
        outcrops = (complex(_face_at(domain, z), z) for z in crossed)
        stops = [complex(*start), *outcrops, complex(*stop)]
        yield from ((name, a, b) for a, b in pairwise(stops))


def _corners(domain: Domain, lines: NDArray, first_ring: float, coarseness: float) -> list[_Corner]:
    corners, size, half = [], abs(lines).max() * 2, domain.face is None
    ratio = RING_RATIO**coarseness
    for (before, start, at), (after, _, stop) in pairwise(_stretches(domain)):
        if not {before, after}.isdisjoint(("walls", "floor")) or (half and at.real < 0):
            continue
        major = "base" in (before, after)
        angle = np.angle((start - at) / (stop - at)) % (2 * np.pi)
        crest = domain.face and at == complex(*domain.face[0])
        step = _AT_FOOTING if major else _AT_CREST if crest else _ELSEWHERE
        turns = np.linspace(0, angle, max(3, round(angle / step / coarseness)) + 1)
        rays = ((stop - at) / abs(stop - at) * np.exp(1j * turns)).round(15)
        others = np.append(_distances(np.array([at]), lines), abs(lines - at))
        first = 0.3 * others[others > _ON_LINE * (1 + abs(at))].min()
        first = min(first, first_ring) if major else first
        radii = first * ratio ** np.arange(math.log(size / first, ratio))
        corners.append(_Corner(at, rays, radii, 1.0 if major else _LESSER_PULL))
    return corners


def _crossings(corner: _Corner, line: NDArray) -> tuple[NDArray, NDArray]:
    """The points at which the corner's rays cross a line, and those at which its rings do."""
    start, span = line[0], line[1] - line[0]
    centre, rays = (corner.at - start) / span, corner.rays / span
    with np.errstate(divide="ignore", invalid="ignore"):
        run = -centre.imag / rays.imag
        by_rays = (centre.real + run * rays.real)[run > corner.radii[0] / 2]
        chords = np.sqrt((corner.radii / abs(span)) ** 2 - centre.imag**2)
    by_rings = centre.real + np.append(chords, -chords)
    first, second = (start + span * s[(s > 0) & (s < 1)] for s in (by_rays, by_rings))
    return first, second


def _within(points: NDArray, band: NDArray) -> NDArray:
    """Whether each point is in the band, or on its outline."""
    span = np.roll(band, -1) - band
    offsets = (points[:, np.newaxis] - band[span != 0]) / np.exp(1j * np.angle(span[span != 0]))
    return (offsets.imag >= -_ON_LINE * (1 + abs(points))[:, np.newaxis]).all(axis=1)


def _nearest(corners: list[_Corner], offered: list[NDArray]) -> tuple[NDArray, NDArray]:
    """The points that are nearest to their own corner, and their distance from any corner."""
    points = np.concatenate(offered)
    owners = np.repeat(np.arange(len(offered)) % len(corners), list(map(len, offered)))
    distances = abs(points[:, np.newaxis] - [corner.at for corner in corners])
    own = (distances * [corner.pull for corner in corners]).argmin(axis=1) == owners
    return points[own], distances[own].min(axis=1)


def _spaced(kept: NDArray, points: NDArray, reach: NDArray) -> NDArray:
    """The points, taken in turn, that keep clear of those before them."""
    count = len(kept)
    for point, room in zip(points, reach * _CLEAR_OF_POINTS, strict=True):
        if abs(kept - point).min() > room > 0:
            kept = np.append(kept, point)
    return kept[count:]


def _points(
    given: NDArray, bands: list[NDArray], lines: NDArray, corners: list[_Corner]
) -> NDArray:
    """The mesh's points. Each line has its own, and those within keep clear of all lines."""
    kept = np.unique(np.append(bands, [*given, *(corner.at for corner in corners)]))
    for line in lines:
        by_rays, by_rings = zip(*(_crossings(corner, line) for corner in corners), strict=True)
        on_line = _distances(kept, line[np.newaxis])[:, 0] <= _ON_LINE * abs(line).max()
        kept = np.append(kept, _spaced(kept[on_line], *_nearest(corners, [*by_rays, *by_rings])))
    points, reach = _nearest(corners, [(c.at + np.outer(c.radii, c.rays)).ravel() for c in corners])
    inside = np.any([_within(points, band) for band in bands], axis=0)
    inside &= _distances(points, lines).min(axis=1) > _CLEAR_OF_LINES * reach
    return np.append(kept, _spaced(kept, points[inside], reach[inside]))


def _upright(points: NDArray, cells: NDArray) -> NDArray:
    """Triangles turned the same way, less the flat ones that rounding leaves along an outline."""
    a, b, c = points[cells].T
    doubled = (np.conj(b - a) * (c - a)).imag
    longest = np.max([abs(b - a), abs(c - b), abs(a - c)], axis=0)
    cells = np.where(doubled[:, np.newaxis] < 0, cells[:, ::-1], cells)
    return cells[abs(doubled) > _ON_LINE * longest * (1 + abs(a))]


def _triangles(points: NDArray, band: NDArray) -> NDArray:
    """A band's triangles. Delaunay's may miss points of a very thin band, which then split them."""
    own = np.flatnonzero(_within(points, band))
    found = own[Delaunay(np.column_stack([points[own].real, points[own].imag])).simplices]
    found = _upright(points, found)
    for missed in np.setdiff1d(own, found):
        hit = np.array([_within(points[[missed]], corners)[0] for corners in points[found]])
        parts = np.where(np.eye(3, dtype=bool), missed, found[hit, np.newaxis]).reshape(-1, 3)
        found = np.vstack([found[~hit], _upright(points, parts)])
    return found


def banded_mesh(
    domain: Domain, first_ring: float, coarseness: float = 1, filled: ArrayLike = ()
) -> Mesh:
    """The first mesh of real ground: of the half x ≥ 0, unless there is a slope.

    A solid's section has soil in the footing's place, and a point on its base at each `filled` x.
    """
    half = domain.face is None
    bands = _bands(domain, half, bool(np.size(filled)))
    lines = np.vstack([np.column_stack([band, np.roll(band, -1)]) for band in bands])
    lines = lines[lines[:, 0] != lines[:, 1]]
    on_base = np.add(filled, 1j * domain.embedment)
    points = _points(on_base, bands, lines, _corners(domain, lines, first_ring, coarseness))
    triangles = np.vstack([_triangles(points, band) for band in bands])
    return triangle_mesh(domain, np.column_stack([points.real, points.imag]) + 0.0, triangles, half)
