"""Polynomials as the checks see them: by their values, with no rule for their coefficients."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray
from scipy.special import comb

from ..mesh.bernstein import basis, multi_indices
from ..mesh.quadrature import rule
from .outline import Outline

_NUDGE = 1e-30  # an imaginary step, which gives a derivative without cancellation


def degree_of(coefficients: NDArray) -> int:
    return math.isqrt(2 * coefficients.shape[1]) - 1


def lattice(degree: int) -> NDArray:
    """The barycentric coordinates of the points at which a polynomial is sampled."""
    return multi_indices(degree, 2) / degree


def tensors(stresses: NDArray) -> NDArray:
    """The stresses in the plane, as matrices."""
    return stresses[..., [[0, 2], [2, 1]]]


def values_at(coefficients: NDArray, places: NDArray) -> NDArray:
    """A field's values, by triangle, place and component."""
    return basis(degree_of(coefficients), places) @ coefficients


def gradients_at(coefficients: NDArray, places: NDArray, outline: Outline) -> NDArray:
    """A field's gradients by triangle, place, component and axis, from those along two sides."""
    towards = np.eye(3)[1:] - np.eye(3)[0]
    nudged = places[:, np.newaxis] + 1j * _NUDGE * towards
    weights = basis(degree_of(coefficients), nudged).imag / _NUDGE
    along = np.tensordot(coefficients, weights, (1, 2)).swapaxes(1, 2)
    steps = np.linalg.inv(towards @ outline.corners).swapaxes(1, 2)
    return (along.reshape(len(steps), -1, 2) @ steps).reshape(along.shape)


@cache
def _fitting(degree: int) -> NDArray:
    return np.linalg.inv(basis(degree, lattice(degree)))


def fitted(values: NDArray) -> NDArray:
    """The coefficients of the polynomial that has these values on its `lattice`."""
    return _fitting(degree_of(values)) @ values


@cache
def _on_sides(degree: int) -> NDArray:
    power = multi_indices(degree, 2)
    sides = [np.flatnonzero(power[:, side - 1] == 0) for side in range(3)]
    return np.concatenate([own[np.argsort(-power[own, side])] for side, own in enumerate(sides)])


def by_side(coefficients: NDArray) -> NDArray:
    """The coefficients on each side, from its start to its end."""
    picked = coefficients.take(_on_sides(degree := degree_of(coefficients)), axis=1)
    return picked.reshape(3 * len(coefficients), degree + 1, *coefficients.shape[2:])


@cache
def side_moments(degree: int, other: int = 1) -> NDArray:
    """The means along a side of the products of two degrees' basis functions."""
    total = degree + other
    first, second, both = (comb(n, np.arange(n + 1)) for n in (degree, other, total))
    sums = np.add.outer(range(degree + 1), range(other + 1))
    return np.outer(first, second) / both[sums] / (total + 1)


@cache
def patch_moments(degree: int, other: int = 1) -> NDArray:
    """The means in a triangle of the products of two degrees' basis functions."""
    places, weights = rule(degree + other)
    return basis(degree, places).T * weights @ basis(other, places)
