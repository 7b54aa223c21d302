"""Lower and upper bounds on a strip's ultimate pressure, by finite-element limit analysis."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from ..model.case import Case, checked
from ..model.inclusions import Inclusions
from ..model.results import Result, Values
from ..solvers.mechanisms.selection import Mechanism, Optimiser
from ..support.checks import FrozenDict, count, read_only
from ..support.extras import require_extra
from ..support.printing import quantity
from .capacity import Capacity, capacity

if TYPE_CHECKING:
    from ..solvers.elements.adaptive import Round
    from ..solvers.elements.verdict import Verdict

CLAY_GAP, FRICTION_GAP, ELEMENTS = 0.02, 0.05, 12_000

_BOTH_SIDES = (
    "The true collapse pressure of this ideal soil, with associated flow, lies between these "
    "unfactored bounds. Only the lower one errs on the safe side."
)
_DILATION_CAUTION = (
    "Real frictional soil dilates less than associated flow assumes, and may carry less than lower."
)
_BASE_CAUTION = (
    "Deep enough, this shaken ground slides whatever the footing does. The lower bound needs a "
    "firm base at base_depth or above; the upper one, soil as deep as its failure goes."
)


@dataclass(frozen=True, eq=False, repr=False)
class Bracket(Result):
    """`lower` and `upper` bound the vertical load at failure over the full width, in kPa.

    `upper` is the lesser of `q_mechanism` and `q_elements`, and `gap` is (upper − lower)/lower. The
    mesh reaches `half_width` to either side, and down to `depth`. The bounds hold for ground
    without end sideways, on a firm base at `base_depth`, which is infinite for a half-space.
    """

    lower: Values
    upper: Values
    gap: Values
    q_mechanism: Values
    q_elements: Values
    half_width: Values
    depth: Values
    base_depth: Values
    status: Values
    upper_by: Values
    mechanism: Values
    triangles: Values
    rejected: Values
    residuals: dict[str, Values]
    capacity: Capacity
    analysis: "Round | None"  # the meshes and fields, kept for a single case

    title: ClassVar = "Bounds on the bearing capacity of a {footing}"
    strip_units: ClassVar = {
        **{"lower": "kPa", "upper": "kPa", "gap": "", "q_mechanism": "kPa", "q_elements": "kPa"},
        **dict.fromkeys(("half_width", "depth", "base_depth"), "m"),
    }
    bound: ClassVar = "unfactored lower and upper bounds"

    def _details(self) -> tuple[str, ...]:
        return ("status", "upper_by", "mechanism", "triangles", "rejected", "residuals")

    def _preview_fields(self) -> dict[str, Any]:
        shown = ["lower", "upper", "gap", "q_mechanism"]
        shown += ["base_depth"] * bool(np.isfinite(self.base_depth).any())
        return {self._heading(name, self.units[name]): getattr(self, name) for name in shown}

    def describe_ground(self) -> str:
        """That the bounds of a single case hold for."""
        if np.isinf(self.base_depth):
            return "a half-space"
        return f"an endless layer on a firm base at {self.base_depth:.4g} m"

    def _mesh_lines(self) -> list[tuple[str, str]]:
        size = f"{2 * self.half_width:.4g} m wide, {self.depth:.4g} m deep"
        residuals = [f"{name} {value:.0e}" for name, value in self.residuals.items()]
        return [
            ("holds for", self.describe_ground()),
            ("mesh", f"{self.triangles} triangles, {size}"),
            ("residuals", ", ".join([*residuals, f"{self.rejected} fields rejected"])),
        ]

    def _lines(self) -> list[tuple[str, str]]:
        mechanism = self.capacity.describe_mechanism()
        return [
            ("lower", quantity(self.lower, "kPa")),
            ("upper", f"{quantity(self.upper, 'kPa')}, from the {self.upper_by}"),
            ("gap", f"{self.gap:.2%}" if np.isfinite(self.gap) else "unbounded"),
            ("mechanism", f"{quantity(self.q_mechanism, 'kPa')} by {mechanism}"),
            *(self._mesh_lines() if self.triangles else []),
            ("status", self.status),
        ]

    def _cautions(self) -> list[str]:
        applies = {
            _BOTH_SIDES: True,
            _DILATION_CAUTION: self.case["phi"] > 0,
            _BASE_CAUTION: np.isfinite(self.base_depth) & (self.upper > 0),
        }
        return [caution for caution, cases in applies.items() if np.any(cases)]


def _refuse_uncovered(width: Any, diameter: Any, inclusions: Any) -> None:
    if diameter is not None:
        raise ValueError("diameter is not covered by bracket, which is for strips; give width")
    if inclusions is not None:
        raise ValueError("inclusions are not covered by bracket, which is for plain soil")
    if width is None:
        raise ValueError("give width, the width of the strip")


def _verdicts(case: Case, q_mechanism: Values, budget: int) -> Iterator["Verdict"]:
    from ..solvers.elements.reporting import reporter
    from ..solvers.elements.verdict import judge

    default_gap = np.where(case["phi"] > 0, FRICTION_GAP, CLAY_GAP)
    cases = case.replace(gap=case.get("gap", default_gap), known=q_mechanism)
    with reporter() as show:
        for index in range(case.size):
            chunk = cases.chunk(slice(index, index + 1))
            one = {k: v.item() if isinstance(v, np.ndarray) else v for k, v in chunk.items()}
            label = f"case {index + 1} of {case.size}, " if case.shape else ""
            verdict = judge(one, one["known"], budget, partial(show, label))
            yield verdict._replace(analysis=None) if case.shape else verdict


def _gathered(case: Case, best: Capacity, verdicts: list["Verdict"]) -> Bracket:
    from ..solvers.elements.adaptive import relative_gap
    from ..solvers.elements.verdict import RESIDUALS, Verdict

    def shaped(values: Any) -> Values:
        return read_only(np.array(values).reshape(case.shape))

    plain = set(Verdict._fields) - {"residuals", "analysis"}
    return Bracket(
        case,
        **{name: shaped([getattr(v, name) for v in verdicts]) for name in plain},
        gap=shaped([relative_gap(v.lower, v.upper) for v in verdicts]),
        q_mechanism=shaped(np.broadcast_to(best.q_ult, case.shape)),
        mechanism=shaped(np.broadcast_to(best.mechanism, case.shape)),
        residuals=FrozenDict({k: shaped([v.residuals[k] for v in verdicts]) for k in RESIDUALS}),
        capacity=best,
        analysis=None if case.shape else verdicts[0].analysis,
    )


def bracket(
    width: ArrayLike | None = None,
    *,
    diameter: ArrayLike | None = None,
    phi: ArrayLike = 0,
    cohesion: ArrayLike = 0,
    gradient: ArrayLike = 0,
    unit_weight: ArrayLike = 0,
    surcharge: ArrayLike = 0,
    kh: ArrayLike = 0,
    kv: ArrayLike = 0,
    inclination: ArrayLike | None = None,
    eccentricity: ArrayLike = 0,
    tension: ArrayLike = False,
    inclusions: Inclusions | None = None,
    mechanism: Mechanism = None,
    blocks: ArrayLike | None = None,
    optimiser: Optimiser = None,
    gap: ArrayLike | None = None,
    elements: int = ELEMENTS,
    threads: int | None = None,
) -> Bracket:
    """Lower and upper bounds on a strip's ultimate pressure, by finite elements.

    The problem is that of `capacity`, whose answer counts as an upper bound too; `mechanism`,
    `blocks`, `optimiser` and `threads` are for that search. The mesh is refined until
    (upper − lower)/lower is at most `gap`, by default 0.02 on clay and 0.05 with friction, or until
    it has `elements` triangles. A case takes up to about a minute, or several above phi = 50.
    `diameter` and `inclusions` are refused.
    """
    _refuse_uncovered(width, diameter, inclusions)
    budget = count("elements", elements, 100, 1_000_000)
    goal = {} if gap is None else checked(gap=gap)
    require_extra("clarabel", "bracket", "bracket")
    best = capacity(
        width,
        phi=phi,
        cohesion=cohesion,
        gradient=gradient,
        unit_weight=unit_weight,
        surcharge=surcharge,
        kh=kh,
        kv=kv,
        inclination=inclination,
        eccentricity=eccentricity,
        tension=tension,
        mechanism=mechanism,
        blocks=blocks,
        optimiser=optimiser,
        threads=threads,
    )
    case = best.case.replace(**goal)
    return _gathered(case, best, list(_verdicts(case, best.q_ult, budget)))
