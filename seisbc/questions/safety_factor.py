"""The factor of safety on strength: the divisor at which the given loads just fail."""

from copy import copy

import numpy as np
from numpy.typing import NDArray

from ..model.case import Case
from ..model.ground import soils_of
from ..model.keywords import number
from ..model.loading import Check
from ..model.partial_factors import factors_of, weakened
from ..solvers.bearing import Bearing, bearing_by
from ..solvers.codes.at_the_base import at_the_base, floats, utilisation
from ..support.roots import last_passing, last_passing_thriftily

FINE, ROUGH = 1e-3, 1e-2  # the tolerance of a search by the characteristics, and by the elements

_WEAKEST, _STRONGEST = 100.0, 0.01  # the range of the factor
_JUST_FAILING = 0.8  # a first guess at it, where nothing is carried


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


def _by_elements(
    case: Case, guess: NDArray, least: NDArray, power: NDArray, check: Check
) -> NDArray:
    """The search on the check's own meshes, which goes no further than sliding allows."""

    def in_sliding(rows: NDArray, factor: NDArray) -> NDArray:
        weaker = _weaker(case, rows, factor)
        return np.where(floats(weaker), np.inf, at_the_base(weaker).sliding_utilisation)

    found = last_passing(in_sliding, guess, (least, _WEAKEST), 1.0, FINE)
    own = np.flatnonzero(np.isfinite(found))
    memories = [{name: copy(kept) for name, kept in each.items()} for each in check.memories]
    trial = Check(np.ones(case.size), np.array(memories, object), trial=True)

    def used(rows: NDArray, factor: NDArray) -> NDArray:
        return _in_bearing(_weaker(case, own[rows], factor), trial.take(own[rows]))

    limits = least[own], found[own]
    found[own] = last_passing_thriftily(used, guess[own], limits, power[own], ROUGH)
    return found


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
        found[own] = _by_elements(
            case.take(own), guess[own], least[own], there, bearing.check.take(own)
        )
    return np.where(found == _WEAKEST, np.inf, np.nan_to_num(found))
