"""Exact algebra on trigonometric and exponential expressions.

`sympy.simplify` is slow and proves nothing when it fails. Here sines, cosines and exponentials
become polynomial variables, so an identity is a polynomial that reduces to zero.
"""

from collections.abc import Mapping
from functools import cache

import sympy as sp

Sample = Mapping[sp.Symbol, float]


class growth(sp.Function):
    """growth(k, x) = ∫₀ˣ exp(k·t) dt, named so that no formula divides by k = 0."""

    @classmethod
    def eval(cls, rate: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        return x if rate.is_zero or x.is_zero else None

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        rate, x = self.args
        return sp.exp(rate * x) if argindex == 2 else (x * sp.exp(rate * x) - self) / rate

    def _eval_rewrite_as_exp(self, rate: sp.Expr, x: sp.Expr, **_hints: object) -> sp.Expr:
        return (sp.exp(rate * x) - 1) / rate

    def _eval_evalf(self, precision: int) -> sp.Expr:
        return self.rewrite(sp.exp)._eval_evalf(precision)

    @staticmethod
    def _imp_(rate: float, x: float) -> float:
        """What `lambdify` calls."""
        from scipy.special import exprel

        return x * exprel(rate * x)

    def _latex(self, printer: sp.printing.latex) -> str:
        return rf"\left[{printer._print(self.rewrite(sp.exp))}\right]"


class _Atoms:
    """Stands symbols in for functions, and puts the functions back."""

    def __init__(self) -> None:
        self.symbols: dict[sp.Expr, sp.Symbol] = {}
        self.angles: list[sp.Expr] = []

    def _symbol(self, atom: sp.Expr) -> sp.Symbol:
        return self.symbols.setdefault(atom, sp.Symbol(f"_{len(self.symbols):02}"))

    def circles(self) -> list[tuple[sp.Symbol, sp.Symbol]]:
        return [(self._symbol(sp.sin(a)), self._symbol(sp.cos(a))) for a in self.angles]

    def hide(self, expr: sp.Expr) -> sp.Expr:
        if expr.is_Atom:
            return expr
        if isinstance(expr, sp.exp):
            terms = sp.Add.make_args(sp.factor_terms(expr.args[0]))
            return sp.Mul(*(self._exponential(*term.as_coeff_Mul()) for term in terms))
        if isinstance(expr, sp.tan):
            return self.hide(sp.sin(expr.args[0])) / self.hide(sp.cos(expr.args[0]))
        if isinstance(expr, (sp.sin, sp.cos)):
            return self._circular(expr)
        if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
            return expr.func(*map(self.hide, expr.args))
        if expr.is_Pow and expr.exp.is_Rational:
            return self._symbol(expr.base ** sp.Rational(1, expr.exp.q)) ** expr.exp.p
        return self._symbol(expr)

    def _exponential(self, multiple: sp.Expr, base: sp.Expr) -> sp.Expr:
        if multiple.is_Integer:
            return self._symbol(sp.exp(base)) ** multiple
        return self._symbol(sp.exp(multiple * base))

    def _circular(self, expr: sp.Expr) -> sp.Expr:
        expanded = sp.expand_trig(expr.func(sp.expand(expr.args[0])))
        if expanded != expr:
            return self.hide(expanded)
        if expr.args[0] not in self.angles:
            self.angles.append(expr.args[0])
        return self._symbol(expr)

    def restore(self, expr: sp.Expr) -> sp.Expr:
        return expr.xreplace({symbol: atom for atom, symbol in self.symbols.items()})

    def relations(self) -> list[tuple[sp.Symbol, sp.Expr]]:
        """Each variable whose square is a polynomial in others, with that polynomial."""
        roots = [
            (symbol, self.hide(atom.base))
            for atom, symbol in list(self.symbols.items())
            if atom.is_Pow and atom.exp == sp.S.Half
        ]
        return roots + [(cosine, 1 - sine**2) for sine, cosine in self.circles()]


def _without_square(polynomial: sp.Expr, variable: sp.Symbol, square: sp.Expr) -> sp.Expr:
    if not polynomial.has(variable):
        return polynomial
    terms = sp.Poly(polynomial, variable).terms()
    return sp.expand(sum(c * variable ** (n % 2) * square ** (n // 2) for (n,), c in terms))


def _size(expr: sp.Expr) -> int:
    return sum(1 for _ in sp.preorder_traversal(expr))


def _shortest(polynomial: sp.Expr, circles: list[tuple[sp.Symbol, sp.Symbol]]) -> sp.Expr:
    """Greedily trade sin² for cos², or back, while the factored polynomial gets shorter."""
    if polynomial.is_Pow:
        return _shortest(polynomial.base, circles) ** polynomial.exp
    if polynomial.is_Mul:
        return sp.Mul(*(_shortest(factor, circles) for factor in polynomial.args))
    if not polynomial.is_Add:
        return polynomial
    swaps = [
        sp.factor(_without_square(polynomial, one, 1 - other**2))
        for circle in circles
        for one, other in (circle, circle[::-1])
        if sp.degree(polynomial, one) > 1
    ]
    best = min(swaps, key=_size, default=polynomial)
    return _shortest(best, circles) if _size(best) < _size(polynomial) else polynomial


@cache
def tidy(expr: sp.Expr) -> sp.Expr:
    """An equal expression, factored, in sines and cosines of single angles."""
    atoms = _Atoms()
    hidden = atoms.hide(sp.sympify(expr))
    return atoms.restore(_shortest(sp.factor(sp.cancel(sp.together(hidden))), atoms.circles()))


def is_zero(expr: sp.Expr) -> bool:
    """True is a proof. False means that no proof was found."""
    atoms = _Atoms()
    hidden = atoms.hide(sp.sympify(expr).replace(growth, lambda *a: growth(*a).rewrite(sp.exp)))
    remainder = sp.expand(sp.numer(sp.together(hidden)))
    for variable, square in atoms.relations():
        remainder = sp.expand(sp.numer(sp.together(_without_square(remainder, variable, square))))
    return bool(remainder == 0)


def positive_root(square: sp.Expr, sample: Sample) -> sp.Expr:
    """The square root of a perfect square, on the branch that is positive at the sample."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(tidy(square)))
    root = sp.Mul(*(base ** (exponent / 2) for base, exponent in powers))
    return -root if root.evalf(subs=dict(sample)) < 0 else root


@cache
def _integral_from_zero(term: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> sp.Expr:
    term = sp.powsimp(term)
    exponentials = term.atoms(sp.exp)
    if not exponentials:
        return sp.integrate(term, (variable, 0, end))
    (exponential,) = exponentials
    rate = sp.factor_terms(exponential.args[0] / variable)
    if term == exponential:
        return growth(rate, end)
    # A positive stand-in for the rate spares sympy the special cases of complex rates.
    k = sp.Symbol("_rate", positive=True)
    primitive = sp.integrate(term.subs(exponential, sp.exp(k * variable)), variable)
    return (primitive.subs(variable, end) - primitive.subs(variable, 0)).subs(k, rate)


def integral(integrand: sp.Expr, variable: sp.Symbol, end: sp.Expr) -> sp.Expr:
    """∫ from 0 to `end`, by `sympy.integrate` on each distinct term."""
    constant, varying = tidy(integrand).as_independent(variable, as_Add=False)
    terms = sp.Add.make_args(sp.expand(varying, power_exp=False, deep=True))
    split = (term.as_independent(variable, as_Add=False) for term in terms)
    return constant * sum(c * _integral_from_zero(term, variable, end) for c, term in split)
