"""The ground's keywords: neutral values, refusals, flags and columns."""

import json
import math

import numpy as np
import pytest

import seisbc
from seisbc import Layer

SOIL = {"width": 2, "phi": 25, "cohesion": 20, "unit_weight": 18, "kh": 0.1}
NEUTRAL = {
    "embedment": 0,
    "slope": 0,
    "setback": 0,
    "slope_height": math.inf,
    "water_depth": math.inf,
    "saturated_weight": 18,
    "layers": [],
    "rock_depth": math.inf,
    "roughness": 1,
    "base_phi": 90,
}


@pytest.mark.parametrize("method", ["mechanisms", "characteristics", "elements"])
def test_neutral_values_change_nothing(method):
    plain = SOIL | {"method": method} | ({"gap": 1} if method == "elements" else {})
    expected = seisbc.capacity(**plain)
    for given in [NEUTRAL] if method == "elements" else [dict([each]) for each in NEUTRAL.items()]:
        found = seisbc.capacity(**plain, **given)
        assert (found.q_ult, found.notes()) == (expected.q_ult, expected.notes()), given


@pytest.mark.parametrize(
    ("method", "given"),
    [
        ("mechanisms", {"embedment": [0, 1], "slope": [0, 10], "base_phi": [90, 20]}),
        (
            "characteristics",
            {"embedment": [0, 1], "water_depth": [np.inf, 0], "roughness": [1, 0.7]},
        ),
    ],
)
def test_a_case_does_not_depend_on_its_neighbours(method, given):
    both = seisbc.capacity(**SOIL, method=method, **given).q_ult
    for index, expected in enumerate(both):
        own = {name: values[index] for name, values in given.items()}
        assert seisbc.capacity(**SOIL, method=method, **own).q_ult == pytest.approx(expected, 1e-9)


@pytest.mark.parametrize(
    ("method", "given", "remedy"),
    [
        ("mechanisms", {"water_depth": 0}, "'characteristics' or 'elements'"),
        ("mechanisms", {"saturated_weight": 20}, "'characteristics' or 'elements'"),
        ("mechanisms", {"roughness": 0}, "'characteristics' or 'elements'"),
        ("mechanisms", {"layers": [Layer(depth=1)]}, "'elements'"),
        (
            "mechanisms",
            {"embedment": 1, "width": None, "diameter": 2},
            "'characteristics' or 'elements'",
        ),
        ("characteristics", {"rock_depth": 3}, "'elements'"),
        ("characteristics", {"slope": 10}, "'mechanisms' or 'elements'"),
    ],
)
def test_a_method_refuses_by_name_and_names_another(method, given, remedy):
    with pytest.raises(ValueError, match=f"^{next(iter(given))}.* method {remedy} covers it"):
        seisbc.capacity(**SOIL | given, method=method)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"layers": [Layer(depth=3), Layer(depth=2)]}, "layer2_depth = 2.0 is out of order"),
        ({"layers": [Layer(depth=1, phi=70)]}, "layer1_phi = 70.0 is out of range"),
        ({"layers": [(1, 30)]}, "use a list of seisbc.Layer"),
        ({"layers": [Layer(depth=3)], "rock_depth": 2}, "is not below layer1_depth"),
        ({"embedment": 2, "rock_depth": 2}, "is not below the base"),
        ({"water_depth": 1, "saturated_weight": 9}, "saturated_weight = 9.0 is under the weight"),
        ({"water_depth": 9, "layers": [Layer(depth=1, unit_weight=8)]}, "layer1_saturated_weight"),
        ({"water_depth": 0, "kv": 0.5}, "kv = 0.5 floats the soil"),
        ({"water_depth": [1, np.inf, 2e6]}, "water_depth = 2000000.0 is out of range"),
        ({"embedment": 1, "slope": 90}, "no soil beside a buried footing"),
        ({"width": None, "diameter": 2, "kh": 0, "slope": 10}, "0.02 diameters or more from"),
    ],
)
def test_impossible_ground_is_refused(given, message):
    with pytest.raises(ValueError, match=message):
        seisbc.bracket(**SOIL | given)


def test_a_saturated_weight_without_water_is_doubted():
    found = seisbc.capacity(**SOIL, saturated_weight=20, method="characteristics")
    assert "saturated_weight has no effect" in found.notes()[0]


def test_partial_factors_reach_the_layers_and_the_base():
    loads = {"width": 2, "vertical": 100, "horizontal": 10, "method": "elements", "gap": 1}

    def ground(share):
        angle = math.degrees(math.atan(share * math.tan(math.radians(20))))
        layers = [Layer(depth=0.5, phi=angle, cohesion=10 * share)]
        return {"cohesion": 40 * share, "layers": layers, "base_phi": angle}

    factored = seisbc.load_factor(**loads, **ground(1), gamma_m=1.25)
    assert factored.lower == pytest.approx(seisbc.load_factor(**loads, **ground(0.8)).lower, 1e-3)


def test_layers_are_flags_and_columns(cli):
    layers = [Layer(depth=0.5, cohesion=20), Layer(depth=1, cohesion=30)]
    expected = seisbc.bracket(2, cohesion=50, layers=layers, gap=1).lower
    flags = "--layer1-depth 0.5 --layer1-cohesion 20 --layer2-depth 1 --layer2-cohesion 30"
    _, out, _ = cli(f"bracket --width 2 --cohesion 50 --gap 1 {flags} --json")
    assert json.loads(out)["lower"] == expected < 4 * 50
    heading = "width,cohesion,gap,Layer1 depth (m),layer1_cohesion,layer2_depth,layer2_cohesion"
    with open("in.csv", "w") as table:
        table.write(f"{heading}\n2,50,1,0.5,20,1,30\n2,50,1,,,,\n2,50,1,,,1,30\n")
    code, out, error = cli("sweep in.csv --task bracket -o out.csv")
    rows = np.genfromtxt("out.csv", delimiter=",", names=True, usecols=["lower"], max_rows=2)
    assert rows["lower"] == pytest.approx([expected, 5.14 * 50], 0.01)
    assert (code, "layers also need layer1_depth" in out + error) == (1, True)
