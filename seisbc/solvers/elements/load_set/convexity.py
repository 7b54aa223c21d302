"""What some fields prove of other rays, as the loads that a ground carries form a convex set.

Rays are arrays of their starts and steps, with the loads on the last axis.
"""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

from ....model.footing import CIRCLE
from ....model.limits import multiplier_at, overturning_multiplier, sliding_multiplier
from ....model.load import Load
from ..ground import Ground

# Each point swells by this share of the greatest, so that a hull of any points has a volume.
_SWELLING = 1e-9
_CORNERS = np.vstack([np.eye(3), -np.eye(3)])
_RAYS_AT_ONCE = 2048


def half_turn(ground: Ground) -> NDArray:
    """The signs of a load or a motion after half a turn about the vertical axis."""
    return np.array([1.0, -1.0, -1.0, -1.0, -1.0, 1.0])[: len(ground.floating_load)]


def _reach_by_weights(points: NDArray, start: NDArray, step: NDArray) -> float:
    """The greatest multiplier of one ray that is a weighted mean of points of about unit size."""
    if not (scale := abs(step).max()):
        return 0.0
    terms = np.column_stack([np.vstack([points.T, np.ones(len(points))]), [*-step / scale, 0]])
    found = linprog(-np.eye(terms.shape[1])[-1], A_eq=terms, b_eq=[*start, 1]).x
    if found is None or abs(terms @ np.maximum(found, 0) - [*start, 1]).max() > _SWELLING:
        return 0.0
    return max(found[-1] - 1e3 * _SWELLING, 0.0) / scale


def reach_inside(points: NDArray, starts: NDArray, steps: NDArray) -> NDArray:
    """The greatest multiplier of each ray within the points' hull, or zero."""
    size = np.abs(points).max() or 1.0
    if points.shape[1] > 3:  # a hull in six dimensions has too many facets
        rays = zip(starts / size, steps / size, strict=True)
        return np.array([_reach_by_weights(points / size, *ray) for ray in rays])
    swollen = (points[:, np.newaxis] / size + _SWELLING * _CORNERS).reshape(-1, 3)
    facets = ConvexHull(swollen, qhull_options="Qt Q12").equations
    reach = np.zeros(len(starts))
    for first in range(0, len(starts), _RAYS_AT_ONCE):
        part = slice(first, first + _RAYS_AT_ONCE)
        room = -(starts[part] / size @ facets[:, :3].T + facets[:, 3])
        closing = steps[part] / size @ facets[:, :3].T
        with np.errstate(divide="ignore", invalid="ignore"):
            last = np.where(closing > 0, room / closing, np.inf).min(axis=1)
            last -= 1e3 * _SWELLING * size / np.abs(steps[part]).max(axis=1)
            inside = (room >= last[:, np.newaxis] * closing - _SWELLING).all(axis=1)
        reach[part] = np.where(inside & (last > 0), last, 0.0)
    return reach


def reach_to_plane(motion: NDArray, reserve: float, starts: NDArray, steps: NDArray) -> NDArray:
    """The multiplier from which on each ray's work on the motion exceeds the reserve."""
    return multiplier_at(reserve - starts @ motion, steps @ motion)


def _resultant(pairs: NDArray) -> NDArray:
    """A fixed and a growing vector in plan, along the growing one, or else along the fixed."""
    along = np.where(pairs[1].any(axis=1, keepdims=True), pairs[1], pairs[0])
    turn = np.arctan2(along[:, 1], along[:, 0])
    return pairs[..., 0] * np.cos(turn) + pairs[..., 1] * np.sin(turn)


def _views(ground: Ground, starts: NDArray, steps: NDArray) -> Iterator[tuple[Load, Load]]:
    """Views of the effective fixed and growing loads, each of which a strip's limits must admit.

    A solid has one along each axis, one along its resultants, and one for its torsion.
    """
    loads = np.array([starts, steps])
    vertical, views = loads[..., 0] - [[ground.uplift], [0]], [(loads[..., 1], loads[..., 2])]
    if ground.solid:
        is_round, none = ground.footing is CIRCLE, 0 * vertical
        reach = 0.5 if is_round else math.hypot(1, ground.length) / 2
        views += [
            (loads[..., 3], loads[..., 4] / ground.length),
            (_resultant(loads[..., [1, 3]]), _resultant(loads[..., [2, 4]]) * is_round),
            (loads[..., 5] / reach, none),
        ]
    for lateral in views:
        fixed, growing = zip(vertical, *lateral, strict=True)
        yield Load(*fixed), Load(*growing)


def reach_to_overturning(ground: Ground, starts: NDArray, steps: NDArray) -> NDArray:
    """The multiplier at which the resultant leaves the base, unless soil holds the sides."""
    reach = np.full(len(starts), np.inf)
    for fixed, growing in () if ground.embedment else _views(ground, starts, steps):
        along_edge = (2 * abs(growing.moment) == growing.vertical) & (growing.vertical > 0)
        along_edge &= ~np.any(fixed.in_plane, axis=0)
        own = np.where(along_edge, 0.0, overturning_multiplier(fixed, growing, 1.0))
        reach = np.minimum(reach, own)
    return reach


def reach_to_sliding(ground: Ground, starts: NDArray, steps: NDArray) -> NDArray:
    """The multiplier at which a base weaker than the soil slides, unless soil holds the sides."""
    soil, share, reach = ground.bearing, ground.roughness, np.full(len(starts), np.inf)
    limits = [(share * math.tan(soil.phi), share * soil.cohesion)] * (share < 1)
    limits += [(ground.base_friction, 0.0)] if ground.base_friction is not None else []
    for limit in () if ground.embedment else limits:
        for loads in _views(ground, starts, steps):
            reach = np.minimum(reach, sliding_multiplier(*loads, *limit))
    return reach
