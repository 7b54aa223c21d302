"""The first mesh, which fans out from the footing's edges."""

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import Delaunay

from .bands import RING_RATIO, banded_mesh
from .domain import Domain
from .ground_mesh import Mesh, triangle_mesh

_RAYS = 10  # about each edge of the footing
_LEAST_RING = 1e-4  # beside the domain, a smaller one is lost in the triangulation's rounding


def _ring_radii(domain: Domain, first: float, ratio: float) -> NDArray:
    first = max(first * min(1.0, 2 * domain.depth), _LEAST_RING)
    count = np.log(np.hypot(domain.half_width, domain.depth) / first) / np.log(ratio)
    return first * ratio ** np.arange(count)


def _fan_points(domain: Domain, radii: NDArray, count: int, ratio: float) -> NDArray:
    """Rings about the toe. A ray that leaves the half x ≥ 0 ends on its outline."""
    angles = np.linspace(0, np.pi, count + 1)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]).round(15)
    room = np.where(rays > 0, [domain.half_width - 0.5, domain.depth], [0.5, np.inf])
    with np.errstate(divide="ignore"):
        reach = (room / np.abs(rays)).min(axis=1)
    ray, ring = np.nonzero(radii * np.sqrt(ratio) < reach[:, np.newaxis])
    toe, far = np.array([0.5, 0.0]), np.array([domain.half_width, domain.depth])
    # An exit must lie on the outline exactly, and leave no sliver beside a corner.
    exits, near = toe + reach[:, np.newaxis] * rays, 0.02 * min(0.5, domain.depth)
    exits = np.where(far - exits < near, far, exits * (exits > near))
    return np.vstack([toe, toe + radii[ring, np.newaxis] * rays[ray], exits])


def _outline_points(domain: Domain, radii: NDArray, count: int, ratio: float) -> NDArray:
    """The corners, and points on the axis and the floor beyond the last ray that meets them."""
    half_width, depth = domain.half_width, domain.depth
    clear, last_ray = np.sqrt(ratio), 1.3 / np.tan(np.pi / count)

    def between(low: float, high: float) -> NDArray:
        return radii[(radii > low) & (radii * clear < high)]

    axis = [(0.0, z) for z in (*between(0.5 * last_ray, depth), depth)]
    outer, inner = (between(depth * last_ray, room) for room in (half_width - 0.5, 0.5))
    return np.array(axis + [(x, depth) for x in (*(0.5 + outer), *(0.5 - inner), half_width)])


def fan_mesh(domain: Domain, first_ring: float = 0.1, coarseness: float = 1) -> Mesh:
    """A coarse mesh of the half x ≥ 0, or of all the ground about a slope.

    `coarseness` multiplies the spacing of its rays and rings.
    """
    if domain.embedment or domain.levels or domain.face:
        return banded_mesh(domain, first_ring, coarseness)
    count, ratio = round(_RAYS / coarseness), RING_RATIO**coarseness
    fan = _ring_radii(domain, first_ring, ratio), count, ratio
    points = np.vstack([_fan_points(domain, *fan), _outline_points(domain, *fan)])
    points = np.unique(points + 0.0, axis=0)  # adding zero clears the sign of −0
    return triangle_mesh(domain, points, Delaunay(points).simplices, half=True)
