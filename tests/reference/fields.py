"""The strip mechanisms written out afresh in numpy, and their work by numerical integration.

Nothing here comes from the derivations. Points and velocities are complex numbers x + iz.
"""

from dataclasses import dataclass, field

import numpy as np

HEEL, TOE = -0.5 + 0j, 0.5 + 0j
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(48)
_T, _W = (_NODES + 1) / 2, _WEIGHTS / 2


@dataclass
class Field:
    """Under a unit footing. Each zone is (edge(t), velocity(point)), swept from the apex."""

    footing: object
    apex: complex = TOE
    zones: list = field(default_factory=list)
    lifted: tuple = (0.0, 0.0)
    joints: list = field(default_factory=list)  # (far end of a ray, the jump across it)


def _line(start, end):
    return lambda t: start + t * (end - start)


def _heading(angle):
    return np.sin(angle) + 1j * np.cos(angle)


def _ray(psi):
    """From the toe, at ψ below the direction of the heel."""
    return -np.cos(psi) + 1j * np.sin(psi)


def _psi(point):
    return np.arctan2((point - TOE).imag, -(point - TOE).real)


def _to_ground(start, direction):
    return start - direction * start.imag / direction.imag


def _turning(pole, spin):
    return lambda point: 1j * spin * (point - pole)


def _arc(pole, start, end):
    turn = np.angle((end - pole) / (start - pole))
    return lambda t: pole + (start - pole) * np.exp(1j * turn * t)


def _mirror(plain):
    def flipped(function):
        return lambda point: -np.conj(function(-np.conj(point)))

    zones = [(lambda t, e=e: -np.conj(e(t)), flipped(v)) for e, v in plain.zones]
    return Field(flipped(plain.footing), -np.conj(plain.apex), zones)


def sandwich(name, phi, alpha, beta):
    if name == "M1":
        radius, widening = np.cos(alpha - phi) / np.cos(phi), np.tan(phi)
        speeding, tilt = np.tan(phi), 0.0
    else:
        radius, widening, speeding, tilt = np.cos(alpha), 0.0, np.tan(2 * phi), phi

    def at(psi):
        return np.exp(speeding * (psi - alpha)) * _heading(psi + tilt)

    def fan(t):
        return TOE + radius * np.exp(widening * beta * t) * _ray(alpha + beta * t)

    exit_ = _to_ground(fan(1), _heading(alpha + beta + tilt - phi))
    zones = [
        (_line(HEEL, fan(0)), lambda point: at(alpha) + 0 * point),
        (fan, lambda point: at(_psi(point))),
        (_line(fan(1), exit_), lambda point: at(alpha + beta) + 0 * point),
    ]
    return Field(zones[0][1], TOE, zones)


def multiblock(phi, alphas, betas):
    """By the sine rule, with the jumps by subtraction."""
    start, psi, speed, velocities, corners = HEEL, 0.0, 1.0, [], [HEEL]
    for i, (alpha, beta) in enumerate(zip(alphas, betas, strict=True)):
        if i:
            speed *= np.sin(alphas[i - 1] + betas[i - 1] - 2 * phi) / np.sin(beta - 2 * phi)
        velocities.append(speed * np.exp(1j * (beta - psi - phi)))
        psi += alpha
        start = TOE + abs(start - TOE) * np.sin(beta) / np.sin(alpha + beta) * _ray(psi)
        corners.append(start)
    zones = [
        (_line(a, b), lambda point, v=v: v + 0 * point)
        for a, b, v in zip(corners, corners[1:], velocities, strict=False)
    ]
    joints = list(zip(corners[1:-1], np.diff(velocities), strict=True))
    return Field(zones[0][1], TOE, zones, joints=joints)


def _block_fan_and_wedge(pole, spin, start, mu):
    rigid = _turning(pole, spin)
    way = spin * (pole - TOE) / abs(pole - TOE)
    radius = spin * (abs(pole - TOE) - abs(pole - start))
    first, last = _psi(TOE + way), np.pi - mu

    def speed(distance):
        return abs(pole - TOE) - spin * distance

    corner = TOE + radius * _ray(last)
    zones = [
        (_arc(pole, start, TOE + radius * way), rigid),
        (
            lambda t: TOE + radius * _ray(first + t * (last - first)),
            lambda point: speed(abs(point - TOE)) * _heading(_psi(point)),
        ),
        (
            _line(corner, _to_ground(corner, _heading(last))),
            lambda point: speed(((point - TOE) / _ray(last)).real) * _heading(last),
        ),
    ]
    return Field(rigid, TOE, zones, (-0.5, start.real))


def shear_rotation(lam, alpha, mu):
    pole = TOE - lam + 1j * lam * np.tan(alpha)
    return _block_fan_and_wedge(pole, 1.0, max(-0.5, 0.5 - lam) + 0j, mu)


def scoop_and_fan(lam, alpha, mu):
    return _mirror(_block_fan_and_wedge(HEEL + lam - 1j * lam / np.tan(alpha), -1.0, HEEL, mu))


def circle(lam, alpha):
    pole, exit_ = TOE - lam - 1j * lam / np.tan(alpha), TOE - 2 * lam
    rigid, apex = _turning(pole, 1.0), max(-0.5, exit_.real)
    return Field(rigid, apex + 0j, [(_arc(pole, TOE, exit_), rigid)], (-0.5, apex))


