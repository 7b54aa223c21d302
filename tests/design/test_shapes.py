"""Rectangles and leaning circles, against their limits and the published factors."""

import pickle

import numpy as np
import pytest

import seisbc

UPPER = {"method": "mechanisms"}
BY = {"method": "characteristics"}
CLAY, SAND = {"cohesion": 50, "unit_weight": 18}, {"phi": 33, "unit_weight": 18}
MIXED = {"phi": 28, "cohesion": 8, "unit_weight": 19, "embedment": 1}
SOILS = pytest.mark.parametrize("soil", [CLAY, SAND, MIXED], ids=["clay", "sand", "mixed"])


def factor(*size, **keywords):
    return seisbc.load_factor(*size, **keywords, **BY).factor


def test_a_centred_rectangle_has_the_published_factors():
    aspect = np.array([1, 0.5, 0.2])
    published = [1 + 0.214 * aspect - 0.067 * aspect**2, 1 + (0.0336 * 33 - 1) * aspect]
    for soil, expected in zip((CLAY, SAND), published, strict=True):
        found = seisbc.capacity(2, length=2 / aspect, **soil, **BY)
        assert found.q_ult / seisbc.capacity(2, **soil, **BY).q_ult == pytest.approx(expected, 1e-3)
        assert found.shape_factor == pytest.approx(expected, 1e-3)


@SOILS
def test_a_long_rectangle_is_the_strip_whichever_way_the_load_leans(soil):
    load = {"inclination": [0, 12, -12], "eccentricity": [0.3, 0.3, 0.3], "kh": 0.1}
    strip = seisbc.capacity(2, **soil, **load, **BY).q_ult
    assert seisbc.capacity(2, length=1e4, **soil, **load, **BY).q_ult == pytest.approx(strip, 1e-3)


@SOILS
def test_a_square_is_a_little_under_the_circle_of_its_area(soil):
    circle = seisbc.capacity(diameter=4 / np.sqrt(np.pi), **soil, **BY).q_ult
    assert 0.8 < seisbc.capacity(2, length=2, **soil, **BY).q_ult / circle < 1


@SOILS
def test_turning_the_axes_changes_nothing(soil):
    x, y = {"horizontal": 60, "moment": 90}, {"horizontal": -40, "moment": 150}

    def loads(across, along):
        return {"vertical": 700, **across, **{f"{name}_long": v for name, v in along.items()}}

    assert factor(2, length=3, **soil, **loads(x, y)) == pytest.approx(
        factor(3, length=2, **soil, **loads(y, x))
    )
    diagonal = {name: value / np.sqrt(2) for name, value in x.items()}
    assert factor(diameter=3, **soil, **loads(diagonal, diagonal)) == pytest.approx(
        factor(diameter=3, **soil, vertical=700, **x)
    )


@SOILS
@pytest.mark.parametrize("name", ["horizontal", "moment", "horizontal_long", "moment_long"])
def test_each_load_lowers_the_factor_without_a_jump(soil, name):
    found = factor(2, length=2.4, **soil, vertical=600, **{name: np.linspace(0, 200, 21)})
    assert np.all(np.diff(found) < 0)
    assert np.all(found[1:] / found[:-1] > 0.8)


@SOILS
def test_a_circle_leaves_its_exact_value_smoothly(soil):
    found = seisbc.capacity(diameter=3, **soil, eccentricity=[0, 1e-5], **BY)
    assert found.q_ult[0] == seisbc.capacity(diameter=3, **soil, **BY).q_ult
    assert found.q_ult[1] == pytest.approx(found.q_ult[0], 1e-3)
    assert found.mechanism.tolist() == ["net", "estimate"]


def test_a_circle_on_clay_lies_under_the_proved_bound_and_near_it():
    load = {"diameter": 4, "inclination": [[0], [15]], "eccentricity": [0.2, 0.7, 1.3], **CLAY}
    ratio = seisbc.capacity(**load, **BY).q_ult / seisbc.capacity(**load).q_ult
    assert np.all((ratio > 0.75) & (ratio < 1))


def test_no_shape_slides_later_than_its_area_allows():
    found = factor(
        2, length=2, **CLAY, vertical=300, horizontal=6, horizontal_long=8, grow="lateral"
    )
    assert found * 10 == pytest.approx(50 * 4, 1e-3)
    assert factor(2, length=2, **MIXED, base_phi=10, vertical=300, horizontal_long=60) == 0


def test_growth_ends_at_a_load_with_nothing_to_spare():
    pad = {"width": 2, "length": 3, **MIXED, "water_depth": 0.5}
    kh = seisbc.critical_kh(**pad, vertical=900, height=1.5, **BY).kh
    at_failure = {"vertical": 900, "horizontal": 900 * kh, "moment": 1350 * kh, "kh": kh}
    assert factor(**pad, **at_failure) == pytest.approx(1, 2e-3)


def test_the_result_is_in_whole_forces_and_says_what_it_is(tmp_path):
    found = seisbc.load_factor(
        2, length=3, **SAND, vertical=500, moment_long=50, gamma_m=1.25, **BY
    )
    text = " ".join(str(pickle.loads(pickle.dumps(found))).split())
    assert all(word in text for word in ("rectangular", "500 kN,", "estimate", "Lyamin"))
    assert found.effective_length == pytest.approx(2.8)
    assert len(found.plot().axes) == 2


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        (
            {"width": 2, "length": 3, **UPPER},
            "length = 3.0 .* 'characteristics' or 'elements' covers",
        ),
        ({"diameter": 2, "slope": 5, "method": "elements"}, "slope = 5.0 .* greater setback"),
        ({"diameter": 2, "length": 3, **BY}, "only one of length and diameter"),
        ({"width": 2, "moment_long": 3, **BY}, "moment_long = 3.0 is not for a strip"),
        ({"diameter": 2, "horizontal_long": 3, **UPPER}, "horizontal_long = 3.0 is not covered"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(ValueError, match=message):
        seisbc.load_factor(**keywords, **CLAY, vertical=100)
