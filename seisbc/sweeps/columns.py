"""Match a table's headings to a question's keywords."""

import difflib
import re
from collections.abc import Sequence

from ..tasks import TASKS, is_required, parameters

_LOOKALIKES = {
    "b": "width", "c": "cohesion", "su": "cohesion", "cu": "cohesion", "q": "surcharge",
    "gamma": "unit_weight", "γ": "unit_weight", "φ": "phi", "friction_angle": "phi",
    "delta": "inclination", "δ": "inclination", "e": "eccentricity",
}  # fmt: skip


def _key(heading: str) -> str:
    return re.sub(r"[\s-]+", "_", heading.strip().lower())


def _refuse_lookalike(heading: str, keywords: Sequence[str], task: str) -> None:
    key = _key(heading)
    if any(key in parameters(other) for other in TASKS):
        raise ValueError(f"column {heading!r} is not an input of the task {task}")
    stem = re.sub(r"_*[(\[].*", "", key)
    meant = difflib.get_close_matches(_LOOKALIKES.get(stem, stem), keywords, 1, 0.8)
    if meant:
        raise ValueError(f"column {heading!r} looks like {meant[0]!r}; name it that, or unlike it")


def keyword_columns(headings: Sequence[str], task: str) -> dict[str, int]:
    """The column of each keyword. No column that may be meant as one is passed over."""
    accepted = {name: p for name, p in parameters(task).items() if name != "threads"}
    found: dict[str, int] = {}
    for index, heading in enumerate(headings):
        if _key(heading) in found:
            raise ValueError(f"column {heading!r} appears twice")
        if _key(heading) in accepted:
            found[_key(heading)] = index
    for index, heading in enumerate(headings):
        if index not in found.values():
            _refuse_lookalike(heading, [name for name in accepted if name not in found], task)
    if missing := [n for n, p in accepted.items() if is_required(p) and n not in found]:
        raise ValueError(f"the task {task} needs a column {missing[0]!r}; found {list(headings)}")
    if "diameter" in accepted and not {"width", "diameter"} & set(found):
        raise ValueError(f"the task {task} needs a column 'width' or 'diameter'")
    if not found:
        raise ValueError(f"no column is one of {', '.join(accepted)}; found {list(headings)}")
    return found


def kept_headings(headings: Sequence[str], results: Sequence[str]) -> list[str]:
    """The user's headings, with "input_" before any that a result would repeat."""
    kept = []
    for heading in headings:
        name = heading
        while _key(name) in results or (name != heading and name in headings):
            name = f"input_{name}"
        kept.append(name)
    return kept
