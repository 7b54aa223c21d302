"""Fixed loads, growing shaking, shared fields, envelopes and circles, by elements."""

import logging
import math

import numpy as np
import pytest

import seisbc

ELEMENTS, NETS = {"method": "elements"}, {"method": "characteristics"}
CLAY = {"width": 2, "cohesion": 50}
SAND = {"width": 2, "phi": 30, "unit_weight": 18}
LATERAL = {"grow": "lateral", **ELEMENTS}


def green(vertical):
    """The horizontal load on CLAY at failure, over c·B, is the sine of an angle (Green 1954)."""
    angle = np.linspace(np.pi / 2, 0, 2001)
    return 100 * np.interp(vertical, 100 * (1 + np.pi - angle + np.cos(angle)), np.sin(angle))


@pytest.mark.parametrize("vertical", [150, 350, 450])
def test_a_growing_horizontal_load_is_held_as_green_found(vertical):
    found = seisbc.load_factor(**CLAY, tension=True, vertical=vertical, horizontal=-10, **LATERAL)
    assert found.factor == found.lower < green(vertical) / 10 < found.by_elements
    assert found.status == "ok" and found.gap <= 0.02


@pytest.mark.parametrize(
    ("footing", "cause"),
    [
        ({"cohesion": 15, "surcharge": 120, "vertical": 20}, "heave"),
        ({"cohesion": 15, "vertical": 160}, "mechanism"),
        ({"phi": 30, "unit_weight": 18, "vertical": 650}, "elements"),
    ],
)
def test_a_fixed_load_that_is_not_carried_has_a_status(footing, cause):
    pushed = seisbc.load_factor(2, **footing, horizontal=1, **LATERAL)
    for found in (pushed, seisbc.critical_kh(2, **footing, **ELEMENTS)):
        assert (found.lower, found.upper, found.status) == (0, 0, "no_capacity")
        assert found.upper_by == cause and not found.plot().axes


@pytest.mark.parametrize(
    "footing",
    [
        SAND | {"vertical": 200, "height": 1},
        SAND | {"cohesion": 10, "surcharge": 10, "kv": 0.1, "vertical": 600},
        CLAY | {"unit_weight": 18, "vertical": 300, "height": 2},
    ],
)
def test_the_critical_acceleration_holds_that_of_the_characteristics(footing):
    found = seisbc.critical_kh(**footing, **ELEMENTS, gap=0.08)
    assert found.kh == found.lower < seisbc.critical_kh(**footing, **NETS).kh <= found.upper
    assert found.status == "ok" and found.units["upper"] == "g"


def test_sand_without_a_load_slides_at_its_friction_angle():
    found = seisbc.critical_kh(**SAND, vertical=0, **ELEMENTS)
    assert (found.lower, found.upper) == pytest.approx([math.tan(math.pi / 6)] * 2, rel=1e-3)


@pytest.mark.parametrize("shaking", [{}, {"unit_weight": 18, "kh": 0.2}])
def test_many_loads_share_few_solves(shaking, caplog):
    random = np.random.default_rng(3)
    vertical = random.uniform(100, 300, 500)
    horizontal, moment = vertical * random.uniform(-1, 1, (2, 500)) * [[0.3], [0.5]]
    loads = {"vertical": vertical, "horizontal": horizontal, "moment": moment}
    with caplog.at_level(logging.INFO, "seisbc"):
        found = seisbc.load_factor(**CLAY, **shaking, **loads, **ELEMENTS, gap=0.08)
    computed = seisbc.load_factor(**CLAY, **shaking, **loads, **NETS).factor
    assert len(caplog.messages) <= 60 and found.gap.max() < 0.1
    assert (found.lower < 1.005 * computed).all() and (computed < 1.005 * found.by_elements).all()
    np.testing.assert_array_equal(found.status == "ok", found.gap <= 0.08)


