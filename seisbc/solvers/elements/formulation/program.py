"""The form that both bounds take: the greatest load that admissible stresses balance.

    maximise    λ
    subject to  A·x = a(k)                   (1) balance within the soil
                R·x = r(k) + F₀ + λ·F        (2) balance of the footing
                σ = S·x + σ⁰(k)              (3) the stresses at the points where strength counts
                σ suits the contact          (4) at the points on the footing
                λ ≤ λmax                     (5) if the ground itself limits it
                σ is within the criterion    (6) at all the points

F₀ is the fixed load, less the water's uplift, and F the growing one. The seismic coefficient
k = k₀ + λ·k′ may grow too. Each bound gives its own A, R, S and points. Compression is positive,
and σ⁰ is the free field with any drawdown of the pore pressure.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..conic.program import SHARED, Blocks, ConicProgram, Nonnegative, SecondOrder, Solution, Zero
from ..problem import Problem
from .contact import SLIDING, contact_conditions
from .criterion import mohr_coulomb
from .element import Element
from .equations import Equations
from .free_field import StressPoints

FOOTING = "balance of the footing"


def _at_each(points: NDArray, rows: NDArray, count: int) -> Any:
    """The matrix that applies these rows to the state at each of some `points`, out of `count`."""
    (row, column), stride = np.nonzero(rows), rows.shape[1]
    ends = np.tile(np.bincount(row, minlength=len(rows)), len(points)).cumsum()
    columns = np.add.outer(stride * points, column).ravel()
    entries = np.tile(rows[row, column], len(points)), columns, np.append(0, ends)
    return sparse.csr_array(entries, (len(ends), stride * count))


def _beside(terms: tuple[NDArray, ...], size: int, given: NDArray) -> Any:
    """The matrix of some CSR arrays with `size` columns, and then of the dense columns `given`."""
    (values, columns, starts), (row, column) = terms, np.nonzero(given)
    values, columns = (
        np.insert(old, starts[row + 1], new)
        for old, new in ((values, given[row, column]), (columns, size + column))
    )
    starts = starts + np.append(0, np.bincount(row, minlength=len(given)).cumsum())
    return sparse.csr_array((values, columns, starts), (len(given), size + given.shape[1]))


@dataclass
class LimitProgram:
    """A bound's program in `conic` form, and the meaning of its solution.

    The rows of each block act on (x, λ, 1). The conic program's last unknown is λ times the load
    rate, and so a stress like the others.
    """

    problem: Problem
    element: Element
    balance: dict[str, Equations]  # (1) by name, and (2) under FOOTING
    stresses: Any  # S
    points: StressPoints
    base: NDArray  # the points on the footing's base
    sides: NDArray
    elements: NDArray  # of each unknown in x

    def __post_init__(self) -> None:
        self._scales: dict[str, NDArray] = {}
        self._owners: dict[str, NDArray] = {}
        contact = contact_conditions(
            self.element, self._state, self.base, self.sides, self._on_rim()
        )
        blocks = chain(self._balance(), contact, self._ceiling(), self._yield_criterion())
        size, elements = len(self.elements), np.append(self.elements, SHARED)
        self.conic = ConicProgram.stacked(np.append(np.zeros(size), 1.0), blocks, elements)
        self.conic.matrix.data[self.conic.matrix.indices == size] /= self.problem.load_rate

    def _by_multiplier(self, given: NDArray) -> NDArray:
        """Amounts that act on (k, 1), made to act on (λ, 1)."""
        ground, ray, _ = self.problem
        return given @ np.array([[ray.seismic_rate, ground.seismic], [0, 1]])

    def _on_rim(self) -> NDArray:
        """The free field's forces down, along x and along y, between a circle and its polygon."""
        ground, mesh, space = self.problem.ground, self.element.mesh, self.element.space
        if not ground.solid:
            return np.zeros((2, 2))
        rim = ground.area / 2 ** len(mesh.mirrors)
        rim -= mesh.facet_measures[mesh.boundary["base"]].sum()
        free = StressPoints.at(ground, 0.0, ground.embedment, 0).stresses(space)[0]
        return rim * self._by_multiplier(free[space.tensor[-1, [2, 0, 1]]])

    def _loads(self) -> NDArray:
        """The loads on the meshed part of the footing, which act on (λ, 1)."""
        (ground, ray, _), mesh, space = self.problem, self.element.mesh, self.element.space
        loads = np.column_stack([ray.step, ray.start - ground.uplift * np.eye(len(ray.start))[0]])
        loads *= ground.area / 2 ** len(mesh.mirrors)
        loads[[0, 1, 3][: mesh.dimension]] -= self._on_rim()
        return loads[space.free_modes(mesh)]

    def _balance(self) -> Blocks:
        """The balance of the soil (1), in rows of unit length, and of the footing (2)."""
        for name, (terms, given) in self.balance.items():
            given, terms = self._by_multiplier(given), terms.tocsr()
            rows = np.arange(len(given)).repeat(np.diff(terms.indptr))
            lengths = np.sqrt(np.bincount(rows, terms.data**2, len(given)))
            if name == FOOTING:
                given += self._loads()
                lengths[:] = 1
            self._scales[name] = scales = 1 / np.where(lengths > 0, lengths, 1)
            scaled = terms.data * scales[rows], terms.indices, terms.indptr
            yield name, Zero(), _beside(scaled, terms.shape[1], -given * scales[:, np.newaxis])

    @cached_property
    def _states(self) -> Any:
        """The rows for the stresses (3) at each point, and then its cohesion."""
        points, space, count = self.points, self.element.space, self.element.space.components
        given = np.zeros((len(points.mass), count + 1, 2))
        given[:, :count] = self._by_multiplier(points.stresses(space))
        given[:, space.normal_stresses, 1] += points.drawdown[:, np.newaxis]
        given[:, count, 1] = points.cohesion
        stresses, rows = self.stresses, np.arange(given.size // 2 + 1)
        spread = stresses.data, stresses.indices, stresses.indptr[rows - rows // (count + 1)]
        return _beside(spread, stresses.shape[1], given.reshape(-1, 2))

    def _state(self, points: NDArray, component: int) -> Any:
        stride = self.element.space.components + 1
        return self._states[stride * points + component % stride]

    def _ceiling(self) -> Blocks:
        if math.isfinite(ceiling := self.problem.ceiling):
            rows = sparse.csr_array([[*np.zeros(self.stresses.shape[1]), -1, ceiling]])
            yield "ceiling", Nonnegative(), rows

    def _yield_criterion(self) -> Blocks:
        """The yield criterion (6), with a block for each kind of cone."""
        ground, space, by_cone = self.problem.ground, self.element.space, defaultdict(list)
        for index in np.unique(self.points.strata):
            own = np.flatnonzero(self.points.strata == index)
            for cone, rows in mohr_coulomb(space, ground.strata[index], ground.tension):
                has_strength = rows[:, -1].any() or not ground.solid  # unlike σ − t·I ⪰ 0
                owners = np.where(has_strength, own, -1)
                by_cone[cone].append((_at_each(own, rows, len(self.points.mass)), owners))
        for cone, parts in by_cone.items():
            name, (blocks, points) = f"yield, {cone}", zip(*parts, strict=True)
            if cone.size > 1:
                self._owners[name] = np.concatenate(points)
            yield name, cone, sparse.vstack(blocks, "csr") @ self._states

    def multiplier(self, solution: Solution) -> float:
        return float(solution.x[-1] / self.problem.load_rate)

    def duals(self, solution: Solution, name: str) -> NDArray:
        """The Lagrange multipliers of a block of the balance, as it was given."""
        return self._scales[name] * solution.duals[self.conic.blocks[name].rows]

    def sliding(self, solution: Solution) -> tuple[float, ...]:
        """The footing's velocity on its own base: up, along x and along y."""
        if SLIDING not in self.conic.blocks:
            return 0.0, 0.0, 0.0
        ground, duals = self.problem.ground, solution.duals[self.conic.blocks[SLIDING].rows]
        if not ground.solid:
            return ground.base_friction * duals.sum(), duals[0] - duals[1], 0.0
        free = [axis not in self.element.mesh.mirrors for axis in "xy"]
        return ground.base_friction * duals[0], *-duals[1:] * free

    def plastic_multipliers(self, solution: Solution, least_stress: float) -> NDArray:
        """The load that added strength would gain at each point.

        On a bare surface the stress is at a cone's apex under any load, so that does not count.
        """
        total = np.zeros(len(self.points.mass))
        for name, owners in self._owners.items():
            cone, rows = self.conic.blocks[name]
            axis = [0] if isinstance(cone, SecondOrder) else [0, 2, 5]
            given, slacks, duals = (
                each[rows].reshape(-1, cone.size)[:, axis].sum(axis=1)
                for each in (self.conic.offset, solution.slacks, solution.duals)
            )
            counts = (given > 0) & (slacks > least_stress) & (owners >= 0)
            total += np.bincount(owners[counts], duals[counts], len(total))
        return total
