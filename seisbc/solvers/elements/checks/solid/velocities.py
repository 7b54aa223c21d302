"""The flow and the work of a velocity field in three dimensions."""

import numpy as np
from numpy.typing import NDArray

from ...ground import Ground
from ...mesh.bernstein import multi_indices
from ...mesh.fields import VelocityField
from ..dissipation import Flow
from .outline import moments, outline_of, rim_of, strata_of

_DEGREE = 3


def _strain_rates(gradients: NDArray) -> NDArray:
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = np.moveaxis(gradients, (-2, -1), (0, 1))
    return np.stack([xx, zz, xz + zx, yy, xy + yx, yz + zy], axis=-1)


def _shares(degree: int, sizes: NDArray, corners: NDArray) -> tuple[NDArray, NDArray]:
    """The part of each simplex that each coefficient stands for, and the depth of its centroid."""
    weights = moments(degree, 1, corners.shape[1] - 1)
    means = weights.sum(axis=1)
    return np.outer(sizes, means), corners[..., 2] @ weights.T / means


def _of_footing(ground: Ground, field: VelocityField, places: NDArray) -> NDArray:
    down, across, tilt, along, pitch, twist = field.footing
    arms = places - [0, 0, ground.embedment]
    return np.array([across, along, down]) + np.cross([pitch, -tilt, twist], arms)


def flows(ground: Ground, field: VelocityField) -> tuple[Flow, ...]:
    """The flow in the tetrahedra, between them, and against the still ground and the footing."""
    outline, strata = outline_of(field.mesh), strata_of(ground, field.mesh)

    def on(faces: NDArray) -> NDArray:
        return outline.on_faces(field.velocities, faces)

    def across(near: NDArray, far: NDArray, jumps: NDArray, contact: str = "") -> Flow:
        soil = ground.soil(ground.weaker_of(strata[near // 4], strata[far // 4])[:, np.newaxis])
        rates = _strain_rates(np.einsum("fpi,fj->fpij", jumps, outline.normals[near]))
        shares = _shares(_DEGREE, outline.areas[near], outline.ends[near])
        return Flow(rates, *shares, np.array([near, far]), soil, 0.0, contact)

    def against_footing(part: str) -> Flow:
        faces = outline.parts[part]
        places = multi_indices(_DEGREE, 2) / _DEGREE @ outline.ends[faces]
        return across(faces, faces, _of_footing(ground, field, places) - on(faces), part)

    rates = _strain_rates(outline.gradients(field.velocities))
    shares = _shares(_DEGREE - 1, outline.volumes, outline.corners)
    (near, far), outer = outline.pairs, np.append(outline.parts["walls"], outline.parts["floor"])
    cut = (jumps := on(far) - on(near)).any(axis=(1, 2))
    return (
        Flow(rates, *shares, None, ground.soil(strata[:, np.newaxis]), 0.0),
        across(near[cut], far[cut], jumps[cut]),
        across(outer, outer, -on(outer)),
        *map(against_footing, ("sides", "base")),
    )


def work_of_ground(ground: Ground, field: VelocityField) -> tuple[float, float]:
    """The work of a unit inertia, and of the weights and the uplift, over the area of the base.

    The surcharge on a circle's rim is taken to move with the footing.
    """
    outline, soil = outline_of(field.mesh), ground.soil(strata_of(ground, field.mesh))
    beside, (weight, mass) = outline.parts["ground"], ground.surcharge_at(0.0)
    surface = outline.areas[beside] @ outline.on_faces(field.velocities, beside).mean(axis=1)
    surface += rim_of(ground, field.mesh, around=True) * field.footing[[1, 3, 0]]
    within = outline.volumes[:, np.newaxis] * field.velocities.mean(axis=1)
    inertia = (mass * surface + soil.mass @ within)[:2] @ ground.heading
    gravity = (weight * surface + soil.weight @ within)[2] / ground.area
    return float(inertia / ground.area), float(gravity - ground.uplift * field.footing[0])
