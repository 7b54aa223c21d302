"""Time histories as arguments, and the sliding block over a batch of them."""

import math
import re
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..files.series_files import read_series
from ..kernels.sliding_block import compiled_slide
from ..model.case import Case, checked
from ..support.checks import as_array, given, read_only, require
from ..support.threads import run_all, thread_count
from .records import Record, record_from

RecordLike = Record | str | PathLike[str]

_SAMPLES_IN_A_CHUNK = 1 << 21
_NO_PATHS = np.empty((0, 2, 0))


class History(NamedTuple):
    """Time runs along the last axis of `values`."""

    values: NDArray[np.float64]
    dt: Any

    def rows(self) -> Any:
        """Which history each entry of the other axes is, to broadcast with the other arguments."""
        shape = self.values.shape[:-1]
        return np.arange(math.prod(shape)).reshape(shape) if shape else 0


def _samples(name: str, values: Any, dt: Any) -> History:
    array = as_array(name, values)
    if array.dtype.kind not in "fiu" or array.ndim == 0 or array.shape[-1] < 2:
        raise ValueError(f"{name} must be an array of two or more real samples")
    if dt is None:
        raise ValueError(f"dt is needed with an array of {name}")
    array = np.array(array, np.float64, order="C")
    if not math.isfinite(np.add.reduce(array, axis=None)):
        require(np.isfinite(array), name, array, "is not finite")
    return History(read_only(array), checked(dt=dt)["dt"])


def accelerogram(
    acceleration: Any, record: RecordLike | None, dt: Any, units: str | None
) -> History:
    if (acceleration is None) == (record is None):
        raise ValueError("give either a record, or acceleration and dt")
    if record is not None and not isinstance(record, Record):
        record = record_from(record, units, dt)
    elif units is not None:
        raise ValueError(f"units = {units!r} is only for a file; an array must be in g")
    elif record is not None and dt is not None:
        require(np.equal(dt, record.dt), "dt", dt, f"contradicts the record's {record.dt:g} s")
    return (
        History(record.acceleration, record.dt)
        if record
        else _samples("acceleration", acceleration, dt)
    )


def force_history(force: Any, dt: Any) -> History:
    if not isinstance(force, str | PathLike):
        return _samples("force", force, dt)
    series = read_series(Path(force), checked(**given(dt=dt)).get("dt"))
    if foreign := re.search(r"[(\[]\s*(M?N|kips?|lbf?|tf?|g)\b", " ".join(series.header)):
        raise ValueError(f"{force}: its force is in {foreign[1]}; it must be in kN")
    return _samples("force", series.values, series.dt)


def slide(
    history: History, case: Case, limit: Any, both_ways: bool, paths: bool, threads: int | None
) -> tuple[NDArray, NDArray]:
    """Distances forward and back for a unit mass and time step: at rest, and at each sample."""
    samples = history.values.shape[-1]
    rows, limits = np.empty(case.shape, np.int64), np.empty(case.shape)
    rows[...], limits[...] = case["history"], limit
    drives, rows, limits = history.values.reshape(-1, samples), rows.ravel(), limits.ravel()
    ends = np.empty((case.size, 2))
    kept = np.zeros((case.size, 2, samples)) if paths else _NO_PATHS
    kernel, stride = compiled_slide(), max(1, _SAMPLES_IN_A_CHUNK // samples)

    def solve(part: slice) -> None:
        kernel(drives, rows[part], limits[part], both_ways, ends[part], kept[part])

    parts = [slice(i, min(i + stride, case.size)) for i in range(0, case.size, stride)]
    run_all(solve, parts, 1 if threads is None and len(parts) < 2 else thread_count(threads))
    return ends.reshape(*case.shape, 2), kept.reshape(*case.shape, 2, samples) if paths else kept
