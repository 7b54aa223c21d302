"""A special function that removes the singularity of the integrals at φ = 0."""

import sympy as sp


class growth(sp.Function):
    """growth(k, x) = ∫₀ˣ exp(k·t) dt, named so that no formula divides by k = 0."""

    @classmethod
    def eval(cls, rate: sp.Expr, x: sp.Expr) -> sp.Expr | None:
        return x if rate.is_zero or x.is_zero else None

    def fdiff(self, argindex: int = 2) -> sp.Expr:
        rate, x = self.args
        return sp.exp(rate * x) if argindex == 2 else (x * sp.exp(rate * x) - self) / rate

    @staticmethod
    def spelt_out(rate: sp.Expr, x: sp.Expr) -> sp.Expr:
        return (sp.exp(rate * x) - 1) / rate

    def _eval_evalf(self, precision: int) -> sp.Expr:
        rate, x = self.args
        return (x * sp.hyper([1], [2], rate * x))._eval_evalf(precision)

    @staticmethod
    def _imp_(rate: float, x: float) -> float:
        """What `lambdify` calls."""
        from scipy.special import exprel

        return x * exprel(rate * x)

    def _latex(self, printer: sp.printing.latex) -> str:
        return rf"\left[{printer._print(self.spelt_out(*self.args))}\right]"
