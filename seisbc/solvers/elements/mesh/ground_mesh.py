"""A mesh of the ground's domain, or of the part of it that symmetry leaves."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from .domain import Domain
from .simplices import INTERIOR, PARTS, Simplices


@dataclass(frozen=True, eq=False)
class Mesh(Simplices):
    """Its `mirrors` unfold it in turn: "x" and "y" turn that axis round, and "xy" swaps the two.

    A solid by a slope keeps the plane `section` that it was drawn out from.
    """

    domain: Domain
    mirrors: tuple[str, ...] = ()
    section: "Mesh | None" = None

    @cached_property
    def at_pole(self) -> NDArray[np.bool_]:
        """Whether a fan turns about each vertex of each cell. In a solid its pole is a line."""
        if self.dimension == 2:
            return (self.points[:, np.newaxis] == self.domain.poles()).all(2).any(1)[self.cells]
        base, *beside = (self.facets[self.boundary[part]] for part in ("base", "sides", "ground"))
        at_foot = (self.vertices[..., np.newaxis, ::2] == self.domain.poles()[2:]).all(3).any(2)
        return at_foot | np.isin(self.cells, np.intersect1d(base, np.vstack(beside)))

    @property
    def mirror_order(self) -> list[int]:
        """The order of a cell's vertices that keeps its mirror image positively oriented."""
        return [2, 1, 0, *range(3, self.dimension + 1)]

    def reflection(self, mirror: str) -> NDArray:
        axes = np.eye(self.dimension)
        if mirror == "xy":
            return axes[[1, 0, 2]]
        return axes - 2 * np.diag(axes["xy".index(mirror)])

    def unfolded(self, mirror: str) -> "Mesh":
        """The mesh's cells, and then their images in one of its mirrors."""
        images, count = self.points @ self.reflection(mirror) + 0.0, len(self.points)
        moved = (images != self.points).any(axis=1)
        image = np.where(moved, count + np.cumsum(moved) - 1, np.arange(count))
        points = np.vstack([self.points, images[moved]])
        cells = np.vstack([self.cells, image[self.cells[:, self.mirror_order]]])
        off = moved[self.cells]
        tags = np.where(off.sum(axis=1, keepdims=True) == off, INTERIOR, self.tags)
        left = tuple(other for other in self.mirrors if other != mirror)
        tags = np.vstack([tags, tags[:, self.mirror_order]])
        return replace(self, points=points, cells=cells, tags=tags, mirrors=left)

    @cached_property
    def whole(self) -> "Mesh":
        """The mesh of the whole domain, which starts with these cells."""
        return self.unfolded(self.mirrors[0]).whole if self.mirrors else self


def triangle_mesh(domain: Domain, points: NDArray, cells: NDArray, half: bool = False) -> Mesh:
    """Triangles that tile a domain, with each boundary facet tagged by where it lies."""
    bare = Simplices(points, cells.astype(np.intp), np.empty(0, np.int8))
    x, z = points[bare.facets].T
    under = (np.abs(x) <= 0.5).all(axis=0) & (z <= domain.embedment).all(axis=0)
    far_wall = (x == domain.end).all(axis=0) & (z >= domain.drop).all(axis=0)
    places = {
        "axis": (x == 0).all(axis=0),
        "base": under & (z[0] == z[1]),
        "sides": under & ((z[1] - z[0]) * x[0] < 0),
        "floor": (z == domain.depth).all(axis=0),
        "walls": (x == -domain.half_width).all(axis=0) | far_wall,
    }
    tags = np.select(list(places.values()), list(map(PARTS.index, places)), PARTS.index("ground"))
    tags[bare.interior_facets] = INTERIOR
    by_vertex = np.roll(tags.reshape(cells.shape), -1, axis=1).astype(np.int8)
    return Mesh(points, bare.cells, by_vertex, domain, ("x",) * half)
