"""A grid of inclusions under a footing, as the user describes it and as the kernels read it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .case import Case, checked, given, require

PREFIX = "inclusion_"
_CAPACITIES = ("axial", "shear", "bending")
_BEARING_FACTOR = 9.0  # of clay flowing round a pile


@dataclass(frozen=True, kw_only=True)
class Inclusions:
    """Vertical beams on a square grid in clay, with their heads in a gravel layer.

    Give a round section (`yield_strength` in kPa, and `thickness` if hollow), or one beam's
    `axial` and `shear` capacities in kN and `bending` in kN·m. `gravel_phi=None` lifts the gravel's
    limit. `extent` is the width or diameter of the grid, by default the footing's.
    `shaft_friction` is in kPa, by default the clay's strength. All fields broadcast like numpy.
    """

    spacing: ArrayLike
    length: ArrayLike
    diameter: ArrayLike
    gravel_phi: ArrayLike | None
    yield_strength: ArrayLike | None = None
    thickness: ArrayLike | None = None
    axial: ArrayLike | None = None
    shear: ArrayLike | None = None
    bending: ArrayLike | None = None
    extent: ArrayLike | None = None
    shaft_friction: ArrayLike | None = None


def checked_inclusions(inclusions: Inclusions) -> dict[str, Any]:
    """By their names in a case."""
    if not isinstance(inclusions, Inclusions):
        raise ValueError(f"inclusions = {inclusions!r} is not allowed; use seisbc.Inclusions")
    fields = {name: getattr(inclusions, name) for name in ("spacing", "length", "diameter")}
    fields |= given(**vars(inclusions))
    strengths = fields.keys() & {*_CAPACITIES, "yield_strength", "thickness"}
    if strengths not in ({*_CAPACITIES}, {"yield_strength"}, {"yield_strength", "thickness"}):
        raise ValueError(
            "inclusions need either yield_strength, with thickness if hollow, or all of axial, "
            f"shear and bending; got {sorted(strengths)}"
        )
    return checked(**{PREFIX + name: value for name, value in fields.items()})


def require_possible(case: Case) -> None:
    diameter = case["inclusion_diameter"]
    spacing, thickness = case["inclusion_spacing"], case.get("inclusion_thickness", 0.0)
    require(spacing >= diameter, "inclusion_spacing", spacing, "is less than their diameter")
    require(2 * thickness <= diameter, "inclusion_thickness", thickness, "exceeds their radius")


def _capacities(own: Mapping[str, Any]) -> list[Any]:
    if "yield_strength" not in own:
        return [own[name] for name in _CAPACITIES]
    outer, strength = own["diameter"], own["yield_strength"]
    inner = outer - 2 * own.get("thickness", outer / 2)
    axial = strength * np.pi / 4 * (outer**2 - inner**2)
    # Von Mises's yield stress in shear, on a tube's shear area of 2/π of its section.
    return [axial, axial * 2 / np.pi / np.sqrt(3), strength * (outer**3 - inner**3) / 6]


def grid_rows(case: Mapping[str, Any]) -> dict[str, Any]:
    """Per unit of plan area, with lengths in footing widths."""
    own = {k.removeprefix(PREFIX): v for k, v in case.items() if k.startswith(PREFIX)}
    width, density = case["width"], own["spacing"] ** -2.0
    axial, shear, bending = (density * capacity for capacity in _capacities(own))
    side = density * own["diameter"] * width
    strength = case["cohesion"], case["gradient"] * width
    shaft = (own["shaft_friction"], 0.0) if "shaft_friction" in own else strength
    return {
        "grid_axial": axial,
        "grid_shear": shear,
        "grid_bending": bending / width,
        "grid_length": own["length"] / width,
        "grid_extent": own.get("extent", width) / width,
        "grid_gravel": np.radians(own.get("gravel_phi", 90.0)),
        "grid_pressure": _BEARING_FACTOR * side * strength[0],
        "grid_pressure_slope": _BEARING_FACTOR * side * strength[1],
        "grid_friction": np.pi * side * shaft[0],
        "grid_friction_slope": np.pi * side * shaft[1],
    }
