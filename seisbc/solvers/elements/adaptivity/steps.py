"""The two steps on each mesh of a ray: its lower bound, and then if need be its upper bound."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..checks.velocities import flows
from ..ground import Ground
from ..mesh.ground_mesh import Mesh
from ..problem import Problem
from . import indicators
from .proofs import Aim, Kinematic, Static

# Where the true value usually lies between the logarithms of one mesh's bounds.
_TRUTH, _SOLID_TRUTH = 0.4, 0.5
_GAIN = 1.01  # of the lower bound, for an enlargement to have helped

# Doubling the triangles should halve the gap. From so many on, leaving this share of it is a stall.
_STALLS_FROM, _STALLED = 500, 0.85


def relative_gap(lower: NDArray | float, upper: NDArray | float) -> NDArray:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.less_equal(upper, lower), 0.0, np.divide(upper, lower) - 1)


def likely_share(ground: Ground) -> float:
    return _SOLID_TRUTH if ground.solid else _TRUTH


def between(lower: Any, upper: Any, share: float) -> Any:
    """A weighted geometric mean of two bounds, which is NaN between zero and infinity."""
    with np.errstate(invalid="ignore"):
        return np.power(lower, 1 - share) * np.power(upper, share)


class Plan(NamedTuple):
    """The mesh and the aim of a solve."""

    mesh: Mesh
    aim: Aim
    enlargements: int = 0


@dataclass(frozen=True, eq=False)
class Analysis:
    """The best fields so far and the latest plan, for one direction of the inertia.

    While the latest lower bound is `waiting` for its upper bound, the indicators are the last
    mesh's.
    """

    problem: Problem
    plan: Plan
    static: Static
    waiting: Static | None
    kinematic: Kinematic | None = None
    estimate: float = math.inf  # between the last pair of bounds
    errors: Any = None  # by triangle and side
    reaches_edge: bool = False  # failure reaches an edge that could move
    large_enough: bool = False  # a larger mesh gave the stresses about a slope nothing
    reaches_base: bool = False
    rejected: int = 0  # the fields that have failed their checks
    trail: tuple[tuple[int, float], ...] = ()  # the triangles and gap of each earlier mesh

    @property
    def mesh(self) -> Mesh:
        return self.plan.mesh

    @property
    def upper(self) -> float:
        return self.kinematic.bound if self.kinematic else math.inf

    @property
    def gap(self) -> float:
        return float(relative_gap(self.static.bound, self.upper))

    @property
    def stalled(self) -> bool:
        earlier = [gap for count, gap in self.trail if _STALLS_FROM <= count <= len(self.mesh) / 2]
        return bool(earlier) and _STALLED * earlier[-1] <= self.gap


class Analyses(NamedTuple):
    """The analyses for both directions of the inertia. Each bound is the lesser of theirs."""

    analyses: tuple[Analysis, ...]

    @property
    def weakest(self) -> Analysis:
        """The analysis that gives the lower bound."""
        return min(self.analyses, key=lambda analysis: analysis.static.bound)

    @property
    def failing(self) -> Analysis:
        """The analysis that gives the upper bound."""
        return min(self.analyses, key=lambda analysis: (analysis.upper, not analysis.kinematic))

    @property
    def lower(self) -> float:
        return self.weakest.static.bound

    @property
    def upper(self) -> float:
        return self.failing.upper


def with_lower(problem: Problem, plan: Plan, static: Static, old: Analysis | None) -> Analysis:
    """The analysis after a new mesh's lower bound. One that is no better keeps the `old` field."""
    if not old:
        return Analysis(problem, plan, static, static, rejected=int(not static.passes))
    # Hazy multipliers far out would ask for a larger mesh for ever.
    enlarged = plan.enlargements > old.plan.enlargements
    in_vain = enlarged and 0 < static.bound < _GAIN * old.static.bound
    return replace(
        old,
        plan=plan,
        static=max(static, old.static, key=lambda proof: (proof.bound, proof.passes)),
        waiting=static,
        large_enough=bool((old.large_enough or in_vain) and problem.ground.slope),
        rejected=old.rejected + (not static.passes),
        trail=(*old.trail, (len(old.mesh), old.gap)),
    )


@np.errstate(all="ignore")
def with_upper(old: Analysis, kinematic: Kinematic) -> Analysis:
    """The analysis after the upper bound that it waited for, with that mesh's indicators."""
    assert old.waiting
    ground, mesh, static = old.problem.ground, old.mesh, old.waiting
    plastic, flow = static.plastic_multipliers, flows(ground, kinematic.field)
    if static.passes or not ground.slope:
        errors = indicators.errors(ground, mesh, static.field, plastic, kinematic.field, flow)
    else:
        errors = indicators.without_stresses(mesh, flow)
    reached = indicators.flow_reaches(mesh.whole, flow) if kinematic.passes else set()
    yields_beyond = static.passes and indicators.extension_yields(mesh, plastic)
    on_base = mesh.domain.on_base  # it has little strength to spare, so thrust reaches any wall
    at_any_edge = bool(reached) or (yields_beyond and not old.large_enough)
    reaches_base = on_base and mesh.domain.base < ground.rock and "floor" in reached
    better, upper = kinematic.bound <= old.upper, min(kinematic.bound, old.upper)
    return replace(
        old,
        waiting=None,
        kinematic=kinematic if better else old.kinematic,
        estimate=between(old.static.bound, upper, likely_share(ground))
        if old.static.bound
        else math.inf,
        errors=errors,
        reaches_edge="walls" in reached if on_base else at_any_edge,
        reaches_base=reaches_base if better else old.reaches_base,
        rejected=old.rejected + (not kinematic.passes),
    )
