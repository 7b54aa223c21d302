"""The conic program and its back end, and the yield criterion's cones, against exact answers."""

import itertools
import math

import numpy as np
import pytest
from scipy import sparse

from seisbc.solvers.elements.conic import clarabel_backend
from seisbc.solvers.elements.conic.interior_point import method
from seisbc.solvers.elements.conic.program import (
    SHARED,
    ConicProgram,
    Goal,
    Nonnegative,
    SecondOrder,
    Semidefinite,
    Zero,
)
from seisbc.solvers.elements.formulation.criterion import mohr_coulomb
from seisbc.solvers.elements.formulation.idealisation import Axisymmetry
from seisbc.solvers.elements.ground import Stratum

BACKENDS = [method.solutions, clarabel_backend.solutions]
_ROWS, _COLUMNS = np.array([(0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2)]).T
_WEIGHTS = np.where(_ROWS == _COLUMNS, 1, math.sqrt(2))


def _program(objective, blocks, elements=None):
    parts = ((name, cone, sparse.csr_array(np.array(rows, float))) for name, cone, rows in blocks)
    elements = np.zeros(len(objective), int) if elements is None else np.array(elements)
    return ConicProgram.stacked(np.array(objective, float), parts, elements)


def _packed(matrix):
    return matrix[..., _ROWS, _COLUMNS] * _WEIGHTS


def _least_eigenvalues(program, values):
    for cone, rows in program.blocks.values():
        own = values[rows].reshape(-1, cone.size)
        if cone == Semidefinite():
            matrices = np.zeros((len(own), 3, 3))
            matrices[:, _COLUMNS, _ROWS] = own / _WEIGHTS
            yield from np.linalg.eigvalsh(matrices)[:, 0]
        elif cone != Zero():
            yield from own[:, 0] - np.linalg.norm(own[:, 1:], axis=1)


@pytest.mark.lowest
@pytest.mark.parametrize("solutions", BACKENDS)
@pytest.mark.parametrize(("exact_duals", "unit"), [(False, 1), (True, 30)])
def test_a_back_end_answers_in_the_programs_own_units(solutions, exact_duals, unit):
    """The greatest x + y in a cone of half-angle 45°, on the plane z = 5, with x ≤ 3."""
    blocks = [
        ("plane", Zero(), [[0, 0, 1, -5]]),
        ("none", Nonnegative(), np.zeros((0, 4))),
        ("wall", Nonnegative(), [[-1, 0, 0, 3]]),
        ("cone", SecondOrder(), np.eye(3, 4)[[2, 0, 1]]),
    ]
    program, works = _program([1, 1, 0], blocks), []
    *_, found = solutions(program, Goal(exact_duals, 1e-7, unit, works.append))
    assert works and found.x == pytest.approx([3, 4, 5], rel=1e-5) and not found.futile
    assert found.slacks == pytest.approx(program.matrix @ found.x + program.offset, abs=1e-5)
    assert program.matrix.T @ found.duals == pytest.approx(-program.objective, abs=1e-5)
    assert found.duals[program.blocks["wall"].rows] == pytest.approx([1 / 4], rel=1e-3)


@pytest.mark.parametrize("solutions", BACKENDS)
def test_a_watch_stops_a_solve(solutions):
    def watch(_work):
        raise TimeoutError

    with pytest.raises(TimeoutError):
        next(
            solutions(_program([1], [("", Nonnegative(), [[-1, 1]])]), Goal(False, 1e-6, 1, watch))
        )


@pytest.mark.parametrize("solutions", BACKENDS)
@pytest.mark.parametrize("phi", [0, 0.5])
def test_semidefinite_cones_give_the_strength_in_a_turned_triaxial_test(solutions, phi):
    """With tension positive, t·I − σ ⪰ 0 and σ + (k − a·t)·I ⪰ 0, for σ = −2·I − λ·n⊗n."""
    a, k = (1 + math.sin(phi)) / (1 - math.sin(phi)), 2 * math.cos(phi) / (1 - math.sin(phi))
    n, one = np.array([2, 3, 6]) / 7, _packed(np.eye(3))
    along = _packed(np.outer(n, n))
    rows = np.vstack([np.c_[along, one, 2 * one], np.c_[-along, -a * one, (k - 2) * one]])
    *_, found = solutions(_program([1, 0], [("", Semidefinite(), rows)]), Goal(False, 1e-7, 3))
    assert found.x[0] == pytest.approx(2 * (a - 1) + k, rel=1e-5)


