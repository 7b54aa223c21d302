"""What some fields prove of other rays, as the loads that a ground carries form a convex set.

Rays are arrays of their starts and steps, with the three loads on the last axis.
"""

import math
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import ConvexHull

from .ground import Ground

MIRROR = np.array([1.0, -1.0, -1.0])  # of a load or a motion

# Each point swells by this share of the greatest, so that a hull of any points has a volume.
_SWELLING = 1e-9
_CORNERS = np.vstack([np.eye(3), -np.eye(3)])
_RAYS_AT_ONCE = 2048


def reach_inside(points: NDArray, starts: NDArray, steps: NDArray) -> NDArray:
    """The greatest multiple of each ray within the points' hull, or zero."""
    size = np.abs(points).max() or 1.0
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
    """The multiple from which on each ray's work on the motion exceeds the reserve."""
    left, driving = reserve - starts @ motion, steps @ motion
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(driving > 0, np.maximum(left, 0) / driving, np.inf)


def reach_to_tipping(ground: Ground, starts: NDArray, steps: NDArray) -> NDArray:
    """A base without tension keeps the resultant on it, unless soil holds the footing's sides."""
    if ground.embedment:
        return np.full(len(starts), np.inf)
    about_edges = (np.array([-0.5, 0.0, side]) for side in (1, -1))
    starts = starts - [ground.uplift, 0, 0]
    reach = np.minimum(*(reach_to_plane(motion, 0.0, starts, steps) for motion in about_edges))
    along_edge = (
        (starts == 0).all(axis=1) & (2 * abs(steps[:, 2]) == steps[:, 0]) & (steps[:, 0] > 0)
    )
    return np.where(along_edge, 0.0, reach)


def reach_to_sliding(ground: Ground, starts: NDArray, steps: NDArray) -> NDArray:
    """On a base with less strength than the soil, where no soil holds the footing's sides."""
    soil, share, reach = ground.bearing, ground.roughness, np.full(len(starts), np.inf)
    limits = [(share * math.tan(soil.phi), share * soil.cohesion)] * (share < 1)
    limits += [(ground.base_friction, 0.0)] if ground.base_friction is not None else []
    starts = starts - [ground.uplift, 0, 0]
    for (friction, adhesion), way in product(() if ground.embedment else limits, (1, -1)):
        own = reach_to_plane(np.array([-friction, way, 0.0]), adhesion, starts, steps)
        reach = np.minimum(reach, own)
    return reach
