"""The inclusions' work under a strip, afresh: in metres and kN, with sharp corners."""

import numpy as np

from .fields import HEEL, TOE, _slope

_T = (np.arange(400) + 0.5) / 400


def _offers(grid, strength, depth):
    """One pile's resistance sideways, lengthways and to turning, and its hinges' spacing."""
    cohesion, gradient = strength
    below = np.maximum(grid.length - depth, 0)
    local, upper, lower = (cohesion + gradient * z for z in (depth, depth / 2, depth + below / 2))
    load, dragged = 9 * grid.diameter * local, 9 * grid.diameter * lower * below
    spacing = np.sqrt(8 * grid.bending / load)
    arm = depth + spacing / 2
    from_head = (grid.bending + load * (depth**2 + spacing**2 / 4) / 2) / arm
    sideways = np.min([grid.shear + 0 * depth, load * spacing / 2, from_head, dragged], axis=0)
    shaft = np.pi * grid.diameter * np.minimum(upper * depth, lower * below)
    turning = np.minimum(grid.bending, dragged * below / 2)
    return sideways, np.minimum(grid.axial, shaft), turning, spacing, load


def _across_jump(grid, strength, depth, jump, spin):
    sideways, lengthways, turning, spacing, load = _offers(grid, strength, depth)
    across, down = np.abs(jump.real), np.abs(jump.imag)
    share = np.linspace(0, 1, 501)[:, np.newaxis]  # of the axial capacity, in criterion (7)
    beam = share * grid.axial * down + (1 - share**2) * 2 * grid.bending * across / spacing
    hinged = beam.max(axis=0) + load * spacing * across / 4
    sheared = np.hypot(grid.axial * down, grid.shear * across)
    ways = [sideways * across + lengthways * down, hinged, sheared]
    return np.min(ways, axis=0) + turning * abs(spin)


def work(flow, width, strength, grid):
    """For a footing that stays on the ground, per metre run."""
    spin, total = (flow.footing(TOE) - flow.footing(HEEL)).imag, 0.0

    def within(points):
        return np.abs(points.real) * width < grid.extent / 2

    for edge, velocity in flow.zones:
        rim, tangent = edge(_T), _slope(edge, _T, 1e-4)
        crossing = _across_jump(grid, strength, width * rim.imag, velocity(rim), spin / width)
        total += np.mean(within(rim) * crossing * np.abs(tangent.real))
        points = flow.apex + _T[:, None] * (rim - flow.apex)
        area = np.outer(_T, np.abs((np.conj(rim - flow.apex) * tangent).imag))
        change = _slope(velocity, points, 1e-4j * points.imag) + spin
        sideways, lengthways, *_ = _offers(grid, strength, width * points.imag)
        smeared = sideways * np.abs(change.real) + lengthways * np.abs(change.imag)
        total += np.mean(within(points) * smeared * area)
    return total * width / grid.spacing**2
