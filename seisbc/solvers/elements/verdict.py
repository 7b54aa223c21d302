"""One case's bracket, from the finite elements and the best mechanism together."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from .adaptive import Round, relative_gap, rounds
from .problem import Problem

RESIDUALS = ("equilibrium", "continuity", "boundary", "footing", "strength", "flow_rule")
_THINNEST_LAYER = 1e-3  # of the width


class Verdict(NamedTuple):
    """Pressures are in kPa and lengths in m. Without `analysis`, no mesh was needed or possible."""

    lower: float
    upper: float
    status: str
    base_depth: float
    upper_by: str = "mechanism"
    q_elements: float = math.inf
    half_width: float = 0.0
    depth: float = 0.0
    triangles: int = 0
    rejected: int = 0
    residuals: Mapping[str, float] = dict.fromkeys(RESIDUALS, 0.0)
    analysis: Round | None = None


def problems_of(case: Mapping[str, Any]) -> list[Problem]:
    """As for the mechanisms, the ground's inertia may act either way, whatever the load's does."""
    width, gravity = case["width"], 1 - case["kv"]
    shaking = case["kh"] / gravity
    problem = Problem(
        phi=math.radians(case["phi"]),
        cohesion=case["cohesion"],
        gradient=case["gradient"] * width,
        weight=case["unit_weight"] * gravity * width,
        surcharge=case["surcharge"] * gravity,
        shaking=shaking if case["unit_weight"] or case["surcharge"] else 0.0,
        slope=case["load_slope"],
        eccentricity=case["load_offset"] / width,
        tension=case["tension"],
    )
    if problem.shaking and (problem.slope or problem.eccentricity):
        return [problem, replace(problem, shaking=-problem.shaking)]
    return [problem]  # the other direction is the same, or its mirror image


def _status(state: Round, upper: float, gap: float) -> str:
    if upper == 0:
        return "no_capacity"
    if state.lower > upper:
        # Only by cutting through the firm base can a sound mechanism fall under a lower bound.
        return "ground_fails" if math.isfinite(state.base) else "unverified"
    if state.lower == 0 or math.isinf(upper):
        return "unverified"
    if state.failing.reaches_base:
        return "firm_base"
    return "ok" if relative_gap(state.lower, upper) <= gap else "wide"


def _verdict(state: Round, q_mechanism: float, gap: float, width: float) -> Verdict:
    upper, domain = min(state.upper, q_mechanism), state.weakest.mesh.domain
    return Verdict(
        lower=state.lower if state.lower <= upper else 0.0,
        upper=upper,
        status=_status(state, upper, gap),
        base_depth=state.base * width,
        upper_by="elements" if state.upper < q_mechanism else "mechanism",
        q_elements=state.upper,
        half_width=domain.half_width * width,
        depth=domain.depth * width,
        triangles=state.triangles,
        rejected=sum(analysis.rejected for analysis in state.analyses),
        residuals=state.weakest.static.residuals | state.failing.kinematic.residuals,
        analysis=state,
    )


def judge(
    case: Mapping[str, Any], q_mechanism: float, budget: int, show: Callable[[str], object]
) -> Verdict:
    """`case` holds the scalars of one case, with its `gap`, `load_slope` and `load_offset`."""
    problems, gap, width = problems_of(case), case["gap"], case["width"]
    stable = problems[0].stable_depth()
    if q_mechanism == 0:
        return Verdict(0.0, 0.0, "no_capacity", stable * width)
    if abs(problems[0].eccentricity) >= 0.5:
        return Verdict(0.0, 0.0, "no_capacity", stable * width, upper_by="tipping")
    if stable == 0 or problems[0].rough_capacity() == 0:
        return Verdict(0.0, 0.0, "no_capacity", stable * width, upper_by="ground")
    if stable < _THINNEST_LAYER:
        return Verdict(0.0, q_mechanism, "ground_fails", stable * width)
    shown = None
    for state in rounds(problems, q_mechanism, gap, budget):
        upper = min(state.upper, q_mechanism)
        line = (
            f"{state.triangles} triangles: {state.lower:.5g} to {upper:.5g} kPa, "
            f"gap {relative_gap(state.lower, upper):.1%} (goal {gap:.1%})"
        )
        if line != shown:
            show(shown := line)
    return _verdict(state, q_mechanism, gap, width)
