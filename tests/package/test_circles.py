import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seisbc
from reference import circles, plain, sample
from seisbc.kernels.generated import BRANCHES
from seisbc.verification.circles import critical_fh

CLASSES = ["translational", "rotational", "shear-rotational", "F"]


@pytest.mark.parametrize(
    ("mechanism", "shape", "resisting", "flux"),
    [
        (
            "translational",
            {"alpha": np.degrees(1), "beta": np.degrees(np.pi - 1.8)},
            17.1042,
            2.5582,
        ),
        ("shear-rotational", (-0.5, 1.0), 15.1310, 1.5287),
        ("shear-rotational", (0.3, 0.6), 2.6206, 0.1080),
        ("rotational", (-0.5, -0.8), 17.1953, -3.0708),
        ("rotational", (0.3, -0.5), 2.3522, -0.2323),
    ],
)
def test_reference_fields_give_the_check_values(mechanism, shape, resisting, flux):
    """For a unit radius and c = 1 + z. The kernels are tested against these fields."""
    scale = 4
    if mechanism != "translational":
        shape, scale = {"axis_x": shape[0] / 2, "axis_z": shape[1] / 2, "mu": np.degrees(0.8)}, 8
    work, volume, *_ = circles.works(mechanism, shape, 1, 2, False)
    assert (scale * work, 2 * scale * volume.real) == pytest.approx((resisting, flux), abs=1e-4)


def test_centred_capacity():
    found = seisbc.capacity(diameter=2, cohesion=1, gradient=[0, 0.5, 1, 3])
    np.testing.assert_allclose(found.q_ult, [6.790, 7.983, 8.976, 12.155], atol=5e-4)
    assert set(found.mechanism) == {"shear-rotational"}
    assert "kN/m," not in str(seisbc.capacity(diameter=2, cohesion=1))


def test_critical_fh():
    np.testing.assert_allclose(critical_fh(None), [0.66, 0.90, 1.15, 2.03], atol=0.005)
    np.testing.assert_allclose(critical_fh("rotational"), [0.98, 1.25, 1.50, 2.38], atol=0.005)


def test_rion_antirion_without_inclusions():
    pier = {"diameter": 90, "cohesion": 35, "gradient": 2.8, "vertical": 860e3}
    sliding = seisbc.load_factor(**pier, horizontal=1e3, grow="lateral").factor
    assert sliding == pytest.approx(35 * np.pi * 45**2 / 1e3, rel=1e-6)
    curve = seisbc.envelope(**pier, plane="HM", points=400)
    ahead = (curve.horizontal > -1) & (curve.moment > 0) & (curve.horizontal < 215e3)
    moments = np.interp([0, 111e3, 200e3], curve.horizontal[ahead][::-1], curve.moment[ahead][::-1])
    np.testing.assert_allclose(moments / 1e6, [21.0, 18.3, 12.2], atol=0.1)


def test_quadrature_is_good_to_1e_5_at_the_optimum():
    errors = []
    for seed in range(160):
        question, arguments = sample.draw(seed, circular=True)
        value, result = sample.answer(question, arguments)
        if 0 < value < np.inf:
            branch, rows = BRANCHES[result.optima.branch[0]], sample.rows_of(question, arguments)
            constant = plain.constants(branch, rows, -1 if result.mirrored else 1)
            refined = plain.on_numpy(branch.value, (64, 32, 16))(result.optima.point[0], constant)
            errors.append(abs(constant[0] * refined[0] / value - 1))
    assert len(errors) > 100
    assert max(errors) < 1e-5


@pytest.mark.parametrize("first", [0, 30])
def test_matches_a_dense_search_or_says_why_not(first):
    found = (sample.compare(seed, circular=True) for seed in range(first, first + 30))
    assert [case for case in found if case.unexplained] == []


@settings(max_examples=30)
@given(
    st.floats(0, 5), st.floats(0, 0.3), st.floats(-60, 60), st.floats(-0.45, 0.45), st.booleans()
)
def test_invariants(gradient, kh, inclination, offset, tension):
    def capacity(size=1.0, side=1, kh=kh, **more):
        soil = {
            "cohesion": 30,
            "gradient": gradient / size,
            "unit_weight": 18 / size,
            "surcharge": 9,
        }
        load = {"inclination": side * inclination, "eccentricity": side * offset * 4 * size}
        return seisbc.capacity(diameter=4 * size, **soil, **load, kh=kh, tension=tension, **more)

    found = capacity()
    for twin in (capacity(side=-1), capacity(size=7.0)):
        assert twin.q_ult == pytest.approx(found.q_ult, rel=1e-8)
    assert capacity(mechanism=CLASSES).q_ult.min() == pytest.approx(found.q_ult, rel=1e-8)
    assert capacity(kh=kh + 0.1).q_ult <= found.q_ult * (1 + 1e-8)
    load = dict(zip(("vertical", "horizontal", "moment"), found.load_at_failure(), strict=True))
    soil = {k: found.case[k] for k in ("cohesion", "gradient", "unit_weight", "surcharge", "kh")}
    factor = seisbc.load_factor(diameter=4, **soil, **load, tension=tension).factor
    assert factor == pytest.approx(1, rel=1e-8)


def test_batches_do_not_change_answers():
    offsets = np.linspace(-0.9, 0.9, 70)
    batch = seisbc.capacity(diameter=2, cohesion=1, eccentricity=offsets, threads=2).q_ult
    assert batch[41] == seisbc.capacity(diameter=2, cohesion=1, eccentricity=offsets[41]).q_ult


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"diameter": 2, "phi": 30}, "phi = 30.*circular"),
        ({"diameter": 2, "width": 2}, "either width"),
        ({}, "either width"),
        ({"diameter": -2}, "diameter = -2"),
        ({"diameter": 2, "mechanism": "M1"}, "M1.*not for a circular"),
        ({"width": 2, "mechanism": "rotational"}, "not for a strip"),
        ({"diameter": 2, "eccentricity": 1}, "diameter/2"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ValueError, match=message):
        seisbc.capacity(cohesion=1, **arguments)


def test_plan_shows_the_moving_soil_and_the_lifted_base():
    result = seisbc.capacity(diameter=10, cohesion=50, eccentricity=3, inclination=10)
    section, plan = result.plot().axes
    moving, lifted = (c.get_paths()[0].vertices for c in plan.collections)
    axis = 10 * result.shape["axis_x"]
    assert (moving[:, 0].min(), lifted[:, 0].max()) == pytest.approx((axis, axis), abs=0.05)
    assert np.hypot(*lifted.T).max() == pytest.approx(5)
    assert section.get_aspect() == plan.get_aspect() == 1


def test_long_calls_show_progress_on_a_terminal_only(monkeypatch, capsys):
    import tqdm

    bar = tqdm.tqdm
    monkeypatch.setattr(tqdm, "tqdm", lambda **k: bar(**k | {"delay": 0, "mininterval": 0}))
    for terminal in (False, True):
        monkeypatch.setattr("sys.stderr.isatty", lambda answer=terminal: answer)
        seisbc.capacity(diameter=np.linspace(1, 2, 100), cohesion=1)
        assert ("cases/s" in capsys.readouterr().err) == terminal
