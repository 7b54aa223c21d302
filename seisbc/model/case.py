"""Check a question's arguments, and hold them as cases that broadcast together."""

import math
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..support.checks import as_array, read_only, require
from .keywords import KEYWORDS, circle_unit


def _number(name: str, value: Any) -> Any:
    keyword = KEYWORDS[name]
    if type(value) in (float, int) and keyword.admits(value):
        return float(value)
    allowed = f"allowed: {keyword.allowed(name)}"
    array = as_array(name, value)
    if array.dtype.kind not in "fiu":
        is_real = np.vectorize(lambda v: isinstance(v, numbers.Real) and type(v) is not bool, "?")
        require(is_real(array), name, array, f"is not a real number; {allowed}")
        require(keyword.admits(array), name, array, f"is out of range; {allowed}")
    array = np.array(array, np.float64, order="C")  # a copy: the result keeps it
    if array.size and not (keyword.admits(array.min()) and keyword.admits(array.max())):
        require(keyword.admits(array), name, array, f"is out of range; {allowed}")
    return read_only(array)


def _switch(name: str, value: Any) -> Any:
    if type(value) is bool:
        return value
    array = as_array(name, value)
    valid = np.isin(array, (0, 1)) if array.dtype.kind in "bfiuO" else np.zeros(array.shape, bool)
    require(valid, name, array, "is not allowed; use True or False")
    return read_only(array.astype(bool))


class Case(Mapping[str, Any]):
    """Checked values by name: Python scalars, or read-only arrays that broadcast to `shape`."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = dict(values)
        self._arrays = {k: v for k, v in values.items() if isinstance(v, np.ndarray)}
        shapes = {name: array.shape for name, array in self._arrays.items()}
        try:
            self.shape: tuple[int, ...] = np.broadcast_shapes(*shapes.values()) if shapes else ()
        except ValueError:
            listed = ", ".join(f"{self.label(name)} {shape}" for name, shape in shapes.items())
            raise ValueError(f"the shapes do not broadcast together: {listed}") from None
        self.size = math.prod(self.shape)

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Any:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def area(self) -> Any:
        return area_of(self)

    def label(self, name: str) -> str:
        """The keyword under which the user gave a value."""
        return "diameter" if name == "width" and self.get("circular") else name

    def unit(self, strip_unit: str) -> str:
        return circle_unit(strip_unit) if self.get("circular") else strip_unit

    def replace(self, **values: Any) -> "Case":
        return Case(self._values | values)

    def with_axis(self) -> "Case":
        """With a last axis of length 1, for questions that answer with a curve for each case."""
        arrays = self._arrays | {"width": np.broadcast_to(self["width"], self.shape)}
        return self.replace(**{name: array[..., np.newaxis] for name, array in arrays.items()})

    def chunk(self, part: slice) -> dict[str, Any]:
        """Some cases, in flat order. Only these are broadcast, so a large grid costs no memory."""
        chunk = self._values.copy()
        for name, array in self._arrays.items():
            whole = array.shape == self.shape and array.flags.c_contiguous
            chunk[name] = (array.ravel() if whole else np.broadcast_to(array, self.shape).flat)[
                part
            ]
        return chunk


def checked(**arguments: Any) -> dict[str, Any]:
    """Numeric keywords and `tension`, each within its range."""
    return {
        name: _switch(name, value) if name == "tension" else _number(name, value)
        for name, value in arguments.items()
    }


def footing_case(width: Any, diameter: Any, **arguments: Any) -> dict[str, Any]:
    """As `checked`. A circle's diameter is held as its width."""
    if (width is None) == (diameter is None):
        raise ValueError("give either width, for a strip, or diameter, for a circle")
    size = _number("width", width) if diameter is None else _number("diameter", diameter)
    return {"width": size, "circular": diameter is not None, **checked(**arguments)}


def area_of(case: Mapping[str, Any]) -> Any:
    """Of the base; per metre run for a strip."""
    return np.pi / 4 * case["width"] ** 2 if case.get("circular") else case["width"]


def require_load_on_footing(case: Case) -> None:
    require(
        abs(case["eccentricity"]) < case["width"] / 2,
        "eccentricity",
        case["eccentricity"],
        f"puts the load off the footing; allowed: |eccentricity| < {case.label('width')}/2",
    )
