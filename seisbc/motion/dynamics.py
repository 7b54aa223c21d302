"""The kinetic energy theorem on a collapse: mass·d(speed)/dt = drive·(load − limit)."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..model.case import Case
from ..model.ground import soil_at_base
from ..support.units import GRAVITY

_NO_SOIL = 1e-12  # of ∫|U|² under a unit footing


class Velocity(NamedTuple):
    """The velocity of the base's centre, in m and radians."""

    slip: Any
    settlement: Any
    rotation: Any

    def lateral_work(self, height: Any) -> Any:
        """The work of a unit horizontal force at a height."""
        return self.slip + height * self.rotation


class Structure(NamedTuple):
    weight: Any
    height: Any
    gyration: Any

    def momentum(self, moving: Velocity, along: Velocity) -> Any:
        """The momentum of one motion along another, in kN, for masses are weights here."""
        sideways = moving.lateral_work(self.height) * along.lateral_work(self.height)
        turning = moving.rotation * along.rotation * self.gyration**2
        return self.weight * (sideways + moving.settlement * along.settlement + turning)


class Mode(NamedTuple):
    """A collapse's motion at unit speed, in each case. Weights are times |U|², in kN.

    `flow` is the footing's velocity by the flow rule, which the equation of motion needs. It is
    seen to move by `lasting`, and by `lifting`, which is undone when the base closes.
    """

    flow: Velocity
    lasting: Velocity
    lifting: Velocity
    soil_weight: NDArray
    soil_drive: NDArray  # the work of its inertia for a unit kh
    still: NDArray  # the collapse does not move the footing

    def along(self, length: Any) -> "Mode":
        """A strip's mode, over this length."""
        soil = {name: getattr(self, name) * length for name in ("soil_weight", "soil_drive")}
        return self._replace(**soil)

    def k_factor(self, case: Case) -> NDArray:
        """Pecker's (1998) K in ω = K/(ρB³)·∫(T − T⁺)dt; B⁴ for a circle. Infinite with no soil."""
        run = case["length"] if "length" in case else case["width"] ** (case.footing.dimension - 1)
        size = case["unit_weight"] * case["width"] ** 3 * run
        work = size * np.abs(self.flow.rotation) * self.flow.lateral_work(case["height"])
        return over(work, self.soil_weight)


def over(work: Any, mass: Any, otherwise: float = np.inf) -> NDArray:
    return np.where(mass > 0, work / np.where(mass > 0, mass, 1.0), otherwise)


def _without_dilation(flow: Velocity, width: Any, friction: Any) -> Velocity:
    """The velocity if the edge that sinks follows the slip surface, and does not leave it at φ.

    A lone block that slides by Coulomb's law goes 1/cos φ as far as one that dilates.
    """
    edge = flow.settlement + abs(flow.rotation) * width / 2
    slip = np.sign(flow.slip) * np.maximum(abs(flow.slip) - friction * edge, 0.0)
    return Velocity(slip, flow.settlement + friction * abs(flow.slip), flow.rotation)


def mode_of(case: Case, rate: dict[str, NDArray]) -> Mode:
    """The mode of a collapse's `motion`, which may give the weights that its integrals are for."""
    width, weights = case["width"], {**case, **rate}
    area = width**case.footing.dimension
    body, surface = weights["unit_weight"] * width * area, weights["surcharge"] * area
    still = (rate["slip"] == 0) & (rate["sinking"] == 0) & (rate["spin"] == 0)
    slides = (rate["kinetic"] < _NO_SOIL) & (rate["spin"] == 0) | still
    flow = Velocity(
        np.where(slides, 1.0, rate["slip"]), ~slides * rate["sinking"], rate["spin"] / width
    )
    seen = _without_dilation(flow, width, ~slides * np.tan(np.radians(soil_at_base(case)[0])))
    # The base closes by turning about its sunken edge, and at least until its centre is down.
    turn = abs(seen.rotation)
    closing = np.clip(np.maximum(rate["lifted"] * turn, -2 * seen.settlement / width), 0.0, turn)
    lifting = Velocity(0.0, -closing * width / 2, np.sign(seen.rotation) * closing)
    sinking = np.maximum(seen.settlement - lifting.settlement, 0.0)
    return Mode(
        flow,
        Velocity(seen.slip, sinking, seen.rotation - lifting.rotation),
        lifting,
        soil_weight=~slides * (body * rate["kinetic"] + surface * rate["surcharge_kinetic"]),
        soil_drive=~slides * np.abs(body * rate["inertia"] + surface * rate["surcharge_inertia"]),
        still=still,
    )


class Equation(NamedTuple):
    """The equation of motion. A unit history is `force` on the structure, `seismic` on the soil."""

    mode: Mode
    structure: Structure
    vertical: Any
    level: Any
    force: Any
    seismic: Any

    def _mass(self) -> NDArray:
        return self.mode.soil_weight + self.structure.momentum(self.mode.flow, self.mode.flow)

    def _drive(self) -> NDArray:
        pushing = self.force * self.mode.flow.lateral_work(self.structure.height)
        return pushing + self.seismic * self.mode.soil_drive

    def gain(self) -> NDArray:
        """The acceleration for a unit excess. It is infinite where nothing with mass moves."""
        return over(GRAVITY * self._drive(), self._mass())

    def _rebound(self) -> NDArray:
        """The share of a falling structure's momentum that the mirrored collapse takes up.

        On rigid ground this is Housner's (1963) restitution. Only what the centre has risen gives
        back energy: the rest of the fall flattens the soil.
        """
        flow, lasting, lifting, *_ = self.mode
        falling = Velocity(0.0, -lifting.settlement, lifting.rotation)  # in the mirror
        taken = over(self.structure.momentum(falling, flow), self._mass(), 0.0)
        kept = 1 - over(lasting.settlement, -lifting.settlement)
        return np.maximum(taken, 0.0) * np.sqrt(np.maximum(kept, 0.0))

    def properties(self) -> dict[str, Any]:
        """The equation's constants, as the rocking block takes them."""
        flow, _, lifting, *_ = self.mode
        with np.errstate(invalid="ignore"):
            resisting = self.structure.momentum(lifting, lifting) * self.gain() / GRAVITY
        pushing = self.force * lifting.lateral_work(self.structure.height)
        return {
            "limit": self.level,
            "share": over(abs(lifting.rotation), abs(flow.rotation), 0.0),
            "fall": over(-self.vertical * lifting.settlement, resisting),
            "pull": over(pushing, resisting, 0.0),
            "rebound": self._rebound(),
        }

    def toppling_angle(self, width: Any) -> NDArray:
        """The tilt at which the weight uses up the yield level, or stands over the base's edge."""
        tilting = self.vertical * self.structure.height * abs(self.mode.flow.rotation)
        with np.errstate(invalid="ignore"):
            by_soil = np.arctan(over(self.level * self._drive(), tilting))
        return np.fmin(by_soil, np.arctan2(width / 2, self.structure.height))
