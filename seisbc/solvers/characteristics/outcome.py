"""The load multiplier that the nets carry, and what its checks found."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...model.footing import CIRCLE, area_of, footing_of
from ...model.status import Status
from . import columns as col
from .ground import stable_depth, tabulate
from .layout import PRESSURE, SETTLED, column_of
from .modes import BACKWARD, SCOOP_BEYOND, SCOOP_UNDER
from .refinement import Solution, is_centred, solve
from .unknowns import FRONT_DEPTH, FRONT_SHARE, GAP, REAR_DEPTH

REGIMES = ("none", "centred", "two nets", "one net", "lifting", "scoop")
_THINNEST = 1e-3  # of the width: ground that stands no deeper has failed
# Of the stable depth. Soil close above that has little strength to spare, and draws a failure down:
# the nets hold to the elements' bracket up to about 0.85, and are 5% over it at 0.9.
_WITHIN_REACH = 0.75

# The most that an answer with the status ok may have, as shares of it.
LIMITS = {"error": 5e-3, "residual": 1e-3, "inadmissible": 1e-2, "allowance": 0.15}


class Outcome(NamedTuple):
    """The nets' answer for each case. `multiplier` is infinite where they say nothing."""

    multiplier: NDArray[np.float64]
    status: NDArray[np.int8]
    regime: NDArray[np.int8]
    contact: NDArray[np.float64]  # as a share of the width
    error: NDArray[np.float64]
    residual: NDArray[np.float64]
    inadmissible: NDArray[np.float64]
    allowance: NDArray[np.float64]
    slip: NDArray[np.float64]  # the footing's motion, in widths, at a speed of its own
    sinking: NDArray[np.float64]
    spin: NDArray[np.float64]
    shape_factor: Any = 1.0  # of an estimate
    sliding_depth: Any = np.inf  # under the base, where an estimate's plane solutions find it

    @classmethod
    def empty(cls, size: int) -> "Outcome":
        codes: list[Any] = [np.zeros(size, np.int8) for _ in range(2)]
        return cls._make([np.zeros(size), *codes, *np.zeros((9, size)), np.full(size, np.inf)])

    def put(self, where: Any, other: "Outcome") -> None:
        for name in self._fields:
            getattr(self, name)[where] = getattr(other, name)


def _scoop_depth(found: NDArray, phi: NDArray) -> NDArray:
    """The depth of the spiral's lowest point, from its pole and its exit."""
    slip, spin = found[:, column_of("slip")], found[:, column_of("spin")]
    turn = found[:, FRONT_SHARE] - np.pi / 4 - phi / 2
    return -slip / spin * (np.exp(-turn * np.tan(phi)) * np.cos(phi) / np.cos(turn + phi) - 1)


def _judged(table: NDArray, solution: Solution) -> Outcome:
    found, trial = solution.found, solution.trial
    scoop, pressure = trial >= SCOOP_UNDER, np.maximum(solution.pressure, 0.0)
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = {n: abs(found[:, column_of(n)] / found[:, PRESSURE]) for n in list(LIMITS)[1:]}
        scooped = np.where(scoop, _scoop_depth(found, table[:, col.PHI]), 0.0)
    too_deep = np.fmax(solution.reach, scooped) > _WITHIN_REACH * stable_depth(table)
    shares["error"] = solution.error
    shares = {name: np.where(pressure > 0, share, 0.0) for name, share in shares.items()}
    shares["allowance"] += solution.slip
    beyond = {name: ~(share <= LIMITS[name]) for name, share in shares.items()}
    freed = np.where(scoop, found[:, FRONT_DEPTH] * (trial < SCOOP_BEYOND), found[:, GAP])
    way = np.where(trial & BACKWARD, -1.0, 1.0)
    # A block in equilibrium has the load over its contact, which is at the heel under a scoop.
    off_contact = freed > 0.5 + np.where(scoop, -way, way) * table[:, col.ECCENTRICITY]
    unsolved = np.isinf(pressure) | (found[:, SETTLED] == 0) | beyond["residual"]
    faults = {
        Status.no_capacity: (pressure == 0) & ~too_deep,
        Status.unsolved: (pressure > 0) & unsolved,
        Status.size_limit: solution.cramped | too_deep,
        Status.inadmissible: beyond["inadmissible"] | off_contact,
        Status.imprecise: beyond["error"] | beyond["allowance"] | solution.doubted,
    }
    regimes = {
        "centred": is_centred(table),
        "scoop": scoop,
        "lifting": found[:, GAP] > 0,
        "two nets": found[:, REAR_DEPTH] > 0.1 * found[:, FRONT_DEPTH],
    }
    return Outcome(
        pressure,
        np.select(list(faults.values()), list(faults), Status.ok),
        np.select(list(regimes.values()), [*map(REGIMES.index, regimes)], REGIMES.index("one net")),
        1 - freed,
        **shares,
        slip=way * found[:, column_of("slip")],
        sinking=found[:, column_of("sinking")],
        spin=way * found[:, column_of("spin")],
    )


def tabulated(
    case: Mapping[str, Any], load: Sequence, size: int
) -> tuple[NDArray, NDArray, NDArray]:
    """The cases' table, their unit of stress, and whether each has a net to solve."""
    vertical, horizontal, moment = load[:3]
    pressing = np.where(vertical > 0, vertical, np.inf)
    line = {"load_inclination": horizontal / pressing, "load_eccentricity": moment / pressing}
    table, unit = tabulate({**case, **line}, size)
    on_base = 2 * abs(moment) < vertical * case["width"]
    return table, unit, on_base & (unit > 0) & (stable_depth(table) > _THINNEST)


def under(case: Mapping[str, Any], load: Sequence, size: int) -> Outcome:
    """The outcome of a `load` in proportion. One that does not press is left to the mechanisms."""
    table, unit, solvable = tabulated(case, load, size)
    vertical, outcome = np.broadcast_to(load[0], size), Outcome.empty(size)
    outcome.status[vertical > 0] = Status.no_capacity
    floats = (unit == 0) & is_centred(table)
    if solvable.any():
        table = table[solvable]
        outcome.put(solvable, _judged(table, solve(table, footing_of(case) is CIRCLE)))
    # Ground without strength is a fluid, which floats a load that matches the surcharge.
    pressure = np.where(floats, case["surcharge"] * (1 - case["kv"]), outcome.multiplier * unit)
    outcome.multiplier[:] = np.inf
    np.divide(pressure * area_of(case), vertical, out=outcome.multiplier, where=vertical > 0)
    return outcome
