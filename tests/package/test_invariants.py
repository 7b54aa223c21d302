import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import seisbc


def _optional(low, high):
    return st.just(0.0) | st.floats(low, high)


soils = st.fixed_dictionaries(
    {
        "width": st.floats(0.5, 10),
        "phi": _optional(1, 44),
        "cohesion": st.floats(5, 200),
        "gradient": _optional(0.1, 20),
        "unit_weight": _optional(5, 22),
        "surcharge": _optional(1, 50),
        "kv": st.floats(-0.3, 0.3),
        "tension": st.booleans(),
    }
)
shaking, inclinations, offsets = _optional(0.01, 0.4), st.floats(-60, 60), st.floats(-0.45, 0.45)


def close(value):
    return pytest.approx(value, rel=2e-8, abs=1e-10)


def capacity(soil, kh, inclination, offset, **more):
    load = {"inclination": inclination, "eccentricity": offset * soil["width"]}
    return seisbc.capacity(**soil, kh=kh, **load, **more)


@given(soils, shaking, inclinations, offsets)
def test_mirror_symmetry(soil, kh, inclination, offset):
    left, right = (capacity(soil, kh, s * inclination, s * offset).q_ult for s in (-1, 1))
    assert left == close(right)


@given(soils, shaking, inclinations, offsets, st.floats(1e-3, 1e3), st.floats(1e-3, 1e3))
def test_change_of_scale(soil, kh, inclination, offset, length, stress):
    scales = {"width": length, "cohesion": stress, "surcharge": stress}
    scales |= dict.fromkeys(("gradient", "unit_weight"), stress / length)
    scaled = soil | {name: soil[name] * scale for name, scale in scales.items()}
    found = capacity(scaled, kh, inclination, offset).q_ult / stress
    assert found == close(capacity(soil, kh, inclination, offset).q_ult)


@given(soils, inclinations, offsets)
def test_capacity_never_rises_with_kh(soil, inclination, offset):
    found = capacity(soil, np.linspace(0, 0.8, 33), inclination, offset).q_ult
    assert np.all(found[1:] <= found[:-1] * (1 + 1e-8))


@given(soils, shaking, inclinations, offsets)
def test_default_is_the_least_of_all(soil, kh, inclination, offset):
    names = ["M1", "M2", "spiral", "F", *("ABCD" if soil["phi"] == 0 else "")]
    each = capacity(soil, kh, inclination, offset, mechanism=names).q_ult
    assert capacity(soil, kh, inclination, offset).q_ult == close(each.min())


@given(soils, shaking, inclinations, offsets)
def test_tension_never_weakens(soil, kh, inclination, offset):
    without, with_ = capacity(soil | {"tension": [0, 1]}, kh, inclination, offset).q_ult
    assert without <= with_ * (1 + 1e-8)


@given(soils, shaking, inclinations, offsets)
def test_continuous_as_friction_vanishes(soil, kh, inclination, offset):
    names = ["M1", "M2", "spiral"]
    clay = capacity(soil | {"phi": 0}, kh, inclination, offset, mechanism=[*names, "C", "F"]).q_ult
    near = capacity(soil | {"phi": 1e-9}, kh, inclination, offset, mechanism=[*names, None]).q_ult
    assert near == pytest.approx([*clay[:3], clay.min()], rel=1e-7)
    assert (clay[1], clay[2]) == (close(clay[0]), close(clay[3]))


@given(soils, offsets)
def test_kv_only_rescales_gravity(soil, offset):
    gravity = 1 - soil["kv"]
    level = soil | {"kv": 0} | {k: soil[k] * gravity for k in ("unit_weight", "surcharge")}
    found = seisbc.capacity(**soil, kh=0.1, eccentricity=offset * soil["width"]).q_ult
    tilt = np.degrees(np.arctan(0.1 / gravity))
    assert found == close(capacity(level, 0.1 / gravity, tilt, offset).q_ult)


@given(st.floats(-89, 89), st.floats(-0.499, 0.499), st.booleans())
def test_no_upper_bound_is_under_the_static_bound(inclination, offset, tension):
    load = {"cohesion": 1, "inclination": inclination, "eccentricity": offset}
    static = seisbc.static_bound(1, **load)
    upper = seisbc.capacity(1, tension=tension, **load).q_ult
    assert 0 < static.reduced_width <= static.q_lower <= upper * (1 + 1e-9)


@given(soils, shaking, inclinations, offsets)
def test_load_at_capacity_has_factor_one(soil, kh, inclination, offset):
    found = capacity(soil, kh, inclination, offset)
    assume(found.q_ult > 0)
    load = dict(zip(("vertical", "horizontal", "moment"), found.load_at_failure(), strict=True))
    assert seisbc.load_factor(**soil, kh=kh, **load).factor == close(1)


@given(soils, st.floats(0.05, 0.95), _optional(0.1, 10))
def test_load_at_critical_kh_has_factor_one(soil, share, height):
    vertical = share * soil["width"] * seisbc.capacity(**soil).q_ult
    found = seisbc.critical_kh(**soil, vertical=vertical, height=height)
    assume(found.status in ("ok", "loose") and found.kh <= 5)
    horizontal = vertical * found.kh / (1 - soil["kv"])
    load = {"vertical": vertical, "horizontal": horizontal, "moment": horizontal * height}
    factors = seisbc.load_factor(**soil, kh=found.kh, **load, grow=["all", "lateral"]).factor
    assert factors == pytest.approx(1, rel=1e-7)
