"""The usual back end: our own interior-point method, and Clarabel if none of its points serves."""

from collections.abc import Iterator

from . import clarabel_backend
from .interior_point import method
from .program import ConicProgram, Goal, Solution


def solutions(program: ConicProgram, goal: Goal) -> Iterator[Solution]:
    yield from method.solutions(program, goal)
    yield from clarabel_backend.solutions(program, goal)
