from pathlib import Path

import numpy as np
import pytest

import seisbc
from seisbc.sweeps import Grid, Sample, plot, selecting

PHI, KH = np.array([20.0, 25, 30, 35]), np.array([0, 0.1, 0.2])
FIXED = {"width": 2, "cohesion": 10}


@pytest.fixture(params=["out.csv", "out.parquet"])
def results(cli, request):
    grid = Grid(phi=[*PHI[::-1], 99], kh=KH, surcharge=[0, 20])
    seisbc.sweep(grid, "capacity", request.param, fixed=FIXED)
    return request.param


def test_curves_hold_the_results_in_order_without_bad_rows(results):
    figure = plot(results, "q_ult", ["phi", "kh"], where={"surcharge": 20})
    (axes,) = figure.axes
    expected = seisbc.capacity(**FIXED, phi=PHI, kh=KH[:, np.newaxis], surcharge=20).q_ult
    np.testing.assert_array_equal([line.get_ydata() for line in axes.lines], expected)
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("phi [deg]", "q_ult [kPa]")
    assert "surcharge 20 kPa" in figure.get_supxlabel()
    assert "upper bound" in figure.get_supxlabel()


def test_a_map_spans_the_results_and_needs_a_slice(results):
    figure = plot(results, "q_ult", ["phi", "kh"], contour=True, where={"surcharge": 0})
    filled = figure.axes[0].collections[0]
    expected = seisbc.capacity(**FIXED, phi=PHI, kh=KH[:, np.newaxis]).q_ult
    assert (filled.zmin, filled.zmax) == (expected.min(), expected.max())
    with pytest.raises(ValueError, match="fix surcharge with --where"):
        plot(results, "q_ult", ["phi", "kh"], contour=True)
    with pytest.raises(ValueError, match="no computed row"):
        plot(results, "q_ult", "phi", where={"surcharge": 1})


def test_points_are_not_joined_while_another_input_varies(results):
    figure = plot(results, "q_ult", "phi")
    assert not figure.axes[0].lines
    assert "Also varying: kh, surcharge" in figure.get_supxlabel()


def test_a_large_sample_is_thinned_and_says_so(cli, monkeypatch):
    monkeypatch.setattr(selecting, "MAX_POINTS", 100)
    sample = Sample(512, phi="uniform(20,40)", kh="uniform(0,0.2)")
    seisbc.sweep(sample, "capacity", "out.csv", fixed=FIXED)
    assert "of 512 rows" in plot("out.csv", "q_ult", ["phi", "kh"], contour=True).get_supxlabel()


def test_commands_draw_numbers_and_texts(cli):
    grid = "--grid phi=0:30:10 eccentricity=0:0.6:0.2 --set width=2 cohesion=10"
    assert cli(f"sweep {grid} -o out.csv --plot a.png --y q_ult --x phi eccentricity")[0] == 0
    assert cli("plot out.csv -o b.svg --y mechanism --x phi eccentricity --contour")[0] == 0
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert "spiral" in Path("b.svg").read_text("utf-8")
    assert "did you mean 'q_ult'" in cli("plot out.csv -o c.png --y q_utl --x phi")[2]
    assert (
        "needs two" in cli(f"sweep {grid} -o new.csv --plot c.png --y q_ult --x phi --contour")[2]
    )
    assert not Path("new.csv").exists()
