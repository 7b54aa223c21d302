"""The suite of laws at length, for docs/trust.md: `python benchmarks/laws.py SEED [fast|elements]`.

It puts 100,000 cases through the fast methods, and 200 through the elements.
"""

import sys
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path[0] = str(Path(__file__).parents[1] / "tests")  # its package has this file's name
from laws.running import Tally, by_every_law, by_some_laws
from laws.subjects import DEFINITE, FAST, PROVED

BY_ELEMENTS, CHUNK = 200, 2000
# The dearer a subject's case, the fewer it gets. Those by mechanisms share what is left.
CASES = 100_000
COUNTS = {
    "capacity characteristics": 20_000,
    "load_factor characteristics": 6000,
    "load_factor lateral characteristics": 2000,
    "critical_kh characteristics": 2000,
    "displacement characteristics": 400,
    "factors characteristics": 4000,
    "envelope VH characteristics": 100,
    "capacity characteristics circle": 500,
    "load_factor characteristics rectangle": 400,
    "design_check characteristics": 12_000,
    "design_check characteristics rectangle": 400,
    "least_width characteristics": 200,
    "displacement mechanisms": 500,
    "envelope VH mechanisms": 1000,
    "capacity mechanisms circle": 1500,
}


def _jobs(seed, kinds):
    left = [subject for subject in FAST if subject.name not in COUNTS]
    share = (CASES - sum(COUNTS.values())) // len(left)
    for number, subject in enumerate(FAST * ("fast" in kinds)):
        count = COUNTS.get(subject.name, share)
        for first in range(0, count, CHUNK):
            yield by_every_law, subject, [seed, number, first], min(CHUNK, count - first)
    for number in range(BY_ELEMENTS * ("elements" in kinds)):
        yield by_some_laws, PROVED[number % len(PROVED)], [seed, number]


def _done(job):
    run, subject, *arguments = job
    group = "elements" if run is by_some_laws else subject.method or "codes"
    estimated = group == "characteristics" and subject.shape != "strip"
    return "estimates" if estimated else group, run(subject, *arguments)


def main(seed=1, *kinds):
    groups = defaultdict(Tally)
    with ProcessPoolExecutor() as pool:
        for group, tally in pool.map(_done, _jobs(int(seed), kinds or ("fast", "elements"))):
            groups[group].add(tally)
            for found in tally.breaks:
                print(found, flush=True)
    print("| By | Cases | `ok` | Nothing carried | Flagged | Pairs | Breaks | Worst |")
    for group, tally in groups.items():
        cases, ok = tally.statuses.total(), tally.statuses["ok"]
        none = sum(tally.statuses[name] for name in DEFINITE) - ok
        shares = " | ".join(f"{n / cases:.1%}" for n in (ok, none, cases - ok - none))
        worst = max((found.excess for found in tally.breaks), default=0)
        print(f"| {group} | {cases:,} | {shares} | {tally.pairs:,} | {len(tally.breaks)} | {worst:.0%} |")
    print({group: dict(tally.statuses) for group, tally in groups.items()})
    return any(tally.breaks for tally in groups.values())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
