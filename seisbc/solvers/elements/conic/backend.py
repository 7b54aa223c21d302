"""The usual back end: our own interior-point method, and Clarabel if none of its points serves."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy import sparse

from . import clarabel_backend
from .interior_point import method
from .program import ConicProgram, Goal, Nonnegative, SecondOrder, Solution


def solutions(program: ConicProgram, goal: Goal) -> Iterator[Solution]:
    yield from method.solutions(program, goal)
    yield from clarabel_backend.solutions(program, goal)


@cache
def compile_kernels() -> None:
    """Compile or load all that a plane program needs, by solving a small one."""
    circle, wall = sparse.csr_array(np.eye(3)[[2, 0, 1]]), sparse.csr_array([[-1.0, 0, 1]])
    blocks = ("circle", SecondOrder(), circle), ("wall", Nonnegative(), wall)
    program = ConicProgram.stacked(np.ones(2), blocks, np.zeros(2, int))
    next(method.solutions(program, Goal(False, 0.1, 1.0)))
