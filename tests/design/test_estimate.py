"""The estimate for pads and circles on real ground, and the checks that rest on it."""

import json
from pathlib import Path

import numpy as np
import pytest

import seisbc
from seisbc.model.footing import RECTANGLE
from seisbc.model.load import Load
from seisbc.questions.registry import QUESTIONS
from seisbc.solvers.estimate import planes
from seisbc.support.roots import last_passing_on_ladder

CALIBRATION = Path(__file__).parents[2] / "benchmarks/solved/calibration.jsonl"
SAND = {"phi": 34, "unit_weight": 18}
OVER_CLAY = SAND | {"layers": [seisbc.Layer(depth=2, cohesion=30)]}
CLAY = {"cohesion": 50, "unit_weight": 18}
PAD = {"width": 2, "length": 2}


def test_the_simplex_holds_each_point():
    points = np.random.default_rng(0).uniform(-3, 3, (200, 3)).round(1)
    corners, weights = planes.simplex_around(points)
    assert np.einsum("pc,pca->pa", weights, corners) == pytest.approx(points)
    assert (weights >= 0).all() and weights.sum(axis=1) == pytest.approx(1)
    assert (abs(corners - points[:, np.newaxis]) <= 1).all()


def test_the_ladder_finds_a_root_between_its_rungs_and_stops_short_of_a_cliff():
    roots, tried = np.array([0.3, 1.7, 40.0, 2.5, 500, 1e-4]), set()

    def used(rows, value):
        tried.update(value[rows != 3].round(9))
        return np.where((rows == 3) & (value > 2.2), np.inf, (value / roots[rows]) ** 3)

    found = last_passing_on_ladder(used, np.ones(6), (0.01, 100), 2.0)
    assert found[[0, 1, 2, 4]] == pytest.approx([0.3, 1.7, 40, 100])
    assert 2.2 / 2**0.125 <= found[3] <= 2.2 and np.isnan(found[5])
    assert np.log2(list(tried)) == pytest.approx(np.log2(list(tried)).round(), abs=1e-6)


@pytest.mark.parametrize("width", [1, 0.6, 0.2])
def test_the_rule_for_torsion_is_just_within_the_exact_limit_of_sliding(width):
    """A base that slides turns about some centre, and its unit traction opposes that motion."""
    grid = (np.arange(200) + 0.5) / 200 - 0.5
    x, y = np.meshgrid(grid * width, grid)
    base, used = RECTANGLE.effective_area({"width": width, "length": 1}, Load(1.0)), []
    for turn in np.linspace(0, np.pi / 2, 4):
        for distance in (0, 0.1, 0.3, 0.6, 2):
            u, v = distance * np.sin(turn) - y, x - distance * np.cos(turn)
            u, v = u / np.hypot(u, v), v / np.hypot(u, v)
            used.append(base.shear_with(np.hypot(u.mean(), v.mean()), (x * v - y * u).mean()))
    assert min(used) > 0.999 and max(used) < 1.3


def test_a_circle_on_clay_twists_at_about_the_exact_torque():
    exact = np.pi * 2**3 * 50 / 12
    loads = {"diameter": 2, **CLAY, "vertical": 200, "torsion": exact}
    assert 0.98 < seisbc.load_factor(**loads, grow="lateral").factor <= 1
    assert 1 <= seisbc.design_check(**loads).sliding_utilisation < 1.02


def test_torsion_lowers_the_bearing_either_way():
    found = seisbc.design_check(**PAD, **SAND, vertical=500, horizontal=30, torsion=[0, 60, -60])
    plain, one_way, other_way = found.bearing_utilisation
    assert one_way == other_way > 1.2 * plain


def test_a_force_beside_the_effective_area_twists_it():
    pad = {**PAD, **SAND, "vertical": 100, "moment_long": 60}
    assert seisbc.design_check(**pad, horizontal_long=50).bearing_utilisation < np.inf
    assert seisbc.design_check(**pad, horizontal=50).bearing_utilisation == np.inf


@pytest.mark.parametrize("seed", [3003, 3006, 3010])
def test_it_lies_a_little_under_the_bounds_in_three_dimensions(seed):
    rows = map(json.loads, CALIBRATION.read_text().splitlines())
    row = next(row for row in rows if row["seed"] == seed)
    found = QUESTIONS["load_factor"].ask(row["case"])
    assert 0.8 * row["best"] < found.factor < 1.05 * row["best"]
    assert (found.method, found.status, found.bound) == ("estimate", "ok", "unfactored estimate")


def test_a_square_reaches_less_deep_than_a_strip_and_a_long_pad_does_not():
    strip = seisbc.bracket(2, **OVER_CLAY)
    square, long = seisbc.capacity(2, length=[2, 200], **OVER_CLAY).q_ult
    assert square > 1.3 * strip.upper and 0.88 * strip.lower < long < strip.upper


def test_a_long_pad_on_a_crust_gains_nothing_from_its_eccentricity(caplog):
    crust = {"width": 2, "cohesion": 80, "unit_weight": 18}
    crust["layers"] = [seisbc.Layer(depth=1, cohesion=15)]
    loads = {"vertical": 100, "horizontal": 29, "moment": 35}
    with caplog.at_level("INFO", "seisbc"):
        long = seisbc.load_factor(**crust, length=200, **{k: 200 * v for k, v in loads.items()})
    assert not caplog.records  # the table's bounds would read as the footing's
    assert long.factor < seisbc.load_factor(**crust, **loads, method="elements").upper


