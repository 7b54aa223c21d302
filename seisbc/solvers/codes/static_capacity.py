"""Static, centred capacities that Annex F normalises by."""

from typing import Any

import numpy as np

STRIP_N_C = np.pi + 2
CIRCLE_N_C = 6.05  # Eason and Shield (1960), as Chatzigogos et al. (2007) quote it

# Rough circle, by κ = G·D/C₀: Vulpe, Gourvenec and Power (2014), seen at second hand.
_CIRCLE_KAPPA, _CIRCLE_N_C = np.array([[6, 20, 60, 100], [9.85, 15.48, 27.69, 37.88]])
GREATEST_KAPPA = {False: 25.0, True: 100.0}  # by whether the footing is circular


def _rough_strip(kappa: Any) -> Any:
    """API RP 2GEO, seen at second hand."""
    return (2.56 + 0.457 * kappa - np.hypot(0.713 + 0.457 * kappa, 1.38)) * (5.14 + kappa / 4)


def gain_from_gradient(kappa: Any, circular: bool) -> Any:
    """Capacity over that of uniform clay with the same surface strength. Good to about 2%."""
    if not circular:
        return _rough_strip(kappa) / _rough_strip(0.0)
    # The excess is a power law between the points, and the first stretch goes on down to κ = 0.
    x, y = np.log(_CIRCLE_KAPPA), np.log(_CIRCLE_N_C - CIRCLE_N_C)
    below = np.minimum(kappa / _CIRCLE_KAPPA[0], 1.0) ** ((y[1] - y[0]) / (x[1] - x[0]))
    excess = below * np.exp(np.interp(np.log(np.maximum(kappa, _CIRCLE_KAPPA[0])), x, y))
    return 1 + excess / CIRCLE_N_C


def n_gamma(tan_phi: Any) -> Any:
    """EN 1997-1's 2(Nq − 1)·tan φ."""
    return 2 * np.expm1(np.pi * tan_phi + 2 * np.arcsinh(tan_phi)) * tan_phi
