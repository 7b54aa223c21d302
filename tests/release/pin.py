"""Pin a release: with it installed, run `python -m release.pin` in `tests/`.

It writes a folder named by the version.
"""

import contextlib
import inspect
import json
import os
import tempfile
from pathlib import Path
from pkgutil import resolve_name

import numpy as np

import seisbc
from release import stored, surface

FOLDER = Path(__file__).with_name(seisbc.__version__)
_BUILT = (":Inclusions", ":Layer", ":Grid", ":Sample")
_CALLED = ("plot", "write", "costs", "objective", "answer", "to_dict", "to_table", "report")


def _signatures(members):
    """Of the functions, the classes that users build, and the methods of what they get back."""
    for name in surface.names():
        value = resolve_name(name)
        if inspect.isfunction(value) or name.endswith(_BUILT):
            yield name, surface.arguments(value)
        for member in members.get(name.partition(":")[2], ()):
            if member in _CALLED:
                yield f"{name}.{member}", surface.arguments(getattr(value, member))


def interface():
    members = surface.members()
    return {
        "names": surface.names(),
        "members": members,
        "arguments": dict(_signatures(members)),
        "flags": {command: surface.flags(command) for command in surface.COMMANDS},
        "json": {task: surface.json_keys(task) for task in surface.CALLS},
        "sweeps": {task: surface.sweep_layout(task) for task in surface.CALLS},
    }


def sample():
    """Calls of every question, on seeded arrays."""
    random = np.random.default_rng(20261221)

    def draw(count, **ranges):
        """A third of each keyword's values are 0, where that is in its range."""
        drawn = {name: random.uniform(*ends, count).round(3) for name, ends in ranges.items()}
        zeroed = {k: random.random(count) < (lo <= 0) / 3 for k, (lo, _) in ranges.items()}
        return {name: np.where(zeroed[name], 0.0, drawn[name]).tolist() for name in drawn}

    clay = {"cohesion": (10, 60), "gradient": (0, 5), "unit_weight": (16, 21)}
    soil = clay | {"phi": (0, 42), "cohesion": (0, 60), "surcharge": (0, 30), "kv": (-0.2, 0.2)}
    strip, shaken = {"width": (2, 6), **soil}, {"kh": (0, 0.3)}
    lean = {"inclination": (-20, 20), "eccentricity": (-0.8, 0.8)}
    loads = {"vertical": (50, 900), "horizontal": (-150, 150), "moment": (-400, 400)}
    structure = {"vertical": (100, 600), "height": (0, 6)}
    circle = {"diameter": (3, 8), **clay}
    tubes = {"spacing": 1.5, "length": 4, "diameter": 0.4, "thickness": 0.01}
    tubes |= {"yield_strength": 355e3, "gravel_phi": 35}
    shaking = {"acceleration": (0.7 * np.sin(np.arange(12))).round(3).tolist(), "dt": 0.05}

    yield "factors", draw(20, phi=(0, 50), **shaken, kv=(-0.2, 0.2))
    yield "factors", draw(3, phi=(20, 40), **shaken) | {"mechanism": "multiblock", "blocks": 5}
    yield "capacity", draw(40, **strip, **shaken)
    yield "capacity", draw(40, **strip, **shaken, **lean) | {"tension": [True, False] * 20}
    for mechanism in ("M1", "M2", "F", "spiral"):
        yield "capacity", draw(5, **strip, **shaken, **lean) | {"mechanism": mechanism}
    yield "capacity", draw(4, width=(2, 6), **clay, **lean) | {"mechanism": list("ABCD")}
    yield "capacity", draw(6, **circle, **shaken, **lean)
    yield "capacity", draw(4, width=(6, 9), **clay, **lean) | {"inclusions": tubes}
    yield "capacity", draw(2, **circle, inclination=(36, 40)) | {"inclusions": tubes}
    yield "capacity", draw(2, **strip) | {"mechanism": "M1", "optimiser": "trust_region"}
    yield "load_factor", draw(40, **strip, **shaken, **loads) | {"grow": ["all", "lateral"] * 20}
    yield "load_factor", draw(10, **strip, **loads, gamma_m=(1, 1.4), gamma_rd=(1, 1.5))
    yield "critical_kh", draw(30, **strip, **structure)
    yield "critical_kh", draw(3, **circle, **structure)
    for plane, fixed in (("VH", {"moment": 40}), ("VM", {}), ("HM", {"vertical": 200})):
        yield "envelope", draw(2, width=(2, 6), **clay) | fixed | {"plane": plane, "points": 8}
    yield "envelope", draw(1, **strip) | {"plane": "VHM", "points": 4, "mechanism": "M1"}
    yield "eurocode8", draw(8, width=(2, 6), **clay, **shaken, **loads)
    yield "eurocode8", draw(8, width=(2, 6), phi=(28, 40), unit_weight=(16, 21), **shaken, **loads)
    yield "displacement", draw(2, width=(3, 5), **clay, **structure) | shaking
    yield "newmark", draw(4, ky=(0.05, 0.5)) | shaking
    yield "slip_stress", draw(3, **strip, **lean) | {"points": 4}
    yield "static_bound", draw(10, width=(2, 6), cohesion=(10, 60), **lean)
    yield "bracket", draw(3, **strip, **lean) | {"elements": 100}

    nets, sunk = {"method": "characteristics"}, {"embedment": (0, 2)}
    pressed = {"vertical": (300, 900), "horizontal": (-60, 60), "moment": (-150, 150)}
    sand = {"phi": (28, 40), "unit_weight": (17, 21)}
    firm = {"depth": 3, "cohesion": 80}
    factored = {"approach": ["DA1-1", "DA1-2", "DA2", "DA3", "EC8"] * 2}
    yield "factors", draw(6, phi=(20, 45), kh=(0, 0.15)) | nets
    yield "capacity", draw(30, **strip, kh=(0, 0.1), **lean) | nets
    yield "capacity", draw(10, width=(2, 6), **sand, **sunk, water_depth=(0, 4)) | nets
    yield "capacity", draw(6, width=(2, 4), length=(4, 8), **sand, **lean) | nets
    yield "capacity", draw(4, **circle) | nets
    yield "capacity", draw(10, **strip, **sunk, slope=(0, 20), setback=(0, 3), slope_height=(1, 4))
    yield "load_factor", draw(10, width=(2, 6), **sand, **pressed) | nets | {"grow": "lateral"}
    yield "critical_kh", draw(6, width=(3, 6), **sand, **structure) | nets
    yield "bracket", draw(2, **strip, **sunk) | {"elements": 100, "layers": [firm]}
    yield "design_check", draw(10, width=(2, 6), **sand, **sunk, **pressed) | factored
    yield "design_check", draw(10, width=(2, 4), length=(3, 6), **clay, **pressed) | factored
    yield "least_width", draw(10, **sand, **sunk, **pressed, self_weight=(0, 30)) | factored
    yield "eurocode7", draw(10, width=(2, 4), length=(3, 6), **sand, **sunk, **pressed) | factored
    yield "eurocode7", draw(10, width=(2, 6), cohesion=(40, 90), **pressed) | factored


