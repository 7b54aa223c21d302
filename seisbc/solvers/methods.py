"""The methods by name, and the one way to a solver: past the check of what it covers."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import numpy as np

from ..model.arguments import checked_case
from ..model.case import MARKS, Case, checked, is_set
from ..model.ground import is_plain
from ..model.keywords import ALONG, GROUND, KEYWORDS, OF_LAYERS, OF_QUESTIONS
from ..model.loading import Feature, Loading
from ..model.solver import Solver
from ..support.checks import ArgumentError, require

_ROUGH_GAP = 0.4


def _mechanisms() -> Solver:
    from .mechanisms.solver import SOLVER

    return SOLVER


def _by_mechanisms(case: Case, loading: Loading) -> Any:
    return solve(case.replace(method="mechanisms"), loading)


def _characteristics() -> Solver:
    from .characteristics.solver import solver_after

    return solver_after(_by_mechanisms)


def _elements() -> Solver:
    from .elements.solver import solver_after

    return solver_after(_by_mechanisms, _mechanisms().prepare)


# Each loads on first use.
METHODS: dict[str, Callable[[], Solver]] = {
    "mechanisms": cache(_mechanisms),
    "characteristics": cache(_characteristics),
    "elements": cache(_elements),
}


def _instead(covers: Callable[[Solver], bool]) -> str:
    names = [repr(name) for name, load in METHODS.items() if covers(load())]
    listed = " or ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
    return f"method {listed} covers it" if names else "no method covers it"


def _refuse(solver: Solver, case: Case, name: str, where: Any) -> None:
    remedy = _instead(lambda other: name in other.covers) if "method" in case else "leave it out"
    problem = f"is not covered by {solver.title}; {remedy}"
    if name in MARKS:  # `factors` has no diameter, but marks a circle itself
        raise ValueError(f"{name if 'width' in case else MARKS[name]} {problem}")
    value = KEYWORDS[name].stated(case[name])
    if not isinstance(value, np.ndarray):
        raise ArgumentError(name, value, problem)
    require(~np.broadcast_to(where, value.shape), name, value, problem)


@cache
def _uncovered(solver: Solver) -> list[str]:
    exempt = {*solver.covers, *OF_QUESTIONS, *OF_LAYERS}  # `layers` stands for their fields
    return [name for name in KEYWORDS if name not in exempt]


def _require_keywords_covered(solver: Solver, case: Case) -> None:
    for name in _uncovered(solver):
        stated = name in case or name in MARKS
        if stated and (where := is_set(case, name)) is not False and np.any(where):
            _refuse(solver, case, name, where)


@cache
def _defaults_beyond(question: Callable[..., Any], solver: Solver) -> dict[str, Any]:
    """Of the keywords that the solver covers and the question does not take."""
    lacked = solver.covers - inspect.signature(question).parameters.keys() - {*GROUND, *ALONG}
    defaults = {name: keyword.held_default for name, keyword in KEYWORDS.items() if name in lacked}
    return {name: value for name, value in defaults.items() if value is not None}


def posed(
    question: Callable[..., Any],
    arguments: Mapping[str, Any],
    solver: Solver | None = None,
    **implied: Any,
) -> Case:
    """A question's arguments as a case, ready for its solver: by default, that of its `method`.

    `implied` are keywords that the question sets itself.
    """
    case = checked_case(question, arguments)
    solver = solver or METHODS[implied.get("method") or case["method"]]()
    if (defaults := _defaults_beyond(question, solver)) or implied:
        case = case.replace(**defaults | checked(**implied))
    _require_keywords_covered(solver, case)
    case = solver.prepare(case)
    if "embedment" in case and "side_soil" not in case and "side_soil" in solver.covers:
        return case.replace(side_soil=True)  # a method that can count it does so unless told
    return case


def recast(case: Case, method: str) -> Case:
    """A case that was posed for no one method, ready for this one. What that lacks is dropped."""
    solver = METHODS[method]()
    lacked = [name for name in _uncovered(solver) if name != "mechanism"]
    lacked += ["layered", *OF_LAYERS] * ("layers" in lacked)
    own = checked(method=method, mechanism=None)
    return solver.prepare(case.without(*lacked).replace(**own))


def guided(case: Case) -> Case:
    """By all mechanisms, or by the guide of a slow method, with none of a user's settings.

    A guide is trusted on plain ground alone. On any other the method guides itself, roughly.
    """
    guide = METHODS[case["method"]]().guide
    case = case.without("optimiser", "blocks", "gap").replace(**checked(mechanism=None))
    if guide and not is_plain(case):
        return case.replace(gap=_ROUGH_GAP)
    return case.without("elements").replace(method=guide or case["method"])


def require_features(solver: Solver, features: list[Feature], asked_by: str) -> None:
    if not solver.loadings.issuperset(features):
        lacked = next(feature for feature in features if feature not in solver.loadings)
        instead = _instead(lambda other: other.loadings.issuperset(features))
        need = f"{asked_by} needs {lacked.value}"
        raise ValueError(f"{need}, which is not covered by {solver.title}; {instead}")


def solve(case: Case, loading: Loading, solver: Solver | None = None) -> Any:
    """The solver's `Collapse`. The case is checked again, as a question may have added to it."""
    solver = solver or METHODS[case["method"]]()
    _require_keywords_covered(solver, case)
    require_features(solver, loading.features(), loading.asked_by)
    return solver.find(solver, case, loading)
