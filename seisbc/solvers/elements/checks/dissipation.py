"""The dissipation of a strain rate, and the dilation by which it misses the flow rule."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground, Stratum
from .criterion import principal_values

# Below this φ, c·cot φ would magnify rounding, so surplus dilation is a residual, as on clay.
_LEAST_APEX_ANGLE = 1e-5


class Flow(NamedTuple):
    """Bernstein coefficients of strain rates (εxx, εzz, γxz and any hoop), extension positive.

    In a solid εyy, γxy and γyz follow the first three. Dissipation is at most the sum of
    theirs, each times its volume, with the cohesion at its depth.
    """

    rates: NDArray
    volumes: NDArray
    depths: NDArray
    sides: NDArray | None  # the two that face across each jump; None within the cells
    soil: Stratum  # by cell or jump
    drawdown: Any  # at the same places as the depths
    contact: str = ""  # the part of the footing that the jumps are against

    @property
    def shear(self) -> NDArray:
        return _invariants(self.rates)[1]

    @property
    def dilation(self) -> NDArray:
        """The rate of volume, apart from any hoop."""
        return self.rates[..., [0, 1, 3] if self.rates.shape[-1] == 6 else [0, 1]].sum(axis=-1)

    def by_cell(self, values: NDArray, count: int) -> NDArray:
        """The integral of values at the coefficients. A jump's goes half to either side."""
        sums = (values * self.volumes).sum(axis=1)
        if self.sides is None:
            return sums
        cells = self.sides.ravel() // (4 if self.rates.shape[-1] == 6 else 3)
        return np.bincount(cells, np.tile(sums, 2) / 2, count)


def _invariants(rates: NDArray) -> tuple[NDArray, NDArray]:
    """The dilation, and the sum of the principal rates' sizes if that is more than the dilation."""
    if rates.shape[-1] == 6:
        principal = principal_values(rates * [1, 1, 0.5, 1, 0.5, 0.5])
        return principal.sum(axis=-1), abs(principal).sum(axis=-1)
    dilation = rates[..., 0] + rates[..., 1]
    shear = np.hypot(rates[..., 0] - rates[..., 1], rates[..., 2])
    if rates.shape[-1] == 3:
        return dilation, shear
    return dilation + rates[..., 3], np.maximum(shear, abs(dilation)) + abs(rates[..., 3])


def _in_soil(ground: Ground, flow: Flow) -> tuple[NDArray, NDArray]:
    phi, (dilation, shear) = flow.soil.phi, _invariants(flow.rates)
    surplus = dilation - shear * np.sin(phi)
    lacking = np.maximum(-surplus, 0)
    if not ground.tension:
        return np.tan(np.pi / 4 + phi / 2) * np.maximum(shear - dilation, 0), lacking
    no_apex = (phi < _LEAST_APEX_ANGLE) & flow.soil.cohesive
    beyond_line = np.maximum(surplus, 0) * ~no_apex / np.tan(np.maximum(phi, _LEAST_APEX_ANGLE))
    return shear * np.cos(phi) + beyond_line, np.where(no_apex, abs(surplus), lacking)


def _on_base(ground: Ground, flow: Flow) -> tuple[NDArray, NDArray]:
    """The resistance of the base, whose tractions lie under a line and within any cut-off."""
    opening, slip = flow.rates[..., 1], np.hypot.reduce(abs(flow.rates[..., 2::3]), axis=-1)
    share, phi = ground.roughness, ground.bearing.phi
    friction, radius = share * math.tan(phi), math.tan(math.pi / 4 + phi / 2)
    lacking = np.maximum(friction * slip - opening, 0) / math.hypot(1, friction)
    if ground.tension:
        return share * slip, lacking
    if share == 1:
        return _in_soil(ground, flow)
    middle = (radius - share * friction) / (1 + friction**2)
    corner = middle - math.sqrt(middle**2 - share**2 / (1 + friction**2))  # where they meet
    speed = np.hypot(opening, slip)
    at_corner = share * slip + corner * np.minimum(friction * slip - opening, 0)
    on_arc = radius * (speed - opening)
    return np.where(on_arc < corner * speed, on_arc, at_corner), lacking


def unit_dissipation(ground: Ground, flow: Flow) -> tuple[NDArray, NDArray]:
    """The π function for unit cohesion, and the dilation by which the flow rule is missed."""
    if flow.contact == "sides":
        return 0 * flow.volumes, np.maximum(-flow.dilation, 0)
    return (_on_base if flow.contact else _in_soil)(ground, flow)