def _random_program(seed, points=40):
    """Points with every kind of cone, two shared unknowns, a wide cone and a repeated equality."""
    random, size = np.random.default_rng(seed), 4 * points + 2
    insides = {Nonnegative(): [1], SecondOrder(): [1, 0, 0], Semidefinite(): _packed(np.eye(3))}

    def rows(count, columns):
        found = np.zeros((count, size + 1))
        found[:, columns] = random.normal(size=(count, len(columns)))
        return found

    blocks = []
    for point, (cone, inside) in itertools.product(range(points), insides.items()):
        own = [*range(4 * point, 4 * point + 4), *[size - 2] * (random.random() < 0.2)]
        both = np.kron([[1], [-1]], rows(cone.size, own))  # so that each point is bounded
        both[:, -1] = np.kron(random.uniform(0.5, 2, 2), inside)
        blocks.append((f"{point} {cone}", cone, both))
    wide = rows(3, range(0, size - 2, 5)) / 9
    wide[0, -1] = 1
    ties = np.vstack(
        [rows(1, [*random.choice(size - 2, 6, False), size - 1]) for _ in range(points)]
    )
    blocks += [("wide", SecondOrder(), wide), ("ties", Zero(), np.vstack([ties, ties[:3]]))]
    elements = [*np.arange(4 * points) // 12, SHARED, SHARED]
    return _program(random.normal(size=size) / points, blocks, elements)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("exact_duals", [False, True])
def test_our_own_method_proves_the_optimum_that_clarabel_finds(seed, exact_duals):
    program, goal = _random_program(seed), Goal(exact_duals, 1e-6, 1.0)
    found = next(method.solutions(program, goal))
    *_, theirs = clarabel_backend.solutions(program, goal)
    value, slacks = program.objective @ found.x, program.matrix @ found.x + program.offset
    assert value == pytest.approx(program.objective @ theirs.x, rel=1e-5)
    assert program.offset @ found.duals == pytest.approx(value, rel=1e-5)
    assert found.slacks == pytest.approx(slacks, abs=1e-5)
    assert program.matrix.T @ found.duals == pytest.approx(-program.objective, abs=1e-6)
    assert (
        min(*_least_eigenvalues(program, found.slacks), *_least_eigenvalues(program, found.duals))
        > 0
    )


@pytest.mark.parametrize("rows", [[[1, -2], [-1, 1]], [[1, 0]], [[-1, -1], [1, 2]]])
def test_a_program_without_a_positive_optimum_is_futile(rows):
    """It is infeasible, or unbounded, or its optimum is −1."""
    found = next(method.solutions(_program([1], [("", Nonnegative(), rows)]), Goal(False, 1e-4, 1)))
    assert found.futile


@pytest.mark.parametrize("tension", [False, True])
@pytest.mark.parametrize("phi", [0, 0.6])
def test_the_cones_are_mohr_coulomb_in_the_principal_stresses(phi, tension):
    states = np.random.default_rng(3).normal([1, 1, 0, 1], 1, (3000, 4))
    in_plane = np.linalg.eigvalsh(states[:, [[0, 2], [2, 1]]])
    least, _, greatest = np.sort(np.column_stack([in_plane, states[:, 3]])).T
    expected = greatest - least <= 2 * math.cos(phi) + (greatest + least) * math.sin(phi)
    within = np.ones(len(states), bool)
    for _, rows in mohr_coulomb(Axisymmetry(), Stratum(phi=phi, cohesion=1), tension):
        slacks = np.column_stack([states, np.ones(len(states))]) @ rows.T
        within &= slacks[:, 0] >= np.linalg.norm(slacks[:, 1:], axis=1)
    np.testing.assert_array_equal(within, expected & (tension | (least >= 0)))
    assert 0.05 < within.mean() < 0.95
