from dataclasses import replace
from functools import cache

import pytest
import sympy as sp

from seisbc.derivations import check, derive, expressions
from seisbc.derivations.printed import PAPERS


@cache
def forms():
    return {form.name: form for paper in PAPERS for form in paper.forms()}


def test_exactly_the_recorded_forms_are_misprints():
    verdicts = {name: form.judge().verdict for name, form in forms().items()}
    assert {name for name, verdict in verdicts.items() if verdict != "agrees"} == {
        "f3, Eq. (15)",
        "f4, Eq. (16)",
        "f7, Eq. (22)",
        "M1 n_c",
        "g12, Eq. (53)",
        "sigma1",
        "C0, Eq. (18), numerator",
        "C0, Eq. (18), denominator",
        "F0, Eq. (25), N",
        "Eq. (14)",
        "Eq. (15)",
    }
    assert set(verdicts.values()) == {"agrees", "misprint"}
    names = {name.partition(",")[0] for name in verdicts}
    assert names >= {f"f{n}" for n in range(1, 12)} | {f"g{n}" for n in range(1, 13)}


def test_each_kind_of_unrecorded_difference_fails():
    right, wrong = forms()["f8, Eq. (23)"], forms()["f7, Eq. (22)"]
    for form in (
        replace(right, printed=right.printed * (1 + sp.Rational(1, 10**20))),
        replace(right, correction=right.printed),
        replace(wrong, correction=None),
        replace(wrong, correction=2 * wrong.correction),
    ):
        assert form.judge().verdict == "DIFFERS"


def test_a_users_own_symbols_are_matched_by_name():
    alpha, beta, phi = sp.symbols("alpha beta phi")
    own = sp.cos(alpha - phi) * (sp.exp(2 * beta * sp.tan(phi)) - 1) / (2 * sp.sin(phi))
    assert check("M1", "f11", own).proved
    wrong = check("m1", "f11", own * sp.cos(alpha))
    assert not wrong
    assert set(wrong.counterexample) == {"alpha", "beta", "phi"}
    assert str(wrong).startswith("differs")


def test_text_and_definitions():
    assert check("A", "vertical", "lambda - 0.5").proved
    assert check(
        "A", "cohesion", "lambda**2*((pi/2 - alpha)/cos(alpha)**2 + pi/2 - mu + tan(mu)/2)"
    )
    assert expressions("M2")["cohesion"] == derive("M2").rates.cohesion


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("M9", "f1", "1"), "M9"),
        (("M1", "g1", "1"), "g1"),
        (("M1", "f1", "sin(alfa)"), "alfa"),
        (("M1", "f1", "sinn(alpha)"), "sinn"),
        (("M1", "f1", "sin(("), "could not be read"),
    ],
)
def test_bad_checks_name_the_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        check(*arguments)
