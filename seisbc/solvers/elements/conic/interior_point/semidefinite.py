"""The kernels of `cones.py` for semidefinite matrices of order 3, whose scaled point is diagonal.

Within them a matrix is a tuple of its three rows.
"""

import math
from typing import Any

from .....kernels.compilation import internal
from ..compiled import kernel

_ROOT_2 = math.sqrt(2)
_PAIRS = ((0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2))  # of each entry of a cone
_DIAGONAL = (0, 2, 5)
_SWEEPS = 12  # Jacobi's method needs four or five


@internal()
def _matrix(v: Any, i: int) -> Any:
    xy, xz, yz = v[i, 1] / _ROOT_2, v[i, 3] / _ROOT_2, v[i, 4] / _ROOT_2
    return (v[i, 0], xy, xz), (xy, v[i, 2], yz), (xz, yz, v[i, 5])


@internal()
def _dot(a: Any, b: Any) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@internal()
def _applied(matrix: Any, v: Any) -> Any:
    return _dot(matrix[0], v), _dot(matrix[1], v), _dot(matrix[2], v)


@internal()
def _mixed(p: float, a: Any, q: float, b: Any) -> Any:
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


@internal()
def _root(m: Any) -> Any:
    """The upper triangle R with RᵀR = m."""
    a = math.sqrt(m[0][0])
    b, c = m[0][1] / a, m[0][2] / a
    d = math.sqrt(m[1][1] - b * b)
    e = (m[1][2] - b * c) / d
    return (a, b, c), (0.0, d, e), (0.0, 0.0, math.sqrt(m[2][2] - c * c - e * e))


@internal()
def _turned(a: Any, b: Any) -> Any:
    """Two rows turned until they are orthogonal, and whether they were so already."""
    aa, bb, ab = _dot(a, a), _dot(b, b), _dot(a, b)
    if ab * ab <= 1e-30 * aa * bb:
        return a, b, True
    half = (bb - aa) / (2 * ab)
    tangent = math.copysign(1.0, half) / (abs(half) + math.sqrt(1 + half * half))
    cosine = 1 / math.sqrt(1 + tangent * tangent)
    return _mixed(cosine, a, -cosine * tangent, b), _mixed(cosine * tangent, a, cosine, b), False


@internal()
def _scaling_row(by_z: Any, row: Any, value: float) -> Any:
    x, y, z = row[0] * value**-1.5, row[1] * value**-1.5, row[2] * value**-1.5
    return _mixed(1.0, _mixed(x, by_z[0], y, by_z[1]), z, by_z[2])


@kernel
def scale(s: Any, z: Any, scaling: Any, point: Any) -> None:
    """With S = PᵀP, Z = QᵀQ and P·Qᵀ = U·Λ·Vᵀ, T takes X to R·X·Rᵀ, where R = Λ^-½·Vᵀ·Q."""
    for i in range(len(s)):
        by_s, by_z = _root(_matrix(s, i)), _root(_matrix(z, i))
        a, b, c = _applied(by_z, by_s[0]), _applied(by_z, by_s[1]), _applied(by_z, by_s[2])
        for _ in range(_SWEEPS):  # which leave the rows of Λ·Vᵀ
            a, b, first = _turned(a, b)
            a, c, second = _turned(a, c)
            b, c, third = _turned(b, c)
            if first and second and third:
                break
        x, y, w = math.sqrt(_dot(a, a)), math.sqrt(_dot(b, b)), math.sqrt(_dot(c, c))
        r = _scaling_row(by_z, a, x), _scaling_row(by_z, b, y), _scaling_row(by_z, c, w)
        for row in range(6):
            p, q = _PAIRS[row]
            point[i, row] = (x, y, w)[p] * (p == q)
            for column in range(6):
                k, m = _PAIRS[column]
                share = (1.0, 1 / _ROOT_2, 0.5)[(p == q) + (k == m)]
                scaling[i, row, column] = share * (r[p][k] * r[q][m] + r[p][m] * r[q][k])


@kernel
def reach(point: Any, step: Any) -> float:
    most = 0.0
    for i in range(len(point)):  # the greatest eigenvalue of −Λ^-½·D·Λ^-½
        x, y, z = 1 / math.sqrt(point[i, 0]), 1 / math.sqrt(point[i, 2]), 1 / math.sqrt(point[i, 5])
        d = _matrix(step, i)
        xx, yy, zz = -d[0][0] * x * x, -d[1][1] * y * y, -d[2][2] * z * z
        xy, xz, yz = -d[0][1] * x * y, -d[0][2] * x * z, -d[1][2] * y * z
        mean = (xx + yy + zz) / 3
        xx, yy, zz = xx - mean, yy - mean, zz - mean
        spread = math.sqrt((xx * xx + yy * yy + zz * zz + 2 * (xy * xy + xz * xz + yz * yz)) / 6)
        if mean + 2 * spread > most:
            product = xx * yy * zz + 2 * xy * xz * yz - xx * yz * yz - yy * xz * xz - zz * xy * xy
            cosine = min(max(product / (2 * spread**3 + 1e-300), -1.0), 1.0)
            most = max(most, mean + 2 * spread * math.cos(math.acos(cosine) / 3))
    return most


@kernel
def aim(point: Any, ds: Any, dz: Any, target: float, found: Any) -> None:
    for i in range(len(point)):
        a, b = _matrix(ds, i), _matrix(dz, i)
        for entry in range(6):
            p, q = _PAIRS[entry]
            wanted = 2 * target * (p == q) - _dot(a[p], b[q]) - _dot(b[p], a[q])
            wanted /= point[i, _DIAGONAL[p]] + point[i, _DIAGONAL[q]]
            found[i, entry] = wanted - point[i, entry] if p == q else _ROOT_2 * wanted
