"""The scaling T of all a program's cones together."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .....kernels.compilation import internal
from .....kernels.packs import pointer
from ..compiled import kernel
from ..program import Block
from .cones import ALGEBRAS


@internal(forceinline=True)
def _times(own: Any, count: int, size: int, down: int, across: int) -> None:
    blocks, values, found = own
    for cone in range(count):
        for i in range(size):
            total = 0.0
            for j in range(size):
                total += (
                    blocks[cone * size * size + i * down + j * across] * values[cone * size + j]
                )
            found[cone * size + i] = total


@kernel
def _apply(blocks: Any, values: Any, found: Any, transposed: bool) -> None:
    count, size, _ = blocks.shape
    own = pointer(blocks, 0), pointer(values, 0), pointer(found, 0)
    if size == 3:  # whose scaling is symmetric
        _times(own, count, 3, 3, 1)
    else:
        _times(own, count, size, 1 if transposed else size, size if transposed else 1)


class Scaling:
    """T, as each cone's matrix in turn, and the `point` λ that it takes the slacks to."""

    def __init__(self, kinds: tuple[Block, ...]) -> None:
        counts = [(rows.stop - rows.start) // cone.size for cone, rows in kinds]
        self._kinds, self._algebras = kinds, [ALGEBRAS[cone] for cone, _ in kinds]
        units = [np.tile(a.identity, n) for a, n in zip(self._algebras, counts, strict=True)]
        self.identity = np.concatenate(units, dtype=float)
        ends = np.cumsum([n * cone.size**2 for (cone, _), n in zip(kinds, counts, strict=True)])
        self.values, self.point = np.empty(ends[-1]), np.empty_like(self.identity)
        parts = zip(kinds, np.split(self.values, ends[:-1]), strict=True)
        self._blocks = [own.reshape(-1, cone.size, cone.size) for (cone, _), own in parts]

    def _by_kind(self, *vectors: NDArray) -> Iterator[tuple]:
        for (cone, rows), *own in zip(self._kinds, self._algebras, self._blocks, strict=True):
            yield *own, *(vector[rows].reshape(-1, cone.size) for vector in vectors)

    def update(self, slacks: NDArray, duals: NDArray) -> None:
        for algebra, blocks, s, z, point in self._by_kind(slacks, duals, self.point):
            algebra.scale(s, z, blocks, point)

    def apply(self, values: NDArray, transposed: bool = False) -> NDArray:
        found = np.empty_like(values)
        for _, *own in self._by_kind(values, found):
            _apply(*own, transposed)
        return found

    def stride(self, step: NDArray, share: float) -> float:
        """The multiple of a scaled step, at most 1, that goes this `share` of the way out."""
        reach = max(algebra.reach(*own) for algebra, _, *own in self._by_kind(self.point, step))
        return 1 / max(reach / share, 1.0)

    def aim(self, ds: NDArray, dz: NDArray, target: float) -> NDArray:
        """The sum of the scaled steps that would reach the central path at μ = `target`."""
        found = np.empty_like(ds)
        for algebra, _, *own, aim in self._by_kind(self.point, ds, dz, found):
            algebra.aim(*own, target, aim)
        return found
