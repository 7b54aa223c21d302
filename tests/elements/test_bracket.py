import inspect
import json
import logging
import math
import pickle
import sys
import tomllib
from itertools import islice
from pathlib import Path

import numpy as np
import pytest
from elements.grounds import draw_ground
from elements.strips import draw, every_mechanism, n_c, n_q

import seisbc
from seisbc.plots.geometry import Geometry
from seisbc.solvers import methods
from seisbc.solvers.elements.adaptivity import plans, proofs
from seisbc.solvers.elements.conic import backend, clarabel_backend
from seisbc.solvers.elements.mesh.domain import Domain
from seisbc.solvers.elements.solver import build_solver

COARSE = {"elements": 100}  # the starting mesh only
CLAY = {"width": 2, "cohesion": 50, "unit_weight": 18}


@pytest.fixture(scope="module")
def shaken_clay():
    return seisbc.bracket(**CLAY, kh=0.2, eccentricity=0.2)


@pytest.mark.parametrize(
    ("soil", "exact", "gap"),
    [
        ({"cohesion": 1}, math.pi + 2, 0.02),
        ({"cohesion": 1, "phi": 20, "tension": True}, n_c(20), 0.05),
        ({"surcharge": 1, "phi": 30, "kv": 0.2}, 0.8 * n_q(30), 0.05),
        ({"cohesion": 1, "inclination": 40, "tension": True}, 1 / math.tan(math.radians(40)), 0.02),
        ({"unit_weight": 2, "phi": 30}, 14.754, 0.05),
    ],
)
def test_the_elements_alone_hold_the_exact_values(soil, exact, gap):
    found = seisbc.bracket(1, **soil)
    assert found.lower < exact < found.q_elements
    assert found.upper == min(found.q_elements, found.q_mechanism)
    assert (found.status, found.base_depth) == ("ok", math.inf)
    assert found.gap == pytest.approx(found.upper / found.lower - 1) and found.gap <= gap
    assert 0 < max(found.residuals.values()) <= proofs.TOLERANCE


@pytest.mark.parametrize("seed", range(12))
def test_no_upper_bound_falls_under_a_lower_bound(seed):
    """On the elements' own bounds, before `bracket` reconciles them with the mechanism."""
    keywords = draw(seed)
    found, least = seisbc.bracket(**keywords, **COARSE), min(every_mechanism(keywords).values())
    if found.analysis is None:
        assert (found.status, found.lower, found.upper) == ("no_capacity", 0, 0)
    else:
        assert 0 < found.analysis.lower <= min(least, found.analysis.upper)
        assert found.analysis.upper < math.inf and found.lower == found.analysis.lower


def test_the_elements_agree_with_the_static_bound_from_the_other_side():
    load = {"width": 2, "cohesion": 50, "inclination": [15, -25], "eccentricity": [0.4, 0.2]}
    found = seisbc.bracket(**load, **COARSE)
    assert (seisbc.static_bound(**load).q_lower < found.q_elements).all()


def test_mirror_images_and_units_change_nothing():
    soil = {"phi": 15, "kh": 0.15, **COARSE}
    one = seisbc.bracket(1, cohesion=1, unit_weight=4, inclination=9, eccentricity=0.1, **soil)
    other = seisbc.bracket(
        5, cohesion=100, unit_weight=80, inclination=-9, eccentricity=-0.5, **soil
    )
    assert other.lower == pytest.approx(100 * one.lower, rel=1e-4)
    assert other.q_elements == pytest.approx(100 * one.q_elements, rel=1e-4)


def test_the_worse_direction_of_shaking_governs():
    """A load at the toe but leaning to the heel turns a scoop that moves to the heel."""
    found = seisbc.bracket(**CLAY, kh=0.6, inclination=-5, eccentricity=0.2, **COARSE)
    forward, backward = found.analysis.analyses
    assert forward.problem.ground.seismic > 0 > backward.problem.ground.seismic
    assert found.lower == backward.static.bound < forward.static.bound


def test_refinement_closes_both_sides_within_the_budget(caplog):
    sand = {"width": 1, "phi": 25, "unit_weight": 18}
    coarse = seisbc.bracket(**sand, **COARSE)
    with caplog.at_level(logging.INFO, "seisbc"):
        fine = seisbc.bracket(**sand, gap=0.01, elements=600)
    assert coarse.lower < fine.lower < fine.upper < coarse.upper
    assert fine.status == "wide" and 540 < fine.triangles <= 600
    assert len(caplog.messages) > 2 and f"{fine.triangles} triangles" in caplog.messages[-1]


