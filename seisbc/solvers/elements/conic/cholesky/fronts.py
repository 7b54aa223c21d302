"""The symbolic factorisation: each front's rows, and where each entry and each update goes.

A front is the lower triangle of a dense matrix, held in panels of eight rows. A panel's columns lie
one after another, so that each is one pack.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .....kernels.compilation import internal
from .....kernels.packs import PACK
from ..compiled import kernel
from .ordering import Tree

# The columns of the table of fronts: where its share of each array starts, and then its relatives.
PIVOT, ROW, ENTRY, FACTOR, STACK, CHILD, SIBLING = range(7)


class Fronts(NamedTuple):
    """The fronts, with children before parents, and rows numbered in their order of elimination."""

    table: NDArray  # with one more line, where the last front ends
    rows: NDArray  # of each front, rising from its pivots
    in_parent: NDArray  # the place of each among the parent's rows
    sources: NDArray  # the matrix's entries, front by front
    targets: NDArray  # the place of each in its front


@internal(inline="always")
def place_of(row: int) -> int:
    """Where a row of a front starts. Its entries are a pack apart."""
    panel = row >> 3
    return 32 * panel * (panel + 1) + (row & 7)


@internal()
def _cost(pivots: int, updates: int) -> float:
    """About the nanoseconds that a front takes in an iteration: to gather, factor and solve."""
    size = pivots + updates
    return 300 + 0.3 * updates**2 + 0.1 * size**2 + pivots * size * (1.0 + 0.03 * size)


@kernel
def _amalgamate(parents: Any, pivots: Any, updates: Any, into: Any) -> None:
    """Join each front to its parent where the zeros that this adds cost less than a front."""
    root = len(parents) - 1
    for front in range(root):
        parent = parents[front]
        apart = _cost(pivots[front], updates[front]) + _cost(pivots[parent], updates[parent])
        if parent < root and _cost(pivots[front] + pivots[parent], updates[parent]) < apart:
            pivots[parent] += pivots[front]
            into[front] = parent
    for front in range(root, -1, -1):
        into[front] = into[into[front]]


@kernel
def _postorder(parents: Any, sizes: Any, numbers: Any, depths: Any) -> None:
    """Number the fronts so that each one's descendants come just before it."""
    root = len(parents) - 1
    for front in range(root):
        sizes[parents[front]] += sizes[front]
    numbers[root], sizes[root] = root, root  # from here on, the last number given to a child
    for front in range(root - 1, -1, -1):
        parent = parents[front]
        numbers[front], depths[front] = sizes[parent] - 1, depths[parent] + 1
        sizes[parent] -= sizes[front]
        sizes[front] = numbers[front]


@kernel
def _lay_out(fronts: Any, tree: Any, low: Any, high: Any, local: Any, marks: Any) -> None:
    """Fill in the fronts, for entries between the rows `low` and `high`."""
    table, rows, in_parent, sources, targets = fronts
    front_of, parents, depths = tree
    for entry in range(len(low)):
        front = front_of[low[entry]]
        sources[table[front, STACK]] = entry
        table[front, STACK] += 1
    # A front lies on the other stack from its children, so that their updates need not move.
    even, odd = 0, 0
    for front in range(len(parents)):
        first = end = table[front, ROW]
        for row in range(table[front, PIVOT], table[front + 1, PIVOT]):
            rows[end], marks[row], end = row, front, end + 1
        pivots, child = end - first, table[front, CHILD]
        for at in range(table[front, ENTRY], table[front + 1, ENTRY]):
            row = high[sources[at]]
            if marks[row] != front:
                rows[end], marks[row], end = row, front, end + 1
        while child >= 0:
            for at in range(table[child, ROW], table[child + 1, ROW]):
                row = rows[at]
                if row >= table[front, PIVOT] and marks[row] != front:
                    rows[end], marks[row], end = row, front, end + 1
            child = table[child, SIBLING]
        for at in range(first + pivots + 1, end):  # an insertion sort, as long runs are in order
            row, place = rows[at], at
            while place > first and rows[place - 1] > row:
                rows[place], place = rows[place - 1], place - 1
            rows[place] = row
        for at in range(first, end):
            local[rows[at]] = at - first
        for at in range(table[front, ENTRY], table[front + 1, ENTRY]):
            targets[at] = place_of(local[high[sources[at]]]) + PACK * local[low[sources[at]]]
        child, panels, freed = table[front, CHILD], (end - first + PACK - 1) // PACK, -1
        while child >= 0:
            for at in range(table[child, ROW], table[child + 1, ROW]):
                in_parent[at] = local[rows[at]]
            child, freed = table[child, SIBLING], table[child, STACK]
        size = place_of(PACK * panels)
        if depths[front] % 2:
            table[front, STACK], odd, even = odd, odd + size, even if freed < 0 else freed
        else:
            table[front, STACK], even, odd = even, even + size, odd if freed < 0 else freed
        table[front + 1, ROW] = end
        table[front + 1, FACTOR] = table[front, FACTOR] + PACK * panels * pivots
        parent = parents[front]
        if parent != front:
            table[front, SIBLING], table[parent, CHILD] = table[parent, CHILD], front


def _merged(tree: Tree) -> tuple[Tree, NDArray]:
    """The tree with small fronts joined, in postorder, and the depth of each front."""
    count = len(tree.parents)
    pivots, into = np.bincount(tree.front_of, minlength=count), np.arange(count)
    _amalgamate(tree.parents, pivots, tree.updates, into)
    kept = into == np.arange(count)
    into = (np.cumsum(kept) - 1)[into]
    parents = into[tree.parents[kept]]
    numbers, depths = np.zeros((2, len(parents)), np.intp)
    _postorder(parents, np.ones_like(parents), numbers, depths)
    old = np.argsort(numbers)
    front_of = numbers[into[tree.front_of]]
    return Tree(front_of, numbers[parents[old]], tree.updates[kept][old]), depths[old]


def fronts_for(tree: Tree, entries: NDArray) -> tuple[Fronts, NDArray, int]:
    """The fronts for some entries, as pairs of rows; the rows in order; and the stacks' size."""
    (front_of, parents, updates), depths = _merged(tree)
    order, count = np.argsort(front_of, kind="stable"), len(parents)
    position, front_of = np.empty(len(order), np.int32), front_of[order]
    position[order] = np.arange(len(order))
    first, second = position[entries]
    low, high = np.minimum(first, second), np.maximum(first, second)
    table = np.zeros((count + 1, 7), np.intp)
    table[:, CHILD] = table[:, SIBLING] = -1
    table[1:, PIVOT] = np.bincount(front_of, minlength=count).cumsum()
    table[1:, ENTRY] = table[1:, STACK] = np.bincount(front_of[low], minlength=count).cumsum()
    by_row = np.empty((2, len(order) + updates.sum()), np.int32)
    fronts = Fronts(table, *by_row, *np.empty((2, len(low)), np.int32))
    local, marks = np.full((2, len(order)), -1, np.int32)
    _lay_out(tuple(fronts), (front_of, parents, depths), low, high, local, marks)
    panels, odd = -(-np.diff(table[:, ROW]) // PACK), depths % 2 == 1
    sizes = PACK**2 * panels * (panels + 1) // 2
    table[:-1, STACK] += odd * (table[:-1, STACK] + sizes)[~odd].max()
    return fronts, order, int((table[:-1, STACK] + sizes).max())
