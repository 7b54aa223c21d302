"""The fields behind a bracket: stress utilisation and dissipation, under the critical mechanism."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from ..model.answer import Answer
from ..model.case import Case
from ..solvers.elements.adaptivity.indicators import shearing
from ..solvers.elements.adaptivity.steps import Analysis
from ..solvers.elements.checks.criterion import effective, mohr_circles
from ..solvers.elements.checks.operators import OPERATORS
from ..solvers.elements.checks.velocities import flows, tally
from ..solvers.elements.mesh.ground_mesh import Mesh
from ..support.printing import quantity
from . import solid
from .geometry import Geometry
from .ground import draw_footing, draw_ground, landmarks
from .style import caption_of, new_figure, require_single_case

_DECADES = 3  # of dissipation that the colours span
_HIDDEN_SHARE = 0.002  # of the shearing, which may lie beyond each side of the picture


def utilisation(analysis: Analysis) -> NDArray:
    """Mohr's circle in the middle of each triangle, over the greatest about the same centre."""
    ground, field = analysis.problem.ground, analysis.static.field
    x, z = field.mesh.centroids.T
    soil = ground.soil(strata := ground.index_at(z))
    stresses = effective(field.stresses.mean(axis=1), ground.drawdown_at(x, z, strata))
    radius, allowed = mohr_circles(ground, stresses, soil.phi, soil.cohesion_at(z))
    # Soil without stress or strength has none to use.
    return radius / np.maximum(allowed, 1e-6 * analysis.plan.aim.pressure)


def _flow(analysis: Analysis, width: float) -> tuple[NDArray, str]:
    """A density in each triangle, for a footing that moves at 1 m/s, and its label."""
    assert analysis.kinematic
    ground, field = analysis.problem.ground, analysis.kinematic.field
    down, forward, spin = field.footing
    speed = np.hypot(forward, abs(down) + abs(spin) / 2) or np.abs(field.velocities).max()
    thickness = OPERATORS[ground.footing].thickness(field.mesh.centroids[:, 0])
    per_volume = 1 / (speed * field.mesh.measures * thickness * width)
    if not all(stratum.cohesive for stratum in ground.nearby):
        return shearing(flows(ground, field)) * per_volume, "shear strain rate [1/s]"
    return tally(ground, field).dissipation * per_volume, "dissipation [kW/m³]"


def _mechanism_lines(result: Answer) -> list[NDArray]:
    """The outline of each zone. If no soil moves, the length that slides."""
    if result.mechanism_bound is None or result.mechanism_bound.optima.branch[0] < 0:
        return []
    geometry = Geometry(result.mechanism_bound)
    sliding = np.array([geometry.lifted(), [geometry.depth] * 2])
    return [zone.rim for zone in geometry.zones()] or [sliding]


def _view(case: Case, analysis: Analysis, lines: list[NDArray]) -> tuple[float, float, float]:
    """The view's left, right and bottom: about the footing, the failure and a like mechanism."""
    width = case["width"]
    points = width * np.array([[-0.8, 0.8], [0.0, 0.4 + analysis.problem.ground.embedment]])
    if analysis.kinematic and analysis.kinematic.passes:
        field = analysis.kinematic.field
        weights = shearing(flows(analysis.problem.ground, field)).repeat(3)
        shares = [_HIDDEN_SHARE, 1 - _HIDDEN_SHARE]
        corners = field.mesh.vertices.reshape(-1, 2)
        span = np.quantile(corners, shares, 0, weights=weights, method="inverted_cdf")
        points = np.hstack([points, width * span.T])
    points[1] += width * analysis.problem.ground.datum
    limit = 2 * np.ptp(points[0])
    points = landmarks(case, np.hstack([points, *(line.clip(-limit, limit) for line in lines)]))
    (left, _), (right, bottom) = points.min(axis=1), points.max(axis=1)
    margin = 0.05 * (right - left)
    return left - margin, right + margin, max(bottom + margin, 0.25 * (right - left))


def _paint(axes: Axes, mesh: Mesh, datum: float, width: float, label: str, **style: object) -> None:
    triangles = PolyCollection(list(width * (mesh.vertices + np.array([0, datum]))))
    triangles.set(edgecolor=(0, 0, 0, 0.25), linewidth=0.15, **style)
    axes.add_collection(triangles)
    axes.figure.colorbar(triangles, cax=axes.inset_axes((1.015, 0, 0.02, 1)), label=label)


