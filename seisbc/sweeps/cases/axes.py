"""From a table's forces and moments on its own axes to the loads on a footing.

With F and M acting on the footing, u pointing up and t to the toe:

    vertical = -F·u    horizontal = F·t    moment = M·(u × t)

The loads along the footing follow likewise, on its axis a, and torsion = M·(t × a). Reactions act
on the structure, and are -F and -M.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...files.tables.held import Table
from ...model.keywords import ALONG
from .headings import Vocabulary, split_unit
from .loads import KINDS, LOADS, Look, component, look_of

# What each program's table holds, and which way is up.
PROGRAMS = {
    **dict.fromkeys(("etabs", "sap2000", "safe"), ("reactions", "+Z")),
    "staad": ("reactions", "+Y"),
    "robot": ("reactions", "+Z"),
    "rfem": ("loads", "-Z"),
}
FORCES = ("reactions", "loads")

_ACROSS = ("horizontal", "moment")
_REACTIONS = re.compile(r"r[eé]a[ckzç]|auflager|реакц|反力", re.IGNORECASE)
_SIGNS = (
    "Check the sign of each moment. Ours presses down the edge to which a positive horizontal "
    "force points, and --column HEADING=-moment reverses one."
)


def _vector(direction: str) -> NDArray:
    return np.eye(3)["XYZ".index(direction[-1])] * (-1 if direction[0] == "-" else 1)


def _direction(vector: NDArray) -> str:
    axis = int(np.argmax(abs(vector)))
    return "+-"[int(vector[axis] < 0)] + "XYZ"[axis]


def _checked(name: str, value: str | None, allowed: Collection[str]) -> str | None:
    text = re.sub(r"^([xyz])([-+]?)$", lambda m: (m[2] or "+") + m[1], str(value).strip().lower())
    found = next((own for own in allowed if own.lower() == text), None)
    if value is not None and found is None:
        raise ValueError(f"{name} = {value!r} is not allowed; use one of {', '.join(allowed)}")
    return found


@dataclass(frozen=True)
class Axes:
    """The axes and signs that the user states. A `program` or `up` finds the loads by them."""

    program: str | None = None
    forces: str | None = None
    up: str | None = None
    toe: str | None = None

    def checked(self) -> "Axes":
        directions = [sign + axis for axis in "XYZ" for sign in "+-"]
        allowed = {"program": PROGRAMS, "forces": FORCES, "up": directions, "toe": directions}
        return Axes(**{k: _checked(k, getattr(self, k), own) for k, own in allowed.items()})

    @property
    def finds_loads(self) -> bool:
        return bool(self.program or self.up)


def axis_of(heading: str) -> str | None:
    look = look_of(*split_unit(heading))
    return look and look.axis


def _on_axes(up: str, across: str) -> dict[str, str]:
    """The signed axis of each load that acts on the footing, for a toe on the axis `across`."""
    along = ({*"XYZ"} - {up[1], across}).pop()
    turns = (_direction(np.cross(_vector(up), _vector(axis))) for axis in (across, along))
    axes = (_direction(-_vector(up)), f"+{across}", next(turns), f"+{along}", next(turns))
    twist = _direction(np.cross(_vector(across), _vector(along)))
    return dict(zip(LOADS, (*axes, twist), strict=True))


def _require_pressed_down(table: Table, axes: Axes) -> None:
    """Refuse loads that show no gravity, as the model has other axes than its program's usual."""
    looks = _components(table)
    sums = {o.axis: np.nansum(table.numbers(i)) for i, o in looks.items() if o.kind == "force"}
    up = str(axes.up)
    down = sums.get(up[1], 0) * (1 if (up[0] == "+") == (axes.forces == "reactions") else -1)
    if up[1] in sums and down < abs(sums.get("Y" if up[1] == "Z" else "Z", 0)):
        raise ValueError(
            f"{axes.program} usually has {up} up and gives {axes.forces}, but then these footings "
            f"would mostly be lifted or pushed sideways; pass --up {up} if that is so, or else the "
            "axis that points up, and --forces reactions or --forces loads"
        )


