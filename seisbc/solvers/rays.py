"""Explore the convex set of loads that a method finds to be carried, along rays from inside it.

A load is an array whose first axis is (vertical, horizontal, moment), followed by the cases'
shape and an axis for the rays.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..model.answer import Answer
from ..model.case import Case
from ..model.keywords import COMPONENTS
from ..model.load import Load
from ..model.loading import Loading
from .methods import solve

_ZOOM_GRID = np.array(np.meshgrid(*[np.linspace(-1, 1, 7)] * 2)).reshape(2, -1)
_ZOOMS = 6


def _start(case: Mapping[str, Any]) -> Load:
    return Load(*(case[f"start_{name}"] for name in COMPONENTS))


def _direction(case: Mapping[str, Any]) -> Load:
    return Load(*(case[f"step_{name}"] for name in COMPONENTS))


ALONG_RAYS = Loading(_direction, _start, ray=True)


@dataclass(frozen=True, eq=False, repr=False)
class Rays(Answer):
    """Rays, each with its `reach`: the multiplier of its direction at which it leaves the set."""

    reach: NDArray[np.float64]

    title: ClassVar = "Rays to the failure envelope of a {footing}"
    strip_units: ClassVar = {"reach": ""}

    @cached_property
    def ends(self) -> NDArray[np.float64]:
        """The load at the end of each ray, or NaN for one that never ends."""
        return np.where(np.isinf(self.reach), np.nan, self.load_at_failure())


def cast(case: Case, start: NDArray, direction: NDArray) -> Rays:
    """Cast rays from a start. `case` has its axis for the rays already."""
    loads = {
        f"{kind}_{name}": part
        for kind, load in (("start", start), ("step", direction))
        for name, part in zip(COMPONENTS, load, strict=True)
    }
    collapse = solve(case.replace(**loads), ALONG_RAYS)
    return Rays(collapse.case, collapse, collapse.multiplier)


def chords(case: Case, start: NDArray, axes: NDArray) -> tuple[Any, Any]:
    """How far the set reaches forward and back along each of `axes`."""
    reach = cast(case, start, np.concatenate([axes, -axes], axis=-1)).reach
    forward, back = np.split(reach, 2, axis=-1)
    return forward, back


def farthest(case: Case, start: NDArray, toward: NDArray, across: NDArray) -> NDArray:
    """The load of the set that lies farthest `toward` a direction, by zooming on a fan of rays."""
    aim, spread = toward, 3.0
    for _ in range(_ZOOMS):
        fan = aim + spread * (across[..., :1] * _ZOOM_GRID[0] + across[..., 1:] * _ZOOM_GRID[1])
        reach = cast(case, start, fan).reach
        aim = np.take_along_axis(fan, reach.argmax(axis=-1)[np.newaxis, ..., np.newaxis], axis=-1)
        spread /= 3
    return start + reach.max(axis=-1, keepdims=True) * aim
