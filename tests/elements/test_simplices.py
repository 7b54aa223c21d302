"""Meshes, elements and operators in any dimension, against calculus."""

from itertools import permutations, product
from types import SimpleNamespace

import numpy as np
import pytest

from seisbc.solvers.elements.formulation.element import Element
from seisbc.solvers.elements.formulation.idealisation import Idealisation, PlaneStrain
from seisbc.solvers.elements.ground import Ground, Stratum
from seisbc.solvers.elements.mesh import bernstein
from seisbc.solvers.elements.mesh.ground_mesh import Mesh
from seisbc.solvers.elements.mesh.refinement import cut_at, refined
from seisbc.solvers.elements.mesh.simplices import INTERIOR, PARTS

DIMENSIONS = pytest.mark.parametrize("dimension", [2, 3, 4])


def _cube(dimension):
    """Kuhn's simplices. The top is ground, x = 0 the axis, and the rest walls."""
    points = np.array(list(product((0.0, 1.0), repeat=dimension)))
    steps = 2 ** np.arange(dimension)
    cells = np.array([np.cumsum([0, *order]) for order in permutations(steps)])
    backward = np.linalg.det(points[cells[:, 1:]] - points[cells[:, :1]]) < 0
    cells[backward, :2] = cells[backward, 1::-1]
    tags = np.full(cells.shape, INTERIOR, np.int8)
    for cell, vertex in np.ndindex(cells.shape):
        facet = points[np.delete(cells[cell], vertex)]
        if (np.ptp(facet, axis=0) == 0).any():
            part = "walls" if facet[:, 0].any() else "axis"
            tags[cell, vertex] = PARTS.index(part if facet[:, -1].any() else "ground")
    return Mesh(points, cells, tags, SimpleNamespace(), ("x",))


def _refined(dimension, seed=0):
    mesh, random = _cube(dimension), np.random.default_rng(seed)
    for _ in range(7 - dimension):
        mesh = refined(mesh, random.random(mesh.edges.shape), 2 * len(mesh) + 4)
    return mesh


def _assert_whole(mesh, volume, areas):
    assert mesh.measures.min() > 0 and mesh.measures.sum() == pytest.approx(volume)
    outer = np.concatenate(list(mesh.boundary.values()))
    assert sorted([*outer, *mesh.interior_facets.ravel()]) == list(range(len(mesh.facets)))
    found = {part: mesh.facet_measures[mesh.boundary[part]].sum() for part in areas}
    assert found == pytest.approx(areas)
    np.testing.assert_allclose(mesh.normals[mesh.boundary["ground"], -1], -1)
    np.testing.assert_allclose(mesh.normals[mesh.interior_facets].sum(axis=0), 0, atol=1e-12)


@DIMENSIONS
@pytest.mark.parametrize("seed", range(3))
def test_refining_cutting_and_mirroring_keep_a_mesh_conforming_and_tagged(dimension, seed):
    mesh, walls = cut_at(_refined(dimension, seed), 0.3), 2 * dimension - 2
    x = mesh.vertices[..., 0]
    assert len(mesh) > 40 and not ((x.min(axis=1) < 0.3) & (x.max(axis=1) > 0.3)).any()
    _assert_whole(mesh, 1, {"ground": 1, "axis": 1, "walls": walls})
    _assert_whole(mesh.whole, 2, {"ground": 2, "axis": 0, "walls": 2 * walls})


@DIMENSIONS
def test_geometry_keeps_the_divergence_theorem(dimension):
    mesh = _refined(dimension)
    middles = mesh.points[mesh.facets].mean(axis=1)
    flux = np.einsum("f,fi,fj->fij", mesh.facet_measures, middles, mesh.normals)
    expected = np.multiply.outer(mesh.measures, np.eye(dimension))
    np.testing.assert_allclose(
        flux.reshape(len(mesh), -1, *flux.shape[1:]).sum(1), expected, atol=1e-13
    )
    identity = np.einsum("tki,tkj->tij", mesh.vertices, mesh.gradients)
    np.testing.assert_allclose(identity - np.eye(dimension), 0, atol=1e-12)


def _coefficients(mesh, degree, function):
    lattice = bernstein.lattice(degree, mesh.dimension)
    return np.linalg.inv(bernstein.basis(degree, lattice)) @ function(lattice @ mesh.vertices)


@DIMENSIONS
def test_facing_coefficients_of_a_continuous_field_agree(dimension):
    mesh = _refined(dimension)
    element = Element(Ground((Stratum(),)), mesh, 3)
    field = _coefficients(mesh, 3, lambda x: (x[..., :1] - 2 * x[..., -1:] + 0.3) ** 3).ravel()
    np.testing.assert_allclose(*field[element.matched], atol=1e-12)
    np.testing.assert_allclose(*element.places[element.matched], atol=1e-14)


class _Solid(Idealisation):
    tensor = np.array([[0, 4, 2], [4, 3, 5], [2, 5, 1]])


@pytest.mark.parametrize("space", [PlaneStrain(), _Solid()], ids=["plane", "solid"])
def test_the_operators_need_only_the_tensor_of_a_space(space):
    axes, random = len(space.tensor), np.random.default_rng(1)
    mesh, rates = _refined(axes), random.normal(size=(axes, space.in_plane))
    stresses = _coefficients(mesh, 2, lambda x: x**2 @ rates).ravel()
    own = rates[np.arange(axes), space.tensor]  # of σij with the square of xj
    expected = _coefficients(mesh, 1, lambda x: 2 * x @ own.T).ravel()
    np.testing.assert_allclose(
        space.divergence(mesh, 2, stresses.size) @ stresses, expected, atol=1e-10
    )

    gradient = random.normal(size=(axes, axes))
    velocities = _coefficients(mesh, 3, lambda x: x**3 @ gradient)  # ∫3x² is 1 in the cube
    strains = np.einsum("tpcna,tna->c", space.strain_operator(mesh, 3)[0], velocities)
    np.testing.assert_allclose(strains, np.bincount(space.tensor.ravel(), gradient.ravel()))
