"""Salençon and Pecker's (1995) static lower bound for a strip on uniform clay."""

from dataclasses import dataclass
from functools import cache
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..kernels.generated import static_arcs as arcs
from ..model.case import Case, checked, require_load_on_footing
from ..model.results import Result, Values
from ..support.checks import read_only

_HULL_INCLINATIONS, _HULL_WIDTHS, _CHUNK = 80, 80, 256


@dataclass(frozen=True, eq=False, repr=False)
class StaticBound(Result):
    """`q_lower` is a vertical load over the full width that the footing surely carries, in kPa.

    `reduced_width` is the same before convexity improves it.
    """

    q_lower: Values
    reduced_width: Values

    title: ClassVar = "Static bound for a strip footing on uniform clay"
    strip_units: ClassVar = {"q_lower": "kPa", "reduced_width": "kPa"}
    bound: ClassVar = "unfactored lower bound"

    def _cautions(self) -> list[str]:
        return [
            "This is an unfactored lower bound for ground that is not shaken. It holds for any "
            "unit weight, with or without tensile strength."
        ]


@cache
def _end_of_arc_d() -> tuple[float, float]:
    """N/CB and T/CB where the line from the axial capacity touches arc C."""
    from scipy.optimize import minimize_scalar

    def run(inclination: float) -> float:
        vertical = arcs.arc_c(inclination)
        return (arcs.AXIAL_CAPACITY - vertical) / (vertical * np.tan(inclination))

    limits = (1e-3, arcs.LEAST_INCLINATION["B"])
    angle = minimize_scalar(run, bounds=limits, options={"xatol": 1e-10}).x
    return arcs.arc_c(angle), arcs.arc_c(angle) * np.tan(angle)


def _centred(inclination: NDArray) -> NDArray:
    """N/CB on arcs A to D, for inclinations in radians."""
    angle, (vertical, horizontal) = np.abs(inclination), _end_of_arc_d()
    run = (arcs.AXIAL_CAPACITY - vertical) / horizontal
    starts = [*(arcs.LEAST_INCLINATION[name] for name in "AB"), np.arctan2(horizontal, vertical)]
    return np.select(
        [angle >= start for start in starts],
        [arcs.arc_a(angle), arcs.arc_b(np.maximum(angle, starts[1])), arcs.arc_c(angle)],
        arcs.AXIAL_CAPACITY / (1 + run * np.tan(angle)),
    )


@cache
def _hull() -> NDArray:
    """The faces of the reduced-width loads' convex hull, as rows f with f·(N, |T|, |M|) ≤ 1."""
    from scipy.spatial import ConvexHull

    angle = np.linspace(0, np.pi / 2, _HULL_INCLINATIONS, endpoint=False)
    share = np.linspace(0, 1, _HULL_WIDTHS + 1)[:, np.newaxis]
    vertical = share * _centred(angle)
    quarter = np.stack([vertical, vertical * np.tan(angle), vertical * (1 - share) / 2], axis=-1)
    loads = np.concatenate([quarter * [1, t, m] for t in (1, -1) for m in (1, -1)])
    faces = ConvexHull(loads.reshape(-1, 3)).equations
    faces = faces[(faces[:, 1] >= -1e-12) & (faces[:, 2] >= -1e-12)]
    return faces[:, :3] / np.maximum(-faces[:, 3:], 1e-12)


def _on_hull(slope: NDArray, offset: NDArray) -> NDArray:
    directions = np.stack(np.broadcast_arrays(1.0, slope, offset), axis=-1)
    rows = directions.reshape(-1, 3)
    usage = np.empty(len(rows))
    for start in range(0, len(rows), _CHUNK):
        part = slice(start, start + _CHUNK)
        usage[part] = (rows[part] @ _hull().T).max(axis=1)
    return 1 / usage.reshape(directions.shape[:-1])


def static_bound(
    width: ArrayLike,
    *,
    cohesion: ArrayLike,
    inclination: ArrayLike = 0,
    eccentricity: ArrayLike = 0,
) -> StaticBound:
    """A vertical pressure that a strip on uniform, unshaken clay surely carries. Unfactored.

    Arguments are in m, kPa and degrees, and broadcast like numpy.
    """
    case = Case(
        checked(width=width, cohesion=cohesion, inclination=inclination, eccentricity=eccentricity)
    )
    require_load_on_footing(case)
    angle, offset = np.radians(case["inclination"]), np.abs(case["eccentricity"]) / case["width"]
    reduced = (1 - 2 * offset) * _centred(angle)
    # The hull is of sampled loads, so it falls just short where convexity adds nothing.
    best = np.maximum(reduced, _on_hull(np.tan(np.abs(angle)), offset))
    return StaticBound(
        case, *(read_only(np.asarray(case["cohesion"] * n)) for n in (best, reduced))
    )
