"""The factor of safety on strength: the divisor at which the given loads just fail."""

import time
from copy import copy
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ..model.case import Case
from ..model.ground import soils_of, value_of
from ..model.keywords import OF_COMBINATION, number
from ..model.loading import Check
from ..model.partial_factors import factors_of, weakened
from ..solvers.bearing import Bearing, bearing_by, is_solid, needs_table
from ..solvers.codes.at_the_base import at_the_base, floats, utilisation
from ..support.roots import last_passing, last_passing_on_ladder, last_passing_thriftily

FINE, ROUGH = 1e-3, 1e-2  # the tolerance of a search by the characteristics, and by the elements

_WEAKEST, _STRONGEST = 100.0, 0.01  # the range of the factor
_RUNG = 2**0.25  # between the factors that the estimate's table tries
_JUST_FAILING = 0.8  # a first guess at it, where nothing is carried
_LEEWAY = 1.6  # on the gap of a trial, as the factor errs less than the load
_TIME_LIMITS = 3  # after so many of the check's own, no further trial is made
_BY_FRICTION = 5  # the utilisation grows as the factor to the power of 1 + this times tan φ

# More loads than this on one footing are tried together, on coarse meshes, at a little under these
# quantiles of their guessed factors.
_FEW_LOADS, _LEVELS, _UNDER_GUESS, _COARSE_GAP = 8, (0.3, 0.65), 0.92, 0.5


def _weaker(case: Case, rows: NDArray, factor: NDArray) -> Case:
    return weakened(case.take(rows), factor, factor, factor)


def _in_bearing(case: Case, check: Check | None = None) -> NDArray:
    """The likely utilisation, which is at most 1 only where the loads were shown to be carried."""
    found = bearing_by(case, np.full(case.size, bool(check)), check=check)
    likely = np.where(
        (found.multipliers < 1) & (found.likely >= 1), found.multipliers, found.likely
    )
    return utilisation(1.0, np.where(floats(case) | found.light, 0.0, likely))


def _steepest(case: Case) -> NDArray:
    """The greatest tan φ of each case's soils."""
    phi = np.max(np.broadcast_arrays(*(soil.phi for soil in soils_of(case))), axis=0)
    return np.tan(np.radians(case.flat(phi)))


def _under_base(case: Case) -> NDArray:
    """The tan φ of the soil a little under each case's base."""
    depth, phi = value_of(case, "embedment") + case["width"] / 4, case["phi"]
    for soil in soils_of(case):
        phi = np.where(soil.depth <= depth, soil.phi, phi)
    return np.tan(np.radians(case.flat(phi)))


def _least(case: Case) -> NDArray:
    greatest = np.tan(np.radians(number("phi").high - 1e-9))  # type: ignore[union-attr]
    return np.maximum(_steepest(case) / greatest, _STRONGEST)


def _guess(case: Case, multipliers: NDArray, friction: NDArray) -> NDArray:
    margin = np.clip(multipliers, 1e-3, 1e3) ** (1 / (1 + _BY_FRICTION * friction))
    return np.where(multipliers > 0, margin, _JUST_FAILING) * case.flat(factors_of(case).gamma_phi)


def _in_sliding(case: Case, rows: NDArray, factor: NDArray) -> NDArray:
    weaker = _weaker(case, rows, factor)
    return np.where(floats(weaker), np.inf, at_the_base(weaker).sliding_utilisation)


def _known(case: Case, multipliers: NDArray, most: NDArray) -> NDArray:
    """The least partial factor on strength, at which loads that the check carried are carried."""
    given = factors_of(case)
    gammas = [case.flat(each) for each in (given.gamma_phi, given.gamma_c, given.gamma_cu)]
    return np.where(multipliers >= 1, np.minimum(np.min(gammas, axis=0), most), np.nan)


def _by_nets(case: Case, multipliers: NDArray) -> NDArray:
    def used(rows: NDArray, factor: NDArray) -> NDArray:
        weaker = _weaker(case, rows, factor)
        return np.maximum(_in_bearing(weaker), at_the_base(weaker).sliding_utilisation)

    guess = _guess(case, multipliers, _steepest(case))
    return last_passing(used, guess, (_least(case), _WEAKEST), 2.0, FINE)


def _by_table(case: Case, multipliers: NDArray) -> NDArray:
    """The estimate's factor, from a few strengths whose plane solutions all cases share."""
    guess, least = _guess(case, multipliers, _under_base(case)), _least(case)
    most = last_passing(partial(_in_sliding, case), guess, (least, _WEAKEST), 1.0, FINE)
    own, found = np.flatnonzero(np.isfinite(most)), np.full(case.size, np.nan)

    def used(rows: NDArray, factor: NDArray) -> NDArray:
        return _in_bearing(_weaker(case, own[rows], factor))

    found[own] = last_passing_on_ladder(used, guess[own], (least[own], most[own]), _RUNG)
    return np.fmax(found, _known(case, multipliers, most))