def test_a_weak_layer_adds_nothing_where_the_sand_itself_fails():
    loads = {**PAD, "vertical": 100, "horizontal": [0, 20, 40, 70]}
    layered, uniform = (seisbc.load_factor(**loads, **own).factor for own in (OVER_CLAY, SAND))
    assert (layered <= uniform).all() and layered[2] > 0.85 * uniform[2] and layered[3] == 0


def test_no_answer_depends_on_its_neighbours_or_on_what_was_asked_before():
    layers = [seisbc.Layer(depth=2, phi=[0, 34], cohesion=[30, 0])]
    loads = {**PAD, "vertical": 400, "horizontal": 30, "moment_long": 50}
    together = seisbc.design_check(**loads, **SAND, layers=layers)
    planes.forget()
    alone = [seisbc.design_check(**loads, **own) for own in (OVER_CLAY, SAND)]
    assert together.utilisation.tolist() == [own.utilisation for own in alone]
    assert together.method.tolist() == ["estimate", "characteristics"]


@pytest.mark.parametrize(
    ("ground", "status"),
    [
        ({"phi": 25, "unit_weight": 18, "slope": 28, "setback": 20}, "slope_fails"),
        ({**SAND, "layers": [seisbc.Layer(depth=2, cohesion=12)], "kh": 0.25}, "firm_base"),
        ({**SAND, "layers": [seisbc.Layer(depth=4, cohesion=2)], "embedment": 3}, "imprecise"),
    ],
)
def test_a_light_pad_does_not_pass_on_ground_that_fails_by_itself(ground, status):
    found = seisbc.design_check(**PAD, **ground, vertical=20)
    assert (found.passes, found.status) == (False, status)


def test_it_says_where_it_is_not_calibrated():
    found = seisbc.design_check(**PAD, **SAND, vertical=500, embedment=[1, 3])
    assert found.calibrated.tolist() == [True, False]
    assert any("calibrated, for a base deeper" in note for note in found.notes())


@pytest.mark.parametrize(
    "case",
    [
        {**PAD, **OVER_CLAY, "vertical": 450, "moment_long": 25},
        {"diameter": 3, **CLAY, "vertical": 500, "torsion": 30, "embedment": 1, "water_depth": 0},
        {"width": 2, **SAND, "vertical": 150},
        {"width": 2, **CLAY, "rock_depth": 2, "vertical": 300},
    ],
)
def test_the_lateral_factor_is_where_the_check_stops_passing(case):
    case = case | {"horizontal": 15, "moment": 20, "approach": "DA2"}
    found = seisbc.design_check(**case)
    assert found.load_factor == pytest.approx(1 / found.bearing_utilisation)
    factors = found.lateral_factor * np.array([0.95, 1.1])
    grown = {name: factors * case[name] for name in Load._fields[1:] if name in case}
    assert seisbc.design_check(**case | grown).passes.tolist() == [True, False]


def test_the_lateral_factor_without_lateral_loads():
    found = seisbc.design_check(2, **CLAY, vertical=[100, 900])
    assert found.lateral_factor.tolist() == [np.inf, 0]


def test_the_safety_factor_is_where_the_check_stops_passing():
    case = {**PAD, **OVER_CLAY, "vertical": 500}
    factor = seisbc.design_check(**case).safety_factor
    assert seisbc.design_check(**case, gamma_m=factor).utilisation == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("shape", [{"aspect": 1.5}, {"length": 2}])
def test_the_least_width_is_rounded_up_to_the_first_step_that_passes(shape):
    loads = {**OVER_CLAY, "vertical": 1000}
    found = seisbc.least_width(**shape, **loads, width_step=0.25)
    widths = found.width - np.array([0, 0.25])
    length = shape.get("length") or widths * shape["aspect"]
    assert found.width % 0.25 == 0
    assert seisbc.design_check(widths, length=length, **loads).passes.tolist() == [True, False]


def test_the_critical_kh_is_where_the_shaken_pad_fails():
    pad = {**PAD, **CLAY, "rock_depth": 1, "vertical": 800}
    found = seisbc.critical_kh(**pad, height=1)
    kh = found.kh
    assert "estimated from a strip and a circle" in str(found)
    shaken = seisbc.load_factor(**pad, kh=kh, horizontal=800 * kh, moment=800 * kh)
    assert shaken.factor == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("history", ["acceleration", "force"])
def test_a_long_rectangle_moves_as_the_strip_does(history):
    waves = 0.35 * np.sin(2 * np.pi * np.arange(0, 2, 0.01))

    def moved(run, **shape):
        values = waves * (400 * run if history == "force" else 1)
        pier = {"width": 3, **CLAY, "vertical": 450 * run, "height": 3, history: values}
        return seisbc.displacement(**pier, **shape, dt=0.01)

    strip, long = moved(1, method="characteristics"), moved(3000, length=3000)
    assert strip.final["settlement"] > 0.01
    assert dict(long.final) == pytest.approx(dict(strip.final), rel=0.1)
    assert long.k_factor == pytest.approx(strip.k_factor, rel=0.05)
    assert long.bound == "estimate from an estimated collapse load"


@pytest.mark.usefixtures("coarse_solids")
def test_a_proof_rests_on_the_lower_bound(tmp_path):
    pad = {**PAD, **CLAY, "vertical": 700, "gap": 1, "method": "elements"}
    found, bounds = seisbc.design_check(**pad), seisbc.load_factor(**pad)
    assert (found.passes, found.basis) == (True, "lower bound")
    assert found.load_factor == pytest.approx(bounds.lower, rel=0.01)
    assert any("safety_factor and lateral_factor rest on" in note for note in found.notes())
    found.report(tmp_path / "pad.html")
    assert "lower bound: safe side" in (tmp_path / "pad.html").read_text("utf-8")
