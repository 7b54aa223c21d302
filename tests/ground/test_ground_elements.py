"""Real ground by the finite elements: exact values, equivalences, meshes and checks."""

import math
from dataclasses import replace

import numpy as np
import pytest
from elements.grounds import KEYWORDS, draw_ground

import seisbc
from seisbc import Layer
from seisbc.model.loading import UNIT_PRESSURE
from seisbc.solvers.elements.adaptivity.plans import first_plan
from seisbc.solvers.elements.adaptivity.proofs import TOLERANCE
from seisbc.solvers.elements.checks.outline import outline_of, strata_of
from seisbc.solvers.elements.checks.stresses import check_stresses
from seisbc.solvers.elements.checks.velocities import check_velocities
from seisbc.solvers.elements.mechanism_bound import MechanismBound
from seisbc.solvers.elements.mesh.domain import base_for
from seisbc.solvers.elements.mesh.refinement import refined
from seisbc.solvers.elements.problem import Problem, Ray
from seisbc.solvers.elements.requests import requests_for
from seisbc.solvers.elements.stability import slope_fails
from seisbc.solvers.methods import posed

CLAY = {"width": 2, "cohesion": 50, "unit_weight": 18}
SAND = {"width": 2, "phi": 30, "unit_weight": 18}
ROUGHLY = {"gap": 0.15}


def _overlap(first, second):
    return 0 < max(first.lower, second.lower) <= min(first.upper, second.upper)


@pytest.mark.parametrize(
    ("case", "exact"),
    [
        *(({"cohesion": 1, "slope": b}, math.pi + 2 - 2 * math.radians(b)) for b in (20, 45, 90)),
        ({"phi": 30, "unit_weight": 2, "roughness": 0}, 7.653),  # Martin
        ({"width": None, "diameter": 1, "cohesion": 1, "tension": True, "roughness": 0}, 5.689),
        # Mandel and Salençon (1969), for a layer a quarter of the width thick
        ({"cohesion": 1, "rock_depth": 0.25, "tension": True}, 6.24),
    ],
)
def test_the_bounds_hold_exact_values(case, exact):
    found = seisbc.bracket(**{"width": 1} | case)
    assert found.status == "ok"
    assert found.lower <= exact <= found.q_elements < 1.06 * exact


@pytest.mark.parametrize("depth", [0.5, 2])
def test_embedment_in_clay_follows_salgados_fit(depth):
    """His sides are smooth too, and his soil keeps its contact with them."""
    found = seisbc.bracket(**CLAY | {"cohesion": 10}, embedment=2 * depth)
    fit = (math.pi + 2) * (1 + 0.27 * math.sqrt(depth))
    assert (found.lower - 36 * depth) / 10 == pytest.approx(fit, 0.06)


def test_equal_layers_are_one_soil():
    case = CLAY | {"gradient": 4, "kh": 0.1}
    plain = seisbc.bracket(**case)
    same = seisbc.bracket(**case, layers=[Layer(depth=1, cohesion=54, gradient=4)])
    nearly = seisbc.bracket(**case, layers=[Layer(depth=1, cohesion=54.001, gradient=4)])
    assert same.lower == pytest.approx(plain.lower, 1e-6) and _overlap(nearly, plain)


@pytest.mark.parametrize(
    "far",
    [
        {"water_depth": 1000},
        {"rock_depth": 1000},
        {"slope": 20, "setback": 60},
        {"layers": [Layer(depth=40, phi=20)]},
    ],
)
def test_what_is_far_has_no_effect(far):
    found = seisbc.bracket(**SAND, **far, **ROUGHLY)
    assert found.status == "ok" and found.lower <= 14.754 * 18 <= found.upper


def test_submerged_soil_is_a_dry_one_of_buoyant_weight_under_the_same_inertia():
    case = SAND | {"inclination": 5, "slope": 10, "slope_height": 1, **ROUGHLY}
    wet = seisbc.bracket(**case, water_depth=0, saturated_weight=20, kh=0.1)
    dry = seisbc.bracket(**case | {"unit_weight": 10.19}, kh=0.1 * 20 / 10.19)
    assert (wet.lower, wet.q_elements) == pytest.approx((dry.lower, dry.q_elements), 0.01)


def test_water_lifts_the_base_and_leaves_clay_as_it_is():
    case = CLAY | {"embedment": 2, "tension": True}
    assert _overlap(seisbc.bracket(**case, water_depth=0), seisbc.bracket(**case))
    light = seisbc.load_factor(**case, water_depth=0, vertical=35, method="elements")
    assert (light.upper, light.status) == (0, "no_capacity")


def test_a_weak_layer_weakens_and_is_no_mechanisms_ground():
    found = seisbc.bracket(**CLAY, layers=[Layer(depth=0.8, cohesion=10)])
    assert 5.14 * 10 < found.lower < found.upper < 5.14 * 10 + 2 * 50 * 0.4 * 1.5
    assert (found.q_mechanism, found.mechanism) == (math.inf, "none")


def test_a_buried_footing_slides_against_rankines_thrusts():
    loads = {"vertical": 100, "horizontal": 1, "grow": "lateral", "method": "elements"}
    found = seisbc.load_factor(**SAND, embedment=1, base_phi=0, **loads)
    assert found.lower <= (3 - 1 / 3) * 18 / 2 <= found.upper and found.status == "ok"


def test_a_slope_of_layers_fails_by_itself():
    found = seisbc.bracket(**CLAY, slope=40, slope_height=6, layers=[Layer(depth=3, cohesion=8)])
    assert (found.upper, found.status) == (0, "slope_fails")


