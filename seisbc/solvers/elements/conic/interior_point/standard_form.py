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
    """Join the unknowns of each cone under one root, and give the cone one of them.

    A cone gets −1 if it has only shared unknowns, and −2 if it spans elements.
    """
    for cone in range(len(of_cone)):
        first = -1
        for at in range(bounds[cone], bounds[cone + 1]):
            column = columns[at]
            if elements[column] != SHARED and first != -2:
                first = column if first < 0 or elements[column] == elements[first] else -2
        of_cone[cone] = first
        for at in range(bounds[cone], bounds[cone + 1]):
            if first >= 0 and elements[columns[at]] != SHARED:
                one, other = _root(roots, first), _root(roots, columns[at])
                roots[max(one, other)] = min(one, other)
    for column in range(len(roots)):
        roots[column] = roots[roots[column]]


def _with_own_slacks(program: ConicProgram, rows: NDArray, cones: NDArray) -> ConicProgram:
    """The program with a new unknown for each of these rows, which an equality ties to it."""
    (count, size), matrix, new = program.matrix.shape, program.matrix, sparse.eye_array(len(rows))
    order = np.arange(count + len(rows))
    order[rows], order[count:] = order[count:].copy(), rows
    tied = sparse.csr_array((-np.ones(len(rows)), (rows, np.arange(len(rows)))), (count, len(rows)))
    return ConicProgram(
        np.append(program.objective, np.zeros(len(rows))),
        sparse.block_array(
            [[matrix, tied], [sparse.csr_array((len(rows), size)), new]], format="csr"
        )[order],
        np.append(program.offset, np.zeros(len(rows)))[order],
        program.blocks | {"own slacks": Block(Zero(), slice(count, len(order)))},
        np.append(program.elements, program.elements.max() + 1 + cones),
    )


def standard_form(program: ConicProgram) -> StandardForm:
    by_kind = {cone: own for cone in ALGEBRAS if len(own := _rows_of(program, cone))}
    ends = np.cumsum([0, *map(len, by_kind.values())])
    kinds = tuple(map(Block, by_kind, map(slice, ends, ends[1:])))
    starts = np.concatenate([*(np.r_[rows][:: cone.size] for cone, rows in kinds), ends[-1:]])
    in_cones, in_equalities = np.concatenate(list(by_kind.values())), _rows_of(program, Zero())
    conic, elements = program.matrix[in_cones], program.elements.astype(np.intp)
    roots, of_cone = np.arange(len(elements)), np.empty(len(starts) - 1, np.intp)
    pattern = conic.indptr[starts].astype(np.intp), conic.indices.astype(np.intp)
    _connect(*pattern, elements, roots, of_cone)
    if (of_cone == -2).any():  # such a cone would make one dense point of all its elements
        cones = np.arange(len(of_cone)).repeat(np.diff(starts))
        wide = of_cone[cones] == -2
        form = standard_form(_with_own_slacks(program, in_cones[wide], cones[wide]))
        return form._replace(
            columns=form.columns[: len(roots)], rows=form.rows[: len(program.offset)]
        )

    own = elements != SHARED
    is_root = own & (roots == np.arange(len(roots)))
    count, points = is_root.sum(), np.cumsum(is_root)[roots] - 1
    order = np.argsort(np.where(own, points, count), kind="stable")
    columns, rows = np.empty_like(order), np.empty(len(program.offset), np.intp)
    columns[order], rows[np.append(in_equalities, in_cones)] = (
        np.arange(len(order)),
        np.arange(len(rows)),
    )

    def renumbered(part: Any) -> Any:
        indices = columns[part.indices].astype(np.int32)
        return sparse.csr_array((part.data, indices, part.indptr.astype(np.int32)), part.shape)

    return StandardForm(
        program.objective[order],
        renumbered(program.matrix[in_equalities]),
        program.offset[in_equalities],
        renumbered(conic),
        program.offset[in_cones],
        kinds,
        starts,
        np.where(of_cone < 0, count, points[of_cone]),  # one more point, without unknowns
        points[order[: own.sum()]],
        np.append(elements[is_root], elements.max() + 1),
        columns,
        rows,
    )
