"""Estimate a rectangle, or a circle under any load, from strips and the centred circle.

The pressure on the effective area is a strip's, of the effective width and under the whole
horizontal force. An eccentricity along either side corrects it as it corrects a strip. A shape
factor then takes it from the strip, at B′/L′ = 0, to the square or the circle, at 1.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.case import rows_of
from ...model.footing import CIRCLE, Axis, EffectiveArea, area_of, footing_of
from ...model.ground import value_of
from ...model.keywords import OUT_OF_PLANE
from ...model.load import Load
from ...model.status import Status, gravest
from . import columns as col
from .ground import CENTRED, stable_depth
from .outcome import Outcome, tabulated, under

# The pressure that fails strips, or centred circles, given the keys of `CENTRED`.
Plane = Callable[[Mapping[str, Any]], Outcome]

# Gourvenec, Randolph and Kingsnorth (2006): 1 + 0.214·B/L − 0.067·(B/L)² on clay.
_CLAY_LINEAR, _CLAY_QUADRATIC = 0.214, 0.067
# Lyamin, Salgado, Sloan and Prezzi (2007): 1 + (0.0336·φ − 1)·B/L on sand, fitted at these angles.
_SAND_LINEAR, _SAND_PHIS = 0.0336, np.arange(25.0, 46.0)
_FREE_TWIST = (
    1.1  # what it adds counts beyond this, as a slight twist costs less than the rule says
)
_DRAWN_DOWN = 3  # the depth to which sliding ground draws a failure, over its nets' usual one
EQUAL_AREA = 2 / np.sqrt(np.pi)  # a circle's diameter over a square's side


@cache
def _squares_over_circles() -> tuple[NDArray, NDArray]:
    """The published square's pressure over that of the nets' circle as wide as it, by φ."""
    phi = np.append(0.0, _SAND_PHIS)
    soil: dict[str, Any] = dict.fromkeys(("gradient", "surcharge", "kh", "kv", "tension"), 0.0)
    soil |= {"width": 1.0, "phi": phi, "cohesion": 1.0 * (phi == 0), "unit_weight": 1.0}
    strip, circle = (
        under(case, (area_of(case), 0.0, 0.0), len(phi)).multiplier
        for case in (soil, soil | {"circular": True})
    )
    published = np.where(phi > 0, _SAND_LINEAR * phi, 1 + _CLAY_LINEAR - _CLAY_QUADRATIC)
    return phi, published * strip / circle


def square_over_circle(phi: Any) -> Any:
    """A square's net pressure over that of the circle as wide as it."""
    return np.interp(phi, *_squares_over_circles())


def ratio(top: NDArray, bottom: NDArray) -> NDArray:
    """A ratio of two pressures, or 1 where either says nothing."""
    sound = (bottom > 0) & np.isfinite(bottom) & np.isfinite(top)
    return np.divide(top, bottom, out=np.ones(len(top)), where=sound)


class _Parts:
    """Plane solutions on the ground of some cases. `status` is the gravest of those used."""

    def __init__(self, plane: Plane, case: Mapping[str, Any], size: int) -> None:
        dropped = ("length", "circular", *OUT_OF_PLANE)
        self.ground = {name: value for name, value in case.items() if name not in dropped}
        self.ground |= CENTRED
        self.plane, self.status = plane, np.zeros(size, np.int8)

    def solved(self, where: NDArray, **changes: Any) -> Outcome:
        outcome, rows = Outcome.empty(len(where)), np.flatnonzero(where)
        if rows.size:
            outcome.put(rows, self.plane(rows_of(self.ground | changes, rows)))
        faults = np.where(outcome.status == Status.no_capacity, Status.ok, outcome.status)
        self.status = gravest([self.status, faults])
        return outcome


def slides_near(case: Mapping[str, Any], width: Any, size: int) -> NDArray[np.bool_]:
    """Whether ground that slides by itself could draw down the failure of a strip this wide."""
    strip = {name: value for name, value in case.items() if name not in ("length", "circular")}
    table = tabulated(strip | CENTRED | {"width": width}, (1, 0, 0), size)[0]
    return stable_depth(table) < _DRAWN_DOWN * table[:, col.EXTENT]


def _eccentricity_gain(
    parts: _Parts, axis: Axis, at_hand: NDArray, live: NDArray, longer: NDArray
) -> NDArray:
    """A strip under this eccentric load, over the centred strip of its effective width.

    `at_hand` has the latter's pressure where it is solved, and NaN elsewhere. A strip as wide as
    the `longer` side may reach ground that slides by itself, which the footing does not. It is
    then left without inertia.
    """
    live = live & (axis.eccentricity != 0)
    share = np.where(live, 1 - 2 * abs(axis.eccentricity), 1.0)
    whole = axis.side / share
    drawn_down = slides_near(parts.ground, np.where(live, whole, 1.0), len(live))
    kh = parts.ground["kh"] * ~(longer & drawn_down)
    solved = partial(parts.solved, load_inclination=axis.inclination, kh=kh)
    eccentric = solved(live, width=whole, load_eccentricity=axis.eccentricity * whole).multiplier
    centred = solved(live & np.isnan(at_hand), width=axis.side).multiplier
    centred = np.where(np.isnan(at_hand), centred, at_hand)
    return np.where(live, ratio(eccentric / share, centred), 1.0)


