"""The link between questions and strategies: a question's problems, and their answers."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..kernels.generated import BRANCHES, CASE_ROWS
from ..optimiser.driver import TIE, Optima
from ..optimiser.fans.chunk import branch_index
from ..optimiser.lockstep import UNCONVERGED
from ..selection import ALL_BRANCHES
from ..tasks import parameters, question
from .counting import Counter
from .evaluators import problem_for
from .problem import Problem, Strategy

_SAME = 1e-6  # a strategy has converged if it is this near the default search, or below it
_LATERAL = [
    CASE_ROWS.index(f"{k}_{n}") for k in ("fixed", "growing") for n in ("horizontal", "moment")
]


def _posed(case: NDArray, bits: int, blocks: int) -> Iterator[tuple[int, Problem]]:
    """The driver's jobs for one case. A side that no lateral load drives is never the lower."""
    indices = [index for index in range(len(BRANCHES)) if bits >> index & 1]
    for index in indices + [branch_index(blocks)] * (blocks > 0):
        branch = ALL_BRANCHES[index]
        work = case[_LATERAL] * np.tile([branch.horizontal_sign, branch.moment_sign], 2)
        for side in [side for side in (1.0, -1.0) if np.any(side * work > 0)] or [1.0]:
            yield index, problem_for(branch, case, side)


def search_by(
    strategy: Strategy, cases: NDArray, allowed: NDArray, blocks: NDArray, optima: Optima
) -> None:
    """Replace the default search's optima, which stay as the check on the strategy's."""
    for i, default in enumerate(optima.value.tolist()):
        optima.value[i], optima.branch[i], optima.evaluations[i] = np.inf, -1, 0
        for index, problem in _posed(cases[:, i], int(allowed[i]), int(blocks[i])):
            counter = Counter(problem)
            point = problem.point_of(strategy(counter.problem))
            optima.evaluations[i] += counter.values + counter.derivative_calls
            if (answer := problem.answer(point)) < optima.value[i] * (1 - TIE):
                optima.value[i], optima.branch[i] = answer, index
                optima.mirrored[i], optima.point[i, : len(point)] = problem.mirrored, point
        if optima.value[i] > default * (1 + _SAME):
            optima.flags[i] |= UNCONVERGED


def problems(task: str | Callable[..., Any], /, *arguments: Any, **keywords: Any) -> list[Problem]:
    """Every problem that a question solves: one for each case, branch and side that it searches.

    `task` is a question or its name, and the other arguments are the question's. Its answer for a
    case is the least `answer` over that case's problems.
    """
    name = getattr(task, "__name__", task)
    if "optimiser" not in parameters(name):
        raise ValueError(f"task = {name!r} searches no mechanism, so it has no problems")
    if taken := sorted({"optimiser", "threads"} & keywords.keys()):
        raise ValueError(f"{taken[0]} is not allowed here: the problems are returned unsolved")
    found = []

    def collect(problem: Any) -> NDArray:
        found.append(problem.evaluator.uncounted)
        return found[-1].evaluator.search().point

    question(name)(*arguments, **keywords, optimiser=collect)  # type: ignore[arg-type]
    return found
