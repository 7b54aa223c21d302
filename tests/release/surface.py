"""What a user's program can see of the installed seisbc, through its public interface alone."""

import contextlib
import csv
import inspect
import io
import json
import re
from importlib import import_module
from pathlib import Path

import numpy as np

import seisbc
from seisbc.cli import main

# Beside each module's `__all__`, these are the names that the manual and the examples import.
MODULES = {
    "seisbc": (),
    "seisbc.sweeps": (),
    "seisbc.lab": (),
    "seisbc.derivations": (),
    "seisbc.cli": ("main",),
    "seisbc.status": ("Status", "NAMES", "MEANINGS", "explained"),
    "seisbc.plots.eurocode8": ("draw_over", "code_curve"),
    "seisbc.plots.style": ("MECHANISM_COLOURS",),
}
PULSE = "time (s),acceleration (g)\n0,0\n0.1,0.9\n0.2,-0.5\n0.3,0\n"
_CLAY = {"width": 2, "cohesion": 50}
CALLS = {
    "factors": {"phi": 30, "kh": 0.2},
    "capacity": _CLAY | {"phi": 30, "unit_weight": 18, "kh": 0.2},
    "load_factor": _CLAY | {"vertical": 200, "moment": 60, "grow": "lateral", "gamma_m": 1.25},
    "critical_kh": _CLAY | {"vertical": 300, "height": 3},
    "envelope": _CLAY | {"plane": "HM", "vertical": 200, "points": 4},
    "eurocode8": _CLAY | {"vertical": 200, "moment": 50},
    "displacement": _CLAY | {"vertical": 300, "height": 3, "record": "pulse.txt"},
    "newmark": {"record": "pulse.txt", "ky": 0.1},
    "read_record": {"path": "pulse.txt"},
    "slip_stress": _CLAY | {"phi": 20, "points": 3},
    "static_bound": _CLAY | {"eccentricity": 0.2},
    "bracket": _CLAY | {"elements": 100},
    "design_check": _CLAY | {"vertical": 200, "moment": 50, "approach": "DA2"},
    "least_width": {"cohesion": 50, "vertical": 200, "aspect": 1.5},
    "eurocode7": _CLAY | {"length": 3, "vertical": 600, "horizontal": 50},
}
# A result has the fields of its method too.
BY_METHOD = {
    "characteristics": {"method": "characteristics"},
    "estimate": {"method": "characteristics", "length": 3},
    "elements": {"method": "elements", "elements": 100},
}
COMMANDS = (*CALLS, "load-factor", "critical-kh", "read-record", "slip-stress", "static-bound")
COMMANDS += ("design-check", "least-width", "sweep", "plot", "verify", "bench")


def printed(*arguments):
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.suppress(SystemExit):
        main(list(map(str, arguments)))
    return out.getvalue()


def names():
    return [
        f"{module}:{name}"
        for module, listed in MODULES.items()
        for name in listed or import_module(module).__all__
    ]


def arguments(function):
    """Of each: its place if it may be positional, and its default if it has one."""
    return {
        p.name: ({} if p.kind is p.KEYWORD_ONLY else {"place": place, "kind": p.kind.name})
        | ({} if p.default is p.empty else {"default": repr(p.default)})
        for place, p in enumerate(inspect.signature(function).parameters.values())
    }


def flags(command):
    """Of each: how many values follow it, and whether it is required."""
    usage = " ".join(printed(command, "--help").partition("\n\n")[0].split())
    found = re.findall(r"(\[?)(?<![\w-])(--?[a-z][\w-]*)( [A-Z{]\S*)?( \[\S+ \.\.\.\])?", usage)
    return {
        flag: ("several" if more else "one" if value else "none") + ", required" * (not optional)
        for optional, flag, value, more in found
    }


def _members(value):
    return [name for name in dir(value) if not name.startswith("_") and hasattr(value, name)]


def members():
    """Of an instance of each public class. Needs `PULSE` in the folder, as do those below."""
    from seisbc.sweeps import Grid, Sample

    instances = [getattr(seisbc, task)(**keywords) for task, keywords in CALLS.items()]
    problems = seisbc.problems("capacity", **_CLAY, mechanism="M1")
    instances += [problems[0], seisbc.bench("ours", problems), Sample(4, phi="normal(30,2)")]
    instances += [grid := Grid(phi=[30]), seisbc.sweep(grid, "factors", "members.csv")]
    found = {type(instance).__name__: _members(instance) for instance in instances}
    for name, method in BY_METHOD.items():
        found[f"Capacity by {name}"] = _members(seisbc.capacity(**_CLAY, **method))
    return found


def command_line(task):
    given = dict(CALLS[task])
    line = [task, *filter(None, [given.pop("path", None)])]
    return line + [word for k, v in given.items() for word in (f"--{k.replace('_', '-')}", v)]


def _key_paths(document, prefix=""):
    for name, value in document.items():
        yield prefix + name
        if isinstance(value, dict):
            yield from _key_paths(value, f"{prefix}{name}.")


def json_keys(task):
    return list(_key_paths(json.loads(printed(*command_line(task), "--json"))))


def sweep_layout(task):
    grid = [f"{name}={value}" for name, value in CALLS[task].items()]
    printed("sweep", "--task", task, "--grid", *grid, "-o", "layout.csv")
    with Path("layout.csv").open(encoding="utf-8") as file:
        columns = next(csv.reader(file))
    metadata = json.loads(Path("layout.csv.meta.json").read_bytes())
    return {"columns": columns, "metadata": list(_key_paths(metadata))}


def answer(task, keywords):
    """The numbers and labels that a user acts on. The search's own counts may change."""
    if "inclusions" in keywords:
        keywords = keywords | {"inclusions": seisbc.Inclusions(**keywords["inclusions"])}
    if "layers" in keywords:
        keywords = keywords | {"layers": [seisbc.Layer(**layer) for layer in keywords["layers"]]}
    result = getattr(seisbc, task)(**keywords)
    table, labels = result.to_table(), ("status", "passes", "final", "governs", "basis")
    kept = [n for n in table if n in result.units or n.startswith(labels)]
    return {"bound": result.bound, **{name: np.ravel(table[name]).tolist() for name in kept}}
