"""Where a mesh should be finer, and whether it should be larger. No bound rests on these."""

import numpy as np
from numpy.typing import NDArray

from .fields import StressField, VelocityField
from .mesh import Mesh
from .problem import Problem
from .stress_check import mohr_circles
from .velocity_check import flows, tally

_EDGE_SHARE = 0.005  # of the plastic flow; less than this at an edge is the solver's haze


def disagreement(problem: Problem, stresses: StressField, velocities: VelocityField) -> NDArray:
    """Each triangle's share of the gap between the bounds (Ciria, Peraire and Bonet 2008).

    It is the dissipation less the work of the lower bound's stresses on the same strain rates.
    """
    shares = tally(problem, velocities).dissipation
    for flow in flows(velocities):
        work = (flow.integrals(stresses.stresses.reshape(-1, 3)) * flow.rates).sum(axis=-1)
        shares += flow.by_triangle(work, len(shares))
    return shares


def _unused_strength(problem: Problem, mesh: Mesh, field: StressField) -> NDArray:
    """In the middle of each triangle, and in the mean of its stress and its neighbours'."""

    def spare(states: NDArray) -> NDArray:
        radius, allowed = mohr_circles(problem, states[:, :3], problem.cohesion_at(states[:, 3]))
        return allowed - radius

    middles = np.column_stack([field.stresses[: len(mesh)].mean(axis=1), mesh.centre_depths])
    own, pairs = spare(middles), mesh.facing // 3
    between = spare(middles[pairs].mean(axis=1)) - own[pairs].mean(axis=1)
    return own + np.bincount(pairs.ravel(), between.repeat(2), len(mesh)) / 3


def _shares(values: NDArray) -> NDArray:
    values = np.maximum(np.nan_to_num(values, posinf=0), 0)
    return values / (values.sum() or 1)


def errors(
    problem: Problem,
    mesh: Mesh,
    stresses: StressField,
    yielding: NDArray,
    velocities: VelocityField,
) -> NDArray:
    """The disagreement, and the load lost where linear stresses cut across the curved criterion.

    The first alone would leave the stresses coarse wherever a rival mechanism holds them down.
    """
    lost = yielding[: len(mesh)] * _unused_strength(problem, mesh, stresses)
    return _shares(disagreement(problem, stresses, velocities)[: len(mesh)]) + _shares(lost) / 2


def _touching(mesh: Mesh, part: str) -> NDArray:
    on_part = mesh.triangles.ravel()[mesh.ends[mesh.boundary[part]]]
    return np.isin(mesh.triangles, on_part).sum(axis=1) > 0


def flow_reaches(problem: Problem, velocities: VelocityField, part: str) -> bool:
    """Whether the upper bound's soil shears at the walls, or at the floor."""
    shearing = _shares(tally(problem, velocities).shearing)
    return bool(shearing[_touching(velocities.mesh, part)].sum() > _EDGE_SHARE)


def struts_yield(mesh: Mesh, yielding: NDArray) -> bool:
    """Whether the ground at the mesh's edge, or beyond it, holds the lower bound down."""
    outer = _touching(mesh, "walls") | _touching(mesh, "floor")
    inside, struts = np.split(_shares(yielding), [len(mesh)])
    return bool(inside[outer].sum() + struts.sum() > _EDGE_SHARE)
