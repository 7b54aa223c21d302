"""Which branches to search for a case."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .case import Case, checked, choice, require
from .kernels.generated import BRANCHES, MAX_PHI

Mechanism = str | Sequence[str | None] | NDArray | None

# A case holds its mechanism as an index into this.
MECHANISMS = (None, *dict.fromkeys(branch.mechanism for branch in BRANCHES))
DEFAULT = 0

# The same branches apply throughout each band of φ that ends at one of these.
_BAND_ENDS = np.array(sorted({0.0, *(branch.max_phi for branch in BRANCHES)}))


def _bits(mechanism: str | None, phi: float) -> int:
    return sum(
        1 << index
        for index, branch in enumerate(BRANCHES)
        if phi <= branch.max_phi
        and (branch.mechanism == mechanism if mechanism else phi or not branch.redundant_on_clay)
    )


_BITS = np.array([[_bits(name, end) for end in _BAND_ENDS] for name in MECHANISMS], np.int64)
_MAX_PHI = np.array([_BAND_ENDS[row > 0].max() for row in _BITS])
_DIMENSIONS = np.max([(_BITS >> i & 1) * b.dimension for i, b in enumerate(BRANCHES)], axis=0)
CAN_TURN = np.array(
    [any(b.moment_sign for b in BRANCHES if name in (None, b.mechanism)) for name in MECHANISMS]
)


def branch_bits(chunk: Mapping[str, Any]) -> Any:
    """For each case, an integer with a bit for each branch to search."""
    return _BITS[chunk["mechanism"], _BAND_ENDS.searchsorted(chunk["phi"])]


def greatest_dimension(case: Case) -> int:
    """Of the branches that any case may search. The lowest φ has all the largest."""
    mechanism, phi = case["mechanism"], case["phi"]
    band = _BAND_ENDS.searchsorted(phi if isinstance(phi, float) else phi.min(initial=MAX_PHI))
    found = _DIMENSIONS[mechanism, band]
    return int(found.max(initial=1) if found.ndim else found)


def checked_case(mechanism: Mechanism, **arguments: Any) -> Case:
    case = Case({**checked(**arguments), "mechanism": choice("mechanism", mechanism, MECHANISMS)})
    chosen = case["mechanism"]
    for index in np.unique(chosen) if isinstance(chosen, np.ndarray) else [chosen]:
        limit = float(_MAX_PHI[index])
        if index != DEFAULT and limit < _BAND_ENDS[-1]:
            allowed = f"phi < {limit:g} deg" if limit else "phi = 0"
            problem = f"is out of range for mechanism {MECHANISMS[index]}; allowed: {allowed}"
            require((chosen != index) | (case["phi"] <= limit), "phi", case["phi"], problem)
    return case
