"""The questions by name, as the command line and sweeps ask them."""

import inspect
from collections.abc import Callable
from importlib import import_module

from .results import Result

TASKS = (
    "factors",
    "capacity",
    "load_factor",
    "critical_kh",
    "envelope",
    "eurocode8",
    "slip_stress",
    "static_bound",
)


def question(task: str) -> Callable[..., Result]:
    name = task.replace("-", "_") if isinstance(task, str) else task
    if name not in TASKS:
        raise ValueError(f"task = {task!r} is unknown; allowed: {', '.join(TASKS)}")
    return getattr(import_module(f".questions.{name}", __package__), name)


def parameters(task: str) -> dict[str, inspect.Parameter]:
    return dict(inspect.signature(question(task)).parameters)


def is_required(parameter: inspect.Parameter) -> bool:
    return parameter.default is inspect.Parameter.empty
