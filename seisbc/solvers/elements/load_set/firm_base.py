"""Bounds on ground that is given a firm base, with a check that the base adds no strength.

The seismic coefficient passes through every lesser level, and under those the soil that the base
hides stands. If the footing's failure then goes into it, those bounds count too.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ....model.limits import CERTAIN_REACH
from ....model.status import Status
from ..adaptivity.effort import Effort
from ..adaptivity.indicators import share_below
from ..checks.velocities import flows
from ..ground import Ground
from ..mesh.domain import base_for
from ..stability import greatest_seismic, least_strengths
from .bounds import Site
from .cases import (
    KEPT_BACK,
    CaseBounds,
    Request,
    bound_on,
    site_for,
    site_for_seismic,
    without_ground,
)
from .fixed_loads import bare_slope_fails

# Soil that is loaded by less than this multiple of its shear strength is out of reach. At rest it
# would bear π + 2, so the rest is left for the inertia and for the roughness of the estimate.
_SAFE_PRESSURE = 1.5
_RESERVE = 0.95  # of the seismic coefficient that the hidden soil just stands
_REACHED = 0.05  # of a failure's shearing; a coarse mesh smears less than this below its depth


def _may_reach(ground: Ground, base: float, loads: NDArray) -> NDArray[np.bool_]:
    """Whether each load, spread at 2 to 1 and with any slope's weight, may fail a hidden soil."""
    found = np.zeros(len(loads), bool)
    if base >= ground.rock:
        return found
    if math.isinf(ground.height):
        return ~found
    force = np.maximum(
        abs(loads) @ [1, 2, 0, 2, 0, 0][: loads.shape[1]], ground.overburden_at(ground.embedment)
    )
    slope = ground.mass_above(ground.height) - ground.mass_above(ground.height, ground.height)
    for depth, strength in least_strengths(ground, base):
        found |= force / (1 + depth - ground.embedment) + slope > _SAFE_PRESSURE * strength
    return found


def _gentler(ground: Ground, depth: float) -> Ground:
    """The ground under no more inertia than it stands down to this depth."""
    return replace(ground, seismic=min(_RESERVE * greatest_seismic(ground, depth), ground.seismic))


def _twice_as_deep(ground: Ground, base: float) -> Ground:
    return _gentler(ground, 2 * base - ground.embedment)


def _probe(
    request: Request, base: float, lower: NDArray, effort: Effort
) -> tuple[NDArray, CaseBounds]:
    """Whether each failure on the request's gentler ground is under `base`, or under `lower`."""
    ground, none = request.ground, np.full(len(lower), np.inf)
    gap = request.wish.gap
    wish = request.wish._replace(needed=None, enough=lower / (1 + gap))
    own = request._replace(by_mechanism=none, moves=False, wish=wish, precedents=())
    found = bound_on(Site(ground, base_for(ground)), own, effort)
    shares = {
        each: share_below(flows(each.problem.ground, each.kinematic.field), base)
        for each in set(found.failures)
        if each and each.kinematic
    }
    deep = [failure is not None and shares[failure] > _REACHED for failure in found.failures]
    return (lower > 0) & ((found.upper < lower) | deep), found


def _cut_short(probe: CaseBounds, lower: NDArray, gap: float) -> NDArray:
    """The cases whose probe ran out before it could vouch for `lower`."""
    return np.isin(probe.stopped_by, ("work", "time_limit")) & (probe.lower * (1 + gap) < lower)


def _unproved(bounds: CaseBounds, probe: CaseBounds, cut: NDArray) -> CaseBounds:
    """The bounds, with no greater lower bound than a probe proved where that was `cut` short."""
    lower = np.where(cut, np.minimum(bounds.lower, probe.lower), bounds.lower)
    late = probe.stopped_by == "time_limit"
    codes = np.select([late, lower == 0], [Status.timed_out, Status.unverified], Status.wide)
    graver = (bounds.codes == Status.firm_base) | (bounds.codes == Status.unproved) & (lower > 0)
    return bounds._replace(
        lower=lower,
        codes=np.where(cut & ~graver, codes, bounds.codes),
        stopped_by=np.where(cut, probe.stopped_by, bounds.stopped_by),
    )


