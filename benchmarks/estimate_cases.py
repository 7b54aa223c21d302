"""Seeded pads and circles on real ground, with their bounds in three dimensions.

`python benchmarks/estimate_cases.py FILE SEED COUNT` solves those that FILE lacks, in about a
minute each, and adds a line of JSON for each. `estimate.py` sets the estimate beside them.
"""

import json
import sys
import time
from pathlib import Path

import numpy as np

import seisbc
from seisbc.questions.registry import QUESTIONS

FORMAT_VERSION = 1
SETTINGS = {"method": "elements", "gap": 0.25, "elements": 7500, "time_limit": 200, "threads": 1}
PRESSURE = 1e5  # kPa. It is never carried, so no solve is spent on the load as given


def _footing(between, width):
    kind = between(0, 1)
    if kind < 0.25:
        return {"diameter": width}
    return {"width": width, "length": width * (1 if kind < 0.5 else between(1.2, 4))}


def _soils(random, width, base):
    between, depth = random.uniform, base + width * random.uniform(0.25, 1.5)
    sand, loose = {"phi": between(30, 40)}, {"phi": between(24, 29), "cohesion": between(0, 10)}
    stiff = {"cohesion": between(70, 150)}
    soft = {"cohesion": between(25, 50), "gradient": between(0, 8) / width}
    pairs = [(sand, soft)] * 3 + [(stiff, soft)] * 2 + [(soft, stiff), (sand, stiff), (sand, loose)]
    pairs += [(stiff, loose), (loose, sand), (soft, None), (stiff, None), (loose, None)]
    top, below = pairs[random.integers(len(pairs))]
    soils = top | {"unit_weight": between(17, 20)}
    if below:
        soils |= {f"layer1_{name}": value for name, value in (below | {"depth": depth}).items()}
    if below and random.random() < 0.2:
        third, depth = (sand, stiff, soft)[random.integers(3)], depth + width * between(0.25, 0.8)
        soils |= {f"layer2_{name}": value for name, value in (third | {"depth": depth}).items()}
    if random.random() < (0.15 if below else 0.5):
        soils["rock_depth"] = (depth if below else base) + width * between(0.25, 1)
    return soils


def _loads(random, footing, width):
    """Loads for a unit vertical one. Most keep a plane of symmetry, which halves the mesh."""
    between, length = random.uniform, footing.get("length", width)
    sense = random.choice([1, 1, -1])
    across = {"horizontal": between(0, 0.3), "moment": sense * width * between(0, 0.32)}
    along = {"horizontal_long": between(0, 0.2), "moment_long": length * between(0, 0.25)}
    both = {name: 0.7 * value for name, value in (across | along).items()}
    twisted = {name: 0.6 * value for name, value in across.items()}
    twisted["torsion"] = width * between(0.01, 0.06)
    choices = [{}, {}, across, across, across, across, along, both, twisted]
    return choices[random.integers(len(choices))]


def drawn(seed):
    """The keywords of `load_factor`, with layers spelt out."""
    random = np.random.default_rng(seed)
    between, chance = random.uniform, random.random
    width = between(1.2, 5)
    case = _footing(between, width)
    base = width * between(0.1, 1) * (chance() < 0.65)
    case |= _soils(random, width, base)
    loads = _loads(random, case, width)
    if base:
        case |= {"embedment": base, "side_soil": bool(chance() < 0.4)}
    if chance() < 0.3:
        case["water_depth"] = between(0, base + width)
    if chance() < 0.25 and not {"horizontal_long", "torsion"} & loads.keys():
        case |= {"slope": between(12, 30), "slope_height": base + between(1, 3)}
        case |= {"setback": width * between(0.05, 1.2)}
        case.pop("water_depth", None)
        if base and "diameter" in case:
            case["side_soil"] = False
    if chance() < 0.25 and "horizontal_long" not in loads:
        case["kh"] = between(0.04, 0.12 if "slope" in case else 0.22)
        case["kv"] = between(-0.5, 0.5) * case["kh"]
    if base and ("kh" in case or len(loads) > 2):
        case["side_soil"] = False  # or no first mesh is solved in the time
    if chance() < 0.12:
        case["surcharge"] = between(5, 25)
    if chance() < 0.1:
        case["roughness"] = between(0.6, 0.9)
    case = {k: v if isinstance(v, bool) else round(float(v), 3) for k, v in case.items()}
    vertical = PRESSURE * round(width * case.get("length", width))
    return case | {"vertical": vertical} | {k: round(v * vertical) for k, v in loads.items()}


def read(path):
    return [json.loads(line) for line in Path(path).read_text().splitlines()]


def solved(seed):
    case, start = drawn(seed), time.process_time()
    found = QUESTIONS["load_factor"].ask(case | SETTINGS)
    bounds = {name: float(f"{getattr(found, name):.5g}") for name in ("lower", "best", "upper")}
    bounds = {name: value if np.isfinite(value) else None for name, value in bounds.items()}
    facts = {"status": found.status, "seconds": round(time.process_time() - start)}
    return {"format_version": FORMAT_VERSION, "seed": seed, "case": case} | bounds | facts


if __name__ == "__main__":
    path, first, count = Path(sys.argv[1]), *map(int, sys.argv[2:])
    path.touch()
    seisbc.bracket(width=2, length=2, cohesion=50, gap=1)  # compiling is not timed
    for seed in range(first, first + count):
        if seed not in {row["seed"] for row in read(path)}:
            line = json.dumps(solved(seed))
            with path.open("a") as file:
                print(line, file=file)
