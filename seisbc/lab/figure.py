"""Performance profiles (Dolan and Moré, 2002) and data profiles (Moré and Wild, 2009)."""

from collections.abc import Sequence
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from ..plots.style import new_figure
from .harness import Benchmark


def _draw(axes: Axes, names: Sequence[str], costs: NDArray, end: float) -> None:
    """The share of problems whose cost is at most x, for each strategy."""
    for name, own, dashes in zip(names, costs, cycle(["-", "--", "-."]), strict=False):
        x = np.array([1.0, *np.sort(own[(own > 1) & (own < end)]), end])
        shares = (own <= x[:, np.newaxis]).mean(axis=1)
        axes.step(x, shares, dashes, where="post", label=" " + name.replace("$", r"\$"))
    axes.set(xscale="log", xlim=(1, end), ylim=(-0.02, 1.02))
    axes.grid(alpha=0.3)


def figure(result: Benchmark, tolerances: Sequence[float]) -> Figure:
    title = f"Optimisers on suite {result.suite}: {len(result.dimensions)} problems"
    caption = (
        "A problem is solved within a relative tolerance of its best-known value. A value costs 1, "
        "and a call for derivatives n + 1. The compiled search (ours) is credited only once it has "
        "finished; the others, when they first come within the tolerance."
    )
    drawing = new_figure(title, caption, (4 * len(tolerances) + 2, 8))
    grid = drawing.subplots(2, len(tolerances), sharey=True, squeeze=False)
    for (above, below), tolerance in zip(grid.T, tolerances, strict=True):
        costs = result.costs(tolerance)
        ratios = costs / np.minimum(costs.min(axis=0), 1e300)
        _draw(above, list(result.runs), ratios, 1.5 * ratios[ratios < np.inf].max(initial=2))
        _draw(below, list(result.runs), costs / (result.dimensions + 1), 1.1 * result.budget)
        above.set(title=f"tolerance {tolerance:.0e}", xlabel="cost over the least of any strategy")
        below.set(xlabel="cost/(n + 1)")
    grid[0, 0].set_ylabel("performance profile: share solved")
    grid[1, 0].set_ylabel("data profile: share solved")
    drawing.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside right upper")
    return drawing
