"""A footing and its ground, as checked values that broadcast together."""

import math
from collections.abc import KeysView, Mapping
from functools import reduce
from operator import and_
from typing import Any

import numpy as np

from ..support.checks import require
from .footing import STRIP, Footing, footing_of
from .keywords import KEYWORDS, whole_unit

# A diameter is held as the width, and inclusions and layers as their fields. These mark them.
MARKS = {"diameter": "circular", "inclusions": "reinforced", "layers": "layered"}
# A model of the ground has a meaning only beside these keywords.
MODEL_NEEDS = {"side_soil": ("embedment",), "reservoir": ("slope", "water_depth")}


class Case(Mapping[str, Any]):
    """Checked values by name: Python scalars, or read-only arrays that broadcast to `shape`."""

    def __init__(self, values: Mapping[str, Any]) -> None:
        self._values = dict(values)
        self._arrays: dict[str, np.ndarray] = {}
        self.shape: tuple[int, ...] = ()
        if np.ndarray in map(type, values.values()):
            self._arrays = {k: v for k, v in values.items() if isinstance(v, np.ndarray)}
            self.shape = self._common_shape()
        self.size = math.prod(self.shape)

    def _common_shape(self) -> tuple[int, ...]:
        shapes = {name: array.shape for name, array in self._arrays.items()}
        try:
            return np.broadcast_shapes(*shapes.values())
        except ValueError:
            listed = ", ".join(f"{self.label(name)} {shape}" for name, shape in shapes.items())
            raise ValueError(f"the shapes do not broadcast together: {listed}") from None

    def __getitem__(self, name: str) -> Any:
        return self._values[name]

    def __iter__(self) -> Any:
        return iter(self._values)

    def keys(self) -> KeysView[str]:
        return self._values.keys()

    def __len__(self) -> int:
        return len(self._values)

    # A mapping's own go by way of an exception, which would show in the time of a single case.
    def __contains__(self, name: object) -> bool:
        return name in self._values

    def get(self, name: str, default: Any = None) -> Any:
        return self._values.get(name, default)

    @property
    def footing(self) -> Footing:
        return footing_of(self._values)

    def area(self) -> Any:
        return self.footing.area(self._values)

    def label(self, name: str) -> str:
        """The keyword under which the user gave a value."""
        return self.footing.size_keyword if name == "width" else name

    def unit(self, strip_unit: str) -> str:
        return strip_unit if self.footing is STRIP else whole_unit(strip_unit)

    def replace(self, **values: Any) -> "Case":
        return Case(self._values | values)

    def without(self, *names: str) -> "Case":
        return Case({name: value for name, value in self._values.items() if name not in names})

    def shaped_like(self, other: "Case") -> "Case":
        """This case in the shape of another, some of whose arrays it has lost."""
        if self.shape == other.shape:
            return self
        return self.replace(width=np.broadcast_to(self["width"], other.shape))

    def with_axis(self) -> "Case":
        """This case with a last axis of length 1, for questions that answer with curves."""
        arrays = self._arrays | {"width": np.broadcast_to(self["width"], self.shape)}
        return self.replace(**{name: array[..., np.newaxis] for name, array in arrays.items()})

    def take(self, rows: np.ndarray) -> "Case":
        """Some cases, by their flat indices."""
        chunk = self.chunk(rows)
        return Case(chunk | {"width": np.broadcast_to(chunk["width"], len(rows))})

    def flat(self, values: Any) -> np.ndarray:
        """The values as a flat column, with an entry for each case."""
        return np.broadcast_to(values, self.shape).ravel()

    def chunk(self, part: slice | np.ndarray) -> dict[str, Any]:
        """Some cases, in flat order. Only these are broadcast, so a large grid costs no memory."""
        chunk = self._values.copy()
        for name, array in self._arrays.items():
            whole = array.shape == self.shape and array.flags.c_contiguous
            flat = array.ravel() if whole else np.broadcast_to(array, self.shape).flat
            chunk[name] = flat[part]
        return chunk


def rows_of(values: Mapping[str, Any], rows: np.ndarray) -> dict[str, Any]:
    """Some rows of a chunk, whose arrays are flat and whose scalars serve every row."""
    return {k: v[rows] if isinstance(v, np.ndarray) else v for k, v in values.items()}


def checked(**arguments: Any) -> dict[str, Any]:
    """Each keyword's value, as a case holds it."""
    return {name: KEYWORDS[name].checked(name, value) for name, value in arguments.items()}


def is_set(case: Mapping[str, Any], name: str) -> Any:
    """Whether a keyword departs from its default, in each case."""
    if name in MARKS:
        return bool(case.get(MARKS[name]))
    if name not in case:
        return False
    if name == "saturated_weight":
        return case[name] != case["unit_weight"]
    if name in MODEL_NEEDS:  # any method can leave the side soil out
        return model_applies(case, name) & (name != "side_soil" or case[name])
    idle = KEYWORDS[name].idle
    return idle is None or case[name] != idle


def model_applies(case: Mapping[str, Any], name: str) -> Any:
    """Whether all the keywords that a model needs are set, in each case."""
    return reduce(and_, (is_set(case, needed) for needed in MODEL_NEEDS[name]))


def is_plain_strip(case: Case) -> bool:
    """Whether the footing is a strip without inclusions, whose mechanisms have closed forms."""
    return case.footing is STRIP and not case["reinforced"]


def require_load_on_footing(case: Case) -> None:
    eccentricity = case["eccentricity"]
    problem = f"puts the load off the footing; allowed: |eccentricity| < {case.label('width')}/2"
    require(abs(eccentricity) < case["width"] / 2, "eccentricity", eccentricity, problem)
