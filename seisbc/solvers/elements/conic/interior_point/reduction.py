"""Newton's equations, solved by eliminating the unknowns of each point.

    H·dx − Eᵀ·dy = g,    E·dx = −r,    where H = (T·G)ᵀ·(T·G) + δ·I

Among the points' unknowns u, H has one small block for each point, L·Lᵀ. Let C be the rows that
couple u to w = (dy, dv), where v are the shared unknowns, and let Y = C·L⁻ᵀ. What is left for w is
the sum of each point's Y·Yᵀ, with the terms in v alone. For the upper bound that is a stiffness
matrix. δ keeps H definite where no cone bounds an unknown, as with the mean stress in clay.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from .....kernels.compilation import internal
from .....kernels.packs import pointer
from ..cholesky.factorisation import Cholesky
from ..compiled import kernel
from .standard_form import StandardForm

# The columns of the table of points. The last is a count, and the others are where a point's share
# starts: of the unknowns, the rows of w, the cones, and the dense G, C or Y, L and Y·Yᵀ.
_UNKNOWN, _ROW, _CONE, _CONIC, _COUPLING, _ROOT, _VALUE, _SHARED = range(8)


@internal(forceinline=True)
def _add_cone(hessian: Any, width: int, conic: Any, scaling: Any, size: int, row: Any) -> None:
    for i in range(size):
        for j in range(width):
            total = 0.0
            for k in range(size):
                total += scaling[i * size + k] * conic[k * width + j]
            row[j] = total
        for j in range(width):
            for k in range(j + 1):
                hessian[j * width + k] += row[j] * row[k]


@internal(forceinline=True)
def _condense(count: int, shared: int, rows: int, hessian: Any, floor: float, own: Any) -> None:
    """A point's L, with its diagonal inverted, and its Y and Y·Yᵀ."""
    (coupling, root, scaled, values), width = own, count + shared
    for j in range(count):
        for k in range(j + 1):
            total = hessian[j * width + k]
            for m in range(k):
                total -= root[j * count + m] * root[k * count + m]
            if k < j:
                root[j * count + k] = total * root[k * count + k]
            else:
                root[j * count + j] = 1 / math.sqrt(
                    max(total, 1e-15 * hessian[j * width + j]) + floor
                )
    at, first = 0, rows - shared
    for i in range(rows):
        for j in range(count):
            total = (
                coupling[i * count + j] if i < first else -hessian[(count + i - first) * width + j]
            )
            for k in range(j):
                total -= root[j * count + k] * scaled[i * count + k]
            scaled[i * count + j] = total * root[j * count + j]
        for k in range(i + 1):
            total = -hessian[(count + i - first) * width + count + k - first] if k >= first else 0.0
            for j in range(count):
                total += scaled[i * count + j] * scaled[k * count + j]
            values[at], at = total, at + 1


@kernel
def _eliminate(table: Any, cones: Any, given: Any, scalings: Any, floor: float, made: Any) -> None:
    (conic, coupling), (roots, scaled, values, work) = given, made
    for point in range(len(table) - 1):
        here, after = pointer(table, 8 * point), pointer(table, 8 * point + 8)
        count, shared, rows = (
            after[_UNKNOWN] - here[_UNKNOWN],
            here[_SHARED],
            after[_ROW] - here[_ROW],
        )
        width, at = count + shared, here[_CONIC]
        hessian, row = pointer(work, width), pointer(work, 0)
        for j in range(width * width):
            hessian[j] = 0.0
        for cone in range(here[_CONE], after[_CONE]):
            size, scaling = cones[cone, 0], pointer(scalings, cones[cone, 1])
            if size == 3 and width == 3:  # the usual case, which the compiler can then unroll
                _add_cone(hessian, 3, pointer(conic, at), scaling, 3, row)
            else:
                _add_cone(hessian, width, pointer(conic, at), scaling, size, row)
            at += size * width
        own = (
            pointer(coupling, here[_COUPLING]),
            pointer(roots, here[_ROOT]),
            pointer(scaled, here[_COUPLING]),
            pointer(values, here[_VALUE]),
        )
        if count == 3 and not shared:
            _condense(3, 0, rows, hessian, floor, own)
        else:
            _condense(count, shared, rows, hessian, floor, own)


