"""Nelder and Mead's (1965) simplex in the unit box, as a step that needs one evaluation.

Lanes take different moves under masks, so all of them keep evaluating together. The state's rows
are the trial point, the move that made it, then each vertex as (value, point), best first.
"""

import math

from ....kernels.blocks import Rows
from ....kernels.lanes import Lanes, Mask, Real, clip, total, where

# A move is the trial point's place on the line from the centroid (0) to the pivot vertex (1).
REFLECT, CONTRACT, EVALUATE, EXPAND = -1.0, 0.5, 1.0, 2.0

Vertex = list[Lanes]


def state_rows(n: int) -> int:
    return n + 1 + (n + 1) ** 2


def _choose(mask: Mask, chosen: Vertex, otherwise: Vertex) -> Vertex:
    return [where(mask, a, b) for a, b in zip(chosen, otherwise, strict=True)]


def _insert(vertices: list[Vertex], trial: Vertex, expanding: Mask) -> list[Vertex]:
    """Let a better trial replace its pivot: the best vertex if expanding, else the worst."""
    beats = [(trial[0] < vertex[0]) & ~expanding for vertex in vertices]
    result = [_choose(trial[0] < vertices[0][0], trial, vertices[0])]
    for i in range(1, len(vertices)):
        result.append(_choose(beats[i - 1], vertices[i - 1], _choose(beats[i], trial, vertices[i])))
    return result


def _shrink(vertices: list[Vertex], mask: Mask) -> list[Vertex]:
    """Halve towards the best vertex. An infinite value queues a vertex for evaluation."""
    best, *others = vertices
    return [best] + [
        [where(mask, math.inf, vertex[0])]
        + [where(mask, 0.5 * (x + b), x) for x, b in zip(vertex[1:], best[1:], strict=True)]
        for vertex in others
    ]


def advance(state: Rows, evaluated: Rows, n: int) -> list[Real]:
    """Take in the trial point's value; return the state with the next trial point."""
    value, move = evaluated[0], state[n]
    vertices = [state.take((i + 1) * (n + 1), n + 1) for i in range(n + 1)]
    reflected = move.equals(REFLECT)
    expand = reflected & (value < vertices[0][0])
    contract = reflected & (value >= vertices[n - 1][0])
    failed = move.equals(CONTRACT) & (value >= vertices[n][0])
    vertices = _insert(vertices, [value, *state.take(0, n)], move.equals(EXPAND))
    vertices = _shrink(vertices, failed)
    move = where(contract, CONTRACT, where(expand, EXPAND, REFLECT))
    move = where(vertices[n][0].equals(math.inf), EVALUATE, move)
    trial = []
    for row in range(1, n + 1):
        pivot = where(expand, vertices[0][row], vertices[n][row])
        others = [where(expand, vertices[n][row], vertices[0][row])]
        centroid = total(others + [vertex[row] for vertex in vertices[1:n]]) * (1 / n)
        trial.append(clip(centroid + move * (pivot - centroid), 0.0, 1.0))
    return [*trial, move, *(entry for vertex in vertices for entry in vertex)]


def initial_state(start: tuple[float, ...], size: float) -> list[float]:
    """A right-angled simplex that opens towards the box's centre, nothing yet evaluated."""
    points = [list(start) for _ in range(len(start) + 1)]
    for axis, x in enumerate(start):
        points[axis][axis] += size if x < 0.5 else -size
    return [*start, EVALUATE, *(entry for point in points for entry in (math.inf, *point))]
