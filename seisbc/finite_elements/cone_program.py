"""The form that both bounds take: the greatest load that stresses within the strength balance."""

import math, os, time
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ..extras import require_extra
from .problem import Problem

OPT = {}
class Program(NamedTuple):
    """The unknowns are stresses in excess of the free field. The load follows as one more."""

    balance: Any  # times the unknowns, this gives the forces that must vanish, then the footing's
    stresses: Any  # times the unknowns, the three stresses at each point where strength counts
    depths: NDArray  # of those points
    on_base: NDArray  # the points that carry no vertical tension


class Solution(NamedTuple):
    """What the solver ended on, whatever its status. Nothing here is trusted."""

    unknowns: NDArray
    motion: NDArray  # the multipliers of the rows of `balance`


def matrix(rows: ArrayLike, columns: ArrayLike, values: ArrayLike, shape: tuple[int, int]) -> Any:
    """A sparse matrix from entries that broadcast together. Repeated ones add up."""
    i, j, entries = (part.ravel() for part in np.broadcast_arrays(rows, columns, values))
    kept = entries != 0
    return sparse.csr_array((entries[kept].astype(float), (i[kept], j[kept])), shape=shape)


def _cones(problem: Problem, program: Program) -> tuple[Any, NDArray]:
    """Rows and offsets of (the greatest radius, then the two components) of Mohr's circles."""
    free_field = problem.free_field(program.depths)
    cohesion = problem.cohesion_at(program.depths) * math.cos(problem.phi)
    limits = [(math.sin(problem.phi), cohesion)] + [(1.0, 0 * cohesion)] * problem.cut_off
    rows, offsets = [], []
    for friction, intercept in limits:
        circle = np.array([[friction / 2, friction / 2, 0], [0.5, -0.5, 0], [0, 0, 1]])
        each = sparse.kron(sparse.eye_array(len(cohesion)), sparse.csr_array(circle), "csr")
        rows.append(each @ program.stresses)
        offsets.append(free_field @ circle.T + np.outer(intercept, [1, 0, 0]))
    return sparse.vstack(rows), np.concatenate(offsets).ravel()


def solve(problem: Problem, program: Program) -> Solution:
    clarabel = require_extra("clarabel", "bracket", "bracket")
    count = program.balance.shape[0]
    load, covered = np.zeros((2, count))
    load[-3:] = problem.slope, 1, problem.eccentricity
    covered[-3:] = problem.surcharge * problem.shaking, problem.surcharge, 0
    scale = 1 / np.sqrt(program.balance.power(2).sum(axis=1))
    scale[-3:] = 1
    pressures = program.stresses[3 * program.on_base + 1] if not problem.cut_off and problem.cohesion else program.stresses[:0]
    circles, offsets = _cones(problem, program)
    rows = sparse.block_array(
        [
            [sparse.diags_array(scale) @ program.balance, -load[:, np.newaxis]],
            [-pressures, None],
            [-circles, None],
        ],
        format="csc",
    )
    limits = np.concatenate([-covered, np.full(pressures.shape[0], problem.surcharge), offsets])
    cones = [clarabel.ZeroConeT(count), clarabel.NonnegativeConeT(pressures.shape[0])]
    cones += [clarabel.SecondOrderConeT(3)] * (len(offsets) // 3)
    cost = np.zeros(rows.shape[1])
    cost[-1] = -OPT.get("cost", 1)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.max_threads = 1
    settings.direct_solve_method = "qdldl"
    for k, v in OPT.items():
        if k != "cost": setattr(settings, k, v)
    nothing = sparse.csc_array((len(cost), len(cost)))
    t = time.process_time()
    found = clarabel.DefaultSolver(nothing, cost, rows, limits, cones, settings).solve()
    print(f"   [{found.status} it {found.iterations} {time.process_time()-t:.2f}s {found.x[-1]:.6f}]", end="")
    return Solution(np.array(found.x[:-1]), -scale * np.array(found.z[:count]))
