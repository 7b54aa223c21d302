"""Timing that survives a noisy machine."""

import math
import time


def side_by_side(*calls, rounds=7):
    """The least seconds of each call. They take turns, so that all meet the same disturbances."""
    best = [math.inf] * len(calls)
    for _ in range(rounds):
        for index, call in enumerate(calls):
            start = time.perf_counter()
            call()
            best[index] = min(best[index], time.perf_counter() - start)
    return best


def duration(seconds):
    unit, size = next(
        (u, s) for u, s in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)) if seconds >= s or u == "µs"
    )
    return f"{seconds / size:.3g} {unit}"


def times(ratio):
    return f"{float(f'{ratio:.3g}'):,g}×"
