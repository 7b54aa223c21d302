"""Solids by a slope: against the plane and level ground, and with faults planted for the checks."""

import math
from dataclasses import replace

import numpy as np
import pytest

import seisbc
from seisbc.model.footing import CIRCLE, RECTANGLE
from seisbc.solvers.elements.adaptivity.effort import Effort
from seisbc.solvers.elements.adaptivity.proofs import Aim, prove_lower
from seisbc.solvers.elements.checks.outline import strata_of
from seisbc.solvers.elements.checks.solid.outline import outline_of, rim_of
from seisbc.solvers.elements.checks.stresses import check_stresses
from seisbc.solvers.elements.conic.backend import solutions
from seisbc.solvers.elements.formulation.border import Border
from seisbc.solvers.elements.ground import Drawdown, Ground, Stratum
from seisbc.solvers.elements.mesh.domain import domain_for
from seisbc.solvers.elements.mesh.extrusion import around_circle, extruded_mesh
from seisbc.solvers.elements.mesh.refinement import refined
from seisbc.solvers.elements.problem import Problem, Ray
from seisbc.solvers.elements.stability import slope_fails

pytestmark = pytest.mark.usefixtures("coarse_solids")

FIRST_MESH = {"gap": 10, "threads": 1}
SOIL = Stratum(0, math.radians(5), 2, 0.5, 1, 2)
SLOPE = Ground((SOIL,), 0.3, 0.05, True, RECTANGLE, slope=0.5, crest=0.8, height=1.0, length=1.0)
PROBLEM = Problem(SLOPE, Ray((0.0,) * 6, (1.0, 0, 0, 0, 0, 0)))


def mesh_for(ground, mirrors=("y",)):
    return extruded_mesh(ground, domain_for(ground, ground.rock), 0.3, 3, mirrors)


@pytest.mark.parametrize(
    "ground",
    [
        {"slope": 40, "slope_height": 1, "cohesion": 30, "surcharge": 10, "kh": 0.1}
        | {"rock_depth": 2},
        pytest.param(
            {"slope": 12, "phi": 20, "cohesion": 30, "water_depth": 0, "reservoir": False}
            | {"slope_height": 0.5},
            marks=pytest.mark.long,
        ),
        {"slope": 10, "phi": 15, "cohesion": 30},
    ],
    ids=["shaken", "seepage", "endless"],
)
def test_a_long_rectangle_overlaps_the_strip(ground, monkeypatch):
    monkeypatch.setattr("seisbc.solvers.elements.adaptivity.plans._BY_SLOPE", ((2.6, 10**6),))
    ground = ground | {"width": 1, "unit_weight": 18, "setback": 0.3, "tension": True}
    strip, long = seisbc.bracket(**ground), seisbc.bracket(**ground, length=300, **FIRST_MESH)
    assert (long.status, long.rejected) == ("ok", 0)
    assert 0.75 * strip.lower < long.lower < 1.003 * strip.upper
    assert 0.997 * strip.lower < long.upper < 1.4 * strip.upper


def test_a_circle_far_from_the_crest_brackets_the_exact_value():
    slope = {"slope": 20, "slope_height": 0.5, "setback": 4}
    found = seisbc.bracket(diameter=1, cohesion=1, tension=True, **slope, **FIRST_MESH)
    assert "tetrahedra" in str(found) and 5 < found.lower < 6.048 < found.upper < 7.3


def test_the_crest_runs_along_the_length_even_if_that_is_the_shorter_side():
    cliff = {"cohesion": 1, "tension": True, "slope": 90, "slope_height": 4, **FIRST_MESH}
    along, across = seisbc.bracket(1, length=4, **cliff), seisbc.bracket(4, length=1, **cliff)
    assert 2 < along.lower < along.upper < across.lower  # a strip at the edge carries 2c


def test_a_slope_that_fails_beside_the_footing_leaves_it_nothing():
    slope = {"cohesion": 10, "unit_weight": 18, "slope": 60, "slope_height": 4, "setback": 20}
    found = seisbc.bracket(2, length=2, **slope)
    assert (found.status, found.upper, found.triangles) == ("slope_fails", 0, 0)


def test_only_the_inertia_across_the_crest_surely_fails_the_face():
    sand = replace(SLOPE, strata=(Stratum(0, 0.6, 0, 0, 1, 1),), seismic=0.15)
    assert slope_fails(sand) and not slope_fails(replace(sand, heading=(0.0, 1.0)))


@pytest.mark.parametrize(
    "change",
    [
        {"embedment": 0.4, "crest": 0.5, "length": 0.3},
        {"slope": math.pi / 2, "rock": 1.0},
        {"height": math.inf, "strata": (SOIL, SOIL._replace(top=0.6))},
        {"drawdown": Drawdown(0.3, 1.0, 1.35, 2.63, 0.55)},
        {"footing": CIRCLE, "crest": 0.52},
    ],
)
def test_the_mesh_fills_its_ground_however_it_is_refined(change):
    ground, random = replace(SLOPE, **change), np.random.default_rng(0)
    mesh = mesh_for(ground)
    for _ in range(3):
        mesh = refined(mesh, random.random((len(mesh), 6)), len(mesh) + 300)
    is_round = ground.footing is CIRCLE
    for around in {False, is_round}:
        own = around_circle(mesh, ground) if around else mesh
        outline, tagged = outline_of(own.whole), own.whole.boundary
        assert len(strata_of(ground, own)) == len(own)
        assert rim_of(ground, own, around) <= 0.012 * is_round
        for part in ("base", "sides", "ground", "floor"):
            assert len(outline.parts[part]) == len(tagged[part])


def _static(problem=PROBLEM):
    mesh = mesh_for(problem.ground, problem.mirrors)
    return prove_lower(problem, mesh, Aim(10.0, 1e-3), Effort(solutions))


@pytest.fixture(scope="module")
def static():
    return _static()


def test_shaking_along_the_crest_is_proved_too(static):
    oblique = _static(PROBLEM._replace(ground=replace(SLOPE, heading=(0.6, 0.8))))
    assert static.passes and oblique.passes
    assert oblique.bound == pytest.approx(static.bound, rel=0.03)


def test_stresses_do_not_pass_for_another_slope(static):
    with pytest.raises(RuntimeError, match="does not follow the ground"):
        check_stresses(PROBLEM._replace(ground=replace(SLOPE, crest=0.7)), static.field)
    other = PROBLEM._replace(ground=replace(SLOPE, surcharge=0.29))
    assert check_stresses(other, static.field)["boundary"] > 1e-4


def test_faults_under_the_slope_are_found(static):
    field, extension = static.field, static.field.extension
    for component, residual in ((3, "strength"), (5, "boundary"), (0, "continuity")):
        stresses = extension.stresses.copy()
        stresses[0, :2, component] += 50
        changed = field._replace(extension=extension._replace(stresses=stresses))
        assert check_stresses(PROBLEM, changed)[residual] > 1e-3
    short = extension._replace(vertices=extension.vertices[1:], stresses=extension.stresses[1:])
    with pytest.raises(RuntimeError, match="do not tile"):
        check_stresses(PROBLEM, field._replace(extension=short))


def test_a_field_that_stops_at_the_end_walls_does_not_pass(monkeypatch):
    monkeypatch.setattr(Border, "balance", lambda *_: {})
    monkeypatch.setattr("seisbc.solvers.elements.conic.backend._MOST_SOLID", 0)
    residuals = _static().residuals
    assert min(residuals["equilibrium"], residuals["continuity"]) > 1e-3 > residuals["boundary"]