def _paint_stresses(axes: Axes, analysis: Analysis, width: float, shown: str) -> None:
    if not analysis.static.passes:
        axes.set_title("No stress field passed its checks")
        return
    style = {"array": utilisation(analysis), "cmap": "viridis", "clim": (0, 1)}
    datum = analysis.problem.ground.datum
    _paint(axes, analysis.static.field.mesh, datum, width, "stress utilisation", **style)
    axes.set_title(f"Stresses that carry {shown}")


def _paint_flow(axes: Axes, analysis: Analysis, width: float, shown: str) -> None:
    if not (analysis.kinematic and analysis.kinematic.passes):
        axes.set_title("No velocity field passed its checks")
        return
    mesh, (density, label) = analysis.kinematic.field.mesh, _flow(analysis, width)
    # The fans' poles are singular, so the scale ends where most of the work is done. On sand,
    # the toe takes far more of the shearing than it would of any dissipation.
    share = 0.9 if analysis.problem.ground.bearing.cohesion else 0.5
    weights = density * mesh.measures + np.finfo(float).tiny
    top = float(np.quantile(density, share, weights=weights, method="inverted_cdf")) or 1.0
    least = top / 10**_DECADES
    style = {"array": density.clip(1.001 * least), "cmap": "YlOrBr", "norm": LogNorm(least, top)}
    _paint(axes, mesh, analysis.problem.ground.datum, width, label, **style)
    axes.set_title(f"Flow that fails under {shown}, footing at 1 m/s")


def draw_flow(axes: Axes, result: Answer) -> None:
    """Draw the upper bound's panel alone, within the axes' limits."""
    failing = result.analysis.failing
    _paint_flow(axes, failing, result.case["width"], _shown(result, result.analysis.upper))
    _draw_over(axes, result, failing, [])


def _shown(result: Answer, multiplier: float, toward: int = 1) -> str:
    return quantity(multiplier, result.units["lower"], toward=toward)


def _draw_over(axes: Axes, result: Answer, analysis: Analysis, lines: list[NDArray]) -> None:
    """Draw the mechanism, the footing, the load and the ground."""
    width, sky = result.case["width"], axes.get_ylim()[1]
    halo = [withStroke(linewidth=2.6, foreground="white")]
    label = f"mechanism {result.mechanism}: {_shown(result, result.by_mechanism)}"
    label += ", cuts the base" * (result.by_mechanism < result.upper)
    for index, line in enumerate(lines):
        axes.plot(*line, "k", linewidth=1.2, path_effects=halo, label="_" * bool(index) + label)
    multiplier = analysis.static.bound or 1.0
    load = analysis.problem.ray.load_at(multiplier) * [1, 1, width]
    draw_footing(axes, result.case, sky / 4, tuple(load), -0.95 * sky)
    direction = int(np.sign(analysis.problem.ground_at(multiplier).seismic))
    base = analysis.mesh.domain.base + analysis.problem.ground.datum  # deeper if gentler governs
    draw_ground(axes, result.case, direction, width * base)
    if axes.get_legend_handles_labels()[0]:
        axes.legend(loc="lower right", fontsize=8)


def figure(result: Answer) -> Figure:
    require_single_case(result)
    name = "q_ult" if result.collapse.loading.per_area else next(iter(result.units))
    title = f"{_shown(result, result.lower, -1)} ≤ {name} ≤ {_shown(result, result.upper)}"
    title = title if result.collapse.proved else f"Estimated: {title}"
    failing = result.analysis and result.analysis.failing
    is_solid = failing and failing.problem.ground.solid
    if not failing or result.upper == 0 or (is_solid and np.isinf(failing.upper)):
        drawing = new_figure(title, caption_of(result), (9, 2.5))
        drawing.text(0.5, 0.6, f"No fields to show: {result.status}", ha="center")
        return drawing
    if is_solid:
        return solid.figure(result, f"{title} on {result.describe_ground()}")
    width, lines = result.case["width"], _mechanism_lines(result)
    left, right, bottom = _view(result.case, result.analysis.failing, lines)
    sky = -0.07 * (right - left)
    height = 2.2 + 2 * 7.5 * (bottom - sky) / (right - left)
    drawing = new_figure(f"{title} on {result.describe_ground()}", caption_of(result), (9, height))
    panels = (
        (_paint_stresses, result.analysis.weakest, _shown(result, result.analysis.lower, -1)),
        (_paint_flow, result.analysis.failing, _shown(result, result.analysis.upper)),
    )
    for axes, (paint, analysis, bound) in zip(
        drawing.subplots(2, sharex=True), panels, strict=True
    ):
        paint(axes, analysis, width, bound)
        axes.set(xlim=(left, right), ylim=(bottom, sky), aspect="equal", ylabel="depth [m]")
        _draw_over(axes, result, analysis, lines)
    axes.set_xlabel("x [m]")
    return drawing
