"""Compare the search with a dense grid polished by scipy, on seeded cases over the valid range."""

import sys
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from reference.sample import TOLERANCE, compare, draw


def report(count, circular):
    print(f"{count} {'circles' if circular else 'strips'}")
    with Pool() as pool:
        found = pool.starmap(compare, ((seed, circular) for seed in range(count)), 20)
    above = [case for case in found if case.excess > TOLERANCE]
    unexplained = [case for case in above if case.unexplained]
    print("statuses:", dict(Counter(case.status for case in found)))
    print(f"within {TOLERANCE:g} of the reference, or below it: {len(found) - len(above)}")
    reasons = (
        "rounding" if c.status in ("ok", "loose") else c.status for c in above if not c.unexplained
    )
    print("above it, with a reason:", dict(Counter(reasons)))
    print("above it, unexplained:", len(unexplained))
    for case in unexplained:
        print(case, *draw(case.seed, circular))
    return len(unexplained)


if __name__ == "__main__":
    sys.exit(report(10_000, circular=False) + report(500, circular=True) > 0)
