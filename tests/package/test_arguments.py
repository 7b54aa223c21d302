import dataclasses
import pickle

import numpy as np
import pytest

import seisbc


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"phi": np.nan}, r"phi = nan .* 0 <= phi <= 60"),
        ({"phi": 61}, "phi = 61"),
        ({"cohesion": np.inf}, "cohesion = inf"),
        ({"unit_weight": [18, -1]}, r"unit_weight = -1.*index \[1\]"),
        ({"width": 0}, "width = 0"),
        ({"kh": -0.1}, "kh = -0.1"),
        ({"kv": 1}, "kv = 1"),
        ({"inclination": 90}, "inclination = 90"),
        ({"eccentricity": -1}, "eccentricity = -1.*width/2"),
        ({"phi": "30"}, "phi = '30' is not a real number"),
        ({"phi": None}, "phi = None"),
        ({"phi": 1j}, "not a real number"),
        ({"phi": [[1], [2, 3]]}, "ragged"),
        ({"phi": np.ma.masked_equal([1, 2], 2)}, "masked"),
        ({"tension": "no"}, "tension"),
        ({"phi": [1, 2], "kh": [0, 0.1, 0.2]}, r"phi \(2,\), kh \(3,\)"),
        ({"mechanism": "M3"}, "M3.*M1"),
        ({"mechanism": "M2", "phi": 45}, "phi = 45.*M2"),
        ({"mechanism": "A", "phi": 5}, "phi = 5.*A"),
        ({"threads": 0}, "threads = 0"),
    ],
)
def test_impossible_argument_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        seisbc.capacity(**{"width": 2} | arguments)


@pytest.mark.parametrize(
    ("question", "arguments", "status"),
    [
        ("capacity", {}, "no_capacity"),
        ("capacity", {"phi": 20, "unit_weight": 18, "kh": 0.5}, "no_capacity"),
        (
            "capacity",
            {"cohesion": 5, "unit_weight": 18, "kh": 0.5, "inclination": 0},
            "no_capacity",
        ),
        ("capacity", {"cohesion": 1, "mechanism": "F"}, "unbounded"),
        ("capacity", {"phi": 30, "unit_weight": 18, "eccentricity": 0.5}, "loose"),
        ("capacity", {"cohesion": 1, "eccentricity": 0.1, "mechanism": "M1"}, "loose"),
        ("capacity", {"cohesion": 1, "eccentricity": 0.5}, "ok"),
        ("critical_kh", {"cohesion": 10, "vertical": 103}, "no_capacity"),
        ("critical_kh", {"cohesion": 10, "unit_weight": 20, "vertical": 5}, "size_limit"),
        ("load_factor", {"cohesion": 10, "vertical": 0}, "unbounded"),
        ("load_factor", {"cohesion": 10, "vertical": 10, "moment": 11}, "no_capacity"),
        ("load_factor", {"cohesion": 10, "vertical": 103, "grow": "lateral"}, "no_capacity"),
    ],
)
def test_status_says_why_an_answer_is_not_ordinary(question, arguments, status):
    result = getattr(seisbc, question)(2, **arguments)
    value = next(iter(result.to_dict().values()))
    assert result.status == status
    assert (value == 0, value == np.inf) == (status == "no_capacity", status == "unbounded")
    assert (f"Status {status}" in str(result)) == (status != "ok")


def test_extreme_arguments_never_give_nan_or_a_negative():
    rng = np.random.default_rng(4)

    def pick(*values):
        return rng.choice(values, 20_000)

    width = pick(1e-6, 1.0, 1e6)
    soil = {
        k: pick(0, 1e-12, 1, 1e12) for k in ("cohesion", "gradient", "unit_weight", "surcharge")
    }
    found = seisbc.capacity(
        width,
        **soil,
        phi=pick(0, 1e-300, 1e-9, 30, 44.9999, 45, 60),
        kh=pick(0, 1e-9, 0.3, 5),
        kv=pick(-0.999, 0, 0.999),
        inclination=pick(-89.999, 0, 30),
        eccentricity=width * pick(-0.49999, 0, 0.2),
    )
    assert np.all((found.q_ult >= 0) & np.isfinite(found.q_ult))
    assert np.array_equal(found.q_ult == 0, found.status == "no_capacity")


def test_broadcasting_matches_single_calls():
    grid = seisbc.capacity([[1], [2]], phi=[0, 20, 50], cohesion=5, eccentricity=0.3)
    assert grid.q_ult.shape == grid.status.shape == grid.shape["alpha"].shape == (2, 3)
    assert grid.q_ult[1, 2] == seisbc.capacity(2, phi=50, cohesion=5, eccentricity=0.3).q_ult
    assert {len(column) for column in grid.to_table().values()} == {6}
    assert seisbc.capacity([], cohesion=1).status.shape == (0,)


def test_results_are_immutable_and_keep_their_own_inputs():
    phi = np.array([10.0, 20.0])
    result = seisbc.factors(phi)
    phi[0] = 50
    assert result.case["phi"][0] == 10
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.n_c = 1
    with pytest.raises(ValueError, match="read-only"):
        result.n_c[0] = 1
    assert str(pickle.loads(pickle.dumps(result))) == str(result)


def test_single_result_is_plain_and_labelled():
    result = seisbc.capacity(2, phi=30, cohesion=10, unit_weight=18)
    assert {type(value) for value in result.to_dict().values()} <= {
        float,
        int,
        str,
        bool,
        type(result.shape),
    }
    for part in ("kPa", "M1", "unfactored upper bound", "14.75"):
        assert part in str(result)