def _require_toe(axes: Axes, headings: list[str], across: str) -> None:
    flags = ["--forces reactions or --forces loads"] * (not axes.forces)
    flags += [f"--toe +{across} or --toe -{across} for the side of the slope"] * (not axes.toe)
    if flags:
        named = " and ".join(map(repr, headings))
        raise ValueError(
            f"beside a slope the direction of {named} matters, and support reactions are opposite "
            f"to the loads on a footing; pass {', and '.join(flags)}"
        )


def _resolved(axes: Axes, vertical: str, sign: int) -> Axes:
    """The axes completed by the program's conventions, and by a named vertical column."""
    forces, up = PROGRAMS.get(axes.program or "", (None, None))
    forces, axis = axes.forces or forces, axis_of(vertical)
    if not forces and (axes.up or axes.toe):
        raise ValueError("say what the table holds, with --forces reactions or --forces loads")
    if axis and (forces == "reactions" or up):
        up = "+-"[(sign > 0) != (forces == "reactions")] + axis
    return replace(axes, forces=forces, up=axes.up or up)


def _across(axes: Axes, horizontal: str) -> str:
    """The axis that the width lies along."""
    own = axis_of(horizontal)
    across = axes.toe[1] if axes.toe else own or ("Y" if axes.up in ("+X", "-X") else "X")
    if axes.forces and (across != (own or across) or across == (axes.up or "  ")[1]):
        raise ValueError(f"the toe cannot lie along {across}: check --toe, --up and --column")
    return across


def _components(table: Table) -> dict[int, Look]:
    names = map(split_unit, table.headings)
    looks = (
        component(name, own or unit) for (name, own), unit in zip(names, table.units, strict=True)
    )
    return {index: look for index, look in enumerate(looks) if look}


def _found_by_axes(
    table: Table, vocabulary: Vocabulary, wanted: Mapping[str, str]
) -> dict[str, tuple[str, int]]:
    """The heading and sign of each `wanted` load that has a column on its axis."""
    free = {
        look[:2]: table.headings[index]
        for index, look in reversed(_components(table).items())
        if not vocabulary.is_ruled_on(table.headings[index])
    }
    return {
        name: (free[KINDS[name], axis], -1 if sign == "-" else 1)
        for name, (sign, axis) in ((name, tuple(own)) for name, own in wanted.items())
        if (KINDS[name], axis) in free
    }


def _require_some_compression(table: Table, heading: str) -> None:
    """Refuse a vertical load that is negative in every row.

    With the wrong sign, a heavy footing would seem to hold its columns down, and pass.
    """
    values = table.numbers(table.headings.index(heading))
    if np.sum(values < 0) > 2 and not np.any(values > 0):
        name = split_unit(heading)[0]
        raise ValueError(
            f"every value of {heading!r} is negative, which is tension; pass --column "
            f"'{name}=-vertical' if they press down, or '{name}=+vertical' if they do pull"
        )


def _may_relieve(table: Table, vocabulary: Vocabulary, headings: list[str]) -> bool:
    """Whether a column under another name points away from the slope, as a reaction would."""
    own = (heading for heading in headings if vocabulary.is_ruled_on(heading))
    signed = (
        (-1 if vocabulary.is_reversed(h) else 1) * table.numbers(table.headings.index(h))
        for h in own
    )
    return any(np.any(values < 0) for values in signed)