@internal(forceinline=True)
def _substitute(count: int, rows: int, own: Any, w: Any, back: bool) -> None:
    """Forward, take u to L⁻¹·u, and Y·u from w. Back, take u to L⁻ᵀ·(u + Yᵀ·w)."""
    u, root, scaled, places = own
    if back:
        for i in range(rows):
            value = w[places[i]]
            for j in range(count):
                u[j] += scaled[i * count + j] * value
        for j in range(count - 1, -1, -1):
            u[j] *= root[j * count + j]
            for k in range(j):
                u[k] -= root[j * count + k] * u[j]
    else:
        for j in range(count):
            for k in range(j):
                u[j] -= root[j * count + k] * u[k]
            u[j] *= root[j * count + j]
        for i in range(rows):
            total = 0.0
            for j in range(count):
                total += scaled[i * count + j] * u[j]
            w[places[i]] -= total


@kernel
def _sweep(table: Any, places: Any, roots: Any, scaled: Any, x: Any, w: Any, back: bool) -> None:
    for point in range(len(table) - 1):
        here, after = pointer(table, 8 * point), pointer(table, 8 * point + 8)
        count, rows = after[_UNKNOWN] - here[_UNKNOWN], after[_ROW] - here[_ROW]
        own = (
            pointer(x, here[_UNKNOWN]),
            pointer(roots, here[_ROOT]),
            pointer(scaled, here[_COUPLING]),
            pointer(places, here[_ROW]),
        )
        if count == 3:
            _substitute(3, rows, own, pointer(w, 0), back)
        else:
            _substitute(count, rows, own, pointer(w, 0), back)


@kernel
def _gather(table: Any, places: Any, cones: Any, sparse_rows: Any, local: Any, made: Any) -> None:
    """Copy each point's part of G and E into dense blocks, and list the entries of its Y·Yᵀ."""
    (g_starts, g_columns, g_values), (e_starts, e_rows, e_values) = sparse_rows
    conic, coupling, entries = made
    own, shift = table[-1, _UNKNOWN], len(local) - len(e_starts) + 1  # from a shared unknown to w
    for point in range(len(table) - 1):
        first, count = table[point, _UNKNOWN], table[point + 1, _UNKNOWN] - table[point, _UNKNOWN]
        top, rows, at = (
            table[point, _ROW],
            table[point + 1, _ROW] - table[point, _ROW],
            table[point, _VALUE],
        )
        for i in range(rows):
            local[places[top + i]] = i
            for k in range(i + 1):
                entries[0, at], entries[1, at], at = places[top + i], places[top + k], at + 1
        for j in range(count):
            for at in range(e_starts[first + j], e_starts[first + j + 1]):
                coupling[table[point, _COUPLING] + local[e_rows[at]] * count + j] += e_values[at]
        line, width = table[point, _CONIC], count + table[point, _SHARED]
        for cone in range(table[point, _CONE], table[point + 1, _CONE]):
            for row in range(cones[cone, 2], cones[cone, 2] + cones[cone, 0]):
                for at in range(g_starts[row], g_starts[row + 1]):
                    j = g_columns[at]
                    conic[line + (j - first if j < own else width - rows + local[j + shift])] += (
                        g_values[at]
                    )
                line += width


def _pattern(rows: NDArray, columns: NDArray, shape: tuple[int, int]) -> Any:
    return sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape)


