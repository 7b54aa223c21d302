"""The questions by name and with flat keywords, as the command line and sweeps ask them."""

import inspect
from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module
from typing import Any

from ..model.inclusions import PREFIX, Inclusions
from ..model.results import Result

TASKS = (
    "factors",
    "capacity",
    "load_factor",
    "critical_kh",
    "envelope",
    "eurocode8",
    "displacement",
    "newmark",
    "read_record",
    "slip_stress",
    "static_bound",
    "bracket",
)
_GRID = inspect.signature(Inclusions).parameters


def question(task: str) -> Callable[..., Result]:
    name = task.replace("-", "_") if isinstance(task, str) else task
    if name not in TASKS:
        raise ValueError(f"task = {task!r} is unknown; allowed: {', '.join(TASKS)}")
    return getattr(import_module(f".{name}", __package__), name)


@cache
def parameters(task: str) -> dict[str, inspect.Parameter]:
    """Inclusions are spread into keywords of their own. An array of samples comes as a record."""
    found = dict(inspect.signature(question(task)).parameters)
    found.pop("acceleration", None)
    if found.pop("inclusions", None):
        found |= {PREFIX + k: p.replace(name=PREFIX + k, default=None) for k, p in _GRID.items()}
    return found


def is_required(parameter: inspect.Parameter) -> bool:
    return parameter.default is inspect.Parameter.empty or parameter.name == "ky"


def ask(task: str, keywords: Mapping[str, Any]) -> Result:
    grid = {k.removeprefix(PREFIX): v for k, v in keywords.items() if k.startswith(PREFIX)}
    rest = {k: v for k, v in keywords.items() if not k.startswith(PREFIX)}
    if grid and (missing := [k for k, p in _GRID.items() if is_required(p) and k not in grid]):
        raise ValueError(f"inclusions also need {', '.join(PREFIX + name for name in missing)}")
    return question(task)(**rest, **({"inclusions": Inclusions(**grid)} if grid else {}))
