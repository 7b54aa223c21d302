"""The ground that the bounds hold for, and the part of it that is meshed."""

import math
from typing import NamedTuple

from .problem import Problem

# Shares of the stable depth at which the firm base lies. At the stable depth itself the free field
# uses all the strength, and struts under the mesh need more to spare than triangles do.
_MESHED_BASE, _STRUTTED_BASE = 0.99, 0.9
_LONGEST_STRUTS = 100  # over the mesh's depth; deeper, the overburden would drown the load's digits


class Domain(NamedTuple):
    """A rectangle is meshed. Soil goes on beside it, and down to a rough, firm `base`, if any."""

    half_width: float
    depth: float
    base: float = math.inf

    @property
    def on_base(self) -> bool:
        return self.depth == self.base


def domain_for(problem: Problem, enlargements: int = 0) -> Domain:
    """Three times as wide as Prandtl's mechanism, and doubled at each enlargement."""
    phi, stable = problem.phi, problem.stable_depth()
    reach = 0.5 + math.tan(math.pi / 4 + phi / 2) * math.exp(math.pi / 2 * math.tan(phi))
    half_width = 3 * reach * 2**enlargements
    depth = 0.7 * half_width
    if math.isinf(stable):
        return Domain(half_width, depth)
    if stable > 3 * depth:
        return Domain(half_width, depth, min(_STRUTTED_BASE * stable, _LONGEST_STRUTS * depth))
    base = _MESHED_BASE * stable
    return Domain(min(max(half_width, base), 0.5 + 30 * base * 2**enlargements), base, base)
