"""The first solid mesh by a slope: the slope's plane section, drawn out along the crest.

Every edge lies over an edge or a point of the section, so the mesh holds any field of the section
that is the same all along y. Each point has its own stations, which fan out from the footing's end.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ....model.footing import CIRCLE
from ..ground import Ground
from .bands import RING_RATIO, banded_mesh
from .domain import Domain
from .ground_mesh import Mesh
from .refinement import cut_at
from .simplices import Simplices
from .sweep import SIDES, WIDENING, tagged, tetrahedra_between

_WIDER_RINGS = 1.25  # along y, than the ratio of the section's rings
_CLEAR = 0.7  # a station that is farther than this share of the way to the end is left out
_TURNS = np.linspace(math.pi, 0, SIDES // 2 + 1)
_CHORDS = (np.array([np.cos(_TURNS), np.sin(_TURNS)]) / 2).round(15) + 0.0  # x, and half the length


def _from_base(section: Simplices, domain: Domain) -> NDArray:
    x, z = section.points.T
    return np.hypot(np.maximum(abs(x) - 0.5, 0), z - domain.embedment)


def _offsets(reach: NDArray, room: NDArray, rings: NDArray) -> NDArray:
    """The distances of the stations from the footing's end, by station and point.

    The first dips at 45°, and the others follow rings. One that is left out repeats its neighbour.
    """
    found = np.vstack([reach, np.where(rings > 1.7 * reach, rings, reach), room])
    return np.where(found > _CLEAR * room, room, found)


def _stations(section: Mesh, ends: NDArray, far: float, rings: NDArray) -> NDArray:
    """The y of each station at each point, from 0 past the footing's `ends` to the `far` wall."""
    reach, (x, z) = _from_base(section, section.domain), section.points.T
    inner = ends - _offsets(reach, ends, rings)[::-1]
    outer = _offsets(reach, far - ends, rings)
    outer = np.where(outer == far - ends, far, ends + outer)
    at_footing = (abs(x) <= 0.5) & (z <= section.domain.embedment)
    return np.vstack([inner, ends * (at_footing | (ends > 0.3 * reach)), outer])


def extruded_mesh(
    ground: Ground, domain: Domain, ring: float, coarseness: float, mirrors: tuple[str, ...]
) -> Mesh:
    """The solid about a slope, or its half y ≥ 0 if that is one of the `mirrors`."""
    half, is_round = ground.length / 2, ground.footing is CIRCLE
    chords = _CHORDS if is_round else np.array([(-0.5, 0.5), (half, half)])
    section = banded_mesh(domain, ring, coarseness, filled=chords[0])
    for kink in ground.kinks:
        section = cut_at(section, kink)
    x, z = section.points.T
    ends, far = np.interp(x, *chords), half + domain.half_width - 0.5
    first, ratio = ring * min(ground.length, 1), _WIDER_RINGS * RING_RATIO**coarseness
    rings = first * ratio ** np.arange(math.log(domain.half_width / first, ratio))
    y = _stations(section, ends, far, rings[:, np.newaxis])
    solid = tetrahedra_between(np.stack(np.broadcast_arrays(x, y, z), axis=-1), section)[0]
    dug = (abs(solid.centroids) < [0.5, half, domain.embedment]).all(axis=1)
    used, cells = np.unique(solid.cells[~dug], return_inverse=True)
    solid = replace(solid, points=solid.points[used], cells=cells.reshape(-1, 4))
    plan = np.vstack([chords.T[::-1], chords.T[chords[1] > 0] * [1, -1]])
    left, end = -domain.half_width, domain.end
    walls = (end, far), (left, far), (left, -far), (end, -far)
    domain = domain._replace(plan=tuple(map(tuple, plan.tolist())), walls=walls)
    part = Mesh(solid.points, solid.cells, _tags(solid, domain, chords), domain, ("y",), section)
    return part if "y" in mirrors else part.whole


def _tags(solid: Simplices, domain: Domain, chords: NDArray) -> NDArray[np.int8]:
    x, y, z = solid.points[solid.facets].T
    inside = (abs(x) <= 0.5) & (y <= np.interp(x, *chords) + 1e-12) & (z <= domain.embedment)
    far_wall = (x == domain.end) & (z >= domain.drop)
    planes = x == -domain.half_width, far_wall, y == domain.walls[0][1]
    places = {
        "axis": (y == 0).all(axis=0),
        "base": (inside & (z == domain.embedment)).all(axis=0),
        "sides": inside.all(axis=0),
        "floor": (z == domain.depth).all(axis=0),
        "walls": np.all(planes, axis=1).any(axis=0),
    }
    return tagged(solid, places, "ground")


def around_circle(mesh: Mesh, ground: Ground) -> Mesh:
    """A mesh whose footing is the polygon within a circle, widened to the one around it.

    By a slope the widening along x dies out before the crest. It is linear in each triangle of the
    section, and so in each cell, which therefore cannot fold however it has been refined.
    """
    domain, stretch = mesh.domain, np.array([1.0 if mesh.section else WIDENING, WIDENING])
    points = mesh.points * [*stretch, 1]
    if section := mesh.section:
        room = min([1.0, ground.crest, *ground.kinks]) - 0.5
        fading = np.maximum(1 - _from_base(section, domain) / room, 0)
        shifts = ((WIDENING - 1) * np.clip(section.points[:, 0], -0.5, 0.5) * fading)[section.cells]
        offsets = mesh.points[:, np.newaxis, ::2] - section.centroids
        weights = 1 / 3 + np.einsum("pta,tka->ptk", offsets, section.gradients)
        own = weights.min(axis=2).argmax(axis=1)
        weights = weights[np.arange(len(own)), own]
        points[:, 0] += (shifts[own] * weights * (weights > 1e-10)).sum(axis=1)
    plan, walls = (
        tuple(map(tuple, np.multiply(own, factor).tolist()))
        for own, factor in ((domain.plan, WIDENING), (domain.walls, stretch))
    )
    return replace(mesh, points=points, domain=domain._replace(plan=plan, walls=walls))