def test_the_band_of_an_envelope_holds_greens():
    found = seisbc.envelope(**CLAY, tension=True, points=60, **ELEMENTS)
    inner, outer = found.lower, found.upper
    assert (abs(inner["horizontal"]) <= green(inner["vertical"])).all()
    beyond = abs(outer["horizontal"]) >= green(outer["vertical"]) - 1e-3
    assert (beyond | (outer["vertical"] < 1e-3)).all()
    assert (found.vertical == inner["vertical"]).all() and found.gap.max() <= 0.04
    assert set(found.status) == {"ok"} and "upper" in found.to_dict()
    assert {"lower: carried", "upper: fails"} < set(
        found.plot().axes[0].get_legend_handles_labels()[1]
    )


def test_an_envelope_under_a_heavy_surcharge_closes_where_the_ground_heaves():
    found = seisbc.envelope(2, cohesion=15, surcharge=120, points=8, **ELEMENTS)
    least = 2 * (120 - 15 * (math.pi + 2))
    assert found.upper["vertical"].min() < least < found.vertical.min() < 1.1 * least


def test_a_plane_beyond_the_capacity_has_no_envelope():
    found = seisbc.envelope(**CLAY, plane="HM", vertical=520, points=8, **ELEMENTS)
    assert set(found.status) == {"no_capacity"} and np.isnan(found.upper["moment"]).all()


def test_a_surface_is_drawn_inside_its_upper_bound():
    found = seisbc.envelope(**CLAY, plane="VHM", points=8, gap=0.3, **ELEMENTS)
    assert found.gap.shape == found.vertical.shape and (found.gap >= 0).all()
    assert len(found.plot().axes[0].collections) == 2


def test_a_circles_factors_hold_the_exact_ones():
    """Eason and Shield (1960), and Martin (2005)."""
    clay = seisbc.factors(0, circular=True, **ELEMENTS)
    assert 6.048 / 1.03 < clay.lower["n_c"] < 6.048 < clay.upper["n_c"] < 6.048 * 1.03
    sand = seisbc.bracket(diameter=1, phi=30, unit_weight=2, gap=0.1)
    assert 15.52 / 1.1 < sand.lower < 15.52 < sand.upper < 15.52 * 1.1


@pytest.mark.parametrize(
    "soil",
    [
        {"cohesion": 20, "gradient": 15, "unit_weight": 18},
        {"phi": 25, "cohesion": 8, "unit_weight": 18, "surcharge": 10, "kv": 0.1},
    ],
)
def test_a_circles_bounds_hold_the_characteristics(soil):
    found = seisbc.load_factor(diameter=3, vertical=900, **soil, **ELEMENTS)
    computed = seisbc.load_factor(diameter=3, vertical=900, **soil, **NETS)
    assert found.lower < computed.factor < found.upper and found.status == computed.status == "ok"
    assert len(found.plot().axes) == 2


@pytest.mark.parametrize(("phi", "status"), [(0, "ok"), (20, "imprecise")])
def test_weightless_soil_without_tension_cracks_around_a_circle(phi, status):
    soil = {"diameter": 1, "cohesion": 1, "phi": phi}
    computed = seisbc.capacity(**soil, **NETS)
    assert seisbc.bracket(**soil, elements=300).upper < 0.99 * computed.q_ult
    assert computed.status == status and any("cracks" in note for note in computed.notes())
    for whole in ({"tension": True}, {"unit_weight": 1}):
        assert not any("cracks" in n for n in seisbc.capacity(**soil, **whole, **NETS).notes())


def test_an_unpressed_base_takes_shear_only_from_soil_with_tension():
    found = seisbc.load_factor(**CLAY, tension=[False, True], vertical=0, horizontal=10, **ELEMENTS)
    assert found.status.tolist() == ["no_capacity", "ok"] and found.upper[0] == 0
    assert found.lower[1] < 10 <= found.upper[1] * (1 + 1e-9)
