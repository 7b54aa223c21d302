"""The circular footing's fields in 3D, by finite differences and numpy's eigenvalues.

The diameter is 1. A section is a strip's field of `fields`, scaled to its chord.
"""

import numpy as np

from . import fields
from .fields import _T, _W

_Y_NODES, _Y_WEIGHTS = np.polynomial.legendre.leggauss(20)


def _section(mechanism, shape, y):
    """The field, its chord, and the factor on its velocities."""
    chord = np.sqrt(1 - 4 * y**2)
    if mechanism in ("translational", "F"):
        return fields.build("F" if mechanism == "F" else "M1", 0, shape), chord, 1.0
    pole = (shape["axis_x"] + 1j * shape["axis_z"]) / chord
    lam = 0.5 - pole.real
    if lam <= 0:
        return fields.Field(lambda point: 1j * (point - pole), lifted=(-0.5, 0.5)), chord, chord
    if mechanism == "rotational":
        return fields.circle(lam, np.arctan(lam / -pole.imag)), chord, chord
    return (
        fields.shear_rotation(lam, np.arctan(pole.imag / lam), np.radians(shape["mu"])),
        chord,
        chord,
    )


def _zone(mechanism, shape, y, index, strength, step):
    """∫U dA and the resisting work of one zone, per unit of y."""
    sections = {n: _section(mechanism, shape, y + n * step) for n in (-1, 0, 1)}

    def edge(t, n=0):
        return sections[n][1] * sections[n][0].zones[index][0](t)

    def velocity(point, n=0):
        flow, chord, pace = sections[n]
        return pace * flow.zones[index][1](point / chord)

    apex, rim, tangent = (
        sections[0][1] * sections[0][0].apex,
        edge(_T),
        fields._slope(edge, _T, 1e-3),
    )
    points = apex + _T[:, None] * (rim - apex)
    area = np.outer(_T * _W, _W * np.abs((np.conj(rim - apex) * tangent).imag))
    small = 1e-3 * np.minimum(np.abs(points - apex), points.imag)
    slopes = [fields._slope(velocity, points, d * small) for d in (1, 1j)]
    slopes.append((velocity(points, 1) - velocity(points, -1)) / (2 * step))
    gradient = np.stack([np.stack([s.real, s.imag, 0 * s.real], -1) for s in slopes], -1)
    principal = np.linalg.eigvalsh((gradient + gradient.swapaxes(-1, -2)) / 2)
    drift = (edge(_T, 1) - edge(_T, -1)) / (2 * step)
    surface = np.hypot(np.abs(tangent), (np.conj(tangent) * drift).imag)
    work = np.sum(strength(points.imag) * np.abs(principal).sum(-1) * area)
    work += np.sum(strength(rim.imag) * np.abs(velocity(rim)) * surface * _W)
    return np.sum(velocity(points) * area), work


def _end_faces(pole, strength):
    """Both flat faces of a scoop whose axis is behind the centre."""
    angle = np.arctan(pole.real / pole.imag) * _T
    radius = -pole.imag / np.cos(angle) + _T[:, None] * (abs(pole) + pole.imag / np.cos(angle))
    area = np.outer(_W, _W * angle[-1] / _T[-1] * (abs(pole) + pole.imag / np.cos(angle))) * radius
    return 4 * np.sum(strength(radius * np.cos(angle) + pole.imag) * radius * area)


def works(mechanism, shape, cohesion, gradient, tension):
    """Resisting work, ∫U over the soil, ∫U over the free surface, and the footing's field."""

    def strength(depth):
        return cohesion + gradient * depth

    offset = shape.get("axis_x", 1.0)
    ends = [0.0, *([np.arccos(2 * abs(offset))] if abs(offset) < 0.5 else []), np.pi / 2]
    resisting, volume, surface = 0.0, 0j, 0j
    for start, end in zip(ends, ends[1:], strict=False):  # noqa: RUF007
        for node, weight in zip(_Y_NODES, _Y_WEIGHTS, strict=True):
            latitude = start + (end - start) * (node + 1) / 2
            y, dy = np.sin(latitude) / 2, weight * (end - start) / 2 * np.cos(latitude)
            flow, chord, pace = _section(mechanism, shape, y)
            resisting += dy * cohesion * chord * pace * fields._lift_resistance(flow, 0, tension)
            for index in range(len(flow.zones)):
                flux, work = _zone(mechanism, shape, y, index, strength, 1e-6 * chord**2)
                volume, resisting = volume + dy * flux, resisting + dy * work
            surface += dy * chord * pace * fields.surface_flow(flow)
    if mechanism == "rotational" and offset < 0:
        resisting += _end_faces(offset + 1j * shape["axis_z"], strength)
    return resisting, volume, surface, _section(mechanism, shape, 0.0)[0].footing


def ratio(mechanism, shape, rows, side=1.0):
    """(resisting work − work of the fixed loads)/work of the growing loads."""
    size = rows["width"]
    soil = rows["cohesion"], rows["gradient"] * size, rows["tension"]
    resisting, volume, surface, footing = works(mechanism, shape, *soil)
    moved = rows["unit_weight"] * size**3 * volume + rows["surcharge"] * size**2 * surface
    return fields.work_ratio(size**2 * resisting, moved, footing, rows, side)
