"""The factor of safety on strength: the divisor at which the given loads just fail."""

from copy import copy

import numpy as np
from numpy.typing import NDArray

from ..model.case import Case
from ..model.ground import soils_of
from ..model.keywords import OF_COMBINATION, number
from ..model.loading import Check
from ..model.partial_factors import factors_of, weakened
from ..solvers.bearing import Bearing, bearing_by
from ..solvers.codes.at_the_base import at_the_base, floats, utilisation
from ..support.roots import last_passing, last_passing_thriftily

FINE, ROUGH = 1e-3, 1e-2  # the tolerance of a search by the characteristics, and by the elements

_WEAKEST, _STRONGEST = 100.0, 0.01  # the range of the factor
_JUST_FAILING = 0.8  # a first guess at it, where nothing is carried

# More loads than this on one footing are tried together, on coarse meshes, at a little under these
# quantiles of their guessed factors.
_FEW_LOADS, _LEVELS, _UNDER_GUESS, _COARSE_GAP = 8, (0.3, 0.65), 0.92, 0.5


def _weaker(case: Case, rows: NDArray, factor: NDArray) -> Case:
    return weakened(case.take(rows), factor, factor, factor)


def _in_bearing(case: Case, check: Check | None = None) -> NDArray:
    found = bearing_by(case, np.full(case.size, bool(check)), check=check)
    return utilisation(1.0, np.where(floats(case) | found.light, 0.0, found.likely))


def _by_nets(case: Case, guess: NDArray, least: NDArray) -> NDArray:
    def used(rows: NDArray, factor: NDArray) -> NDArray:
        weaker = _weaker(case, rows, factor)
        return np.maximum(_in_bearing(weaker), at_the_base(weaker).sliding_utilisation)

    return last_passing(used, guess, (least, _WEAKEST), 2.0, FINE)


class _ByElements:
    """The search on the check's own meshes, which goes no further than sliding allows."""

    def __init__(self, case: Case, guess: NDArray, least: NDArray, power: NDArray, check: Check):
        self.case, self.guess, self.least, self.power = case, guess, least, power
        self.most = last_passing(self._in_sliding, guess, (least, _WEAKEST), 1.0, FINE)
        memories = [{name: copy(kept) for name, kept in each.items()} for each in check.memories]
        self.trial = Check(np.ones(case.size), np.array(memories, object), trial=True)
        self.found = np.full(case.size, np.nan)

    def _in_sliding(self, rows: NDArray, factor: NDArray) -> NDArray:
        weaker = _weaker(self.case, rows, factor)
        return np.where(floats(weaker), np.inf, at_the_base(weaker).sliding_utilisation)

    def _search(self, own: NDArray) -> None:
        def used(rows: NDArray, factor: NDArray) -> NDArray:
            return _in_bearing(_weaker(self.case, own[rows], factor), self.trial.take(own[rows]))

        limits = self.least[own], self.most[own]
        self.found[own] = last_passing_thriftily(
            used, self.guess[own], limits, self.power[own], ROUGH
        )

    def _carried(self, rows: NDArray, factor: float, **settings: float) -> NDArray:
        """Whether each load is carried at one factor, by fields that they share."""
        weaker = _weaker(self.case, rows, np.full(len(rows), factor)).replace(**settings)
        carried = _in_bearing(weaker, Check.of(np.ones(len(rows)), trial=True)) <= 1
        self.found[rows[carried]] = np.minimum(factor, self.most[rows[carried]])
        return carried

    def _share(self, own: NDArray) -> None:
        """Search for the least factor of a footing's many loads, and prove a few greater ones."""
        left = own[np.argsort(self.guess[own], kind="stable")]
        while len(left) > 1:
            self._search(left[:1])
            level, left = self.found[left[0]], left[1:]
            left = left[~self._carried(left, level)] if np.isfinite(level) else left
        self._search(left)
        for share in _LEVELS:
            level = float(np.quantile(self.guess[own], share))
            rows = own[(self.guess[own] > level) & (self.found[own] < level * _UNDER_GUESS)]
            if rows.size:
                self._carried(rows, level * _UNDER_GUESS, gap=_COARSE_GAP)

    def factors(self) -> NDArray:
        footings, holds = _footings(self.case), np.isfinite(self.most)
        many = np.bincount(footings)[footings] > _FEW_LOADS
        self._search(np.flatnonzero(holds & ~many))
        for footing in np.unique(footings[holds & many]):
            self._share(np.flatnonzero(holds & (footings == footing)))
        return self.found


def _footings(case: Case) -> NDArray:
    """A number for each case, which is the same where only the loads differ."""
    own = (case[name] for name in case if name not in OF_COMBINATION)
    columns = [case.flat(value) for value in own if np.ndim(value)]
    return np.unique([np.zeros(case.size), *columns], return_inverse=True, axis=1)[1]


def shares_loads(case: Case, bearing: Bearing) -> bool:
    """Whether a footing has so many loads that only the least factor is sought in full."""
    own = np.flatnonzero(bearing.proved)
    return len(own) > _FEW_LOADS and np.bincount(_footings(case.take(own))).max() > _FEW_LOADS


def safety_factor_of(case: Case, bearing: Bearing) -> NDArray:
    """The factor of each case, as a column, by the method that gave its design `bearing`."""
    steepest = case.flat(np.max(np.broadcast_arrays(*(s.phi for s in soils_of(case))), axis=0))
    friction = np.tan(np.radians(steepest))
    least = np.maximum(friction / np.tan(np.radians(number("phi").high - 1e-9)), _STRONGEST)  # type: ignore[union-attr]
    power = 1 + 5 * friction  # about that of the factor, as which the utilisation grows
    margin = np.clip(bearing.multipliers, 1e-3, 1e3) ** (1 / power)
    margin = np.where(bearing.multipliers > 0, margin, _JUST_FAILING)
    guess, found = margin * case.flat(factors_of(case).gamma_phi), np.empty(case.size)
    if (own := np.flatnonzero(~bearing.proved)).size:
        found[own] = _by_nets(case.take(own), guess[own], least[own])
    if bearing.check and (own := np.flatnonzero(bearing.proved)).size:
        there = 1 + (power[own] - 1) / guess[own]
        search = _ByElements(case.take(own), guess[own], least[own], there, bearing.check.take(own))
        found[own] = search.factors()
    return np.where(found == _WEAKEST, np.inf, np.nan_to_num(found))
