"""The upper-bound program, by simplex strain elements (Makrodimopoulos and Martin 2007, 2008).

The velocity u is cubic in each cell (r·u under a circle), and v is the footing's rigid motion. Each
Bernstein coefficient εᵢ of a strain rate or a jump stands for a volume wᵢ.

    minimise    Σ wᵢ·π(εᵢ) − W − F₀·v
    subject to  εᵢ = sym ∇u                 (1) in each cell
                εᵢ = sym([u] ⊗ n)           (2) between strata, and around the pole of a fan
                εᵢ = sym(−u ⊗ n)            (3) against the still ground beyond the mesh
                εᵢ = sym((v − u) ⊗ n)       (4) against the footing, with its contact's own π
                W = ∫ b·u + ∫ t·u           (5) the work of the body forces and the surcharge
                u·n = 0                     (6) on a plane of symmetry
                F·v + ∂W/∂λ = 1             where W depends on λ only if the inertia grows

π is the dissipation, which is infinite where the flow rule fails. By convexity that rule holds
everywhere if it does at the coefficients, and their dissipation is no less than the true one. The
dual is solved, in the form of `program.py`: stresses σᵢ do virtual work on each free velocity, and
u and v are the Lagrange multipliers of those equations.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..conic.program import Solution
from ..mesh import bernstein
from ..mesh.fields import VelocityField
from ..mesh.ground_mesh import Mesh
from ..mesh.simplices import numbered
from ..problem import Problem
from .contact import footing_velocities
from .element import Element
from .equations import Equations, matrix
from .free_field import Sampled, StressPoints, joined, surface_excess
from .program import FOOTING, LimitProgram

_DEGREE = 3
_SOIL = "virtual work in the soil"


def _nodes(element: Element) -> NDArray[np.intp]:
    """The node of each coefficient. The cells of a stratum share them, except at a fan's pole."""
    mesh = element.mesh
    powers = bernstein.multi_indices(element.degree, mesh.dimension)
    factors = np.array([np.repeat(np.arange(len(each)), each) for each in powers])
    apart = mesh.at_pole[:, factors].all(axis=2)
    labels = np.where(apart, -1 - element.numbers, numbered(mesh.cells[:, factors])).ravel()
    return np.unique(labels * (element.strata.max() + 1) + element.strata, return_inverse=True)[1]


