"""Error indicators: where a mesh should be finer, or larger. No bound rests on these."""

import numpy as np
from numpy.typing import NDArray

from ..checks.criterion import effective, mohr_circles
from ..checks.dissipation import Flow, unit_dissipation
from ..checks.operators import OPERATORS
from ..checks.sampling import by_side, degree_of, lattice, patch_moments, side_moments
from ..ground import Ground
from ..mesh.fields import StressField, VelocityField
from ..mesh.ground_mesh import Mesh
from ..mesh.refinement import opposite_edges
from . import solid_indicators as solid

Flows = tuple[Flow, ...]  # of the upper bound

# Of the plastic flow, by the mesh's dimension. Less than this at an edge is the solver's haze.
_EDGE_SHARE = {2: 0.005, 3: 0.03}
_NEAR_FLOOR = 0.85  # of its depth
_CAUSE_WEIGHTS = (1.0, 1.0, 1.0, 0.3)  # of turning stresses, changing strain, bending and length
_LOSS_WEIGHT = 0.25
_SLACK = 0.05  # of a triangle's greatest shear stress; one much smaller has no real direction


def _weighed_states(ground: Ground, field: StressField) -> NDArray:
    """The stresses, the depth and 1 at each coefficient, all times the thickness."""
    x, z = np.moveaxis(lattice(degree_of(field.stresses)) @ field.mesh.vertices, -1, 0)
    strata = ground.index_at(field.mesh.centroids[:, -1])[:, np.newaxis]
    stresses = effective(field.stresses, ground.drawdown_at(x, z, strata))
    thickness = OPERATORS[ground.footing].thickness(x)
    return np.dstack([stresses, z, np.ones_like(z)]) * thickness[..., np.newaxis]


def disagreement(ground: Ground, stresses: StressField, flows: Flows) -> NDArray:
    """Each triangle's share of the gap between the bounds (Ciria, Peraire and Bonet 2008).

    It is the dissipation less the work of the lower bound's stresses on the same strain rates.
    """
    states, degree = _weighed_states(ground, stresses), degree_of(stresses.stresses)
    total = np.zeros(len(states))
    for flow in flows:
        if flow.sides is None:
            sums = patch_moments(degree_of(flow.rates), degree) @ states
        else:
            sums = side_moments(flow.rates.shape[1] - 1, degree) @ by_side(states)[flow.sides[0]]
        means = sums / np.where(sums[..., -1:] > 0, sums[..., -1:], 1)  # an axis has no thickness
        resistance = unit_dissipation(ground, flow)[0]
        work = (means[..., : flow.rates.shape[-1]] * flow.rates).sum(axis=-1)
        dissipation = resistance * flow.soil.cohesion_at(means[..., -2])
        total += flow.by_cell(dissipation + work, len(total))
    return total


def _unused_strength(ground: Ground, mesh: Mesh, field: StressField) -> NDArray:
    """The strength that the mean stresses of each triangle leave unused."""
    sums = _weighed_states(ground, field)[: len(mesh)].sum(axis=1)
    means = sums / sums[:, -1:]
    soil = ground.soil(ground.index_at(mesh.centroids[:, -1]))
    radius, allowed = mohr_circles(ground, means[:, :-2], soil.phi, soil.cohesion_at(means[:, -2]))
    return allowed - radius


def _shares(values: NDArray) -> NDArray:
    values = np.maximum(np.nan_to_num(values, posinf=0), 0)
    return values / (values.sum() or 1)


def _by_side(values: NDArray) -> NDArray:
    """Values by side, as shares of their sum in each triangle."""
    values = np.nan_to_num(values, posinf=0).reshape(-1, 3)
    return values / (values.sum(axis=1, keepdims=True) + np.finfo(float).tiny)


def _changes(coefficients: NDArray, order: int = 1) -> NDArray:
    return np.linalg.norm(np.diff(by_side(coefficients), order, axis=1), axis=-1).sum(axis=1)