class _ByElements:
    """The search on the check's own meshes, which goes no further than sliding allows."""

    def __init__(self, case: Case, multipliers: NDArray, check: Check) -> None:
        self.case, self.least = case, _least(case)
        friction = _under_base(case)
        self.guess = _guess(case, multipliers, friction)
        self.power = 1 + _BY_FRICTION * friction / self.guess
        self.prior = np.column_stack(
            [case.flat(factors_of(case).gamma_phi), utilisation(1.0, multipliers)]
        )
        sliding = partial(_in_sliding, case)
        self.most = last_passing(sliding, self.guess, (self.least, _WEAKEST), 1.0, FINE)
        memories = [{name: copy(kept) for name, kept in each.items()} for each in check.memories]
        self.trial = Check(np.ones(case.size), np.array(memories, object), True, _LEEWAY)
        self.found = np.full(case.size, np.nan)
        self.cliff = np.full(case.size, np.inf)  # the least factor at which nothing was carried
        self.proved = _known(case, multipliers, self.most)
        seconds = case.flat(case.get("time_limit", np.inf)).sum()
        self.deadline = time.monotonic() + _TIME_LIMITS * seconds

    def _in_bearing(self, weaker: Case, trial: Check) -> NDArray:
        late = time.monotonic() > self.deadline
        return np.full(weaker.size, np.inf) if late else _in_bearing(weaker, trial)

    def _search(self, own: NDArray) -> None:
        def used(rows: NDArray, factor: NDArray) -> NDArray:
            weaker = _weaker(self.case, own[rows], factor)
            found = self._in_bearing(weaker, self.trial.take(own[rows]))
            np.minimum.at(self.cliff, own[rows], np.where(np.isinf(found), factor, np.inf))
            return found

        limits = self.least[own], self.most[own]
        self.found[own] = last_passing_thriftily(
            used, self.guess[own], limits, self.power[own], ROUGH, self.prior[own]
        )

    def _carried(self, rows: NDArray, factor: float, **settings: float) -> NDArray:
        """Whether each load is carried at one factor, by fields that they share."""
        weaker = _weaker(self.case, rows, np.full(len(rows), factor)).replace(**settings)
        carried = self._in_bearing(weaker, Check.of(np.ones(len(rows)), trial=True)) <= 1
        self.found[rows[carried]] = np.minimum(factor, self.most[rows[carried]])
        return carried

    def _likely(self, own: NDArray) -> NDArray:
        """A little under each load's factor, scaled from the least one where that was found."""
        least = own[np.lexsort([-self.prior[own, 1], self.found[own]])[0]]
        (gamma, used), power, found = self.prior[least], self.power[least], self.found[least]
        if not (0 < used < np.inf and found > 0):
            return _UNDER_GUESS * self.guess[own]
        if abs(change := np.log(found / gamma)) > 5 * ROUGH:
            power = max(-np.log(used) / change, 1.0)
        with np.errstate(divide="ignore"):
            return _UNDER_GUESS * found * (used / self.prior[own, 1]) ** (1 / power)

    def _share(self, own: NDArray) -> None:
        """Search for the least factor of a footing's many loads, and prove a few greater ones."""
        left = own[np.argsort(self.guess[own], kind="stable")]
        while len(left) > 1:
            self._search(left[:1])
            level, left = self.found[left[0]], left[1:]
            left = left[~self._carried(left, level)] if np.isfinite(level) else left
        self._search(left)
        likely = self._likely(own)
        for level in np.quantile(np.minimum(likely, _WEAKEST), _LEVELS, method="lower"):
            known = np.fmax(self.found, self.proved)[own]
            rows = own[(likely >= level) & (known < np.minimum(level, self.most[own]))]
            if rows.size and level < self.cliff[own].min():  # there the ground itself may fail
                self._carried(rows, level, gap=_COARSE_GAP)

    def factors(self) -> NDArray:
        footings, holds = _footings(self.case), np.isfinite(self.most)
        many = np.bincount(footings)[footings] > _FEW_LOADS
        self._search(np.flatnonzero(holds & ~many))
        for footing in np.unique(footings[holds & many]):
            self._share(np.flatnonzero(holds & (footings == footing)))
        return np.fmax(self.found, self.proved)


def _footings(case: Case) -> NDArray:
    """A number for each case, which is the same where only the loads differ."""
    own = (case[name] for name in case if name not in OF_COMBINATION)
    columns = [case.flat(value) for value in own if np.ndim(value)]
    return np.unique([np.zeros(case.size), *columns], return_inverse=True, axis=1)[1]


def shares_loads(case: Case, bearing: Bearing) -> bool:
    """Whether a footing has so many loads that only the least factor is sought in full."""
    own = np.flatnonzero(bearing.proved & ~is_solid(case))
    return len(own) > _FEW_LOADS and np.bincount(_footings(case.take(own))).max() > _FEW_LOADS


def safety_factor_of(case: Case, bearing: Bearing) -> NDArray:
    """The factor of each case, as a column, by the method that gave its design `bearing`.

    A search in three dimensions would take hours, so there the factor is the estimate's.
    """
    found, multipliers = np.empty(case.size), bearing.multipliers
    proved = bearing.proved & ~is_solid(case)
    unproved = case.without("method") if bearing.proved.any() else case
    tabled = needs_table(unproved) & ~proved
    for by, where in ((_by_nets, ~proved & ~tabled), (_by_table, tabled)):
        if (own := np.flatnonzero(where)).size:
            found[own] = by(unproved.take(own), multipliers[own])
    if bearing.check and (own := np.flatnonzero(proved)).size:
        found[own] = _ByElements(
            case.take(own), multipliers[own], bearing.check.take(own)
        ).factors()
    return np.where(found == _WEAKEST, np.inf, np.nan_to_num(found))
