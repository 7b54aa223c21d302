"""Refuse a case that no branch holds for, and settle the blocks and the strategy of the rest."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...kernels.fan import MULTIBLOCK
from ...kernels.generated import MAX_PHI
from ...model.case import Case, is_set
from ...model.ground import at_base_level, is_sloped, is_surcharged
from ...model.keywords import DEFAULT_BLOCKS
from ...support.checks import read_only, require
from .selection import MECHANISMS, Kind, greatest_phi, kinds_in

Mechanism = str | Sequence[str | None] | NDArray | None
Optimiser = str | Callable[[Any], Any] | None

_FAN = MECHANISMS.index(MULTIBLOCK)


def _footing(traits: frozenset[str]) -> str:
    footing = "a circular footing" if "diameter" in traits else "a strip"
    footing += " on inclusions" * ("inclusions" in traits)
    rest = sorted(traits - {"diameter", "inclusions", "a slope's face", "a slope's foot"})
    return f"{footing} with {' and '.join(rest)}" if rest else footing


def _require_branch(case: Case, kind: Kind, others: Any) -> None:
    """`others` marks the cases of another kind."""
    limit, footing = greatest_phi(kind), _footing(kind.traits)
    if limit < 0:
        usable = [name for name in MECHANISMS if greatest_phi(kind._replace(mechanism=name)) >= 0]
        allowed = f"allowed: {', '.join(map(str, usable))}" if usable else "nor is any other"
        require(others, "mechanism", kind.mechanism, f"is not for {footing}; {allowed}")
    subject = footing if kind.traits else f"mechanism {kind.mechanism}"
    allowed = f"phi < {limit:g} deg" if limit else "phi = 0"
    problem = f"is out of range for {subject}; allowed: {allowed}"
    require(others | (case["phi"] <= limit), "phi", case["phi"], problem)


def _with_blocks(case: Case) -> Case:
    """Cases of other mechanisms get 0 blocks."""
    fan = case["mechanism"] == _FAN
    if not np.any(fan):
        if "blocks" in case and np.size(fan):
            raise ValueError(f"blocks is only for mechanism {MULTIBLOCK}")
        return case.without("blocks")
    blocks = case.get("blocks", DEFAULT_BLOCKS)
    require(blocks % 1 == 0, "blocks", blocks, "is not a whole number")
    return case.replace(blocks=read_only(np.where(fan, blocks, 0.0)))


def _require_level(case: Case) -> None:
    """Only a plain strip has mechanisms in relief."""
    footing = "a circle" if case["circular"] else "a footing on inclusions"
    remedy = (
        "no method covers it"
        if case["reinforced"]
        else "method 'characteristics' or 'elements' covers it"
    )
    for name, where, other in (
        ("embedment", is_set(case, "embedment"), remedy),
        ("slope", is_sloped(case), "no method covers it"),
    ):
        problem = f"is not covered by method 'mechanisms' for {footing}; {other}"
        require(np.logical_not(where), name, case.get(name), problem)


def as_searched(case: Case) -> Case:
    """A footing whose side soil is only a surcharge stands on the surface."""
    if "embedment" not in case or case["reinforced"] or not np.any(where := is_surcharged(case)):
        return case
    problem = "is not covered by method 'mechanisms' beside a slope; method 'elements' covers it"
    require(np.logical_not(where & is_sloped(case)), "side_soil", False, problem)
    return at_base_level(case, where)


def prepared(case: Case) -> Case:
    searched = as_searched(case)
    if case["circular"] or case["reinforced"]:
        _require_level(searched)
    kinds, which = kinds_in(searched, 0.0)
    for index, kind in enumerate(kinds):
        if greatest_phi(kind) < MAX_PHI:
            _require_branch(case, kind, which != index)
    chosen = case["mechanism"]
    if "blocks" in case or isinstance(chosen, np.ndarray) or chosen == _FAN:
        case = _with_blocks(case)
    if "optimiser" in case:
        from .strategies.shipped import strategy_of

        case = case.replace(optimiser=strategy_of(case["optimiser"]))
    return case
