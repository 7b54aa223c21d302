"""The flow and the work of a velocity field in three dimensions."""

import numpy as np
from numpy.typing import NDArray

from .....model.footing import CIRCLE
from ...ground import Ground
from ...mesh.bernstein import multi_indices
from ...mesh.fields import VelocityField
from ..dissipation import Flow
from ..outline import strata_of
from .outline import moments, outline_of, rim_of

_DEGREE = 3


def _strain_rates(gradients: NDArray) -> NDArray:
    (xx, xy, xz), (yx, yy, yz), (zx, zy, zz) = np.moveaxis(gradients, (-2, -1), (0, 1))
    return np.stack([xx, zz, xz + zx, yy, xy + yx, yz + zy], axis=-1)


def _shares(degree: int, sizes: NDArray, corners: NDArray) -> tuple[NDArray, ...]:
    """The part of each simplex that each coefficient stands for, and its centroid's x and z."""
    weights = moments(degree, 1, corners.shape[1] - 1)
    means = weights.sum(axis=1)
    return np.outer(sizes, means), *(corners[..., axis] @ weights.T / means for axis in (0, 2))


def _of_footing(ground: Ground, field: VelocityField, places: NDArray, part: str) -> NDArray:
    down, across, tilt, along, pitch, twist = field.footing
    twist *= part == "base" or ground.footing is not CIRCLE  # whose smooth sides then push nothing
    arms = places - [0, 0, ground.embedment]
    return np.array([across, along, down]) + np.cross([pitch, -tilt, twist], arms)


def _of_sole(field: VelocityField) -> NDArray:
    """The velocity of the base's sole against the footing that slides on it."""
    rise, across, along = field.sliding
    return np.array([-across, -along, rise])


def flows(ground: Ground, field: VelocityField) -> tuple[Flow, ...]:
    """The flow in the tetrahedra, between them, and against the still ground and the footing."""
    outline, strata = outline_of(field.mesh), strata_of(ground, field.mesh)

    def on(faces: NDArray) -> NDArray:
        return outline.on_faces(field.velocities, faces)

    def across(near: NDArray, far: NDArray, jumps: NDArray, contact: str = "") -> Flow:
        weaker = ground.weaker_of(strata[near // 4], strata[far // 4])[:, np.newaxis]
        rates = _strain_rates(np.einsum("fpi,fj->fpij", jumps, outline.normals[near]))
        areas, x, z = _shares(_DEGREE, outline.areas[near], outline.ends[near])
        drawdown = 0.0 if contact else ground.drawdown_at(x, z, weaker)
        return Flow(rates, areas, z, np.array([near, far]), ground.soil(weaker), drawdown, contact)

    def against_footing(part: str) -> Flow:
        faces = outline.parts[part]
        places = multi_indices(_DEGREE, 2) / _DEGREE @ outline.ends[faces]
        sole = _of_footing(ground, field, places, part) + _of_sole(field) * (part == "base")
        return across(faces, faces, sole - on(faces), part)

    rates = _strain_rates(outline.gradients(field.velocities))
    volumes, x, z = _shares(_DEGREE - 1, outline.volumes, outline.corners)
    (near, far), own = outline.pairs, strata[:, np.newaxis]
    outer = np.concatenate([outline.parts[part] for part in ("walls", "ends", "floor")])
    cut = (jumps := on(far) - on(near)).any(axis=(1, 2))
    return (
        Flow(rates, volumes, z, None, ground.soil(own), ground.drawdown_at(x, z, own)),
        across(near[cut], far[cut], jumps[cut]),
        across(outer, outer, -on(outer)),
        *map(against_footing, ("sides", "base")),
    )


def work_of_ground(ground: Ground, field: VelocityField) -> tuple[float, float]:
    """The work of a unit inertia, and of the weights and the uplift, over the area of the base.

    The surcharge on a circle's rim is taken to move with the base.
    """
    outline, soil = outline_of(field.mesh), ground.soil(strata_of(ground, field.mesh))
    beside = outline.parts["ground"]
    normals, (x, _, z) = outline.normals[beside], np.moveaxis(outline.ends[beside], -1, 0)
    speeds = moments(_DEGREE, 1, 2).T @ outline.on_faces(field.velocities, beside)
    speeds *= outline.areas[beside, np.newaxis, np.newaxis]  # for loads that are linear
    pull = np.einsum("fk,fki,fi", ground.water_lost_at(x, z, normals[:, :1] != 0), speeds, normals)
    weight, mass = np.einsum("lfk,f,fki->li", ground.surcharge_at(x), -normals[:, 2], speeds)
    above = ground.overburden_at(ground.embedment), ground.mass_above(ground.embedment)
    rim = rim_of(ground, field.mesh, around=True) * (field.footing[[1, 3, 0]] + _of_sole(field))
    weight, mass = np.array([weight, mass]) + np.outer(above, rim)
    within = outline.volumes[:, np.newaxis] * field.velocities.mean(axis=1)
    inertia = (mass + soil.mass @ within)[:2] @ ground.heading
    gravity = ((weight + soil.weight @ within)[2] + pull) / ground.area
    return float(inertia / ground.area), float(gravity - ground.uplift * field.footing[0])
