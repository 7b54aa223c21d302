"""Where a block's load may be over 3% off, though it passes its own checks."""

import numpy as np
from numpy.typing import NDArray

from .ground import is_general, is_weak_at_corner
from .layout import COHESION, GAP, PHI, PRESSURE, ROUGHNESS, SCOOP_UNDER, SETTLED

LEAST_ROUGHNESS = 0.6  # under which a block may slip on the base; chosen against the elements

_SLIGHT_FRICTION = np.radians(7)
_UNDERCUT = 0.0125  # of the least load at which a search came to rest
_WIDE_GAP, _NEAR_LEAST = 0.35, 1.07


def _is_thin(table: NDArray) -> NDArray:
    """With little friction and a weak corner, the search cannot tell its least loads apart."""
    return is_weak_at_corner(table) & (table[:, PHI] > 0) & (table[:, PHI] < _SLIGHT_FRICTION)


def _is_on_a_kink(found: NDArray, load: NDArray) -> NDArray:
    """Water and a smoother base put kinks in the charts, with false least loads on them."""
    settled = np.where(found[..., SETTLED] == 1, found[..., PRESSURE], np.inf)
    return load < (1 - _UNDERCUT) * settled.min(axis=1)


def _lifts_off_cohesive_soil(table: NDArray, found: NDArray, load: NDArray) -> NDArray:
    """The work on a lifted base was fitted to a rough one. On a smoother it may be 5% off."""
    blocks = found[:, :SCOOP_UNDER]
    near = blocks[..., PRESSURE] < _NEAR_LEAST * load[:, np.newaxis]
    lifts = (near & (blocks[..., GAP] > _WIDE_GAP)).any(axis=1)
    friction = np.maximum(load, 0.0) * np.tan(table[:, PHI])
    return lifts & (table[:, ROUGHNESS] < 1) & (table[:, COHESION] > friction)


def in_doubt(table: NDArray, found: NDArray, load: NDArray) -> NDArray[np.bool_]:
    """For loads off the axis, on ground of one kind.

    `found` has every trial, and `load` is that of the least.
    """
    doubted = _is_thin(table)
    if is_general(table).any():
        doubted |= (table[:, ROUGHNESS] < LEAST_ROUGHNESS) | _is_on_a_kink(found, load)
        doubted |= _lifts_off_cohesive_soil(table, found, load)
    return doubted
