"""The functions that generated formulas call on numpy arrays."""

import numpy as np
from numpy import atan2, cos, exp, log, sin
from numpy.typing import NDArray

__all__ = ["atan2", "cos", "exp", "growth", "log", "sin"]


def growth(rate: NDArray, x: NDArray) -> NDArray:
    """(exp(rate·x) − 1)/rate, as accurate at and near rate = 0 as elsewhere."""
    level = np.abs(rate) < 1e-100
    return np.where(level, x, np.expm1(rate * x) / np.where(level, 1.0, rate))
