import math

import numpy as np
import pytest

from seisbc.solvers.elements.checks.criterion import mohr_circles
from seisbc.solvers.elements.checks.outline import outline_of
from seisbc.solvers.elements.ground import Ground, Stratum
from seisbc.solvers.elements.mesh.domain import Domain, base_for, domain_for
from seisbc.solvers.elements.mesh.fan import fan_mesh
from seisbc.solvers.elements.mesh.ground_mesh import Mesh
from seisbc.solvers.elements.mesh.refinement import refined
from seisbc.solvers.elements.stability import greatest_seismic, stable_depth


@pytest.mark.parametrize("seed", range(40))
def test_meshes_tile_their_domain_however_refined(seed):
    random = np.random.default_rng(seed)
    phi = random.uniform(0, 1) * (seed % 2)
    seismic = math.tan(phi) + 10 ** random.uniform(-3, 2.5) * (seed % 3 > 0)
    ground = Ground((Stratum(0, phi, 1, 0, 1, 1),), seismic=seismic)
    domain = domain_for(ground, base_for(ground), random.integers(5))
    mesh = fan_mesh(domain, 10 ** random.uniform(-5, 0))
    for _ in range(2):
        mesh = refined(mesh, random.random((len(mesh), 3)), 2 * len(mesh))
    outline = outline_of(mesh.whole)  # raises at a gap, an overlap or a hanging node
    assert outline.lengths[outline.parts["base"]].sum() == pytest.approx(1)
    for part, sides in outline.parts.items():
        np.testing.assert_array_equal(sides, mesh.whole.boundary[part])


@pytest.mark.parametrize("half_width", [200, 1000])
def test_a_very_thin_band_of_a_wide_mesh_keeps_all_its_points(half_width):
    face = (0.8, 0.0), (0.82, 0.0125)
    domain = Domain(half_width, 0.43, 0.43, 1.1e-4, (0.0065,), face, half_width - 0.82)
    assert outline_of(fan_mesh(domain)).areas.min() > 0


def test_a_mesh_with_a_hole_is_refused():
    mesh = fan_mesh(Domain(3, 2)).whole
    with pytest.raises(RuntimeError, match="do not tile"):
        outline_of(Mesh(mesh.points, mesh.cells[1:], mesh.tags[1:], mesh.domain))


def test_refining_at_an_edge_of_the_footing_adds_rays():
    mesh = fan_mesh(Domain(3, 2))
    across = np.roll(mesh.at_pole, 1, axis=1)
    finer = refined(mesh, across * 1.0, len(mesh) + 2 * across.sum())
    assert finer.at_pole.sum() == 2 * mesh.at_pole.sum() >= 20


def test_growth_fills_its_budget_where_the_errors_are():
    mesh = fan_mesh(Domain(3, 2)).whole
    finer = refined(mesh, mesh.vertices[..., 0] - mesh.points.min(), len(mesh) + 100)
    assert 98 <= len(finer) - len(mesh) <= 100
    assert (finer.points[len(mesh.points) :, 0] > 0).all()


@pytest.mark.parametrize("tension", [False, True])
@pytest.mark.parametrize(("phi", "seismic"), [(0, 0.2), (0.3, 0.5), (0, 2.0), (0.3, -3.0)])
def test_stable_depth_is_the_last_where_some_stress_stands(phi, seismic, tension):
    soil = Stratum(0, phi, 10, 0.1, 2, 2)
    ground = Ground((soil,), 1, seismic, tension=tension)

    def stands(depth):
        _, vertical, shear = ground.free_field(np.array(depth))
        horizontal = vertical * np.linspace(0, 12, 20_001)
        stresses = np.stack(np.broadcast_arrays(horizontal, vertical, shear), axis=-1)
        radius, allowed = mohr_circles(ground, stresses, phi, soil.cohesion_at(depth))
        return (radius <= allowed).any()

    depth = stable_depth(ground)
    assert stands(0.99 * depth) and not stands(1.01 * depth)
    assert greatest_seismic(ground, depth) == pytest.approx(abs(seismic))
