"""Figures of results. Each is a matplotlib `Figure`, made without pyplot or a display."""

from importlib import import_module
from os import PathLike
from typing import Any

from ..model.results import Result
from ..support.extras import require_extra

_MODULES = {
    "Bracket": "bracket",
    "Capacity": "mechanism",
    "CriticalKh": "mechanism",
    "LoadFactor": "mechanism",
    "Envelope": "envelope",
    "Eurocode8": "eurocode8",
    "Factors": "design_charts",
    **dict.fromkeys(("Displacement", "Newmark", "Record"), "movement"),
    "SlipStress": "slip_stress",
    "StaticBound": "bounds",
}


def require_matplotlib() -> None:
    require_extra("matplotlib", "plot", "plotting")


def drawn(module: str, path: str | PathLike[str] | None, *content: Any) -> Any:
    """The `figure` of a module, saved too if a path is given."""
    require_matplotlib()
    figure = import_module(module, __name__).figure(*content)
    if path is not None:
        figure.savefig(path, dpi=150)
    return figure


def plot(result: Result, path: str | PathLike[str] | None = None) -> Any:
    return drawn(f".{_MODULES[type(result).__name__]}", path, result)
