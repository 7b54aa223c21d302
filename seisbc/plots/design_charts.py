"""The three factors against kh, as in Soubra (1997), with a single case's mechanisms below."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from ..questions.factors import Factors, factors
from ..solvers.mechanisms.selection import MECHANISMS
from . import mechanism
from .style import LOAD, caption_of, new_figure

_PAPER_ANGLES = (20, 25, 30, 35, 40)
_MOST_CURVES = 10
_SYMBOLS = {"n_gamma": r"$N_\gamma$", "n_c": "$N_c$", "n_q": "$N_q$"}


def _chart(result: Factors) -> Factors:
    case = result.case
    if any(np.ptp(case.get(name, 0)) for name in ("kv", "mechanism", "blocks")):
        raise ValueError("a design chart needs one kv, one mechanism and one number of blocks")
    blocks = np.min(case["blocks"]) if "blocks" in case else None
    name, own = MECHANISMS[np.min(case["mechanism"])], np.unique(case["phi"])
    angles = np.union1d(_PAPER_ANGLES, own if len(own) <= _MOST_CURVES else [])
    angles = own if name in ("A", "B", "C", "D") else angles
    kh = np.linspace(0, min(5, max(0.6, 1.1 * np.max(case["kh"]))), 241)
    return factors(angles[:, np.newaxis], kh, np.min(case["kv"]), mechanism=name, blocks=blocks)


def _draw_factor(axes: Axes, name: str, chart: Factors, result: Factors) -> None:
    for angle, curve in zip(chart.case["phi"].ravel(), getattr(chart, name), strict=True):
        axes.plot(chart.case["kh"], np.where(curve > 0, curve, np.nan), label=f"φ = {angle:g}°")
    label = "asked for" if result.method == chart.method else f"asked for, by {result.method}"
    kh, values = np.broadcast_arrays(result.case["kh"], getattr(result, name))
    axes.plot(kh[values > 0], values[values > 0], "o", color=LOAD, label=label)
    axes.set(xlabel="$k_h$", ylabel=_SYMBOLS[name], yscale="log", xlim=chart.case["kh"][[0, -1]])
    axes.set_ylim(bottom=max(axes.get_ylim()[0], np.min(values[values > 0], initial=0.2) / 2))
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.grid(which="both", linewidth=0.3)


def figure(result: Factors) -> Figure:
    chart, single = _chart(result), not result.case.shape and result.method == "mechanisms"
    name = MECHANISMS[chart.case["mechanism"]] or "the least of all mechanisms"
    caption = f"{caption_of(result)} A curve ends where its factor drops to zero."
    if result.bound != chart.bound:
        caption = f"Each curve is an {chart.bound}, and errs on the unsafe side. Dots: {caption}"
    drawing = new_figure(f"Bearing capacity factors by {name}", caption, (12, 7 if single else 5))
    rows = drawing.subplots(1 + single, 3, squeeze=False, height_ratios=[2, 1][: 1 + single])
    for column, (factor, part) in enumerate(result.parts.items()):
        _draw_factor(rows[0, column], factor, chart, result)
        if single:
            mechanism.draw(rows[1, column], part)
            title = f"{_SYMBOLS[factor]} = {part.q_ult:.4g} by {part.mechanism}"
            rows[1, column].set(xlabel="x/B", ylabel="depth/B", title=title)
    rows[0, 1].legend(fontsize=8, ncols=2)
    return drawing