def _new_calls():
    """An earlier release's pins hold the rest."""
    earlier = (json.loads((folder / "answers.json").read_bytes()) for folder in stored.RELEASES)
    pinned = [call[:2] for calls in earlier for call in calls]
    return [call for call in sample() if list(call) not in pinned]


def _interrupted(line, output, kept):
    """As if by Ctrl-C, once so many chunks are saved."""
    sync, folder = os.fsync, Path(f"{output}.checkpoint")

    def stopping(descriptor):
        if len(list(folder.glob("*.npz"))) == kept:
            raise KeyboardInterrupt
        sync(descriptor)

    os.fsync = stopping
    surface.printed(*line.split(), output, "--threads", 1)
    os.fsync = sync


def write_stored_files():
    Path("table.csv").write_text(stored.TABLE, encoding="utf-8")
    Path("capacity.json").write_text(surface.printed(*stored.CAPACITY.split()), encoding="utf-8")
    surface.printed(*stored.BENCH.split(), "bench.csv")
    surface.printed(*stored.ENVELOPES.split(), "envelopes.csv")
    for output in ("finished.csv", "finished.parquet"):
        surface.printed(*stored.SWEEP.split(), output)
    _interrupted(stored.SWEEP, "unfinished.csv", 2)
    _interrupted(stored.ENVELOPES, "unfinished_envelopes.csv", 2)
    Path("pads.csv").write_text(stored.PADS, encoding="utf-8")
    for output in ("checked.csv", "checked.parquet"):
        surface.printed(*stored.CHECKS.split(), output)
    _interrupted(stored.CHECKS, "unfinished_checks.csv", 2)
    Path("check.json").write_text(surface.printed(*stored.SHEET.split(), "sheet.html"), "utf-8")


def _write(name, entries, brackets):
    """An entry to a line."""
    text = f"{brackets[0]}\n" + ",\n".join(entries) + f"\n{brackets[1]}\n"
    (FOLDER / name).write_text(text, encoding="utf-8")


if __name__ == "__main__":
    FOLDER.mkdir()
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        Path("pulse.txt").write_text(surface.PULSE, encoding="utf-8")
        for part, found in interface().items():
            if isinstance(found, list):
                _write(f"{part}.json", map(json.dumps, found), "[]")
            else:
                _write(f"{part}.json", (json.dumps({k: v})[1:-1] for k, v in found.items()), "{}")
    calls = ([task, keywords, surface.answer(task, keywords)] for task, keywords in _new_calls())
    _write("answers.json", map(json.dumps, calls), "[]")
    (FOLDER / "stored").mkdir()
    with contextlib.chdir(FOLDER / "stored"):
        write_stored_files()
