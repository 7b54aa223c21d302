"""The lower-bound program, by discontinuous stress elements (Lysmer 1970, Sloan 1988).

The stress is σ = σ⁰ + s, with compression positive. σ⁰ is the free field, and s is quadratic in
each cell (r·s under a circle). n is the soil's outward normal, and t the load on the surface.

    maximise    λ
    subject to  div s = 0                   (1) in each cell
                [s]·n = 0                   (2) across each interior facet
                −σ·n = t                    (3) on the surface, with no shear on a plane of symmetry
                σ goes on to infinity       (4) in extension elements
                −∫ σ·n·v = (F₀ + λ·F)·v     (5) over the footing, for each rigid mode v
                σ is admissible             (6) at each Bernstein coefficient, and so everywhere

`program.py` adds the loads to (5), and states (6): the yield criterion and the footing's contact.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..conic.program import Solution
from ..mesh.fields import StressField
from ..mesh.ground_mesh import Mesh
from ..problem import Problem
from .border import Border
from .contact import footing_velocities
from .element import Element
from .equations import Equations, matrix, selection
from .extension import ExtensionElements
from .free_field import StressPoints, joined, surface_excess
from .idealisation import LEAST, XZ, ZZ
from .program import FOOTING, LimitProgram
from .solid_extension import SolidExtension

_DEGREE = 2
_AT_APEX = 3e-9  # of the pressure at collapse


class LowerBound:
    """The lower bound on one mesh. The cells' unknowns precede the extension elements'."""

    def __init__(self, problem: Problem, mesh: Mesh) -> None:
        self.problem, self.mesh, ground = problem, mesh, problem.ground
        self.element = element = Element(ground, mesh, _DEGREE)
        self.space, self.depths = element.space, element.space.depths(mesh, _DEGREE).ravel()
        self.points = StressPoints.at(ground, element.places[:, 0], self.depths, element.strata)
        base, sides = element.on("base"), element.on("sides")
        self.points.drawdown[np.append(base, sides)] = 0.0  # the water's whole pressure acts there
        beyond = SolidExtension if ground.solid else ExtensionElements
        self.border = Border(element)
        self.extension = beyond(self.border, self.points, self.depths)
        self.size = self.extension.size
        balance = {
            "equilibrium": Equations.homogeneous(self.space.divergence(mesh, _DEGREE, self.size)),
            "continuity": Equations.homogeneous(self._traction_jumps()),
            "boundary": self._solid_boundary() if ground.solid else self._boundary_tractions(),
            **self.extension.balance(),
            **self.border.balance(self.size),
            FOOTING: self._resultants(),
        }
        self.in_cells = self.space.stress_operator(mesh, _DEGREE, self.size)
        parts = [(self.in_cells, self.points), *self.extension.stresses()]
        places = *joined(parts), base, sides, self.extension.elements
        self.program = LimitProgram(problem, element, balance, *places)

    def _traction_jumps(self) -> Any:
        """The jumps of traction (2), resolved along the normal and the tangents of each facet."""
        space, (_, facets, count) = self.space, self.element.matched.shape
        normals = self.mesh.normals[self.mesh.interior_facets[0]]
        resolved, axes = space.resolved(normals), self.mesh.dimension
        side, facet, place, way, stress = np.ogrid[:2, :facets, :count, :axes, : space.in_plane]
        columns = space.in_plane * self.element.matched[side, facet, place] + stress
        values = (1 - 2 * side) * resolved[facet, way, stress]
        rows = axes * (count * facet + place) + way
        return matrix(rows, columns, values, (axes * count * facets, self.size))

    def _boundary_tractions(self) -> Equations:
        """The boundary's tractions (3) and the shear of (4). Each stress is fixed only once."""
        element, stride = self.element, self.space.in_plane
        surface, normals = element.on("ground"), element.normals(self.mesh.boundary["ground"])
        places = np.column_stack([element.places[surface, :-1], self.depths[surface]])
        excess = surface_excess(element, places, normals)
        level, axis = normals[:, 0] == 0, element.on("axis")
        fixed = [
            (stride * surface[level] + XZ, -excess[level, 0]),
            (stride * surface[level] + ZZ, -excess[level, -1]),
            *((stride * own + XZ, shear) for own, shear in self.extension.shears()),
            (stride * axis + XZ, np.zeros((len(axis), 2))),
        ]
        columns, values = map(np.concatenate, zip(*fixed, strict=True))
        columns, first = np.unique(columns, return_index=True)
        on_face = self.space.tractions(stride * surface[~level], normals[~level], self.size)
        return Equations.stacked(
            Equations(selection(columns, self.size), values[first]),
            Equations(on_face, excess[~level].reshape(-1, 2)),
        )

    def _solid_boundary(self) -> Equations:
        """The same in three dimensions, resolved along the normal and tangents of each facet."""
        element, space, extension, parts = self.element, self.space, self.extension, []
        surface, normals, _ = self.border.on("ground")
        conditions = [(surface, normals, surface_excess(element, element.places[surface], normals))]
        for part in ("axis", *["floor"] * bool(extension.spans)):
            own, normals, _ = self.border.on(part)
            conditions.append((own, normals, np.zeros((len(own), 3, 2))))
        inside, outside = self.points.take(extension.walls), extension.beside
        lighter = np.subtract(
            *(own.tractions(space, extension.normals) for own in (outside, inside))
        )
        conditions.insert(2, (extension.walls, extension.normals, lighter))
        for number, (own, normals, excess) in enumerate(conditions):
            ways = slice(number > 0, None)  # only the surface's pressure is given
            weights, given = (
                space.resolved(normals)[:, ways],
                space.frames(normals)[:, ways] @ excess,
            )
            rows = np.arange(given.size // 2).reshape(*weights.shape[:2], 1)
            columns = space.in_plane * own.reshape(-1, 1, 1) + np.arange(space.in_plane)
            terms = matrix(rows, columns, weights, (rows.size, self.size))
            parts.append(Equations(terms, given.reshape(-1, 2)))
        return Equations.stacked(*parts)

    def _resultants(self) -> Equations:
        """The resultants (5) on the footing, with the free field's part of them given."""
        element, parts = self.element, []
        for part in ("base", "sides"):
            facets, own = self.mesh.boundary[part], element.on(part)
            normals, areas = element.normals(facets), element.areas(facets)
            modes = footing_velocities(element, part, element.centroids(facets))
            work = -np.einsum("p,pma->mpa", areas, modes).reshape(modes.shape[1], -1)
            tractions = self.space.tractions(self.space.in_plane * own, normals, self.size)
            free = self.points.take(own).tractions(self.space, normals).reshape(-1, 2)
            parts.append((sparse.csr_array(work) @ tractions, -work @ free))
        return Equations(*(base + sides for base, sides in zip(*parts, strict=True)))

    def field(self, solution: Solution) -> StressField:
        """The stresses of a solution, unchecked, on the whole mesh."""
        multiplier, unknowns = self.program.multiplier(solution), solution.x[:-1]
        ground, free = self.problem.ground_at(multiplier), self.points.stresses(self.space)
        stresses = (self.in_cells @ unknowns).reshape(free.shape[:2]) + free @ [ground.seismic, 1]
        whole = self.element.with_mirror_images(stresses, self.space.reflected)
        whole = whole[..., :LEAST]
        beyond = self.extension.field(ground, unknowns)
        return StressField(self.mesh.whole, multiplier, whole, *beyond)

    def plastic_multipliers(self, solution: Solution, pressure: float) -> NDArray:
        """The plastic multipliers, summed in each cell and then at each point beyond the mesh."""
        found = self.program.plastic_multipliers(solution, _AT_APEX * pressure)
        inside, beyond = np.split(found, [len(self.depths)])
        return np.append(inside.reshape(len(self.mesh), -1).sum(axis=1), beyond)
