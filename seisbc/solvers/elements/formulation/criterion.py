"""The yield criterion, as cones on the state at a point: its stresses, and then its cohesion."""

import math

import numpy as np
from numpy.typing import NDArray

from ..conic.program import Cone, Nonnegative, SecondOrder, Semidefinite
from ..ground import Stratum
from .idealisation import LEAST, XX, XZ, ZZ, Idealisation, Solid


def _in_solid(space: Solid, n: float, k: float, cut_off: bool) -> list[tuple[Cone, NDArray]]:
    """The criterion σ₁ ≤ N·σ₃ + k·c, by a bound t on σ₃.

    σ − t·I ⪰ 0,    (N·t + k·c)·I − σ ⪰ 0,    and t ≥ 0 without tensile strength
    """
    state, (rows, columns) = np.eye(space.components + 1), np.tril_indices(3)
    diagonal = (rows == columns)[:, np.newaxis]
    stress = state[space.tensor[rows, columns]] * np.where(diagonal, 1, math.sqrt(2))
    least, greatest = diagonal * state[LEAST], diagonal * (n * state[LEAST] + k * state[-1])
    cones: list[tuple[Cone, NDArray]] = [(Nonnegative(), state[[LEAST]])] * cut_off
    return [*cones, (Semidefinite(), stress - least), (Semidefinite(), greatest - stress)]


def mohr_coulomb(space: Idealisation, soil: Stratum, tension: bool) -> list[tuple[Cone, NDArray]]:
    """Mohr–Coulomb's criterion, which is Tresca's for φ = 0, as the cones that M·state lies in.

    Mohr's circle in the plane has the centre p and the radius R = ‖((σxx − σzz)/2, τxz)‖. With
    N = (1 + sin φ)/(1 − sin φ), and any principal stress s out of the plane:

        R ≤ p·sin φ + c·cos φ
        R ≤ N·s − p + 2c·cos φ/(1 − sin φ)      where s is the least principal stress
        R ≤ p − s/N + 2c·cos φ/(1 + sin φ)      where s is the greatest
        R ≤ p  and  s ≥ 0                       for cohesive soil without tensile strength
    """
    state, sine, cosine = np.eye(space.components + 1), math.sin(soil.phi), math.cos(soil.phi)
    p, c, n = (state[XX] + state[ZZ]) / 2, state[-1], (1 + sine) / (1 - sine)
    cut_off, further = soil.cohesive and not tension, state[list(space.out_of_plane)]
    if isinstance(space, Solid):
        return _in_solid(space, n, 2 * cosine / (1 - sine), cut_off)
    radii = [sine * p + cosine * c] + [p] * cut_off
    for s in further:
        radii += [n * s - p + 2 * cosine / (1 - sine) * c, p - s / n + 2 * cosine / (1 + sine) * c]
    deviator = (state[XX] - state[ZZ]) / 2, state[XZ]
    cones: list[tuple[Cone, NDArray]] = [(Nonnegative(), s[np.newaxis]) for s in further if cut_off]
    return cones + [(SecondOrder(), np.array([radius, *deviator])) for radius in radii]
