"""Scratch memory for the compiled driver, which allocates nothing itself."""

import math
import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....kernels.blocks import BLOCK
from ....kernels.branch import MAX_CONSTANTS
from ....kernels.generated import CASE_ROWS
from . import simplex, trust_region
from .plan import MAX_DIMENSION, MAX_STARTS

BATCH = 16 * BLOCK  # jobs between the two stages; their constants stay in the L2 cache


class Workspace(NamedTuple):
    """A job is one case, with a branch or its mirror image."""

    job_case: NDArray[np.int64]
    job_side: NDArray[np.float64]
    case_block: NDArray[np.float64]
    constants: NDArray[np.float64]  # block, row, column
    candidates: NDArray[np.float64]  # start, (value, point), job
    optima: NDArray[np.float64]  # job, (value, flags, evaluations, point)
    state: NDArray[np.float64]
    evaluated: NDArray[np.float64]
    lane_constants: NDArray[np.float64]
    lane_job: NDArray[np.int64]


def _aligned(*shape: int) -> NDArray[np.float64]:
    """Zeros that start on a cache line, so that no vector load straddles two."""
    memory = np.zeros(math.prod(shape) + 8)
    first = -memory.ctypes.data % 64 // 8
    return memory[first : first + math.prod(shape)].reshape(shape)


def _allocate() -> Workspace:
    n = MAX_DIMENSION
    return Workspace(
        job_case=np.zeros(BATCH, np.int64),
        job_side=np.zeros(BATCH),
        case_block=_aligned(len(CASE_ROWS), BLOCK),
        constants=_aligned(BATCH // BLOCK, MAX_CONSTANTS, BLOCK),
        candidates=_aligned(MAX_STARTS, 1 + n, BATCH + 8),  # padded against cache aliasing
        optima=_aligned(BATCH, 3 + n),
        state=_aligned(max(simplex.state_rows(n), trust_region.state_rows(n)), BLOCK),
        evaluated=_aligned(trust_region.derivative_rows(n), BLOCK),
        lane_constants=_aligned(MAX_CONSTANTS, BLOCK),
        lane_job=np.zeros(BLOCK, np.int64),
    )


_local = threading.local()


def workspace() -> Workspace:
    """This thread's own."""
    if not hasattr(_local, "workspace"):
        _local.workspace = _allocate()
    return _local.workspace
