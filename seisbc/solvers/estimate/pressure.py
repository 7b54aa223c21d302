"""The pressure that fails a rectangle or a circle on layers, on rock, in side soil or by a slope.

It is the lesser of two, both on the effective area B′ by L′.

The whole ground gives a strip of width B′ under the inclined load, times a shape factor. That
comes from the centred circle on the same ground, so it knows that a pad reaches less deep.

The soil at the base gives the estimate for uniform ground, raised by what the whole ground adds
under a centred load. It governs where an inclined load fails that soil before the layers under it.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.case import is_set, rows_of
from ...model.footing import CIRCLE, footing_of
from ...model.ground import Soil, is_layered, is_sloped, soils_of, value_of
from ...model.limits import DESIGN_REACH
from ...model.load import Load
from ...model.status import Status, gravest
from ..characteristics import shapes
from ..characteristics.outcome import Outcome
from ..characteristics.shapes import ratio
from .planes import Plane, Planes

# These are set against the bounds in three dimensions, by benchmarks/estimate.py.
_MARGIN = 0.95
# An eccentric strip on one soil bears more than its effective width does. On layers it may not, but
# a square still does.
_MOST_GAIN = 0.3
# A square loses less than a strip to an inclined load: EN 1997-1's exponent m falls from 2 to 1.5.
_RELIEF = 0.25

_NARROWEST = 1 / 16  # of the footing. Under that, the pressure is taken to fall with the width
_FELT = np.linspace(0.05, 0.95, 10)  # the depths, over B′, whose friction shapes a square


def _square_over_circle(ground: Mapping[str, Any], width: NDArray) -> NDArray:
    """The mean, over the soils under the base, of a square's pressure over a circle's."""
    depths = value_of(ground, "embedment") + width * _FELT[:, np.newaxis]
    phi = np.zeros_like(depths)
    for soil in soils_of(ground):
        phi = np.where(soil.depth <= depths, soil.phi, phi)
    return shapes.square_over_circle(phi).mean(axis=0)


def _without_deeper_layers(ground: Mapping[str, Any]) -> dict[str, Any]:
    """The changes by which the soil at the base goes on down."""
    (above, *layers), base = soils_of(ground), value_of(ground, "embedment")
    changes: dict[str, Any] = {}
    for layer in layers:
        cohesion = above.cohesion + above.gradient * (layer.depth - above.depth)
        pairs = zip(above._replace(cohesion=cohesion)[2:], layer[2:], strict=True)
        own = [np.where(layer.depth > base, continued, given) for continued, given in pairs]
        above = Soil(layer.prefix, layer.depth, *(v if v.ndim else float(v) for v in own))
        changes |= {layer.prefix + name: getattr(above, name) for name in layer._fields[2:]}
    return changes


class _Pressures(NamedTuple):
    """On the effective area: the pad's under its load, the same when centred, and the strip's."""

    loaded: NDArray
    centred: NDArray
    strip: NDArray
    status: NDArray
    sliding_depth: NDArray


def _by_planes(
    planes: Planes, rows: NDArray, case: Mapping[str, Any], load: Load, **changes: Any
) -> _Pressures:
    """The strip under the inclined load, times the shape factor that the centred circle gives."""
    footing, ground = footing_of(case), rows_of(planes.ground, rows) | changes
    base, sloped = footing.effective_area(case, load), is_sloped(ground)
    width = np.maximum(base.width, _NARROWEST * np.minimum(case["width"], footing.length(case)))
    inclination = shapes.inclination_of(base, load)
    at: Callable[..., Plane] = partial(planes.at, rows, **changes)

    strip = at(width, slope=None)
    circle = at(
        width * (shapes.EQUAL_AREA if footing is CIRCLE else 1.0), circular=True, slope=None
    )
    whole, surcharge = circle.pressure, case["surcharge"] * (1 - case["kv"])
    if footing is not CIRCLE:
        whole = surcharge + (whole - surcharge) * _square_over_circle(ground, width)
    centred = strip.pressure + base.aspect * (whole - strip.pressure)

    # By a slope, all of the horizontal force that is not away from it is taken towards it.
    away = sloped * np.maximum(-load.horizontal / load.vertical, 0.0)
    toward = np.sqrt(np.maximum(inclination**2 - away**2, 0.0))
    tangents = toward, np.where(away > 0, -inclination, toward)
    shaken = [at(width, tangent, kh=case["kh"]) for tangent in tangents[: 1 + np.any(away)]]
    inclined = np.min([own.pressure for own in (strip, *shaken)], axis=0)

    shape = shapes.faded(ratio(centred, strip.pressure) - 1, case, inclination, inclined)
    loaded, centred, inclined = np.array([inclined * shape, centred, inclined]) * base.width / width
    status = gravest(own.status for own in (strip, circle, *shaken))
    sliding_depth = np.min([own.sliding_depth for own in shaken], axis=0)
    return _Pressures(loaded, centred, inclined, status, sliding_depth)


def _in_top_soil(
    planes: Planes,
    rows: NDArray,
    case: Mapping[str, Any],
    load: Load,
    whole: _Pressures,
    top: shapes.Estimate,
    gain: NDArray,
) -> NDArray:
    """The pressure were the soil at the base to go on down, raised by what the ground adds."""
    ground, loaded, centred = rows_of(planes.ground, rows), top.pressure.copy(), top.centred.copy()
    beyond_nets = np.broadcast_to(is_sloped(ground) | is_set(ground, "side_soil"), len(rows))
    # Only a shape factor that a weak layer has raised can hide such a failure.
    may_govern = is_layered(ground) & (whole.loaded > whole.strip * top.outcome.shape_factor)
    loaded[beyond_nets] = np.inf
    if (own := np.flatnonzero(beyond_nets & may_govern)).size:
        changes, part = (
            _without_deeper_layers(rows_of(ground, own)),
            Load._make(v[own] for v in load),
        )
        found = _by_planes(planes, rows[own], rows_of(case, own), part, **changes)
        # A slope of that soil alone may fail where the real one stands.
        loaded[own] = np.where(found.loaded > 0, found.loaded * gain[own], np.inf)
        centred[own] = found.centred
    return loaded * np.maximum(ratio(whole.centred, centred), 1.0)


def _gain(whole: _Pressures, top: shapes.Estimate, aspect: NDArray) -> NDArray:
    """The factor on a pressure from the table, for the margin, the eccentricity and the relief.

    The relief is of no greater a loss than the soil at the base has on level ground.
    """
    left = (
        ratio(whole.loaded, whole.centred),
        ratio(top.pressure, top.centred * top.eccentricity_gain),
    )
    relief = np.minimum(np.maximum(*left), 1.0) ** (-_RELIEF * aspect)
    return _MARGIN * np.minimum(top.eccentricity_gain, 1 + _MOST_GAIN * aspect) * relief


def estimated(
    nets: shapes.Plane, planes: Planes, case: Mapping[str, Any], load: Sequence[Any], size: int
) -> Outcome:
    """The outcome of an effective `Load` that grows in proportion.

    The `case` is that at the base's level, on the soil there. It has each one's `row` in the
    `planes`, or −1 where the ground is uniform.
    """
    load = Load._make(np.broadcast_to(part, size) for part in load)
    rows, case = case["row"], {name: value for name, value in case.items() if name != "row"}
    # The soil at the base may slide at a depth to which it does not go.
    is_cut_off = (rows >= 0) & shapes.slides_near(case, case["width"], size)
    top = shapes.estimate_of(nets, case | {"kh": case["kh"] * ~is_cut_off}, load, size)
    outcome = top.outcome
    if not (own := np.flatnonzero((rows >= 0) & (top.pressure > 0))).size:
        return outcome
    loaded = planes, rows[own], rows_of(case, own), Load._make(part[own] for part in load)
    whole, top = _by_planes(*loaded), top.take(own)
    aspect = footing_of(case).effective_area(case, load).aspect[own]
    gain = _gain(whole, top, aspect)
    pressure = np.minimum(whole.loaded * gain, _in_top_soil(*loaded, whole, top, gain))
    pressure[whole.status != Status.ok] = 0.0  # a node has failed by itself, or has no bound
    outcome.multiplier[own] *= pressure / top.pressure
    outcome.shape_factor[own] = ratio(
        pressure, whole.strip * np.minimum(top.eccentricity_gain, 1.0)
    )
    side = np.broadcast_to(np.minimum(case["width"], footing_of(case).length(case)), size)[own]
    near = (whole.sliding_depth < DESIGN_REACH * side) & (pressure > 0)
    statuses = [outcome.status[own], whole.status, np.where(near, Status.firm_base, Status.ok)]
    outcome.status[own], outcome.sliding_depth[own] = gravest(statuses), whole.sliding_depth
    return outcome
