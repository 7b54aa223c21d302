"""From a program to a bound: solve, check, and solve again with more care if the field fails."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.footing import CIRCLE
from ..checks.stresses import check_stresses
from ..checks.velocities import SupportingPlane, check_velocities
from ..conic.program import Goal
from ..formulation.lower_bound import LowerBound
from ..formulation.upper_bound import UpperBound
from ..mesh.extrusion import around_circle
from ..mesh.fields import StressField, VelocityField
from ..mesh.ground_mesh import Mesh
from ..problem import Problem
from .effort import Effort

TOLERANCE = 1e-6  # on every residual
MARGIN = 100 * TOLERANCE  # each bound moves outwards by this share, to cover its residuals


def _passes(residuals: dict[str, float]) -> bool:
    return all(residual <= TOLERANCE for residual in residuals.values())  # false for NaN


class Static(NamedTuple):
    """A stress field, and the load multiplier that it proves to be carried, which may be zero."""

    field: StressField
    plastic_multipliers: NDArray
    bound: float
    residuals: dict[str, float]

    @property
    def passes(self) -> bool:
        return _passes(self.residuals)


class Kinematic(NamedTuple):
    """A velocity field, and the load multiplier that it proves to fail, which may be infinite."""

    field: VelocityField
    plane: SupportingPlane
    bound: float
    residuals: dict[str, float]

    @property
    def passes(self) -> bool:
        return _passes(self.residuals)


class Aim(NamedTuple):
    """The order of the `pressure` at collapse, and the share of a bound that a solve may waste."""

    pressure: float
    waste: float = 1e-4


@np.errstate(all="ignore")  # a back end that breaks down may return anything
def prove_lower(problem: Problem, mesh: Mesh, aim: Aim, effort: Effort) -> Static:
    lower, bound = LowerBound(problem, mesh), 0.0
    goal = Goal(False, aim.waste, aim.pressure, effort.spend)
    for solution in effort.backend(lower.program.conic, goal):
        field = lower.field(solution)
        if _passes(residuals := check_stresses(problem, field)):
            fixed = problem.ray.size_at(0.0) / problem.load_rate
            bound = max(field.multiplier - MARGIN * max(field.multiplier, fixed), 0.0)
        if solution.futile or _passes(residuals):
            break
    return Static(field, lower.plastic_multipliers(solution, aim.pressure), bound, residuals)


@np.errstate(all="ignore")
def prove_upper(problem: Problem, mesh: Mesh, aim: Aim, effort: Effort) -> Kinematic:
    if problem.ground.solid and problem.ground.footing is CIRCLE:
        mesh = around_circle(mesh, problem.ground)
    upper, goal = UpperBound(problem, mesh), Goal(True, aim.waste, aim.pressure, effort.spend)
    for solution in effort.backend(upper.program.conic, goal):
        field = upper.field(solution)
        plane, work, residuals = check_velocities(problem, field)
        if _passes(residuals):
            plane = plane._replace(reserve=plane.reserve + MARGIN * work)
            return Kinematic(field, plane, plane.multiplier(problem), residuals)
        if solution.futile:
            break
    return Kinematic(field, plane, math.inf, residuals)
