"""The fixed-load check: whether given loads are carried, by rays to them from one that is."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..adaptivity.effort import Effort
from ..adaptivity.plans import Precedent
from ..ground import Ground
from ..mesh.domain import base_for
from .bounds import LoadSet, Site
from .convexity import reach_to_overturning

_UNDECIDED = 0.01  # a load that lies between bounds this close is left there
_NEAR_FAILURE = 1.25  # a multiplier under which a first mesh may be too coarse to carry a load
_MODEST = 0.05  # of the rough capacity: a load that is likely to be well inside the envelope


class FixedLoadCheck(NamedTuple):
    """What is proved of each load. A failure may lift it (`rises`), or need no load (`alone`)."""

    carried: NDArray[np.bool_]
    fails: NDArray[np.bool_]
    rises: NDArray[np.bool_]
    alone: NDArray[np.bool_]
    load_set: LoadSet


def _close_in(load_set: LoadSet, wanted: Callable[[], NDArray], effort: Effort) -> None:
    def state() -> str:
        triangles = sum(len(each.mesh) for each in load_set.latest.values())
        return f"{triangles} triangles: checking the fixed loads"

    load_set.close_in(wanted, effort, state)


def _carried_load(site: Site, budget: int, effort: Effort) -> LoadSet:
    """A set that proves a modest vertical load, where the free field proves none."""
    ground = site.ground
    modest = ground.floating_load[0] + _MODEST * ground.pressure_scale()
    upright = np.zeros((1, 3)), np.array([[1.0, 0.0, 0.0]])
    load_set = LoadSet(site._replace(ceiling=modest), *upright, np.full(1, np.inf), budget)
    _close_in(load_set, lambda: (load_set.lower == 0) & (load_set.upper > 0), effort)
    return load_set


def check_fixed_loads(
    ground: Ground,
    loads: NDArray,
    chosen: NDArray,
    budget: int,
    effort: Effort,
    grown: LoadSet | None = None,
) -> FixedLoadCheck:
    """Check the `chosen` loads, each at a multiplier of 1 on its ray. The rest count as carried.

    A set in which these loads have `grown` lends its fields, and its meshes to a single load.
    """
    site = Site(ground, base_for(ground))
    distinct, which = np.unique(loads[chosen], axis=0, return_inverse=True)
    first = _carried_load(site, budget, effort) if len(distinct) and not ground.floats else None
    known = first.carried_loads() if first else site.floating_loads()
    starts = (site.floating_loads() if known is None else known)[:, np.newaxis]
    steps = distinct - starts
    given = reach_to_overturning(ground, np.broadcast_to(starts[0], distinct.shape), steps[0])
    load_set = LoadSet(site, starts, steps, np.where(given < 1, given, np.inf), budget)
    if first:
        load_set.learn_from(first)
    if grown and len(distinct):
        load_set.learn_from(grown)
        if len(loads) == 1 and grown.lower[0] < _NEAR_FAILURE:
            own = {way: Precedent.of(each, None) for (way, _), each in grown.latest.items()}
            load_set.inherit(own)
    ground_fails = bool(first and first.upper[0] == 0 and ground.slope)

    def undecided() -> NDArray:
        between = (load_set.lower < 1) & (load_set.upper >= 1)
        return between & (load_set.gaps > _UNDECIDED) & (not ground_fails)

    _close_in(load_set, undecided, effort)
    planes = map(load_set.plane, range(len(distinct)))
    facts = (
        (load_set.lower >= 1) & (known is not None),
        (load_set.upper < 1) | ground_fails,
        np.array([bool(plane and plane.motion[0] < 0) for plane in planes], bool),
        np.full(len(distinct), ground_fails),
    )
    by_load = np.zeros((4, len(loads)), bool)
    by_load[0], by_load[:, chosen] = True, np.array(facts)[:, which]
    return FixedLoadCheck(by_load[0], by_load[1], by_load[2], by_load[3], load_set)
