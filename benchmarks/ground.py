"""Real ground: `python benchmarks/ground.py cost` or `elements SEED`."""

import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
from timing import side_by_side

import seisbc

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from elements.grounds import draw_ground

CASES = 20_000
RELIEFS = {
    "embedded": {"embedment": 1.0},
    "endless slope": {"slope": 10.0, "setback": 1.0},
    "slope with a foot": {"slope": 25.0, "setback": 1.0, "slope_height": 3.0},
    "both": {"embedment": 1.0, "slope": 25.0, "setback": 1.0, "slope_height": 3.0},
}


def cost():
    """Of the default mechanisms, over the same cases on level ground."""
    random = np.random.default_rng(0)
    shaken = {"width": 2.0, "unit_weight": 18.0, "kh": random.uniform(0, 0.2, CASES), "threads": 1}
    soils = {
        "sand": {"phi": random.uniform(37, 44, CASES)},
        "cohesive frictional": {"phi": random.uniform(22, 40, CASES), "cohesion": 10.0},
        "clay": {"cohesion": 50.0, "eccentricity": random.uniform(0, 0.8, CASES)},
    }
    print(f"| Soil | {' | '.join(RELIEFS)} |")
    for name, soil in soils.items():
        calls = [partial(seisbc.capacity, **shaken, **soil, **g) for g in ({}, *RELIEFS.values())]
        level, *others = side_by_side(*calls)
        print(f"| {name} | {' | '.join(f'{each / level:.1f}' for each in others)} |")


def elements(seed, count=60):
    statuses, seconds, margins = Counter(), [], []
    for number in range(count):
        start = time.process_time()
        found = seisbc.bracket(**draw_ground(1000 * seed + number), threads=1)
        seconds.append(time.process_time() - start)
        statuses[found.status] += 1
        if found.status == "ok":
            margins.append(found.q_mechanism / found.lower - 1)
    print(dict(statuses), f"median {np.median(seconds):.1f} s, longest {np.sort(seconds)[-3:]}")
    print(f"the nearest mechanism is {min(margins):.2%} above a lower bound")


if __name__ == "__main__":
    task, *numbers = sys.argv[1:] or ["cost"]
    {"cost": cost, "elements": elements}[task](*map(int, numbers))
