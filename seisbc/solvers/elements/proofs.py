"""From the solver's fields to bounds. A field that fails its checks is no bound."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .cone_program import Effort
from .fields import StressField, VelocityField
from .lower import best_stresses
from .mesh import Mesh
from .problem import Problem
from .stress_check import check_stresses
from .upper import best_velocities
from .velocity_check import check_velocities

TOLERANCE = 1e-6  # on every residual
MARGIN = 100 * TOLERANCE  # each bound moves outwards by this share, to cover its residuals


def _passes(residuals: dict[str, float]) -> bool:
    return all(residual <= TOLERANCE for residual in residuals.values())  # false for NaN


class Static(NamedTuple):
    field: StressField
    yielding: NDArray
    load: float
    residuals: dict[str, float]

    @property
    def passes(self) -> bool:
        return _passes(self.residuals)

    @property
    def bound(self) -> float:
        return self.load * (1 - MARGIN) if self.passes else 0.0


class Kinematic(NamedTuple):
    field: VelocityField
    load: float
    residuals: dict[str, float]

    @property
    def passes(self) -> bool:
        return _passes(self.residuals)

    @property
    def bound(self) -> float:
        return self.load * (1 + MARGIN) if self.passes else math.inf


def _efforts(unit: float) -> Iterator[Effort]:
    """The first suits most fields."""
    yield Effort(unit)
    yield Effort(unit, careful=True)
    # Larger numbers outweigh the regularisation, which shows in the vast domains of a high φ.
    yield Effort(unit / 1000, careful=True)


def prove_lower(problem: Problem, mesh: Mesh, unit: float) -> Static:
    for effort in _efforts(unit):
        with np.errstate(all="ignore"):  # a solver that breaks down may return anything
            field, yielding = best_stresses(problem, mesh, effort)
            found = Static(field, yielding, *check_stresses(problem, field))
        if found.passes:
            break
    return found


def prove_upper(problem: Problem, mesh: Mesh, unit: float) -> Kinematic:
    for effort in _efforts(unit):
        with np.errstate(all="ignore"):
            field = best_velocities(problem, mesh, effort)
            found = Kinematic(field, *check_velocities(problem, field))
        if found.passes:
            break
    return found
