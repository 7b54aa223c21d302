"""Explore the convex set of loads that no mechanism refutes, along rays from inside it.

A load is an array whose first axis is (vertical, horizontal, moment), followed by the cases'
shape and an axis for the rays.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.case import Case
from ..model.keywords import COMPONENTS
from .mechanisms.bound import Bound
from .mechanisms.search import minimise

_ZOOM_GRID = np.array(np.meshgrid(*[np.linspace(-1, 1, 7)] * 2)).reshape(2, -1)
_ZOOMS = 6


@dataclass(frozen=True, eq=False, repr=False)
class Rays(Bound):
    """`lifts` marks rays that end first at the limit of a base without tension."""

    reach: NDArray[np.float64]
    ends: NDArray[np.float64]
    lifts: NDArray[np.bool_]

    def load_at_failure(self) -> tuple[Any, Any, Any]:
        return self.ends[0], self.ends[1], self.ends[2]


def _reach_to_lift_off(case: Case, start: NDArray, direction: NDArray) -> NDArray:
    """The resultant must stay on the base: |M| ≤ V·B/2."""
    reach: Any = np.inf
    for sign in (1, -1):
        room, rate = (load[0] * case["width"] / 2 + sign * load[2] for load in (start, direction))
        closing = rate < 0
        reach = np.minimum(reach, np.where(closing, room / np.where(closing, -rate, 1), np.inf))
    return np.maximum(reach, 0.0)


def cast(case: Case, start: NDArray, direction: NDArray, threads: int | None) -> Rays:
    """`case` has its axis for the rays already. A ray that never ends has NaN as its end."""
    loads = {
        f"{kind}_{name}": part
        for kind, load in (("fixed", start), ("growing", direction))
        for name, part in zip(COMPONENTS, load, strict=True)
    }
    case = case.replace(**loads)
    optima = minimise(case, lambda _chunk: {}, threads)
    reach = optima.value.reshape(case.shape)
    limit = _reach_to_lift_off(case, start, direction)
    lifts = limit < reach * (1 - 1e-9)
    np.minimum(reach, limit, out=reach)
    optima.flags[lifts.ravel()] = 0
    ends = start + np.where(np.isinf(reach), np.nan, reach) * direction
    ends[0] = np.maximum(ends[0], 0.0)  # rounding, at the origin
    return Rays(case, optima, reach, ends, lifts)


def chords(case: Case, start: NDArray, axes: NDArray, threads: int | None) -> tuple[Any, Any]:
    """How far the set reaches forward and back along each of `axes`."""
    reach = cast(case, start, np.concatenate([axes, -axes], axis=-1), threads).reach
    forward, back = np.split(reach, 2, axis=-1)
    return forward, back


def farthest(
    case: Case, start: NDArray, toward: NDArray, across: NDArray, threads: int | None
) -> NDArray:
    """The load of the set that lies farthest `toward` a direction, by zooming on a fan of rays."""
    aim, spread = toward, 3.0
    for _ in range(_ZOOMS):
        fan = aim + spread * (across[..., :1] * _ZOOM_GRID[0] + across[..., 1:] * _ZOOM_GRID[1])
        reach = cast(case, start, fan, threads).reach
        aim = np.take_along_axis(fan, reach.argmax(axis=-1)[np.newaxis, ..., np.newaxis], axis=-1)
        spread /= 3
    return start + reach.max(axis=-1, keepdims=True) * aim
