"""The bounds of many rays on one ground, which share their fields.

Each step solves one ray on one mesh, where the bounds lie farthest apart. The order of the steps
does not depend on the gap that is asked for, so a smaller one only adds steps.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..adaptivity.effort import Effort
from ..adaptivity.proofs import MARGIN
from ..adaptivity.steps import (
    Analysis,
    Plan,
    analyse,
    first_plan,
    next_plan,
    relative_gap,
)
from ..ground import Ground
from ..problem import Problem, Ray
from .convexity import MIRROR, reach_inside, reach_to_plane

# What gives an upper bound. A number from zero up is that of an analysis.
GIVEN = -1

# A new ray takes over the mesh of one whose load is this near, over its size. The mesh is refined
# first if its own gap is over this share of the new ray's.
_NEAR, _MESH_SHARE = 0.6, 0.5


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
        mirrored = [] if self.ground.slope else [(len(self.ways) - 1 - way, MIRROR)]
        return [(way, np.ones(3)), *mirrored]

    def floating_loads(self) -> NDArray:
        """The load that the free field carries, for each direction of the inertia."""
        return np.array([np.ones(3), MIRROR])[: len(self.ways)] * self.ground.floating_load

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
        self._spent = np.zeros(shape[1], bool)  # no more triangles are allowed
        self.history: list[Analysis] = []
        self.latest: dict[tuple[int, int], Analysis] = {}
        # The loads that are proved to be carried, by direction of the inertia.
        self._carried = [[load] * site.ground.floats for load in site.floating_loads()]
        # Where the other way is only the mirror image, one solve serves both.
        mirrored = [own[0] == own[-1] * MIRROR for own in (self.starts, self.steps)]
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

    def failing(self, ray: int) -> Analysis | None:
        """The analysis that gives the elements' upper bound."""
        number = self._failing[self._upper[:, ray].argmin(), ray]
        return None if number == GIVEN else self.history[number]

    def own(self, ray: int) -> tuple[Analysis, ...]:
        return tuple(self.latest[key] for way in (0, 1) if (key := (way, ray)) in self.latest)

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
            self._share(way, analysis)

    def _share(self, way: int, analysis: Analysis) -> None:
        self.history.append(analysis)
        if self.site.seismic_rate:  # each field is then for a ground of its own
            return
        plane, images = analysis.kinematic.plane, self.site.images(way)
        for own, turn in images if analysis.static.bound > 0 else ():
            self._carried[own].append(analysis.problem.ray.load_at(analysis.static.bound) * turn)
        for own, turn in images:
            rays = self.starts[own], self.steps[own]
            if self._carried[own]:
                inside = reach_inside(np.array(self._carried[own]), *rays)
                self._lower[own] = np.maximum(self._lower[own], inside)
            if analysis.kinematic.passes:
                reach = reach_to_plane(plane.motion * turn, plane.reserve, *rays)
                self._failing[own, reach < self._upper[own]] = len(self.history) - 1
                self._upper[own] = np.minimum(self._upper[own], reach)

    def carried_loads(self) -> NDArray | None:
        """The latest load that is proved for each direction, or None if one has none."""
        return np.array([loads[-1] for loads in self._carried]) if all(self._carried) else None

    def _nearest(self, way: int, ray: int) -> Analysis | None:
        """An analysis on a whole mesh whose failure is likely to be like this ray's, if any."""
        if not math.isfinite(self.upper[ray]):
            return None
        load = self.starts[way, ray] + self.upper[ray] * self.steps[way, ray]
        distances = {}
        for (own_way, _), each in self.latest.items():
            if own_way == way and not each.mesh.half and each.kinematic.bound < math.inf:
                other = each.problem.ray.load_at(each.kinematic.bound)
                size = np.linalg.norm(other) + 1e-300
                distances[each] = np.linalg.norm((load - other) * [1, 3, 6]) / size
        nearest = min(distances, key=distances.__getitem__, default=None)
        return nearest if nearest and distances[nearest] < _NEAR else None

    def _plan(self, problem: Problem, way: int, ray: int) -> Plan | None:
        old = self.latest.get((way, ray))
        room = self.budget - sum(len(each.mesh) for each in self.own(ray) if each is not old)
        if old:
            return next_plan(old, self.gaps[ray], room)
        if problem.symmetric or not (near := self._nearest(way, ray)):
            return first_plan(problem, self.site.base)
        coarse = near.gap > _MESH_SHARE * self.gaps[ray] and not near.reaches_edge
        finer = next_plan(near, near.gap, room) if coarse else None
        return finer or Plan(near.mesh, near.aim, near.enlargements)

    def _step(self, ray: int, effort: Effort) -> None:
        """Solve a ray once more, for the direction that holds its lower bound down."""
        way = 0 if self._twins[ray] else int(self._lower[:, ray].argmin())
        sign = self.site.ways[way]
        problem = self.site.problem(sign, self.starts[way, ray], self.steps[way, ray])
        if not (plan := self._plan(problem, way, ray)):
            self._spent[ray] = True
            return
        new = analyse(problem, plan, self.latest.get((way, ray)), effort)
        self.latest[way, ray] = new
        self._share(way, new)
        ways = slice(None) if self._twins[ray] else way
        self._lower[ways, ray] = np.maximum(self._lower[ways, ray], new.static.bound)
        if new.kinematic.bound < self._upper[way, ray]:
            self._upper[way, ray] = new.kinematic.bound
            self._failing[way, ray] = len(self.history) - 1

    def close_in(
        self, wanted: Callable[[], NDArray], effort: Effort, state: Callable[[], str]
    ) -> None:
        """Refine until no ray that may have more cells is `wanted` closer, showing the `state`."""
        while (open_rays := np.flatnonzero(wanted() & ~self._spent)).size:
            gaps = self.gaps[open_rays]
            if np.isinf(gaps.max()):  # outside the hull. The outermost will bring others into it
                open_rays = open_rays[np.isinf(gaps)]
                loads = self.steps[0, open_rays]
                gaps = np.hypot(loads[:, 1], 2 * loads[:, 2]) / (abs(loads[:, 0]) + 1e-300)
            self._step(int(open_rays[gaps.argmax()]), effort)
            effort.show(state())
