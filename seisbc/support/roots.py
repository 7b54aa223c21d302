"""Find where a load is just carried, for many cases at once, in few costly evaluations."""

import math
from collections import defaultdict
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

OfRows = Callable[[NDArray, NDArray], NDArray]  # of some cases' indices, and a value for each

_MOST_STEPS, _PATIENCE = 40, 3
_FAR, _FINEST_RUNG = 2.5, 1 / 8  # a utilisation that skips a rung; the least share of one
_OVERSHOOT, _LONGEST_STRIDE = 0.03, 1.0  # in the logarithm


def close_in(
    reserve_at: OfRows, rows: NDArray, ends: NDArray, reserves: NDArray, tolerance: float
) -> NDArray:
    """False position between two `ends`, with Anderson and Björck's (1973) scaling.

    The last value tried is the root. Returns the rows that did not settle.
    """
    (old, new), (old_reserve, new_reserve) = ends, reserves
    for _ in range(_MOST_STEPS):
        if not rows.size:
            break
        value = (old * new_reserve - new * old_reserve) / (new_reserve - old_reserve)
        reserve = reserve_at(rows, value)
        crossed, shrunk = reserve * new_reserve < 0, 1 - reserve / new_reserve
        scaled = old_reserve * np.where(shrunk > 0, shrunk, 0.5)
        old_reserve = np.where(crossed, new_reserve, scaled)
        old = np.where(crossed, new, old)
        unfinished = (abs(reserve) > tolerance / 2) & (abs(value - old) > tolerance * value)
        rows, old, old_reserve, new, new_reserve = (
            column[unfinished] for column in (rows, old, old_reserve, value, reserve)
        )
    return rows


def last_passing(
    utilisation_at: OfRows, guess: NDArray, limits: tuple, power: float, tolerance: float
) -> NDArray:
    """The value nearest to where the utilisation reaches 1, among those that were seen to pass.

    The utilisation goes roughly as the value to the `power`. The answer is one of the `limits` if
    that still passes, and NaN if nothing does.
    """
    passing = np.full(len(guess), np.nan)

    def reserve_at(rows: NDArray, value: NDArray) -> NDArray:
        used = utilisation_at(rows, value)
        passing[rows[used <= 1]] = value[used <= 1]
        # Aiming a little inside ends the search on the safe side. The reserve is never quite 0.
        return np.where(used <= 1, 1, -1) * 1e-15 + 2 / (1 + used) - 1 - tolerance / 2

    low, high = (np.broadcast_to(limit, len(guess)) for limit in limits)
    rows, value = np.arange(len(guess)), np.clip(guess, low, high)
    reserve, stride = reserve_at(rows, value), np.zeros(len(guess))
    while rows.size:
        wanted = abs(2 * np.arctanh(np.clip(reserve, -0.99, 0.99)) / power) + _OVERSHOOT
        stride = np.minimum(np.maximum(wanted, 2 * stride), _LONGEST_STRIDE)
        new = np.clip(value * np.exp(np.sign(reserve * power) * stride), low[rows], high[rows])
        rows, value, reserve, stride, new = (
            column[new != value] for column in (rows, value, reserve, stride, new)
        )
        if not rows.size:
            break
        new_reserve = reserve_at(rows, new)
        crossed = reserve * new_reserve < 0
        ends, reserves = np.array([value, new]), np.array([reserve, new_reserve])
        close_in(reserve_at, rows[crossed], ends[:, crossed], reserves[:, crossed], tolerance)
        rows, value, reserve, stride = (c[~crossed] for c in (rows, new, new_reserve, stride))
    return passing


