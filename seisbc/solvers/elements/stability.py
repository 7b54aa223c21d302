"""Free-field stability: what the ground stands by itself, by failures that need no mesh."""

import math
from collections.abc import Iterator

from scipy.optimize import brentq

from ...model.limits import face_limit, shear_strength
from .ground import Ground, Stratum

_ROUNDING = 1e-14  # tan 45° rounds to less than 1


def _limit_at(ground: Ground, soil: Stratum, depth: float) -> float:
    """The seismic coefficient that slides the ground on a level plane, or its limit far down."""
    if math.isinf(depth):
        if not (soil.mass or soil.gradient):
            return _limit_at(ground, soil, soil.top)
        cohesion, vertical, mass = soil.gradient, soil.weight, soil.mass
    else:
        cohesion = soil.cohesion_at(depth)
        vertical, mass = ground.overburden_at(depth), ground.mass_above(depth)
        if not (mass or cohesion):  # just under a bare surface, all grows in proportion
            cohesion, vertical, mass = soil.gradient, soil.weight, soil.mass
    strength = shear_strength(math.tan(soil.phi), cohesion, vertical, ground.tension)
    return float(strength / mass) if mass else math.inf


def _spans(ground: Ground, depth: float) -> list[tuple[Stratum, float]]:
    """The strata down to a depth or the rock, each with its bottom."""
    depth = min(depth, ground.rock)
    pairs = zip(ground.strata, ground.bottoms, strict=True)
    return [(soil, min(bottom, depth)) for soil, bottom in pairs if soil.top < depth]


def least_strengths(ground: Ground, depth: float) -> Iterator[tuple[float, float]]:
    """The top of each stratum under this depth, and its shear strength there on a level plane."""
    for soil, bottom in _spans(ground, math.inf):
        if bottom > depth:
            state = soil.cohesion_at(z := max(soil.top, depth)), ground.overburden_at(z)
            yield z, shear_strength(math.tan(soil.phi), *state, ground.tension)


def greatest_seismic(ground: Ground, depth: float) -> float:
    """The greatest seismic coefficient under which level ground stands down to this depth."""
    ends = ((soil, z) for soil, bottom in _spans(ground, depth) for z in (soil.top, bottom))
    return min((_limit_at(ground, *end) for end in ends), default=math.inf)


def stable_depth(ground: Ground) -> float:
    """The depth below which the soil slides by itself on level planes, or infinity."""
    seismic = abs(ground.seismic) - _ROUNDING

    def spare(depth: float, soil: Stratum) -> float:
        return min(_limit_at(ground, soil, depth), 2 * seismic + 1) - seismic

    for soil, bottom in _spans(ground, math.inf):
        if spare(soil.top, soil) < 0:
            return soil.top
        if spare(bottom, soil) < 0:
            low, high = soil.top, min(soil.top + 1, bottom)
            while spare(high, soil) >= 0:
                low, high = high, min(2 * high, bottom)
            return brentq(spare, low, high, (soil,), xtol=1e-15, maxiter=500)
    return math.inf


def _on_face(ground: Ground, soil: Stratum) -> tuple[float, float]:
    """The static body forces on the soil at the slope's face: down, and out of the face."""
    water = ground.drawdown
    if not water or soil.top < water.table or water.end <= ground.crest + 1e-9:
        return soil.weight, 0.0
    return (soil.weight, water.seepage) if soil.phi else (soil.weight + water.water, 0.0)


def greatest_on_face(ground: Ground) -> float:
    """The seismic coefficient at which a layer fails on the face, negative if it does without any.

    Cohesion cannot hold a thin layer where there is none, nor a thick one on an endless slope.
    Only soil without tension topples. Only the inertia across the crest is counted.
    """
    limits = [math.inf]
    surcharge = ground.surcharge_at(math.inf)[1] > 1e-12 * ground.mass_above(0.0)
    for soil, bottom in _spans(ground, ground.height if ground.slope else 0.0):
        weight, seepage = _on_face(ground, soil)
        body = weight, soil.mass, seepage
        if not ground.tension and (surcharge or soil.mass):
            limits.append(face_limit(math.pi / 2, ground.slope, *() if surcharge else body))
        if surcharge and not soil.cohesive:
            limits.append(face_limit(soil.phi, ground.slope))
        bare, endless = not (surcharge or soil.cohesion), math.isinf(bottom)
        if soil.mass and not soil.gradient and (bare or endless):
            limits.append(face_limit(soil.phi, ground.slope, *body))
    least, across = min(limits), abs(ground.heading[0])
    return least if least < 0 else least / across if across else math.inf


def slope_fails(ground: Ground) -> bool:
    """Whether the slope surely fails: on its face, or on a level plane that comes out there."""
    if not ground.slope:
        return False
    on_face = abs(ground.seismic) > greatest_on_face(ground) + _ROUNDING
    return on_face or stable_depth(ground) < ground.height
