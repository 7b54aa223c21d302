import pytest
import sympy as sp

from seisbc.derivations.algebra import is_zero, positive_root, tidy
from seisbc.derivations.functions import growth
from seisbc.derivations.integration import integral

x, y, t = sp.symbols("x y t", real=True)


@pytest.mark.parametrize(
    "identity",
    [
        sp.sin(x + y) ** 2 + sp.cos(x + y) ** 2 - 1,
        sp.tan(2 * x) - 2 * sp.tan(x) / (1 - sp.tan(x) ** 2),
        sp.exp((x - y) * sp.tan(t)) * sp.exp(y * sp.tan(t)) - sp.exp(x * sp.tan(t)),
        x * growth(x, y) + 1 - sp.exp(x * y),
    ],
)
def test_identities_are_proved_and_near_misses_are_not(identity):
    assert is_zero(identity)
    assert not is_zero(identity + sp.sin(x) / 10**40)


def test_tidy_keeps_the_value():
    expr = sp.cos(x - y) ** 2 / sp.cos(y) - sp.tan(x + y) * sp.exp(3 * x)
    at = {x: 0.3, y: 0.8}
    assert float(tidy(expr).subs(at)) == pytest.approx(float(expr.subs(at)), rel=1e-13)


@pytest.mark.parametrize(("at", "sign"), [(0.2, 1), (1.2, -1)])
def test_root_takes_the_positive_branch(at, sign):
    assert is_zero(positive_root(1 - sp.sin(2 * x) ** 2, {x: at}) - sign * sp.cos(2 * x))


@pytest.mark.parametrize("rate", [0, 1e-9, 0.7])
def test_integral_matches_quadrature_at_any_rate(rate):
    integrand = sp.exp(2 * x * t) * (sp.cos(t + y) ** 2 + sp.sin(t))
    exact = integral(integrand, t, sp.S(2)).subs({x: rate, y: 0.4})
    numeric = sp.Integral(integrand.subs({x: rate, y: 0.4}), (t, 0, 2)).evalf()
    assert float(exact) == pytest.approx(float(numeric), rel=1e-12)
