"""The usual back end: our own interior-point method, and Clarabel if none of its points serves."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy import sparse

from . import clarabel_backend
from .interior_point import method
from .program import ConicProgram, Goal, Nonnegative, SecondOrder, Semidefinite, Solution

_MOST_SOLID = 30_000  # unknowns; with more, an iteration of Clarabel takes seconds


def solutions(program: ConicProgram, goal: Goal) -> Iterator[Solution]:
    yield from method.solutions(program, goal)
    solid = any(block.cone == Semidefinite() for block in program.blocks.values())
    if not solid or len(program.objective) <= _MOST_SOLID:
        yield from clarabel_backend.solutions(program, goal)


@cache
def compile_kernels(solid: bool = False) -> None:
    """Compile or load all that a program needs, by solving a small one."""
    circle, wall = sparse.csr_array(np.eye(3)[[2, 0, 1]]), sparse.csr_array([[-1.0, 0, 1]])
    blocks: tuple = ("circle", SecondOrder(), circle), ("wall", Nonnegative(), wall)
    ball = sparse.csr_array(np.eye(3)[[2, 0, 2, 1, 0, 2]])
    blocks += (("ball", Semidefinite(), ball),) * solid
    program = ConicProgram.stacked(np.ones(2), blocks, np.zeros(2, int))
    next(method.solutions(program, Goal(False, 0.1, 1.0)))
