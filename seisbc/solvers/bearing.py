"""The multiplier of design loads that may be relied on, by the method that suits each case.

That is the characteristics where they cover the case and pass their own checks, and otherwise the
elements' lower bound. No case rests on an upper bound.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.case import Case, is_set
from ..model.footing import CIRCLE
from ..model.ground import is_layered, table_meets_face
from ..model.keywords import MODELS, OF_LAYERS, OF_MESH, OF_SEARCH
from ..model.limits import DESIGN_REACH
from ..model.loading import EFFECTIVE_LOADS, GIVEN_LOADS, Check, Loading, is_estimated
from ..model.partial_factors import factors_of
from ..model.results import Values
from ..model.solver import Collapse, Refusal, Side, Solver, Support
from ..model.status import Status, gravest
from ..support.printing import applying
from .codes.at_the_base import effective_loads
from .methods import METHODS, recast, solve

FAST, PROVED = "characteristics", "elements"
TRUSTED = (
    Status.ok,
    Status.wide,
    Status.timed_out,
    Status.unverified,
    Status.unbounded,
    Status.no_capacity,
)

_SETTINGS = (*OF_MESH, "setback", "slope_height")  # no reason for the elements to run
_HOPELESS = 0.5  # so low that a flagged answer fails as it stands, unless its net broke down at 0
_TOO_NEAR = {FAST: Status.size_limit, PROVED: Status.firm_base}
_SLIDES = (
    "The shaken ground slides by itself from {:.3g} m under the base, and the footing reaches "
    "that. A narrower or shallower footing may not. Give rock_depth, or the soil's gain of "
    "strength with depth, if there is any."
)
_BOTH_WATERS = (
    "The water table comes out on the slope, and reservoir is not stated, so the check takes the "
    "worse of the two ways. That is {} (reservoir = {})."
)
_SIDE_SOIL = (
    "The soil above the base counts with its strength. On level ground of one soil a check takes "
    "it only as a surcharge, which gives less: state side_soil to compare like with like."
)


def _by_nets(case: Case) -> Support:
    """The cases that need no elements, among them layers that only continue the soil above."""
    found = METHODS[FAST]().supports(case.without(*_SETTINGS)).refusals
    refusals = [r._replace(where=is_layered(case)) if r.keyword == "layers" else r for r in found]
    return Support(refusals)


def _limits(case: Case, _loading: Loading | None) -> Iterator[Refusal]:
    """The check's refusals, on the whole case so that an error points to the right entry."""
    method, estimated = case.get("method"), is_estimated(case, GIVEN_LOADS)
    strip = "check a strip of this width, under the loads per metre of length"
    solid = "On level ground, load_factor by method 'elements' bounds the footing as it is"
    for_an_estimate = f"leave it out for an estimate. {solid}"
    lacking = "a rectangle, or a circle under an inclined or eccentric load or shaking"
    reason = "gives an upper bound, which cannot pass a footing"
    yield Refusal("method", method == "mechanisms", reason, "leave it out")
    if method == PROVED:
        yield Refusal("method", estimated, f"does not cover {lacking} in a check", for_an_estimate)
    for refusal in _by_nets(case).refusals:
        if method == FAST:
            yield refusal._replace(remedy="leave the method out")
        where = refusal.where & estimated
        yield Refusal(refusal.keyword, where, f"is not covered for {lacking}", f"{strip}. {solid}")
    if case.footing is CIRCLE:
        yield Refusal("slope", is_set(case, "slope"), "is not covered for a circle", strip)


def _prepared(case: Case) -> Case:
    """The case with one model for all: the elements' own only if no buried one is for the nets."""
    if "embedment" not in case or "side_soil" in case:
        return case
    buried = case.flat(is_set(case, "embedment"))
    return case.replace(side_soil=bool(buried.any() and needs_elements(case)[buried].all()))


@dataclass(frozen=True, eq=False, repr=False)
class Bearing(Collapse):
    """The bearing of effective loads, in flat columns. `proved` marks the elements' cases.

    `reservoir` is as stated, or else the worse. The shaken ground slides by itself at `depths`
    under the base, and a `light` load may let the ground heave. `check` is what the elements were
    told and remember. In a trial, `likely` is about what `multipliers` would be if solved in full.
    """

    multipliers: NDArray[np.float64]
    codes: NDArray[np.int8]
    proved: NDArray[np.bool_]
    reservoir: NDArray[np.bool_]
    depths: NDArray[np.float64]
    light: NDArray[np.bool_]
    likely: NDArray[np.float64]
    parts: list[Collapse]
    check: Check | None

    @property
    def multiplier(self) -> Values:
        return self._shaped(self.multipliers)

    def status_codes(self) -> NDArray[np.int8]:
        return self.codes

    def governing(self) -> Values:
        return self._shaped(np.where(self.proved, PROVED, FAST))

    def stopped_at_verdict(self) -> bool:
        """Whether a trial left any case short of its gap."""
        return any(np.any(getattr(part, "stopped_by", "") == "verdict") for part in self.parts)

    def basis(self) -> Values:
        estimated = self.case.flat(is_estimated(self.case, self.loading))
        computed = np.where(estimated, "estimate", "collapse load")
        return self._shaped(np.where(self.proved, Side.SAFE.value, computed))

    def cautions(self) -> list[str]:
        case, own = self.case, (note for part in self.parts for note in part.cautions())
        unstated = case.flat(_is_unstated(case))
        flooded, drained = unstated & self.reservoir, unstated & ~self.reservoir
        reached = np.isin(self.codes, list(_TOO_NEAR.values())) & np.isfinite(self.depths)
        applies = {
            _SLIDES.format(self.depths[reached].min(initial=np.inf)): reached,
            _BOTH_WATERS.format("free water on the slope", True): flooded,
            _BOTH_WATERS.format("a table that follows the face down", False): drained,
            _SIDE_SOIL: is_set(case, "side_soil"),
        }
        return [*applying(applies), *dict.fromkeys(own)]


