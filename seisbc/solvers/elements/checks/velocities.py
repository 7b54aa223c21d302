"""Whether a velocity field proves an upper bound."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground
from ..mesh.fields import VelocityField
from ..mesh.ground_mesh import Mesh
from ..problem import Problem
from .dissipation import Flow, unit_dissipation
from .operators import OPERATORS, strain_rates
from .outline import Outline, outline_of, strata_of
from .sampling import by_side, degree_of, lattice, side_moments
from .solid import velocities as solid


class SupportingPlane(NamedTuple):
    """A plane in the space of loads, beyond which the footing fails.

    A load fails if its work on the footing's `motion`, with the inertia's, exceeds `reserve`.
    `inertia` is for a unit seismic coefficient beyond the ground's own.
    """

    motion: NDArray
    inertia: float
    reserve: float

    def multiplier(self, problem: Problem) -> float:
        """The multiplier at which a ray passes the plane, or zero if it starts beyond."""
        ray = problem.ray
        left = self.reserve - float(self.motion @ ray.start)
        driving = float(self.motion @ ray.step) + self.inertia * ray.seismic_rate
        return 0.0 if left < 0 else left / driving if driving > 0 else math.inf


class VelocityCheck(NamedTuple):
    """A field's plane, and the work that its faults could do over the `work` of the loads."""

    plane: SupportingPlane
    work: float
    residuals: dict[str, float]


class Tally(NamedTuple):
    """Integrals over each cell, with its share of the jumps, over the area of the base."""

    dissipation: NDArray
    missed: NDArray  # of the dilation by which the flow rule is missed


def _flow_within(ground: Ground, weighed: NDArray, mesh: Mesh) -> Flow:
    outline, strata = outline_of(mesh), strata_of(ground, mesh)[:, np.newaxis]
    rates, moments = OPERATORS[ground.footing].flow(weighed, outline)
    volumes = moments.sum(axis=-1)
    x, depths = np.einsum("tpk,tka->atp", moments, outline.corners) / volumes
    drawdown = ground.drawdown_at(x, depths, strata)
    return Flow(rates, volumes, depths, None, ground.soil(strata), drawdown)


