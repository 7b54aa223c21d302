"""The algebra of each kind of cone, under the scaling of Nesterov and Todd (1997).

The scaling T takes a cone's slack s and dual z to one point, λ = T·s = T⁻ᵀ·z. Each kind has three
kernels, on arrays with a line for each cone:

    scale(s, z, T, λ)
    reach(λ, d)                 the greatest α with λ + α·d in every cone, as its reciprocal
    aim(λ, ds, dz, μ, d)        the d with λ∘d = μ·e − λ∘λ − ds∘dz, where ∘ is the Jordan product
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from .....kernels.compilation import internal
from ..compiled import kernel
from ..program import Cone, Nonnegative, SecondOrder, Semidefinite
from . import semidefinite


class Algebra(NamedTuple):
    identity: tuple[float, ...]  # e
    scale: Callable[..., None]
    reach: Callable[..., float]
    aim: Callable[..., None]


@kernel
def _scale_linear(s: Any, z: Any, scaling: Any, point: Any) -> None:
    for i in range(len(s)):
        scaling[i, 0, 0] = math.sqrt(z[i, 0] / s[i, 0])
        point[i, 0] = scaling[i, 0, 0] * s[i, 0]


@kernel
def _reach_linear(point: Any, step: Any) -> float:
    most = 0.0
    for i in range(len(point)):
        most = max(most, -step[i, 0] / point[i, 0])
    return most


@kernel
def _aim_linear(point: Any, ds: Any, dz: Any, target: float, aim: Any) -> None:
    for i in range(len(point)):
        aim[i, 0] = (target - ds[i, 0] * dz[i, 0]) / point[i, 0] - point[i, 0]


@internal(inline="always")
def _determinant(v: Any, i: int) -> float:
    return v[i, 0] ** 2 - v[i, 1] ** 2 - v[i, 2] ** 2


@kernel
def _scale_second_order(s: Any, z: Any, scaling: Any, point: Any) -> None:
    for i in range(len(s)):
        by_s, by_z = 1 / math.sqrt(_determinant(s, i)), 1 / math.sqrt(_determinant(z, i))
        s0, s1, s2 = s[i, 0] * by_s, s[i, 1] * by_s, s[i, 2] * by_s
        z0, z1, z2 = z[i, 0] * by_z, z[i, 1] * by_z, z[i, 2] * by_z
        middle = math.sqrt((1 + s0 * z0 + s1 * z1 + s2 * z2) / 2)
        half, size = 0.5 / middle, math.sqrt(by_s / by_z)
        w0, w1, w2 = (z0 + s0) * half, (z1 - s1) * half, (z2 - s2) * half
        bend = size / (1 + w0)
        scaling[i, 0, 0] = size * w0
        scaling[i, 0, 1] = scaling[i, 1, 0] = size * w1
        scaling[i, 0, 2] = scaling[i, 2, 0] = size * w2
        scaling[i, 1, 2] = scaling[i, 2, 1] = bend * w1 * w2
        scaling[i, 1, 1], scaling[i, 2, 2] = size + bend * w1 * w1, size + bend * w2 * w2
        length = size / by_s
        share = length / (s0 + z0 + 2 * middle)
        point[i, 0] = length * middle
        point[i, 1] = share * ((middle + z0) * s1 + (middle + s0) * z1)
        point[i, 2] = share * ((middle + z0) * s2 + (middle + s0) * z2)


@kernel
def _reach_second_order(point: Any, step: Any) -> float:
    most = 0.0
    for i in range(len(point)):  # the greater root of det(ρ·λ + d) = 0
        a, c = _determinant(point, i), _determinant(step, i)
        b = point[i, 0] * step[i, 0] - point[i, 1] * step[i, 1] - point[i, 2] * step[i, 2]
        most = max(most, (math.sqrt(max(b * b - a * c, 0.0)) - b) / a)
    return most


@kernel
def _aim_second_order(point: Any, ds: Any, dz: Any, target: float, aim: Any) -> None:
    for i in range(len(point)):
        r0 = target - ds[i, 0] * dz[i, 0] - ds[i, 1] * dz[i, 1] - ds[i, 2] * dz[i, 2]
        r1 = -ds[i, 0] * dz[i, 1] - ds[i, 1] * dz[i, 0]
        r2 = -ds[i, 0] * dz[i, 2] - ds[i, 2] * dz[i, 0]
        l0, l1, l2 = point[i, 0], point[i, 1], point[i, 2]
        first, inverse = (l0 * r0 - l1 * r1 - l2 * r2) / _determinant(point, i), 1 / l0
        aim[i, 0] = first - l0
        aim[i, 1], aim[i, 2] = (r1 - first * l1) * inverse - l1, (r2 - first * l2) * inverse - l2


ALGEBRAS: dict[Cone, Algebra] = {
    Nonnegative(): Algebra((1,), _scale_linear, _reach_linear, _aim_linear),
    SecondOrder(): Algebra((1, 0, 0), _scale_second_order, _reach_second_order, _aim_second_order),
    Semidefinite(): Algebra(
        (1, 0, 1, 0, 0, 1), semidefinite.scale, semidefinite.reach, semidefinite.aim
    ),
}
