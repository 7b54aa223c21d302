"""Triangles that fan from the footing's edges, and their refinement."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_RAYS, _RING_RATIO, _FIRST_RING = 12, 1.6, 0.08


class Domain(NamedTuple):
    """The meshed rectangle. A `layer` lies on a rough, rigid floor; otherwise soil goes on below."""

    half_width: float
    depth: float
    layer: bool


@dataclass(frozen=True, eq=False)
class Mesh:
    """Corner 3t + k is vertex k of triangle t. Side 3t + k runs from it to the next corner."""

    domain: Domain
    points: NDArray[np.float64]
    triangles: NDArray[np.intp]

    def __len__(self) -> int:
        return len(self.triangles)

    @cached_property
    def corners(self) -> NDArray:
        return self.points[self.triangles.ravel()]

    @cached_property
    def ends(self) -> NDArray:
        """The two corners of each side."""
        first = np.arange(self.triangles.size)
        return np.column_stack([first, np.roll(first.reshape(-1, 3), -1, axis=1).ravel()])

    @cached_property
    def edge(self) -> NDArray:
        """For each side, a number that it shares with the side facing it."""
        low, high = np.sort(self.triangles.ravel()[self.ends], axis=1).T
        return np.unique(low * len(self.points) + high, return_inverse=True)[1]

    @cached_property
    def facing(self) -> NDArray:
        """The pairs of sides that lie on one another."""
        order = np.argsort(self.edge, kind="stable")
        first = np.flatnonzero(np.diff(self.edge[order]) == 0)
        return np.column_stack([order[first], order[first + 1]])

    @cached_property
    def _spans(self) -> NDArray:
        return self.corners[self.ends[:, 1]] - self.corners

    @cached_property
    def lengths(self) -> NDArray:
        return np.hypot(*self._spans.T)

    @cached_property
    def normals(self) -> NDArray:
        """Outward, of unit length."""
        return self._spans[:, ::-1] * [1, -1] / self.lengths[:, np.newaxis]

    @cached_property
    def areas(self) -> NDArray:
        first, second = self._spans[::3], self._spans[1::3]
        return (first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]) / 2

    @cached_property
    def slopes(self) -> NDArray:
        """The gradient of each corner's linear shape function, by triangle, corner and axis."""
        opposite = np.roll(self._spans.reshape(-1, 3, 2), -1, axis=1)
        return opposite[..., ::-1] * [-1, 1] / (2 * self.areas[:, np.newaxis, np.newaxis])

    @cached_property
    def boundary(self) -> dict[str, NDArray]:
        """The sides on the footing's base, the ground beside it, the walls and the floor."""
        x, z = self.corners[self.ends].T
        top, under = (z == 0).all(axis=0), (np.abs(x) <= 0.5).all(axis=0)
        parts = {
            "base": top & under,
            "ground": top & ~under,
            "walls": np.abs(x.sum(axis=0)) == 2 * self.domain.half_width,
            "floor": (z == self.domain.depth).all(axis=0),
        }
        return {name: np.flatnonzero(part) for name, part in parts.items()}

    @cached_property
    def at_pole(self) -> NDArray:
        """Whether each corner is on an edge of the footing."""
        return (np.abs(self.corners) == [0.5, 0.0]).all(axis=1)


def _half_points(domain: Domain, contact: float) -> NDArray:
    """Rings about the toe. A ray that leaves the half x ≥ 0 ends on its outline."""
    angles = np.linspace(0, np.pi, _RAYS + 1)
    rays = np.column_stack([np.cos(angles), np.sin(angles)]).round(15)
    room = np.where(rays > 0, [domain.half_width - 0.5, domain.depth], [0.5, np.inf])
    with np.errstate(divide="ignore"):
        reach = (room / np.abs(rays)).min(axis=1)
    first = _FIRST_RING * min(contact, 2 * domain.depth)
    radii = first * _RING_RATIO ** np.arange(np.log(reach.max() / first) / np.log(_RING_RATIO))
    ray, ring = np.nonzero(radii * np.sqrt(_RING_RATIO) < reach[:, np.newaxis])
    toe, far = np.array([0.5, 0.0]), np.array([domain.half_width, domain.depth])
    exits = toe + reach[:, np.newaxis] * rays
    exits = np.where(np.isclose(exits, far, rtol=1e-9, atol=0), far, exits * (exits > 1e-12))
    axis = radii[(radii > 3) & (radii * np.sqrt(_RING_RATIO) < domain.depth)]
    outline = [far, far * [0, 1], *np.outer(axis, [0, 1])]
    return np.unique(np.vstack([toe, toe + radii[ring, np.newaxis] * rays[ray], exits, *outline]), axis=0)


def fan_mesh(domain: Domain, contact: float) -> Mesh:
    """A coarse, symmetric mesh. `contact` is the share of the base that is expected to bear."""
    from scipy.spatial import Delaunay

    half = _half_points(domain, contact)
    triangles = Delaunay(half).simplices.astype(np.intp)
    off_axis = half[:, 0] > 0
    image = np.where(off_axis, len(half) + np.cumsum(off_axis) - 1, np.arange(len(half)))
    points = np.vstack([half, half[off_axis] * [-1, 1]])
    return Mesh(domain, points, np.vstack([triangles, image[triangles[:, ::-1]]]))


def _leading_sides(mesh: Mesh) -> NDArray:
    """The side of each triangle to halve first: the longest, or the one that adds a ray to a fan."""
    faces_pole = np.roll(mesh.at_pole.reshape(-1, 3), 1, axis=1)
    return np.argmax(np.where(faces_pole, np.inf, mesh.lengths.reshape(-1, 3)), axis=1)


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
    return Mesh(mesh.domain, np.vstack([mesh.points, middles[halved]]), triangles)
