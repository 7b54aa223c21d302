"""The bounds of many rays on one ground, which share their fields.

Each step solves one program, for the ray whose bounds lie farthest apart and the direction of the
inertia that holds its lower bound down. So a direction that never governs costs one coarse lower
bound. The order of a ray's steps does not depend on the gap, so a smaller one only adds steps.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..adaptivity.effort import Ahead, Effort, Exhausted
from ..adaptivity.plans import Precedent, first_plan, is_too_small, next_plan, same_plan
from ..adaptivity.proofs import MARGIN, Kinematic, prove_lower, prove_upper
from ..adaptivity.steps import (
    Analysis,
    Plan,
    between,
    likely_share,
    relative_gap,
    with_lower,
    with_upper,
)
from ..checks.velocities import SupportingPlane
from ..ground import Ground
from ..problem import Problem, Ray
from .convexity import half_turn, reach_inside, reach_to_plane

# What gives an upper bound. A number from zero up is that of an analysis.
GIVEN = -1

# A new ray takes over the mesh of one whose load is this near, over its size. The mesh is refined
# first if its own gap is over this share of the new ray's.
_NEAR, _MESH_SHARE = 0.6, 0.5
_WEIGHTS = np.array([1, 3, 6, 3, 6, 6])  # of the components of the load, in that distance
_BEYOND_PRECEDENT, _FEW_TRIANGLES = 2, 1500
_FIRST_CELLS = 4000  # a solid mesh of more is not solved unless the budget allows it
_TO_GIVEN = 2 / 3  # an estimate goes no further towards a mechanism, which is seldom exact


class Site(NamedTuple):
    """A ground on its firm base. Its seismic coefficient may grow at a rate, to a `ceiling`."""

    ground: Ground
    base: float
    seismic_rate: float = 0.0
    ceiling: float = math.inf

    @property
    def ways(self) -> tuple[int, ...]:
        """The directions of the ground's inertia, which may act either way under any load."""
        return (1, -1) if self.ground.seismic or self.seismic_rate else (1,)

    def images(self, way: int) -> list[tuple[int, NDArray]]:
        """The directions that the fields of this one serve, and what turns loads for each."""
        turn = half_turn(self.ground)
        return [(way, abs(turn)), *[(len(self.ways) - 1 - way, turn)] * (not self.ground.slope)]

    def floating_loads(self) -> NDArray:
        """The load that the free field carries, for each direction of the inertia."""
        turn = half_turn(self.ground)
        return np.array([abs(turn), turn])[: len(self.ways)] * self.ground.floating_load

    def problem(self, way: int, start: NDArray, step: NDArray) -> Problem:
        ray = Ray(tuple(start.tolist()), tuple(step.tolist()), way * self.seismic_rate)
        return Problem(replace(self.ground, seismic=way * self.ground.seismic), ray, self.ceiling)


