"""Which branches to search for a case."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.branch import Branch
from ...kernels.fan import FANS, MULTIBLOCK, Fan
from ...kernels.generated import BRANCHES, MAX_PHI
from ...model.case import Case, checked, footing_case
from ...model.inclusions import Inclusions, checked_inclusions, require_possible
from ...support.checks import choice, read_only, require

Mechanism = str | Sequence[str | None] | NDArray | None
Optimiser = str | Callable[[Any], Any] | None

# An optimum holds its branch as an index into this.
ALL_BRANCHES: tuple[Branch | Fan, ...] = (*BRANCHES, *FANS)
DEFAULT_BLOCKS = 15

# A case holds its mechanism as an index into this.
MECHANISMS = (None, *dict.fromkeys(branch.mechanism for branch in ALL_BRANCHES))
DEFAULT, _FAN = 0, MECHANISMS.index(MULTIBLOCK)

# The same branches apply throughout each band of φ that ends at one of these.
_BAND_ENDS = np.array(sorted({0.0, *(branch.max_phi for branch in BRANCHES)}))


def _ground(case: Mapping[str, Any]) -> int:
    return case["circular"] + 2 * case["reinforced"]


def _bits(ground: int, mechanism: str | None, phi: float) -> int:
    return sum(
        1 << index
        for index, branch in enumerate(BRANCHES)
        if phi <= branch.max_phi
        and branch.reinforced == ground // 2
        and (branch.circular == ground % 2 or branch.mechanism == "gravel")
        and (branch.mechanism == mechanism if mechanism else phi or not branch.redundant_on_clay)
    )


# By ground, mechanism and band.
_BITS = np.array(
    [[[_bits(c, name, end) for end in _BAND_ENDS] for name in MECHANISMS] for c in range(4)]
)
_MAX_PHI = np.where(_BITS > 0, _BAND_ENDS, -1.0).max(axis=-1)
_MAX_PHI[0, _FAN] = MAX_PHI  # fans have no bit: a case's `blocks` asks for one
_DIMENSIONS = np.max([(_BITS >> i & 1) * b.dimension for i, b in enumerate(BRANCHES)], axis=0)
CAN_TURN = np.array(
    [any(b.moment_sign for b in BRANCHES if name in (None, b.mechanism)) for name in MECHANISMS]
)


def branch_bits(chunk: Mapping[str, Any]) -> Any:
    """For each case, an integer with a bit for each branch to search."""
    return _BITS[_ground(chunk), chunk["mechanism"], _BAND_ENDS.searchsorted(chunk["phi"])]


def greatest_dimension(case: Case) -> int:
    """Of the branches that any case may search. The lowest φ has all the largest."""
    phi = case["phi"] if isinstance(case["phi"], float) else case["phi"].min(initial=MAX_PHI)
    found = _DIMENSIONS[_ground(case), case["mechanism"], _BAND_ENDS.searchsorted(phi)]
    fan = 2 * np.max(case["blocks"], initial=0) - 1 if "blocks" in case else 1
    return int(max(fan, found.max(initial=1) if found.ndim else found))


def _require_covered(case: Case, index: int) -> None:
    limits, name = _MAX_PHI[_ground(case)], MECHANISMS[index]
    if limits[index] == MAX_PHI:
        return
    others = case["mechanism"] != index
    footing = "a circular footing" if case["circular"] else "a strip"
    footing += " on inclusions" if case["reinforced"] else ""
    if limits[index] < 0:
        allowed = ", ".join(str(m) for m, top in zip(MECHANISMS, limits, strict=True) if top >= 0)
        require(others, "mechanism", name, f"is not for {footing}; allowed: {allowed}")
    subject = footing if _ground(case) else f"mechanism {name}"
    allowed = f"phi < {limits[index]:g} deg" if limits[index] else "phi = 0"
    problem = f"is out of range for {subject}; allowed: {allowed}"
    require(others | (case["phi"] <= limits[index]), "phi", case["phi"], problem)


def _with_blocks(case: Case, blocks: Any) -> Case:
    """Cases of other mechanisms get 0 blocks."""
    fan = case["mechanism"] == _FAN
    if not np.any(fan):
        if blocks is not None and np.size(fan):
            raise ValueError(f"blocks is only for mechanism {MULTIBLOCK}")
        return case
    case = case.replace(**checked(blocks=DEFAULT_BLOCKS if blocks is None else blocks))
    require(case["blocks"] % 1 == 0, "blocks", case["blocks"], "is not a whole number")
    return case.replace(blocks=read_only(np.where(fan, case["blocks"], 0.0)))


def checked_case(
    mechanism: Mechanism,
    width: Any,
    diameter: Any,
    inclusions: Inclusions | None = None,
    blocks: Any = None,
    optimiser: Optimiser = None,
    **arguments: Any,
) -> Case:
    chosen = choice("mechanism", mechanism, MECHANISMS)
    grid = {} if inclusions is None else checked_inclusions(inclusions)
    values = footing_case(width, diameter, **arguments) | grid
    case = Case({**values, "mechanism": chosen, "reinforced": bool(grid)})
    if grid:
        require_possible(case)
    for index in np.unique(chosen) if isinstance(chosen, np.ndarray) else [chosen]:
        _require_covered(case, index)
    if blocks is not None or isinstance(chosen, np.ndarray) or chosen == _FAN:
        case = _with_blocks(case, blocks)
    if optimiser is not None:
        from .strategies.shipped import strategy_of

        case = case.replace(optimiser=strategy_of(optimiser))
    return case
