"""What a solver declares, and what it finds."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from functools import cached_property, reduce
from operator import or_
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..support.checks import read_only
from ..support.printing import quantity
from .case import MARKS, Case, is_set
from .keywords import COMPONENTS, KEYWORDS, OF_LAYERS, OF_QUESTIONS, unit_of
from .load import Load
from .loading import Feature, Loading
from .results import Values, forwarded
from .status import NAMES

Lines = list[tuple[str, str]]


class Side(Enum):
    """The side of the true collapse load on which a solver's answer lies."""

    UNSAFE = "upper bound"
    SAFE = "lower bound"
    NEAR = "collapse load, computed and not proved"
    UNKNOWN = "estimate"

    def printed(self, value: float, unit: str = "") -> str:
        """A value as text, with the digits that such an answer deserves."""
        return quantity(value, unit, 3 if self is Side.UNKNOWN else 4, -(self is Side.SAFE))


class Refusal(NamedTuple):
    """Why a solver does not take the cases `where` this is true.

    The `reason` follows the `keyword` and its value, or stands alone if the loading is at fault.
    Without a `remedy` of its own, the user is told which methods would do.
    """

    keyword: str
    where: Any
    reason: str
    remedy: str = ""


class Support(NamedTuple):
    """The reasons for which a solver refuses some cases, and the `mask` of those that it takes."""

    refusals: list[Refusal]

    @property
    def mask(self) -> Any:
        return np.logical_not(reduce(or_, (own.where for own in self.refusals), False))


_SUPPORTED = Support([])


def _unchanged(case: Case) -> Case:
    return case


def _unlimited(_case: Case, _loading: Loading | None) -> Iterable[Refusal]:
    return ()


@dataclass(frozen=True, eq=False)
class Solver:
    """A way to find the load multiplier at which each case collapses.

    It `supports` the keywords that it `covers` and the features in `loadings`, within its `limits`.
    `prepare` fills in its own defaults. `cost` is roughly the time of a case, in plain strips by
    the mechanisms, from the keywords that a user states. Of a number it sees only that it is
    stated. A slow solver names a fast method as its `guide`, to find where its answers are worth
    seeking.
    """

    title: str
    side: Side
    covers: frozenset[str]
    cost: float | Callable[[Mapping[str, Any]], float]
    find: Callable[["Solver", Case, Loading], Any]
    loadings: frozenset[Feature] = frozenset()
    limits: Callable[[Case, Loading | None], Iterable[Refusal]] = _unlimited
    prepare: Callable[[Case], Case] = _unchanged
    guide: str | None = None

    @cached_property
    def uncovered(self) -> dict[str, str]:
        """The keywords that it lacks, by the name that each has in a case."""
        exempt = {*self.covers, *OF_QUESTIONS, *OF_LAYERS}  # `layers` stands for their fields
        return {MARKS.get(name, name): name for name in KEYWORDS if name not in exempt}

    def cost_of(self, stated: Mapping[str, Any]) -> float:
        return self.cost(stated) if callable(self.cost) else self.cost

    def supports(self, case: Case, loading: Loading | None = None, posed: bool = False) -> Support:
        """Which cases it takes, and why not the others. Without a loading, by the case alone.

        A case that was `posed` has met the limits, and only a loading's features can add to them.
        """
        features = loading.features() if loading else []
        reason, stated, found = f"is not covered by {self.title}", case.keys(), []
        for key, name in () if stated.isdisjoint(self.uncovered) else self.uncovered.items():
            if key in stated and (where := is_set(case, name)) is not False:
                found.append(Refusal(name, where, reason))
        for feature in features:
            if loading and feature not in self.loadings:
                need = f"{loading.asked_by} needs {feature.value}"
                found.append(Refusal("", True, f"{need}, which {reason}"))
        found += self.limits(case, loading) if features or not posed else ()
        found = [own for own in found if own.where is not False and np.any(own.where)]
        return Support(found) if found else _SUPPORTED


@dataclass(frozen=True, eq=False, repr=False)
class Collapse:
    """A solver's answer. Each solver adds its own fields, which a question's result passes on."""

    solver: Solver
    case: Case
    loading: Loading

    figure: ClassVar[str]  # the module of `plots` that draws it
    claim: ClassVar[str]  # the sentence that says what the answer is worth
    details: ClassVar[tuple[str, ...]] = ("status",)  # the fields that a table shows
    factor_details: ClassVar[tuple[str, ...]] = ("statuses",)  # those for each of the factors

    @property
    def multiplier(self) -> Values:
        """The load multiplier at collapse: 0 if no load is carried, and infinite if unbounded."""
        raise NotImplementedError

    multiple = forwarded("multiplier", "The multiplier, by its released name.")

    def status_codes(self) -> NDArray[np.int8]:
        """The statuses as flat `Status` values."""
        return np.zeros(self.case.size, np.int8)

    @cached_property
    def status(self) -> Values:
        return self._shaped(NAMES[self.status_codes()])

    def load_at_failure(self) -> tuple[Any, Any, Any]:
        """Vertical force, horizontal force and moment, at `multiplier`."""
        return self.failure_load().in_plane

    def failure_load(self) -> Load:
        """All six components of the load at `multiplier`."""
        return self.loading.at(self.case, self.multiplier)

    def governing(self) -> Values:
        """A name for what limits each case."""
        return self.case["method"]

    def motion(self) -> dict[str, NDArray]:
        """The rates under a unit footing in each case, if the solver has `Feature.MOTION`.

        They are the centre's `slip`, `sinking` and `spin`, and the share of the base that has
        `lifted`. For the soil and the surcharge they are the `inertia` and `kinetic` integrals.
        """
        raise NotImplementedError

    def kh_at_failure(self) -> Any:
        return self.multiplier if self.loading.seismic else self.case["kh"]

    def further_units(self, unit: str) -> dict[str, str]:
        """The units of the fields that stand beside a load multiplier in this unit."""
        return {}

    @property
    def worth(self) -> str:
        """What the answer is worth, in a few words."""
        return self.solver.side.value

    def describe_origin(self) -> str:
        """The words that follow a single case's load multiplier."""
        return f"by {self.solver.title}"

    def lines(self, unit: str) -> Lines:
        """Label and text of each line that describes a single case."""
        return [("status", self.status)]

    def failure_lines(self) -> Lines:
        """The loads at failure of a single case, if it has any."""
        if not 0 < self.multiplier < np.inf:
            return []
        load = [(k, v) for k, v in self.failure_load()._asdict().items() if v or k in COMPONENTS]
        parts = (f"{k} {self.solver.side.printed(v, self.case.unit(unit_of(k)))}" for k, v in load)
        return [("fails at", ", ".join(parts))]

    def cautions(self) -> list[str]:
        """The notes that a reader needs besides the `claim`."""
        return []

    def factor_cautions(self) -> list[str]:
        """The notes on a bearing capacity factor, which will be used on other ground."""
        return self.cautions()

    def _shaped(self, column: NDArray) -> Values:
        return read_only(column.reshape(self.case.shape))


# One solver's answer, for another that builds on it.
Search = Callable[[Case, Loading], Collapse]
