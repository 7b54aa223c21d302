"""Where a mesh lies in the user's axes: x across the width, y along the length, and z down."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....model.case import Case
from ....model.footing import RECTANGLE
from ....model.ground import is_sloped, value_of
from ..ground import FINEST, Ground


def is_turned(case: Case) -> Any:
    """Whether the elements swap x and y, to have the shorter side along x. A slope forbids that."""
    if case.footing is not RECTANGLE:
        return False
    sloped = is_sloped(case) & (value_of(case, "slope_height") / case["width"] >= FINEST)
    return (case["length"] < case["width"]) & np.logical_not(sloped)


def unit_of_length(case: Case) -> Any:
    """The side that lies along the elements' x."""
    return np.where(is_turned(case), case.footing.length(case), case["width"])


class Placing(NamedTuple):
    """The `unit` of length in m, the depth of the mesh's top in it, and the user's `axes`."""

    unit: float
    datum: float
    axes: NDArray  # each as a row, in the mesh's own

    @classmethod
    def of(cls, case: Case, ground: Ground) -> "Placing":
        axes = [1, 0, 2] if is_turned(case) else [0, 1, 2]
        own = np.eye(3)[axes] if ground.solid else np.eye(3)[:, ::2]
        return cls(float(unit_of_length(case)), ground.datum, own)

    def vectors(self, values: NDArray) -> NDArray:
        return values @ self.axes.T

    def points(self, places: NDArray) -> NDArray:
        return self.unit * (self.vectors(places) + np.array([0, 0, self.datum]))
