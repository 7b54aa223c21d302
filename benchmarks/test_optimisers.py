"""Each strategy on each problem of the standard suite, grouped by problem."""

import pytest

from seisbc.lab import STRATEGIES, suite

PROBLEMS = suite("standard")


@pytest.mark.parametrize("name", STRATEGIES)
@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.name)
def test_strategy(benchmark, problem, name):
    benchmark.group = problem.name
    rounds = 20 if name in ("ours", "trust_region") else 1
    point = benchmark.pedantic(
        STRATEGIES[name], (problem,), rounds=rounds, warmup_rounds=rounds > 1
    )
    benchmark.extra_info["objective"] = problem.objective(point)
    assert len(point) == problem.dimension
