"""Exact motion of a rigid-plastic block under a drive that is linear between samples."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

from numba import njit, types
from numpy.typing import NDArray

from .compilation import compiled_once

_OPTIONS = {"nogil": True, "error_model": "numpy", "_nrt": False}
_inlined = njit(**_OPTIONS, inline="always")


@_inlined
def _time_to_stop(speed: float, push: float, jerk: float) -> float:
    """The first positive root of speed + push·t + jerk·t²/2, in a form free of cancellation."""
    discriminant = push * push - 2.0 * jerk * speed
    if discriminant < 0.0 or (push >= 0.0 and jerk >= 0.0):
        return math.inf
    root = math.sqrt(discriminant)
    return 2.0 * speed / (root - push) if push < 0.0 else (root + push) / -jerk


@_inlined
def _eventful_step(
    velocity: float, first: float, last: float, limit: float, lowest: float
) -> tuple[float, float, float]:
    """Velocity after a unit of time, and distances forward and back, with starts and stops."""
    slope, time, forward, back = last - first, 0.0, 0.0, 0.0
    for _ in range(4):  # at most: a stop, a start and stop one way, a start the other way
        drive = first + slope * time
        way = math.copysign(1.0, velocity if velocity else drive)
        push = way * drive - limit
        if not velocity and lowest <= drive <= limit:
            if lowest <= last <= limit:
                break
            way, push = math.copysign(1.0, last), 0.0
            time = (way * limit - first) / slope
        speed, jerk = abs(velocity), way * slope
        stop = _time_to_stop(speed, push, jerk)
        span = min(stop, 1.0 - time)
        distance = span * (speed + span * (push / 2.0 + span * jerk / 6.0))
        forward, back = forward + distance * (way > 0.0), back + distance * (way < 0.0)
        if stop > span:
            return way * max(speed + span * (push + span * jerk / 2.0), 0.0), forward, back
        velocity, time = 0.0, time + span
    return 0.0, forward, back


def _slide(
    drives: NDArray, rows: NDArray, limits: NDArray, both_ways: bool, ends: NDArray, paths: NDArray
) -> None:
    for case in range(len(rows)):
        drive, limit = drives[rows[case]], limits[case]
        lowest = -limit if both_ways else -math.inf
        velocity = forward = back = 0.0
        for sample in range(1, len(drive)):
            first, last = drive[sample - 1], drive[sample]
            if velocity + min(first - limit, last - limit, 0.0) > 0.0:  # it cannot stop
                forward += velocity + ((2.0 * first + last) * (1 / 6) - limit / 2.0)
                velocity += (first + last) / 2.0 - limit
            elif velocity or max(first, last) > limit or min(first, last) < lowest:
                velocity, ahead, behind = _eventful_step(velocity, first, last, limit, lowest)
                forward, back = forward + ahead, back + behind
            if len(paths):
                paths[case, 0, sample], paths[case, 1, sample] = forward, back
        run_out = velocity * velocity / (2.0 * limit) if velocity else 0.0
        ends[case, 0] = forward + run_out * (velocity > 0.0)
        ends[case, 1] = back + run_out * (velocity < 0.0)


@cache
def compiled_slide() -> Callable[..., None]:
    """slide(drives, rows, limits, both_ways, ends, paths), for a unit mass and time step.

    Each case has a row of `drives` and a limit. `ends` gets the distances forward and back once
    the block has stopped, and `paths`, unless empty, those at each sample.
    """

    def array(kind: Any, dimensions: int, readonly: bool) -> Any:
        return types.Array(kind, dimensions, "C", readonly=readonly)

    real = types.float64
    inputs = array(real, 2, True), array(types.int64, 1, True), array(real, 1, True)
    outputs = array(real, 2, False), array(real, 3, False)
    return compiled_once(_slide, (*inputs, types.boolean, *outputs), **_OPTIONS)
