"""The pressure that fails a strip or a centred circle on any ground, from a table of solutions.

The table's nodes lie at fixed widths and inclinations, and the elements solve each when it is first
needed. So all the loads and all the sizes of footing on one ground share a few solves, and no
answer depends on what else was asked.
"""

import threading
from collections import OrderedDict
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.case import Case, rows_of
from ...model.ground import soil_at_base, value_of
from ...model.keywords import GROUND, KEYWORDS, MODELS, OF_LAYERS, SOIL
from ...model.load import Load
from ...model.loading import Loading
from ...model.solver import Search
from ...model.status import Status, gravest
from ...support.progress import silenced
from ...support.threads import run_all, thread_count

_OF_GROUND = frozenset((*SOIL, *GROUND, *MODELS, *OF_LAYERS, "layered")) - {"base_phi"}
_OF_SLOPE = ("slope", "setback", "slope_height", "reservoir")

_WIDTHS_IN_A_DOUBLING, _KH_STEP = 2, 0.02
_ANGLE_STEP, _STEEPEST = np.radians(6), np.radians(84)
_STEPS_TO_SLIDING = 5.2  # without cohesion, so that the last node lies just short of sliding
_GAP = 0.12  # at which `best` is within about 3%
_TRIANGLES = 3000  # which ordinary ground does not need, and which bounds the time on any other
_KEPT = 50_000  # nodes
_UNIT_PRESSURE = Loading(Load.stated_in, effective=True)


class Node(NamedTuple):
    """One plane problem. `ground` has the keywords and their values."""

    ground: tuple[tuple[str, Any], ...]
    circular: bool
    width: float
    inclination: float


class Plane(NamedTuple):
    """The effective pressure at failure, and how far under the base the ground slides by itself."""

    pressure: Any
    status: Any
    sliding_depth: Any


_solved: OrderedDict[Node, Plane] = OrderedDict()
_busy: dict[Node, threading.Lock] = {}


def forget() -> None:
    """Empty the table, as a measure of its cost must."""
    _solved.clear()


def _solve(search: Search, node: Node) -> Plane:
    shape = {"circular": node.circular, "reinforced": False, "width": node.width}
    settings = {"gap": _GAP, "elements": _TRIANGLES, "threads": 1}
    case = Case(dict(node.ground) | shape | settings)
    loads = {"vertical": case.area(), "horizontal": node.inclination * case.area()}
    with silenced(lines=True):
        found: Any = search(case.replace(**loads), _UNIT_PRESSURE)
    status = found.status_codes()[0]
    # Where the gap did not close, `best` is little more than a guess.
    pressure = float(np.nan_to_num(min(found.best, found.lower * (1 + _GAP)), posinf=0.0))
    # The estimate has its own rule for ground that slides: a strip reaches it sooner than a pad.
    usable = pressure > 0 or status == Status.no_capacity
    return Plane(pressure, Status.ok if usable else status, found.sliding_depth()[0])


def _remembered(search: Search, node: Node) -> Plane:
    """A node's solution. Threads that want the same one wait for the first."""
    with _busy.setdefault(node, threading.Lock()):
        if (plane := _solved.get(node)) is None:
            _solved[node] = plane = _solve(search, node)
            with suppress(KeyError):
                while len(_solved) > _KEPT:
                    _solved.popitem(last=False)
        _busy.pop(node, None)
    return plane


def simplex_around(points: NDArray) -> tuple[NDArray, NDArray]:
    """The corners (point, corner, axis) of the whole-numbered simplex that holds each point.

    Their barycentric weights (point, corner) come second. This is Kuhn's (1960) triangulation.
    """
    points = points.round(9)
    lowest = np.floor(points)
    order = np.argsort(lowest - points, axis=1, kind="stable")
    shares = np.take_along_axis(points - lowest, order, axis=1)
    steps = np.pad(np.eye(points.shape[1])[order], ((0, 0), (1, 0), (0, 0)))
    weights = -np.diff(shares, axis=1, prepend=1.0, append=0.0)
    return lowest[:, np.newaxis] + steps.cumsum(axis=1), weights