def test_progress_on_a_terminal_stays_on_one_line(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    seisbc.bracket(**CLAY, **COARSE)
    shown = capsys.readouterr().err
    assert "triangles" in shown and "\n" not in shown


def test_a_domain_that_failure_reaches_is_enlarged(monkeypatch):
    monkeypatch.setattr(plans, "domain_for", lambda _, __, n: Domain(0.8 * 2**n, 0.3 * 2**n))
    found = seisbc.bracket(**CLAY)
    assert found.status == "ok" and found.depth > 2 and found.half_width > 4
    assert found.lower < 50 * (math.pi + 2) < found.q_elements


def test_shaken_clay_says_what_ground_it_needs(shaken_clay):
    assert 0.9 <= shaken_clay.base_depth / (50 / (18 * 0.2)) < 1
    assert shaken_clay.status == "ok" and shaken_clay.gap <= 0.02
    assert "firm base" in str(shaken_clay)


def test_the_highest_friction_has_a_lower_bound_and_a_deep_mesh():
    found = seisbc.bracket(1, phi=60, unit_weight=2, elements=400)
    assert 0 < found.lower < found.upper < math.inf
    assert found.depth > 100


def test_the_faintest_shaking_changes_only_the_ground_named():
    still, shaken = (seisbc.bracket(**CLAY, kh=kh, **COARSE) for kh in (0, 1e-12))
    assert shaken.lower == pytest.approx(still.lower, rel=1e-3)
    assert 100 < shaken.base_depth < still.base_depth


@pytest.mark.parametrize(
    ("keywords", "status"),
    [
        ({"phi": 20, "unit_weight": 18, "inclination": 25}, "no_capacity"),  # it slides
        ({"phi": 20, "unit_weight": 18, "kh": 0.4, "inclination": 0}, "no_capacity"),  # the ground
        ({"cohesion": 1, "surcharge": 10, "eccentricity": 0.6}, "no_capacity"),  # the heel heaves
        ({"mechanism": "F"}, "no_capacity"),
        ({"cohesion": 5, "unit_weight": 18, "kh": 0.2}, "firm_base"),
        ({"cohesion": 1e-4, "unit_weight": 18, "kh": 0.2, "mechanism": "F"}, "ground_fails"),
    ],
)
def test_cases_without_an_ordinary_answer_have_a_status(keywords, status):
    found = seisbc.bracket(2, **keywords, **COARSE)
    assert found.status == status and f"Status {status}" in str(found)
    assert (found.lower > 0, found.upper > 0) == (status == "firm_base", status != "no_capacity")
    assert not np.isnan([getattr(found, name) for name in found.units]).any()


def test_a_mechanism_through_the_firm_base_does_not_count():
    layer = {"width": 10, "cohesion": 20, "unit_weight": 18, "kh": 0.2, "inclination": 0}
    found = seisbc.bracket(**layer, gap=[0.2, 0.05, 0.02])
    assert (found.q_mechanism < 58).all() and (found.upper == found.q_elements).all()
    assert (np.diff(found.lower) > 0).all() and (np.diff(found.upper) < 0).all()
    assert 62 < found.lower[-1] < found.upper[-1] < 65 and set(found.status) == {"firm_base"}
    assert "does not count" in str(seisbc.bracket(**layer, **COARSE))


@pytest.mark.parametrize("seed", range(12))
def test_a_mechanism_is_as_deep_as_it_is_drawn(seed):
    keywords = draw(seed)
    for name in ["M1", "M2", "spiral", "multiblock", *("ABCD" if keywords["phi"] == 0 else "")]:
        found = seisbc.capacity(**keywords, mechanism=name).collapse
        if 0 < found.multiplier < math.inf:
            drawn = max((abs(z.position[1]).max() for z in Geometry(found).zones()), default=0)
            depth = found.depth_reached()[0] * keywords["width"]
            assert drawn * (1 - 1e-9) <= depth <= 1.02 * drawn, name


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_a_smaller_gap_is_never_worse(seed):
    found = seisbc.bracket(**draw(seed), gap=[0.3, 0.1, 0.07, 0.05], elements=900)
    assert (np.diff(found.lower) >= 0).all() and (np.diff(found.upper) <= 0).all()


def test_threads_change_nothing():
    cases = {"width": 2, "cohesion": [20, 50], "unit_weight": 18, "eccentricity": 0.2, **COARSE}
    one, two, four = (seisbc.bracket(**cases, threads=n) for n in (1, 2, 4))
    for other in (two, four):
        np.testing.assert_array_equal([one.lower, one.upper], [other.lower, other.upper])


def _use(solutions, monkeypatch):
    solver = build_solver(methods._by_mechanisms, methods.METHODS["mechanisms"](), solutions)
    monkeypatch.setitem(methods.METHODS, "elements", lambda: solver)


def test_a_program_is_built_once_and_solved_again_only_if_its_field_fails(monkeypatch):
    calls = []

    def careless_at_first(program, goal):
        for attempt, found in enumerate(backend.solutions(program, goal)):
            calls.append((program, attempt))
            yield found if attempt else found._replace(x=np.nan * found.x)

    usual = seisbc.bracket(**CLAY, **COARSE, threads=1)
    _use(careless_at_first, monkeypatch)
    found = seisbc.bracket(**CLAY, **COARSE, threads=1)
    assert [attempt for _, attempt in calls] == [0, 1, 0]  # only x was spoilt
    assert calls[0][0] is calls[1][0] and "equilibrium" in calls[0][0].blocks
    assert (found.lower, found.upper) == pytest.approx((usual.lower, usual.upper), rel=1e-3)


def test_clarabel_takes_over_where_our_own_method_fails(monkeypatch):
    usual = seisbc.bracket(**CLAY, **COARSE)
    monkeypatch.setattr(backend.method, "_MOST_STEPS", 2)
    found = seisbc.bracket(**CLAY, **COARSE)
    assert found.status == "ok" and found.work > 3 * usual.work
    assert (found.lower, found.q_elements) == pytest.approx((usual.lower, usual.q_elements), 1e-3)


@pytest.mark.parametrize("seed", [0, 2, 7, 12, 27])
def test_our_own_method_agrees_with_clarabel_on_real_ground(seed, monkeypatch):
    found = []
    for solutions in (backend.method.solutions, clarabel_backend.solutions):
        _use(solutions, monkeypatch)
        found.append(seisbc.bracket(**draw_ground(seed), **COARSE))
    ours, theirs = ((each.lower, each.q_elements) for each in found)
    assert ours[0] > 0 and ours == pytest.approx(theirs, rel=1e-3)


def test_a_field_that_fails_its_checks_is_no_bound(monkeypatch):
    def overstressed_and_sinking(program, goal):
        for found in islice(backend.solutions(program, goal), 2):
            found.duals[program.blocks["balance of the footing"].rows] *= 1.001
            yield found._replace(x=1.01 * found.x)

    _use(overstressed_and_sinking, monkeypatch)
    found = seisbc.bracket(**CLAY, **COARSE)
    assert (found.lower, found.q_elements, found.status) == (0, math.inf, "unverified")
    assert found.upper == found.q_mechanism and found.rejected >= 2
    assert min(found.residuals["strength"], found.residuals["flow_rule"]) > proofs.TOLERANCE


def test_arrays_broadcast_and_match_single_cases():
    found = seisbc.bracket(2, cohesion=[[10], [20]], unit_weight=18, gap=[0.5, 0.004])
    single = seisbc.bracket(2, cohesion=20, unit_weight=18, gap=0.004)
    assert found.lower[1, 1] == single.lower > found.lower[1, 0]
    assert {column.shape for column in found.to_table().values()} == {(4,)}
    assert "4 cases" in str(found) and not found.lower.flags.writeable
    assert seisbc.bracket([], cohesion=1).lower.shape == (0,)


def test_results_are_immutable_and_pickle(shaken_clay):
    with pytest.raises(AttributeError):
        shaken_clay.lower = 0
    assert pickle.loads(pickle.dumps(shaken_clay)).to_dict() == shaken_clay.to_dict()


def test_it_takes_every_argument_of_capacity_but_a_rectangles_length():
    ours, theirs = (inspect.signature(f).parameters for f in (seisbc.bracket, seisbc.capacity))
    shared = theirs.keys() - {"method", "length"}
    assert all(ours[name].default == theirs[name].default for name in shared)


@pytest.mark.parametrize(
    ("keywords", "named"),
    [
        ({"width": None, "diameter": 2, "slope": 5}, "slope.*from the crest"),
        ({"width": None}, "width"),
        ({"inclusions": object()}, "inclusions"),
        ({"gap": 0}, "gap"),
        ({"gap": [0.1, 0.2], "kh": [0, 0.1, 0.2]}, "gap"),
        ({"elements": 10.5}, "elements"),
        ({"eccentricity": 1}, "eccentricity"),
    ],
)
def test_bad_arguments_are_refused_by_name(keywords, named):
    with pytest.raises(ValueError, match=named):
        seisbc.bracket(**CLAY | keywords)


def test_the_solver_is_in_the_core_install_and_its_extra_stays():
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    assert any(name.startswith("clarabel") for name in project["dependencies"])
    assert "bracket" in project["optional-dependencies"]


@pytest.mark.lowest
def test_the_command_prints_json_and_plots(cli, tmp_path):
    code, text, _ = cli(
        "bracket --width 2 --cohesion 50 --gap 0.1 --elements 300 --json --plot a.png"
    )
    document = json.loads(text)
    assert code == 0 and document["lower"] == seisbc.bracket(**document["input"]).lower
    assert document["units"]["upper"] == "kPa" and document["base_depth"] is None
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_shows_both_fields_under_the_mechanism(shaken_clay):
    stresses, flow = shaken_clay.plot().axes
    assert 0.99 < stresses.collections[0].get_array().max() < 1 + 1e-5
    assert len(flow.collections[0].get_array()) == len(shaken_clay.analysis.failing.mesh)
    assert stresses.lines and flow.lines
    assert not seisbc.bracket(1).plot().axes