def _is_unstated(case: Case) -> Any:
    return "reservoir" not in case and table_meets_face(case)


def bearing_by(
    case: Case, proved: NDArray[np.bool_], second_opinion: bool = False, check: Check | None = None
) -> Bearing:
    """The bearing of each case, by the elements where it is to be `proved`.

    The base's own friction is left to the check of sliding. The water's push on the base is an
    action: it is taken off the loads, and does not grow.
    """
    multipliers, codes, parts = np.zeros(case.size), np.zeros(case.size, np.int8), []
    depths, light = np.full(case.size, np.inf), np.zeros(case.size, bool)
    ground = case.without("base_phi").replace(vertical=effective_loads(case).vertical)
    proved, reservoir = proved.copy(), case.flat(case.get("reservoir", True)).copy()
    reach = DESIGN_REACH * case.flat(np.minimum(case["width"], case.footing.length(case)))

    def by(method: str, rows: NDArray, **model: bool) -> Any:
        own = ground.take(rows).replace(**model)
        own = own.without("setback", "slope_height") if case.footing is CIRCLE else own
        loading = EFFECTIVE_LOADS._replace(check=check and check.take(rows))
        parts.append(found := solve(recast(own, method), loading))
        multipliers[rows], codes[rows] = np.ravel(found.multiplier), found.status_codes()
        depths[rows] = found.sliding_depth()
        # However shallow the footing's own failure, ground that slides this near takes it along.
        near = rows[(depths[rows] < reach[rows]) & (multipliers[rows] > 0)]
        codes[near[np.isin(codes[near], TRUSTED)]] = _TOO_NEAR[method]
        return found

    if (rows := np.flatnonzero(~proved)).size:
        found = by(FAST, rows)
        codes[rows[found.rests_on_a_mechanism()]] = Status.unsolved
        light[rows] = found.heave_is_undecided()
        if second_opinion:
            doubted = ~np.isin(codes, TRUSTED) & ((multipliers > _HOPELESS) | (multipliers == 0))
            proved |= doubted & ~case.flat(is_estimated(case, GIVEN_LOADS))
            parts *= not proved.all()
    likely = multipliers.copy()
    if (rows := np.flatnonzero(proved)).size:
        check = check or Check.of(case.flat(factors_of(case).gamma_bearing))
        likely[rows] = by(
            PROVED, rows, **{} if "reservoir" in case else {"reservoir": False}
        ).likely_multiplier()
    unstated = case.flat(_is_unstated(case))
    reservoir[unstated] = False
    if (rows := np.flatnonzero(unstated & (multipliers > 0))).size:
        drained, its_codes = multipliers[rows], codes[rows]
        likely[rows] = np.minimum(
            likely[rows], by(PROVED, rows, reservoir=True).likely_multiplier()
        )
        reservoir[rows] = worse = multipliers[rows] < drained
        multipliers[rows] = np.minimum(drained, multipliers[rows])
        lesser, greater = np.where(worse, [codes[rows], its_codes], [its_codes, codes[rows]])
        codes[rows] = np.where(np.isin(greater, TRUSTED), lesser, gravest([lesser, greater]))
    codes[codes == Status.unbounded] = Status.ok  # there is no load
    columns = multipliers, codes, proved, reservoir, depths, light & ~proved, likely
    return Bearing(SOLVER, case, EFFECTIVE_LOADS, *columns, parts, check)


def needs_elements(case: Case) -> NDArray[np.bool_]:
    return ~case.flat(_by_nets(case).mask) | (case.get("method") == PROVED)


def _find(_solver: Solver, case: Case, loading: Loading) -> Bearing:
    return bearing_by(case, needs_elements(case), "method" not in case, loading.check)


def _cost(stated: Mapping[str, Any]) -> float:
    own = METHODS[PROVED]().covers - METHODS[FAST]().covers - {*OF_SEARCH, *_SETTINGS, *MODELS}
    beyond = own | OF_LAYERS.keys()
    slow = stated.get("side_soil") or not beyond.isdisjoint(stated)
    return METHODS[PROVED if slow else FAST]().cost_of(stated)


SOLVER = Solver(
    title="the design check",
    side=Side.NEAR,
    covers=(METHODS[FAST]().covers | METHODS[PROVED]().covers).difference(OF_SEARCH),
    cost=_cost,
    limits=_limits,
    prepare=_prepared,
    find=_find,
)
