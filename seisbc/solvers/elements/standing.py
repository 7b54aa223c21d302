"""What the ground stands by itself, by failures that need no mesh."""

import math

from scipy.optimize import brentq

from .ground import Ground, Stratum

_ROUNDING = 1e-14  # tan 45° rounds to less than 1


def _shear_strength(ground: Ground, phi: float, cohesion: float, vertical: float) -> float:
    """On Coulomb's line, or on the cut-off's arc. It is concave, and holds for rates too."""
    on_line, steepest = cohesion + vertical * math.tan(phi), math.tan(math.pi / 4 + phi / 2)
    if ground.tension or on_line <= steepest * vertical:
        return on_line
    return math.sqrt(vertical * (2 * steepest * cohesion - vertical))


def _limit_at(ground: Ground, soil: Stratum, depth: float) -> float:
    """The shaking that slides the ground on a level plane, or far down where that is its limit."""
    if math.isinf(depth):
        if not (soil.mass or soil.gradient):
            return _limit_at(ground, soil, soil.top)
        cohesion, vertical, mass = soil.gradient, soil.weight, soil.mass
    else:
        cohesion = soil.cohesion_at(depth)
        vertical, mass = ground.overburden_at(depth), ground.mass_above(depth)
        if not (mass or cohesion):  # just under a bare surface, all grows in proportion
            cohesion, vertical, mass = soil.gradient, soil.weight, soil.mass
    return _shear_strength(ground, soil.phi, cohesion, vertical) / mass if mass else math.inf


def _spans(ground: Ground, depth: float) -> list[tuple[Stratum, float]]:
    """The strata down to a depth or the rock, each with its bottom."""
    depth = min(depth, ground.rock)
    pairs = zip(ground.strata, ground.bottoms, strict=True)
    return [(soil, min(bottom, depth)) for soil, bottom in pairs if soil.top < depth]


def least_strengths(ground: Ground, depth: float) -> list[tuple[float, float]]:
    """Under this depth: where each stratum starts, and its strength there on a level plane."""
    spans = (span for span in _spans(ground, math.inf) if span[1] > depth)
    tops = [(soil, max(soil.top, depth)) for soil, _ in spans]
    return [
        (z, _shear_strength(ground, soil.phi, soil.cohesion_at(z), ground.overburden_at(z)))
        for soil, z in tops
    ]


def greatest_shaking(ground: Ground, depth: float) -> float:
    """Under which level ground stands down to this depth. It undoes `stable_depth`."""
    ends = ((soil, z) for soil, bottom in _spans(ground, depth) for z in (soil.top, bottom))
    return min((_limit_at(ground, *end) for end in ends), default=math.inf)


def stable_depth(ground: Ground) -> float:
    """Below this the shaken soil slides by itself on level planes. Infinite if none does."""
    shaking = abs(ground.shaking) - _ROUNDING

    def spare(depth: float, soil: Stratum) -> float:
        return min(_limit_at(ground, soil, depth), 2 * shaking + 1) - shaking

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
    """The body forces that the soil feels there without shaking: down, and out of the face."""
    water = ground.drawdown
    if not water or soil.top < water.table or water.end <= ground.crest + 1e-9:
        return soil.weight, 0.0
    return (soil.weight, water.seepage) if soil.phi else (soil.weight + water.water, 0.0)


def greatest_on_face(ground: Ground) -> float:
    """The shaking under which a layer slides down the slope. Negative if it does unshaken.

    Cohesion cannot hold a thin layer where there is none, nor a thick one on an endless slope.
    Without tension, a face topples once it overhangs the line of its weight and inertia.
    """
    limits, surcharge = (
        [math.inf],
        ground.surcharge_at(math.inf)[1] > 1e-12 * ground.mass_above(0.0),
    )
    for soil, bottom in _spans(ground, ground.height if ground.slope else 0.0):
        limit, overhang = (math.tan(angle - ground.slope) for angle in (soil.phi, math.pi / 2))
        weight, seepage = _on_face(ground, soil)
        if not ground.tension and (surcharge or soil.mass):
            limits.append(overhang if surcharge else (overhang * weight - seepage) / soil.mass)
        if surcharge and not soil.cohesive:
            limits.append(limit)
        bare, endless = not (surcharge or soil.cohesion), math.isinf(bottom)
        if soil.mass and not soil.gradient and (bare or endless):
            limits.append((limit * weight - seepage) / soil.mass)
    return min(limits)


def slope_fails(ground: Ground) -> bool:
    """Surely: on its face, or on a level plane that comes out there."""
    if not ground.slope:
        return False
    on_face = abs(ground.shaking) > greatest_on_face(ground) + _ROUNDING
    return on_face or stable_depth(ground) < ground.height
