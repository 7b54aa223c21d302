"""Whether a velocity field proves an upper bound."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground, Stratum
from ..mesh.fields import VelocityField
from ..mesh.ground_mesh import Mesh
from ..problem import Problem
from .operators import OPERATORS, strain_rates
from .outline import Outline, outline_of, strata_of
from .sampling import by_side, degree_of, lattice, side_moments

# Below this φ, c·cot φ would magnify rounding, so surplus dilation is a residual, as on clay.
_LEAST_APEX_ANGLE = 1e-5


class Flow(NamedTuple):
    """Bernstein coefficients of strain rates (εxx, εzz, γxz and any hoop), extension positive.

    Dissipation is at most the sum of theirs, each times its volume, with the cohesion at its depth.
    """

    rates: NDArray
    volumes: NDArray
    depths: NDArray
    sides: NDArray | None  # the two that face across each jump; None within the triangles
    soil: Stratum  # by triangle or jump
    drawdown: Any  # at the same places as the depths
    contact: str = ""  # the part of the footing that the jumps are against

    @property
    def shear(self) -> NDArray:
        return _invariants(self.rates)[1]

    def by_triangle(self, values: NDArray, count: int) -> NDArray:
        """The integral of values at the coefficients. A jump's goes half to either side."""
        sums = (values * self.volumes).sum(axis=1)
        if self.sides is None:
            return sums
        return np.bincount(self.sides.ravel() // 3, np.tile(sums, 2) / 2, count)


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
    """Integrals over each triangle, with its share of the jumps."""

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


def _invariants(rates: NDArray) -> tuple[NDArray, NDArray]:
    """The dilation, and the sum of the principal rates' sizes if that is more than the dilation."""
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
    opening, slip = flow.rates[..., 1], abs(flow.rates[..., 2])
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
        return 0 * flow.volumes, np.maximum(-flow.rates[..., 0], 0)
    return (_on_base if flow.contact else _in_soil)(ground, flow)


def work_of_ground(ground: Ground, field: VelocityField) -> tuple[float, float]:
    """The work of the inertia for a unit seismic coefficient, and of the weights and the uplift."""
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
        parts = power + flow.drawdown * (flow.rates[..., 0] + flow.rates[..., 1]), missed
        totals += [flow.by_triangle(part, len(field.mesh)) for part in parts]
    return Tally(*totals)


def _missed_in_sliding(ground: Ground, field: VelocityField) -> float:
    rise, slip = field.sliding
    if ground.base_friction is None:
        return math.hypot(rise, slip)
    return max(ground.base_friction * abs(slip) - rise, 0.0)


def check_velocities(problem: Problem, field: VelocityField) -> VelocityCheck:
    ground, ray, outline = problem.ground, problem.ray, outline_of(field.mesh)
    totals, (inertia, weight) = tally(ground, field), work_of_ground(ground, field)
    reserve = float(totals.dissipation.sum() - weight - ground.seismic * inertia)
    plane = SupportingPlane(field.footing, inertia, reserve)
    multiplier = plane.multiplier(problem)
    work = abs(reserve) + float(np.abs(field.footing) @ np.abs(ray.start))
    if not (work > 0 and math.isfinite(multiplier)):
        return VelocityCheck(plane, work, {"flow_rule": math.inf})
    pressure = ray.size_at(multiplier) or ground.pressure_scale(problem.contact)
    pressures = pressure + ground.overburden_at(outline.corners[..., 1].mean(axis=1))
    # Where the ray starts beyond the plane, it must not lead back.
    back = 0.0 if multiplier else max(-float(field.footing @ ray.step), 0.0) / problem.load_rate
    fault = float(totals.missed @ pressures) + (back + _missed_in_sliding(ground, field)) * pressure
    return VelocityCheck(plane, work, {"flow_rule": fault / work})
