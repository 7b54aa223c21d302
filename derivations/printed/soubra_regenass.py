"""Soubra and Regenass: the variational slip surface and its normal stress."""

from collections.abc import Iterator

import sympy as sp
from sympy import cos, exp, sin, tan

from .. import variational as v
from ..field import phi
from ..variational import cohesion, r1, sigma1, theta, theta1, weight
from .form import Form, Paper
from .soubra import kh

theta0, r0 = sp.symbols("theta0 r0", real=True)

_SAMPLE = {
    theta0: 2.1, theta: 1.4, theta1: 0.5, r0: 1.2, phi: 0.4,
    cohesion: 0.7, weight: 1.3, kh: 0.2, sigma1: 0.9,
}  # fmt: skip
_WHERE = {
    r1: r0 * exp(theta0 * tan(phi)) * exp(-theta1 * tan(phi)),
    v.pole_height: r0 * sin(theta0),
    v.inertia: kh * weight,
    v.gradient: sp.S.Zero,
    v.ground_work: sp.S.Zero,
}


def _a(angle: sp.Expr) -> sp.Expr:
    k = tan(phi)
    bracket = sin(angle) * (1 + 3 * kh * k) + cos(angle) * (kh - 3 * k)
    return bracket * exp((theta0 - angle) * k) / (1 + 9 * k**2)


def _forms() -> Iterator[Form]:
    k, height = tan(phi), r0 * sin(theta0)
    b = (sigma1 - weight * r0 * _a(theta1) + cohesion / k) * exp(-2 * theta1 * k)
    yield Form("r(theta)", r0 * exp((theta0 - theta) * k), v.radius(), _SAMPLE, where=_WHERE)
    yield Form(
        "sigma(theta), with A and B",
        weight * r0 * _a(theta) - cohesion / k + b * exp(2 * theta * k),
        v.normal_stress(),
        _SAMPLE,
        where=_WHERE,
    )
    yield Form(
        "sigma1",
        -cohesion * height / (k * height + r1 * cos(theta1) - 2 * r0 * cos(theta0)),
        v.exit_stress(),
        _SAMPLE,
        cohesion * height / (r1 * cos(theta1) - k * height),
        "it does not satisfy transversality, and leaves the block out of equilibrium",
        _WHERE,
    )


SOUBRA_REGENASS = Paper("Soubra and Regenass", _forms)
