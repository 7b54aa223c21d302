"""The fixed-load check: whether given loads are carried, by rays to them from one that is."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..adaptivity.effort import Effort
from ..ground import Ground
from ..mesh.domain import base_for
from .bounds import LoadSet, Site
from .convexity import reach_to_overturning

_UNDECIDED = 0.01  # a load that lies between bounds this close is left there
_MODEST = 0.05  # of the rough capacity: a load that is likely to be well inside the envelope
_OF_FOOTING = ["footing", "length", "heading", "embedment", "uplift", "roughness", "base_friction"]


class FixedLoadCheck(NamedTuple):
    """What is proved of each load. A failure may lift it (`rises`), or need no load (`alone`)."""

    carried: NDArray[np.bool_]
    fails: NDArray[np.bool_]
    rises: NDArray[np.bool_]
    alone: NDArray[np.bool_]
    load_set: LoadSet


def _close_in(load_set: LoadSet, wanted: Callable[[], NDArray], effort: Effort) -> None:
    def state() -> str:
        return f"{load_set.describe_meshes()}: checking the ground and any fixed loads"

    load_set.close_in(wanted, effort, state)


def _carried_load(site: Site, starts: NDArray, budget: int, effort: Effort) -> LoadSet:
    """A set that proves a modest vertical load beyond `starts`, as the free field may not."""
    ground = site.ground
    modest = ground.floating_load[0] + _MODEST * ground.pressure_scale()
    upright = np.eye(1, len(ground.floating_load))
    load_set = LoadSet(site._replace(ceiling=modest), starts, upright, np.full(1, np.inf), budget)
    _close_in(load_set, lambda: (load_set.lower == 0) & (load_set.upper > 0), effort)
    return load_set


def bare_slope_fails(ground: Ground, budget: int, effort: Effort) -> bool:
    """Whether the slope beyond a solid's footing fails, which no mesh of finite length can show.

    A rough strip stands in for a stretch of surcharge. It could only strengthen the slope.
    """
    strip = Ground(())
    own = {name: getattr(strip, name) for name in _OF_FOOTING}
    bare = replace(ground, seismic=ground.seismic * abs(ground.heading[0]), **own)
    site = Site(bare, base_for(ground))
    return _carried_load(site, site.floating_loads()[:, np.newaxis], budget, effort).upper[0] == 0


def _by_load(chosen: NDArray, which: NDArray, facts: list, load_set: LoadSet) -> FixedLoadCheck:
    """The check from the facts of the distinct loads. Those not `chosen` count as carried."""
    planes = map(load_set.plane, range(len(load_set.lower)))
    rises = [bool(plane and plane.motion[0] < 0) for plane in planes]
    table = np.zeros((4, len(chosen)), bool)
    table[0], table[:, chosen] = True, np.array([*facts[:2], rises, facts[2]], bool)[:, which]
    return FixedLoadCheck(table[0], table[1], table[2], table[3], load_set)


def check_fixed_loads(
    ground: Ground, loads: NDArray, chosen: NDArray, budget: int, effort: Effort
) -> FixedLoadCheck:
    """Check the `chosen` loads, each at a multiplier of 1 on its ray."""
    site = Site(ground, base_for(ground))
    distinct, which = np.unique(loads[chosen], axis=0, return_inverse=True)
    none, needed = np.zeros((1, loads.shape[1])), len(distinct) and not ground.floats
    first = _carried_load(site, none, budget, effort) if needed else None
    known = first.carried_loads() if first else site.floating_loads()
    starts = (site.floating_loads() if known is None else known)[:, np.newaxis]
    steps = distinct - starts
    given = reach_to_overturning(ground, np.broadcast_to(starts[0], distinct.shape), steps[0])
    load_set = LoadSet(site, starts, steps, np.where(given < 1, given, np.inf), budget)
    if first:
        load_set.learn_from(first)
    ground_fails = bool(first and first.upper[0] == 0 and ground.slope)

    def undecided() -> NDArray:
        between = (load_set.lower < 1) & (load_set.upper >= 1)
        return between & (load_set.gaps > _UNDECIDED) & (not ground_fails)

    _close_in(load_set, undecided, effort)
    carried, fails = (
        (load_set.lower >= 1) & (known is not None),
        (load_set.upper < 1) | ground_fails,
    )
    return _by_load(chosen, which, [carried, fails, np.full(len(distinct), ground_fails)], load_set)


def check_grown_loads(
    grown: LoadSet, loads: NDArray, chosen: NDArray, effort: Effort
) -> FixedLoadCheck:
    """Check the `chosen` loads, of which a multiple of at least 1 is carried, as `grown` proves.

    By convexity each is carried if a lesser multiple is too, so its ray leads towards half of it.
    """
    distinct, which = np.unique(loads[chosen], axis=0, return_inverse=True)
    site = grown.site._replace(ceiling=1.0 if len(distinct) == 1 else 2.0)
    load_set = LoadSet(site, distinct, -distinct / 2, np.full(len(distinct), np.inf), grown.budget)
    if len(distinct):
        load_set.learn_from(grown)
    _close_in(load_set, lambda: (load_set.lower == 0) & (load_set.upper > 2 * _UNDECIDED), effort)
    facts = [load_set.lower > 0, load_set.upper == 0, np.zeros(len(distinct), bool)]
    return _by_load(chosen, which, facts, load_set)
