"""Set the estimate beside the bounds in three dimensions, and measure its cost.

`python benchmarks/estimate.py` prints the tables of docs/estimate.md, from the cases that
`estimate_cases.py` has solved. With `-v` it prints every case too.
"""

import sys
import time
from pathlib import Path

import numpy as np
from estimate_cases import read

from seisbc.questions.registry import QUESTIONS
from seisbc.solvers.estimate import planes

FOLDER = Path(__file__).with_name("solved")
MOST, LEAST_MEDIAN, MOST_SOLVES = 1.05, 0.85, 5
KINDS = {
    "All": lambda case: True,
    "Circles": lambda case: "diameter" in case,
    "Layers": lambda case: "layer1_depth" in case,
    "Side soil": lambda case: case.get("side_soil"),
    "A slope": lambda case: "slope" in case,
    "Shaking": lambda case: "kh" in case,
    "Torsion, or loads on both axes": lambda case: (
        "torsion" in case or {"moment", "moment_long"} <= case.keys()
    ),
}


def _timed(keywords):
    start = time.process_time()
    return QUESTIONS["load_factor"].ask(keywords | {"threads": 1}), time.process_time() - start


def _as_strip(case):
    """The strip of the same width and ground, under the loads across it."""
    width = case.get("width") or case["diameter"]
    out_of_plane = ("diameter", "length", "horizontal_long", "moment_long", "torsion")
    return {k: v for k, v in case.items() if k not in out_of_plane} | {"width": width}


def measured(row):
    """The estimate over `best` and over `upper`, and its time over that of one strip's solve."""
    planes.forget()
    found, seconds = _timed(row["case"] | {"method": "estimate"})
    strip = _timed(_as_strip(row["case"]) | {"method": "elements"})[1]
    over = found.factor / row["best"], found.factor / row["upper"]
    if "-v" in sys.argv:
        print(row["seed"], f"{over[0]:.2f} {found.status}", row["case"])
    return *over, seconds, strip


def report(name):
    solved = read(FOLDER / f"{name}.jsonl")
    rows = [row for row in solved if row["lower"] and row["upper"]]
    best, upper, seconds, strips = np.transpose([measured(row) for row in rows])
    gaps = np.quantile([row["upper"] / row["lower"] - 1 for row in rows], [0.5, 1])
    print(f"{name}: {len(rows)} of {len(solved)} have both bounds; median and widest gap {gaps}")
    print("| Cases | Number | Least | Median | Greatest |")
    for kind, holds in KINDS.items():
        if (own := best[[bool(holds(row["case"])) for row in rows]]).size:
            spread = " | ".join(f"{x:.3f}" for x in np.quantile(own, [0, 0.5, 1]))
            print(f"| {kind} | {len(own)} | {spread} |")
    costs = seconds / strips
    print(f"Over the upper bound: {sum(upper > 1)}. Median time {np.median(seconds):.1f} s.")
    print(
        f"In solves of a strip: median {np.median(costs):.1f}, greatest {costs.max():.1f},", end=""
    )
    print(
        f" {sum(costs > MOST_SOLVES)} over {MOST_SOLVES}, in total {sum(seconds) / sum(strips):.1f}"
    )
    return best.max() > MOST or np.median(best) < LEAST_MEDIAN or costs.max() > MOST_SOLVES


if __name__ == "__main__":
    measured(read(FOLDER / "calibration.jsonl")[3])  # compiling is not timed
    names = [name for name in sys.argv[1:] if name != "-v"] or ["calibration", "fresh"]
    print("missed:", (missed := [name for name in names if report(name)]) or "none")
    sys.exit(bool(missed))
