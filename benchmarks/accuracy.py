"""Compare the search with a dense grid polished by scipy, on seeded cases over the valid range."""

import sys
from collections import Counter
from multiprocessing import Pool
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from reference.sample import TOLERANCE, compare, draw

if __name__ == "__main__":
    with Pool() as pool:
        found = pool.map(compare, range(int(sys.argv[1]) if sys.argv[1:] else 10_000), 20)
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
        print(case, *draw(case.seed))
    sys.exit(bool(unexplained))
