"""The residuals of a stress field in three dimensions, as forces over the area of the base."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...ground import Ground
from ...mesh.bernstein import multi_indices
from ...mesh.fields import StressField
from ..criterion import SOLID, overstress
from .outline import moments, outline_of, rim_of, strata_of

_DEGREE = 2
_ROWS, _COLUMNS = [0, 2, 0, 1, 0, 1], [0, 2, 2, 1, 1, 2]  # of each component


class SolidInspection:
    """Each residual counts at its greatest in a tetrahedron, and at its mean on a face."""

    def __init__(self, ground: Ground, field: StressField) -> None:
        self.ground, self.field, self.outline = ground, field, outline_of(field.mesh)
        self.rim, self.domain = rim_of(ground, field.mesh, around=False), field.mesh.domain
        self.strata = strata_of(ground, field.mesh)[:, np.newaxis]
        self.z = self.outline.corners[..., 2] @ multi_indices(_DEGREE, 3).T / _DEGREE

    def _on(self, faces: NDArray) -> tuple[NDArray, NDArray]:
        """The tractions σ·n on some faces, and the pressures."""
        normals, stresses = self.outline.normals[faces], self.field.stresses
        tractions = np.einsum(
            "fpij,fj->fpi", self.outline.on_faces(stresses, faces)[..., SOLID], normals
        )
        return tractions, np.einsum("fpi,fi->fp", tractions, normals)

    def _outside(self, depth: Any, horizontal: Any, vertical: Any = None) -> NDArray:
        """The tensors of the free field, with these normal stresses."""
        ground, found = self.ground, np.zeros((*np.shape(depth), 3, 3))
        shear = np.multiply.outer(ground.seismic * ground.mass_above(depth), ground.heading)
        found[..., 2, :2] = found[..., :2, 2] = shear
        found[..., 0, 0] = found[..., 1, 1] = horizontal
        found[..., 2, 2] = ground.overburden_at(depth) if vertical is None else vertical
        return found

    def _force(self, faces: NDArray, tractions: NDArray) -> float:
        sizes = np.linalg.norm(tractions, axis=-1).mean(axis=1)
        return float(sizes @ self.outline.areas[faces]) / self.ground.area

    def unbalanced_within(self) -> float:
        ground, soil = self.ground, self.ground.soil(self.strata)
        gradients = self.outline.gradients(self.field.stresses)
        left = gradients[:, :, SOLID, range(3)].sum(axis=-1)
        left[..., :2] -= np.multiply.outer(ground.seismic * soil.mass, ground.heading)
        left[..., 2] -= soil.weight
        return float(np.linalg.norm(left, axis=-1).max(axis=1) @ self.outline.volumes) / ground.area

    def unbalanced_between(self) -> float:
        near, far = self.outline.pairs
        return self._force(near, self._on(near)[0] + self._on(far)[0])

    def _in_prisms(self) -> NDArray:
        """The tensors in the prisms that leave from the walls, each with its facet's pressure."""
        assert self.field.around is not None
        walls = self.outline.parts["walls"]
        z, strata = self.outline.on_faces(self.z, walls), self.strata[walls // 4]
        at_top, growth = np.moveaxis(self.field.around[strata], -1, 0)
        horizontal = at_top + growth * (z - self.ground.soil(strata).top)
        normals = self.outline.normals[walls]
        along = np.einsum("fp,fi,fj->fpij", self._on(walls)[1] - horizontal, normals, normals)
        return self._outside(z, horizontal) + along

    def unbalanced_around(self) -> float:
        outline, (surface, walls, floor) = self.outline, ("ground", "walls", "floor")
        beyond = {surface: self._outside(np.zeros((1, 1)), 0.0), walls: self._in_prisms()}
        if not self.domain.on_base:
            pressures = self._on(outline.parts[floor])[1]
            beyond[floor] = self._outside(0 * pressures + self.domain.depth, 0.0, pressures)
        total = 0.0
        for part, tensors in beyond.items():
            faces = outline.parts[part]
            outside = (tensors @ outline.normals[faces, np.newaxis, :, np.newaxis])[..., 0]
            total += self._force(faces, self._on(faces)[0] - outside)
        return total

    def _excess(self, tensors: NDArray, phi: Any, cohesion: Any) -> float:
        return overstress(self.ground, tensors[..., _ROWS, _COLUMNS], phi, cohesion)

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
        ground, domain, (walls, floor) = self.ground, self.domain, ("walls", "floor")
        faces = self.outline.parts[walls]
        soil, z = ground.soil(self.strata[faces // 4]), self.outline.on_faces(self.z, faces)
        yield self._excess(self._in_prisms(), soil.phi, soil.cohesion_at(z))
        yield from self._overstress_down(0.0, domain.depth, self.field.around, np.zeros(1))
        excess = self._on(self.outline.parts[floor])[1] - ground.overburden_at(domain.depth)
        excess = np.append(excess, 0.0)
        yield from self._overstress_down(domain.depth, domain.base, self.field.below, excess)

    def _overstress_at_footing(self) -> Iterator[float]:
        ground, soil = self.ground, self.ground.bearing
        for part, share in (("base", ground.roughness), ("sides", 0.0)):
            tractions, pressures = self._on(faces := self.outline.parts[part])
            normal = pressures[..., np.newaxis] * self.outline.normals[faces, np.newaxis]
            limit = share * (soil.cohesion_at(ground.embedment) + math.tan(soil.phi) * pressures)
            shears = np.linalg.norm(tractions - normal, axis=-1)
            yield np.max(np.maximum(-pressures, shears - limit), initial=0.0)

    def overstress(self) -> float:
        """The most by which any Bernstein coefficient lies outside the criterion."""
        soil = self.ground.soil(self.strata)
        within = overstress(self.ground, self.field.stresses, soil.phi, soil.cohesion_at(self.z))
        return float(np.max([within, *self._overstress_at_footing(), *self._overstress_outside()]))

    def on_footing(self) -> NDArray:
        """The six loads that the soil balances. On a circle's rim the free field presses."""
        ground, outline = self.ground, self.outline
        faces = np.append(outline.parts["base"], outline.parts["sides"])
        shares = np.einsum(
            "f,pk,fpi->fki", -outline.areas[faces], moments(_DEGREE, 1, 2), self._on(faces)[0]
        )
        turning = np.cross(outline.ends[faces] - [0, 0, ground.embedment], shares).sum(axis=(0, 1))
        x, y, z = shares.sum(axis=(0, 1)) + self.rim * self._outside(0.0, 0.0)[2]
        loads = np.array([z, x, -turning[1], y, turning[0], turning[2]]) / ground.area
        return loads + ground.uplift * np.eye(6)[0]
