"""The refinement loop for one ray: solve, check, and enlarge or refine the mesh, or stop."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.keywords import CLAY_GAP, FRICTION_GAP
from ..ground import Ground
from ..mesh.domain import domain_for
from ..mesh.fan import fan_mesh
from ..mesh.ground_mesh import Mesh
from ..mesh.refinement import cut_at, refined
from ..problem import Problem
from . import indicators
from .effort import Effort
from .proofs import Aim, Kinematic, Static, prove_lower, prove_upper

_MOST_ENLARGEMENTS = 4
_GAIN = 1.01  # of the lower bound, for an enlargement to have helped
_CLOSEST_RING, _WIDEST_RING = 0.03, 0.1  # the first about each edge of the footing

# Factors on the number of triangles in a step.
_LEAST_GROWTH, _LEAST_AIMED, _USUAL_GROWTH, _MOST_AIMED = 1.1, 1.3, 1.7, 2.0
_ORDER = 1.7  # the gap falls about as this power of their number
_OVERSHOOT = 1.15  # of the gap aimed at, as a near miss costs a whole step

# A solve stops short of its optimum by up to this share of the last gap, within limits.
_WASTED_GAP, _LEAST_WASTE, _MOST_WASTE = 0.015, 2e-5, 1e-3

# Doubling the triangles should halve the gap. From so many on, leaving this share of it is a stall.
_STALLS_FROM, _STALLED = 500, 0.85


def relative_gap(lower: NDArray | float, upper: NDArray | float) -> NDArray:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.less_equal(upper, lower), 0.0, np.divide(upper, lower) - 1)


@dataclass(frozen=True, eq=False)
class Analysis:
    """The best fields so far and the latest mesh, for one direction of the inertia."""

    problem: Problem
    mesh: Mesh
    static: Static
    kinematic: Kinematic
    errors: NDArray  # by triangle and side
    reaches_edge: bool  # failure reaches an edge that could move
    large_enough: bool  # a larger mesh gave the stresses about a slope nothing
    reaches_base: bool
    enlargements: int
    rejected: int  # the fields that have failed their checks
    trail: tuple[tuple[int, float], ...]  # the triangles and gap of each earlier step

    @property
    def gap(self) -> float:
        return float(relative_gap(self.static.bound, self.kinematic.bound))

    @property
    def stalled(self) -> bool:
        earlier = [gap for count, gap in self.trail if _STALLS_FROM <= count <= len(self.mesh) / 2]
        return bool(earlier) and _STALLED * earlier[-1] <= self.gap

    @property
    def aim(self) -> Aim:
        """The aim of the next solve."""
        problem, bound = self.problem, self.kinematic.bound
        pressure = problem.ray.size_at(bound) if bound < math.inf else 0.0
        waste = min(max(_WASTED_GAP * self.gap, _LEAST_WASTE), _MOST_WASTE)
        return Aim(pressure or _first_pressure(problem), waste)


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
        return min(self.analyses, key=lambda analysis: analysis.kinematic.bound)

    @property
    def lower(self) -> float:
        return self.weakest.static.bound

    @property
    def upper(self) -> float:
        return self.failing.kinematic.bound


class Plan(NamedTuple):
    """The mesh and the scale of the next solve."""

    mesh: Mesh
    aim: Aim
    enlargements: int = 0


def _first_pressure(problem: Problem) -> float:
    return problem.ray.size_at(0.0) or problem.ground.pressure_scale(problem.contact)


def first_plan(problem: Problem, base: float, enlargements: int = 0) -> Plan:
    """The first mesh, with rings close around a corner that is weak beside the ground below."""
    ground, soil = problem.ground, problem.ground.bearing
    friction, depth = math.tan(soil.phi), ground.embedment
    at_corner = soil.cohesion_at(depth) + float(ground.overburden_at(depth)) * friction
    share = at_corner and at_corner / (at_corner + soil.gradient + soil.weight * friction)
    ring = min(_WIDEST_RING, _CLOSEST_RING + share / 2) * problem.contact
    half = fan_mesh(domain_for(ground, base, enlargements), ring)
    for kink in ground.kinks:
        half = cut_at(half, kink)
    return Plan(
        half if problem.symmetric else half.whole,
        Aim(_first_pressure(problem), _MOST_WASTE),
        enlargements,
    )


def _growth(ground: Ground, gap: float) -> float:
    """The factor on the cells. It aims at the usual gap, so that all gaps take the same steps."""
    excess = gap / (FRICTION_GAP if ground.frictional else CLAY_GAP)
    if not 1 < excess < math.inf:
        return _USUAL_GROWTH
    needed = (_OVERSHOOT * excess) ** (1 / _ORDER)
    return max(needed ** (1 / math.ceil(math.log(needed, _MOST_AIMED))), _LEAST_AIMED)


def next_plan(old: Analysis, gap: float, room: int) -> Plan | None:
    """The next mesh, or None if there is no `room` for more cells or they no longer help."""
    if old.reaches_edge and old.enlargements < _MOST_ENLARGEMENTS:
        return first_plan(old.problem, old.mesh.domain.base, old.enlargements + 1)
    if old.stalled or room < _LEAST_GROWTH * len(old.mesh):
        return None
    count = len(old.mesh) * _growth(old.problem.ground, gap)
    mesh = refined(old.mesh, old.errors, room if _LEAST_GROWTH * count > room else round(count))
    return Plan(mesh, old.aim, old.enlargements)


def _gains_nothing(old: Analysis, enlargements: int, static: Static) -> bool:
    """Whether an enlargement was in vain. Hazy multipliers far out would ask for more for ever."""
    return enlargements > old.enlargements and 0 < static.bound < _GAIN * old.static.bound


def analyse(problem: Problem, plan: Plan, old: Analysis | None, effort: Effort) -> Analysis:
    """Both bounds on a plan's mesh. One that does not improve on the `old` keeps that field."""
    mesh, aim, enlargements = plan
    posed = problem, mesh, aim, effort
    upper = effort.helper.submit(prove_upper, *posed) if effort.helper else None
    static = prove_lower(*posed)
    kinematic = upper.result() if upper else prove_upper(*posed)
    with np.errstate(all="ignore"):
        ground, plastic = problem.ground, static.plastic_multipliers
        if static.passes or not ground.slope:
            errors = indicators.errors(ground, mesh, static.field, plastic, kinematic.field)
        else:
            errors = indicators.without_stresses(ground, mesh, kinematic.field)
        reached = indicators.flow_reaches(ground, kinematic.field) if kinematic.passes else set()
        yields_beyond = static.passes and indicators.extension_yields(mesh, plastic)
    in_vain = old and (old.large_enough or _gains_nothing(old, enlargements, static))
    large_enough = bool(in_vain and ground.slope)
    on_base = mesh.domain.on_base  # it has little strength to spare, so thrust reaches any wall
    at_any_edge = bool(reached) or (yields_beyond and not large_enough)
    reaches_edge = "walls" in reached if on_base else at_any_edge
    rejected = (not static.passes) + (not kinematic.passes)
    reaches_base = on_base and mesh.domain.base < ground.rock and "floor" in reached
    if old:
        rejected += old.rejected
        static = max(static, old.static, key=lambda proof: (proof.bound, proof.passes))
        if old.kinematic.bound < kinematic.bound:
            kinematic, reaches_base = old.kinematic, old.reaches_base
    trail = (*old.trail, (len(old.mesh), old.gap)) if old else ()
    facts = reaches_edge, large_enough, reaches_base, enlargements, rejected, trail
    return Analysis(problem, mesh, static, kinematic, errors, *facts)
