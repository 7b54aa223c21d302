"""Each group puts seisbc beside its baseline. `extra_info` has the cases in one call."""

import pytest
from workloads import (
    CIRCLE,
    ENVELOPE,
    clay,
    frictional,
    pyslammer_displacements,
    scipy_capacity,
    single_cases,
    sliding_blocks,
    vesic_formula,
)

import seisbc

WORKLOADS = {
    "M1": (frictional, "M1"),
    "all mechanisms, frictional": (frictional, None),
    "all mechanisms, clay": (clay, None),
}


def _run(benchmark, group, cases, call):
    benchmark.group, benchmark.extra_info["cases"] = group, cases
    return benchmark.pedantic(call, rounds=5, warmup_rounds=1)


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("name", WORKLOADS)
def test_seisbc_100_000_cases(benchmark, name, threads):
    draw, mechanism = WORKLOADS[name]
    cases = draw(100_000) | {"mechanism": mechanism, "threads": threads}
    assert _run(benchmark, name, 100_000, lambda: seisbc.capacity(**cases)).converged.all()


@pytest.mark.parametrize("name", WORKLOADS)
def test_scipy_10_cases(benchmark, name):
    draw, mechanism = WORKLOADS[name]
    cases = single_cases(draw(10))
    found = _run(benchmark, name, 10, lambda: [scipy_capacity(case, mechanism) for case in cases])
    assert found == pytest.approx(seisbc.capacity(**draw(10), mechanism=mechanism).q_ult, rel=1e-6)


def test_single_call(benchmark):
    (case,) = single_cases(frictional(1))
    benchmark.group = "one call"
    assert benchmark(seisbc.capacity, **case, mechanism="M1").status == "ok"


def test_vesic_formula(benchmark):
    benchmark.group = "one call"
    assert benchmark(vesic_formula()) > 0


def test_circle(benchmark):
    benchmark.group = "circle"
    assert benchmark(seisbc.capacity, **CIRCLE).status == "ok"


def test_scipy_circle(benchmark):
    found = _run(benchmark, "circle", 1, lambda: scipy_capacity(CIRCLE))
    assert found == pytest.approx(seisbc.capacity(**CIRCLE).q_ult, rel=1e-6)


def test_newmark(benchmark):
    benchmark.group = "sliding block"
    assert benchmark(seisbc.newmark, *sliding_blocks(), threads=1).displacement[0] > 0


def test_pyslammer(benchmark):
    found = _run(benchmark, "sliding block", 20, lambda: pyslammer_displacements(*sliding_blocks()))
    exact = seisbc.newmark(*sliding_blocks()).displacement
    assert found == pytest.approx(exact, rel=0.03, abs=1e-3)


def test_envelope(benchmark):
    benchmark.group = "envelope"
    assert benchmark(seisbc.envelope, **ENVELOPE, threads=1).status.size == 200


def test_scipy_one_envelope_point(benchmark):
    assert _run(benchmark, "envelope", 1, lambda: scipy_capacity(ENVELOPE)) > 0
