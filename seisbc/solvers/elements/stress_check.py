"""Whether a stress field proves a lower bound. This shares no code with its assembly."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .fields import StressField
from .outline import Outline, outline_of
from .problem import Problem


class StressCheck(NamedTuple):
    """The vertical load on the base, and what is left of each condition, relative to that load."""

    load: float
    residuals: dict[str, float]


def _tensors(stresses: NDArray) -> NDArray:
    return stresses[..., [[0, 2], [2, 1]]]


def mohr_circles(problem: Problem, stresses: NDArray, cohesion: NDArray) -> tuple[NDArray, NDArray]:
    """The radius of each circle, and the greatest that the soil allows about the same centre."""
    xx, zz, xz = np.moveaxis(stresses, -1, 0)
    centre = (xx + zz) / 2
    allowed = cohesion * math.cos(problem.phi) + centre * math.sin(problem.phi)
    return np.hypot((xx - zz) / 2, xz), allowed if problem.tension else np.minimum(allowed, centre)


def _overburden(problem: Problem, z: NDArray) -> NDArray:
    return problem.surcharge + problem.weight * z


def _unbalanced_within(problem: Problem, field: StressField, outline: Outline) -> float:
    """By Gauss's theorem, as the divergence is constant in each triangle."""
    middles = outline.at_ends(_tensors(field.stresses)).mean(axis=1)
    pushes = np.einsum("sij,sj->si", middles, outline.normals * outline.lengths[:, np.newaxis])
    body = np.outer(outline.areas, [problem.shaking * problem.weight, problem.weight])
    return float(np.linalg.norm(body - pushes.reshape(-1, 3, 2).sum(axis=1), axis=1).sum())


def _unbalanced_along(outline: Outline, sides: NDArray, jumps: NDArray) -> float:
    """The force left on some sides, from the jumps of stress at their ends."""
    tractions = np.einsum("seij,sj->sei", _tensors(jumps), outline.normals[sides])
    return float(np.linalg.norm(tractions, axis=-1).mean(axis=1) @ outline.lengths[sides])


def _outside(problem: Problem, field: StressField, outline: Outline) -> dict[str, NDArray]:
    """The stresses just beyond each part of the boundary. A strut keeps its own all along."""
    inside, outside = outline.at_ends(field.stresses), {}
    for part in ("ground", "walls") if field.mesh.domain.on_base else ("ground", "walls", "floor"):
        sides = outline.parts[part]
        vertical = _overburden(problem, outline.ends[sides, :, 1])
        xx = inside[sides, :, 0]
        if part == "floor" and field.below is not None:
            xx = np.full_like(vertical, field.below[0])
        zz = inside[sides, :, 1] if part == "floor" else vertical
        outside[part] = np.stack([xx, zz, problem.shaking * vertical], axis=-1)
    return outside


def _excess(problem: Problem, stresses: NDArray, cohesion: NDArray) -> float:
    radius, allowed = mohr_circles(problem, stresses, cohesion)
    return float(np.max(radius - allowed, initial=0.0))


def _overstress_below(problem: Problem, field: StressField, struts: NDArray) -> float:
    """Under the floor, in the struts and beside them, all stresses grow at one rate with depth.

    The criterion is convex, so it holds throughout if it does at the top and at the firm base. In a
    half-space, the rates of stress must instead be within the rate of strength.
    """
    assert field.below is not None
    (horizontal, growth), (_, depth, base) = field.below, field.mesh.domain
    vertical = problem.surcharge + problem.weight * depth
    top = np.vstack([struts.reshape(-1, 3), [horizontal, vertical, problem.shaking * vertical]])
    rates = np.array([growth, problem.weight, problem.shaking * problem.weight])
    if math.isinf(base):
        deep = _excess(problem, rates, np.array(problem.gradient))
    else:
        deep = _excess(problem, top + (base - depth) * rates, problem.cohesion_at(np.array(base)))
    return float(np.max([deep, _excess(problem, top, problem.cohesion_at(np.array(depth)))]))


def _overstress(problem: Problem, field: StressField, outline: Outline) -> float:
    """Linear stresses are within a convex criterion if they are at the corners."""
    outside, wall = _outside(problem, field, outline), outline.ends[outline.parts["walls"]]
    found = [
        _excess(problem, field.stresses, problem.cohesion_at(outline.corners[..., 1])),
        _excess(problem, outside["walls"], problem.cohesion_at(wall[..., 1])),
        -outline.at_ends(field.stresses)[outline.parts["base"], :, 1].min(),
    ]
    if not field.mesh.domain.on_base:
        found.append(_overstress_below(problem, field, outside["floor"]))
    return float(np.max(found))


def _on_footing(field: StressField, outline: Outline) -> NDArray:
    """Horizontal force, vertical force and moment, by Simpson's rule."""
    sides = outline.parts["base"]
    spread = np.array([[1, 0.5, 0], [0, 0.5, 1]])
    _, pressure, shear = np.moveaxis(outline.at_ends(field.stresses)[sides], -1, 0) @ spread
    x = outline.ends[sides, :, 0] @ spread
    return (
        np.array([shear, pressure, pressure * x]) @ [1 / 6, 2 / 3, 1 / 6] @ outline.lengths[sides]
    )


def check_stresses(problem: Problem, field: StressField) -> StressCheck:
    outline = outline_of(field.mesh)
    inside, (near, far) = outline.at_ends(field.stresses), outline.pairs
    horizontal, load, moment = map(float, _on_footing(field, outline))
    errors = {
        "equilibrium": _unbalanced_within(problem, field, outline),
        "continuity": _unbalanced_along(outline, near, inside[near] - inside[far, ::-1]),
        "boundary": sum(
            _unbalanced_along(outline, outline.parts[part], inside[outline.parts[part]] - beyond)
            for part, beyond in _outside(problem, field, outline).items()
        ),
        "footing": math.hypot(
            horizontal - problem.slope * load, moment - problem.eccentricity * load
        ),
        "strength": _overstress(problem, field, outline) * problem.contact,  # as a force
    }
    return StressCheck(load, {k: v / load if load > 0 else math.inf for k, v in errors.items()})
