"""Stage 5: assemble the generated modules."""

from collections.abc import Iterator, Sequence

import sympy as sp

from ..catalogue import CATALOGUE, MAX_PHI, Entry, derive, field_of
from ..field import Family
from ..solid import Solid
from .closed_forms import closed_form_sources
from .differentiation import gradient_and_hessian
from .listing import Listing, listing, needed_steps
from .objective import CASE, CASE_ROWS, objective_of
from .source import function, module
from .tape import Tape, Term

_CASE_NAMES = {CASE[name]: f"case[{row}]" for row, name in enumerate(CASE_ROWS)}
_SIZE_BOUND_SIGNS = {"low": -1, None: 0, "high": 1}


def _kernel(name: str, arguments: str, summary: str, body: Listing) -> str:
    returned = ["return [", *(f"    {result}," for result in body.results), "]"]
    return function(f"{name}({arguments}) -> list[Real]", summary, body, returned)


def _guarded(body: Listing) -> Listing:
    ratio, drive, *derivatives = body.results
    return Listing(body.lines, [f"admit({ratio}, {drive})", *derivatives], body.operations)


def _constants(tape: Tape, results: list[Term]) -> list[sp.Symbol]:
    """What the varying steps read that is fixed for a case, in the order of first use."""
    steps = [tape.steps[s] for s in needed_steps(tape, results, {}) if s in tape.varying]
    read = (s for expr in [*steps, *results] for s in sp.ordered(expr.free_symbols))
    return list(dict.fromkeys(s for s in read if s not in tape.varying))


def _sign(rate: sp.Expr, field: Family) -> int:
    return int(sp.sign(rate.xreplace(field.typical())))


def _kernels(entry: Entry) -> tuple[list[str], int]:
    """The source of a branch's functions, and how many constants they share."""
    objective = objective_of(derive(entry.module))
    point = objective.fractions
    tape = Tape(point)
    for symbol, expr in objective.definitions.items():
        tape.define(symbol, expr)
    drive = tape.record(objective.drive)
    ratio = tape.record(tape.record(objective.reserve) / drive)
    own = [tape.record(interval.symbol) for interval in field_of(entry).ranges]
    everything = [ratio, drive, *gradient_and_hessian(tape, ratio, own, point)]
    constants = _constants(tape, everything)
    coordinates = {u: f"point[{row}]" for row, u in enumerate(point)}
    given = coordinates | {s: f"constant[{row}]" for row, s in enumerate(constants, start=1)}
    prepare = listing(tape, [tape.record(objective.scale), *constants], _CASE_NAMES, "vm")

    def on_arrays(name: str, summary: str, exprs: dict[str, sp.Expr]) -> str:
        terms = [tape.record(expr) for expr in exprs.values()]
        body = listing(
            tape, terms, coordinates | {CASE["phi"]: "phi", CASE["grid_gravel"]: "phi"}, "am"
        )
        named = (f'    "{key}": {text},' for key, text in zip(exprs, body.results, strict=True))
        signature = f"{name}(point: NDArray, phi: NDArray) -> dict[str, Any]"
        return function(signature, summary, body, ["return {", *named, "}"])

    sources = [
        _kernel(
            "prepare", "case: Rows, _unused: Rows", "The scale, then a case's constants.", prepare
        ),
        _kernel(
            "value",
            "point: Rows, constant: Rows",
            "The objective.",
            _guarded(listing(tape, [ratio, drive], given, "vm")),
        ),
        _kernel(
            "derivatives",
            "point: Rows, constant: Rows",
            "The objective, its gradient and its Hessian's lower triangle.",
            _guarded(listing(tape, everything, given, "vm")),
        ),
        on_arrays("shape", "The shape as reported, angles in degrees.", objective.shape),
        on_arrays("motion", "Rates for the equation of motion.", objective.motion),
    ]
    return sources, 1 + len(constants)


def _imports(code: str) -> Iterator[str]:
    yield "from typing import Any\n\nfrom numpy.typing import NDArray\n"
    if "am." in code:
        yield "from .. import array_math as am"
    if "vm." in code:
        yield "from .. import vector_math as vm"
    yield "from ..blocks import Rows\nfrom ..branch import admit\nfrom ..lanes import Real"


def _branch(entry: Entry) -> tuple[str, str]:
    """Its module, and its entry in the index."""
    derivation = derive(entry.module)
    field, rates = derivation.field, derivation.rates
    functions, constant_count = _kernels(entry)
    settings = {
        "mechanism": field.name,
        "module": entry.module,
        "circular": isinstance(field, Solid),
        "reinforced": entry.reinforced,
        "max_phi": entry.max_phi,
        "redundant_on_clay": entry.redundant_on_clay,
        "starts": entry.starts,
        "size_bounds": tuple(_SIZE_BOUND_SIGNS[r.size_bound] * r.beyond for r in field.ranges),
        "horizontal_sign": _sign(rates.horizontal, field),
        "moment_sign": _sign(rates.moment, field),
        "constant_count": constant_count,
        "angles": field.angles,
    }
    listed = "".join(f"        {name}={value!r},\n" for name, value in settings.items())
    source = f"{entry.build.__module__}.{entry.build.__name__}"
    imports = list(_imports("".join(functions)))
    text = module(f"Mechanism {field.name}, from {source}.", imports, functions)
    return text, f"    Branch(\n{listed}    ),"


def _index_module(entries: list[str]) -> str:
    constants = [f"MAX_PHI = {MAX_PHI}", f"CASE_ROWS = {CASE_ROWS}", "BRANCHES = (", *entries, ")"]
    summary = "The branches of all mechanisms, in order of precedence."
    return module(summary, ["from ..branch import Branch"], ["\n".join(constants)])


def sources(entries: Sequence[Entry] = CATALOGUE) -> dict[str, str]:
    """The text of every generated file, by file name. The index lists only these entries."""
    branches = {f"{entry.module}.py": _branch(entry) for entry in entries}
    index = _index_module([listed for _, listed in branches.values()])
    texts = {name: text for name, (text, _) in branches.items()}
    return {"__init__.py": index, **texts, **closed_form_sources()}
