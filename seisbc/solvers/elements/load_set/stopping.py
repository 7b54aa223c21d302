"""Which of a request's rays to refine next, and when to stop."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..adaptivity.effort import Effort
from .bounds import LoadSet

_CLEAR = 1.04  # a trial's lower bound that passes by this factor is not the one sought


class Wish(NamedTuple):
    """How closely to bound a request's rays.

    Where they share the work, all may solve `shares` times the triangles of the first to reach the
    `gap`. If each has a multiplier that is `needed`, the one that governs and those whose verdict
    is open go on beyond that. A `trial` stops as soon as its verdict is clear, and any other
    check does so once its work has passed its `patience`.
    """

    gap: float
    triangles: int
    work: float
    seconds: float
    shares: float
    needed: NDArray | None = None
    trial: bool = False
    patience: float = math.inf
    enough: Any = math.inf  # a lower bound that need not be bettered


def _decided(wish: Wish, load_set: LoadSet, cases: NDArray, effort: Effort) -> NDArray:
    """Whether the bounds lie clear of the multiplier that is needed, where that is enough."""
    if wish.needed is None or not (wish.trial or effort.work > wish.patience):
        return np.zeros(len(load_set.lower), bool)
    clear = load_set.lower >= _CLEAR * wish.needed
    if not wish.trial:
        clear &= load_set.has_own_failure() | ~load_set.tests_of_base(cases)
    return clear | (load_set.upper < wish.needed)


def _pressing(needed: NDArray, load_set: LoadSet, cases: NDArray) -> NDArray:
    """The ray that governs, and those with no lower bound, an open verdict or a base to test."""
    margins = np.where(cases & (load_set.upper > 0), load_set.lower / needed, np.inf)
    found = (margins == 0) | ((margins < 1) & (load_set.upper >= needed))
    found[margins.argmin()] = True
    return found | load_set.tests_of_base(cases)


def close_in(wish: Wish, load_set: LoadSet, cases: NDArray, effort: Effort) -> NDArray:
    """Refine the rays of these `cases` as wished, and name what stopped each."""
    allowed = math.inf

    def wanted() -> NDArray:
        nonlocal allowed
        latest, gaps = load_set.latest.values(), load_set.gaps
        closed = [ray for _, ray in load_set.latest if gaps[ray] <= wish.gap]
        if math.isinf(allowed) and closed:
            allowed = wish.shares * load_set.solved[closed].max()
        loose = cases & (gaps > wish.gap) & (load_set.lower < wish.enough)
        if load_set.vouched_for:
            return loose & (load_set.lower == 0)
        if not any(each.kinematic for each in latest):  # a result has an upper bound's field
            loose[[ray for _, ray in load_set.latest]] = True
            return loose
        loose &= ~_decided(wish, load_set, cases, effort) & (load_set.halted == "")
        if (
            wish.needed is not None
            and (first := loose & _pressing(wish.needed, load_set, cases)).any()
        ):
            return first
        return loose & (load_set.solved.sum() < allowed)

    def state() -> str:
        gaps = load_set.gaps[cases]
        done = f"{sum(gaps <= wish.gap)} of {len(gaps)} loads done, widest"
        if len(cases) == 1:
            done = f"{load_set.lower[0]:.5g} to {load_set.upper[0]:.5g},"
        return f"{load_set.describe_meshes()}: {done} gap {gaps.max():.1%} (goal {wish.gap:.1%})"

    finished = load_set.close_in(wanted, effort, state)
    causes = {
        "gap": load_set.gaps <= wish.gap,
        "stall": load_set.halted == "stall",
        "elements": load_set.halted == "elements",
        effort.ran_out: np.full(len(cases), not finished),
        "verdict": _decided(wish, load_set, cases, effort) | load_set.vouched_for,
    }
    return np.select(list(causes.values()), list(causes), "sharing")