def spiral(phi, theta0, theta1, chord):
    r0 = chord * np.sin(theta1) / np.sin(theta0 - theta1)
    pole, apex = HEEL - r0 * np.exp(1j * theta0), min(0.5, chord - 0.5)
    rigid = _turning(pole, -1.0)

    def edge(t):
        turned = t * (theta0 - theta1)
        return pole + r0 * np.exp(turned * np.tan(phi) + 1j * (theta0 - turned))

    return Field(rigid, apex + 0j, [(edge, rigid)], (apex, 0.5))


def build(mechanism, phi, shape):
    """From a result's `shape`. Angles are in degrees."""
    s = {k: v if k in ("lambda", "chord") else np.radians(v) for k, v in shape.items()}
    phi = np.radians(phi)
    if mechanism in ("M1", "M2"):
        return sandwich(mechanism, phi, s["alpha"], s["beta"])
    if mechanism == "multiblock":
        return multiblock(phi, *np.reshape(list(s.values()), (2, -1)))
    if mechanism == "spiral":
        return spiral(phi, s["theta0"], s["theta1"], s["chord"])
    if mechanism == "C":
        return circle(s["lambda"], s["alpha"])
    if mechanism == "F":
        return Field(lambda point: _heading(s["chi"]) + 0 * point, lifted=(-0.5, 0.5))
    builder = scoop_and_fan if mechanism == "D" else shear_rotation
    return builder(s["lambda"], s["alpha"], s["mu"])


def _slope(function, x, step):
    near, far = (function(x + n * step) - function(x - n * step) for n in (1, 2))
    return (8 * near - far) / (12 * np.abs(step))


def _zone_work(apex, edge, velocity, phi, strength):
    """∫U dA, and the resisting work."""
    rim, tangent = edge(_T), _slope(edge, _T, 1e-3)
    points = apex + _T[:, None] * (rim - apex)
    area = np.outer(_T * _W, _W * np.abs((np.conj(rim - apex) * tangent).imag))
    step = 1e-3 * np.minimum(np.abs(points - apex), points.imag)
    by_x, by_z = _slope(velocity, points, step), _slope(velocity, points, 1j * step)
    shear = np.hypot(by_x.real - by_z.imag, by_x.imag + by_z.real)
    slip = np.abs(velocity(rim)) * np.abs(tangent) * _W
    resisting = np.sum(strength(points.imag) * shear * area) + np.sum(strength(rim.imag) * slip)
    return np.sum(velocity(points) * area), np.cos(phi) * resisting


def _lift_resistance(flow, phi, tension):
    start, end = flow.lifted
    velocity = flow.footing(start + _T**3 * (end - start) + 0j)
    ends = flow.footing(np.array([start, end]) + 0j)
    if abs(ends[1]) < abs(ends[0]):  # crowd the nodes at the slower end, where |U| bends most
        velocity = flow.footing(end - _T**3 * (end - start) + 0j)
    opening = np.tan(np.pi / 4 + phi / 2) * (np.abs(velocity) + velocity.imag)
    return (end - start) * np.sum(3 * _T**2 * _W * (np.abs(velocity.real) if tension else opening))


def ratio(flow, rows, side=1.0):
    """(resisting work − work of the fixed loads)/work of the growing loads."""
    r = {"kh": 0.0, "kv": 0.0, "gradient": 0.0, "tension": False} | rows
    width, phi = r["width"], np.radians(r["phi"])

    def strength(depth):
        return r["cohesion"] + r["gradient"] * width * depth

    works = [_zone_work(flow.apex, *zone, phi, strength) for zone in flow.zones]
    moved = r["unit_weight"] * width**2 * sum(flux for flux, _ in works) + 0j
    moved += r["surcharge"] * width * surface_flow(flow)
    lifting = r["cohesion"] * _lift_resistance(flow, phi, r["tension"])
    joints = sum(abs(jump * (end - TOE)) * strength(end.imag / 2) for end, jump in flow.joints)
    resisting = width * (sum(work for _, work in works) + lifting + np.cos(phi) * joints)
    return work_ratio(resisting, moved, flow.footing, r, side)


def surface_flow(flow):
    """∫U over the moving ground beside the footing."""
    if not flow.zones:
        return 0j
    edge, velocity = flow.zones[-1]
    ground = _line(flow.apex, edge(1.0).real)(_T)
    return abs(edge(1.0) - flow.apex) * np.sum(velocity(ground) * _W)


def work_ratio(resisting, moved, footing, r, side):
    """`moved` is ∫U over the weight of the soil and the surcharge."""

    def load(kind):
        v, h, m = (r.get(f"{kind}_{name}", 0.0) for name in ("vertical", "horizontal", "moment"))
        centre, spin = footing(0j), (footing(TOE) - footing(HEEL)).imag / r["width"]
        return v * centre.imag + side * (h * centre.real + m * spin)

    fixed = load("fixed") + (1 - r["kv"]) * moved.imag + r["kh"] * abs(moved.real)
    return (resisting - fixed) / (load("growing") + r.get("growing_kh", 0.0) * abs(moved.real))