def last_passing_on_ladder(
    utilisation_at: OfRows, guess: NDArray, limits: tuple, rung: float
) -> NDArray:
    """As `last_passing` for a rising utilisation, from trials only at the powers of `rung`.

    So cases share their trials, and the answer is interpolated between two. Under a rung at which
    nothing is carried, the space is halved a few times.
    """
    low, high = (np.log(np.broadcast_to(limit, len(guess))) / np.log(rung) for limit in limits)
    low, high = np.ceil(low), np.ceil(high)
    place = np.clip(np.floor(np.log(guess) / np.log(rung)), low, high)
    # The last place that passed and the first that failed, each with its utilisation.
    (passed, spare), (failed, over) = np.full((2, 2, len(guess)), np.nan)
    rows = np.arange(len(guess))
    while rows.size:
        own, used = place[rows], utilisation_at(rows, rung ** place[rows])
        passed[rows[used <= 1]], spare[rows[used <= 1]] = own[used <= 1], used[used <= 1]
        failed[rows[used > 1]], over[rows[used > 1]] = own[used > 1], used[used > 1]
        space = failed[rows] - passed[rows]
        stride = np.where((used > 1 / _FAR) & (used < _FAR), 1, 2)
        onward = np.clip(own + np.where(used <= 1, stride, -stride), low[rows], high[rows])
        halved = (space > 1) | np.isinf(over[rows]) & (space > _FINEST_RUNG)
        place[rows] = np.select([np.isnan(space), halved], [onward, passed[rows] + space / 2], own)
        rows = rows[place[rows] != own]
    with np.errstate(divide="ignore", invalid="ignore"):
        share = np.nan_to_num(np.log(spare) / np.log(spare / over))
    return np.minimum(rung ** (passed + share * np.nan_to_num(failed - passed)), limits[1])


def _next_trial(tried: list, prior: list, power: float, tolerance: float) -> float | None:
    """The next logarithm to try, after some with their utilisations' logarithms, or None.

    It aims at a utilisation of 1 − `tolerance`, by the secant through the last two.
    """
    (x, y), last = tried[-1], [prior, *tried][-2]
    if math.isfinite(rise := y - last[1]) and abs(x - last[0]) > tolerance / 10:
        power *= min(max(rise / (x - last[0]) / power, 0.1), 5)
    if 0 >= y >= -2 * tolerance * min(abs(power), 1):
        return None
    step = min(
        max(-(y + tolerance * min(abs(power), 1)) / power, -_LONGEST_STRIDE), _LONGEST_STRIDE
    )
    across = [other for other, used in tried if (used > 0) != (y > 0)]
    if not across:  # slow progress lengthens the strides
        least = abs(x - tried[-2][0]) * 2 if len(tried) > _PATIENCE else tolerance / 2
        return x + math.copysign(min(max(abs(step), least), _LONGEST_STRIDE), step)
    span = min(across, key=lambda other: abs(other - x)) - x
    if abs(span) <= tolerance:
        return None
    stuck = len(tried) > _PATIENCE and len({used > 0 for _, used in tried[-3:]}) == 1
    inside = 0 < step / span < 1 and math.isfinite(y) and not stuck
    margin = tolerance / 3 / abs(span)
    return x + span * (min(max(step / span, margin), 1 - margin) if inside else 0.5)


def last_passing_thriftily(
    utilisation_at: OfRows,
    guess: NDArray,
    limits: tuple,
    power: NDArray | float,
    tolerance: float,
    prior: NDArray | None = None,
) -> NDArray:
    """As `last_passing`, in fewer trials: any that passes with little to spare ends the search.

    `prior` has a value for each case and about its utilisation, which only steer.
    """
    with np.errstate(divide="ignore"):
        priors = np.full((len(guess), 2), np.nan) if prior is None else np.log(prior)
    low, high, power = (np.broadcast_to(each, len(guess)) for each in (*limits, power))
    passing, value = np.full(len(guess), np.nan), np.clip(guess, low, high)
    rows, tried = np.arange(len(guess)), defaultdict(list)
    while rows.size:
        used, before = utilisation_at(rows, value[rows]), value[rows]
        passing[rows[used <= 1]] = before[used <= 1]
        with np.errstate(divide="ignore"):
            logarithms = np.log([before, used]).T.tolist()
        for row, pair in zip(rows, logarithms, strict=True):
            tried[row].append(pair)
            new = _next_trial(tried[row], priors[row].tolist(), power[row], tolerance)
            if new is not None and len(tried[row]) < _MOST_STEPS:
                value[row] = np.clip(math.exp(new), low[row], high[row])
        rows = rows[value[rows] != before]
    return passing
