"""The fields as others see them: read back from VTK files, and drawn."""

import meshio
import numpy as np
import pytest

import seisbc

pytestmark = pytest.mark.usefixtures("coarse_solids")


def test_the_files_carry_the_load_in_the_users_axes(tmp_path):
    loads = {"vertical": 100, "moment_long": 20, "method": "elements", "gap": 10}
    found = seisbc.load_factor(3, length=2, cohesion=50, **loads)
    files = found.write_vtk(tmp_path / "pad.vtu")
    assert [file.name for file in files] == ["pad.lower.vtu", "pad.upper.vtu"]
    lower, upper = map(meshio.read, files)
    cells, (x, y, z) = lower.cells_dict["tetra10"], lower.points.T
    corners = lower.points[cells[:, :4]]
    assert np.linalg.det(corners[:, 1:] - corners[:, :1]).min() > 0 and z.max() == 0
    on_base = ((abs(x) <= 1.5 + 1e-9) & (abs(y) <= 1 + 1e-9) & (z == 0))[cells]
    force = 0.0
    for cell, own in zip(cells, on_base, strict=True):
        if own[:4].sum() == 3:  # the mean at the middles of its sides is exact for a quadratic
            area = np.linalg.norm(np.cross(*np.diff(lower.points[cell[:4][own[:4]]], axis=0))) / 2
            force += area * lower.point_data["stress"][cell[4:][own[4:]], 2].mean()
    assert force == pytest.approx(100 * found.lower, rel=1e-3)
    assert lower.point_data["utilisation"].max() == pytest.approx(1, abs=1e-3)
    x, y, z = upper.points.T
    sinking, under = -upper.point_data["velocity"][:, 2], (z == 0) & (abs(x) < 1)
    assert (
        sinking[under & (y < -0.5) & (y > -1)].mean() > sinking[under & (y > 0.5) & (y < 1)].mean()
    )
    figure = found.plot()
    titles = [axes.get_title().split()[0] for axes in figure.axes[:3]]
    assert sorted(titles) == ["Plan", "Section", "Section"]


@pytest.mark.parametrize("size", ["width", "diameter"])
def test_the_command_writes_a_plane_result(size, cli, tmp_path):
    assert cli(f"bracket --{size} 2 --cohesion 50 --unit-weight 18 --gap 0.5 --vtk f")[0] == 0
    lower, upper = (meshio.read(tmp_path / f"f.{name}.vtu") for name in ("lower", "upper"))
    assert "triangle6" in lower.cells_dict and not lower.points[:, 1].any()
    assert lower.point_data["utilisation"].max() == pytest.approx(1, abs=1e-3)
    x, _, z = upper.points.T
    assert np.median(upper.point_data["velocity"][(z == 0) & (abs(x) < 0.5), 2]) == pytest.approx(
        -1, 0.01
    )


def test_a_result_without_fields_says_so(cli, tmp_path):
    code, _, error = cli("capacity --width 2 --cohesion 50 --vtk f")
    assert code == 2 and "only for --method elements" in error
    with pytest.raises(ValueError, match="not of an array"):
        seisbc.bracket([1, 2], cohesion=50, gap=1).write_vtk(tmp_path / "f")
