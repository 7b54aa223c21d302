"""Figures of results. Each is a matplotlib `Figure`, made without pyplot or a display."""

from importlib import import_module
from os import PathLike
from typing import Any

from ..extras import require_extra
from ..results import Result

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


def plot(result: Result, path: str | PathLike[str] | None = None) -> Any:
    require_extra("matplotlib", "plot", "plotting")
    figure = import_module(f".{_MODULES[type(result).__name__]}", __name__).figure(result)
    if path is not None:
        figure.savefig(path, dpi=150)
    return figure