def _angle_step(ground: Mapping[str, Any]) -> float:
    phi, cohesion = soil_at_base(ground)
    sliding = np.arctan(value_of(ground, "roughness") * np.tan(np.radians(phi)))
    return float(sliding / _STEPS_TO_SLIDING if sliding and not cohesion else _ANGLE_STEP)


def _key(ground: dict[str, Any]) -> tuple[tuple[str, Any], ...]:
    """A ground's keywords, without those that change nothing."""
    idle = {name for name in GROUND if name in ground and ground[name] == KEYWORDS[name].idle}
    if not ground.get("slope"):
        idle.update(_OF_SLOPE)
    idle.discard("saturated_weight")
    return tuple(sorted(pair for pair in ground.items() if pair[0] not in idle))


class Planes:
    """The table on the ground of some cases. Where kh `grows`, it has nodes in that too."""

    def __init__(self, search: Search, case: Mapping[str, Any], grows: bool) -> None:
        self._search, self._grows = search, grows
        self._threads = thread_count(case.get("threads"))
        self.ground = {"kh": 0.0} | {k: v for k, v in case.items() if k in _OF_GROUND}

    def _grounds(self, rows: NDArray, changes: dict[str, Any]) -> tuple[list[dict], NDArray]:
        """The distinct grounds of these rows, and the number of each row's."""
        ground = rows_of(self.ground, rows)
        ground = {name: v for name, v in (ground | changes).items() if v is not None}
        varying: dict[str, Any] = {name: v for name, v in ground.items() if np.ndim(v)}
        columns = [np.zeros(len(rows)), *varying.values()]
        _, firsts, which = np.unique(columns, return_index=True, return_inverse=True, axis=1)
        own = [ground | {name: v[row].item() for name, v in varying.items()} for row in firsts]
        return own, which.ravel()

    def _looked_up(self, nodes: list[Node]) -> NDArray:
        found: list[Any] = [_solved.get(node) for node in nodes]
        missing = [index for index, plane in enumerate(found) if plane is None]

        def solve(part: slice) -> None:
            found[missing[part.start]] = _remembered(self._search, nodes[missing[part.start]])

        run_all(solve, [slice(i, i + 1) for i in range(len(missing))], self._threads)
        return np.array(found, float).reshape(-1, len(Plane._fields))

    def at(
        self, rows: NDArray, width: NDArray, inclination: Any = 0.0, circular: bool = False,
        **changes: Any,
    ) -> Plane:  # fmt: skip
        """Strips, or centred circles, on the ground of these rows. None drops a keyword.

        The pressure is interpolated in its logarithm, so it is zero next to a node that carries
        nothing.
        """
        kh = np.broadcast_to(changes.get("kh", 0.0), len(rows))
        grounds, which = self._grounds(rows, changes | {"kh": kh * (not self._grows)})
        steps = np.array([_angle_step(ground) for ground in grounds])
        angle = np.minimum(np.arctan(abs(inclination)), _STEEPEST)
        places = [_WIDTHS_IN_A_DOUBLING * np.log2(width), angle / steps[which], kh / _KH_STEP]
        corners, weights = simplex_around(np.column_stack(places) * [1, 1, self._grows])
        corners[..., 1] *= np.where(np.asarray(inclination) < 0, -1, 1).reshape(-1, 1)
        used = weights > 0
        wanted = np.column_stack([which.repeat(used.sum(axis=1)), corners[used] + 0.0])
        distinct, index = np.unique(wanted, axis=0, return_inverse=True)

        def node(number: float, size: float, turn: float, shaking: float) -> Node:
            ground = grounds[int(number)] | ({"kh": shaking * _KH_STEP} if self._grows else {})
            tangent = float(np.tan(turn * steps[int(number)]))
            return Node(_key(ground), circular, 2 ** (size / _WIDTHS_IN_A_DOUBLING), tangent)

        table = np.zeros((*used.shape, len(Plane._fields)))
        table[used] = self._looked_up([node(*own) for own in distinct.tolist()])[index.ravel()]
        pressure, status, depth = table.T
        beyond = np.tan(_STEEPEST) / np.maximum(abs(inclination), np.tan(_STEEPEST))
        pressure = beyond * np.prod(pressure**weights.T, axis=0)
        return Plane(pressure, gravest(status.astype(np.int8)), depth.max(axis=0))
