"""Error indicators in three dimensions, after those of the plane. No bound rests on these."""

import numpy as np
from numpy.typing import NDArray

from ..checks.criterion import mohr_circles
from ..checks.dissipation import Flow, unit_dissipation
from ..checks.solid.outline import moments, outline_of
from ..ground import Ground
from ..mesh import bernstein
from ..mesh.fields import StressField, VelocityField
from ..mesh.ground_mesh import Mesh

_CAUSE_WEIGHTS = (1.0, 1.0, 1.0, 1.0)  # of changing stress, changing strain, bending and length
_FOCUS = 2  # the power to which an edge's share is raised
_SLACK = 0.05


def disagreement(ground: Ground, field: StressField, flows: tuple[Flow, ...]) -> NDArray:
    """Each cell's share of the gap: the dissipation, less the lower bound's stresses' work."""
    total, outline = np.zeros(len(field.mesh)), outline_of(field.mesh)
    for flow in flows:
        if flow.sides is None:
            weights, stresses = moments(2, 2, 3), field.stresses
        else:
            weights, stresses = moments(3, 2, 2), outline.on_faces(field.stresses, flow.sides[0])
        work = (weights @ stresses * flow.rates).sum(axis=-1) / weights.sum(axis=1)
        dissipation = unit_dissipation(ground, flow)[0] * flow.soil.cohesion_at(flow.depths)
        total += flow.by_cell(dissipation + work, len(total))
    return total


def unused_strength(ground: Ground, mesh: Mesh, field: StressField) -> NDArray:
    depths = mesh.centroids[:, -1]
    soil, means = ground.soil(ground.index_at(depths)), field.stresses[: len(mesh)].mean(axis=1)
    radius, allowed = mohr_circles(ground, means, soil.phi, soil.cohesion_at(depths))
    return allowed - radius


def _changes(mesh: Mesh, coefficients: NDArray, degree: int, order: int = 1) -> NDArray:
    """How much a field's coefficients change along each edge of each cell."""
    steps = np.column_stack([np.arange(degree, -1, -1), np.arange(degree + 1)])
    own = bernstein.position(steps @ np.eye(4, dtype=int)[mesh.local_edges], degree)
    along = np.diff(coefficients[: len(mesh), own], order, axis=2)
    return np.linalg.norm(along, axis=-1).sum(axis=-1)


def _by_edge(values: NDArray) -> NDArray:
    values = np.nan_to_num(values, posinf=0)
    return values / (values.sum(axis=1, keepdims=True) + np.finfo(float).tiny)


def blame(
    mesh: Mesh, stresses: StressField, velocities: VelocityField, flows: tuple[Flow, ...]
) -> NDArray:
    """The share of its cell's error that halving each edge would mend."""
    own, normal = stresses.stresses[: len(mesh)], np.array([1, 1, 0, 1, 0, 0])
    deviators = (own - (own @ normal / 3)[..., np.newaxis] * normal) * np.sqrt(2 - normal)
    sizes = np.linalg.norm(deviators, axis=-1, keepdims=True)
    causes = (
        _changes(mesh, deviators / (sizes + _SLACK * sizes.max(axis=1, keepdims=True)), 2) ** 2,
        _changes(mesh, flows[0].rates, 2) ** 2,
        _changes(mesh, velocities.velocities, 3, 2),
        (np.diff(mesh.vertices[:, mesh.local_edges], axis=2) ** 2).sum(axis=(2, 3)),
    )
    shares = np.tensordot(_CAUSE_WEIGHTS, [_by_edge(cause) for cause in causes], 1)
    return _by_edge(shares) ** _FOCUS