def oriented(
    table: Table, vocabulary: Vocabulary, stated: Axes, taken: Collection[str], title: str,
    has_slope: bool,
) -> tuple[Vocabulary, list[str]]:  # fmt: skip
    """The vocabulary with each load's column and sign, and notes. `taken` are the loads to find.

    The lateral loads are first mapped as if they acted on the footing, with the toe on the positive
    side. That is how a user maps them, and so both are then turned alike.
    """
    meanings = ((vocabulary.taken_as(heading), heading) for heading in table.headings)
    columns = {name: heading for name, heading in meanings if name in LOADS}
    signs = {name: -1 if vocabulary.is_reversed(own) else 1 for name, own in columns.items()}
    vertical, horizontal = columns.get("vertical", ""), columns.get("horizontal", "")
    axes, is_signed = (
        _resolved(stated, vertical, signs.get("vertical", 1)),
        vocabulary.is_signed(horizontal),
    )
    if is_signed and axes.forces:
        raise ValueError(
            f"{horizontal!r} has a sign of your own, and the {axes.forces} would give it another; "
            "leave out either that sign, or --program, --forces and --toe"
        )
    if vocabulary.is_ruled_on(vertical) and not vocabulary.is_signed(vertical):
        _require_some_compression(table, vertical)
    across, up = _across(axes, horizontal), axes.up or f"+{axis_of(vertical) or '?'}"
    wanted = _on_axes(up, across) if up[1] not in (across, "?") else {}
    if stated.finds_loads:
        if not (stated.up or vertical):
            _require_pressed_down(table, axes)
        sought = {name: wanted[name] for name in taken if name not in columns}
        for name, (heading, sign) in _found_by_axes(table, vocabulary, sought).items():
            is_reversed = name == "vertical" and axes.forces == "reactions"
            columns[name], signs[name] = heading, -sign if is_reversed else sign
    notes = _sign_notes(columns, signs, wanted, axes)
    lateral = [columns[name] for name in _ACROSS if name in columns]
    words = " ".join([title, *columns.values()])
    is_export = axes.forces or any(map(axis_of, lateral)) or _REACTIONS.search(words)
    if (
        has_slope
        and lateral
        and not is_signed
        and (is_export or _may_relieve(table, vocabulary, lateral))
    ):
        _require_toe(axes, lateral, across)
    for name in signs.keys() - {"vertical"}:
        is_away = name not in ALONG and (axes.toe or "+")[0] == "-"
        signs[name] *= -1 if (axes.forces == "reactions") != is_away else 1
    if not (axes.forces or any(map(vocabulary.is_ruled_on, columns.values()))):
        return vocabulary, notes
    renamed = {columns[name]: "-" * (signs[name] < 0) + name for name in LOADS if name in columns}
    told = _mapping(renamed, axes, across if any(map(axis_of, lateral)) else None, has_slope)
    others = {own: name for own, name in vocabulary.renamed.items() if own not in renamed}
    return replace(vocabulary, renamed=renamed | others), told + notes  # the first ruling counts


def _sign_notes(
    columns: Mapping[str, str], signs: Mapping[str, int], wanted: Mapping[str, str], axes: Axes
) -> list[str]:
    """Refuse a moment whose sign breaks the right-hand rule, or return a caution.

    Each moment must turn the way of its force, by the right-hand rule. A table that was made by
    hand need not keep to it, so one of unknown axes is only cautioned.
    """
    notes = []
    for force, moment in (_ACROSS, ALONG):
        if not (moment in columns and (axis := axis_of(columns[moment]))):
            continue
        turn = "+-"[signs[moment] != signs.get(force, 1)] + axis
        if turn != wanted.get(moment):
            if axes.up and axes.forces:
                sign = wanted[moment][0].strip("+")
                raise ValueError(
                    f"{columns[moment]!r} is not the {moment} by the right-hand rule: with "
                    f"{axes.up} up, map the moment about {wanted[moment][1]} to {sign}{moment}. "
                    "For a table with other signs, leave out --program, --forces and --toe, and "
                    "give each sign yourself, as in --column FX=+horizontal"
                )
            notes = [_SIGNS]
    return notes


def _mapping(
    renamed: Mapping[str, str], axes: Axes, across: str | None, has_slope: bool
) -> list[str]:
    if not renamed:
        return []
    loads = (f"{name.lstrip('-')} = {'-' * (name[0] == '-')}{own}" for own, name in renamed.items())
    facts = {
        f"the table holds {axes.forces}": axes.forces,
        f"{axes.up} is up": axes.up,
        f"the width lies along {across}": across and axes.forces,
        f"the toe is on the {axes.toe} side": axes.toe,
        "a positive horizontal force or moment acts toward the slope": has_slope,
    }
    said = "; ".join(fact for fact, applies in facts.items() if applies)
    return [f"Loads on the footing: {', '.join(loads)}." + f" Here {said}." * bool(said)]
