"""A program rearranged for elimination: maximise c·x, with E·x + e = 0 and G·x + h ∈ K.

The cones come kind by kind. Those that have unknowns in common form a *point*, whose unknowns are
numbered together. The shared unknowns come last, and belong to no point.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .....kernels.compilation import internal
from ..compiled import kernel
from ..program import SHARED, Block, Cone, ConicProgram, Solution, Zero
from .cones import ALGEBRAS

_NO_UNKNOWN, _WIDE = -1, -2  # for a cone with only shared unknowns, and one that spans elements


class StandardForm(NamedTuple):
    objective: NDArray  # c
    equalities: Any  # E
    constants: NDArray  # e
    conic: Any  # G
    offset: NDArray  # h
    kinds: tuple[Block, ...]  # of G's rows
    starts: NDArray  # the first row of each cone, and then their end
    point_of_cone: NDArray
    point_of_unknown: NDArray  # of all but the shared ones
    element_of_point: NDArray
    # The place of each of the program's unknowns in x, and of its rows among those of E and G.
    columns: NDArray
    rows: NDArray

    def solution(self, x: NDArray, y: NDArray, s: NDArray, z: NDArray) -> Solution:
        return Solution(x[self.columns], np.append(0 * y, s)[self.rows], np.append(y, z)[self.rows])


def _rows_of(program: ConicProgram, cone: Cone) -> NDArray:
    own = [np.r_[block.rows] for block in program.blocks.values() if block.cone == cone]
    return np.concatenate([np.zeros(0, int), *own])


@internal()
def _root(roots: Any, column: int) -> int:
    while roots[column] != column:
        column = roots[column]
    return column


@kernel
def _connect(bounds: Any, columns: Any, elements: Any, roots: Any, of_cone: Any) -> None:
    """Join the unknowns of each cone under one root, and give the cone one of them."""
    for cone in range(len(of_cone)):
        first = _NO_UNKNOWN
        for at in range(bounds[cone], bounds[cone + 1]):
            column = columns[at]
            if elements[column] != SHARED and first != _WIDE:
                first = column if first < 0 or elements[column] == elements[first] else _WIDE
        of_cone[cone] = first
        for at in range(bounds[cone], bounds[cone + 1]):
            if first >= 0 and elements[columns[at]] != SHARED:
                one, other = _root(roots, first), _root(roots, columns[at])
                roots[max(one, other)] = min(one, other)
    for column in range(len(roots)):
        roots[column] = roots[roots[column]]


def _with_own_slacks(program: ConicProgram, rows: NDArray, cones: NDArray) -> ConicProgram:
    """The program with a new unknown taken from each of these rising rows, and a row for each."""
    (count, size), matrix, none = program.matrix.shape, program.matrix, np.zeros(len(rows))
    new, ends = size + np.arange(len(rows)), matrix.indptr[rows + 1]
    values = np.append(np.insert(matrix.data, ends, -1.0), none + 1)
    columns = np.append(np.insert(matrix.indices, ends, new), new)
    lengths = np.append(np.diff(matrix.indptr) + np.bincount(rows, minlength=count), new > 0)
    return program._replace(
        objective=np.append(program.objective, none),
        matrix=sparse.csr_array((values, columns, np.append(0, lengths.cumsum()))),
        offset=np.append(program.offset, none),
        elements=np.append(program.elements, program.elements.max() + 1 + cones),
    )


def _points(program: ConicProgram, in_cones: NDArray, starts: NDArray) -> tuple[Any, ...]:
    """G, the root of each unknown, and an unknown of each cone."""
    conic, elements = program.matrix[in_cones], program.elements.astype(np.intp)
    roots, of_cone = np.arange(len(elements)), np.empty(len(starts) - 1, np.intp)
    pattern = conic.indptr[starts].astype(np.intp), conic.indices.astype(np.intp)
    _connect(*pattern, elements, roots, of_cone)
    return conic, roots, of_cone


def _inverse(order: NDArray) -> NDArray:
    places = np.empty_like(order)
    places[order] = np.arange(len(order))
    return places


def _renumbered(part: Any, columns: NDArray) -> Any:
    pattern = columns[part.indices].astype(np.int32), part.indptr.astype(np.int32)
    return sparse.csr_array((part.data, *pattern), part.shape)


def standard_form(program: ConicProgram) -> StandardForm:
    by_kind = {cone: own for cone in ALGEBRAS if len(own := _rows_of(program, cone))}
    ends, (count, size) = np.cumsum([0, *map(len, by_kind.values())]), program.matrix.shape
    kinds = tuple(map(Block, by_kind, map(slice, ends, ends[1:])))
    starts = np.concatenate([*(np.r_[rows][:: cone.size] for cone, rows in kinds), ends[-1:]])
    in_cones, in_equalities = np.concatenate(list(by_kind.values())), _rows_of(program, Zero())
    rows = _inverse(np.append(in_equalities, in_cones))
    conic, roots, of_cone = _points(program, in_cones, starts)
    if (of_cone == _WIDE).any():  # it would make one dense point of all its elements
        cones = np.arange(len(of_cone)).repeat(np.diff(starts))
        wide = np.flatnonzero(of_cone[cones] == _WIDE)
        wide = wide[np.argsort(in_cones[wide])]
        program = _with_own_slacks(program, in_cones[wide], cones[wide])
        rows += len(wide) * (rows >= len(in_equalities))
        in_equalities = np.append(in_equalities, in_cones[wide])
        in_cones[wide] = count + np.arange(len(wide))
        conic, roots, of_cone = _points(program, in_cones, starts)

    own = program.elements != SHARED
    is_root = own & (roots == np.arange(len(roots)))
    points, bare = np.cumsum(is_root)[roots] - 1, is_root.sum()  # one more, without unknowns
    columns = _inverse(order := np.argsort(np.where(own, points, bare), kind="stable"))
    return StandardForm(
        program.objective[order],
        _renumbered(program.matrix[in_equalities], columns),
        program.offset[in_equalities],
        _renumbered(conic, columns),
        program.offset[in_cones],
        kinds,
        starts,
        np.where(of_cone == _NO_UNKNOWN, bare, points[of_cone]),
        points[order[: own.sum()]],
        np.append(program.elements[is_root], program.elements.max() + 1),
        columns[:size],
        rows,
    )
