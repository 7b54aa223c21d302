import numpy as np
import pytest

import seisbc
from reference import fields
from seisbc.plots.geometry import Geometry


@pytest.mark.parametrize(
    "case",
    [
        {"phi": 30, "kh": 0.2},
        {"phi": 20, "mechanism": "M2", "inclination": -5},
        {"phi": 30, "eccentricity": 0.7},
        {"inclination": 15, "eccentricity": 0.4},
        {"inclination": 5, "eccentricity": 0.05},
        {"inclination": -15, "eccentricity": 0.4},
        {"inclination": 15, "eccentricity": -0.2},
        {"inclination": 70},
    ],
)
def test_mechanism_is_drawn_to_scale(case):
    result = seisbc.capacity(2, cohesion=10, **case)
    flow = fields.build(result.mechanism, case.get("phi", 0), result.shape)
    for zone, (edge, _) in zip(Geometry(result).zones(), flow.zones, strict=True):
        x, z = zone.position[:, :, -1]
        drawn = (-x if result.mirrored else x) + 1j * z
        np.testing.assert_allclose(drawn, 2 * edge(np.linspace(0, 1, len(x))), atol=1e-9)
    figure = result.plot()
    assert figure.axes[0].get_aspect() == 1
    assert "upper bound" in " ".join(figure.get_supxlabel().split())


def test_design_charts_show_the_factors():
    axes = seisbc.factors([30, 35], mechanism="M1").plot().axes
    (line,) = (line for line in axes[0].lines if line.get_label() == "φ = 30°")
    assert np.interp(0.2, *line.get_data()) == pytest.approx(8.317, abs=1e-3)
    assert len(axes) == 3


def test_envelope_shows_mechanisms_and_the_load():
    figure = seisbc.envelope(2, cohesion=50, plane="HM", vertical=200, moment=30).plot()
    lines = {line.get_label(): line.get_xydata().tolist() for line in figure.axes[0].lines}
    assert lines["load"] == [[0, 30]]
    assert {"A", "C"} <= set(lines)


@pytest.mark.parametrize(
    ("question", "case"),
    [
        ("capacity", {"cohesion": 1, "mechanism": "F"}),
        ("capacity", {"phi": 20, "unit_weight": 18, "kh": 0.5}),
        ("slip_stress", {"phi": 20, "unit_weight": 18, "kh": 0.5}),
        ("envelope", {"cohesion": 1, "moment": 100}),
    ],
)
def test_unordinary_answers_are_labelled(question, case, tmp_path):
    figure = getattr(seisbc, question)(2, **case).plot(tmp_path / "a.svg")
    assert "Status" in figure.get_supxlabel()
