"""The two fields that prove the bounds, by their Bernstein coefficients in each cell.

Under a circle it is the field times the radius that is a polynomial. That polynomial's coefficients
are those given here, each times the radius at its lattice point.
"""

from typing import NamedTuple

from numpy.typing import NDArray

from .ground_mesh import Mesh


class Extension(NamedTuple):
    """Linear stresses in elements that reach to infinity. A vertex is (x, z, 1) or (dx, dz, 0)."""

    vertices: NDArray  # by element, vertex and coordinate
    stresses: NDArray  # by element, vertex and component; in a direction, their rate


class StressField(NamedTuple):
    """Stresses that are meant to carry the loads of a ray at this `multiplier`."""

    mesh: Mesh
    multiplier: float
    stresses: NDArray  # by cell, coefficient and component
    below: NDArray  # by stratum under level ground's floor: σxx at its top, and its rate
    extension: Extension | None = None  # in place of that, under a slope
    around: NDArray | None = None  # in a solid, as `below` for the strata beside the mesh


class VelocityField(NamedTuple):
    """The velocities of the soil and the footing. Beyond the mesh the ground is still."""

    mesh: Mesh
    velocities: NDArray  # by cell, coefficient and axis
    footing: NDArray  # the velocities on which the components of its load work
    sliding: tuple[float, ...] = (0.0, 0.0, 0.0)  # of the footing on its own base: up, x and y
