"""The numerical factorisation, and solves with it (Duff and Reid 1983, Liu 1992)."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .....kernels.compilation import internal
from .....kernels.packs import PACK, less, load, pointer, splat, store, times, zeros
from ..compiled import kernel
from .fronts import CHILD, ENTRY, FACTOR, PIVOT, ROW, SIBLING, STACK, fronts_for, place_of
from .ordering import elimination_tree

_AT_ONCE = 128  # pivots, so that a panel's share of them stays in the nearest cache
_BETWEEN_PAUSES = 4e9  # operations, which take about a tenth of a second


@internal()
def _factor_front(front: Any, size: int, pivots: int, floors: Any, inverses: Any) -> None:
    """Eliminate a front's pivots in place, by tiles of eight rows and four columns."""
    for first in range(0, pivots, _AT_ONCE):
        last = min(first + _AT_ONCE, pivots)
        for top in range(first, size, PACK):
            panel = pointer(front, place_of(top))
            for left in range(first, min(top + PACK, size), 4):
                across, tile = pointer(front, place_of(left)), pointer(panel, PACK * left)
                a, b, c, d = load(tile, 0), load(tile, 8), load(tile, 16), load(tile, 24)
                for k in range(PACK * first, PACK * min(left, last), PACK):
                    own = load(panel, k)
                    a, b = less(a, own, splat(across[k])), less(b, own, splat(across[k + 1]))
                    c, d = less(c, own, splat(across[k + 2])), less(d, own, splat(across[k + 3]))
                is_whole = left < top and left + 4 <= last  # and then it ends in the registers
                if is_whole:
                    corner, scales = pointer(across, PACK * left), pointer(inverses, left)
                    a = times(a, splat(scales[0]))
                    b = times(less(b, a, splat(corner[1])), splat(scales[1]))
                    c = less(less(c, a, splat(corner[2])), b, splat(corner[10]))
                    d = less(less(d, a, splat(corner[3])), b, splat(corner[11]))
                    c = times(c, splat(scales[2]))
                    d = times(less(d, c, splat(corner[19])), splat(scales[3]))
                store(tile, 0, a)
                store(tile, 8, b)
                store(tile, 16, c)
                store(tile, 24, d)
                for k in range(left, left if is_whole else min(left + 4, last)):
                    if k >= top:  # a row that the earlier ones all but imply is left out
                        pivot = panel[PACK * k + k - top]
                        inverses[k] = 1 / math.sqrt(pivot) if pivot > floors[k] else 0.0
                        for above in range(k - top):
                            panel[PACK * k + above] = 0.0
                    own = times(load(panel, PACK * k), splat(inverses[k]))
                    store(panel, PACK * k, own)
                    for j in range(k + 1 - left, 4):
                        share = splat(across[PACK * k + j])
                        store(tile, PACK * j, less(load(tile, PACK * j), own, share))


@internal()
def _extend_add(front: Any, child: Any, size: int, pivots: int, places: Any) -> None:
    for i in range(
        pivots - pivots % 2, size, 2
    ):  # two rows at a time, to share each column's place
        upper, lower = max(i, pivots), min(i + 1, size - 1)
        source, first = pointer(child, place_of(i)), pointer(front, place_of(places[upper]))
        if upper == lower:
            for j in range(pivots, upper + 1):
                first[PACK * places[j]] += source[PACK * j + upper - i]
            continue
        second = pointer(front, place_of(places[lower]))
        for j in range(pivots, lower):
            column = PACK * places[j]
            first[column] += source[PACK * j]
            second[column] += source[PACK * j + 1]
        second[PACK * places[lower]] += source[PACK * lower + 1]