def _flagged(bounds: CaseBounds, reached: NDArray) -> CaseBounds:
    ordinary = np.isin(bounds.codes, (Status.ok, Status.wide, Status.timed_out, Status.unverified))
    ordinary |= bounds.codes == Status.unproved
    return bounds._replace(codes=np.where(reached & ordinary, Status.firm_base, bounds.codes))


def _capped(bounds: CaseBounds, other: CaseBounds, reached: NDArray) -> CaseBounds:
    """The lesser of each bound, in the cases that `reached` the hidden soil."""
    lowered, fails = reached & (other.upper < bounds.upper), reached & (other.upper == 0)
    shown = other if len(reached) == 1 and lowered[0] else bounds
    lesser = np.where(reached, np.minimum(bounds[:4], other[:4]), bounds[:4])
    return shown._replace(
        **dict(zip(CaseBounds._fields[:4], lesser, strict=True)),
        stopped_by=bounds.stopped_by,
        codes=np.where(fails, other.codes, _flagged(bounds, reached).codes),
        upper_by=np.where(lowered, other.upper_by, bounds.upper_by),
        base_depth=bounds.base_depth,
        rates=bounds.rates,
    )


def _before_probes(site: Site, request: Request, effort: Effort) -> CaseBounds:
    with effort.keeping(KEPT_BACK * (site.base < site.ground.rock)):
        return bound_on(site, request, effort)


def _under_fixed_kh(site: Site, request: Request, effort: Effort) -> CaseBounds:
    """The bounds, with the hidden soil probed to twice the depth, and then if need be to any."""
    bounds, base = _before_probes(site, request, effort), site.base
    for gentler in (_twice_as_deep(site.ground, base), _gentler(site.ground, math.inf)):
        lower = np.nan_to_num(bounds.lower, posinf=0.0)
        loads = request.starts + lower[:, np.newaxis] * request.steps
        lower = lower * _may_reach(site.ground, base, loads)
        if not lower.any():
            break
        reached, found = _probe(request._replace(ground=gentler), site.base, lower, effort)
        bounds = _unproved(bounds, found, _cut_short(found, lower, request.wish.gap))
        bounds, base = _capped(bounds, found, reached), base_for(gentler)
    near = site.base < min(site.ground.embedment + CERTAIN_REACH, site.ground.rock)
    return _flagged(bounds, near & (bounds.lower > 0))


def _under_growing_kh(site: Site, request: Request, effort: Effort) -> CaseBounds:
    """The bounds of a single case, on a deeper base if the footing fails sooner there."""
    bounds = _before_probes(site, request, effort)
    if not 0 < (multiplier := bounds.lower[0]) < math.inf:
        return bounds
    load = request.starts + multiplier * request.steps
    if not (load.any() and _may_reach(site.ground, site.base, load)[0]):
        return bounds
    at_failure, none = replace(site.ground, seismic=multiplier * site.seismic_rate), 0 * load
    gentler = _twice_as_deep(at_failure, site.base)
    steady = request._replace(ground=gentler, seismic_rate=0.0, held=none, starts=none, steps=load)
    reached, found = _probe(steady, site.base, np.ones(1), effort)
    reached |= _cut_short(found, np.ones(1), request.wish.gap)
    deeper = site_for_seismic(request, gentler.seismic / site.seismic_rate)
    if reached[0] and deeper.base > site.base:
        sooner = _under_growing_kh(deeper, request, effort)
        if sooner.upper[0] < deeper.ceiling:
            return sooner
    return _flagged(bounds, reached)


def bound_cases(request: Request, effort: Effort) -> CaseBounds:
    """The bounds and statuses of a request, with depths from the true surface."""
    bounds, ground = without_ground(request), request.ground
    if not bounds and ground.solid and ground.slope:
        fails = bare_slope_fails(ground, request.wish.triangles, effort)
        bounds = without_ground(request._replace(slope_fails=fails))
    if not bounds:
        by = _under_growing_kh if request.seismic_rate else _under_fixed_kh
        bounds = by(site_for(request, effort), request, effort)
    datum = ground.datum
    depth = bounds.depth and bounds.depth + datum
    return bounds._replace(base_depth=bounds.base_depth + datum, depth=depth, work=effort.work)
