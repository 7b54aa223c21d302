"""Mehrotra's (1992) predictor and corrector, from a start that need not be feasible.

    E·x + e = 0,    G·x + h = s,    c + Eᵀ·y + Gᵀ·z = 0,    s∘z = μ·e → 0

x and (y, z) take strides of their own, and each one's residual falls by that share. So a point is
feasible long before it is optimal, which suits a bound: any feasible point gives one.
"""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..program import ConicProgram, Goal, Solution
from .reduction import Reduction
from .scaling import Scaling
from .standard_form import standard_form

# x is in the goal's unit. The objective grows with the number of cones, which share its duals.
_WORTH_OF_CONE, _FIRST_SLACK = 0.007, 0.3
_FLOOR, _RIDGE = 1e-8, 1e-14  # δ, and the share added to the reduced matrix's diagonal
_TO_BOUNDARY = 0.97
_TOLERANCES = (1e-7, 3e-9, 1e-10)  # on the side that must be feasible, for each solution in turn
_LOOSE = 1e-3  # on the other side
_LEAST_OBJECTIVE = 1e-3  # the gap is measured against no less
_INFEASIBLE, _UNBOUNDED = 1e9, 1e6  # the objectives that show it, over their residuals
_USUAL_STEPS, _MOST_LENIENCE = 22, 30
_MOST_STEPS, _PATIENCE = 80, 10  # in all, and without halving the distance from a solution


class _Step(NamedTuple):
    x: NDArray
    y: NDArray
    s: NDArray
    scaled_s: NDArray
    scaled_z: NDArray


