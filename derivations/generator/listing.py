"""Stage 4: write the steps that some results need as the body of a Python function."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import sympy as sp

from .tape import Tape, Term

_LONGEST_INLINED = 44  # characters; a longer expression gets a line of its own
_SUM, _PRODUCT, _ATOM = range(3)


@dataclass(frozen=True)
class Listing:
    lines: list[str]
    results: list[str]
    operations: int


def needed_steps(tape: Tape, results: Sequence[Term], given: Mapping) -> list[sp.Symbol]:
    """The steps behind the results, in order, stopping at the symbols that are given."""
    needed = set().union(*(result.free_symbols for result in results))
    for symbol in reversed(tape.steps):
        if symbol in needed and symbol not in given:
            needed |= tape.steps[symbol].free_symbols
    return [symbol for symbol in tape.steps if symbol in needed and symbol not in given]


class _Writer:
    """Keeps the tape's order of operations, which sympy's printers would rearrange."""

    def __init__(self, given: Mapping[sp.Symbol, str], library: str) -> None:
        self.text = {symbol: (name, _ATOM) for symbol, name in given.items()}
        self._library = library

    def bound(self, expr: sp.Expr, at_least: int) -> str:
        text, binding = self.write(expr)
        return text if binding >= at_least else f"({text})"

    def write(self, expr: sp.Expr) -> tuple[str, int]:
        if expr.is_number:
            return repr(float(expr)), _ATOM
        if expr.is_Symbol:
            return self.text[expr]
        if expr.is_Add:
            return self._sum(expr), _SUM
        if expr.is_Mul:
            return self._product(expr), _PRODUCT
        if expr.is_Pow:
            return self._power(expr)
        library = "" if isinstance(expr, sp.Abs) else f"{self._library}."
        arguments = ", ".join(self.bound(argument, _SUM) for argument in expr.args)
        return f"{library}{expr.func.__name__.lower()}({arguments})", _ATOM

    def _sum(self, expr: sp.Add) -> str:
        number, rest = expr.as_independent(*expr.free_symbols, as_Add=True)
        terms = [*sp.ordered(sp.Add.make_args(rest)), *([number] if number != 0 else [])]
        first, *others = sorted(terms, key=_is_negative)
        return self.bound(first, _SUM) + "".join(
            f" - {self.bound(-t, _PRODUCT)}" if _is_negative(t) else f" + {self.bound(t, _PRODUCT)}"
            for t in others
        )

    def _product(self, expr: sp.Mul) -> str:
        number, rest = expr.as_independent(*expr.free_symbols, as_Add=False)
        factors = [self.bound(factor, _ATOM) for factor in sp.ordered(sp.Mul.make_args(rest))]
        prefix = {sp.S.One: "", sp.S.NegativeOne: "-"}.get(number, f"{float(number)!r} * ")
        return prefix + " * ".join(factors)

    def _power(self, expr: sp.Pow) -> tuple[str, int]:
        if expr.exp == sp.S.Half:
            return f"{self._library}.sqrt({self.bound(expr.base, _SUM)})", _ATOM
        base = self.bound(expr.base, _ATOM)
        return (f"1.0 / {base}" if expr.exp == -1 else f"{base} ** {expr.exp}"), _PRODUCT


def _is_negative(term: sp.Expr) -> bool:
    return bool(term.as_independent(*term.free_symbols, as_Add=False)[0] < 0)


def listing(
    tape: Tape, results: Sequence[Term], given: Mapping[sp.Symbol, str], library: str
) -> Listing:
    """`given` names the inputs; `library` is the module that supplies the functions."""
    steps = needed_steps(tape, results, given)
    uses = Counter(s for e in [*results, *(tape.steps[s] for s in steps)] for s in e.free_symbols)
    writer = _Writer(given, library)
    lines: list[str] = []
    for symbol in steps:
        text, binding = writer.write(tape.steps[symbol])
        if uses[symbol] > 1 or len(text) > _LONGEST_INLINED:
            lines.append(f"t{len(lines)} = {text}")
            text, binding = f"t{len(lines) - 1}", _ATOM
        writer.text[symbol] = text, binding
    return Listing(lines, [writer.bound(result, _SUM) for result in results], len(steps))
