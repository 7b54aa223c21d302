"""Salençon and Pecker's (1995) mechanism F: the footing slides, and may lift, over still soil.

The paper treats clay. With friction the footing must rise at the angle φ or more.
"""

import sympy as sp

from ..field import Field, Motion, Range, phi
from ..plane import HEEL, TOE, heading

chi = sp.Symbol("chi", real=True)  # the footing's heading, from straight down


def sliding() -> Field:
    return Field(
        name="F",
        footing=Motion(heading(chi)),
        apex=TOE,
        sectors=(),
        lifted=(HEEL[0], TOE[0]),
        ranges=(Range(chi, sp.pi / 2 + phi, sp.pi),),
        shape={"chi": chi},
        angles=("chi",),
    )
