"""Solve, check and refine until the bounds are close enough or the budget is spent."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import indicators
from .domain import domain_for
from .mesh import Mesh
from .meshing import fan_mesh, grown
from .problem import Problem
from .proofs import Kinematic, Static, prove_lower, prove_upper

_MOST_ENLARGEMENTS = 4
_GROWTH, _LEAST_GROWTH = 1.7, 1.1  # of the number of triangles in a round
# A flatter mesh refines better, so it is taken even if its first gap is this much wider.
_FLATTEST, _FLATNESS_ALLOWANCE = 8, 1.3


@dataclass(frozen=True, eq=False)
class Analysis:
    """For one direction of shaking: the best fields so far, and the latest mesh."""

    problem: Problem
    mesh: Mesh
    static: Static
    kinematic: Kinematic
    errors: NDArray  # by triangle
    cramped: bool  # failure reaches an edge that could move
    enlargements: int
    rejected: int  # the fields that have failed their checks
    shaped: bool = False  # the triangles' flatness has been chosen

    @property
    def gap(self) -> float:
        return relative_gap(self.static.bound, self.kinematic.bound)

    @property
    def reaches_base(self) -> bool:
        return (
            self.mesh.domain.on_base
            and self.kinematic.passes
            and indicators.flow_reaches(self.problem, self.kinematic.field, "floor")
        )


class Round(NamedTuple):
    """The ground must stand both directions of shaking, so each bound is the lesser of two."""

    analyses: tuple[Analysis, ...]

    @property
    def weakest(self) -> Analysis:
        """The one that gives the lower bound."""
        return min(self.analyses, key=lambda analysis: analysis.static.bound)

    @property
    def failing(self) -> Analysis:
        """The one that gives the upper bound."""
        return min(self.analyses, key=lambda analysis: analysis.kinematic.bound)

    @property
    def lower(self) -> float:
        return self.weakest.static.bound

    @property
    def upper(self) -> float:
        return self.failing.kinematic.bound

    @property
    def base(self) -> float:
        """The depth down to which the stress fields of all directions are admissible."""
        return min(analysis.mesh.domain.base for analysis in self.analyses)

    @property
    def triangles(self) -> int:
        return sum(len(analysis.mesh) for analysis in self.analyses)


def relative_gap(lower: float, upper: float) -> float:
    return (upper - lower) / lower if lower else math.inf if upper else 0.0


def _is_cramped(problem: Problem, mesh: Mesh, static: Static, kinematic: Kinematic) -> bool:
    def flows_to(part: str) -> bool:
        return kinematic.passes and indicators.flow_reaches(problem, kinematic.field, part)

    if mesh.domain.on_base:  # it has little strength to spare, so thrust reaches walls however far
        return flows_to("walls")
    struts_yield = static.passes and indicators.struts_yield(mesh, static.yielding)
    return struts_yield or flows_to("walls") or flows_to("floor")


def _analyse(problem: Problem, mesh: Mesh, unit: float, enlargements: int) -> Analysis:
    kinematic = prove_upper(problem, mesh, unit)
    static = prove_lower(problem, mesh, kinematic.load if 0 < kinematic.bound < math.inf else unit)
    with np.errstate(all="ignore"):
        errors = indicators.errors(problem, mesh, static.field, static.yielding, kinematic.field)
        cramped = _is_cramped(problem, mesh, static, kinematic)
    rejected = (not static.passes) + (not kinematic.passes)
    return Analysis(problem, mesh, static, kinematic, errors, cramped, enlargements, rejected)


def _start(problem: Problem, enlargements: int = 0, flatness: int = 1) -> Analysis:
    half = fan_mesh(domain_for(problem, enlargements), problem.contact, flatness)
    mesh = half if problem.symmetric else half.whole
    return _analyse(problem, mesh, problem.rough_capacity(), enlargements)


def _enlarge(old: Analysis) -> Analysis:
    """The firm base may move too, so nothing proved so far is kept."""
    new = _start(old.problem, old.enlargements + 1)
    return replace(new, rejected=old.rejected + new.rejected)


def _improved(old: Analysis, new: Analysis) -> Analysis:
    """On the new mesh. A bound that does not improve keeps its old field."""
    return replace(
        new,
        static=max(new.static, old.static, key=lambda proof: proof.bound),
        kinematic=min(new.kinematic, old.kinematic, key=lambda proof: proof.bound),
        rejected=old.rejected + new.rejected,
        shaped=True,
    )


def _flatten(old: Analysis) -> Analysis:
    """Near sliding, and on weak surfaces, failure is shallow and wants flat triangles."""
    best = replace(old, shaped=True)
    while math.isfinite(old.gap) and best.mesh.flatness < _FLATTEST:
        trial = _start(old.problem, old.enlargements, 2 * best.mesh.flatness)
        if trial.gap >= _FLATNESS_ALLOWANCE * old.gap:
            break
        best = _improved(best, trial)
    return best


def _refine(old: Analysis, room: int) -> Analysis:
    """In equal steps that end on the budget."""
    ratio = room / len(old.mesh)
    steps = math.ceil(math.log(ratio, _GROWTH))
    mesh = grown(old.mesh, old.errors, round(len(old.mesh) * ratio ** (1 / steps)))
    known = 0 < old.kinematic.bound < math.inf
    unit = old.kinematic.load if known else old.problem.rough_capacity()
    return _improved(old, _analyse(old.problem, mesh, unit, old.enlargements))


def rounds(problems: Sequence[Problem], known: float, gap: float, budget: int) -> Iterator[Round]:
    """Ever closer bounds. `known` is an upper bound from elsewhere, which counts towards `gap`.

    Only the direction that holds the lower bound down is worked on. The meshes share the `budget`.
    """
    state = Round(tuple(map(_start, problems)))
    while True:
        yield state
        old = state.weakest
        room = budget - state.triangles + len(old.mesh)
        if relative_gap(state.lower, min(state.upper, known)) <= gap:
            return
        if old.cramped and old.enlargements < _MOST_ENLARGEMENTS:
            new = _enlarge(old)
        elif not old.shaped and room > len(old.mesh):
            new = _flatten(old)
        elif room >= _LEAST_GROWTH * len(old.mesh):
            new = _refine(old, room)
            if len(new.mesh) == len(old.mesh):
                return
        else:
            return
        state = Round(tuple(new if each is old else each for each in state.analyses))
