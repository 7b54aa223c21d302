"""How a mechanism under a circular footing of unit diameter is described.

Each vertical section y = const carries a strip's mechanism, scaled to its own chord. The sections
share the footing's motion, so their parameters vary with y and the field is truly 3D.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import sympy as sp

from .field import Family, Field, Motion

# A section lies at y = cos(rim_angle)/2. Its chord is sin(rim_angle), and `taper` is d(chord)/dy.
chord, taper, pace = sp.symbols("chord taper pace", real=True)


@dataclass(frozen=True)
class Slab:
    """Sections of one kind, between two rim angles on either side of the centre.

    `parameters` gives the section's search coordinates from its `chord`. Its velocities are the
    strip's times `pace`. With `end_face`, the section at the rim is a slip surface.
    """

    section: Field
    parameters: Mapping[sp.Symbol, sp.Expr]
    pace: sp.Expr
    start: sp.Expr = sp.S.Zero
    end: sp.Expr = sp.pi / 2
    end_face: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Solid(Family):
    footing: Motion
    slabs: tuple[Slab, ...]


def motion_of(section: Field) -> sp.Matrix:
    """The footing's velocity and spin, as a section of any chord and pace has them."""
    footing = section.footing
    return section.explicit(pace * sp.Matrix([*footing.velocity, footing.spin / chord]))
