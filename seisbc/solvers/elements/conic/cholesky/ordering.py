"""An order of elimination with little fill, for a matrix that is a sum of dense cliques.

It is approximate minimum degree on the quotient graph (Amestoy, Davis and Duff 1996), scored by the
mean local fill (Rothberg and Eisenstat 1998). Each step eliminates the rows of one front, and joins
the cliques that hold them into a new one. A costly matrix may follow nested dissection instead.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .....kernels.compilation import internal
from ..compiled import kernel
from .dissection import dissection_ranks

_COSTLY = 1e9  # operations; with fewer, a better order saves less time than it takes to find


class Tree(NamedTuple):
    """Fronts in their order of elimination. The last is the root, and holds the rows kept back."""

    front_of: NDArray  # by row
    parents: NDArray
    updates: NDArray  # the number of rows that each hands on to its parent

    @property
    def operations(self) -> float:
        sizes = np.bincount(self.front_of, minlength=len(self.updates)) + self.updates
        return float(np.sum(sizes**3.0 - self.updates**3.0)) / 3


# The columns of the tables of rows and of cliques. Rows that lie in the same cliques are merged
# into a principal one, whose weight is their number.
_FIRST, _COUNT, _WEIGHT, _MARK = range(4)
_INTO, _FRONT, _PLACE, _KEY = range(4, 8)
_OUTSIDE, _PARENT = range(4, 6)


@internal()
def _requeue(heap: Any, size: int, rows: Any, scores: Any, row: int) -> None:
    """Move a row from its place in a binary heap to where its score belongs."""
    place, score = rows[row, _PLACE], scores[row]
    while place > 0 and scores[heap[(place - 1) // 2]] > score:
        heap[place] = heap[(place - 1) // 2]
        rows[heap[place], _PLACE] = place
        place = (place - 1) // 2
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += child + 1 < size and scores[heap[child + 1]] < scores[heap[child]]
        if scores[heap[child]] >= score:
            break
        heap[place] = heap[child]
        rows[heap[place], _PLACE] = place
        place = child
    heap[place], rows[row, _PLACE] = row, place


@internal()
def _survey(rows: Any, owners: Any, cliques: Any, members: Any, new: int, free: int) -> None:
    """Find how much of each neighbouring clique lies outside a new one, and merge alike rows."""
    first, last = cliques[new, _FIRST], cliques[new, _FIRST] + cliques[new, _COUNT]
    for at in range(first, last):
        row, key = members[at], 0
        for own in range(rows[row, _FIRST], rows[row, _FIRST] + rows[row, _COUNT]):
            clique = owners[own]
            key += clique
            if cliques[clique, _MARK] != new:
                cliques[clique, _MARK], cliques[clique, _OUTSIDE] = new, cliques[clique, _WEIGHT]
            cliques[clique, _OUTSIDE] -= rows[row, _WEIGHT]
        rows[row, _KEY] = key
    for at in range(first, last):
        row = members[at]
        if row >= free or not rows[row, _WEIGHT]:
            continue
        for later in range(at + 1, last):
            other = members[later]
            alike = rows[other, _KEY] == rows[row, _KEY] and other < free
            alike = alike and rows[other, _COUNT] == rows[row, _COUNT] and rows[other, _WEIGHT] > 0
            for k in range(rows[row, _COUNT] * alike):  # each row's cliques are in rising order
                alike &= owners[rows[row, _FIRST] + k] == owners[rows[other, _FIRST] + k]
            if alike:
                rows[row, _WEIGHT] += rows[other, _WEIGHT]
                rows[other, _WEIGHT], rows[other, _INTO] = 0, row


@internal()
def _fill(rows: Any, owners: Any, cliques: Any, row: int, new: int) -> float:
    """About the fill for each row eliminated, if this one of a new clique went next."""
    inside, outside = cliques[new, _WEIGHT] - rows[row, _WEIGHT], 0
    for own in range(rows[row, _FIRST], rows[row, _FIRST] + rows[row, _COUNT]):
        outside += cliques[owners[own], _OUTSIDE]
    return outside * (outside + 2.0 * inside) / rows[row, _WEIGHT]


@internal()
def _join(rows: Any, owners: Any, cliques: Any, members: Any, pivot: int, new: int) -> None:
    """Make the new clique of the pivot's, without the rows that lie in no other."""
    end = first = cliques[new, _FIRST]
    for own in range(rows[pivot, _FIRST], rows[pivot, _FIRST] + rows[pivot, _COUNT]):
        clique = owners[own]
        cliques[clique, _PARENT] = new
        for at in range(cliques[clique, _FIRST], cliques[clique, _FIRST] + cliques[clique, _COUNT]):
            row = members[at]
            if rows[row, _WEIGHT] and rows[row, _MARK] != new:
                rows[row, _MARK], members[end] = new, row
                end += 1
    for at in range(first, end):
        row = members[at]
        kept = start = rows[row, _FIRST]
        for own in range(start, start + rows[row, _COUNT]):
            owners[kept] = owners[own]
            kept += cliques[owners[own], _PARENT] != new
        owners[kept], rows[row, _COUNT] = new, kept + 1 - start
    cliques[new, _COUNT] = end - first


