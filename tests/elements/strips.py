"""Exact factors and seeded cases, to hold `bracket` against."""

import math

import numpy as np

import seisbc


def n_q(phi):
    angle = math.radians(phi)
    return math.exp(math.pi * math.tan(angle)) * math.tan(math.pi / 4 + angle / 2) ** 2


def n_c(phi):
    return (n_q(phi) - 1) / math.tan(math.radians(phi))


def draw(seed):
    """Clay, sand and cohesive frictional soil in turn, with each other keyword on or off."""
    random = np.random.default_rng([9, seed])

    def sometimes(chance, low, high):
        return random.uniform(low, high) * (random.random() < chance)

    width, soil = random.uniform(0.5, 8), seed % 3
    keywords = {
        "width": width,
        "phi": random.uniform(10, 42) * (soil > 0),
        "cohesion": random.uniform(10, 120) * (soil != 1),
        "gradient": sometimes(0.4, 0, 10) * (soil != 1),
        "unit_weight": sometimes(1 if soil == 1 else 0.8, 8, 22),
        "surcharge": sometimes(0.5, 0, 40),
        "kh": sometimes(0.7, 0, 0.35),
        "kv": sometimes(0.4, -0.2, 0.2),
        "eccentricity": width * sometimes(0.6, -0.35, 0.35),
        "tension": bool(random.random() < 0.4),
    }
    return keywords | ({"inclination": random.uniform(-25, 25)} if random.random() < 0.5 else {})


def every_mechanism(keywords):
    """The capacity by each strip mechanism that applies."""
    names = ["M1", "M2", "spiral", "F", "multiblock", *("ABCD" if keywords["phi"] == 0 else "")]
    return dict(zip(names, seisbc.capacity(**keywords, mechanism=names).q_ult, strict=True))
