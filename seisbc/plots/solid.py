"""The failure in three dimensions: its shear and its velocities, in plan and in two sections."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Circle, Rectangle
from numpy.typing import NDArray

from ..model.answer import Answer
from ..model.case import Case
from ..model.footing import CIRCLE
from ..model.ground import is_sloped, soils_of, value_of
from ..solvers.elements.adaptivity.indicators import shearing
from ..solvers.elements.checks.velocities import flows
from ..solvers.elements.export.placing import Placing
from ..solvers.elements.mesh import bernstein
from ..support.printing import quantity
from .style import FOOTING, caption_of, new_figure

_PIXELS, _ARROWS = 240, 12  # along a panel; the pixels between two arrows
_DECADES = 2
_HIDDEN_SHARE = 0.01  # of the shearing, which may lie beyond each side of the picture
_MARGIN = 1.2
_PLAN_DEPTH = 0.04  # of the shorter side, under the base
_NAMES = "x, across [m]", "y, along [m]", "depth [m]"


class _Failure(NamedTuple):
    """The upper bound's field in the user's axes, for a footing that moves at about 1 m/s."""

    corners: NDArray  # by cell, corner and axis
    velocities: NDArray  # by cell, coefficient and axis
    shear: NDArray  # by cell and coefficient
    weights: NDArray  # each cell's share of the shearing

    def at(self, places: NDArray, normal: int) -> tuple[NDArray, NDArray]:
        """The shear and the velocity at places on a plane. They are NaN outside the soil."""
        level, across = places[0, normal], self.corners[..., normal]
        shear, velocities = np.full(len(places), np.nan), np.full(places.shape, np.nan)
        for cell in np.flatnonzero((across.min(axis=1) <= level) & (level < across.max(axis=1))):
            own = self.corners[cell]
            near = np.flatnonzero(((own.min(0) <= places) & (places <= own.max(0))).all(axis=1))
            shares = (places[near] - own[0]) @ np.linalg.inv(own[1:] - own[0])
            shares = np.column_stack([1 - shares.sum(axis=1), shares])
            near, shares = near[inside := shares.min(axis=1) > -1e-9], shares[inside]
            shear[near] = bernstein.basis(2, shares) @ self.shear[cell]
            velocities[near] = bernstein.basis(3, shares) @ self.velocities[cell]
        return shear, velocities


def _failure(result: Answer) -> _Failure:
    failing = result.analysis.failing
    ground, field = failing.problem.ground, failing.kinematic.field
    placing, flow = Placing.of(result.case, ground), flows(ground, field)
    speed = np.linalg.norm(field.footing) or abs(field.velocities).max()
    velocities, shear = placing.vectors(field.velocities), flow[0].shear / placing.unit
    corners = placing.points(field.mesh.vertices)
    return _Failure(corners, velocities / speed, shear / speed, shearing(flow))


def _view(failure: _Failure, sides: NDArray, base: float) -> NDArray:
    """The limits along each axis, about the footing and the failure."""
    shares, weights = [_HIDDEN_SHARE, 1 - _HIDDEN_SHARE], failure.weights.repeat(4)
    corners = failure.corners.reshape(-1, 3)
    span = np.quantile(corners, shares, 0, weights=weights, method="inverted_cdf")
    span, half = _MARGIN * span, sides / 2 + 0.3 * sides.min()
    plan = np.column_stack([np.minimum(span[0, :2], -half), np.maximum(span[1, :2], half)])
    return np.array([*plan, (0, max(span[1, 2], base + 0.4 * sides.min()))])


def _face(case: Case, depth: float) -> float:
    """The x of a slope's face at a depth."""
    return case["width"] / 2 + value_of(case, "setback") + depth / np.tan(np.radians(case["slope"]))


def _draw_footing(axes: Axes, case: Case, sides: NDArray, normal: int, top: float) -> None:
    if normal == 2:
        style: dict = {"fill": False, "edgecolor": FOOTING, "linewidth": 1.8}
        outline = Rectangle(tuple(-sides / 2), sides[0], sides[1], **style)
        axes.add_patch(Circle((0, 0), sides[0] / 2, **style) if case.footing is CIRCLE else outline)
        return
    side, base = sides[1 - normal], value_of(case, "embedment")
    axes.add_patch(Rectangle((-side / 2, top), side, base - top, color=FOOTING, zorder=3))
    for depth in (*(soil.depth for soil in soils_of(case)), value_of(case, "rock_depth")):
        if depth < axes.get_ylim()[0]:
            (line,) = axes.plot(axes.get_xlim(), [depth] * 2, color=FOOTING, linewidth=0.7)
            if normal == 1 and is_sloped(case) and depth <= value_of(case, "slope_height"):
                line.set_xdata([axes.get_xlim()[0], _face(case, depth)])
    if normal == 1 and is_sloped(case):
        foot = min(value_of(case, "slope_height"), axes.get_ylim()[0])
        x = side / 2, _face(case, 0), _face(case, foot), _face(case, foot) + axes.get_xlim()[1]
        axes.plot(x, [0, 0, foot, foot], color=FOOTING, linewidth=1.2)


def figure(result: Answer, title: str) -> Figure:
    case, failure = result.case, _failure(result)
    sides, base = np.array([case["width"], case.footing.length(case)]), value_of(case, "embedment")
    view, depth = _view(failure, sides, base), base + _PLAN_DEPTH * sides.min()
    top = float(
        np.quantile(failure.shear.mean(1), 0.85, weights=failure.weights, method="inverted_cdf")
    )
    norm = LogNorm(top / 10**_DECADES, top)
    drawing = new_figure(title, caption_of(result), (11, 6.5))
    panels = drawing.subplot_mosaic([[2, 1], [2, 0]])
    titles = "Section along", "Section across", f"Plan at a depth of {quantity(depth, 'm', 2)}"
    for normal, axes in panels.items():
        first, second = shown = np.delete(np.arange(3), normal)
        step = np.ptp(view[shown], axis=1).max() / _PIXELS
        grid = np.meshgrid(*(np.arange(low + step / 2, high, step) for low, high in view[shown]))
        places = np.insert(np.dstack(grid), normal, depth * (normal == 2), axis=2)
        shear, velocities = failure.at(places.reshape(-1, 3), normal)
        shear = np.maximum(shear, 1.001 * top / 10**_DECADES).reshape(grid[0].shape)
        image = axes.pcolormesh(*grid, shear, cmap="YlOrBr", norm=norm, rasterized=True)
        some = (slice(_ARROWS // 2, None, _ARROWS),) * 2
        arrows = velocities.reshape(places.shape)[some][..., shown] * step * _ARROWS
        lengths = np.linalg.norm(arrows, axis=-1, keepdims=True) / (1.5 * step * _ARROWS)
        arrows = np.where(lengths > 0.03, arrows / np.maximum(lengths, 1), np.nan)
        scaling: dict = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.003}
        axes.quiver(*(own[some] for own in grid), *np.moveaxis(arrows, -1, 0), **scaling)
        sky = -0.12 * sides.min()
        limits = tuple(view[1]) if normal == 2 else (view[2, 1], 1.5 * sky)
        axes.set(xlim=view[first], ylim=limits, aspect="equal", title=titles[normal])
        axes.set(xlabel=_NAMES[first], ylabel=_NAMES[second])
        _draw_footing(axes, case, sides, normal, sky)
    label = "shear strain rate [1/s], footing at about 1 m/s"
    drawing.colorbar(image, ax=list(panels.values()), label=label, shrink=0.8)
    return drawing
