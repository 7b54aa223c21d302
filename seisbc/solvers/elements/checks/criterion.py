"""The yield criterion as the checks see it: by Mohr's circles."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground

SOLID = np.array([[0, 4, 2], [4, 3, 5], [2, 5, 1]])  # the component for each pair of x, y and z


def principal_values(components: NDArray) -> NDArray:
    """The rising eigenvalues of a solid's tensors. They are NaN where a component is not finite."""
    finite = np.isfinite(components).all(axis=-1, keepdims=True)
    return np.where(finite, np.linalg.eigvalsh(np.where(finite, components, 0)[..., SOLID]), np.nan)


def effective(stresses: NDArray, drawdown: Any) -> NDArray:
    """The stresses that the soil feels, where the pore pressure has fallen from hydrostatic."""
    return stresses + np.multiply.outer(drawdown, [1, 1, 0, 1, 0, 0][: stresses.shape[-1]])


def mohr_circles(
    ground: Ground, stresses: NDArray, phi: Any, cohesion: Any
) -> tuple[NDArray, NDArray]:
    """The radius of each greatest circle, and the most that the soil allows about its centre."""
    xx, zz, xz, *further = np.moveaxis(stresses, -1, 0)
    centre, radius = (xx + zz) / 2, np.hypot((xx - zz) / 2, xz)
    if len(further) == 3:
        minor, _, major = np.moveaxis(principal_values(stresses), -1, 0)
        centre, radius = (major + minor) / 2, (major - minor) / 2
    elif further:
        major, minor = (
            np.maximum(centre + radius, further[0]),
            np.minimum(centre - radius, further[0]),
        )
        centre, radius = (major + minor) / 2, (major - minor) / 2
    allowed = cohesion * np.cos(phi) + centre * np.sin(phi)
    return radius, allowed if ground.tension else np.minimum(allowed, centre)


def overstress(ground: Ground, stresses: NDArray, phi: Any, cohesion: Any) -> float:
    """The most by which any circle's radius is too great."""
    radius, allowed = mohr_circles(ground, stresses, phi, cohesion)
    return float(np.max(radius - allowed, initial=0.0))
