"""The checks accept fields known in closed form, and catch each kind of fault."""

import math
from dataclasses import replace

import numpy as np
import pytest

from seisbc.model.footing import CIRCLE, STRIP
from seisbc.solvers.elements.adaptivity.effort import Effort
from seisbc.solvers.elements.adaptivity.indicators import disagreement
from seisbc.solvers.elements.adaptivity.proofs import TOLERANCE, Aim, prove_lower, prove_upper
from seisbc.solvers.elements.checks.sampling import fitted, lattice
from seisbc.solvers.elements.checks.stresses import check_stresses
from seisbc.solvers.elements.checks.velocities import check_velocities, flows, tally
from seisbc.solvers.elements.conic.backend import solutions
from seisbc.solvers.elements.formulation import lower_bound, upper_bound
from seisbc.solvers.elements.ground import Ground, Stratum
from seisbc.solvers.elements.mesh.domain import Domain
from seisbc.solvers.elements.mesh.fan import fan_mesh
from seisbc.solvers.elements.mesh.fields import StressField, VelocityField
from seisbc.solvers.elements.mesh.ground_mesh import triangle_mesh
from seisbc.solvers.elements.problem import Problem, Ray

CLAY = Ground((Stratum(cohesion=1, weight=2, mass=2),), surcharge=3)
MIXED = Ground((Stratum(0, 0.3, 1, 0.5, 2, 2),), 0.7)
WEIGHTLESS = (Stratum(cohesion=1),)
_MEANS = Aim(pressure=10), Effort(solutions)


def _changed(ground, **changes):
    soil = {name: changes.pop(name) for name in Stratum._fields if name in changes}
    return replace(ground, strata=(ground.strata[0]._replace(**soil),), **changes)


def _pressed(ground, slope=0.0, eccentricity=0.0):
    return Problem(ground, Ray((0.0, 0.0, 0.0), (1.0, slope, eccentricity)))


def _blocks(base=math.inf):
    """Three unit squares of two triangles each, the middle one under the footing."""
    points = np.array([(x, z) for x in (-1.5, -0.5, 0.5, 1.5) for z in (0.0, 1.0)])
    triangles = [(k + a, k + b, k + c) for k in (0, 2, 4) for a, b, c in ((0, 2, 1), (2, 3, 1))]
    return triangle_mesh(Domain(1.5, 1.0, base), points, np.array(triangles))


def _columns(base=math.inf):
    """Drucker and Prager's field on CLAY, which carries 4c + q."""
    mesh = _blocks(base)
    stresses = CLAY.free_field(mesh.vertices[..., 1]) + np.array([2, 0, 0])
    stresses[2:4, :, 1] += 4
    return StressField(mesh, 7.0, stresses, np.array([(7.0, 2.0)]))


def _failed(residuals):
    return {name for name, value in residuals.items() if not value <= TOLERANCE}


def _faults(ground, field, **ray):
    return _failed(check_stresses(_pressed(ground, **ray), field))


def _failure(ground, field, **ray):
    """The load at which a velocity field fails, and its faults."""
    problem = _pressed(ground, **ray)
    check = check_velocities(problem, field)
    return check.plane.multiplier(problem), _failed(check.residuals)


@pytest.mark.parametrize("base", [math.inf, 1.0, 5.0])
def test_three_columns_carry_4c(base):
    assert not _faults(CLAY, _columns(base))
    assert _faults(CLAY, _columns(base)._replace(multiplier=7.001)) == {"footing"}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"cohesion": 0.999}, "strength"),
        ({"weight": 2.001}, "equilibrium"),
        ({"seismic": 0.001}, "equilibrium"),
        ({"surcharge": 2.999}, "boundary"),
    ],
)
def test_a_field_for_another_problem_fails(change, fault):
    assert fault in _faults(_changed(CLAY, **change), _columns())


@pytest.mark.parametrize("ray", ["slope", "eccentricity"])
def test_a_field_for_another_load_fails(ray):
    assert _faults(CLAY, _columns(), **{ray: 0.001}) == {"footing"}


def test_a_jump_of_traction_fails():
    field = _columns()
    field.stresses[2, :, 0] += 0.001
    assert "continuity" in _faults(CLAY, field)


@pytest.mark.parametrize("base", [math.inf, 5.0])
@pytest.mark.parametrize("below", [(7.01, 2.0), (7.0, 2.01)])
def test_overstress_under_the_mesh_fails(base, below):
    assert _faults(CLAY, _columns(base)._replace(below=np.array([below]))) == {"strength"}


def test_tension_fails_only_in_soil_without_it():
    mesh = _blocks(1.0)
    stresses = np.zeros((6, 3, 3)) - [0.5, 0, 0]
    stresses[2:4, :, 1] = 1
    field = StressField(mesh, 1.0, stresses, None)
    assert _faults(Ground(WEIGHTLESS), field) == {"strength"}
    assert not _faults(Ground(WEIGHTLESS, tension=True), field)


def _wedges():
    """The footing's wedge slips at 45°, and pushes its neighbours along and up."""
    velocities = np.zeros((6, 6, 2))
    mesh = _blocks()
    mesh.cells[2:4] = (2, 4, 5), (2, 5, 3)
    velocities[2], velocities[4] = (1, 1), (1, -1)
    return VelocityField(mesh, velocities, np.array([1.0, 1.0, 0.0]))


