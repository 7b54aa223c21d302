"""A mesh that fans from the footing's edges, and its refinement."""

import bisect
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from .domain import Domain
from .mesh import Mesh

_RAYS, _RING_RATIO, _FIRST_RING = 12, 1.6, 0.08
_LEAST_RING = 1e-4  # beside the domain, a smaller one is lost in the triangulation's rounding
_FAN_SLENDERNESS = 8


def _ring_radii(domain: Domain, contact: float) -> NDArray:
    first = max(_FIRST_RING * min(contact, 2 * domain.depth), _LEAST_RING)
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
    half_width, depth, _ = domain
    clear, last_ray = np.sqrt(_RING_RATIO), 1.3 / np.tan(np.pi / _RAYS)

    def between(low: float, high: float) -> NDArray:
        return radii[(radii > low) & (radii * clear < high)]

    axis = [(0.0, z) for z in (*between(0.5 * last_ray, depth), depth)]
    outer, inner = (between(depth * last_ray, room) for room in (half_width - 0.5, 0.5))
    return np.array(axis + [(x, depth) for x in (*(0.5 + outer), *(0.5 - inner), half_width)])


def fan_mesh(domain: Domain, contact: float = 1.0, flatness: int = 1) -> Mesh:
    """A coarse mesh of the half x ≥ 0. `contact` is the share of the base expected to bear.

    A deeper mesh is squashed by `flatness`: a power of two, so that the floor's depth stays exact.
    """
    deep = domain._replace(depth=domain.depth * flatness)
    radii = _ring_radii(deep, contact)
    points = np.vstack([_fan_points(deep, radii), _outline_points(deep, radii)])
    points = np.unique(points + 0.0, axis=0)  # adding zero clears the sign of −0
    triangles = Delaunay(points).simplices.astype(np.intp)
    return Mesh(domain, points / [1, flatness], triangles, True, flatness)


def _leading_sides(mesh: Mesh) -> NDArray:
    """The side of each triangle to halve first: the longest, or one that adds a ray to a fan."""
    faces_pole = np.roll(mesh.at_pole.reshape(-1, 3), 1, axis=1)
    lengths = np.hypot(*(mesh.spans * [1, mesh.flatness]).T).reshape(-1, 3)
    return np.argmax(np.where(faces_pole, _FAN_SLENDERNESS, 1) * lengths, axis=1)


def refined(mesh: Mesh, chosen: NDArray) -> Mesh:
    """With the chosen triangles cut, and as many others as keep the mesh conforming."""
    turn = (_leading_sides(mesh)[:, np.newaxis] + np.arange(3)) % 3
    vertices = np.take_along_axis(mesh.triangles, turn, axis=1)
    edges = np.take_along_axis(mesh.edge.reshape(-1, 3), turn, axis=1)
    halved = np.zeros(mesh.edge.max() + 1, bool)
    halved[edges[chosen]] = True
    while (lagging := halved[edges].any(axis=1) & ~halved[edges[:, 0]]).any():
        halved[edges[lagging, 0]] = True
    middles = np.empty((len(halved), 2))
    middles[mesh.edge] = mesh.corners[mesh.ends].mean(axis=1)
    new = np.where(halved, len(mesh.points) + np.cumsum(halved) - 1, -1)
    (a, b, c), (ab, bc, ca) = vertices.T, new[edges].T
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
    return replace(mesh, points=np.vstack([mesh.points, middles[halved]]), triangles=triangles)


def grown(mesh: Mesh, errors: NDArray, most: int) -> Mesh:
    """Refined where the errors are greatest, to at `most` so many triangles."""
    order = np.argsort(-errors, kind="stable")
    counts = range(1, len(mesh) + 1)
    fitting = bisect.bisect(counts, most, key=lambda count: len(refined(mesh, order[:count])))
    return refined(mesh, order[:fitting])
