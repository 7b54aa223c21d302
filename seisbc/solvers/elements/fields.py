"""The two fields that prove the bounds."""

from typing import NamedTuple

from numpy.typing import NDArray

from .mesh import Mesh


class StressField(NamedTuple):
    """Linear in each triangle."""

    mesh: Mesh
    stresses: NDArray  # by triangle, corner and component
    below: tuple[float, float] | None  # σxx in any soil under the floor, and its growth with depth


class VelocityField(NamedTuple):
    """Quadratic in each triangle, and zero beyond the mesh."""

    mesh: Mesh
    controls: NDArray  # Bézier ordinates by triangle, place (3 corners, then 3 sides) and axis
    footing: NDArray  # its centre's velocity forward and down, and its spin, toe down