class Reduction:
    """The equations of one program. T holds each cone's scaling in turn, row by row."""

    def __init__(self, form: StandardForm) -> None:
        conic, by_unknown, sizes = form.conic, form.equalities.tocsc(), np.diff(form.starts)
        self._own, self._equalities = own, count = len(form.point_of_unknown), len(form.constants)
        points, size = len(form.element_of_point), count + len(form.objective) - own
        columns = np.arange(len(form.objective)).repeat(np.diff(by_unknown.indptr))
        cut, on_shared = by_unknown.indptr[own], conic.indices >= own
        owners = form.point_of_cone.repeat(np.diff(conic.indptr[form.starts]))[on_shared]
        coupled = _pattern(
            np.append(form.point_of_unknown[columns[:cut]], owners),
            np.append(by_unknown.indices[:cut], conic.indices[on_shared] + count - own),
            (points, size),
        )
        unknowns = np.bincount(form.point_of_unknown, minlength=points)
        rows, shared = np.diff(coupled.indptr), np.diff(coupled[:, count:].indptr)
        widths = unknowns + shared
        self._table = table = np.zeros((points + 1, 8), np.intp)
        cones, lines = (np.bincount(form.point_of_cone, each, points) for each in (None, sizes))
        shares = unknowns, rows, cones, lines * widths, rows * unknowns, unknowns**2
        table[1:, :_SHARED] = np.cumsum([*shares, rows * (rows + 1) // 2], axis=1).T
        table[:-1, _SHARED] = shared
        by_cone = np.column_stack([sizes, np.cumsum(sizes**2) - sizes**2, form.starts[:-1]])
        self._cones = by_cone[np.argsort(form.point_of_cone, kind="stable")]
        self._places = coupled.indices.astype(np.int32)

        # The shared unknowns' own terms in the equalities follow those of the points.
        lone = np.array([by_unknown.indices[cut:], columns[cut:] + count - own], np.int32)
        entries = np.empty((2, table[-1, _VALUE] + lone.shape[1]), np.int32)
        self._values = np.empty(entries.shape[1])
        entries[:, table[-1, _VALUE] :], self._values[table[-1, _VALUE] :] = (
            lone,
            by_unknown.data[cut:],
        )
        self._given = np.zeros(table[-1, _CONIC]), np.zeros(table[-1, _COUPLING])
        both = tuple((part.indptr, part.indices, part.data) for part in (conic, by_unknown))
        local = np.empty(size, np.intp)
        _gather(table, self._places, self._cones, both, local, (*self._given, entries))
        self._roots, self._scaled = np.empty(table[-1, _ROOT]), np.empty(table[-1, _COUPLING])
        self._work = np.empty(widths.max() * (widths.max() + 1))
        self._cholesky = Cholesky(self._cliques(form, coupled, lone), entries, size - count)

    @staticmethod
    def _cliques(form: StandardForm, coupled: Any, lone: NDArray) -> Any:
        """The rows of each element, and then each row with the shared unknowns that it holds."""
        elements, size = form.element_of_point, coupled.shape[1]
        by_element = (
            _pattern(elements, np.arange(len(elements)), (elements.max() + 1, len(elements)))
            @ coupled
        )
        rows = np.union1d(
            lone[0], np.flatnonzero(np.bincount(coupled.indices, minlength=size) == 0)
        )
        others = _pattern(np.append(lone[0], rows), np.append(lone[1], rows), (size, size))
        return sparse.vstack([by_element, others[rows]], "csr")

    def factor(self, scalings: NDArray, floor: float, ridge: float, pause: Callable) -> None:
        """Factor the equations, for T and δ. `pause` is as for `Cholesky.factor`."""
        made = self._roots, self._scaled, self._values, self._work
        _eliminate(self._table, self._cones, self._given, scalings, floor, made)
        self._cholesky.factor(self._values, ridge, pause)

    def solve(self, g: NDArray, r: NDArray) -> tuple[NDArray, NDArray]:
        """The steps dx and dy."""
        own, count, dx = self._own, self._equalities, g.copy()
        factors, w = (self._table, self._places, self._roots, self._scaled), -np.append(r, g[own:])
        _sweep(*factors, dx, w, False)
        w = self._cholesky.solve(w)
        _sweep(*factors, dx, w, True)
        dx[own:] = w[count:]
        return dx, w[:count]