def _shape_gain(
    parts: _Parts, case: Mapping[str, Any], width: NDArray, aspect: NDArray, strip: NDArray
) -> NDArray:
    """The shape factor less 1, under a still and centred load that gives the `strip` pressure."""
    footing = footing_of(case)
    round_width = width * (EQUAL_AREA if footing is CIRCLE else 1.0)
    whole = parts.solved(strip > 0, width=round_width, kh=0.0, circular=True).multiplier
    surcharge = case["surcharge"] * (1 - case["kv"])
    if footing is not CIRCLE:
        whole = surcharge + (whole - surcharge) * square_over_circle(case["phi"])
    quadratic = _CLAY_QUADRATIC * np.maximum(1 - case["phi"] / _SAND_PHIS[0], 0.0)
    quadratic = quadratic * ratio(strip - surcharge, strip)
    return aspect * (ratio(whole, strip) - 1 + quadratic * (1 - aspect))


def inclination_of(base: EffectiveArea, load: Load) -> NDArray:
    """H/V, with any torque as further horizontal force.

    A force at the base's centre also twists an effective area that lies to one side of its line.
    """
    pressing = np.maximum(load.vertical, 1e-100)
    twist = (load.moment * load.horizontal_long - load.moment_long * load.horizontal) / pressing
    given = base.shear_with(base.inclination, load.torsion / pressing)
    whole = base.shear_with(base.inclination, (load.torsion - twist) / pressing)
    return np.minimum(np.maximum(given, whole / _FREE_TWIST), 1e100)


def faded(gain: NDArray, case: Mapping[str, Any], inclination: NDArray, strip: NDArray) -> NDArray:
    """The shape factor with this `gain`, where the inclined `strip` bears such a pressure.

    Sliding owes nothing to the shape. So a gain fades as it nears, as in Brinch Hansen (1970).
    """
    strength = case["cohesion"] + strip * np.tan(np.radians(case["phi"]))
    on_base = value_of(case, "roughness") * strength
    sliding = np.where(inclination > 0, ratio(inclination * strip, on_base), 0.0)
    return 1 + np.minimum(gain, gain * np.maximum(1 - sliding, 0.0))


class Estimate(NamedTuple):
    """An outcome, with its `pressure` on the effective area, and that were it still and upright."""

    outcome: Outcome
    pressure: NDArray
    centred: NDArray
    eccentricity_gain: NDArray

    def take(self, rows: NDArray) -> "Estimate":
        outcome = Outcome._make(column[rows] for column in self.outcome)
        return Estimate(outcome, *(column[rows] for column in self[1:]))


def estimate_of(plane: Plane, case: Mapping[str, Any], load: Sequence[Any], size: int) -> Estimate:
    """The estimate under a `Load` of any components, which grow in proportion."""
    load = Load._make(np.broadcast_to(part, size) for part in load)
    base, parts = footing_of(case).effective_area(case, load), _Parts(plane, case, size)
    width, inclination = base.width, inclination_of(base, load)
    pressed = (load[0] > 0) & (base.area > 0)
    outcome = parts.solved(pressed, width=width, load_inclination=inclination)
    inclined = outcome.multiplier.copy()
    live, pressure = (inclined > 0) & np.isfinite(inclined), inclined
    for axis in (base.across, base.along):
        same = (axis.side == width) & (abs(axis.inclination) == inclination)
        at_hand = np.where(same, inclined, np.nan)
        gain = _eccentricity_gain(parts, axis, at_hand, live, axis.side > width)
        pressure = pressure * gain ** ratio(width, axis.side)

    still = (inclination == 0) & (case["kh"] == 0)
    upright = parts.solved(live & ~still, width=width, kh=0.0).multiplier
    upright = np.where(live & still, inclined, upright)
    gain = _shape_gain(parts, case, width, base.aspect, upright)
    outcome.shape_factor[:] = faded(gain, case, inclination, np.where(live, inclined, 0.0))

    shaped = pressure * outcome.shape_factor
    outcome.multiplier[:] = np.where(np.any(load, axis=0), 0.0, np.inf)
    np.divide(shaped * base.area, load[0], out=outcome.multiplier, where=load[0] > 0)
    found = (outcome.multiplier > 0) | (parts.status == Status.size_limit)
    outcome.status[:] = np.where(found, parts.status, Status.no_capacity)
    return Estimate(
        outcome, np.where(live, shaped, 0.0), upright * (1 + gain), ratio(pressure, inclined)
    )


def estimated(plane: Plane, case: Mapping[str, Any], load: Sequence[Any], size: int) -> Outcome:
    return estimate_of(plane, case, load, size).outcome
