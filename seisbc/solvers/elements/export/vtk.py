"""Both fields as VTK's unstructured grids of quadratic cells, which ParaView reads.

Each cell has its own points, as the fields may jump. z is up, and y is turned round with it so that
the axes stay right-handed.
"""

import base64
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ....files.durable import write_even_if_in_use
from ....model.case import Case
from ..adaptivity.indicators import shearing
from ..adaptivity.steps import Analyses, Analysis
from ..checks.criterion import SOLID, effective, mohr_circles
from ..checks.operators import OPERATORS
from ..checks.velocities import flows, tally
from ..ground import Ground
from ..mesh import bernstein
from ..mesh.ground_mesh import Mesh
from .placing import Placing

_EDGES = ((0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3))  # in the order of their middle points
_CELL_TYPES = {2: 22, 3: 24}
_SYMMETRIC = [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]  # xx, yy, zz, xy, yz and xz
_UP = np.array([1.0, -1.0, -1.0])
_TYPES = {"f": "Float64", "i": "Int64"}


def _nodes(mesh: Mesh, placing: Placing) -> NDArray:
    """The barycentric coordinates of a cell's points, so ordered that its volume is positive."""
    corners = np.eye(mesh.dimension + 1)
    if mesh.dimension == 3 and np.linalg.det(placing.axes) < 0:
        corners = corners[[1, 0, 2, 3]]
    middles = [corners[[a, b]].mean(axis=0) for a, b in _EDGES if max(a, b) <= mesh.dimension]
    return np.vstack([corners, middles])


def _thickness(ground: Ground, x: NDArray) -> NDArray:
    return np.ones_like(x) if ground.solid else OPERATORS[ground.footing].thickness(x)


def _sampled(ground: Ground, mesh: Mesh, field: NDArray, degree: int, nodes: NDArray) -> NDArray:
    """A field's values at the nodes. Those on a circle's axis are taken just beside it."""
    nodes = nodes + 1e-9 * (nodes.mean() - nodes)
    own, at = (
        _thickness(ground, places @ mesh.vertices[..., :1])
        for places in (bernstein.lattice(degree, mesh.dimension), nodes)
    )
    return bernstein.basis(degree, nodes) @ (field * own) / at


def _array(name: str, values: NDArray) -> str:
    data = values.astype(f"<{values.dtype.kind}8").tobytes()
    text = base64.b64encode(len(data).to_bytes(8, "little") + data).decode()
    count = values.shape[1] if values.ndim > 1 else 1
    kind = f'type="{_TYPES[values.dtype.kind]}" NumberOfComponents="{count}" format="binary"'
    return f'<DataArray Name="{name}" {kind}>{text}</DataArray>'


def _grid(mesh: Mesh, placing: Placing, at_points: dict, in_cells: dict) -> str:
    """The file's text. The values `at_points` are by cell, node and any component."""
    places = placing.points(_nodes(mesh, placing) @ mesh.vertices) * _UP
    cells, each = places.shape[:2]
    sections = {
        "Points": {"points": places.reshape(-1, 3)},
        "Cells": {
            "connectivity": np.arange(cells * each),
            "offsets": each * np.arange(1, cells + 1),
            "types": np.full(cells, _CELL_TYPES[mesh.dimension]),
        },
        "PointData": {name: own.reshape(cells * each, -1) for name, own in at_points.items()},
        "CellData": in_cells,
    }
    lines = [
        '<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" '
        'header_type="UInt64"><UnstructuredGrid>',
        f"<FieldData>{_array('format_version', np.ones(1, int))}</FieldData>".replace(
            " format=", ' NumberOfTuples="1" format='
        ),
        f'<Piece NumberOfPoints="{cells * each}" NumberOfCells="{cells}">',
    ]
    for tag, arrays in sections.items():
        lines += [f"<{tag}>", *(_array(*item) for item in arrays.items()), f"</{tag}>"]
    return "\n".join([*lines, "</Piece></UnstructuredGrid></VTKFile>\n"])


def _stresses(analysis: Analysis, placing: Placing) -> str:
    ground, field = analysis.problem.ground, analysis.static.field
    mesh, nodes = field.mesh, _nodes(field.mesh, placing)
    places, strata = nodes @ mesh.vertices, ground.index_at(mesh.centroids[:, -1:])
    x, z, soil = places[..., 0], places[..., -1], ground.soil(strata)
    stresses = _sampled(ground, mesh, field.stresses, 2, nodes)
    stresses = effective(stresses, ground.drawdown_at(x, z, strata))
    radius, allowed = mohr_circles(ground, stresses, soil.phi, soil.cohesion_at(z))
    used = radius / np.maximum(allowed, 1e-6 * analysis.plan.aim.pressure)
    if stresses.shape[-1] == 3:  # the stress out of the plane may be any between the other two
        stresses = np.dstack([stresses, stresses[..., :2].mean(axis=-1)])
    tensors = np.pad(stresses, ((0, 0), (0, 0), (0, 6 - stresses.shape[-1])))[..., SOLID]
    turn = _UP[:, np.newaxis] * (placing.axes if ground.solid else np.eye(3))
    at_points = {"stress": (turn @ tensors @ turn.T)[..., *_SYMMETRIC], "utilisation": used}
    return _grid(mesh, placing, at_points, {"stratum": strata.ravel()})


def _velocities(analysis: Analysis, placing: Placing) -> str:
    assert analysis.kinematic
    ground, field = analysis.problem.ground, analysis.kinematic.field
    mesh, speed = field.mesh, np.linalg.norm(field.velocities, axis=-1).max()
    speed = np.linalg.norm(field.footing) or speed
    velocities = _sampled(ground, mesh, field.velocities, 3, _nodes(mesh, placing)) / speed
    volumes = speed * mesh.measures * _thickness(ground, mesh.centroids[:, 0]) * placing.unit
    in_cells = {
        "shear_strain_rate": shearing(flows(ground, field)) / volumes,
        "dissipation": ground.area * tally(ground, field).dissipation / volumes,
        "stratum": ground.index_at(mesh.centroids[:, -1]),
    }
    return _grid(mesh, placing, {"velocity": placing.vectors(velocities) * _UP}, in_cells)


def write_fields(analyses: Analyses, case: Case, path: Path) -> list[Path]:
    """Write each field that passed its checks, and return the files."""
    weakest, failing, texts = analyses.weakest, analyses.failing, {}
    placing = Placing.of(case, weakest.problem.ground)
    if weakest.static.passes:
        texts["lower"] = _stresses(weakest, placing)
    if failing.kinematic and failing.kinematic.passes:
        texts["upper"] = _velocities(failing, placing)
    if not texts:
        raise ValueError("write_vtk has nothing to write, as no field passed its checks")
    stem = path.name.removesuffix(".vtu")
    files = {path.with_name(f"{stem}.{name}.vtu"): text for name, text in texts.items()}
    for file, text in files.items():
        write_even_if_in_use(file, partial(Path.write_text, data=text, encoding="ascii"))
    return list(files)