class LoadSet:
    """Bounds for rays on one site, by direction of the inertia and by ray.

    `given` are upper bounds from elsewhere.
    """

    def __init__(
        self, site: Site, starts: NDArray, steps: NDArray, given: NDArray, budget: int
    ) -> None:
        shape = (len(site.ways), *steps.shape[-2:])
        self.site, self.budget, self.given = site, budget, given
        self.starts, self.steps = np.broadcast_to(starts, shape), np.broadcast_to(steps, shape)
        self._lower, self._upper = np.zeros(shape[:2]), np.full(shape[:2], np.inf)
        self._failing = np.full(shape[:2], GIVEN)
        self.halted = np.full(shape[1], "", object)  # why a ray may have no more triangles
        self.solved = np.zeros(shape[1], int)  # the triangles of all of each ray's steps
        self.vouched_for = False  # its meshes met their gap on much the same ground
        self._inherited: dict[int, Plan] = {}
        self._uppers: dict[tuple[int, int], Ahead[Kinematic]] = {}
        self.history: list[Analysis] = []
        self.latest: dict[tuple[int, int], Analysis] = {}
        # The loads that are proved to be carried, by direction of the inertia.
        self._carried = [[load] * site.ground.floats for load in site.floating_loads()]
        # Where the other way is only the mirror image, one solve serves both.
        mirrored = [own[0] == own[-1] * half_turn(site.ground) for own in (self.starts, self.steps)]
        self._twins = np.all(mirrored, axis=(0, 2)) & (not site.ground.slope)
        self._pass_idle_rays()

    @property
    def lower(self) -> NDArray:
        return self._lower.min(axis=0)

    @property
    def by_elements(self) -> NDArray:
        return self._upper.min(axis=0)

    @property
    def upper(self) -> NDArray:
        return np.minimum(self.by_elements, self.given)

    @property
    def gaps(self) -> NDArray:
        return relative_gap(self.lower, self.upper)

    @property
    def estimates(self) -> NDArray:
        """The likely multipliers. A ray's own bounds on one mesh say most."""
        lower = self.lower
        found = np.fmin(
            between(lower, self.by_elements, likely_share(self.site.ground)),
            between(lower, self.given, _TO_GIVEN),
        )
        for (_, ray), analysis in self.latest.items():
            found[ray] = min(found[ray], analysis.estimate)
        return np.where(np.isfinite(self.by_elements), found, lower)

    def failing(self, ray: int) -> Analysis | None:
        """The analysis that gives the elements' upper bound."""
        number = self._failing[self._upper[:, ray].argmin(), ray]
        return None if number == GIVEN else self.history[number]

    def plane(self, ray: int) -> SupportingPlane | None:
        failing = self.failing(ray)
        return failing.kinematic.plane if failing and failing.kinematic else None

    def own(self, ray: int) -> tuple[Analysis, ...]:
        return tuple(self.latest[key] for way in (0, 1) if (key := (way, ray)) in self.latest)

    def describe_meshes(self) -> str:
        cells = sum(len(each.mesh) for each in self.latest.values())
        return f"{cells} {'tetrahedra' if self.site.ground.solid else 'triangles'}"

    def tests_of_base(self, cases: NDArray) -> NDArray:
        """The rays among `cases` that must show whether an assumed firm base is within reach.

        That is the one that fails under most weight, and all of them once any failure reaches it.
        """
        if self.site.base >= self.site.ground.rock:
            return np.zeros_like(cases)
        if any(each.reaches_base for each in self.latest.values()):
            return cases
        multipliers = np.where(
            np.isfinite(self.upper), self.upper, np.nan_to_num(self.lower, posinf=0)
        )
        weights = self.starts[0, :, 0] + multipliers * self.steps[0, :, 0]
        return cases & (np.arange(len(cases)) == np.where(cases, weights, -np.inf).argmax())

    def has_own_failure(self) -> NDArray:
        """Whether each ray has its own velocity field, which the mesh's size did not confine."""
        found = np.zeros(len(self.halted), bool)
        for (_, ray), each in self.latest.items():
            governs = each.upper < math.inf and each.upper <= min(a.upper for a in self.own(ray))
            found[ray] |= governs and (each.reaches_base or not is_too_small(each))
        return found

    def _pass_idle_rays(self) -> None:
        """Settle the rays that add no load, or only shake a ground that bears no footing."""
        idle = ~self.steps.any(axis=-1)
        if self.site.seismic_rate:
            ground = self.site.ground
            bare = not (ground.surcharge or ground.embedment or ground.slope)
            idle &= ~self.starts.any(axis=-1) & bare
        self._lower[idle] = self.site.ceiling * (1 - MARGIN)

    def learn_from(self, other: "LoadSet") -> None:
        """Take over the fields of another set on the same site, unless the inertia grows."""
        if self.site.seismic_rate:
            return
        for own, theirs in zip(self._carried, other._carried, strict=True):
            own += theirs
        for (way, _), analysis in other.latest.items():
            self._share_lower(way, analysis)
            self._share_upper(way, analysis)

    def inherit(self, precedents: dict[int, Precedent]) -> None:
        """Start a single ray on these meshes, by direction of the inertia, where they fit.

        They served much the same problem, so the ray may not have many more triangles.
        """
        for way, precedent in precedents.items():
            if way < len(self.site.ways):
                problem = self._problem(way, 0)
                plan = precedent.plan_for(problem, self.site.base)
                if plan and (problem.symmetric or not plan.mesh.mirrors):
                    self._inherited[way] = plan
        vouching = all(each.vouches_for(self.site.ground) for each in precedents.values())
        self.vouched_for = vouching and 0 < len(self._inherited) == len(precedents)
        if precedents:
            triangles = sum(len(each.plan.mesh) for each in precedents.values())
            self.budget = min(self.budget, max(_BEYOND_PRECEDENT * triangles, _FEW_TRIANGLES))

    def _share_lower(self, way: int, analysis: Analysis) -> None:
        if self.site.seismic_rate:  # each field is then for a ground of its own
            return
        images = self.site.images(way)
        for own, turn in images if analysis.static.bound > 0 else ():
            self._carried[own].append(analysis.problem.ray.load_at(analysis.static.bound) * turn)
        for own, _ in images:
            if self._carried[own]:
                rays = self.starts[own], self.steps[own]
                inside = reach_inside(np.array(self._carried[own]), *rays)
                self._lower[own] = np.maximum(self._lower[own], inside)

    def _share_upper(self, way: int, analysis: Analysis) -> None:
        self.history.append(analysis)
        if self.site.seismic_rate or not (analysis.kinematic and analysis.kinematic.passes):
            return
        motion, _, reserve = analysis.kinematic.plane
        for own, turn in self.site.images(way):
            reach = reach_to_plane(motion * turn, reserve, self.starts[own], self.steps[own])
            self._failing[own, reach < self._upper[own]] = len(self.history) - 1
            self._upper[own] = np.minimum(self._upper[own], reach)

    def carried_loads(self) -> NDArray | None:
        """The latest load that is proved for each direction, or None if one has none."""
        return np.array([loads[-1] for loads in self._carried]) if all(self._carried) else None

    def _nearest(self, way: int, ray: int) -> Analysis | None:
        """An analysis on a mesh that suits this ray, whose failure is likely to be like its own."""
        if not math.isfinite(self.upper[ray]):
            return None
        load = self.starts[way, ray] + self.upper[ray] * self.steps[way, ray]
        distances, mirrors = {}, set(self._problem(way, ray).mirrors)
        for (own_way, _), each in self.latest.items():
            if own_way == way and set(each.mesh.mirrors) <= mirrors and each.upper < math.inf:
                other = each.problem.ray.load_at(each.upper)
                size = np.linalg.norm(other) + 1e-300
                distances[each] = np.linalg.norm((load - other) * _WEIGHTS[: len(load)]) / size
        nearest = min(distances, key=distances.__getitem__, default=None)
        return nearest if nearest and distances[nearest] < _NEAR else None

    def _problem(self, way: int, ray: int) -> Problem:
        return self.site.problem(self.site.ways[way], self.starts[way, ray], self.steps[way, ray])

    def _plan(self, problem: Problem, way: int, ray: int) -> Plan | None:
        old = self.latest.get((way, ray))
        room = self.budget - sum(len(each.mesh) for each in self.own(ray) if each is not old)
        if old:
            return next_plan(old, self.gaps[ray], room)
        if problem.symmetric or not (near := self._nearest(way, ray)):
            return self._inherited.get(way) or first_plan(problem, self.site.base)
        coarse = near.gap > _MESH_SHARE * self.gaps[ray] and not (near.reaches_edge or near.waiting)
        return (next_plan(near, near.gap, room) if coarse else None) or same_plan(near)

    def _find_lower(self, way: int, ray: int, effort: Effort) -> None:
        problem, old = self._problem(way, ray), self.latest.get((way, ray))
        plan = self._plan(problem, way, ray)
        if not plan or (problem.ground.solid and len(plan.mesh) > max(self.budget, _FIRST_CELLS)):
            self.halted[ray] = "stall" if old and old.stalled else "elements"
            return
        posed = problem, plan.mesh, plan.aim
        self._uppers[way, ray] = Ahead(effort, prove_upper, *posed)
        self.latest[way, ray] = new = with_lower(problem, plan, prove_lower(*posed, effort), old)
        self.solved[ray] += len(plan.mesh)
        self._share_lower(way, new)
        ways = slice(None) if self._twins[ray] else way
        self._lower[ways, ray] = np.maximum(self._lower[ways, ray], new.static.bound)

    def _find_upper(self, way: int, ray: int) -> None:
        kinematic = self._uppers[way, ray].take()
        del self._uppers[way, ray]
        self.latest[way, ray] = new = with_upper(self.latest[way, ray], kinematic)
        self.solved[ray] += len(new.mesh)
        self._share_upper(way, new)
        if new.upper < self._upper[way, ray]:
            self._upper[way, ray], self._failing[way, ray] = new.upper, len(self.history) - 1

    def _step(self, wanted: NDArray, effort: Effort) -> None:
        gaps = self.gaps[wanted]
        if np.isinf(gaps.max()):  # outside the hull. The outermost will bring others into it
            wanted = wanted[np.isinf(gaps)]
            loads = self.steps[0, wanted]
            lateral = loads[:, 1:] * _WEIGHTS[1 : loads.shape[1]] / 3
            gaps = np.hypot.reduce(lateral, axis=1) / (abs(loads[:, 0]) + 1e-300)
        ray = int(wanted[gaps.argmax()])
        way = 0 if self._twins[ray] else int(self._lower[:, ray].argmin())
        if (way, ray) in self._uppers:
            self._find_upper(way, ray)
        else:
            self._find_lower(way, ray, effort)

    def close_in(
        self, wanted: Callable[[], NDArray], effort: Effort, state: Callable[[], str]
    ) -> bool:
        """Refine, showing the `state`, until no ray that may have more cells is `wanted` closer.

        It returns False if the effort runs out first.
        """
        try:
            while (rays := np.flatnonzero(wanted() & (self.halted == ""))).size:
                self._step(rays, effort)
                effort.show(state())
        except Exhausted:
            return False
        finally:
            while self._uppers:
                self._uppers.popitem()[1].drop()
        return True
