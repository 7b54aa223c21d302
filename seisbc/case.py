"""Check a question's arguments, and hold them as cases that broadcast together."""

import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .keywords import KEYWORDS, circle_unit


class FrozenDict(dict):
    """Unlike a mapping proxy, it pickles and converts to JSON."""

    def _refuse(self, *_args: Any, **_keywords: Any) -> NoReturn:
        raise TypeError("results are immutable")

    __setitem__ = __delitem__ = __ior__ = _refuse
    clear = pop = popitem = setdefault = update = _refuse

    def __reduce__(self) -> tuple:
        return FrozenDict, (dict(self),)


class ArgumentError(ValueError):
    """An impossible argument. `index` places the first bad entry, if the argument is an array."""

    def __init__(self, name: str, value: Any, problem: str, index: tuple[int, ...] = ()) -> None:
        super().__init__(name, value, problem, index)
        self.index = index
        self.cause = f"{name} = {value!r} {problem}"

    def __str__(self) -> str:
        return f"{self.cause} (at index {list(self.index)})" if self.index else self.cause


def require(valid: Any, name: str, values: Any, problem: str) -> None:
    """Raise for the first entry of `values` where `valid` is false."""
    if valid is True or np.all(valid):
        return
    index = tuple(map(int, np.unravel_index(np.argmin(valid), np.shape(valid))))
    value = np.broadcast_to(values, np.shape(valid))[index]
    raise ArgumentError(
        name, value.item() if isinstance(value, np.generic) else value, problem, index
    )


def read_only(array: NDArray) -> Any:
    """A result's value: a Python scalar, or an array that cannot be changed."""
    if array.ndim == 0:
        return array.item()
    array.flags.writeable = False
    return array


def as_array(name: str, value: Any) -> NDArray:
    if np.ma.is_masked(value):
        raise ValueError(f"{name} has masked entries; fill or drop them")
    try:
        return np.asarray(value)
    except ValueError:
        raise ValueError(f"{name} is ragged: its rows must be of one length") from None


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


def choice(name: str, value: Any, options: Sequence[str | None]) -> Any:
    """The index of each entry among the options, in any letter case."""
    indices = {option and option.lower(): index for index, option in enumerate(options)}

    def find(entry: Any) -> int:
        return indices.get(entry and entry.lower(), -1) if isinstance(entry, str | None) else -1

    if isinstance(value, str | None) and find(value) >= 0:
        return find(value)
    array = as_array(name, value)
    found = np.vectorize(find, [np.int8])(array)
    require(found >= 0, name, array, f"is unknown; allowed: {', '.join(map(str, options))}")
    return read_only(found)


def count(name: str, value: Any, low: int, high: int) -> int:
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    if not (whole and low <= value <= high):
        raise ArgumentError(name, value, f"is not allowed; use a whole number from {low} to {high}")
    return int(value)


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


def given(**arguments: Any) -> dict[str, Any]:
    """The optional arguments that are not None."""
    return {name: value for name, value in arguments.items() if value is not None}


def require_load_on_footing(case: Case) -> None:
    require(
        abs(case["eccentricity"]) < case["width"] / 2,
        "eccentricity",
        case["eccentricity"],
        f"puts the load off the footing; allowed: |eccentricity| < {case.label('width')}/2",
    )
