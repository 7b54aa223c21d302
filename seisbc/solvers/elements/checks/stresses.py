"""Whether a stress field proves a lower bound."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground
from ..mesh.fields import StressField
from ..problem import Problem
from .criterion import effective, overstress
from .operators import OPERATORS
from .outline import outline_of, strata_of
from .sampling import by_side, degree_of, fitted, gradients_at, lattice, side_moments, tensors
from .slope_extension import SlopeContinuation
from .solid.stresses import SolidInspection


class _Inspection:
    """The residuals of a stress field. Each counts at its greatest in a triangle or on a side."""

    def __init__(self, ground: Ground, field: StressField) -> None:
        self.ground, self.field, self.outline = ground, field, outline_of(field.mesh)
        self.operators, self.places = OPERATORS[ground.footing], lattice(degree_of(field.stresses))
        self.x, self.z = np.moveaxis(self.places @ self.outline.corners, -1, 0)
        self.thickness = self.operators.thickness(self.x)
        self.inside = by_side(field.stresses)
        self.strata = strata_of(ground, field.mesh)[:, np.newaxis]
        self.soil, self.slope = ground.soil(self.strata), None
        if ground.slope and not field.mesh.domain.on_base:
            assert field.extension
            walls, floor = (self.outline.parts[part] for part in ("walls", "floor"))
            far_end = (self.outline.normals[walls, 0] > 0) & math.isinf(ground.height)
            self.under = np.append(floor, walls[far_end])
            self.slope = SlopeContinuation(ground, field.extension, field.mesh.domain)

    @cached_property
    def depths(self) -> NDArray:
        """The coefficients of the depth, as a field."""
        weighed = fitted((self.thickness * self.z)[..., np.newaxis])[..., 0]
        return np.divide(weighed, self.thickness, out=self.z.copy(), where=self.thickness > 0)

    def unbalanced_within(self) -> float:
        ground, outline = self.ground, self.outline
        weighed = self.field.stresses * self.thickness[..., np.newaxis]
        gradients = gradients_at(weighed, self.places, outline)
        left = gradients[..., [0, 2], 0] + gradients[..., [2, 1], 1]
        body = np.stack([ground.seismic * self.soil.mass, self.soil.weight], axis=-1)
        left -= self.thickness[..., np.newaxis] * body
        return float(self.operators.unbalanced(left, weighed, self.x).max(axis=1) @ outline.areas)

    def _unbalanced_along(self, sides: NDArray, jumps: NDArray) -> float:
        tractions = np.einsum("seij,sj->sei", jumps, self.outline.normals[sides])
        sizes = np.linalg.norm(tractions, axis=-1) * by_side(self.thickness)[sides]
        return float(sizes.mean(axis=1) @ self.outline.lengths[sides])

    def unbalanced_between(self) -> float:
        near, far = self.outline.pairs
        return self._unbalanced_along(near, tensors(self.inside[near] - self.inside[far, ::-1]))

    @cached_property
    def extended(self) -> NDArray:
        """The sides that horizontal extension elements leave from."""
        walls = self.outline.parts["walls"]
        endless = self.slope is not None and math.isinf(self.ground.height)
        return walls[(self.outline.normals[walls, 0] < 0) | (not endless)]

    def _beside_walls(self) -> NDArray:
        """The stresses in the horizontal extension elements, each of which keeps its own σxx."""
        sides, ground = self.extended, self.ground
        surface = np.where(self.outline.normals[sides, :1] > 0, ground.height, 0.0)
        stresses = ground.free_field(by_side(self.z)[sides], surface)
        stresses[..., 0] = self.inside[sides, :, 0]
        return stresses

    def _under_floor(self, horizontal: float) -> NDArray:
        sides = self.outline.parts["floor"]
        stresses = self.ground.free_field(by_side(self.z)[sides])
        stresses[..., 0], stresses[..., 1] = horizontal, self.inside[sides, :, 1]
        return stresses

    def _on_surface(self) -> NDArray:
        """Tensors that have the surcharge's traction, less that of any water that has gone."""
        ground, sides = self.ground, self.outline.parts["ground"]
        x, z = by_side(self.x)[sides], by_side(self.z)[sides]
        weight, mass = ground.surcharge_at(x)
        load = np.multiply.outer(np.stack([ground.seismic * mass, weight], axis=-1), [0, 1])
        lost = ground.water_lost_at(x, z, self.outline.normals[sides, :1] != 0)
        return load - np.multiply.outer(lost, np.eye(2))

    def unbalanced_around(self) -> float:
        parts, domain = self.outline.parts, self.field.mesh.domain
        outside = [
            (parts["ground"], self._on_surface()),
            (self.extended, tensors(self._beside_walls())),
        ]
        if self.slope:
            places = by_side(np.dstack([self.x, self.z]))[self.under]
            outside.append((self.under, self.slope.at_border(places)[0]))
        elif not domain.on_base:
            outside.append((parts["floor"], tensors(self._under_floor(0.0))))
        return sum(
            self._unbalanced_along(sides, tensors(self.inside[sides]) - beyond)
            for sides, beyond in outside
        )

    def _excess(self, stresses: NDArray, phi: Any, cohesion: Any) -> float:
        return overstress(self.ground, stresses, phi, cohesion)

    def _overstress_below(self) -> Iterator[float]:
        """The overstress under the floor, in the vertical extension elements and beside them.

        A stratum's stresses are linear and the criterion convex, so its top and bottom suffice.
        Where there is no bottom, the rates of stress must be within the rate of strength.
        """
        ground, domain = self.ground, self.field.mesh.domain
        stresses = self._under_floor(0.0).reshape(-1, 3)
        stresses, top = np.vstack([stresses, ground.free_field(domain.depth)]), domain.depth
        spans = zip(ground.strata, np.minimum(ground.bottoms, domain.base), strict=True)
        spans_below = [span for span in spans if max(span[0].top, top) < span[1]]
        for (soil, bottom), (horizontal, growth) in zip(spans_below, self.field.below, strict=True):
            stresses[:, 0] = horizontal
            yield self._excess(stresses, soil.phi, soil.cohesion_at(top))
            rates = np.array([growth, soil.weight, ground.seismic * soil.mass])
            if math.isinf(bottom):
                yield self._excess(rates, soil.phi, soil.gradient)
            else:
                stresses, top = stresses + (bottom - top) * rates, bottom
                yield self._excess(stresses, soil.phi, soil.cohesion_at(top))

    def _overstress_at_footing(self) -> Iterator[float]:
        ground, soil = self.ground, self.ground.bearing
        base, sides = (self.inside[self.outline.parts[part]] for part in ("base", "sides"))
        yield -base[..., 1].min()
        if ground.drawdown:  # which does not relieve the soil in contact
            yield self._excess(base, soil.phi, soil.cohesion_at(ground.embedment))
        limit = soil.cohesion_at(ground.embedment) + math.tan(soil.phi) * base[..., 1]
        yield np.max(abs(base[..., 2]) - ground.roughness * limit)
        yield np.max(np.maximum(-sides[..., 0], abs(sides[..., 2])), initial=0.0)
        if ground.base_friction is not None:
            pressure, shear, _ = self._on("base")
            yield abs(shear) - ground.base_friction * pressure

    def overstress(self) -> float:
        """The most by which any Bernstein coefficient lies outside the criterion."""
        soil, walls = self.soil, self.extended
        in_walls = self.ground.soil(self.strata[walls // 3])
        drawdown = self.ground.drawdown_at(self.x, self.depths, self.strata)
        within = effective(self.field.stresses, drawdown)
        beyond = effective(self._beside_walls(), by_side(drawdown)[walls])
        found = [
            self._excess(within, soil.phi, soil.cohesion_at(self.depths)),
            self._excess(beyond, in_walls.phi, in_walls.cohesion_at(by_side(self.z)[walls])),
            *self._overstress_at_footing(),
        ]
        if self.slope:
            found.append(self.slope.overstress())
        elif not self.field.mesh.domain.on_base:
            found += self._overstress_below()
        return float(np.max(found))

    def _on(self, part: str) -> NDArray:
        """The loads that the soil balances on this part of the footing."""
        sides = self.outline.parts[part]
        stresses, normals = tensors(self.inside[sides]), self.outline.normals[sides]
        tractions = np.einsum("seij,sj->ise", stresses, normals)
        forward, down = -tractions * by_side(self.thickness)[sides]
        ends = np.moveaxis(self.outline.ends[sides] - [0, self.ground.embedment], -1, 0)
        x, z = ends @ side_moments(down.shape[1] - 1).T
        sums = [down.mean(axis=1), forward.mean(axis=1), (down * x - forward * z).sum(axis=1)]
        return np.array(sums) @ self.outline.lengths[sides]

    def on_footing(self) -> NDArray:
        return self._on("base") + self._on("sides") + [self.ground.uplift, 0, 0]


def check_stresses(problem: Problem, field: StressField) -> dict[str, float]:
    """The residual of each condition, over the greatest load on the way to the field's."""
    ray, ground = problem.ray, problem.ground_at(field.multiplier)
    inspection = SolidInspection(ground, field) if ground.solid else _Inspection(ground, field)
    load = ray.load_at(field.multiplier)
    errors = {
        "equilibrium": inspection.unbalanced_within(),
        "continuity": inspection.unbalanced_between(),
        "boundary": inspection.unbalanced_around(),
        "footing": float(np.linalg.norm(inspection.on_footing() - load)),
        "strength": inspection.overstress() * problem.contact,  # as a force
    }
    if inspection.slope:
        errors["equilibrium"] += inspection.slope.unbalanced_within()
        errors["continuity"] += inspection.slope.unbalanced_between()
    scale = ray.size_at(field.multiplier) or problem.ground.surcharge
    return {name: error / scale if scale > 0 else math.inf for name, error in errors.items()}
