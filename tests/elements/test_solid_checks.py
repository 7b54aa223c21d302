"""The checks in three dimensions find a planted fault in a field, a mesh or a footing."""

import math
from dataclasses import replace

import numpy as np
import pytest

from seisbc.model.footing import CIRCLE, RECTANGLE
from seisbc.solvers.elements.adaptivity.effort import Effort
from seisbc.solvers.elements.adaptivity.proofs import Aim, prove_lower, prove_upper
from seisbc.solvers.elements.checks.solid.outline import outline_of, rim_of
from seisbc.solvers.elements.checks.stresses import check_stresses
from seisbc.solvers.elements.checks.velocities import check_velocities, tally
from seisbc.solvers.elements.conic.backend import solutions
from seisbc.solvers.elements.ground import Ground, Stratum
from seisbc.solvers.elements.mesh import bernstein
from seisbc.solvers.elements.mesh.domain import domain_for
from seisbc.solvers.elements.mesh.extrusion import around_circle
from seisbc.solvers.elements.mesh.fan import fan_mesh
from seisbc.solvers.elements.mesh.fields import VelocityField
from seisbc.solvers.elements.mesh.refinement import refined
from seisbc.solvers.elements.mesh.sweep import swept_mesh
from seisbc.solvers.elements.problem import Problem, Ray

STRATA = Stratum(0, math.radians(20), 1, 0, 1, 1), Stratum(0.8, math.radians(15), 2, 1, 1, 2)
GROUND = Ground(STRATA, 0.5, 0.1, footing=RECTANGLE, embedment=0.2, roughness=0.6, length=1.3)
PROBLEM = Problem(GROUND, Ray((0.0,) * 6, (1, 0.1, 0.1, 0, 0, 0)))


def mesh_for(ground, mirrors=()):
    return swept_mesh(fan_mesh(domain_for(ground, math.inf), 0.3, 3), ground, mirrors)


@pytest.fixture(scope="module")
def proofs():
    posed = PROBLEM, mesh_for(GROUND, PROBLEM.mirrors), Aim(30.0, 1e-3), Effort(solutions)
    return prove_lower(*posed), prove_upper(*posed)


def test_both_fields_pass_on_the_whole_mesh(proofs):
    static, kinematic = proofs
    assert PROBLEM.mirrors == ("y",) and not static.field.mesh.mirrors
    assert static.passes and kinematic.passes and 0 < static.bound < kinematic.bound < np.inf


@pytest.mark.parametrize(
    ("change", "residual"),
    [
        ({"seismic": 0.11}, "equilibrium"),
        ({"heading": (0.0, 1.0)}, "boundary"),
        ({"surcharge": 0.49}, "boundary"),
        ({"roughness": 0.0}, "strength"),
        ({"uplift": 0.1}, "footing"),
        ({"strata": (STRATA[0]._replace(cohesion=0.98), STRATA[1])}, "strength"),
    ],
)
def test_stresses_do_not_pass_for_other_ground(proofs, change, residual):
    other = PROBLEM._replace(ground=replace(GROUND, **change))
    assert check_stresses(other, proofs[0].field)[residual] > 1e-4


@pytest.mark.parametrize("component", range(6))
def test_each_load_is_measured(proofs, component):
    other = Ray((0.0,) * 6, tuple(PROBLEM.ray.step + 0.01 * np.eye(6)[component]))
    found = check_stresses(Problem(GROUND, other), proofs[0].field)["footing"]
    assert found == pytest.approx(0.01, rel=0.02)


def test_a_jump_of_traction_and_weak_extensions_are_found(proofs):
    field = proofs[0].field
    stresses = field.stresses.copy()
    stresses[np.argmax(field.mesh.measures), :, 4] += 0.1
    assert check_stresses(PROBLEM, field._replace(stresses=stresses))["continuity"] > 1e-4
    for name in ("around", "below"):
        for change in ([100, 0], [0, 100]):
            changed = field._replace(**{name: getattr(field, name) + change})
            assert check_stresses(PROBLEM, changed)["strength"] > 0.01


def test_velocities_that_dilate_too_little_do_not_pass(proofs):
    steeper = tuple(soil._replace(phi=soil.phi + 0.02) for soil in STRATA)
    other = PROBLEM._replace(ground=replace(GROUND, strata=steeper))
    assert check_velocities(other, proofs[1].field).residuals["flow_rule"] > 1e-3


def test_a_uniform_strain_dissipates_as_in_a_true_triaxial_test():
    ground = Ground((Stratum(cohesion=3.0),), tension=True, footing=RECTANGLE, length=2.0)
    mesh = mesh_for(ground)
    axes = np.linalg.qr(np.random.default_rng(0).normal(size=(3, 3)))[0]
    gradient = axes @ np.diag([-3.0, 1.0, 2.0]) @ axes.T
    field = VelocityField(mesh, bernstein.lattice(3, 3) @ mesh.vertices @ gradient, np.zeros(6))
    inner = (mesh.tags < 0).all(axis=1)
    found = tally(ground, field).dissipation * ground.area / mesh.measures
    assert found[inner] == pytest.approx(3 * 6)


@pytest.mark.parametrize("length", [1, 1.0001, 1.5, 40])
def test_a_swept_mesh_fills_its_ground_however_it_is_refined(length):
    ground = replace(GROUND, length=length)
    mesh = mesh_for(ground, ("x", "y"))
    mesh = refined(mesh, np.random.default_rng(0).random((len(mesh), 6)), 2 * len(mesh))
    outline = outline_of(mesh.whole)
    assert outline.areas[outline.parts["sides"]].sum() == pytest.approx(0.4 * (1 + length))
    assert rim_of(ground, mesh, around=True) == 0


def test_a_mesh_with_a_hole_or_a_fold_is_refused():
    mesh = mesh_for(GROUND)
    points = mesh.points.copy()
    points[np.setdiff1d(mesh.cells, mesh.facets[np.hstack([*mesh.boundary.values()])])[0]] += 3
    for broken in (replace(mesh, cells=mesh.cells[1:]), replace(mesh, points=points)):
        with pytest.raises(RuntimeError, match="do not fill the domain"):
            outline_of(broken)


def test_each_bound_of_a_circle_needs_its_own_polygon():
    ground = Ground(STRATA[:1], footing=CIRCLE, length=1.0)
    within = mesh_for(ground)
    for mesh, around in ((within, False), (around_circle(within, ground), True)):
        assert 0 < rim_of(ground, mesh, around) < 0.012 * np.pi / 4
        with pytest.raises(RuntimeError, match="does not follow the footing"):
            rim_of(ground, mesh, not around)
