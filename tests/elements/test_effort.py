"""What a solve may spend: its limits of work and time, and how searches and sweeps save on it."""

import signal
import threading
import time

import numpy as np
import pandas as pd
import pytest
from elements.grounds import draw_ground
from elements.strips import n_c

import seisbc
from seisbc import Layer
from seisbc.questions import safety_factor
from seisbc.solvers.elements import requests, solver
from seisbc.solvers.elements.adaptivity import effort
from seisbc.solvers.elements.load_set import firm_base
from seisbc.support.roots import last_passing_thriftily

SAND = {"width": 1, "phi": 30, "unit_weight": 2}
EXACT_N_GAMMA = 14.754  # Martin (2005)
LAYERED = {"phi": 32, "unit_weight": 18, "layers": [Layer(depth=2, cohesion=45, unit_weight=18)]}
LOADS = {"vertical": 330, "horizontal": 35}


@pytest.fixture
def work(monkeypatch):
    """A function that gives the work since it was last called."""
    amounts, real = [], firm_base.bound_cases

    def counted(request, own):
        found = real(request, own)
        amounts.append(found.work)
        return found

    monkeypatch.setattr(firm_base, "bound_cases", counted)
    return lambda: sum(amounts.pop() for _ in range(len(amounts)))


@pytest.fixture
def clock(monkeypatch):
    """A clock on which each reading takes a second, so that a time limit always cuts alike."""

    class Clock:
        now = 0.0

        def monotonic(self):
            self.now += 1
            return self.now

    ticking = Clock()
    monkeypatch.setattr(effort, "time", ticking)
    monkeypatch.setattr(solver, "time", ticking)
    monkeypatch.setattr(safety_factor, "time", ticking)


def test_the_estimate_is_near_the_exact_value_long_before_the_bounds_are():
    found = seisbc.bracket(**SAND, gap=0.15)
    assert found.gap > 0.08 and found.best == pytest.approx(EXACT_N_GAMMA, rel=found.gap / 10)
    assert found.to_dict()["best"] == found.best and "an estimate and no bound" in str(found)
    assert seisbc.bracket(1, cohesion=1).best == pytest.approx(np.pi + 2, rel=0.005)


@pytest.mark.parametrize("seed", [6008, 6052, 6094])  # the plain geometric mean is 4 to 6% high
def test_the_estimate_allows_for_an_upper_bound_that_lags(seed):
    rough, fine = (seisbc.bracket(**draw_ground(seed), gap=gap) for gap in (0.15, 0.03))
    assert rough.best == pytest.approx(np.sqrt(fine.lower * fine.upper), rel=0.03)


def test_a_direction_of_shaking_that_does_not_govern_gets_no_upper_bound():
    found = seisbc.bracket(2, cohesion=50, unit_weight=18, kh=0.3, rock_depth=4)
    assert [bool(each.kinematic) for each in found.analysis.analyses] == [True, False]
    assert (found.status, found.stopped_by) == ("ok", "gap")


def test_work_is_bounded_and_repeats_on_any_threads(monkeypatch):
    monkeypatch.setattr(requests, "_MOST_WORK", 3e5)
    one, two = (seisbc.bracket(**SAND, threads=threads) for threads in (1, 2))
    assert (one.status, one.stopped_by, one.work) == ("wide", "work", 3e5)
    assert 0 < one.lower < EXACT_N_GAMMA < one.upper and "limit of work" in str(one)
    assert (two.lower, two.upper, two.work) == (one.lower, one.upper, one.work)
    assert seisbc.bracket(**SAND, elements=48_000).status == "ok"


def test_a_stall_and_the_budget_of_triangles_are_named():
    found = seisbc.bracket(**SAND, elements=300)
    assert (found.status, found.stopped_by) == ("wide", "elements") and "more elements" in str(
        found
    )


@pytest.mark.parametrize("seconds", [1, 25, 70])
def test_a_time_limit_gives_the_bounds_so_far(seconds, clock):
    found = seisbc.bracket(**SAND, time_limit=seconds, threads=1)
    assert (found.status, found.stopped_by) == ("timed_out", "time_limit")
    assert found.lower <= found.best <= found.upper and "time limit" in str(found)
    assert (seconds > 1) == (found.lower > 0) and found.lower < EXACT_N_GAMMA < found.upper


SLIDING_BELOW = {"width": 2, "unit_weight": 18, "kh": 0.21, "cohesion": 54, "threads": 1}
SLIDING_BELOW["layers"] = [Layer(depth=1.7, cohesion=22)]


@pytest.mark.parametrize("vertical", [92, [92, 60, 120]])
def test_no_time_limit_passes_a_footing_that_reaches_its_assumed_base(vertical, clock):
    loads = {"vertical": vertical, "moment": np.multiply(vertical, 0.001 * np.array(vertical))}
    assert np.all(seisbc.design_check(**SLIDING_BELOW, **loads).status == "firm_base")
    for seconds in np.arange(10, 130, 12) / np.size(vertical):
        assert not np.any(seisbc.design_check(**SLIDING_BELOW, **loads, time_limit=seconds).passes)


