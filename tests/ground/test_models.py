"""The two models of the soil above the base, and of the water beside a slope."""

import json
import math

import numpy as np
import pytest

import seisbc

PROVED = {"method": "elements", "gap": 0.15, "elements": 2000}
BURIED = {"width": 2, "phi": 25, "cohesion": 10, "unit_weight": 18, "kh": 0.1, "eccentricity": 0.2}
WATER = 9.81


@pytest.mark.parametrize("method", ["mechanisms", "characteristics"])
def test_side_soil_without_strength_is_a_surcharge(method):
    found = seisbc.capacity(**BURIED, gradient=4, embedment=1.5, side_soil=False, method=method)
    level = BURIED | {"cohesion": 16, "gradient": 4, "surcharge": 27}
    assert found.q_ult == pytest.approx(seisbc.capacity(**level, method=method).q_ult, 1e-9)


def test_the_elements_bracket_the_characteristics_in_that_model_and_exceed_them_in_their_own():
    wet = BURIED | {"embedment": 1.5, "water_depth": 0.5, "saturated_weight": 20}
    nets = seisbc.capacity(**wet, method="characteristics")
    same, own = (seisbc.capacity(**wet, **PROVED, side_soil=model) for model in (False, None))
    assert same.lower < nets.q_ult < 1.01 * same.upper < own.lower
    assert (nets.side_soil, same.side_soil, own.side_soil) == (False, False, True)


def test_a_method_refuses_a_model_that_it_lacks():
    with pytest.raises(ValueError, match=r"side_soil = True is not covered.*'elements'"):
        seisbc.capacity(**BURIED, embedment=1, side_soil=True, method="characteristics")
    with pytest.raises(ValueError, match=r"side_soil = False is not covered.*beside a slope"):
        seisbc.capacity(**BURIED, embedment=1, side_soil=False, slope=10)


def test_a_surcharge_that_a_slope_thins_out_lies_between_none_and_all_of_it():
    clay = {"width": 2, "cohesion": 30, "unit_weight": 18, **PROVED, "gap": 0.05}
    found = seisbc.capacity(
        **clay, embedment=1, side_soil=False, slope=30, slope_height=1, setback=0.2
    )
    assert (math.pi + 2) * 30 < found.lower < found.upper < (math.pi + 2) * 30 + 18


def test_undrained_clay_knows_nothing_of_a_table_that_follows_the_face():
    slope = {"width": 2, "cohesion": 40, "unit_weight": 19, "slope": 30, "slope_height": 4}
    slope |= PROVED | {"gap": 0.05, "kh": 0.05}
    dry, wet = seisbc.capacity(**slope), seisbc.capacity(**slope, water_depth=1, reservoir=False)
    assert max(dry.lower, wet.lower) < min(dry.upper, wet.upper)
    assert wet.gap <= 0.05


def test_seepage_fails_a_sand_slope_where_the_infinite_slopes_formula_says():
    phi, ratio = math.radians(36), WATER / 20
    angles = np.linspace(0.01, phi, 5000)
    safety = (1 - ratio / np.cos(angles) ** 2) * math.tan(phi) / np.tan(angles)
    steepest = math.degrees(angles[safety > 1][-1])
    sand = {"width": 2, "phi": 36, "unit_weight": 20, "water_depth": 0, "setback": 1, **PROVED}
    sand |= {"slope_height": 2, "gap": 0.5}
    found = seisbc.capacity(**sand, slope=[0.9 * steepest, 1.02 * steepest], reservoir=False)
    flooded = seisbc.capacity(**sand, slope=[0.9 * steepest, 1.02 * steepest])
    assert found.status[1] == "slope_fails"
    assert 0 < found.lower[0] < flooded.upper[0]
    assert flooded.lower[1] > 0
    assert "give reservoir = False" in " ".join(flooded.notes())


def test_a_wet_slope_fails_where_a_wedge_under_its_pore_pressure_does():
    """Culmann's wedge. The pressure on its plane is a share of the weight above each point."""
    face, phi, ratio = math.radians(60), math.radians(25), WATER / 20
    plane = np.linspace(0.1, face - 1e-3, 2000)
    weight = 20 / 2 * (1 / np.tan(plane) - 1 / math.tan(face))
    normal = weight * (np.cos(plane) - ratio / np.cos(plane))
    height = 1 / np.max((weight * np.sin(plane) - normal * math.tan(phi)) * np.sin(plane) / 15)
    soil = {"width": 1, "phi": 25, "cohesion": 15, "unit_weight": 20, "water_depth": 0, **PROVED}
    soil |= {"slope": 60, "setback": 2, "gap": 0.5, "tension": True, "vertical": 1}
    found = seisbc.load_factor(**soil, slope_height=[height / 2, height], reservoir=False)
    assert found.lower[0] > 1
    assert found.upper[1] == 0


def test_both_models_are_flags_and_fields(cli):
    line = "capacity --width 2 --cohesion 50 --unit-weight 18 --embedment 1 --json"
    own, *others = (
        json.loads(cli(f"{line} {flag}")[1]) for flag in ("", "--side-soil no", "--no-side-soil")
    )
    assert [found["side_soil"] for found in (own, *others)] == [True, False, False]
    assert others[0]["q_ult"] == pytest.approx((math.pi + 2) * 50 + 18)
    assert cli(f"{line} --side-soil perhaps")[0] == 2


@pytest.mark.parametrize(
    ("given", "note"),
    [
        ({"reservoir": True}, "so there is no reservoir"),
        ({"setback": 2}, "setback and slope_height have no effect"),
        ({"slope_height": 2}, "setback and slope_height have no effect"),
    ],
)
def test_a_keyword_that_has_nothing_to_act_on_gets_a_note(given, note):
    assert note in " ".join(seisbc.capacity(**BURIED, **given).notes())


@pytest.mark.parametrize("setback", [3, 6])
def test_a_slope_that_ends_above_the_base_takes_nothing_from_a_distant_footing(setback):
    low = {"slope": 20, "slope_height": 0.8, "setback": setback, "side_soil": False}
    found = seisbc.capacity(2, cohesion=50, unit_weight=18, embedment=1, **low, **PROVED)
    assert found.status == "ok"
    assert found.lower < (math.pi + 2) * 50 + 18 < found.upper
