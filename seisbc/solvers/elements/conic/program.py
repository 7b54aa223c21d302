"""A conic program: maximise c·x, subject to A·x + b ∈ K for each named block of rows."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

SHARED = -1  # the element of an unknown that the cones of many elements share


@dataclass(frozen=True)
class Cone:
    """A convex cone of `size` rows. A block repeats it down its rows."""

    size: ClassVar[int] = 1


class Zero(Cone):
    """The equality s = 0."""


class Nonnegative(Cone):
    """The inequality s ≥ 0."""


class SecondOrder(Cone):
    """The inequality s₀ ≥ ‖(s₁, s₂)‖."""

    size = 3


class Semidefinite(Cone):
    """The inequality S ⪰ 0, for s = (S₀₀, √2·S₀₁, S₁₁, √2·S₀₂, √2·S₁₂, S₂₂)."""

    size = 6


class Block(NamedTuple):
    cone: Cone
    rows: slice


Blocks = Iterable[tuple[str, Cone, Any]]  # each one's name, its cone and its sparse rows of [A, b]


class ConicProgram(NamedTuple):
    """The `objective` c, the sparse `matrix` A and the `offset` b, with their rows in `blocks`.

    `elements` numbers the finite element of each unknown. It guides the order of elimination, and
    does not change the program.
    """

    objective: NDArray
    matrix: Any
    offset: NDArray
    blocks: dict[str, Block]
    elements: NDArray

    @classmethod
    def stacked(cls, objective: NDArray, parts: Blocks, elements: NDArray) -> "ConicProgram":
        blocks, first, parts = {}, 0, list(parts)
        for name, cone, rows in parts:
            blocks[name] = Block(cone, slice(first, first := first + rows.shape[0]))
        whole = sparse.vstack([rows.tocsr() for *_, rows in parts], "csr")
        whole.eliminate_zeros()
        offset = whole @ np.append(np.zeros(len(objective)), 1.0)
        return cls(objective, whole[:, :-1], offset, blocks, elements)


class Goal(NamedTuple):
    """What a solution is needed for.

    Either x or the duals must be feasible almost exactly. Neither need be nearer its optimum than
    the share `gap`. `unit` is about the size of x. `watch` is told the work of each
    iteration, in unknowns, and may raise an exception to stop the solve.
    """

    exact_duals: bool
    gap: float
    unit: float
    watch: Callable[[int], object] = lambda _work: None


class Solution(NamedTuple):
    """A point that a back end reached, in the program's own units. Nothing vouches for it."""

    x: NDArray
    slacks: NDArray  # A·x + b
    duals: NDArray  # z, in the dual cone, with c + Aᵀz = 0
    futile: bool = False  # no x has a positive objective, or it has no limit


Backend = Callable[[ConicProgram, Goal], Iterator[Solution]]  # each one more exact than the last
