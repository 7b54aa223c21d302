"""Cut cases into chunks of about a second's work, which is the most that a crash can cost.

The cuts depend on the cases alone, never on the clock or the machine. So a resumed run and a
cluster make the very same calls as an unbroken local run.
"""

from bisect import bisect
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..._version import __version__
from ...files.tables.columns import Column
from ...kernels.fan import MULTIBLOCK
from ...model.inclusions import PREFIX
from ...questions.registry import parameters
from ..cases.inputs import FILE_KEYWORDS, Cases

_BUDGET = 1 << 16  # in cases of a strip's capacity
# Of a case, or of each point on its curve. Memory sets that of a displacement.
_COSTS = {
    "capacity": 1, "load_factor": 1, "critical_kh": 1, "eurocode8": 1, "factors": 2,
    "static_bound": 16, "envelope": 1, "slip_stress": 1, "newmark": 8, "displacement": 2048,
}  # fmt: skip
_QUADRATURE, _FAN, _OWN_OPTIMISER = 64, 512, 16384
_FILES_IN_A_CHUNK = 32


@dataclass(frozen=True)
class Job:
    """All that a worker needs besides the cases."""

    task: str
    place: str
    histories: bool = False
    threads: int | None = None
    version: str = __version__


def takes_arrays(task: str) -> bool:
    """Any other question is asked case by case, and saved after each."""
    return task in _COSTS


def _by_row(column: Column, of_label: Any, if_empty: float) -> NDArray:
    values = np.array([of_label(label) for label in column.labels or ()], np.float64)
    return np.where(column.empty_cells(), if_empty, values[column.values])


def _point_count(given: Any) -> int:
    return min(max(given, 1), _BUDGET) if isinstance(given, int) else 1


def _points(task: str, cases: Cases) -> Any:
    points = parameters(task)["points"].default
    if "points" in cases.settings:
        points = _by_row(cases.settings["points"], _point_count, points)
    if "plane" in cases.settings:
        is_surface = _by_row(cases.settings["plane"], lambda name: str(name).upper() == "VHM", 0)
        points = points * (1 + is_surface * points / 4)
    return points


def _costs(task: str, cases: Cases) -> Any:
    cost: Any = float(_COSTS.get(task, _BUDGET))
    if "points" in parameters(task) and takes_arrays(task):
        cost = cost * _points(task, cases)
    columns = cases.numbers | cases.settings
    if task not in ("eurocode8", "displacement"):
        for name in ("diameter", f"{PREFIX}spacing"):
            if name in columns:
                cost = cost * np.where(columns[name].empty_cells(), 1, _QUADRATURE)
    if "mechanism" in columns:
        is_slow = _by_row(columns["mechanism"], lambda name: str(name).lower() == MULTIBLOCK, 0)
        cost = cost * np.where(is_slow, _FAN, 1)
    if "optimiser" in columns:
        cost = cost * np.where(columns["optimiser"].empty_cells(), 1, _OWN_OPTIMISER)
    files = sum(len(columns[name].labels or ()) for name in FILE_KEYWORDS if name in columns)
    return np.maximum(cost, _BUDGET / _FILES_IN_A_CHUNK) if files > _FILES_IN_A_CHUNK else cost


def cut(task: str, cases: Cases, size: int | None, done: Mapping[int, int]) -> Iterator[Cases]:
    """`size` is the user's own number of cases in a chunk.

    `done` has the size of each saved chunk, by its first case in order. Those keep their bounds,
    though the version that cut them may have reckoned costs otherwise.
    """
    costs, budget = (1, size) if size else (np.minimum(_costs(task, cases), _BUDGET), _BUDGET)
    spent = np.concatenate([[0], np.cumsum(np.broadcast_to(costs, len(cases)))])
    start, saved = 0, [first - cases.first for first in done]
    while start < len(cases):
        stop = max(start + 1, int(np.searchsorted(spent, spent[start] + budget, "right")) - 1)
        stop = min([stop, *saved[(later := bisect(saved, start)) : later + 1]])
        if cases.first + start in done:
            stop = min(len(cases), start + done[cases.first + start])
        yield cases.part(start, stop)
        start = stop