@kernel
def _factor(fronts: Any, values: Any, diagonal: Any, stack: Any, factor: Any, part: Any) -> None:
    table, _, in_parent, sources, targets = fronts
    (ridges, floors, inverses), given = diagonal, pointer(values, 0)
    for number in range(part[0], part[1]):
        first, front = table[number, PIVOT], pointer(stack, table[number, STACK])
        size, pivots = table[number + 1, ROW] - table[number, ROW], table[number + 1, PIVOT] - first
        extent = place_of((size + PACK - 1) // PACK * PACK)
        for at in range(0, extent, PACK):
            store(front, at, zeros())
        source, target = pointer(sources, 0), pointer(targets, 0)
        for at in range(table[number, ENTRY], table[number + 1, ENTRY]):
            front[target[at]] += given[source[at]]
        child = table[number, CHILD]
        while child >= 0:
            rows = table[child + 1, ROW] - table[child, ROW]
            own, places = pointer(stack, table[child, STACK]), pointer(in_parent, table[child, ROW])
            _extend_add(front, own, rows, table[child + 1, PIVOT] - table[child, PIVOT], places)
            child = table[child, SIBLING]
        if number == len(table) - 2:
            for at in range(extent):
                front[at] = -front[at]
        for k in range(pivots):
            front[place_of(k) + PACK * k] += ridges[first + k]
        _factor_front(front, size, pivots, pointer(floors, first), pointer(inverses, first))
        for top in range(0, size, PACK):
            panel = pointer(front, place_of(top))
            kept = pointer(factor, table[number, FACTOR] + top * pivots)
            for k in range(0, PACK * min(pivots, top + PACK), PACK):
                store(kept, k, load(panel, k))


@internal()
def _forward(factor: Any, size: int, pivots: int, rows: Any, inverses: Any, x: Any, y: Any) -> None:
    own = pointer(x, rows[0])
    for top in range(0, size, PACK):
        panel, total = pointer(factor, top * pivots), zeros()
        for k in range(min(top, pivots)):
            total = less(total, load(panel, PACK * k), splat(own[k]))
        store(y, 0, total)
        for k in range(top, min(top + PACK, pivots)):
            own[k] = (own[k] + y[k - top]) * inverses[k]
            total = less(total, load(panel, PACK * k), splat(own[k]))
            store(y, 0, total)
        for i in range(max(top, pivots), min(top + PACK, size)):
            x[rows[i]] += y[i - top]


@internal()
def _backward(
    factor: Any, size: int, pivots: int, rows: Any, inverses: Any, x: Any, y: Any
) -> None:
    own, sums = pointer(x, rows[0]), pointer(y, size + PACK)
    for i in range(pivots, size):
        y[i] = x[rows[i]]
    store(y, size, zeros())
    for k in range(pivots):
        store(sums, PACK * k, zeros())
    for top in range((size - 1) // PACK * PACK, -1, -PACK):
        panel, last = pointer(factor, top * pivots), min(top + PACK, pivots)
        for k in range(last - 1, top - 1, -1):
            column, total = pointer(panel, PACK * k - top), own[k]
            for lane in range(PACK):
                total += sums[PACK * k + lane]
            for i in range(top + PACK - 1, k, -1):
                total -= column[i] * y[i]
            own[k] = y[k] = total * inverses[k]
        known = load(y, top)
        for k in range(0, PACK * min(top, pivots), PACK):
            store(sums, k, less(load(sums, k), load(panel, k), known))


@kernel
def _solve(table: Any, rows: Any, factor: Any, inverses: Any, values: Any, work: Any) -> None:
    count, x, y = len(table) - 1, pointer(values, 0), pointer(work, 0)
    for step in range(2 * count):
        number = min(step, 2 * count - 1 - step)
        first, panels = table[number, PIVOT], pointer(factor, table[number, FACTOR])
        size, pivots = table[number + 1, ROW] - table[number, ROW], table[number + 1, PIVOT] - first
        own, scales = pointer(rows, table[number, ROW]), pointer(inverses, first)
        if step == count:
            for k in range(first, first + pivots):
                x[k] = -x[k]
        if pivots and step < count:
            _forward(panels, size, pivots, own, scales, x, y)
        elif pivots:
            _backward(panels, size, pivots, own, scales, x, y)


def _aligned(size: int) -> NDArray:
    """An array in which no pack straddles two lines of the cache."""
    spare = np.empty(size + PACK)
    return spare[-spare.ctypes.data // 8 % PACK :][:size]


class Cholesky:
    """The factors of symmetric matrices with one pattern, each a sum of values at `entries`.

    The matrix is positive semidefinite but for its last `negative` rows, whose Schur complement is
    negative semidefinite. Each entry is a pair of rows from one of the `cliques`, which is a sparse
    pattern of cliques by rows. Only one of two mirrored entries is given.
    """

    def __init__(self, cliques: Any, entries: NDArray, negative: int) -> None:
        tree = elimination_tree(cliques, negative)
        self._fronts, self._order, stack = fronts_for(tree, entries)
        table, size = self._fronts.table, len(self._order)
        self._position = np.empty_like(self._order)
        self._position[self._order] = np.arange(size)
        self._on_diagonal = np.flatnonzero(entries[0] == entries[1])
        self._diagonal_rows = self._position[entries[0, self._on_diagonal]]
        self._stack, self._factor = _aligned(stack), _aligned(table[-1, FACTOR])
        self._inverses = np.empty(size)
        sizes, pivots = np.diff(table[:, [ROW, PIVOT]], axis=0).T.astype(float)
        stages = np.cumsum(sizes**3 - (sizes - pivots) ** 3) / 3 // _BETWEEN_PAUSES
        self._pauses = [0, *(np.flatnonzero(np.diff(stages)) + 1).tolist(), len(stages)]
        self._work = np.empty((PACK + 1) * (np.diff(table[:, ROW]).max() + PACK))

    def factor(self, values: NDArray, ridge: float, pause: Callable[[], object]) -> None:
        """Factor the matrix, with the share `ridge` added to its diagonal.

        `pause` is called now and then in a long factorisation, and may raise an exception.
        """
        diagonal = np.bincount(self._diagonal_rows, values[self._on_diagonal], len(self._order))
        ridges = ridge * abs(diagonal)
        amounts = ridges, ridges / 2, self._inverses
        for part in pairwise(self._pauses):
            if part[0]:
                pause()
            _factor(tuple(self._fronts), values, amounts, self._stack, self._factor, part)

    def solve(self, given: NDArray) -> NDArray:
        x, fronts = given[self._order], self._fronts
        _solve(fronts.table, fronts.rows, self._factor, self._inverses, x, self._work)
        return x[self._position]
