"""Measure `bracket` at its defaults against exact values, and against the mechanisms.

python benchmarks/bracket.py        the table of targets
python benchmarks/bracket.py 200    so many seeded cases, each against every mechanism
"""

import math
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np

import seisbc

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from elements.strips import draw, every_mechanism, n_c, n_q

CLAY, SAND = {"width": 1, "cohesion": 1}, {"width": 1, "unit_weight": 2}
# Name, keywords under which the pressure is the factor itself, exact value, and widest gap.
TARGETS = [
    ("Clay", CLAY, math.pi + 2, 0.02),
    ("Clay, γB/c = 2, kh = 0.2", CLAY | {"unit_weight": 2, "kh": 0.2}, None, 0.02),
    ("Clay, γB/c = 8, kh = 0.2", CLAY | {"unit_weight": 8, "kh": 0.2}, None, 0.02),
    ("Clay, GB/c = 20", CLAY | {"gradient": 20, "unit_weight": 2}, None, 0.02),
    ("Clay, c = 0, GB = 1", {"width": 1, "gradient": 1}, 0.25, 0.02),
    ("Clay, e/B = 0.2", CLAY | {"eccentricity": 0.2}, None, 0.02),
    ("Clay, e/B = 0.4", CLAY | {"eccentricity": 0.4}, None, 0.02),
    ("Clay, e/B = 0.3, δ = 30°", CLAY | {"eccentricity": 0.3, "inclination": 30}, None, 0.02),
    ("Nc, 30°", CLAY | {"phi": 30}, n_c(30), None),
    ("Nq, 30°", {"width": 1, "surcharge": 1, "phi": 30}, n_q(30), None),
    ("Nq, 45°", {"width": 1, "surcharge": 1, "phi": 45}, n_q(45), None),
    ("Nγ, 30°", SAND | {"phi": 30}, 14.754, 0.06),
    ("Nγ, 30°, kh = 0.2", SAND | {"phi": 30, "kh": 0.2}, None, 0.06),
    ("Nγ, 30°, kh = 0.4", SAND | {"phi": 30, "kh": 0.4}, None, 0.06),
    ("Nγ, 30°, kh = 0.55", SAND | {"phi": 30, "kh": 0.55}, None, 0.06),
    ("Nγ, 10°", SAND | {"phi": 10}, None, 0.06),
    ("Nγ, 40°, kh = 0.2", SAND | {"phi": 40, "kh": 0.2}, None, 0.06),
    ("Nγ, 45°", SAND | {"phi": 45}, None, 0.06),
]
SECONDS = 60
ROUNDING = 1e-12  # M1 is exact for Nc and Nq, so its last digits fall on either side


def timed(**keywords):
    start = time.process_time()
    return seisbc.bracket(**keywords), time.process_time() - start


def targets():
    """Prints a Markdown table, and returns the names of the rows that miss."""
    print("| Case | Exact | Lower | Upper | Gap | Mechanism | Triangles | CPU s |")
    print("|---" * 8 + "|")
    missed = []
    for name, keywords, exact, widest in TARGETS:
        seisbc.capacity(**keywords)  # compiling is not timed
        found, seconds = timed(**keywords)
        bounds = f"{found.lower:#.4g} | {found.upper:#.4g} | {found.gap:.1%}"
        rest = f"{found.q_mechanism:#.4g} | {found.triangles} | {seconds:.0f}"
        print(f"| {name} | {f'{exact:#.5g}' if exact else ''} | {bounds} | {rest} |", flush=True)
        holds = exact is None or found.lower <= exact <= found.upper * (1 + ROUNDING)
        if not (holds and found.gap <= (widest or math.inf) and seconds <= SECONDS):
            missed.append(name)
    return missed


def sample(count):
    """Returns the seeds where a mechanism falls under the elements' own lower bound."""
    statuses, times, margins = Counter(), [], {}
    for seed in range(count):
        keywords = draw(seed)
        least = min(every_mechanism(keywords).values())
        found, seconds = timed(**keywords)
        statuses[found.status] += 1
        if found.analysis and found.analysis.lower:
            margins[seed] = least / found.analysis.lower - 1
            times.append(seconds)
    print("statuses:", dict(statuses))
    print(f"least excess of a mechanism over the lower bound: {min(margins.values()):.2%}")
    print(f"CPU s: median {np.median(times):.1f}, greatest {max(times):.0f}")
    return [seed for seed, margin in margins.items() if margin < 0]


if __name__ == "__main__":
    failures = sample(int(sys.argv[1])) if sys.argv[1:] else targets()
    print("missed:", failures or "none")
    sys.exit(bool(failures))