class _Path:
    """The iterates of one program."""

    def __init__(self, program: ConicProgram, goal: Goal) -> None:
        self.form = form = standard_form(program)
        self.goal, self.reduction, self.scaling = goal, Reduction(form), Scaling(form.kinds)
        self.transposes = form.equalities.T, form.conic.T
        self.worth = _WORTH_OF_CONE * len(form.point_of_cone)
        self.c = form.objective * self.worth
        self.e, self.h = form.constants / goal.unit, form.offset / goal.unit
        first = max(_FIRST_SLACK, abs(self.e).max(initial=0.0))
        sizes = np.sqrt(np.add.reduceat(self.h**2, form.starts[:-1]))
        slacks, identity = (
            (first + 2 * sizes).repeat(np.diff(form.starts)),
            self.scaling.identity,
        )
        self.x, self.y, self.degree = 0 * self.c, 0 * self.e, identity.sum()
        self.s, self.z = identity * slacks, identity * first / slacks
        self.in_cones, self.steps = self.h - self.s, 0
        self._measure()

    def _measure(self) -> None:
        """Find the residuals and the two objectives. That of the cones falls exactly as planned."""
        by_equality, by_cone = self.transposes
        self.in_equalities = self.form.equalities @ self.x + self.e
        self.in_duals = self.c + by_equality @ self.y + by_cone @ self.z
        self.primal = float(self.c @ self.x) / self.worth
        self.dual = float(self.e @ self.y + self.h @ self.z) / self.worth
        self.products, size = float(self.s @ self.z), max(abs(self.primal), _LEAST_OBJECTIVE)
        self.gap = max(self.products / self.worth, abs(self.dual - self.primal)) / size
        self.unbalanced = float(abs(self.in_equalities).max(initial=0.0))
        self.primal_error = max(self.unbalanced, abs(self.in_cones).max()) / min(10 * size, 1.0)
        self.dual_error = float(abs(self.in_duals).sum()) / self.worth / min(10 * size, 1.0)

    def distance(self, tolerance: float) -> float:
        """How many times too far the point is from a solution.

        A program whose cones have no interior closes its gap slowly, so a long path may waste more.
        """
        lenience = min(2 ** (max(self.steps - _USUAL_STEPS, 0) / 4), _MOST_LENIENCE)
        errors = self.primal_error, self.dual_error
        exact, other = errors[::-1] if self.goal.exact_duals else errors
        return max(exact / tolerance, max(self.gap / self.goal.gap, other / _LOOSE) / lenience)

    @property
    def diverges(self) -> bool:
        """Whether the duals show that no x is feasible, or x that no duals are."""
        infeasible = -self.dual > _INFEASIBLE * (1 + float(abs(self.in_duals).sum()) / self.worth)
        return infeasible or self.primal > _UNBOUNDED * (1 + self.unbalanced)

    def _direction(self, aim: NDArray, missed: NDArray, allowed: float = math.inf) -> _Step:
        """The step whose scaled parts sum to `aim`, refined if it is out by more than `allowed`."""
        pull = self.transposes[1] @ self.scaling.apply(aim - missed, transposed=True)
        dx, dy = self.reduction.solve(self.in_duals + pull, self.in_equalities)
        if allowed < math.inf:
            left = self.form.equalities @ dx + self.in_equalities
            if abs(left).max(initial=0.0) > allowed:
                more = self.reduction.solve(0 * dx, left)
                dx, dy = dx + more[0], dy + more[1]
        ds = self.form.conic @ dx + self.in_cones
        return _Step(dx, dy, ds, scaled := self.scaling.apply(ds), aim - scaled)

    def advance(self, tolerance: float) -> None:
        scaling, point = self.scaling, self.scaling.point
        scaling.update(self.s, self.z)
        self.reduction.factor(scaling.values, _FLOOR, _RIDGE, partial(self.goal.watch, 0))
        missed = scaling.apply(self.in_cones)
        *_, ds, dz = self._direction(-point, missed)
        left = (point + scaling.stride(ds, 1) * ds) @ (point + scaling.stride(dz, 1) * dz)
        # A gap that is small enough is held, as the equations only grow worse while it falls.
        held = self.goal.gap / 2 * max(abs(self.primal), _LEAST_OBJECTIVE) * self.worth
        products = min(max(left**2 / self.products, held), self.products)
        aim = scaling.aim(ds, dz, products / self.degree)
        allowed = math.inf if self.goal.exact_duals else max(self.unbalanced, tolerance) / 5
        step = self._direction(aim, missed, allowed)
        primal, dual = (scaling.stride(each, _TO_BOUNDARY) for each in step[-2:])
        self.steps += 1
        self.x += primal * step.x
        self.s += primal * step.s
        self.in_cones *= 1 - primal
        self.y += dual * step.y
        self.z += dual * scaling.apply(step.scaled_z, transposed=True)
        self._measure()

    def solution(self) -> Solution:
        unit, worth = self.goal.unit, self.worth
        found = self.form.solution(unit * self.x, self.y / worth, unit * self.s, self.z / worth)
        nothing = self.dual < _LEAST_OBJECTIVE * self.goal.gap and self.dual_error < _LOOSE
        return found._replace(futile=self.diverges or (nothing and not self.goal.exact_duals))


def _approach(path: _Path, tolerance: float) -> Iterator[float]:
    """Step until the path meets a tolerance, diverges or stalls. Each step yields its distance."""
    nearest, waited = np.full(3, np.inf), 0
    while 1 < (distance := path.distance(tolerance)) < math.inf and not path.diverges:
        path.goal.watch(len(path.form.columns))
        path.advance(tolerance)
        yield path.distance(tolerance)
        # An objective that runs away, to a far optimum or to none, is progress too.
        now = np.array([distance, -1 / min(path.dual, -1.0), 1 / max(path.primal, 1.0)])
        gains = (now < nearest / 2).any()
        nearest, waited = (np.minimum(now, nearest), 0) if gains else (nearest, waited + 1)
        if path.steps >= _MOST_STEPS or waited > _PATIENCE:
            break


def solutions(program: ConicProgram, goal: Goal) -> Iterator[Solution]:
    """Ever more feasible points of one path. The last may be one at which it stalled.

    Past the first, rounding may wreck the path short of its tolerance, so its best point is kept.
    """
    path, (first, *closer) = _Path(program, goal), _TOLERANCES
    *_, least = path.distance(first), *_approach(path, first)
    yield path.solution()
    for tolerance in closer:
        if not least <= 1:
            return
        least, best = path.distance(tolerance), None
        for distance in _approach(path, tolerance):
            if distance < least:
                least, best = distance, path.solution()
        if best:
            yield best