def _flow_across(
    ground: Ground, field: VelocityField, near: NDArray, far: NDArray, jumps: NDArray
) -> Flow:
    """The flow in jumps, each a thin layer whose strain rate is the symmetric part of [u] ⊗ n."""
    outline, strata = outline_of(field.mesh), strata_of(ground, field.mesh)
    weaker = ground.weaker_of(strata[near // 3], strata[far // 3])[:, np.newaxis]
    rates = strain_rates(np.einsum("spi,sj->spij", jumps, outline.normals[near]))
    moments = side_moments(jumps.shape[1] - 1)
    volumes = np.outer(outline.lengths[near], moments.sum(axis=1))
    x, depths = np.moveaxis(outline.ends[near], -1, 0) @ moments.T / moments.sum(axis=1)
    drawdown = ground.drawdown_at(x, depths, weaker)
    return Flow(rates, volumes, depths, np.array([near, far]), ground.soil(weaker), drawdown)


def _weighed(ground: Ground, field: VelocityField, outline: Outline) -> NDArray:
    x = outline.corners[..., 0] @ lattice(degree_of(field.velocities)).T
    return field.velocities * OPERATORS[ground.footing].thickness(x)[..., np.newaxis]


def _against_footing(ground: Ground, field: VelocityField, part: str, along: NDArray) -> Flow:
    """The flow against a part of the footing, which may itself slide on its base's sole."""
    outline, (down, forward, spin) = outline_of(field.mesh), field.footing
    sides = outline.parts[part]
    if part == "base":
        down, forward = down + field.sliding[0], forward - field.sliding[1]
    shares = np.linspace([1, 0], [0, 1], along.shape[1])
    x, z = np.moveaxis(shares @ outline.ends[sides], -1, 0)
    footing = np.stack([forward - spin * (z - ground.embedment), down + spin * x], axis=-1)
    thickness = OPERATORS[ground.footing].thickness(x)
    jumps = footing * thickness[..., np.newaxis] - along[sides]
    return _flow_across(ground, field, sides, sides, jumps)._replace(contact=part, drawdown=0.0)


def flows(ground: Ground, field: VelocityField) -> tuple[Flow, ...]:
    """The flow in the triangles, between them, and against the still ground and the footing."""
    if ground.solid:
        return solid.flows(ground, field)
    outline = outline_of(field.mesh)
    outer = np.append(outline.parts["walls"], outline.parts["floor"])
    weighed, (near, far) = _weighed(ground, field, outline), outline.pairs
    along = by_side(weighed)
    jumps = along[far, ::-1] - along[near]
    cut = jumps.any(axis=(1, 2))
    return (
        _flow_within(ground, weighed, field.mesh),
        _flow_across(ground, field, near[cut], far[cut], jumps[cut]),
        _flow_across(ground, field, outer, outer, -along[outer]),
        *(_against_footing(ground, field, part, along) for part in ("sides", "base")),
    )


def work_of_ground(ground: Ground, field: VelocityField) -> tuple[float, float]:
    """The work of the inertia for a unit seismic coefficient, and of the weights and the uplift."""
    if ground.solid:
        return solid.work_of_ground(ground, field)
    outline, soil = outline_of(field.mesh), ground.soil(strata_of(ground, field.mesh))
    weighed, beside = _weighed(ground, field, outline), outline.parts["ground"]
    normals, (x, z) = outline.normals[beside, np.newaxis], np.moveaxis(outline.ends[beside], -1, 0)
    loads = -normals[..., 1:] * np.stack(ground.surcharge_at(x)[::-1], axis=-1)
    pull = normals * ground.water_lost_at(x, z, normals[..., 0] != 0)[..., np.newaxis]
    surface = by_side(weighed)[beside]
    speeds = side_moments(surface.shape[1] - 1).T @ surface  # for loads that are linear
    total = np.einsum("s,sea,sea->a", outline.lengths[beside], loads, speeds)
    total[1] += np.einsum("s,sea,sea", outline.lengths[beside], pull, speeds)
    total += outline.areas @ (weighed.mean(axis=1) * np.column_stack([soil.mass, soil.weight]))
    return float(total[0]), float(total[1] - ground.uplift * field.footing[0])


def tally(ground: Ground, field: VelocityField) -> Tally:
    totals = np.zeros((2, len(field.mesh)))
    for flow in flows(ground, field):
        resistance, missed = unit_dissipation(ground, flow)
        power = resistance * flow.soil.cohesion_at(flow.depths)
        parts = power + flow.drawdown * flow.dilation, missed
        totals += [flow.by_cell(part, len(field.mesh)) for part in parts]
    return Tally(*totals / ground.area)


def _missed_in_sliding(ground: Ground, field: VelocityField) -> float:
    rise, slip = field.sliding[0], math.hypot(*field.sliding[1:])
    if ground.base_friction is None:
        return math.hypot(rise, slip)
    return max(ground.base_friction * slip - rise, 0.0)


def check_velocities(problem: Problem, field: VelocityField) -> VelocityCheck:
    ground, ray, mesh = problem.ground, problem.ray, field.mesh
    totals, (inertia, weight) = tally(ground, field), work_of_ground(ground, field)
    reserve = float(totals.dissipation.sum() - weight - ground.seismic * inertia)
    plane = SupportingPlane(field.footing, inertia, reserve)
    multiplier = plane.multiplier(problem)
    work = abs(reserve) + float(np.abs(field.footing) @ np.abs(ray.start))
    if not (work > 0 and math.isfinite(multiplier)):
        return VelocityCheck(plane, work, {"flow_rule": math.inf})
    pressure = ray.size_at(multiplier) or ground.pressure_scale(problem.contact)
    pressures = pressure + ground.overburden_at(mesh.points[mesh.cells, -1].mean(axis=1))
    # Where the ray starts beyond the plane, it must not lead back.
    back = 0.0 if multiplier else max(-float(field.footing @ ray.step), 0.0) / problem.load_rate
    fault = float(totals.missed @ pressures) + (back + _missed_in_sliding(ground, field)) * pressure
    return VelocityCheck(plane, work, {"flow_rule": fault / work})
