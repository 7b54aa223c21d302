"""Every numeric keyword: its meaning, unit and allowed range."""

from dataclasses import dataclass
from typing import Any

from ..kernels.fan import FEWEST_BLOCKS, MOST_BLOCKS

_HUGE = 1e12  # far beyond any footing, and far short of overflow


@dataclass(frozen=True)
class Keyword:
    meaning: str
    unit: str
    low: float
    high: float
    open_ends: bool = False

    def admits(self, value: Any) -> Any:
        """Elementwise, and false for NaN."""
        if self.open_ends:
            return (value > self.low) & (value < self.high)
        return (value >= self.low) & (value <= self.high)

    def allowed(self, name: str) -> str:
        relation = "<" if self.open_ends else "<="
        return f"{self.low:g} {relation} {name} {relation} {self.high:g} {self.unit}".rstrip()


def circle_unit(strip_unit: str) -> str:
    """A circle's loads are not per metre run."""
    return {"kN/m": "kN", "kN m/m": "kN m"}.get(strip_unit, strip_unit)


COMPONENTS = ("vertical", "horizontal", "moment")  # of a load

KEYWORDS = {
    "width": Keyword("width B of a strip", "m", 1e-6, 1e6),
    "diameter": Keyword("diameter of a circular footing, in place of width", "m", 1e-6, 1e6),
    "phi": Keyword("friction angle", "deg", 0, 60),
    "cohesion": Keyword("cohesion at the surface", "kPa", 0, _HUGE),
    "gradient": Keyword("increase of cohesion with depth", "kPa/m", 0, _HUGE),
    "unit_weight": Keyword("unit weight of the soil", "kN/m3", 0, _HUGE),
    "surcharge": Keyword("pressure on the ground beside the footing", "kPa", 0, _HUGE),
    "kh": Keyword("horizontal acceleration", "g", 0, 5),
    "kv": Keyword("vertical acceleration; positive lightens", "g", -1, 1, open_ends=True),
    "inclination": Keyword("load's angle from the vertical", "deg", -90, 90, open_ends=True),
    "eccentricity": Keyword("load's offset from the centre", "m", -_HUGE, _HUGE),
    "vertical": Keyword("vertical force on the footing", "kN/m", 0, _HUGE),
    "horizontal": Keyword("horizontal force, positive to the toe", "kN/m", -_HUGE, _HUGE),
    "moment": Keyword("moment; positive presses the toe down", "kN m/m", -_HUGE, _HUGE),
    "height": Keyword("height of the structure's centre of mass", "m", 0, _HUGE),
    "ky": Keyword("yield acceleration", "g", 1e-9, _HUGE),
    "dt": Keyword("time step", "s", 1e-9, 1e6),
    "weight": Keyword("structure's weight, to count its mass beside a force", "kN/m", 0, _HUGE),
    "gyration": Keyword("structure's radius of gyration about its centre of mass", "m", 0, 1e6),
    "inclusion_spacing": Keyword("side of the inclusions' square grid", "m", 1e-6, 1e6),
    "inclusion_length": Keyword("length of an inclusion", "m", 0, 1e6),
    "inclusion_diameter": Keyword("diameter of an inclusion", "m", 1e-6, 1e6),
    "inclusion_gravel_phi": Keyword("friction angle of the gravel; 90 for no limit", "deg", 1, 90),
    "inclusion_yield_strength": Keyword("yield strength of its section", "kPa", 0, _HUGE),
    "inclusion_thickness": Keyword("wall thickness, if hollow", "m", 0, 1e6),
    "inclusion_axial": Keyword("axial capacity of one", "kN", 0, _HUGE),
    "inclusion_shear": Keyword("shear capacity of one", "kN", 0, _HUGE),
    "inclusion_bending": Keyword("bending capacity of one", "kN m", 0, _HUGE),
    "inclusion_extent": Keyword("width or diameter of the grid", "m", 1e-6, 1e6),
    "inclusion_shaft_friction": Keyword("limit of shaft friction", "kPa", 0, _HUGE),
    "blocks": Keyword("number of blocks in mechanism multiblock", "", FEWEST_BLOCKS, MOST_BLOCKS),
    "gap": Keyword("width of the bracket to refine to, over its lower end", "", 1e-3, 10),
    "gamma_m": Keyword("partial factor that divides cohesion and tan(phi)", "", 0.1, 10),
    "gamma_rd": Keyword("partial factor that divides the resistance", "", 0.1, 10),
}
