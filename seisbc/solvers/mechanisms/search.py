"""The search behind every question: cases go in chunks through the compiled driver."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.generated import CASE_ROWS
from ...model.case import Case
from ...support.threads import run_all, thread_count
from .inclusion_rows import grid_rows
from .optimiser.driver import Optima, compiled_driver
from .optimiser.lockstep import SIDE
from .optimiser.plan import plan_for
from .optimiser.workspace import BATCH, workspace
from .selection import branch_bits, greatest_dimension

Loads = Callable[[Mapping[str, Any]], Mapping[str, Any]]

_ROWS = {name: row for row, name in enumerate(CASE_ROWS)}
_LARGEST_CHUNK = 4 * (BATCH - 1)
_SMALLEST_CHUNK = 256


def _cost(case: Case) -> int:
    """Roughly how many times as long as a plain strip a case takes."""
    if "optimiser" in case:
        return _LARGEST_CHUNK
    return 128 if case["circular"] or case["reinforced"] or "blocks" in case else 1


def _parts(size: int, threads: int, cost: int) -> list[slice]:
    """Large chunks, shrinking towards the end so that the threads finish together."""
    parts, start = [], 0
    while start < size:
        share = size if threads == 1 else (size - start) // (2 * threads)
        stop = min(size, start + min(_LARGEST_CHUNK // cost, max(_SMALLEST_CHUNK // cost, share)))
        parts.append(slice(start, stop))
        start = stop
    return parts


def _search_further(
    chunk: Mapping[str, Any], table: NDArray, allowed: NDArray, optima: Optima
) -> None:
    """The opt-in searches, which load only when asked for."""
    blocks = np.broadcast_to(chunk.get("blocks", 0), allowed.shape).astype(np.int64)
    if blocks.any():
        from .optimiser.fans.chunk import merge_fans

        merge_fans(table, blocks, optima)
    if "optimiser" in chunk:
        from .strategies.posing import search_by

        search_by(chunk["optimiser"], table, allowed, blocks, optima)


def minimise(case: Case, loads: Loads, threads: int | None) -> Optima:
    """The least multiple of the growing loads that fails a mechanism, for each case.

    `loads` gives the fixed and growing loads of a chunk of cases, by their names in `CASE_ROWS`.
    Rows that neither it nor the case names are zero.
    """
    optima = Optima.empty(case.size, greatest_dimension(case))
    drive = compiled_driver()

    def solve(part: slice) -> None:
        chunk = case.chunk(part)
        chunk.update(loads(chunk))
        chunk.update(grid_rows(chunk) if case["reinforced"] else {})
        table = np.zeros((len(_ROWS) if case["reinforced"] else SIDE, part.stop - part.start))
        for name, value in chunk.items():
            if name in _ROWS:
                table[_ROWS[name]] = value
        allowed = np.empty(table.shape[1], np.int64)
        allowed[:] = branch_bits(chunk)
        plan = plan_for(int(np.bitwise_or.reduce(allowed)))
        own = Optima._make(column[part] for column in optima)
        drive(plan, table, allowed, 0.0, workspace(), own)
        if "blocks" in case or "optimiser" in case:
            _search_further(chunk, table, allowed, own)

    # A user's strategy need not be safe across threads, unless they ask for several.
    workers = 1 if threads is None and "optimiser" in case else thread_count(threads)
    run_all(solve, _parts(case.size, workers, _cost(case)), workers)
    return optima
