"""Seeded cases over the whole valid range, and their comparison with the dense search."""

import math
from typing import NamedTuple

import numpy as np

import seisbc

from .dense_search import least
from .plain import branches_for, constants

TOLERANCE = 1e-8
# Work that is this small a part of the case's own is rounding, as in ground with no strength.
ROUNDING = 1e-12
_QUESTIONS = ("capacity", "capacity", "load_factor", "critical_kh")
_ANSWERS = {"capacity": "q_ult", "load_factor": "factor", "critical_kh": "kh"}


def _soil(rng):
    def sometimes(chance, value):
        return float(value) if rng.random() < chance else 0.0

    phi = rng.choice([0.0, 10 ** rng.uniform(-9, 0), rng.uniform(0, 60)], p=[0.35, 0.05, 0.6])
    return {
        "width": 10 ** rng.uniform(-0.5, 1.5),
        "phi": float(phi),
        "cohesion": sometimes(0.7 if phi else 0.95, 10 ** rng.uniform(0, 2.5)),
        "gradient": sometimes(0.3, 10 ** rng.uniform(-1, 1.5)),
        "unit_weight": sometimes(0.8, rng.uniform(5, 22)),
        "surcharge": sometimes(0.6, 10 ** rng.uniform(0, 2.3)),
        "kh": sometimes(0.7, rng.uniform(0, rng.choice([0.3, 1.0]))),
        "kv": sometimes(0.3, rng.uniform(-0.5, 0.5)),
        "tension": bool(rng.random() < 0.3),
    }


def draw(seed, circular=False):
    """A question's name and its arguments."""
    rng = np.random.default_rng(seed)
    question, arguments = _QUESTIONS[seed % len(_QUESTIONS)], _soil(rng)
    width = arguments["width"]
    area = width
    if circular:
        area, arguments["diameter"] = np.pi / 4 * width**2, arguments.pop("width")
        arguments |= {"phi": 0.0, "cohesion": arguments["cohesion"] or 20.0}
        if rng.random() < 0.4:
            arguments["mechanism"] = str(
                rng.choice(["translational", "rotational", "shear-rotational"])
            )
    elif rng.random() < 0.4:
        names = ["M1", "M2", "spiral"] if arguments["phi"] else ["M1", "A", "B", "C", "D", "F"]
        chosen = str(rng.choice(names))
        arguments["mechanism"] = "M1" if chosen == "M2" and arguments["phi"] >= 45 else chosen
    inclination = rng.uniform(-1, 1) * rng.choice([0, 25, 85], p=[0.15, 0.6, 0.25])
    eccentricity = width * rng.uniform(-0.49, 0.49) * (rng.random() < 0.6)
    if question == "capacity":
        chosen = {"inclination": inclination} if rng.random() < 0.6 else {}
        return question, {**arguments, **chosen, "eccentricity": eccentricity}
    static = seisbc.capacity(**{**arguments, "kh": 0, "mechanism": None}).q_ult
    vertical = min(1e12, area * max(static, 1.0) * rng.uniform(0.01, 1.0))
    if question == "critical_kh":
        del arguments["kh"]
        return question, {**arguments, "vertical": vertical, "height": 6 * abs(eccentricity)}
    return question, {
        **arguments,
        "vertical": vertical,
        "horizontal": vertical * math.tan(math.radians(inclination)) / 12,
        "moment": vertical * eccentricity / width * min(width, 1),
        "grow": str(rng.choice(["all", "lateral"])),
    }


def rows_of(question, a):
    """The fixed and growing loads, written out afresh."""
    a = {"width": a.get("diameter")} | a
    area = np.pi / 4 * a["diameter"] ** 2 if "diameter" in a else a["width"]
    if question == "capacity":
        shaken = math.degrees(math.atan(a["kh"] / (1 - a["kv"])))
        slope = math.tan(math.radians(a.get("inclination", shaken)))
        fixed, growing = 0, [area * part for part in (1, slope, a["eccentricity"])]
    elif question == "critical_kh":
        weight = a["vertical"] / (1 - a["kv"])
        fixed, growing = a["vertical"], [0, weight, weight * a["height"], 1]
    else:
        fixed = a["vertical"] * (a["grow"] == "lateral")
        growing = [a["vertical"] - fixed, a["horizontal"], a["moment"]]
    names = (f"growing_{name}" for name in ("vertical", "horizontal", "moment", "kh"))
    return {**a, "fixed_vertical": fixed, **dict(zip(names, growing, strict=False))}


def reference(question, arguments):
    return least(rows_of(question, arguments), arguments.get("mechanism"))


def answer(question, arguments):
    result = getattr(seisbc, question)(**arguments)
    return getattr(result, _ANSWERS[question]), result


def excess(found, expected):
    """How far the search ended above the reference, relatively. Below it is no fault."""
    return 0.0 if found <= expected else found / expected - 1 if expected else math.inf


class Comparison(NamedTuple):
    seed: int
    status: str
    excess: float
    rounding: bool

    @property
    def unexplained(self):
        return self.excess > TOLERANCE and self.status in ("ok", "loose") and not self.rounding


def compare(seed, circular=False):
    question, arguments = draw(seed, circular)
    (found, result), expected = answer(question, arguments), reference(question, arguments)[0]
    scale = constants(branches_for(arguments)[0], rows_of(question, arguments))[0]
    rounding = found <= expected + ROUNDING * scale
    return Comparison(seed, result.status, excess(found, expected), rounding)
