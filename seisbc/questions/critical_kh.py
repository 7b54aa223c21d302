"""The horizontal acceleration at which the footing fails."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from numpy.typing import ArrayLike

from ..model.inclusions import Inclusions
from ..model.results import Values
from ..solvers.mechanisms.bound import Bound
from ..solvers.mechanisms.search import minimise
from ..solvers.mechanisms.selection import Mechanism, Optimiser, checked_case
from ..support.checks import read_only


@dataclass(frozen=True, eq=False, repr=False)
class CriticalKh(Bound):
    """`kh` is the horizontal acceleration at failure, in g."""

    kh: Values

    title: ClassVar = "Critical acceleration of a {footing}"
    strip_units: ClassVar = {"kh": "g"}

    def load_at_failure(self) -> tuple[Any, Any, Any]:
        loads = _loads(self.case)
        lateral = self.kh * loads["growing_horizontal"], self.kh * loads["growing_moment"]
        return self.case["vertical"], *lateral

    def kh_at_failure(self) -> Any:
        return self.kh


def _loads(case: Mapping[str, Any]) -> dict[str, Any]:
    weight = case["vertical"] / (1 - case["kv"])
    return {
        "fixed_vertical": case["vertical"],
        "growing_horizontal": weight,
        "growing_moment": weight * case["height"],
        "growing_kh": 1.0,
    }


def critical_kh(
    width: ArrayLike | None = None,
    *,
    diameter: ArrayLike | None = None,
    vertical: ArrayLike,
    height: ArrayLike = 0,
    phi: ArrayLike = 0,
    cohesion: ArrayLike = 0,
    gradient: ArrayLike = 0,
    unit_weight: ArrayLike = 0,
    surcharge: ArrayLike = 0,
    kv: ArrayLike = 0,
    tension: ArrayLike = False,
    inclusions: Inclusions | None = None,
    mechanism: Mechanism = None,
    blocks: ArrayLike | None = None,
    optimiser: Optimiser = None,
    threads: int | None = None,
) -> CriticalKh:
    """Horizontal acceleration that fails a footing, as an unfactored upper bound.

    Soil, surcharge and structure shake together. `vertical` is the force on the footing
    while kv acts, so the structure adds a horizontal force vertical·kh/(1 − kv) at `height`
    metres above the base. Arguments broadcast like numpy.
    """
    case = checked_case(
        mechanism,
        width,
        diameter,
        inclusions,
        blocks,
        optimiser,
        phi=phi,
        cohesion=cohesion,
        gradient=gradient,
        unit_weight=unit_weight,
        surcharge=surcharge,
        kv=kv,
        tension=tension,
        vertical=vertical,
        height=height,
    )
    optima = minimise(case, _loads, threads)
    return CriticalKh(case, optima, read_only(optima.value.reshape(case.shape)))
