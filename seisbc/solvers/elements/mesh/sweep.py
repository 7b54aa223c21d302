"""The first solid mesh: a plane section, swept round the footing's outline.

Each station is a vertical plane, from a point on the footing's spine through one on its edge. The
prisms between two stations are cut into three tetrahedra each.
"""

import math
from functools import reduce
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ....model.footing import CIRCLE
from ..ground import Ground
from .domain import Domain, Point
from .ground_mesh import Mesh
from .simplices import INTERIOR, PARTS, Simplices

SIDES = 24  # of the polygon in a circle; the one around it has 1.7% more area
WIDENING = 1 / math.cos(math.pi / SIDES)  # from the one to the other
_AT_CORNER, _SPREAD = 0.17, 3  # the first station's distance from a corner, and the next's ratio
_LONG = 1.5  # from this length the spine is a line, and not the centre alone


def _stations(ground: Ground) -> tuple[NDArray, NDArray]:
    """The points on the spine and on the edge, from the x axis to the first plane of symmetry."""
    if ground.footing is CIRCLE:
        turns = np.linspace(0, math.pi / 4, SIDES // 8 + 1)
        edge = np.column_stack([np.cos(turns), np.sin(turns)]) / 2
        edge[-1] = edge[-1, 0]
        return 0 * edge, edge
    half = ground.length / 2
    gaps = 0.5 * _SPREAD ** np.arange(math.log(2 * half / _LONG, _SPREAD))
    edge = np.array([(0.5, half - gap) for gap in (half, *gaps[::-1], _AT_CORNER, 0)])
    if ground.length > 1:
        edge = np.vstack([edge, [(0.5 - _AT_CORNER, half), (0, half)]])
    end = (half - 0.5) * (ground.length >= _LONG)
    return np.column_stack([0 * edge[:, 0], np.minimum(edge[:, 1], end)]), edge


def _outline(points: NDArray, mirrors: tuple[str, ...]) -> tuple[Point, ...]:
    """The whole polygon through these points of the stations, with only its true corners."""
    if "xy" in mirrors:
        points = np.vstack([points, points[-2::-1, ::-1]])
    points = np.vstack([points, points[-2::-1] * [-1, 1]])
    points = np.vstack([points, points[-2:0:-1] * [1, -1]])
    before, after = (np.roll(points, way, axis=0) - points for way in (1, -1))
    turns = abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0])
    corners = turns > 1e-9 * np.hypot(*before.T) * np.hypot(*after.T)
    return tuple(map(tuple, points[corners].tolist()))


def tagged(bare: Simplices, places: dict[str, NDArray], rest: str) -> NDArray[np.int8]:
    """The tags of the first of the `places` that each outer facet lies on, or of the `rest`."""
    tags = np.select(list(places.values()), list(map(PARTS.index, places)), PARTS.index(rest))
    tags[bare.interior_facets] = INTERIOR
    return np.roll(tags.reshape(bare.cells.shape), -1, axis=1).astype(np.int8)


def _tags(bare: Simplices, reach: NDArray, domain: Domain) -> NDArray[np.int8]:
    """The tags, from each point's `reach`, which is its x in the section."""
    x, z = reach[bare.facets].T, bare.points[bare.facets, 2].T
    places = {
        "base": ((x <= 0.5) & (z == domain.embedment)).all(axis=0),
        "ground": (z == 0).all(axis=0),
        "sides": ((x == 0.5) & (z <= domain.embedment)).all(axis=0),
        "floor": (z == domain.depth).all(axis=0),
        "walls": (x == domain.half_width).all(axis=0),
    }
    return tagged(bare, places, "axis")


def tetrahedra_between(places: NDArray, section: Mesh) -> tuple[Simplices, NDArray]:
    """The cells between copies of a section, and the section's point that each point copies.

    `places` are by station, point and axis. A point may stay put from one station to the next.
    """
    flat = places.reshape(-1, 3) + 0.0
    points, first, numbers = np.unique(flat, axis=0, return_index=True, return_inverse=True)
    (a, b, c), parts = np.sort(section.cells).T, []
    for turn, pair in enumerate(pairwise(numbers.reshape(len(places), -1))):
        u, v = pair[:: 1 if turn % 2 else -1]
        parts += [(u[a], u[b], u[c], v[c]), (u[a], u[b], v[b], v[c]), (u[a], v[a], v[b], v[c])]
    cells = np.sort(np.hstack(parts).T)
    cells = cells[np.diff(cells).all(axis=1)]
    inverted = Simplices(points, cells, np.empty(0, np.int8)).measures < 0
    cells[inverted, :2] = cells[inverted, 1::-1]
    return Simplices(points, cells, np.empty(0, np.int8)), first % len(section.points)


def swept_mesh(section: Mesh, ground: Ground, mirrors: tuple[str, ...]) -> Mesh:
    """The part of the solid that these `mirrors` leave, from a section of the half x ≥ 0."""
    (spine, edge), (x, z) = _stations(ground), section.points.T
    plan = spine[:, np.newaxis] + 2 * x[:, np.newaxis] * (edge - spine)[:, np.newaxis]
    places = np.dstack([plan, np.broadcast_to(z, plan.shape[:2])])
    bare, copied = tetrahedra_between(places, section)
    own = ("xy", "x", "y")[ground.length > 1 :]
    far = spine + 2 * section.domain.half_width * (edge - spine)
    domain = section.domain._replace(plan=_outline(edge, own), walls=_outline(far, own))
    part = Mesh(bare.points, bare.cells, _tags(bare, x[copied], domain), domain, own)
    return reduce(Mesh.unfolded, (mirror for mirror in own if mirror not in mirrors), part)