def test_two_wedges_fail_under_6c_less_their_inertia():
    assert _failure(CLAY, _wedges()) == (pytest.approx(6 + 3), set())
    assert _failure(replace(CLAY, seismic=0.1), _wedges())[0] == pytest.approx(9 - 0.5)
    assert _failure(_changed(CLAY, gradient=1), _wedges())[0] == pytest.approx(9 + 3)


def test_slip_without_dilation_fails_on_frictional_soil():
    assert _failure(_changed(CLAY, phi=0.001), _wedges())[1] == {"flow_rule"}


def test_a_footing_that_enters_the_soil_fails():
    field = _wedges()._replace(footing=np.array([1.001, 1.0, 0.0]))
    assert _failure(CLAY, field)[1] == {"flow_rule"}


@pytest.mark.parametrize(("tension", "resistance"), [(True, 1), (False, math.sqrt(1.25) - 0.5)])
def test_a_lifting_base_resists_as_in_the_mechanisms(tension, resistance):
    field = VelocityField(_blocks(), np.zeros((6, 6, 2)), np.array([-0.5, 1.0, 0.0]))
    found = _failure(Ground(WEIGHTLESS, tension=tension), field, slope=2)
    assert found == (pytest.approx(resistance / 1.5), set())


def test_fields_of_nan_fail():
    stresses, velocities = _columns(), _wedges()
    stresses.stresses[0, 0, 0] = velocities.velocities[0, 0, 0] = np.nan
    assert _faults(CLAY, stresses) and _failure(CLAY, velocities)[1]


@pytest.mark.parametrize("tension", [False, True])
@pytest.mark.parametrize("footing", [STRIP, CIRCLE])
def test_virtual_work_shares_out_the_whole_gap(tension, footing):
    """Each field is an independent check on the other's equilibrium or compatibility."""
    ground, mesh = replace(MIXED, tension=tension, footing=footing), fan_mesh(Domain(5, 3))
    problem = _pressed(ground)
    if footing is STRIP:
        problem, mesh = _pressed(replace(ground, seismic=-0.2), 0.15, 0.2), mesh.whole
    lower, upper = prove_lower(problem, mesh, *_MEANS), prove_upper(problem, mesh, *_MEANS)
    driving = upper.field.footing @ problem.ray.step
    parts = disagreement(problem.ground, lower.field, flows(problem.ground, upper.field)) / driving
    gap = check_velocities(problem, upper.field).plane.multiplier(problem) - lower.field.multiplier
    assert lower.passes and upper.passes and parts.min() > -1e-6
    # A circle's shares take mean stresses where the exact weights are no polynomials.
    assert parts.sum() == pytest.approx(gap, rel=1e-2 if footing is CIRCLE else 1e-4)


def test_half_a_mesh_gives_the_bounds_of_the_whole():
    problem, half = _pressed(MIXED), fan_mesh(Domain(5, 3))
    for prove in (prove_lower, prove_upper):
        whole = prove(problem, half.whole, *_MEANS).bound
        assert 0 < prove(problem, half, *_MEANS).bound == pytest.approx(whole, rel=2e-4)


def test_a_circle_needs_its_hoop_stress():
    ground = replace(CLAY, footing=CIRCLE)
    field = prove_lower(_pressed(ground), fan_mesh(Domain(5, 3)), *_MEANS).field
    assert not _faults(ground, field)
    field.stresses[..., 3] *= 0.999
    assert "equilibrium" in _faults(ground, field)


def test_a_squeezed_cylinder_dissipates_as_in_a_triaxial_test():
    """Shortening at a unit rate takes 2c in each unit of volume, half of it in the hoops."""
    ground, mesh = Ground(WEIGHTLESS, tension=True, footing=CIRCLE), fan_mesh(Domain(2, 1)).whole
    corners = mesh.vertices
    x, z = np.moveaxis(lattice(2) @ corners, -1, 0)
    # The ordinates of r·u, over the radius at their places.
    weighed = fitted(np.stack([x * x / 2, -x * z], axis=-1))
    velocities = weighed / np.where(x == 0, np.inf, x)[..., np.newaxis]
    field = VelocityField(mesh, velocities, np.zeros(3))
    inner = (abs(corners[..., 0]).min(axis=1) > 0.6) & (abs(corners[..., 0]).max(axis=1) < 2)
    inner &= corners[..., 1].max(axis=1) < 1
    volumes = mesh.measures * 4 * abs(corners[..., 0].mean(axis=1))
    assert inner.sum() > 10
    np.testing.assert_allclose(tally(ground, field).dissipation[inner], 2 * volumes[inner], 1e-6)


def test_elements_of_higher_degree_pass_the_same_checks_and_narrow_the_gap(monkeypatch):
    problem, mesh = _pressed(MIXED, 0.1, 0.1), fan_mesh(Domain(5, 3)).whole
    usual = [prove(problem, mesh, *_MEANS).bound for prove in (prove_lower, prove_upper)]
    monkeypatch.setattr(lower_bound, "_DEGREE", 3)
    monkeypatch.setattr(upper_bound, "_DEGREE", 4)
    lower, upper = (prove(problem, mesh, *_MEANS).bound for prove in (prove_lower, prove_upper))
    assert 0 < usual[0] < lower < upper < usual[1] < math.inf
