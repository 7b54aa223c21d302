"""Accelerograms, and the units that their files state."""

import re
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ..files.series_files import heading_lines, read_series
from ..model.case import Case, checked
from ..model.results import Result
from ..support.checks import given, read_only
from ..support.printing import quantity

GRAVITY = 9.80665  # m/s²
_IN_G = {"g": 1.0, "m/s2": 1 / GRAVITY, "cm/s2": 0.01 / GRAVITY, "mm/s2": 0.001 / GRAVITY}
_IN_G |= {"in/s2": 0.0254 / GRAVITY, "ft/s2": 0.3048 / GRAVITY, "mg": 0.001, "%g": 0.01}
_SPELLINGS = {"gal": "cm/s2", "gals": "cm/s2", "g's": "g", "g’s": "g", "gs": "g"}
_STATED_UNIT = r"(?<!time )\bunits?\b\s*(?:of|are|is|in)?[\s:=(\[]*([^\s,;)\]\"]+)"
_COLUMN_UNIT = r"(?:[(\[]|\bacc\w*?(?:_| in ))\s*([^,;()\[\]\"\t]+)"


@dataclass(frozen=True, eq=False, repr=False)
class Record(Result):
    """`acceleration` is in g, at steps of `dt` seconds. `file_units` are those it was read in."""

    acceleration: NDArray[np.float64]
    dt: float
    file_units: str

    title: ClassVar = "Accelerogram"
    strip_units: ClassVar = {"acceleration": "g", "time": "s", "dt": "s"}
    bound: ClassVar = "record"

    @property
    def time(self) -> NDArray:
        return self.dt * np.arange(len(self.acceleration))

    def _lines(self) -> list[tuple[str, str]]:
        return [
            ("samples", f"{len(self.acceleration)}, read in {self.file_units}"),
            ("peak", quantity(np.abs(self.acceleration).max(), "g")),
        ]

    def _cautions(self) -> list[str]:
        return []


def _unit(text: str) -> str | None:
    plain = re.sub(r"[\s^*]|\.$", "", text.lower()).replace("sec", "s").replace("²", "2")
    plain = re.sub(r"[./·]?s-2$|/s/s$", "/s2", plain)
    plain = _SPELLINGS.get(plain, plain)
    return plain if plain in _IN_G else None


def _header_unit(header: list[str]) -> str | None:
    """From a statement of units, or from the heading of the column. A quoted peak is neither."""
    text = "\n".join(header)
    if other := re.search(r"(velocity|displacement)\W+time|DATA_TYPE:\s*(vel|dis)\w*", text, re.I):
        raise ValueError(f"it is not an acceleration: its header says {other[0]!r}")
    stated = re.findall(_STATED_UNIT, text, re.I)
    lines = heading_lines(header)
    headings = [line for line in lines if not re.search(r"peak|pga|max", line, re.I)]
    headed = [unit for line in headings for unit in re.findall(_COLUMN_UNIT, line, re.I)]
    headed += re.findall(r'[^\s,;"]+', lines[-1]) if len(lines) > 1 else []
    found = set(filter(None, map(_unit, stated + headed)))
    if len(found) > 1:
        raise ValueError(f"its header gives the units as both {' and '.join(sorted(found))}")
    if not found and stated and "/" in stated[0]:
        raise ValueError(f"its units, {stated[0]!r}, are not those of an acceleration")
    if not found and (rates := [unit for unit in headed if re.search(r"m/s(ec)?\s*$", unit)]):
        raise ValueError(f"its units, {rates[0]!r}, are not those of an acceleration")
    return found.pop() if found else None


def record_from(path: str | PathLike[str], units: str | None, dt: Any) -> Record:
    own = _unit(units) if isinstance(units, str) else None
    if units is not None and own is None:
        raise ValueError(f"units = {units!r} is unknown; allowed: {', '.join(_IN_G)}, gal")
    step = checked(**given(dt=dt)).get("dt")
    if isinstance(step, np.ndarray):
        raise ValueError("dt must be one number for a file")
    series = read_series(Path(path), step)
    try:
        stated = _header_unit(series.header)
        if stated and own and stated != own:
            raise ValueError(f"units = {units!r} contradicts its header, which says {stated}")
        if not (unit := stated or own):
            raise ValueError(f"it states no units; pass units, one of {', '.join(_IN_G)}")
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    case = Case(checked(dt=series.dt))
    return Record(case, read_only(series.values * _IN_G[unit]), case["dt"], unit)
