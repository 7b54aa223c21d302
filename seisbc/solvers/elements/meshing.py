"""A mesh that fans from the footing's edges, and its refinement."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from .banded_mesh import banded_mesh
from .domain import ON_KINK, Domain
from .mesh import Mesh

_RAYS = 10  # about each edge of the footing
_RING_RATIO = 1.8
_LEAST_RING = 1e-4  # beside the domain, a smaller one is lost in the triangulation's rounding


def _ring_radii(domain: Domain, first: float) -> NDArray:
    first = max(first * min(1.0, 2 * domain.depth), _LEAST_RING)
    count = np.log(np.hypot(domain.half_width, domain.depth) / first) / np.log(_RING_RATIO)
    return first * _RING_RATIO ** np.arange(count)


def _fan_points(domain: Domain, radii: NDArray) -> NDArray:
    """Rings about the toe. A ray that leaves the half x ≥ 0 ends on its outline."""
    angles = np.linspace(0, np.pi, _RAYS + 1)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]).round(15)
    room = np.where(rays > 0, [domain.half_width - 0.5, domain.depth], [0.5, np.inf])
    with np.errstate(divide="ignore"):
        reach = (room / np.abs(rays)).min(axis=1)
    ray, ring = np.nonzero(radii * np.sqrt(_RING_RATIO) < reach[:, np.newaxis])
    toe, far = np.array([0.5, 0.0]), np.array([domain.half_width, domain.depth])
    # An exit must lie on the outline exactly, and leave no sliver beside a corner.
    exits, near = toe + reach[:, np.newaxis] * rays, 0.02 * min(0.5, domain.depth)
    exits = np.where(far - exits < near, far, exits * (exits > near))
    return np.vstack([toe, toe + radii[ring, np.newaxis] * rays[ray], exits])


def _outline_points(domain: Domain, radii: NDArray) -> NDArray:
    """The corners, and points on the axis and the floor beyond the last ray that meets them."""
    half_width, depth = domain.half_width, domain.depth
    clear, last_ray = np.sqrt(_RING_RATIO), 1.3 / np.tan(np.pi / _RAYS)

    def between(low: float, high: float) -> NDArray:
        return radii[(radii > low) & (radii * clear < high)]

    axis = [(0.0, z) for z in (*between(0.5 * last_ray, depth), depth)]
    outer, inner = (between(depth * last_ray, room) for room in (half_width - 0.5, 0.5))
    return np.array(axis + [(x, depth) for x in (*(0.5 + outer), *(0.5 - inner), half_width)])


def fan_mesh(domain: Domain, first_ring: float = 0.1) -> Mesh:
    """A coarse mesh of the half x ≥ 0, or of all the ground about a slope."""
    if domain.embedment or domain.levels or domain.face:
        return banded_mesh(domain, first_ring)
    radii = _ring_radii(domain, first_ring)
    points = np.vstack([_fan_points(domain, radii), _outline_points(domain, radii)])
    points = np.unique(points + 0.0, axis=0)  # adding zero clears the sign of −0
    return Mesh(domain, points, Delaunay(points).simplices.astype(np.intp), half=True)


def refined(mesh: Mesh, errors: NDArray, most: int) -> Mesh:
    """With the edges halved whose `errors`, by triangle and side, are greatest.

    It has at `most` so many triangles. They grow slender where the errors lie on parallel sides.
    """
    faces = np.bincount(mesh.edge)
    order = np.argsort(-np.bincount(mesh.edge, errors.ravel()) / faces, kind="stable")
    halved = np.zeros(len(faces), bool)
    halved[order[np.cumsum(faces[order]) <= most - len(mesh)]] = True
    return _halved(mesh, halved, errors)


def _halved(mesh: Mesh, chosen: NDArray, urgency: NDArray) -> Mesh:
    middles = np.empty((len(chosen), 2))
    middles[mesh.edge] = mesh.corners[mesh.ends].mean(axis=1)
    return _split(mesh, chosen, middles, urgency)


def cut_at(mesh: Mesh, x: float) -> Mesh:
    """With edges all along this vertical line."""
    start, end = np.swapaxes(mesh.corners[mesh.ends], 0, 1)
    before, after = start[:, 0] - x, end[:, 0] - x
    crosses = (before * after < 0) & (np.minimum(abs(before), abs(after)) > ON_KINK)
    sides = np.flatnonzero(crosses)
    chosen, places = np.zeros(mesh.edge.max() + 1, bool), np.full((mesh.edge.max() + 1, 2), x)
    share, edges = before[sides] / (before - after)[sides], mesh.edge[sides]
    chosen[edges], places[edges, 1] = True, start[sides, 1] + share * (end - start)[sides, 1]
    return _fanned_at(_split(mesh, chosen, places, mesh.lengths.reshape(-1, 3)), x)


def _fanned_at(mesh: Mesh, x: float) -> Mesh:
    """With twice the rays from the surface's point at x: one alone cannot bear a kink in a load."""
    points, surface = mesh.triangles.ravel(), mesh.boundary["ground"]
    kinked = np.isin(points, points[surface]) & (abs(mesh.corners[:, 0] - x) <= ON_KINK)
    across = np.roll(kinked.reshape(-1, 3), 1, axis=1)
    return _halved(mesh, np.bincount(mesh.edge, across.ravel()) > 0, across)


def _split(mesh: Mesh, chosen: NDArray, places: NDArray, urgency: NDArray) -> Mesh:
    """With a point at its place on each chosen edge. A triangle's most urgent side parts first."""
    edges = mesh.edge.reshape(-1, 3)
    turn = (np.where(chosen[edges], urgency, -1).argmax(axis=1)[:, np.newaxis] + np.arange(3)) % 3
    new = np.where(chosen, len(mesh.points) + np.cumsum(chosen) - 1, -1)
    a, b, c = np.take_along_axis(mesh.triangles, turn, axis=1).T
    ab, bc, ca = new[np.take_along_axis(edges, turn, axis=1)].T
    pieces = [
        ((a, b, c), ab < 0),
        ((ab, b, c), (ab >= 0) & (bc < 0)),
        ((ab, b, bc), bc >= 0),
        ((ab, bc, c), bc >= 0),
        ((a, ab, c), (ab >= 0) & (ca < 0)),
        ((a, ab, ca), ca >= 0),
        ((ab, c, ca), ca >= 0),
    ]
    triangles = np.vstack([np.column_stack(piece)[exists] for piece, exists in pieces])
    return replace(mesh, points=np.vstack([mesh.points, places[chosen]]), triangles=triangles)
