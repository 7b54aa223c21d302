"""A laboratory for optimisers: plain problems, strategies, a suite and a harness."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .harness import Benchmark, bench
    from .problem import Problem, Strategy
    from .questions import problems
    from .strategies import STRATEGIES
    from .suites import SUITES, suite

__all__ = ["STRATEGIES", "SUITES", "Benchmark", "Problem", "Strategy", "bench", "problems", "suite"]
_HOMES = {
    "harness": ("Benchmark", "bench"),
    "problem": ("Problem", "Strategy"),
    "questions": ("problems",),
    "strategies": ("STRATEGIES",),
    "suites": ("SUITES", "suite"),
}


def __getattr__(name: str) -> Any:
    """Load on first use, so that `optimiser=` does not wait for the harness and scipy.stats."""
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
