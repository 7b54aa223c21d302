"""An envelope's curve or surface, coloured by governing mechanism, or the band that holds it."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray
from scipy.ndimage import map_coordinates

from ..model.keywords import COMPONENTS
from ..model.solver import Side
from ..questions.envelope import PLANES, Envelope
from ..support.printing import quantity
from .style import LOAD, MECHANISM_COLOURS, caption_of, colour_of, new_figure, require_single_case

_MARKERS = {"loose": ".", "size_limit": "x", "not_converged": "+"}
_MARKERS |= {"imprecise": ".", "inadmissible": "1", "unsolved": "+", "wide": ".", "timed_out": "."}
_LOAD_NAMES = dict(vertical="vertical force V", horizontal="horizontal force H", moment="moment M")
_GAP = np.full((2, 1), np.nan)
_TITLES = {
    Side.UNSAFE: "Failure envelope, by governing mechanism: loads outside it fail",
    Side.SAFE: "Failure envelope, between a lower and an upper bound",
    Side.NEAR: "Failure envelope by characteristics: computed, and not a proved bound",
    Side.UNKNOWN: "Estimated failure envelope, which may err either way",
}
_SAFE, _FAILING, _BAND = "#0072b2", "#d55e00", "#cccccc"


def _label(result: Envelope, name: str) -> str:
    return f"{_LOAD_NAMES[name]} [{result.units[name]}]"


def _colours(result: Envelope) -> dict[str, str]:
    names = dict.fromkeys([*MECHANISM_COLOURS, *np.unique(result.mechanism).tolist()])
    return {name: colour_of(name) for name in names if name in result.mechanism and name != "none"}


def _closed(values: NDArray) -> NDArray:
    return np.hstack([values, values[:, :1]])


def _draw_band(axes: Axes, inner: NDArray, outer: NDArray) -> None:
    inner, outer = _closed(inner), _closed(outer)
    ring = np.hstack([outer, inner[:, ::-1]])
    axes.fill(*ring, color=_BAND, linewidth=0, label="the true envelope\nlies in this band")
    axes.plot(*inner, color=_SAFE, linewidth=1.2, label="lower: carried")
    axes.plot(*outer, color=_FAILING, linewidth=1.2, label="upper: fails")


def _draw_by_mechanism(axes: Axes, result: Envelope, points: NDArray) -> None:
    # Each point colours the line halfway to its neighbours.
    before, after = ((points + np.roll(points, shift, axis=1)) / 2 for shift in (1, -1))
    pieces = np.stack([before, points, after, np.nan * points], axis=-1)
    for name, colour in _colours(result).items():
        line = pieces[:, result.mechanism == name].reshape(2, -1)
        axes.plot(*line, color=colour, linewidth=2.5, solid_capstyle="round", label=name)


def draw_curve(axes: Axes, result: Envelope) -> None:
    names = [COMPONENTS[i] for i in PLANES[result.plane]]
    points = np.array([getattr(result, name) for name in names])
    if result.banded:
        _draw_band(axes, points, np.array([result.upper[name] for name in names]))
    else:
        _draw_by_mechanism(axes, result, points)
    for status, marker in _MARKERS.items():
        if status in result.status:
            marked = points[:, result.status == status]
            axes.plot(*marked, f"k{marker}", markersize=2.5, label=f"status {status}")
    if result.load:
        axes.plot(*(result.load[n] for n in names), "*", color=LOAD, markersize=14, label="load")
    axes.set(xlabel=_label(result, names[0]), ylabel=_label(result, names[1]))
    axes.grid(linewidth=0.3)


def _cut(loads: Mapping[str, NDArray], vertical: float) -> NDArray:
    """H and M round a surface at this V, between its points. NaN parts the pieces."""
    level, *others = (_closed(loads[name]) for name in COMPONENTS)
    lines: Any = contour_generator(z=level).lines(vertical)
    pieces = [
        np.array([map_coordinates(g, line.T[::-1], order=1, mode="nearest") for g in others])
        for line in lines
    ]
    return np.hstack([part for piece in pieces for part in (piece, _GAP)] or [_GAP])


def _draw_cut(axes: Axes, solid: Any, result: Envelope, load: Mapping[str, float]) -> None:
    """Draw the load in its own plane too, as a point's depth cannot be seen in perspective."""
    edge = _cut({name: getattr(result, name) for name in COMPONENTS}, load["vertical"])
    solid.plot(np.full(edge.shape[1], load["vertical"]), *edge, "k", linewidth=1.2, zorder=9)
    axes.plot(*edge, "k", linewidth=1.2)
    if result.banded:
        axes.plot(*_cut(result.upper, load["vertical"]), color=_FAILING, linewidth=1.2)
    axes.plot(load["horizontal"], load["moment"], "*", color=LOAD, markersize=14)
    title = f"Cut at the load's V = {quantity(load['vertical'], result.units['vertical'])}"
    title += "" if np.isfinite(edge).any() else ": nothing is carried"
    axes.set(xlabel=_label(result, "horizontal"), ylabel=_label(result, "moment"))
    axes.set(title=title, box_aspect=1)
    axes.grid(linewidth=0.3)


def _draw_surface(axes: Any, result: Envelope) -> list[Any]:
    palette = {"lower: carried": _SAFE} if result.banded else _colours(result)
    plain = _SAFE if result.banded else "#ffffff"
    colours = np.vectorize(lambda name: palette.get(name, plain))(result.mechanism)
    loads = [_closed(getattr(result, name)) for name in COMPONENTS]
    axes.computed_zorder = False  # so that the load shows through the surface
    style = {"rstride": 1, "cstride": 1, "linewidth": 0, "alpha": 0.45 if result.load else 1}
    axes.plot_surface(*loads, facecolors=_closed(colours), **style)
    handles = [Patch(color=colour, label=name) for name, colour in palette.items()]
    if result.banded:
        outer = (_closed(result.upper[name]) for name in COMPONENTS)
        cage = axes.plot_wireframe(*outer, color=_FAILING, linewidth=0.4, rcount=12, ccount=12)
        cage.set_label("upper: fails")
        handles.append(cage)
    if result.load:
        point = ([result.load[name]] for name in COMPONENTS)
        handles += axes.plot(*point, "*", color=LOAD, markersize=14, zorder=10, label="load")
    axes.set(**{f"{a}label": _label(result, n) for a, n in zip("xyz", COMPONENTS, strict=True)})
    axes.locator_params(nbins=4)
    axes.view_init(22, -55)
    axes.set_box_aspect((1.5, 1, 1), zoom=0.92)
    return handles


def figure(result: Envelope) -> Figure:
    require_single_case(result)
    is_cut = result.plane == "VHM" and result.load
    title = _TITLES[result.rays.collapse.solver.side]
    drawing = new_figure(title, caption_of(result), (12 if is_cut else 9, 6.5))
    if not np.isfinite(result.vertical).any():
        drawing.text(0.5, 0.5, "No load in this plane can be carried.", ha="center")
    elif result.plane == "VHM":
        widths = [3, 2] if is_cut else [1]
        panels = drawing.add_gridspec(1, len(widths), width_ratios=widths, wspace=0.12)
        solid = drawing.add_subplot(panels[0], projection="3d")
        drawing.legend(handles=_draw_surface(solid, result), loc="outside right center")
        if is_cut:
            _draw_cut(drawing.add_subplot(panels[1]), solid, result, result.load or {})
    else:
        draw_curve(drawing.subplots(), result)
        drawing.legend(loc="outside right center")
    return drawing
