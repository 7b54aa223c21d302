"""The form that both bounds take: the greatest load that stresses within the strength balance."""

import math
from types import ModuleType
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from ...support.extras import require_extra
from .mesh import Mesh
from .problem import Problem

XX, ZZ, XZ = range(3)  # the order of the stresses at a point
TENSOR = np.array([[XX, XZ], [XZ, ZZ]])


class Program(NamedTuple):
    """The unknowns are stresses in excess of the free field. The load follows as one more."""

    mesh: Mesh
    balance: Any  # times the unknowns, this gives the forces that must vanish, then the footing's
    stresses: Any  # times the unknowns, the three stresses at each point where strength counts
    depths: NDArray  # of those points
    on_base: NDArray  # the points that carry no vertical tension
    emphasis: float = 1.0  # on the load; more makes the multipliers exacter, and the stresses less


class Effort(NamedTuple):
    """How to run the solver."""

    unit: float  # of stress, near the collapse pressure
    careful: bool = False  # refine each linear solve, which doubles the time


class Solution(NamedTuple):
    """What the solver ended on, whatever its status. Nothing here is trusted."""

    unknowns: NDArray
    motion: NDArray  # the multipliers of the rows of `balance`
    yielding: NDArray  # the plastic multiplier at each point: the load gained for added strength


def solver() -> ModuleType:
    return require_extra("clarabel", "bracket", "bracket")


def freedoms(mesh: Mesh) -> NDArray:
    """Of the footing's slip, settlement and spin, those that symmetry leaves."""
    return np.array([1] if mesh.half else [0, 1, 2])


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


def _equalities(problem: Problem, program: Program) -> tuple[Any, NDArray, NDArray]:
    """Rows and their values, and the factor that has brought each row to unit length."""
    moves, count = freedoms(program.mesh), program.balance.shape[0]
    share = 0.5 if program.mesh.half else 1.0
    load, covered = np.zeros((2, count))
    load[-len(moves) :] = share * np.array([problem.slope, 1, problem.eccentricity])[moves]
    # The free field has the surcharge on the base too.
    covered[-len(moves) :] = share * problem.surcharge * np.array([problem.shaking, 1, 0])[moves]
    scale = 1 / np.sqrt(program.balance.power(2).sum(axis=1))
    scale[-len(moves) :] = 1
    rows = sparse.hstack([sparse.diags_array(scale) @ program.balance, -load[:, np.newaxis]])
    return rows, -covered, scale


def _settings(effort: Effort) -> Any:
    settings = solver().DefaultSettings()
    settings.verbose = False
    settings.direct_solve_method, settings.max_threads = "qdldl", 1
    settings.iterative_refinement_enable = effort.careful
    # A field need not be the very best, but it must be admissible: feasibility stays strict.
    settings.tol_gap_abs = settings.tol_gap_rel = 1e-8 if effort.careful else 1e-5
    settings.tol_feas = 1e-10 if effort.careful else 1e-8
    # Ten times the default, with which redundant equalities break the factorisation down early.
    settings.static_regularization_constant = 1e-7
    settings.max_iter = 100
    return settings


def solve(problem: Problem, program: Program, effort: Effort) -> Solution:
    clarabel = solver()
    balance, values, scale = _equalities(problem, program)
    # Only cohesive soil with tensile strength could pull on the base.
    pulling = program.on_base if problem.tension and problem.cohesion else program.on_base[:0]
    circles, offsets = _cones(problem, program)
    limited = -sparse.vstack([program.stresses[3 * pulling + 1], circles])
    limited.resize((limited.shape[0], balance.shape[1]))
    rows = sparse.vstack([balance, limited], "csc")
    limits = np.concatenate([values, np.full(len(pulling), problem.surcharge), offsets])
    cones = [clarabel.ZeroConeT(len(values)), clarabel.NonnegativeConeT(len(pulling))]
    cones += [clarabel.SecondOrderConeT(3)] * (len(offsets) // 3)
    cost = np.append(np.zeros(rows.shape[1] - 1), -program.emphasis)
    no_curvature = sparse.csc_array((len(cost), len(cost)))
    found = clarabel.DefaultSolver(
        no_curvature, cost, rows, limits / effort.unit, cones, _settings(effort)
    ).solve()
    multipliers = np.array(found.z) / program.emphasis
    # Where the free field is at a cone's apex, the stress may be on it under any load.
    yielding = multipliers[-len(offsets) :: 3] * (offsets[::3] > 0)
    return Solution(
        unknowns=np.array(found.x[:-1]) * effort.unit,
        motion=-scale * multipliers[: len(values)],
        yielding=yielding.reshape(-1, len(program.depths)).sum(axis=0),
    )
