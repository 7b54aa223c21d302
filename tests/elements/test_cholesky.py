"""The multifrontal factorisation, against dense algebra."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

from seisbc.solvers.elements.conic.cholesky.factorisation import Cholesky
from seisbc.solvers.elements.conic.cholesky.ordering import elimination_tree


def _pattern(cliques, size):
    rows = np.repeat(np.arange(len(cliques)), list(map(len, cliques)))
    return sparse.csr_array((rows >= 0, (rows, np.concatenate(cliques))), (len(cliques), size))


def _factored(cliques, size, negative, random, rank=None):
    """The factors of a sum of random blocks, and that sum."""
    dense, entries, values = np.zeros((size, size)), [], []
    for own in map(np.array, cliques):
        root = random.normal(size=(len(own), rank or len(own) + 2))
        block = root @ root.T
        last = np.ix_(*[own >= size - negative] * 2)
        block[last] *= -1
        dense[np.ix_(own, own)] += block
        entries.append(own[np.array(lower := np.tril_indices(len(own)))])
        values.append(block[lower])
    found = Cholesky(_pattern(cliques, size), np.hstack(entries), negative)
    found.factor(np.concatenate(values), 1e-14, lambda: None)
    return found, dense


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(4, 120), st.integers(1, 30), st.integers(0, 3), st.integers(0, 2**32))
def test_any_sum_of_cliques_is_solved(size, widest, negative, seed):
    random = np.random.default_rng(seed)
    sizes = random.integers(1, min(widest, size) + 1, random.integers(1, size))
    cliques = [random.choice(size, count, replace=False) for count in sizes]
    found, dense = _factored(cliques + [[row] for row in range(size)], size, negative, random)
    given = random.normal(size=size)
    assert found.solve(given) == pytest.approx(np.linalg.solve(dense, given), rel=1e-7, abs=1e-9)


def test_a_front_of_several_blocks_of_pivots_is_solved():
    random = np.random.default_rng(1)
    found, dense = _factored([range(401), range(350, 700), range(690, 703)], 703, 2, random)
    given = random.normal(size=703)
    assert dense @ found.solve(given) == pytest.approx(given, abs=1e-6)


def test_redundant_rows_do_no_harm():
    random = np.random.default_rng(2)
    found, dense = _factored([range(i, i + 8) for i in range(0, 60, 4)], 64, 0, random, rank=3)
    given = dense @ random.normal(size=64)
    assert np.linalg.matrix_rank(dense) == 45
    assert dense @ found.solve(given) == pytest.approx(given, abs=1e-8)


def test_a_costly_solid_is_dissected_and_solved(monkeypatch):
    pytest.importorskip("pymetis")
    side, corner = 12, np.array(list(itertools.product((0, 1), repeat=3)))
    cells = itertools.product(range(side - 1), repeat=3)
    cliques = [(corner + cell) @ [side**2, side, 1] for cell in cells]
    by_fill = elimination_tree(pattern := _pattern(cliques, side**3), 2)
    monkeypatch.setattr("seisbc.solvers.elements.conic.cholesky.ordering._COSTLY", 0)
    assert elimination_tree(pattern, 2).operations < by_fill.operations
    found, dense = _factored(cliques, side**3, 2, random := np.random.default_rng(3))
    given = random.normal(size=side**3)
    assert dense @ found.solve(given) == pytest.approx(given, abs=1e-6)


def test_a_grid_fills_far_less_than_its_band():
    side = 60
    corners = itertools.product(range(side - 1), repeat=2)
    cliques = [side * i + j + np.array([0, 1, side, side + 1]) for i, j in corners]
    trees = [elimination_tree(_pattern(cliques, side**2), 0, room) for room in (1, 8)]
    np.testing.assert_array_equal(trees[0].front_of, trees[1].front_of)
    pivots = np.bincount(trees[0].front_of, minlength=len(trees[0].parents))
    assert np.sum(pivots * (pivots / 2 + trees[0].updates)) < side**3 / 2