def test_a_load_that_does_not_govern_is_tested_against_the_assumed_base():
    loads = {"vertical": [60, 92, 80], "moment": [38, 0, 40]}
    alone = [
        seisbc.design_check(**SLIDING_BELOW, vertical=vertical, moment=moment).passes
        for vertical, moment in zip(*loads.values(), strict=True)
    ]
    assert (
        alone == [True, False, True] == list(seisbc.design_check(**SLIDING_BELOW, **loads).passes)
    )


def test_a_lack_of_time_is_never_called_a_lack_of_capacity(clock, tmp_path):
    hurried = {"method": "elements", "time_limit": 1, "threads": 1}
    record = {"acceleration": [0, 0.05, 0], "dt": 0.01}
    assert (
        seisbc.displacement(4, cohesion=40, vertical=550, **record, **hurried).status == "timed_out"
    )
    assert set(seisbc.envelope(2, **LAYERED, points=8, **hurried).status) == {"timed_out"}
    check = seisbc.design_check(2.5, **LAYERED, **LOADS, **hurried)
    assert (check.passes, check.verdict) == (False, "NOT SHOWN TO PASS")
    check.report(tmp_path / "sheet.html")
    assert "FAILS" not in (tmp_path / "sheet.html").read_text("utf-8")


def test_a_time_limit_holds_for_a_whole_envelope_and_bounds_the_factor_of_safety(clock, work):
    seisbc.envelope(2, cohesion=50, method="elements", time_limit=60, threads=1)
    one = work()
    check = seisbc.design_check(2.5, **LAYERED, **LOADS, time_limit=60, gap=0.002, threads=1)
    single = work()
    assert one < 2 * single and check.passes and check.safety_factor >= 1 and work() < 5 * single


def test_a_row_that_passes_has_a_factor_of_safety_of_at_least_its_partial_factors():
    vertical = np.array([5000, 60, 80, 100, 120, 140, 160, 180, 200, 220])
    check = seisbc.design_check(2.5, **LAYERED, vertical=vertical, approach="DA1-2")
    assert list(check.passes) == [False] + [True] * 9
    assert check.safety_factor[0] < 1 and check.safety_factor[1:].min() >= 1.25


@pytest.mark.parametrize("seed", [5, 11, 15, 39])
def test_a_solve_that_is_cut_short_anywhere_claims_no_more_than_a_whole_one(seed, clock):
    """These grounds need checks after their refinement: of a buried load, or of a firm base."""
    ground = draw_ground(seed) | {"gap": 0.2, "threads": 1}
    for name in ("inclination", "eccentricity"):
        ground.pop(name, None)
    loads = {"vertical": 100 * ground["width"], "method": "elements"}
    whole = seisbc.load_factor(**ground, **loads)
    for seconds in (10, 40, 65, 100):
        cut = seisbc.load_factor(**ground, **loads, time_limit=seconds)
        assert cut.lower <= whole.lower * (1 + 1e-9) and cut.upper >= whole.upper * (1 - 1e-9)
        assert cut.status in ("timed_out", whole.status)
        assert cut.status == whole.status or whole.status == "ok" or cut.lower < whole.lower


def test_a_check_that_timed_out_passes_only_on_a_lower_bound(clock):
    check = {**SAND, "vertical": 5, "method": "elements", "threads": 1}
    early, late = (seisbc.design_check(**check, time_limit=seconds) for seconds in (2, 40))
    assert (early.status, early.passes, late.status, late.passes) == (
        "timed_out",
        False,
        "timed_out",
        True,
    )


def test_only_the_elements_take_a_time_limit():
    with pytest.raises(ValueError, match=r"time_limit.*'elements' covers it"):
        seisbc.capacity(**SAND, time_limit=1)
    with pytest.raises(ValueError, match="time_limit"):
        seisbc.bracket(**SAND, time_limit=0)
    assert seisbc.design_check(**SAND, vertical=5, time_limit=1).method == "characteristics"


@pytest.mark.parametrize("threads", [1, 2, 4])
def test_ctrl_c_stops_every_thread_within_an_iteration(threads, monkeypatch):
    real, calls, lock = effort.Effort.spend, [], threading.Lock()

    def spend(self, amount):
        with lock:
            calls.append(amount)
            if len(calls) == 8:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        time.sleep(0.05 * (len(calls) >= 8))
        real(self, amount)

    monkeypatch.setattr(effort.Effort, "spend", spend)
    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        seisbc.bracket(1, phi=[30, 35], unit_weight=2, gap=0.005, threads=threads)
    assert len(calls) < 8 + 4 * threads and threading.active_count() == before


