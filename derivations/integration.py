"""Definite integrals of polynomials in a variable, its sines and its exponentials."""

from collections import defaultdict
from functools import cache

import sympy as sp
from sympy.simplify.fu import sincos_to_sum

from .algebra import tidy
from .functions import growth

_RATE, _VARIABLE = sp.symbols("_rate _variable", positive=True)


@cache
def _primitive(term: sp.Expr) -> sp.Expr:
    return sp.integrate(term, _VARIABLE)


def _integral_from_zero(term: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> sp.Expr:
    term = sp.powsimp(term)
    rate = sp.S.Zero
    for exponential in term.atoms(sp.exp):
        rate = sp.factor_terms(exponential.args[0] / variable)
        if term == exponential:
            return growth(rate, end)
        # A positive stand-in for the rate spares sympy the special cases of complex rates.
        term = term.xreplace({exponential: sp.exp(_RATE * variable)})
    primitive = _primitive(term.xreplace({variable: _VARIABLE})).xreplace({_RATE: rate})
    return primitive.xreplace({_VARIABLE: end}) - primitive.xreplace({_VARIABLE: sp.S.Zero})


def _terms(expr: sp.Expr, variable: sp.Symbol) -> list[tuple[sp.Expr, sp.Expr]]:
    terms = sp.Add.make_args(sp.expand(expr, power_exp=False))
    return [term.as_independent(variable, as_Add=False) for term in terms]


def integral(integrand: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> sp.Expr:
    """∫ from 0 to `end`, by `sympy.integrate` on each distinct term.

    Products of sines become sums first, which sets apart the pure exponentials for `growth`.
    """
    constant, varying = tidy(integrand).as_independent(variable, as_Add=False)
    coefficients: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for outer, product in _terms(varying, variable):
        for inner, term in _terms(sincos_to_sum(product), variable):
            coefficients[term] += outer * inner
    return constant * sum(
        c * _integral_from_zero(t, variable, end) for t, c in coefficients.items()
    )