@kernel
def _eliminate(rows: Any, owners: Any, cliques: Any, members: Any, given: int, queue: Any) -> int:
    """Order the heap's rows. It returns the number of cliques, or −1 if `members` is too short."""
    heap, scores, by_fill = queue
    free, size, count = len(heap), 0, given
    for clique in range(given):
        _survey(rows, owners, cliques, members, clique, free)
        for at in range(cliques[clique, _FIRST], cliques[clique, _FIRST] + cliques[clique, _COUNT]):
            row = members[at]
            if by_fill and row < free and rows[row, _WEIGHT]:
                scores[row] = _fill(rows, owners, cliques, row, clique)
    for row in range(free):
        if rows[row, _WEIGHT]:
            rows[row, _PLACE], size = size, size + 1
            _requeue(heap, size, rows, scores, row)
    while size:
        pivot, size = heap[0], size - 1
        rows[heap[size], _PLACE] = 0
        _requeue(heap, size, rows, scores, heap[size])
        if not rows[pivot, _WEIGHT]:
            continue
        new, count = count, count + 1
        first = cliques[new - 1, _FIRST] + cliques[new - 1, _COUNT]
        cliques[new, _FIRST], end = first, first
        if first + len(rows) > len(members):
            return -1
        _join(rows, owners, cliques, members, pivot, new)
        for at in range(first, first + cliques[new, _COUNT]):
            row = members[at]
            if row < free and rows[row, _COUNT] == 1:
                rows[row, _WEIGHT], rows[row, _FRONT] = 0, new - given
            else:
                members[end], end = row, end + 1
                cliques[new, _WEIGHT] += rows[row, _WEIGHT]
        cliques[new, _COUNT] = end - first
        _survey(rows, owners, cliques, members, new, free)
        for at in range(first, end):
            row = members[at]
            if by_fill and row < free and rows[row, _WEIGHT]:
                scores[row] = _fill(rows, owners, cliques, row, new)
                _requeue(heap, size, rows, scores, row)
    for row in range(free):
        principal = row
        while rows[principal, _FRONT] < 0:
            principal = rows[principal, _INTO]
        rows[row, _FRONT] = rows[principal, _FRONT]
    return count


def _tree(pattern: Any, kept_back: int, room: int, ranks: NDArray | None = None) -> Tree:
    (given, size), by_row = pattern.shape, pattern.tocsc()
    rows, cliques = np.full((size, 8), -1, np.int32), np.zeros((given + size, 6), np.int32)
    rows[:, _FIRST], rows[:, _COUNT] = by_row.indptr[:-1], np.diff(by_row.indptr)
    rows[:, _WEIGHT], cliques[:, _MARK], cliques[:, _PARENT] = 1, -1, -1
    cliques[:given, _FIRST] = pattern.indptr[:-1]
    cliques[:given, _COUNT] = cliques[:given, _WEIGHT] = np.diff(pattern.indptr)
    members = np.empty(room * pattern.nnz + size, np.int32)
    members[: pattern.nnz] = pattern.indices
    scores = np.zeros(size - kept_back) if ranks is None else ranks
    queue = np.empty(size - kept_back, np.int32), scores, ranks is None
    count = _eliminate(rows, by_row.indices.astype(np.int32), cliques, members, given, queue)
    if count < 0:
        return _tree(pattern, kept_back, 4 * room, ranks)
    root, made = count - given, cliques[given:count]
    parents = np.append(np.where(made[:, _PARENT] < 0, root, made[:, _PARENT] - given), root)
    front_of = np.where(rows[:, _FRONT] < 0, root, rows[:, _FRONT])
    updates = np.append(made[:, _WEIGHT], 0)
    return Tree(*(each.astype(np.intp) for each in (front_of, parents, updates)))


def elimination_tree(pattern: Any, kept_back: int, room: int = 4) -> Tree:
    """The fronts for a CSR `pattern` of cliques by rows, in which each row has a clique."""
    trees, free = [_tree(pattern, kept_back, room)], pattern.shape[1] - kept_back
    if trees[0].operations > _COSTLY and (ranks := dissection_ranks(pattern[:, :free])) is not None:
        trees.append(_tree(pattern, kept_back, room, ranks))
    return min(trees, key=lambda tree: tree.operations)
