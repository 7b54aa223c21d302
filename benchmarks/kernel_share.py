"""How much of a call the vector kernels take: their counts times their cost in a tight loop."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import njit

from seisbc.kernels.blocks import BLOCK, address_of, run_kernel
from seisbc.optimiser.plan import plan_for
from seisbc.optimiser.workspace import workspace

_REPEATS = 5000


@njit(nogil=True)
def _repeat(kernel, first, second, out):
    for _ in range(_REPEATS):
        run_kernel(kernel, address_of(first), address_of(second), address_of(out), BLOCK)


def _seconds_a_lane(kernel, first, second):
    out, times = np.empty((64, BLOCK)), []
    for _ in range(6):
        start = time.perf_counter()
        _repeat(kernel, first, second, out)
        times.append(time.perf_counter() - start)
    return min(times) / _REPEATS / BLOCK


def bare_kernel(threads):
    """Fixed work with no Python in it, shared among threads: the most that the machine gives."""
    (search,), work = plan_for(1), workspace()
    blocks = [(work.state, work.constants[0], np.empty((64, BLOCK))) for _ in range(8)]
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(lambda block: _repeat(search["derivatives"], *block), blocks))


def kernel_seconds(result):
    """For each case of an M1 call just made: in the objective, and in the optimiser's steps."""
    (search,), work = plan_for(1), workspace()
    simplex = search["start_count"] * search["simplex_evaluations"]
    newton = result.evaluations.mean() - simplex
    objective = [("value", simplex), ("derivatives", newton)]
    steps = [("simplex_step", simplex), ("trust_region_step", newton)]
    return (
        _seconds_a_lane(search["prepare"], work.case_block, work.case_block)
        + sum(n * _seconds_a_lane(search[k], work.state, work.constants[0]) for k, n in objective),
        sum(n * _seconds_a_lane(search[k], work.state, work.evaluated) for k, n in steps),
    )
