"""The checks accept fields known in closed form, and catch each kind of fault."""

import math
from dataclasses import replace

import numpy as np
import pytest

from seisbc.solvers.elements.domain import Domain
from seisbc.solvers.elements.fields import StressField, VelocityField
from seisbc.solvers.elements.indicators import disagreement
from seisbc.solvers.elements.mesh import Mesh
from seisbc.solvers.elements.meshing import fan_mesh
from seisbc.solvers.elements.problem import Problem
from seisbc.solvers.elements.proofs import TOLERANCE, prove_lower, prove_upper
from seisbc.solvers.elements.stress_check import check_stresses
from seisbc.solvers.elements.velocity_check import check_velocities

CLAY = Problem(cohesion=1, weight=2, surcharge=3)


def _blocks(base=math.inf):
    """Three unit squares of two triangles each, the middle one under the footing."""
    points = np.array([(x, z) for x in (-1.5, -0.5, 0.5, 1.5) for z in (0.0, 1.0)])
    triangles = [(k + a, k + b, k + c) for k in (0, 2, 4) for a, b, c in ((0, 2, 1), (2, 3, 1))]
    return Mesh(Domain(1.5, 1.0, base), points, np.array(triangles))


def _columns(base=math.inf):
    """Drucker and Prager's field on CLAY, which carries 4c + q."""
    mesh = _blocks(base)
    stresses = CLAY.free_field(mesh.corners[:, 1]).reshape(-1, 3, 3) + np.array([2, 0, 0])
    stresses[2:4, :, 1] += 4
    return StressField(mesh, stresses, (7.0, 2.0))


def _faults(check):
    return {name for name, value in check.residuals.items() if not value <= TOLERANCE}


@pytest.mark.parametrize("base", [math.inf, 1.0, 5.0])
def test_three_columns_carry_4c(base):
    check = check_stresses(CLAY, _columns(base))
    assert (check.load, _faults(check)) == (pytest.approx(7), set())


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"cohesion": 0.999}, "strength"),
        ({"weight": 2.001}, "equilibrium"),
        ({"shaking": 0.001}, "equilibrium"),
        ({"surcharge": 2.999}, "boundary"),
        ({"slope": 0.001}, "footing"),
        ({"eccentricity": 0.001}, "footing"),
    ],
)
def test_a_field_for_another_problem_fails(change, fault):
    assert fault in _faults(check_stresses(replace(CLAY, **change), _columns()))


def test_a_jump_of_traction_fails():
    field = _columns()
    field.stresses[2, :, 0] += 0.001
    assert "continuity" in _faults(check_stresses(CLAY, field))


@pytest.mark.parametrize("base", [math.inf, 5.0])
@pytest.mark.parametrize("below", [(7.01, 2.0), (7.0, 2.01)])
def test_overstress_under_the_mesh_fails(base, below):
    assert _faults(check_stresses(CLAY, _columns(base)._replace(below=below))) == {"strength"}


def test_tension_fails_only_in_soil_without_it():
    mesh = _blocks(1.0)
    stresses = np.zeros((6, 3, 3)) - [0.5, 0, 0]
    stresses[2:4, :, 1] = 1
    field = StressField(mesh, stresses, None)
    assert _faults(check_stresses(Problem(cohesion=1), field)) == {"strength"}
    assert not _faults(check_stresses(Problem(cohesion=1, tension=True), field))


def _wedges():
    """The footing's wedge slips at 45°, and pushes its neighbours along and up."""
    controls = np.zeros((6, 6, 2))
    mesh = _blocks()
    mesh.triangles[2:4] = (2, 4, 5), (2, 5, 3)
    controls[2], controls[4] = (1, 1), (1, -1)
    return VelocityField(mesh, controls, np.array([1.0, 1.0, 0.0]))


def test_two_wedges_fail_under_6c_less_their_inertia():
    check = check_velocities(CLAY, _wedges())
    assert (check.load, _faults(check)) == (pytest.approx(6 + 3), set())
    assert check_velocities(replace(CLAY, shaking=0.1), _wedges()).load == pytest.approx(9 - 0.5)
    assert check_velocities(replace(CLAY, gradient=1), _wedges()).load == pytest.approx(9 + 3)


def test_slip_without_dilation_fails_on_frictional_soil():
    assert _faults(check_velocities(replace(CLAY, phi=0.001), _wedges())) == {"flow_rule"}


def test_a_footing_that_enters_the_soil_fails():
    field = _wedges()._replace(footing=np.array([1.0, 1.001, 0.0]))
    assert _faults(check_velocities(CLAY, field)) == {"flow_rule"}


@pytest.mark.parametrize(("tension", "resistance"), [(True, 1), (False, math.sqrt(1.25) - 0.5)])
def test_a_lifting_base_resists_as_in_the_mechanisms(tension, resistance):
    field = VelocityField(_blocks(), np.zeros((6, 6, 2)), np.array([1.0, -0.5, 0.0]))
    check = check_velocities(Problem(cohesion=1, slope=2, tension=tension), field)
    assert (check.load, _faults(check)) == (pytest.approx(resistance / 1.5), set())


def test_fields_of_nan_fail():
    stresses, velocities = _columns(), _wedges()
    stresses.stresses[0, 0, 0] = velocities.controls[0, 0, 0] = np.nan
    assert _faults(check_stresses(CLAY, stresses)) and _faults(check_velocities(CLAY, velocities))


@pytest.mark.parametrize("tension", [False, True])
def test_virtual_work_shares_out_the_whole_gap(tension):
    """Each field is an independent check on the other's equilibrium or compatibility."""
    problem = Problem(0.3, 1, 0.5, 2, 0.7, -0.2, 0.15, 0.2, tension)
    mesh = fan_mesh(Domain(5, 3)).whole
    lower, upper = prove_lower(problem, mesh, 10), prove_upper(problem, mesh, 10)
    driving = upper.field.footing @ [problem.slope, 1, problem.eccentricity]
    shares = disagreement(problem, lower.field, upper.field) / driving
    assert lower.passes and upper.passes and shares.min() > -1e-6
    assert shares.sum() == pytest.approx(upper.load - lower.load, rel=1e-5)


def test_half_a_mesh_gives_the_bounds_of_the_whole():
    problem, half = Problem(0.3, 1, 0.5, 2, 0.7), fan_mesh(Domain(5, 3))
    for prove in (prove_lower, prove_upper):
        whole = prove(problem, half.whole, 10).bound
        assert 0 < prove(problem, half, 10).bound == pytest.approx(whole, rel=1e-4)