@pytest.mark.parametrize("more", [{}, {"kh": 0.1, "embedment": 0.8}])
def test_the_searches_cost_a_few_solves_and_end_just_on_the_safe_side(more, work):
    check = seisbc.design_check(2.5, **LAYERED, **LOADS, **more)
    single, factor = work(), check.safety_factor
    assert 0 < work() <= 2 * single
    weaker = {"gamma_m": [factor, 1.025 * factor], "gamma_rd": 1}
    again = seisbc.design_check(2.5, **LAYERED, **LOADS, **more, **weaker, gap=0.015)
    assert again.utilisation[0] < 1.01 and again.utilisation[1] > 1
    work()
    least = seisbc.least_width(**LAYERED, **LOADS, **more)
    search = work()
    alone = seisbc.design_check(least.width, **LAYERED, **LOADS, **more)
    assert search <= 4 * work() and 0.97 < least.utilisation <= 1
    assert (alone.utilisation, alone.status) == (least.utilisation, least.status)


def test_a_thrifty_search_ends_on_a_passing_value_at_a_root_a_cliff_or_a_limit():
    curves = [
        lambda x: (x / 3) ** 4,
        lambda x: 0.5 if x < 3 else np.inf,
        lambda _: 0.5,
        lambda _: 2,
    ]
    counts = np.zeros(4, int)

    def used(rows, values):
        counts[rows] += 1
        return np.array([curves[row](value) for row, value in zip(rows, values, strict=True)])

    found = last_passing_thriftily(used, np.full(4, 2.0), (0.1, 50), 2.0, 0.01)
    assert (found[:2] > 2.96).all() and (found[:2] < 3).all() and counts[0] == 3
    assert found[2] == 50 and np.isnan(found[3]) and counts.max() < 12


@pytest.mark.parametrize("task", ["load_factor", "design_check"])
def test_a_sweep_shares_each_footings_fields_and_solves_its_governing_row(task, work, tmp_path):
    random, ground = np.random.default_rng(5), {"cohesion": 60, "unit_weight": 18, "rock_depth": 4}
    vertical = random.uniform(150, 620, 120)
    loads = {"vertical": vertical, "horizontal": vertical * random.uniform(-0.15, 0.15, 120)}
    table = pd.DataFrame(loads | {"moment": vertical * random.uniform(-0.3, 0.3, 120)})
    table["width"] = np.tile([2.5, 3.0], 60)  # the two footings' rows are mingled
    ground["method"] = "elements"
    rows = pd.read_csv(seisbc.sweep(table, task, tmp_path / "out.csv", fixed=ground).output)
    shared, singles = work(), []
    factors = rows["factor"] if task == "load_factor" else 1 / rows["bearing_utilisation"]
    worst = factors.groupby(table["width"]).idxmin()
    assert (rows["status"][worst] == "ok").all() and 0 < (factors < 1).sum() < 60
    for row in [*worst, *range(6)]:
        alone = seisbc.load_factor(**table.iloc[row], **ground)
        singles.append(work())
        assert factors[row] <= alone.upper and (factors[row] >= 1 or alone.lower < 1.02)
        assert factors[row] > alone.lower * (0.98 if row in [*worst] else 0.85)
        if task == "design_check":  # on clay alone the factor on strength is that on the loads
            assert 0 < rows["safety_factor"][row] <= alone.upper
    assert shared < 50 * np.mean(singles)
    if task == "design_check":
        assert rows["safety_factor"][worst].to_numpy() == pytest.approx(factors[worst], rel=0.03)
        assert rows["safety_factor"].nunique() > 4


def test_factors_are_computed_only_as_asked(work):
    every, some = seisbc.factors(30, 0.1), seisbc.factors(30, 0.1, only=["n_q", "N_gamma"])
    assert (some.n_gamma, some.n_q) == (every.n_gamma, every.n_q) and np.isnan(some.n_c)
    assert list(some.parts) == ["n_gamma", "n_q"] and "n_c" not in some.to_dict()
    assert seisbc.factors([20, 30], only="n_c, n_q").n_gamma.shape == (2,)
    found = seisbc.factors(30, only="n_c", method="elements")
    assert (
        found.lower["n_c"] < n_c(30) < found.upper["n_c"] * 1.0001
        and work() == found.parts["n_c"].work
    )
    for bad in ("n_x", [], 3, ["n_c", 1]):
        with pytest.raises(ValueError, match="only"):
            seisbc.factors(30, only=bad)


def test_the_factors_beside_an_endless_slope_close():
    ground = {"phi": 32, "kh": 0.12, "slope": 12, "setback": 1.5}
    found = seisbc.factors(**ground, method="elements")
    assert found.status == "ok" and "tensile strength" in str(found)
    assert 0.9 < found.n_c / seisbc.factors(**ground).n_c < 1


def test_a_stated_tension_holds_for_any_footing():
    circle = {"circular": True, "only": "n_c", "method": "elements"}
    usual, cracked = seisbc.factors(**circle), seisbc.factors(**circle, tension=False, gap=0.1)
    assert cracked.upper["n_c"] < 6.04 and usual.lower["n_c"] < 6.05 < usual.upper["n_c"]
