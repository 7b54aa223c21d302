"""The ground that the bounds hold for, and the part of it that is meshed."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground
from ..stability import stable_depth

# Shares of the stable depth at which the firm base lies. At the stable depth itself the free field
# uses all the strength, and extension elements need more to spare than the mesh does.
_MESHED_BASE, _EXTENDED_BASE = 0.99, 0.9
DEEPEST_EXTENSION = 100  # over the mesh's depth; any deeper overburden would drown the load
_DEEPEST_MESH = 3  # over its usual depth, to reach a firm base
_SOLID = 0.65  # of the reach in the plane, as a pad's load spreads both ways
ON_KINK = 1e-9  # a point this near to a kink in the loads lies on it

Point = tuple[float, float]


class Domain(NamedTuple):
    """The meshed section, from x = −`half_width` to `end`, and from the surface down to `depth`.

    Soil goes on beside it, and down to a rough, firm `base`, if any. It has facets at the `levels`.
    The `face` of a slope runs from its crest to its foot, or to where it leaves the mesh.

    In three dimensions the section is swept round the footing's convex `plan`, or drawn out along a
    slope, and so ends on the polygon `walls`. Both run from x towards y.
    """

    half_width: float
    depth: float
    base: float = math.inf
    embedment: float = 0.0
    levels: tuple[float, ...] = ()
    face: tuple[Point, Point] | None = None
    beyond_foot: float = 0.0
    plan: tuple[Point, ...] = ()
    walls: tuple[Point, ...] = ()

    @property
    def on_base(self) -> bool:
        return self.depth == self.base

    @property
    def end(self) -> float:
        return self.face[1][0] + self.beyond_foot if self.face else self.half_width

    @property
    def drop(self) -> float:
        """The depth of the surface at the `end`."""
        return self.face[1][1] if self.face else 0.0

    @property
    def endless(self) -> bool:
        """Whether the slope goes on beyond the mesh."""
        return bool(self.face) and not (self.beyond_foot or self.on_base)

    def border(self) -> list[tuple[str, Point, Point]]:
        """The named stretches around the mesh, in the sense of the triangles' facets."""
        sunk, left, end = self.embedment, -self.half_width, self.end
        stops = [
            ("ground", (left, 0.0)),
            ("sides", (-0.5, 0.0)),
            ("base", (-0.5, sunk)),
            ("sides", (0.5, sunk)),
            ("ground", (0.5, 0.0)),
            *(("ground", point) for point in self.face or ()),
            ("walls", (end, self.drop)),
            ("floor", (end, self.depth)),
            ("walls", (left, self.depth)),
            ("", (left, 0.0)),
        ]
        return [(name, a, b) for (name, a), (_, b) in pairwise(stops) if a != b]

    def poles(self) -> NDArray:
        """The corners of the footing and the slope's foot, about which the soil fans out."""
        foot = [self.face[1]] if self.face and self.beyond_foot else []
        return np.array([(-0.5, self.embedment), (0.5, self.embedment), *foot])


def _prandtl_domain(ground: Ground) -> tuple[float, float]:
    """The half-width and depth of a domain three times as wide as Prandtl's mechanism."""
    phi = max(stratum.phi for stratum in ground.nearby)
    reach = 0.5 + math.tan(math.pi / 4 + phi / 2) * math.exp(math.pi / 2 * math.tan(phi))
    beside = ground.embedment * math.tan(math.pi / 4 + phi / 2)
    return 3 * (reach + beside), 2.1 * reach + 2 * ground.embedment


def _under_slope(ground: Ground) -> float:
    """The least depth of the mesh by a slope, where the soil beyond it must be of one kind."""
    height = ground.height if math.isfinite(ground.height) else 0.0
    return max(2 * height, (1.25 if height else 2) * ground.strata[-1].top) * bool(ground.slope)


def _least_depth(ground: Ground) -> float:
    return max(_prandtl_domain(ground)[1], _under_slope(ground))


def base_for(ground: Ground) -> float:
    """The depth of the firm base. It follows from the ground alone, so every field proves it."""
    stable, depth = stable_depth(ground), _least_depth(ground)
    if math.isinf(stable):
        return ground.rock
    if stable > _DEEPEST_MESH * depth:
        deepest = _MESHED_BASE * _DEEPEST_MESH if ground.slope else DEEPEST_EXTENSION
        return min(_EXTENDED_BASE * stable, deepest * depth)
    top = ground.embedment
    return top + _MESHED_BASE * (stable - top)


def _with_slope(domain: Domain, ground: Ground) -> Domain:
    run = 1 / math.tan(ground.slope) * (ground.slope < math.pi / 2)
    drop = min(ground.height, domain.depth)
    if math.isinf(ground.height) and not domain.on_base and run:
        drop = max(min(domain.half_width / run, 0.6 * drop), 1.1 * ground.strata[-1].top)
    foot = ground.crest + drop * run, drop
    beyond = max(domain.half_width - foot[0], domain.depth) * (ground.height == drop < domain.depth)
    return domain._replace(face=((ground.crest, 0.0), foot), beyond_foot=beyond)


def domain_for(ground: Ground, base: float, enlargements: int = 0) -> Domain:
    """The domain to mesh, which doubles at each enlargement."""
    half_width = _prandtl_domain(ground)[0] * 2**enlargements
    depth = _least_depth(ground) * 2**enlargements
    if base <= _DEEPEST_MESH * _MESHED_BASE * depth or (ground.slope and math.isfinite(base)):
        depth = base
        half_width = min(max(half_width, base), 0.5 + 30 * base * 2**enlargements)
    if ground.solid:
        half_width = 0.5 + _SOLID * (half_width - 0.5)
        depth = depth if depth == base else ground.embedment + _SOLID * (depth - ground.embedment)
        depth = max(depth, min(_under_slope(ground) * 2**enlargements, base))
    tops = [stratum.top for stratum in ground.strata[1:]]
    if depth < base:  # a boundary just above the floor would leave a sliver
        depth = next((top for top in tops if 0.95 * depth < top < depth), depth)
    half_width = max(half_width, depth) if ground.slope else half_width
    levels = tuple(top for top in tops if top < depth)
    domain = Domain(half_width, depth, base, ground.embedment, levels)
    return _with_slope(domain, ground) if ground.slope else domain
