"""A subcommand for each question, with its keywords as flags."""

import argparse
import inspect
import json
import math
from typing import Any

import numpy as np

from .._version import __version__
from ..model.keywords import KEYWORDS
from ..model.results import Result
from ..questions.bracket import CLAY_GAP, ELEMENTS, FRICTION_GAP
from ..questions.registry import ask, is_required, parameters, question
from ..solvers.mechanisms.selection import DEFAULT_BLOCKS, MECHANISMS

JSON_FORMAT_VERSION = 1

_OTHER_FLAGS: dict[str, dict[str, Any]] = {
    "tension": {"action": "store_true", "help": "the soil has tensile strength"},
    "mechanism": {
        "metavar": "NAME",
        "help": f"one of {', '.join(filter(None, MECHANISMS))} (default: the least of all)",
    },
    "optimiser": {"metavar": "NAME", "help": "a strategy of `seisbc bench` (default: ours)"},
    "grow": {"metavar": "{all,lateral}", "help": "the loads that grow (default all)"},
    "plane": {"metavar": "{VH,VM,HM,VHM}", "help": "the loads that vary (default VH)"},
    "points": {"type": int, "metavar": "N", "help": "points on the curve"},
    "elements": {"type": int, "metavar": "N", "help": f"triangles at most (default {ELEMENTS})"},
    "record": {"metavar": "FILE", "help": "an accelerogram"},
    "force": {"metavar": "FILE", "help": "a history of horizontal force in kN"},
    "units": {"metavar": "UNIT", "help": "g, m/s2, cm/s2 and so on, if the record states none"},
    "threads": {"type": int, "metavar": "N", "help": "threads to use (default: all cores)"},
}
_DEFAULT_TEXTS = {
    "inclination": "atan(kh/(1 - kv)), the structure shaking with the soil",
    "blocks": DEFAULT_BLOCKS,
    "gap": f"{CLAY_GAP} on clay, {FRICTION_GAP} with friction",
}


def _flag_settings(parameter: inspect.Parameter) -> dict[str, Any]:
    if parameter.name in _OTHER_FLAGS:
        return _OTHER_FLAGS[parameter.name]
    keyword = KEYWORDS[parameter.name]
    text = f"{keyword.meaning} [{keyword.unit}]" if keyword.unit else keyword.meaning
    default = _DEFAULT_TEXTS.get(parameter.name) if parameter.default is None else parameter.default
    required = is_required(parameter)
    text += "" if required or default is None else f" (default {default})"
    return {"type": float, "nargs": "+", "metavar": "X", "required": required, "help": text}


def add_command(commands: Any, task: str) -> None:
    summary = (question(task).__doc__ or "").partition("\n")[0]
    parser = commands.add_parser(
        task,
        aliases=[task.replace("_", "-")] * ("_" in task),
        help=summary,
        description=f"{summary} Several values after a flag give a table.",
        argument_default=argparse.SUPPRESS,
    )
    for name, parameter in parameters(task).items():
        if name == "path":
            parser.add_argument(name, help="an accelerogram")
        else:
            parser.add_argument(f"--{name.replace('_', '-')}", **_flag_settings(parameter))
    parser.add_argument("--json", action="store_true", default=False, help="print JSON")
    parser.add_argument("--plot", metavar="FILE", default=None, help="draw to a png, svg or pdf")
    parser.set_defaults(run=_run, task=task)


def _plain(value: Any) -> Any:
    """JSON has no NaN or infinity. They become null, and the status says why."""
    if isinstance(value, np.ndarray | np.generic):
        return _plain(value.tolist())
    if isinstance(value, dict):
        return {name: _plain(entry) for name, entry in value.items()}
    if isinstance(value, list):
        return list(map(_plain, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _as_json(result: Result, task: str, given: dict[str, Any]) -> str:
    document = {
        **result.to_dict(),
        "units": result.units,
        "bound": result.bound,
        "notes": result.notes(),
        "task": task,
        "input": given,
        "seisbc_version": __version__,
        "format_version": JSON_FORMAT_VERSION,
    }
    return json.dumps(_plain(document), indent=2)


def _run(arguments: argparse.Namespace) -> int:
    names = parameters(arguments.task)
    given = {
        name: value[0] if isinstance(value, list) and len(value) == 1 else value
        for name, value in vars(arguments).items()
        if name in names
    }
    result = ask(arguments.task, given)
    print(_as_json(result, arguments.task, given) if arguments.json else result)
    if arguments.plot is not None:
        result.plot(arguments.plot)
    return 0