def _blame(stresses: StressField, velocities: VelocityField, flows: Flows) -> NDArray:
    """The share of its triangle's error that halving each side would mend.

    A polynomial loses most along a side where the stresses turn, or across a band of shear.
    """
    xx, zz, xz = np.moveaxis(stresses.stresses[..., :3], -1, 0)
    deviators = np.stack([(xx - zz) / 2, xz], axis=-1)
    sizes = np.linalg.norm(deviators, axis=-1, keepdims=True)
    turning = _changes(deviators / (sizes + _SLACK * sizes.max(axis=1, keepdims=True))) ** 2
    straining = _changes(flows[0].rates) ** 2
    causes = turning, straining, _changes(velocities.velocities, 2), stresses.mesh.facet_measures**2
    return _by_side(np.tensordot(_CAUSE_WEIGHTS, [_by_side(cause) for cause in causes], 1)) ** 2


def errors(
    ground: Ground,
    mesh: Mesh,
    stresses: StressField,
    plastic: NDArray,
    velocities: VelocityField,
    flows: Flows,
) -> NDArray:
    """The errors by cell and edge: the disagreement, and the strength that stresses waste.

    The first alone would leave the stresses coarse wherever a rival mechanism holds them down.
    """
    if ground.solid:
        unused, gaps = (
            solid.unused_strength(ground, mesh, stresses),
            solid.disagreement(ground, stresses, flows),
        )
        blame = solid.blame(mesh, stresses, velocities, flows)
    else:
        unused, gaps = (
            _unused_strength(ground, mesh, stresses),
            disagreement(ground, stresses, flows),
        )
        blame = _blame(stresses, velocities, flows)[: len(mesh)]
    shares = _shares(gaps[: len(mesh)]) + _shares(plastic[: len(mesh)] * unused) * _LOSS_WEIGHT
    return shares[:, np.newaxis] * blame


def shearing(flows: Flows) -> NDArray:
    """The integral of the shear strain rate over each triangle, with its share of the jumps."""
    count = len(flows[0].rates)
    return np.sum([f.by_cell(f.shear, count) for f in flows if f.contact != "sides"], axis=0)


def without_stresses(mesh: Mesh, flows: Flows) -> NDArray:
    """Errors where no stress field was found. Most often a corner of the surface lacks rays."""
    corners = np.array([start for _, start, _ in mesh.domain.border()])
    x, z = mesh.vertices[..., 0], mesh.vertices[..., -1]
    on_face = np.isin(mesh.cells, mesh.facets[mesh.boundary["ground"], : 2 * mesh.dimension - 3])
    turns = np.isin(x + 1j * z, corners @ [1, 1j]) | np.isin(z, mesh.domain.levels)
    across = opposite_edges(mesh, on_face & turns)
    flow = _shares(shearing(flows)[: len(mesh)])
    spans = np.diff(mesh.vertices[:, mesh.local_edges], axis=2)[:, :, 0]
    lengths = np.hypot(spans[..., 0], spans[..., -1])  # in the slope's section
    return across * (lengths > 0) + flow[:, np.newaxis] * lengths / lengths.sum(1, keepdims=True)


def _touching(mesh: Mesh, part: str) -> NDArray:
    return np.isin(mesh.cells, mesh.facets[mesh.boundary[part]]).sum(axis=1) > 0


def share_below(flows: Flows, depth: float) -> float:
    """The share of the upper bound's shearing that lies below a depth."""
    soil = [flow for flow in flows if flow.contact != "sides"]
    deep = sum(np.sum(flow.shear * flow.volumes * (flow.depths > depth)) for flow in soil)
    return deep / sum(np.sum(flow.shear * flow.volumes) for flow in soil)


def flow_reaches(mesh: Mesh, flows: Flows) -> set[str]:
    """Those of the mesh's walls and floor at which the upper bound's soil shears."""
    sheared = shearing(flows)
    shares = {
        "walls": sheared[_touching(mesh, "walls")].sum() / sheared.sum(),
        "floor": share_below(flows, _NEAR_FLOOR * mesh.domain.depth),
    }
    return {part for part, share in shares.items() if share > _EDGE_SHARE[mesh.dimension]}


def extension_yields(mesh: Mesh, plastic: NDArray) -> bool:
    """Whether the ground at the mesh's edge, or beyond it, holds the lower bound down."""
    outer = _touching(mesh, "walls") | _touching(mesh, "floor")
    outer &= not mesh.section  # whose outer cells reach far in, and are hazy along the crest
    inside, beyond = np.split(_shares(plastic), [len(mesh)])
    return bool(inside[outer].sum() + beyond.sum() > _EDGE_SHARE[mesh.dimension])
