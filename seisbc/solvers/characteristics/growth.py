"""Loads that grow while others stay fixed: where the whole load has nothing left in reserve."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...model.case import rows_of
from ...model.loading import Loading
from ...model.status import Status, gravest
from ...support.roots import close_in
from .outcome import Outcome

_TOLERANCE = 1e-4  # of the reserve, or of the load multiplier
_INSIDE = 1 - 1e-9  # the mechanism bound may put the load on the very edge of the base
_NOISE = 2e-3  # in the reserve, between two solves of one load
_SHARES = (0.97, 0.8, 0.6, 0.4, 0.2)  # of the most that a floating load could be, tried in turn


class Path:
    """The loads and the seismic coefficient of some cases, by the load multiplier."""

    def __init__(
        self, case: Mapping[str, Any], loading: Loading, size: int, under: Callable[..., Outcome]
    ) -> None:
        self.case, self.seismic, self._under = {"kh": 0.0, **case}, loading.seismic, under
        self.fixed, self.growing = (
            np.array([np.broadcast_to(part, size) for part in load], float)
            for load in (loading.held(case), loading.forces(case))
        )

    def under(self, rows: NDArray, load: NDArray, **changes: Any) -> Outcome:
        case = rows_of(self.case, rows)
        return self._under(case | changes, load, len(rows))

    def reserve(self, rows: NDArray, multiplier: NDArray, outcome: Outcome) -> NDArray:
        """The reserve, from −1 to 1 and positive while carried. The rest goes in `outcome`."""
        load = self.fixed[:, rows] + multiplier * self.growing[:, rows]
        found = self.under(rows, load, **({"kh": multiplier} if self.seismic else {}))
        outcome.put(rows, found._replace(multiplier=multiplier))
        return 1 - 2 / (1 + found.multiplier)


def _close_in(
    path: Path, rows: NDArray, ends: NDArray, reserves: NDArray, outcome: Outcome
) -> None:
    """Find the reserve's root. If the search ends on a jump, a doubt on either side counts."""
    sides, last = np.zeros((2, len(outcome.status)), np.int8), np.zeros(len(outcome.status))

    def reserve_at(own: NDArray, multiplier: NDArray) -> NDArray:
        last[own] = reserve = path.reserve(own, multiplier, outcome)
        status = outcome.status[own]
        sides[1 * (reserve < 0), own] = np.where(status == Status.no_capacity, Status.ok, status)
        return reserve

    unsettled = close_in(reserve_at, rows, ends, reserves, _TOLERANCE)
    jumps = (abs(last) > _NOISE) & sides.any(axis=0)
    outcome.status[jumps], outcome.status[unsettled] = gravest(sides)[jumps], Status.unsolved


def _under_water(path: Path, rows: NDArray, tops: NDArray, real: bool, outcome: Outcome) -> None:
    """Solve the cases whose load starts by floating. Any that is carried ends below `tops`.

    The load's inclination falls along the path, so no multiplier exceeds that for its last one.
    """
    afloat = -path.fixed[0, rows] / path.growing[0, rows]
    upright = ~(path.fixed[1:, rows].any(axis=0) | path.growing[1:, rows].any(axis=0))
    found = path.under(rows[upright], path.growing[:, rows[upright]])
    outcome.put(rows[upright], found._replace(multiplier=found.multiplier + afloat[upright]))

    inclined = ~upright & (tops > afloat)
    own, least, top = rows[inclined], afloat[inclined], _INSIDE * tops[inclined]
    at_top = path.reserve(own, top, outcome)
    outcome.multiplier[own] = np.where(at_top < 0, 0.0, np.inf)
    most = (top - least) * (1 + at_top) / (1 - np.minimum(at_top, 0))
    waiting = (at_top < 0) & (most > 0)
    for share in _SHARES:
        inner, which = (least + share * most)[waiting], np.flatnonzero(waiting)
        reserve = path.reserve(own[which], inner, outcome)
        outcome.multiplier[own[which]], carried = 0.0, reserve > 0
        ends, reserves = np.array([inner, top[which]]), np.array([reserve, at_top[which]])
        _close_in(path, own[which[carried]], ends[:, carried], reserves[:, carried], outcome)
        waiting[which[carried]] = False
    if real:  # a load may be too light to be carried, though a greater one is
        passed = np.minimum(outcome.multiplier[rows], tops) > 1
        own, itself = rows[passed], Outcome.empty(len(outcome.multiplier))
        fails = (afloat[passed] >= 1) | (path.reserve(own, np.ones(len(own)), itself) < -_NOISE)
        outcome.multiplier[own[fails]] = 0.0


def grown(path: Path, loading: Loading, ceiling: NDArray) -> Outcome:
    """The outcome of growth up to `ceiling`, with an infinite multiplier if that is carried."""
    outcome = Outcome.empty(len(ceiling))
    proportional = ~path.fixed.any(axis=0) & (not loading.seismic)
    rows = np.flatnonzero(proportional)
    outcome.put(rows, path.under(rows, path.growing[:, rows]))

    floats = path.fixed[0] < 0
    if (rows := np.flatnonzero(floats & (path.growing[0] > 0))).size:
        _under_water(path, rows, ceiling[rows], loading.real, outcome)

    rows = np.flatnonzero(~proportional & ~floats & (ceiling > 0))
    at_rest = path.reserve(rows, np.zeros(len(rows)), outcome)
    rows, at_rest = rows[at_rest > 0], at_rest[at_rest > 0]
    top = np.where(np.isinf(ceiling[rows]), 0.0, _INSIDE * ceiling[rows])
    at_top = path.reserve(rows, top, outcome)
    fails = at_top < 0
    outcome.multiplier[rows[~fails]] = np.inf
    ends, reserves = np.array([0 * top, top]), np.array([at_rest, at_top])
    _close_in(path, rows[fails], ends[:, fails], reserves[:, fails], outcome)
    return outcome
