"""Whether a velocity field proves an upper bound. This shares no code with its assembly."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .fields import VelocityField
from .outline import Outline, outline_of
from .problem import Problem

# Below this φ, c·cot φ would magnify rounding, so surplus dilation is a residual, as on clay.
_LEAST_APEX_ANGLE = 1e-5
_CORNER_MOMENTS = (np.eye(3) + 1) / 12  # ∫ of two linear shape functions, over the area
_SIDE_MOMENTS = np.array([[3, 2, 1], [1, 2, 3]]) / 12  # of a linear and a Bézier one, by length


class Flow(NamedTuple):
    """Strain rates (εxx, εzz, γxz), extension positive, at three places in a triangle or jump."""

    rates: NDArray
    moments: NDArray  # times a linear quantity's values at `corners`, its integral for each place
    corners: NDArray  # numbered three to a triangle
    owners: NDArray  # the triangles on either side

    def integrals(self, values: NDArray) -> NDArray:
        """Of a quantity given at every corner of the mesh."""
        return np.einsum("ncp,nc...->np...", self.moments, values[self.corners])

    def by_triangle(self, values: NDArray, count: int) -> NDArray:
        """The sum of values at the places. A jump's go half to either side."""
        return np.bincount(self.owners.ravel(), values.sum(axis=1).repeat(2) / 2, count)


class VelocityCheck(NamedTuple):
    """The vertical load that fails the field, and what is left of each condition.

    A residual is the work that the fault could do, over the work of that load.
    """

    load: float
    residuals: dict[str, float]


class Tally(NamedTuple):
    """Integrals over each triangle, with its share of the jumps."""

    dissipation: NDArray
    shearing: NDArray  # of the shear strain rate
    missed: NDArray  # of the dilation by which the flow rule is missed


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


def flows(field: VelocityField) -> tuple[Flow, ...]:
    """In the triangles, between them, against the still ground, and last along the base."""
    outline = outline_of(field.mesh)
    outer = np.append(outline.parts["walls"], outline.parts["floor"])
    along, (near, far), base = _ordinates_by_side(field), outline.pairs, outline.parts["base"]
    start, end = outline.ends[base, :, 0].T
    x = np.column_stack([start, (start + end) / 2, end])
    forward, down, spin = field.footing
    footing = np.stack([np.full_like(x, forward), down + spin * x], axis=-1)
    return (
        _flow_within(field, outline),
        _flow_across(outline, near, far, along[far, ::-1] - along[near]),
        _flow_across(outline, outer, outer, -along[outer]),
        _flow_across(outline, base, base, footing - along[base]),
    )


def _shear(rates: NDArray) -> NDArray:
    return np.hypot(rates[..., 0] - rates[..., 1], rates[..., 2])


def _resistance(problem: Problem, rates: NDArray, on_base: bool) -> tuple[NDArray, NDArray]:
    """The π function for unit cohesion, and the dilation by which the flow rule is missed."""
    phi, dilation, shear = problem.phi, rates[..., 0] + rates[..., 1], _shear(rates)
    surplus = dilation - shear * math.sin(phi)
    lacking = np.maximum(-surplus, 0)
    if not (problem.tension and problem.cohesion + problem.gradient):
        return math.tan(math.pi / 4 + phi / 2) * np.maximum(shear - dilation, 0), lacking
    if on_base:
        return np.abs(rates[..., 2]), lacking
    if phi < _LEAST_APEX_ANGLE:
        return shear * math.cos(phi), np.abs(surplus)
    return shear * math.cos(phi) + np.maximum(surplus, 0) / math.tan(phi), lacking


def _work_of_ground(problem: Problem, field: VelocityField, outline: Outline) -> float:
    """Of weight, surcharge and their inertia. A Bézier patch's mean is that of its ordinates."""
    ground = outline.parts["ground"]
    soil = outline.areas @ field.controls.mean(axis=1)
    surface = outline.lengths[ground] @ _ordinates_by_side(field)[ground].mean(axis=1)
    return float((problem.weight * soil + problem.surcharge * surface) @ [problem.shaking, 1])


def tally(problem: Problem, field: VelocityField) -> Tally:
    cohesion = problem.cohesion_at(outline_of(field.mesh).corners[..., 1].ravel())
    totals, all_flows = np.zeros((3, len(field.mesh))), flows(field)
    for flow in all_flows:
        resistance, missed = _resistance(problem, flow.rates, on_base=flow is all_flows[-1])
        sizes = flow.moments.sum(axis=1)
        parts = resistance * flow.integrals(cohesion), _shear(flow.rates) * sizes, missed * sizes
        totals += [flow.by_triangle(part, len(field.mesh)) for part in parts]
    return Tally(*totals)


def check_velocities(problem: Problem, field: VelocityField) -> VelocityCheck:
    """The load is zero if the ground does more work than is dissipated, and no load resists it."""
    outline, totals = outline_of(field.mesh), tally(problem, field)
    driving = float(field.footing @ [problem.slope, 1, problem.eccentricity])
    net = float(totals.dissipation.sum()) - _work_of_ground(problem, field, outline)
    load = 0.0 if net < 0 else net / driving if driving > 0 else math.inf
    if not (net and math.isfinite(load)):
        return VelocityCheck(math.inf, {"flow_rule": math.inf})
    pressure = load or problem.rough_capacity()
    pressures = pressure + problem.overburden_at(outline.corners[..., 1].mean(axis=1))
    fault = float(totals.missed @ pressures) + max(-driving, 0) * pressure
    return VelocityCheck(load, {"flow_rule": fault / abs(net)})