class UpperBound:
    """The upper bound on one mesh. The nodes' velocities precede the footing's."""

    def __init__(self, problem: Problem, mesh: Mesh) -> None:
        self.ground, self.mesh, axes = problem.ground, mesh, mesh.dimension
        self.element = element = Element(problem.ground, mesh, _DEGREE)
        self.columns = axes * _nodes(element)[:, np.newaxis] + np.arange(axes)
        self.space, self.first_mode = element.space, self.columns.max() + 1
        self.modes, self.loads = self.space.free_modes(mesh), len(problem.ray.step)
        self.size, self.held = self.first_mode + len(self.modes), self._hold_on_mirrors()
        parts = [self._strain_rates(), self._interior_jumps(), self._outer_jumps()]
        parts += [self._footing_jumps("sides"), self._footing_jumps("base")]
        strains, points = joined(parts)  # each wᵢ·εᵢ, from the velocities
        work, forces = -strains.T.tocsr(), self._forces(strains, points)
        modes = np.arange(self.first_mode, self.size)
        self.free = {_SOIL: np.setdiff1d(self.columns, self.held), FOOTING: modes}
        balance = {name: Equations(work[own], forces[own]) for name, own in self.free.items()}
        ends = np.cumsum([len(own.mass) for _, own in parts])
        contact = np.arange(*ends[-2:]), np.arange(*ends[-3:-1])
        stresses = sparse.eye_array(strains.shape[0], format="csr")
        unlimited = problem._replace(ceiling=math.inf)
        cells = np.arange(len(mesh)).repeat(ends[0] // len(mesh))  # a jump's points stand alone
        elements = np.append(cells, len(mesh) + np.arange(ends[-1] - ends[0]))
        places = stresses, points, *contact, elements.repeat(self.space.components)
        self.program = LimitProgram(unlimited, element, balance, *places)

    def _points(self, places: NDArray, strata: NDArray) -> StressPoints:
        return StressPoints.at(self.ground, places[..., 0], places[..., -1], strata)

    def _strain_rates(self) -> Sampled:
        """The strain rates (1) in the cells."""
        operator, places = self.space.strain_operator(self.mesh, _DEGREE)
        rows = np.arange(math.prod(operator.shape[:3])).reshape(*operator.shape[:3], 1, 1)
        columns = self.columns[self.element.numbers][:, np.newaxis, np.newaxis]
        strata = self.element.strata[self.element.numbers[:, :1]]
        return matrix(rows, columns, operator, (rows.size, self.size)), self._points(places, strata)

    def _thin_layers(self, facets: NDArray, columns: NDArray, velocities: NDArray) -> Any:
        """The matrix to w·sym(u ⊗ n) on some facets. Each column adds one of the `velocities`."""
        (count, each), axes, stride = columns.shape, self.mesh.dimension, self.space.components
        point, column, force, axis = np.ogrid[:count, :each, :axes, :axes]
        weighed = self.element.areas(facets)[:, np.newaxis] * self.element.normals(facets)
        values = velocities[..., np.newaxis] * weighed[point, axis]
        rows = stride * point + self.space.tensor[force, axis]
        return matrix(rows, columns[point, column], values, (stride * count, self.size))

    def _soil_beside(self, facets: NDArray, coefficients: NDArray) -> Any:
        columns = self.columns[coefficients.ravel()]
        return self._thin_layers(facets, columns, np.eye(self.mesh.dimension))

    def _interior_jumps(self) -> Sampled:
        """The interior jumps (2). One between two strata lies in the weaker."""
        element = self.element
        apart = np.not_equal(*self.columns[element.matched, 0])
        cut = apart.any(axis=1)
        facets, (near, far) = self.mesh.interior_facets[0, cut], element.matched[:, cut]
        apart = apart[cut].ravel()
        rates = self._soil_beside(facets, far) - self._soil_beside(facets, near)
        strata = self.ground.weaker_of(element.strata[near].ravel(), element.strata[far].ravel())
        points = self._points(element.centroids(facets), strata)
        return rates[apart.repeat(self.space.components)], points.take(apart)

    def _against_still(self, facets: NDArray) -> Sampled:
        own = self.element.on_facets[facets].ravel()
        points = self._points(self.element.centroids(facets), self.element.strata[own])
        return -self._soil_beside(facets, own), points

    def _outer_jumps(self) -> Sampled:
        """The jumps (3) against the still ground."""
        walls, floor = self.mesh.boundary["walls"], self.mesh.boundary["floor"]
        return self._against_still(np.append(walls, floor))

    def _footing_jumps(self, part: str) -> Sampled:
        """The jumps (4) on one part of the footing, where the water's whole pressure acts."""
        facets, element = self.mesh.boundary[part], self.element
        rates, points = self._against_still(facets)
        modes = footing_velocities(element, part, element.places[element.on(part)])
        columns = np.broadcast_to(self.first_mode + np.arange(modes.shape[1]), modes.shape[:2])
        rates += self._thin_layers(facets, columns, modes)
        return rates, points._replace(drawdown=0 * points.drawdown)

    def _forces(self, strains: Any, points: StressPoints) -> NDArray:
        """The work (5) on each velocity, beyond what the free field balances."""
        element, facets = self.element, self.mesh.boundary["ground"]
        forces, areas = np.zeros((self.size, 2)), element.areas(facets).reshape(-1, 1, 1)
        excess = areas * surface_excess(element, element.centroids(facets), element.normals(facets))
        np.subtract.at(forces, self.columns[element.on("ground")], excess)
        free = points.stresses(self.space).reshape(-1, 2)
        forces[self.first_mode :] = strains[:, self.first_mode :].T @ free
        return forces

    def _hold_on_mirrors(self) -> NDArray:
        """The velocities (6) that symmetry holds. On a circle's axis none counts.

        On a diagonal plane the two horizontal velocities are made one.
        """
        element, columns = self.element, self.columns
        own, normals = element.on("axis"), element.normals(self.mesh.boundary["axis"])
        square = abs(normals).max(axis=1) > 0.9
        diagonal = np.isin(columns[:, 0], columns[own[~square], 0])
        columns[diagonal, 1] = columns[diagonal, 0]
        across = columns[own[square], abs(normals[square]).argmax(axis=1)]
        return np.append(across, columns[element.measures == 0])

    def field(self, solution: Solution) -> VelocityField:
        """The velocities of a solution, unchecked, on the whole mesh."""
        motion, footing = np.zeros(self.size), np.zeros(self.loads)
        for name, own in self.free.items():
            motion[own] = self.program.duals(solution, name)
        soil = self.element.with_mirror_images(motion[self.columns], lambda turn: turn)
        footing[self.modes] = motion[self.first_mode :]
        return VelocityField(self.mesh.whole, soil, footing, self.program.sliding(solution))
