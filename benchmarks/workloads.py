"""The cases that are timed, and the baselines that solve them without seisbc's search."""

import math
import sys
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from reference.plain import branches_for, constants, on_math, on_numpy

FOOTING = {"width": 2.0, "cohesion": 10.0, "unit_weight": 18.0, "surcharge": 18.0}
ENVELOPE = {"width": 2.0, "cohesion": 50.0, "unit_weight": 18.0, "kh": 0.1, "eccentricity": 0.3}
CIRCLE = {"diameter": 10.0, "cohesion": 50.0, "gradient": 2.0, "unit_weight": 18.0}
CIRCLE |= {"kh": 0.1, "eccentricity": 1.5}


def frictional(count):
    rng = np.random.default_rng(0)
    return FOOTING | {"phi": rng.uniform(15, 40, count), "kh": rng.uniform(0, 0.25, count)}


def eccentric(count):
    offsets = np.random.default_rng(1).uniform(0, 0.3, count)
    return frictional(count) | {"eccentricity": offsets * FOOTING["width"]}


def real_ground(count):
    """Mostly sand, on which the nets take longest, with each ground keyword in half the cases."""
    rng = np.random.default_rng(2)

    def sometimes(low, high, otherwise):
        return np.where(rng.random(count) < 0.5, rng.uniform(low, high, count), otherwise)

    soil = {"width": 2.0, "unit_weight": 19.0, "phi": rng.uniform(24, 42, count)}
    soil |= {"cohesion": sometimes(0, 20, 0), "embedment": sometimes(0, 2, 0)}
    soil |= {"water_depth": sometimes(0, 4, np.inf), "roughness": sometimes(0.6, 1, 1)}
    loads = {
        "inclination": rng.uniform(0, 12, count),
        "eccentricity": rng.uniform(-0.5, 0.5, count),
    }
    return soil | loads | {"kh": sometimes(0, 0.22, 0)}


def clay(count):
    rng = np.random.default_rng(0)
    load = {"kh": rng.uniform(0, 0.25, count), "eccentricity": rng.uniform(0, 0.8, count)}
    return FOOTING | {"cohesion": 50.0, "phi": 0.0} | load


def circles(count):
    rng = np.random.default_rng(0)
    load = {"kh": rng.uniform(0, 0.25, count), "eccentricity": rng.uniform(0, 1.2, count)}
    return {"diameter": 4.0, "cohesion": 50.0, "gradient": 5.0, "unit_weight": 18.0} | load


def fans(count):
    rng = np.random.default_rng(0)
    sand = {"phi": rng.uniform(20, 40, count), "kh": rng.uniform(0, 0.2, count)}
    return {"width": 2.0, "unit_weight": 18.0, "mechanism": "multiblock"} | sand


def single_cases(cases):
    columns = np.broadcast_arrays(*cases.values())
    return [dict(zip(cases, map(float, row), strict=True)) for row in zip(*columns, strict=True)]


def _searches(rows, mechanism):
    """The branches and mirror images that seisbc searches."""
    for branch in branches_for(rows, mechanism):
        if mechanism or rows.get("phi") or not branch.redundant_on_clay:
            works = (
                branch.horizontal_sign * rows["growing_horizontal"],
                branch.moment_sign * rows["growing_moment"],
            )
            for side in [s for s in (1, -1) if max(s * work for work in works) > 0] or [1]:
                yield branch, constants(branch, rows, side)


def scipy_capacity(case, mechanism=None, thorough=True):
    """Nelder–Mead on the same objective in plain `math` or numpy.

    If `thorough`, it converges fully from all our starts. Otherwise it takes one ordinary start,
    at scipy's own tolerances.
    """
    loads = {"vertical": 1, "horizontal": case["kh"], "moment": case.get("eccentricity", 0)}
    rows = {"width": case.get("diameter")} | case
    area = np.pi / 4 * case["diameter"] ** 2 if "diameter" in case else case["width"]
    rows |= {f"growing_{name}": area * load for name, load in loads.items()}
    best = math.inf
    for branch, constant in _searches(rows, mechanism):
        value = (on_numpy if branch.circular else on_math)(branch.value)

        def objective(x, value=value, constant=constant):
            point = x.tolist()
            inside = min(point) >= 0 and max(point) <= 1
            return min(value(point, constant)[0], 1e200) if inside else 1e200

        for start in branch.starts if thorough else branch.starts[1:2]:
            options = {"xatol": 1e-8} if thorough else {}
            found = minimize(objective, start, method="Nelder-Mead", options=options)
            best = min(best, constant[0] * found.fun)
    return best


def sliding_blocks():
    """A synthetic record of 4,000 samples, its time step, and 20 yield levels."""
    noise = np.random.default_rng(0).normal(size=4000)
    record = np.convolve(noise, np.hanning(41), "same") * np.hanning(4000)
    return 0.5 * record / np.abs(record).max(), 0.005, np.linspace(0.02, 0.3, 20)


def pyslammer_displacements(record, dt, levels):
    import pyslammer

    motion = pyslammer.GroundMotion(record, dt)
    return [pyslammer.RigidAnalysis(ky, motion).max_sliding_disp for ky in levels]


def vesic_formula():
    """A call of geofound's static formula, with its soil and footing built beforehand."""
    import geofound

    soil = geofound.create_soil(phi=30, cohesion=10e3, unit_dry_weight=18e3)
    footing = geofound.create_foundation(length=1000, width=2, depth=1)
    return lambda: geofound.capacity_vesic_1975(soil, footing)
