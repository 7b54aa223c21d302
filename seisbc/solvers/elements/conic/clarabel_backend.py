"""The interior-point solver Clarabel as a back end. It frees the GIL."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import clarabel
import numpy as np
from scipy import sparse

from .program import (
    Block,
    ConicProgram,
    Goal,
    Nonnegative,
    SecondOrder,
    Semidefinite,
    Solution,
    Zero,
)

_SLOWER = 5  # an iteration counts as this many of our own method
_LINEAR = {Zero(): clarabel.ZeroConeT, Nonnegative(): clarabel.NonnegativeConeT}
_OF_ORDER_3 = {SecondOrder(): clarabel.SecondOrderConeT, Semidefinite(): clarabel.PSDTriangleConeT}


class _Options(NamedTuple):
    """How to solve. The tolerances hold after x and c are scaled."""

    objective_scale: float  # a greater one makes the duals more exact, and x less
    feasibility: float
    duality_gap: float
    regularisation: float  # with too little, redundant equalities break the factorisation down
    unit: float  # of x
    refine: bool = False  # each linear solve, which doubles the time


def _attempts(goal: Goal) -> Iterator[_Options]:
    """The options to try in turn. A small unit gives numbers that outweigh the regularisation."""
    usual = (1e5, 1e-6, 5e-7, 1e-8) if goal.exact_duals else (1.0, 1e-7, 1e-4, 1e-7)
    yield (first := _Options(*usual, goal.unit / 300))
    tolerances = first.feasibility / 100, first.duality_gap / 100
    for unit in (first.unit, goal.unit):
        yield _Options(first.objective_scale, *tolerances, 1e-7, unit, refine=True)


def _cones(block: Block) -> list[Any]:
    cone, count = block.cone, block.rows.stop - block.rows.start
    if cone in _OF_ORDER_3:
        return [_OF_ORDER_3[cone](3)] * (count // cone.size)
    return [_LINEAR[cone](count)] if count else []


def _settings(options: _Options) -> Any:
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_iter = False, 100
    settings.direct_solve_method, settings.max_threads = "qdldl", 1
    settings.iterative_refinement_enable = options.refine
    settings.tol_gap_abs = settings.tol_gap_rel = options.duality_gap
    settings.tol_feas = options.feasibility
    settings.static_regularization_constant = options.regularisation
    # In such large numbers the usual test finds a sound program infeasible.
    settings.tol_infeas_abs = settings.tol_infeas_rel = 1e-14
    return settings


def _watched(solver: Any, goal: Goal, work: int) -> Any:
    """The solver's result. It would swallow an exception of the watch, so that is passed on."""
    raised: list[BaseException] = []

    def stops(_progress: Any) -> bool:
        try:
            goal.watch(work)
        except BaseException as error:
            raised.append(error)
        return bool(raised)

    solver.set_termination_callback(stops)
    found = solver.solve()
    if raised:
        raise raised[0]
    return found


def solutions(program: ConicProgram, goal: Goal) -> Iterator[Solution]:
    matrix, size = sparse.csc_array(-program.matrix), len(program.objective)
    cones = [cone for block in program.blocks.values() for cone in _cones(block)]
    for options in _attempts(goal):
        cost, offset = -options.objective_scale * program.objective, program.offset / options.unit
        data = sparse.csc_array((size, size)), cost, matrix, offset, cones, _settings(options)
        found = _watched(clarabel.DefaultSolver(*data), goal, _SLOWER * size)
        x, slacks = (options.unit * np.array(values) for values in (found.x, found.s))
        yield Solution(x, slacks, np.array(found.z) / options.objective_scale)
