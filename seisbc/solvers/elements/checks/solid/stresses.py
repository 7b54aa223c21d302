"""The residuals of a stress field in three dimensions, as forces over the area of the base."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .....model.footing import CIRCLE
from ...ground import Ground
from ...mesh.bernstein import multi_indices
from ...mesh.fields import StressField
from ..criterion import SOLID, effective, overstress
from ..outline import strata_of
from ..slope_extension import SlopeContinuation
from .outline import moments, outline_of, rim_of
from .patches import Patches, border_of, on_faces

_DEGREE = 2
_ROWS, _COLUMNS = [0, 2, 0, 1, 0, 1], [0, 2, 2, 1, 1, 2]  # of each component


class SolidInspection:
    """Each residual counts at its greatest in a tetrahedron, and at its mean on a face."""

    def __init__(self, ground: Ground, field: StressField) -> None:
        self.ground, self.field, self.outline = ground, field, outline_of(field.mesh)
        self.rim, self.domain = rim_of(ground, field.mesh, around=False), field.mesh.domain
        self.strata = strata_of(ground, field.mesh)[:, np.newaxis]
        self.border = border = border_of(self.outline, field.stresses)
        self.walls, self.slope = border["walls"], None
        if ground.slope and not self.domain.on_base:
            assert field.extension
            far = (self.walls.normals[:, 0] > 0) & math.isinf(ground.height)
            both = zip(border["floor"], self.walls.take(far), strict=True)
            self.under, self.walls = Patches._make(map(np.concatenate, both)), self.walls.take(~far)
            self.slope = SlopeContinuation(ground, field.extension, self.domain)

    def _outside(
        self, z: Any, horizontal: Any, vertical: Any = None, surface: Any = 0.0
    ) -> NDArray:
        """The tensors of the free field, with these normal stresses."""
        ground, found = self.ground, np.zeros((*np.shape(z), 3, 3))
        shear = np.multiply.outer(ground.seismic * ground.mass_above(z, surface), ground.heading)
        found[..., 2, :2] = found[..., :2, 2] = shear
        found[..., 0, 0] = found[..., 1, 1] = horizontal
        found[..., 2, 2] = ground.overburden_at(z, surface) if vertical is None else vertical
        return found

    def unbalanced_within(self) -> float:
        ground, outline, soil = self.ground, self.outline, self.ground.soil(self.strata)
        terms = outline.gradients(self.field.stresses)[:, :, SOLID, range(3)]
        left = terms.sum(axis=-1)
        left[..., :2] -= np.multiply.outer(ground.seismic * soil.mass, ground.heading)
        left[..., 2] -= soil.weight
        ends = outline.parts["ends"]  # beyond which nothing changes along y
        beyond = outline.on_faces(left - terms[..., 1], ends)
        volumes = outline.volumes, outline.areas[ends] * abs(outline.ends[ends, 0, 1])
        greatest = [np.linalg.norm(own, axis=-1).max(axis=1) for own in (left, beyond)]
        return float(np.concatenate(greatest) @ np.concatenate(volumes)) / ground.area

    def unbalanced_between(self) -> float:
        near, far = (on_faces(self.outline, self.field.stresses, own) for own in self.outline.pairs)
        total = near.unbalanced(far.stresses) + self.border["seams"].unbalanced(0.0)
        return total / self.ground.area

    def _beside_walls(self) -> NDArray:
        """The tensors in the level prisms, each with its facet's pressure.

        `around` has the strata behind any crest, and then those beyond the slope's foot.
        """
        assert self.field.around is not None
        walls, z = self.walls, self.walls.places[..., 2]
        surface = np.where(walls.normals[:, :1] > 0, self.ground.height, 0.0)
        strata = self.strata[walls.cells]
        rows = np.unique(np.hstack([surface, strata]), axis=0, return_inverse=True)[1]
        at_top, growth = self.field.around[rows.ravel()].T[..., np.newaxis]
        horizontal = at_top + growth * (z - np.maximum(self.ground.soil(strata).top, surface))
        along = np.einsum("fp,fi,fj->fpij", walls.pressures - horizontal, *[walls.normals] * 2)
        return self._outside(z, horizontal, None, surface) + along

    def _under_slope(self) -> NDArray:
        """The tensors at the start of the prisms in the slope's elements, with those pressures."""
        assert self.slope
        under = self.under
        stresses, headings = self.slope.at_border(under.places[..., ::2])
        headings = np.insert(headings, 1, 0.0, axis=1)
        excess = under.pressures - under._replace(stresses=stresses).pressures
        excess /= (headings * under.normals).sum(axis=1, keepdims=True) ** 2
        return stresses + np.einsum("fp,fi,fj->fpij", excess, headings, headings)

    def _on_surface(self) -> NDArray:
        """Tensors that have the surcharge's traction, less that of any water that has gone."""
        ground, surface = self.ground, self.border["ground"]
        x, z = surface.places[..., 0], surface.places[..., 2]
        weight, mass = ground.surcharge_at(x)
        load = np.dstack([np.multiply.outer(ground.seismic * mass, ground.heading), weight])
        lost = ground.water_lost_at(x, z, surface.normals[:, :1] != 0)
        return np.multiply.outer(load, [0, 0, 1]) - np.multiply.outer(lost, np.eye(3))

    def unbalanced_around(self) -> float:
        floor, total = self.border["floor"], self.border["ground"].unbalanced(self._on_surface())
        total += self.walls.unbalanced(self._beside_walls())
        if self.slope:
            total += self.under.unbalanced(self._under_slope())
        elif not self.domain.on_base:
            total += floor.unbalanced(self._outside(floor.places[..., 2], 0.0, floor.pressures))
        return total / self.ground.area

    def _excess(self, tensors: NDArray, phi: Any, cohesion: Any) -> float:
        return overstress(self.ground, tensors[..., _ROWS, _COLUMNS], phi, cohesion)

    def _excess_at(self, stresses: NDArray, places: NDArray, strata: NDArray) -> float:
        ground, x, z = self.ground, places[..., 0], places[..., 2]
        soil, felt = ground.soil(strata), effective(stresses, ground.drawdown_at(x, z, strata))
        return overstress(ground, felt, soil.phi, soil.cohesion_at(z))

    def _excess_on(self, patches: Patches, tensors: NDArray) -> float:
        stresses = tensors[..., _ROWS, _COLUMNS]
        return self._excess_at(stresses, patches.places, self.strata[patches.cells])

    def _overstress_down(
        self, top: float, end: float, horizontal: NDArray, excess: NDArray
    ) -> Iterator[float]:
        """The overstress between two depths outside the mesh, under each `excess` of σzz.

        A stratum's stresses are linear and the criterion convex, so its top and bottom suffice.
        Where there is no bottom, the rates of stress must be within the rate of strength.
        """
        ground = self.ground
        bottoms = np.minimum(ground.bottoms, end)
        spans = [(s, max(s.top, top), z) for s, z in zip(ground.strata, bottoms, strict=True)]
        spans = [span for span in spans if span[1] < span[2]]
        for (soil, start, bottom), (at_top, growth) in zip(spans, horizontal, strict=True):
            for z in filter(math.isfinite, (start, bottom)):
                normal = at_top + growth * (z - start), ground.overburden_at(z) + excess
                tensors = self._outside(z + 0 * excess, *normal)
                yield self._excess(tensors, soil.phi, soil.cohesion_at(z))
            if math.isinf(bottom):
                x, y = np.multiply(ground.seismic * soil.mass, ground.heading)
                rates = np.array([[growth, 0, x], [0, growth, y], [x, y, soil.weight]])
                yield self._excess(rates, soil.phi, soil.gradient)

    def _overstress_outside(self) -> Iterator[float]:
        assert self.field.around is not None
        ground, domain = self.ground, self.domain
        yield self._excess_on(self.walls, self._beside_walls())
        if self.slope:
            yield self.slope.overstress()
            yield self._excess_on(self.under, self._under_slope())
        elif not ground.slope:
            yield from self._overstress_down(0.0, domain.depth, self.field.around, np.zeros(1))
            excess = self.border["floor"].pressures - ground.overburden_at(domain.depth)
            excess = np.append(excess, 0.0)
            yield from self._overstress_down(domain.depth, domain.base, self.field.below, excess)

    def _overstress_at_footing(self) -> Iterator[float]:
        ground, soil, base = self.ground, self.ground.bearing, self.border["base"]
        cohesion = soil.cohesion_at(ground.embedment)
        for own, share in ((base, ground.roughness), (self.border["sides"], 0.0)):
            tractions, pressures = own.tractions(own.stresses), own.pressures
            normal = pressures[..., np.newaxis] * own.normals[:, np.newaxis]
            limit = share * (cohesion + math.tan(soil.phi) * pressures)
            shears = np.linalg.norm(tractions - normal, axis=-1)
            yield np.max(np.maximum(-pressures, shears - limit), initial=0.0)
        if ground.drawdown:  # which does not relieve the soil in contact
            yield self._excess(base.stresses, soil.phi, cohesion)
        if ground.base_friction is not None:
            *shear, pressure = self._forces(base).sum(axis=(0, 1)) + self._on_rim()
            yield (math.hypot(*shear) - ground.base_friction * pressure) / ground.area

    def overstress(self) -> float:
        """The most by which any Bernstein coefficient lies outside the criterion."""
        places = multi_indices(_DEGREE, 3) / _DEGREE @ self.outline.corners
        within = self._excess_at(self.field.stresses, places, self.strata)
        return float(np.max([within, *self._overstress_at_footing(), *self._overstress_outside()]))

    def _forces(self, patches: Patches) -> NDArray:
        """The tractions on the soil, as a force at each corner of each face."""
        tractions = patches.tractions(patches.stresses)
        return np.einsum("f,pk,fpi->fki", -patches.areas, moments(_DEGREE, 1, 2), tractions)

    def _on_rim(self) -> NDArray:
        return self.rim * self._outside(self.ground.embedment, 0.0)[2]

    def on_footing(self) -> NDArray:
        """The six loads that the soil balances. On a circle's rim the free field presses."""
        ground, outline = self.ground, self.outline
        faces = np.append(outline.parts["base"], outline.parts["sides"])
        shares = self._forces(on_faces(outline, self.field.stresses, faces))
        turning = np.cross(outline.ends[faces] - [0, 0, ground.embedment], shares)
        turning[len(outline.parts["base"]) :, :, 2] *= ground.footing is not CIRCLE  # smooth, round
        turning = turning.sum(axis=(0, 1))
        x, y, z = shares.sum(axis=(0, 1)) + self._on_rim()
        loads = np.array([z, x, -turning[1], y, turning[0], turning[2]]) / ground.area
        return loads + ground.uplift * np.eye(6)[0]