def test_a_layer_that_slides_by_itself_is_not_taken_for_a_firm_base():
    found = seisbc.bracket(**CLAY, kh=0.3, layers=[Layer(depth=3, phi=10)])
    assert (found.lower, found.status) == (0, "ground_fails")


@pytest.mark.parametrize("shape", ["strip", "circle"])
def test_all_keywords_together(shape):
    ground = {"embedment": 1, "water_depth": 0.5, "saturated_weight": 20, "rock_depth": 6}
    ground |= {"layers": [Layer(depth=2.5, cohesion=60)], "roughness": 0.7, "base_phi": 25}
    footing = {"width": 2, "kh": 0.1, "slope": 20, "setback": 1, "slope_height": 3}
    soil = {"phi": 30, "cohesion": 10, "unit_weight": 18}
    found = seisbc.bracket(
        **footing if shape == "strip" else {"diameter": 2}, **soil, **ground, gap=0.1
    )
    assert found.status == "ok" and found.upper > 5.14 * 60  # what the clay alone would carry
    assert "on rock at 6 m" in str(found)
    labels = [text.get_text() for text in found.plot().axes[0].get_legend().get_texts()]
    assert {"water table"} <= set(labels)


def test_every_question_agrees_with_the_others():
    case = SAND | {
        "layers": [Layer(depth=1.5, cohesion=30)],
        "roughness": 0.8,
        "method": "elements",
    }
    critical = seisbc.critical_kh(**case, vertical=150, **ROUGHLY)
    for kh, carried in ((0.97 * critical.lower, True), (1.03 * critical.upper, False)):
        found = seisbc.load_factor(**case, kh=kh, vertical=150, horizontal=150 * kh, **ROUGHLY)
        assert found.upper > 1 if carried else found.lower < 1
    band, upright = seisbc.envelope(**case, points=4, gap=0.3), seisbc.capacity(**case, **ROUGHLY)
    assert band.vertical.max() <= 2 * upright.upper
    assert band.upper["vertical"].max() >= 2 * upright.lower


def test_the_elements_own_motion_is_like_that_of_the_nets():
    shaking = {"acceleration": 0.35 * np.sin(np.linspace(0, np.pi, 51)), "dt": 0.01}
    case = SAND | {"cohesion": 10, "vertical": 750, **shaking}
    nets = seisbc.displacement(**case, method="characteristics")
    own = seisbc.displacement(**case, method="elements", rock_depth=50)
    for name in ("slip", "settlement"):
        assert 0.7 < own.final[name] / nets.final[name] < 2


def _ground(seed):
    defaults = {**seisbc.bracket.__kwdefaults__}
    case = posed(seisbc.bracket, defaults | draw_ground(seed, KEYWORDS, 0.7), method="elements")
    nothing = MechanismBound(None, np.full(1, np.inf), *np.zeros((3, 1)))
    return requests_for(case, UNIT_PRESSURE, nothing)[0][1].ground


@pytest.mark.parametrize("seed", range(60))
def test_meshes_follow_every_boundary(seed):
    ground = _ground(seed)
    ground = replace(ground, seismic=0.0) if slope_fails(ground) or base_for(ground) < 2 else ground
    problem = Problem(ground, Ray((0.0, 0.0, 0.0), (1.0, 0.1, 0.0)))
    mesh = first_plan(problem, base_for(ground), seed % 3).mesh
    mesh = refined(mesh, np.random.default_rng(seed).random((len(mesh), 3)), 2 * len(mesh))
    for part, sides in outline_of(mesh).parts.items():  # these raise at any misfit
        np.testing.assert_array_equal(sides, mesh.boundary[part])
    assert strata_of(ground, mesh).max() == len(mesh.domain.levels)


@pytest.fixture(scope="module")
def analysis():
    ground = {"embedment": 1, "slope": 15, "setback": 1, "water_depth": 2, "roughness": 0.5}
    return seisbc.bracket(**SAND, **ground, base_phi=8, inclination=12, gap=1).analysis.weakest


def _failed(residuals):
    return {name for name, value in residuals.items() if not value <= TOLERANCE}


def test_the_check_sees_each_fault_of_the_far_field(analysis):
    problem, field = analysis.problem, analysis.static.field
    assert not _failed(check_stresses(problem, field))
    corners, stresses = field.extension
    rates, spoilt = corners[..., 2:] == 0, field.extension._replace
    heavier = field._replace(extension=spoilt(stresses=stresses * (1 + 0.01 * rates)))
    assert "equilibrium" in _failed(check_stresses(problem, heavier))
    pressed = field._replace(extension=spoilt(stresses=stresses + ~rates * [1, 1, 0]))
    assert {"boundary", "continuity"} <= _failed(check_stresses(problem, pressed))
    with pytest.raises(RuntimeError, match="do not tile"):
        check_stresses(problem, field._replace(extension=spoilt(vertices=corners[:-1])))


@pytest.mark.parametrize("change", [{"roughness": 0.1}, {"base_friction": 0.1}])
def test_a_field_does_not_pass_for_another_base(analysis, change):
    problem = analysis.problem._replace(ground=replace(analysis.problem.ground, **change))
    assert _failed(check_stresses(problem, analysis.static.field)) == {"strength"}


def test_a_flow_does_not_pass_for_a_base_with_more_friction(analysis):
    problem = analysis.problem._replace(ground=replace(analysis.problem.ground, base_friction=0.5))
    assert _failed(check_velocities(problem, analysis.kinematic.field).residuals) == {"flow_rule"}


def test_a_field_does_not_pass_for_another_slope(analysis):
    problem = analysis.problem._replace(ground=replace(analysis.problem.ground, slope=0.3))
    with pytest.raises(RuntimeError, match="does not follow the ground"):
        check_stresses(problem, analysis.static.field)
