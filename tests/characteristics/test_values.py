"""The collapse load against exact solutions, and against the finite elements' bounds."""

import math

import numpy as np
import pytest

import seisbc
from reference.strips import columns, outside, strips

SAND, CLAY = {"phi": 30, "unit_weight": 2}, {"cohesion": 1}
STRIP, CIRCLE = {"width": 1}, {"diameter": 1}


def computed(**keywords):
    return seisbc.capacity(**keywords, method="characteristics")


@pytest.mark.parametrize(
    ("case", "exact"),
    [
        (STRIP | SAND, 14.754),  # Martin (2005)
        (STRIP | SAND | {"phi": 20}, 2.839),
        (STRIP | SAND | {"phi": 40}, 85.57),
        (STRIP | CLAY | {"gradient": 4}, 9.130),
        (STRIP | CLAY | {"gradient": 20}, 17.398),
        (CIRCLE | CLAY, 6.048),  # Eason and Shield (1960)
        (CIRCLE | CLAY | {"gradient": 2}, 7.626),
        (CIRCLE | CLAY | {"gradient": 6}, 9.695),
        (CIRCLE | CLAY | {"gradient": 20}, 14.893),
        (CIRCLE | SAND, 15.52),
        (CIRCLE | {"phi": 30, "surcharge": 1}, 37.2),
    ],
)
def test_exact_values(case, exact):
    found = computed(**case)
    assert found.status == "ok"
    assert found.q_ult == pytest.approx(exact, rel=0.002)
    assert abs(found.q_ult / exact - 1) <= 2 * found.error + 5e-4  # the exact ones are rounded


@pytest.mark.parametrize("phi", [0, 15, 30, 45])
@pytest.mark.parametrize("inclination", [0, 4, 12])
def test_nets_alone_give_the_weightless_solution_under_an_inclined_load(phi, inclination):
    """M1 is exact there. The nets' own answer is checked, as the result would fall back on it."""
    case = {"width": 3, "phi": phi, "cohesion": 7, "surcharge": 5, "inclination": inclination}
    assert computed(**case).by_net == pytest.approx(seisbc.capacity(**case).q_ult, rel=0.002)


def test_a_block_that_hardly_leans_carries_the_centred_load():
    found = computed(**STRIP, **SAND, inclination=[0, 1e-6, 0], eccentricity=[0, 0, -1e-7])
    assert found.regime[0] == "centred" != found.regime[1]
    assert found.q_ult == pytest.approx(found.q_ult[0], rel=0.002)


@pytest.mark.parametrize("phi", [0, 5, 20])
def test_a_slight_lean_adds_nothing_on_ground_that_stiffens_with_depth(phi):
    """Without a second start, the search stops at a block that has no rear net."""
    gradient, leans = np.array([[2], [5], [10], [30]]), np.linspace(0, 0.3, 13)
    found = computed(**STRIP, **CLAY, phi=phi, gradient=gradient, inclination=leans).q_ult
    assert (found <= 1.002 * found[:, :1]).all() and (found >= 0.97 * found[:, :1]).all()


@pytest.mark.parametrize(
    ("case", "regime"),
    [
        (SAND | {"inclination": 8.56}, "two nets"),
        (SAND | {"eccentricity": 0.3, "inclination": 1}, "lifting"),
        (SAND | {"kh": 0.2, "eccentricity": 0.15}, "lifting"),
        (SAND | {"eccentricity": 0.25, "inclination": -8}, "scoop"),
        (CLAY | {"eccentricity": 0.2}, "scoop"),
        (CLAY | {"eccentricity": 0.3, "inclination": 30}, "lifting"),
        (CLAY | {"eccentricity": 0.3, "inclination": 5, "tension": True}, "scoop"),
        (CLAY | {"phi": 25, "unit_weight": 4, "inclination": 15}, "one net"),
        ({"phi": 30, "surcharge": 1, "eccentricity": 0.3, "inclination": 12}, "lifting"),
    ],
)
def test_each_regime_lies_in_the_bracket(case, regime):
    found, bounds = computed(**STRIP, **case), seisbc.bracket(**STRIP, **case, elements=1200)
    assert (found.regime, found.status) == (regime, "ok")
    assert abs(outside(found.q_ult, bounds.lower, bounds.upper)) <= 0.01


SAMPLE = strips(16, seed=0)


@pytest.mark.parametrize("case", SAMPLE, ids=range(len(SAMPLE)))
def test_seeded_strips_lie_in_the_bracket(case):
    found, bounds = computed(**case), seisbc.bracket(**case, gap=0.03, elements=1500)
    assert found.status == ("ok" if bounds.upper else "no_capacity")
    assert abs(outside(found.q_ult, bounds.lower, bounds.upper)) <= 0.01


def test_nearly_all_strips_pass_their_own_checks_and_the_nets_need_no_mechanism():
    cases = columns(strips(2000, seed=1))
    found, bound = computed(**cases), seisbc.capacity(**cases)
    drag = cases["kh"] * cases["surcharge"] * abs(cases["eccentricity"]) / cases["width"]
    pressing = found.q_ult >= cases["surcharge"]  # the others may heave
    assert pressing.mean() > 0.95
    pressing &= drag <= 0.03 * found.q_ult  # and so may these, under a great moment
    assert (found.status[pressing] == "ok").mean() > 0.99
    assert (found.q_ult <= bound.q_ult).all()
    ok = (found.status == "ok") & (found.mechanism != "F")
    assert (found.by_net[ok] > 1.02 * found.q_ult[ok]).mean() < 0.005


def test_sand_under_a_large_moment_carries_a_little_more_than_its_effective_width():
    offsets = np.array([0.1, 0.2, 0.3, 0.4])
    share = computed(**STRIP, **SAND, eccentricity=offsets).q_ult / (
        14.754 * (1 - 2 * offsets) ** 2
    )
    assert ((share > 0.99) & (share < 1.04)).all()


def test_eurocode8_takes_its_gain_from_the_nets():
    kappa, loads = np.array([0, 6, 20]), {"cohesion": 1, "vertical": 1}
    circle = seisbc.eurocode8(diameter=1, gradient=kappa, **loads).n_max / (math.pi / 4)
    assert circle == pytest.approx([6.05, 9.695, 14.893], rel=0.002)
    assert seisbc.eurocode8(width=1, gradient=20, **loads).n_max == pytest.approx(17.398, rel=0.002)


def test_a_load_that_the_surcharge_heaves_first_is_not_ok():
    """Any lighter load heaves, and any heavier one slides."""
    case = {"width": 2, "cohesion": 5, "surcharge": 60, "unit_weight": 18, "inclination": 12}
    assert seisbc.bracket(**case).upper == 0
    assert seisbc.capacity(**case, method="characteristics").status == "imprecise"
