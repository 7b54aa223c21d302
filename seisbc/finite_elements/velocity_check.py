"""Whether a velocity field proves an upper bound. This shares no code with its assembly."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .fields import StressField, VelocityField
from .outline import Outline, outline_of
from .problem import Problem

# Below this φ, c·cot φ would magnify rounding, so surplus dilation is a residual, as on clay.
_LEAST_APEX_ANGLE = 1e-3
_CORNER_MOMENTS = (np.eye(3) + 1) / 12  # ∫ of two linear shape functions, over the area
_SIDE_MOMENTS = np.array([[3, 2, 1], [1, 2, 3]]) / 12  # of a linear and a Bézier one, by length


class Flow(NamedTuple):
    """Strain rates (εxx, εzz, γxz), extension positive, at three places in each triangle or jump."""

    rates: NDArray
    moments: NDArray  # times a linear quantity's values at `corners`, its integral for each place
    corners: NDArray  # numbered three to a triangle
    owners: NDArray  # the triangles on either side

    def integrals(self, values: NDArray) -> NDArray:
        """Of a quantity given at every corner of the mesh."""
        return np.einsum("ncp,nc...->np...", self.moments, values[self.corners])


class VelocityCheck(NamedTuple):
    """The vertical load that fails the field, what is left of each condition, and where it works."""

    load: float
    residuals: dict[str, float]
    dissipation: NDArray  # in each triangle, with its share of the jumps, for unit work of the load
    shearing: NDArray  # likewise, the integral of the shear strain rate


def _ordinates_by_side(field: VelocityField) -> NDArray:
    corners, sides = field.controls[:, :3], field.controls[:, 3:]
    return np.stack([corners, sides, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 3, 2)


def _as_rates(gradients: NDArray) -> NDArray:
    (xx, xz), (zx, zz) = np.moveaxis(gradients, (-2, -1), (0, 1))
    return np.stack([xx, zz, xz + zx], axis=-1)


def _flow_within(field: VelocityField, outline: Outline) -> Flow:
    """The gradient at a corner follows from the slopes along the two sides that meet there."""
    corners, ahead = field.controls[:, :3], field.controls[:, 3:]
    changes = 2 * np.stack([ahead - corners, np.roll(ahead, 1, axis=1) - corners], axis=2)
    steps = np.stack([np.roll(outline.corners, k, axis=1) - outline.corners for k in (-1, 1)], 2)
    numbers = np.arange(3 * len(corners)).reshape(-1, 3)
    moments = np.multiply.outer(outline.areas, _CORNER_MOMENTS)
    return Flow(_as_rates(np.linalg.solve(steps, changes)), moments, numbers, numbers[:, :2] // 3)


def _flow_across(outline: Outline, near: NDArray, far: NDArray, jumps: NDArray) -> Flow:
    """A jump is a thin layer whose strain rate is the symmetric part of [U] ⊗ n."""
    rates = _as_rates(np.einsum("spi,sj->spij", jumps, outline.normals[near]))
    corners = np.column_stack([near, near - near % 3 + (near + 1) % 3])
    moments = np.multiply.outer(outline.lengths[near], _SIDE_MOMENTS)
    return Flow(rates, moments, corners, np.column_stack([near, far]) // 3)


def _flows(field: VelocityField, outline: Outline) -> tuple[Flow, Flow, Flow]:
    """In the triangles, between them, and along the base."""
    along, (near, far), base = _ordinates_by_side(field), outline.pairs, outline.parts["base"]
    start, end = outline.ends[base, :, 0].T
    x = np.column_stack([start, (start + end) / 2, end])
    forward, down, spin = field.footing
    footing = np.stack([np.full_like(x, forward), down + spin * x], axis=-1)
    return (
        _flow_within(field, outline),
        _flow_across(outline, near, far, along[far, ::-1] - along[near]),
        _flow_across(outline, base, base, footing - along[base]),
    )


def _shear(rates: NDArray) -> NDArray:
    return np.hypot(rates[..., 0] - rates[..., 1], rates[..., 2])


def _resistance(problem: Problem, rates: NDArray, on_base: bool) -> tuple[NDArray, NDArray]:
    """The π function for unit cohesion, and the dilation by which the flow rule is missed."""
    phi, dilation, shear = problem.phi, rates[..., 0] + rates[..., 1], _shear(rates)
    surplus = dilation - shear * math.sin(phi)
    lacking = np.maximum(-surplus, 0)
    if not problem.tension:
        return math.tan(math.pi / 4 + phi / 2) * np.maximum(shear - dilation, 0), lacking
    if on_base:
        return np.abs(rates[..., 2]), lacking
    if phi < _LEAST_APEX_ANGLE:
        return shear * math.cos(phi), np.abs(surplus) if problem.cohesion + problem.gradient else lacking
    return shear * math.cos(phi) + np.maximum(surplus, 0) / math.tan(phi), lacking


def _by_triangle(flow: Flow, values: NDArray, count: int) -> NDArray:
    return np.bincount(flow.owners.ravel(), values.sum(axis=1).repeat(2) / 2, count)


def _work_of_ground(problem: Problem, field: VelocityField, outline: Outline) -> float:
    """Of weight, surcharge and their inertia. A Bézier patch's mean is that of its ordinates."""
    ground = outline.parts["ground"]
    soil = outline.areas @ field.controls.mean(axis=1)
    surface = outline.lengths[ground] @ _ordinates_by_side(field)[ground].mean(axis=1)
    return float((problem.weight * soil + problem.surcharge * surface) @ [problem.shaking, 1])


def _tally(problem: Problem, field: VelocityField, outline: Outline) -> NDArray:
    """Dissipation, missing dilation and shearing, each integrated over each triangle."""
    cohesion = problem.cohesion_at(outline.corners[..., 1].ravel())
    totals = np.zeros((3, len(outline.areas)))
    for flow, on_base in zip(_flows(field, outline), (False, False, True), strict=True):
        resistance, missed = _resistance(problem, flow.rates, on_base)
        sizes = flow.moments.sum(axis=1)
        parts = resistance * flow.integrals(cohesion), missed * sizes, _shear(flow.rates) * sizes
        totals += [_by_triangle(flow, part, len(outline.areas)) for part in parts]
    return totals


def check_velocities(problem: Problem, field: VelocityField) -> VelocityCheck:
    outline = outline_of(field.mesh)
    dissipation, missed, shearing = _tally(problem, field, outline)
    held = np.append(outline.parts["walls"], outline.parts["floor"])
    leak = np.abs(_ordinates_by_side(field)[held]).max(axis=(1, 2)) @ outline.lengths[held]
    driving = float(field.footing @ [problem.slope, 1, problem.eccentricity])
    net = float(dissipation.sum()) - _work_of_ground(problem, field, outline)
    residuals = {"flow_rule": float(missed.sum()) / driving, "supports": float(leak) / driving}
    return VelocityCheck(net / driving, residuals, dissipation / driving, shearing / driving)


def disagreement(problem: Problem, stresses: StressField, field: VelocityField) -> NDArray:
    """Each triangle's share of the gap between the bounds (Ciria, Peraire and Bonet 2008).

    It is the dissipation less the work of the lower bound's stresses on the same strain rates.
    """
    outline = outline_of(field.mesh)
    shares = _tally(problem, field, outline)[0]
    for flow in _flows(field, outline):
        work = (flow.integrals(stresses.stresses.reshape(-1, 3)) * flow.rates).sum(axis=-1)
        shares += _by_triangle(flow, work, len(shares))
    return np.maximum(shares, 0)
