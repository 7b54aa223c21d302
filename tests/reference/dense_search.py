"""The least of an objective by a dense grid, whose local minima scipy then polishes."""

import math
from functools import cache

import numpy as np
from scipy.ndimage import minimum_filter
from scipy.optimize import minimize

from seisbc.solvers.mechanisms.optimiser.plan import kernels_of

from .plain import branches_for, constants, evaluate, on_numpy

_POINTS = {1: 200, 2: 60, 3: 18}
_EDGE = np.array([0, 1e-6, 1e-4, 2e-3])
_MINIMA_POLISHED = 3
_WORTH_POLISHING = 1.5  # times the lowest value on any grid


@cache
def _grid(dimension):
    inner = (1 - np.cos(np.linspace(0, np.pi, _POINTS[dimension])[1:-1])) / 2
    axis = np.unique([*_EDGE, *inner, *(1 - _EDGE)])
    return axis, np.meshgrid(*[axis] * dimension, indexing="ij", sparse=True)


def _compiled(branch, name, points, constant):
    """A circle's quadrature is too slow for a dense grid in numpy."""
    table = np.reshape(np.broadcast_arrays(*points), (branch.dimension, -1))
    rows = np.broadcast_to(np.array(constant)[:, np.newaxis], (len(constant), table.shape[1]))
    return getattr(kernels_of(branch), name)(table, rows, 10)


def _at(branch, name, point, constant):
    if branch.circular:
        return _compiled(branch, name, point, constant)[:, 0]
    return evaluate(getattr(branch, name), point, constant)


def _grid_minima(branch, constant):
    axis, grid = _grid(branch.dimension)
    if branch.circular:
        values = _compiled(branch, "value", grid, constant)[0].reshape([len(axis)] * len(grid))
        values = np.where(values < 1e99, values, np.inf)
    else:
        with np.errstate(all="ignore"):
            (values,) = on_numpy(branch.value)(grid, constant)
    values = np.broadcast_to(values, (len(axis),) * branch.dimension)
    local = np.argwhere((values == minimum_filter(values, 3)) & np.isfinite(values))
    lowest = local[np.argsort(values[tuple(local.T)])[:_MINIMA_POLISHED]]
    return [(constant[0] * values[tuple(index)], axis[index]) for index in lowest]


def _polish(branch, constant, start):
    def value(point):
        return _at(branch, "value", point, constant)[0] / size

    def with_gradient(point):
        found = _at(branch, "derivatives", point, constant)
        return found[0] / size, np.array(found[1 : 1 + len(point)]) / size

    size = 1.0
    size = abs(value(start))
    box = [(0, 1)] * len(start)
    options = {"ftol": 1e-15, "gtol": 1e-11}
    first = minimize(with_gradient, start, jac=True, bounds=box, method="L-BFGS-B", options=options)
    simplex = first.x + np.vstack([0 * start, np.diag(np.where(first.x < 0.5, 1e-3, -1e-3))])
    options = {"xatol": 1e-7, "fatol": 1e-13, "initial_simplex": simplex, "maxfev": 1500}
    second = minimize(value, first.x, bounds=box, method="Nelder-Mead", options=options)
    return constant[0] * size * second.fun, second.x


def least(rows, mechanism=None):
    """The least value, never under 0, and its branch, side and point. Both sides are searched."""
    starts = [
        (value, branch, side, constant, point)
        for branch in branches_for(rows, mechanism)
        for side in (1.0, -1.0)
        for constant in [constants(branch, rows, side)]
        for value, point in _grid_minima(branch, constant)
    ]
    starts.sort(key=lambda start: start[0])
    best = (math.inf, None, None, None)
    for value, branch, side, constant, point in starts:
        if value <= 0 or best[0] <= 0 or value > _WORTH_POLISHING * starts[0][0]:
            return best if value > 0 and best[0] > 0 else (0.0, branch, side, point)
        value, point = _polish(branch, constant, point)
        best = min(best, (value, branch, side, point), key=lambda found: found[0])
    return max(best[0], 0.0), *best[1:]
