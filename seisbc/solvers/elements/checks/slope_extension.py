"""Whether the extension elements under a slope continue a stress field to infinity.

A rate counts over the length of its direction, which is the depth of the mesh.
"""

import numpy as np
from numpy.typing import NDArray

from ..ground import Ground
from ..mesh.domain import Domain
from ..mesh.fields import Extension
from .criterion import SOLID, effective, overstress
from .sampling import tensors

# Weights of a cell's corners: its middle, and close to each corner or far out in each direction.
_SAMPLES = np.vstack([np.ones(3), np.eye(3) + 1e-4])


class SlopeContinuation:
    """The elements under a slope. Raises unless they tile all the soil that the others leave.

    `joins` are their edges of finite length, each from its stop back to its start on the mesh.
    """

    def __init__(self, ground: Ground, extension: Extension, domain: Domain) -> None:
        self.ground, self.extension, self.depth = ground, extension, domain.depth
        stresses = extension.stresses
        self.tensors = stresses[..., SOLID] if ground.solid else tensors(stresses)
        self.edges = {
            (tuple(corners[k]), tuple(corners[(k + 1) % 3])): (cell, k, (k + 1) % 3)
            for cell, corners in enumerate((extension.vertices + 0.0).tolist())
            for k in range(3)
        }
        unmatched = [key for key in self.edges if key[::-1] not in self.edges]
        self.joins = [key for key in unmatched if key[0][2] and key[1][2]]
        self.outer = [key for key in unmatched if key[0][2] != key[1][2]]
        _, z, finite = extension.vertices.reshape(-1, 3).T
        whole = self._lie_on(domain) and np.linalg.det(extension.vertices).min() > 0
        whole = whole and bool((z >= finite * ground.strata[-1].top).all())
        if not (whole and sorted(map(self._is_bound, self.outer)) == [-1, 1]):
            raise RuntimeError("the extension elements do not tile the ground beyond the mesh")

    def _lie_on(self, domain: Domain) -> bool:
        """Whether the joins run end to end along the floor, and up an endless slope's wall."""
        following, at = dict(self.joins), (-domain.half_width, domain.depth, 1.0)
        for _ in self.joins:
            (x, z, _), (*start, _) = at, (at := following.get(at, (np.nan,) * 3))
            along, up = z == start[1] == domain.depth, x == start[0] == domain.end
            if not ((along and start[0] > x) or (up and start[1] < z)):
                return False
        return at[:2] == (domain.end, domain.drop if np.isinf(self.ground.height) else domain.depth)

    def _is_bound(self, edge: tuple) -> int:
        """The side, −1 or 1, on which a ray bounds the soil, and otherwise 0."""
        (run, fall, _), (x, z, _) = sorted(edge, key=lambda corner: corner[2])
        slope, crest = self.ground.slope, self.ground.crest
        if x > 0 and np.isinf(self.ground.height):
            on_face = np.arctan2([fall, z], [run, x - crest])
            return int(np.allclose(on_face, slope, rtol=0, atol=1e-10))
        along_floor = fall == 0 and run * x > 0 and z == self.depth
        return int(np.sign(x)) * along_floor

    def _at(self, edge: tuple) -> NDArray:
        cell, *corners = self.edges[edge]
        return self.tensors[cell, corners]

    def at_border(self, places: NDArray) -> tuple[NDArray, NDArray]:
        """The tensors at sets of places on the mesh's border, and the heading of their element.

        Raises unless each set lies on one join.
        """
        stop, start = np.array(self.joins)[..., :2].swapaxes(0, 1) @ [1, 1j]
        offsets = (places @ [1, 1j])[:, np.newaxis] - start[:, np.newaxis]
        shares = offsets / (stop - start)[:, np.newaxis]
        misses = (abs(shares - np.clip(shares.real, 0, 1)).max(axis=2) * abs(stop - start)).T
        if misses.min(axis=0).max() > 1e-12 * abs(start).max():
            raise RuntimeError("the extension elements do not follow the mesh")
        own = misses.argmin(axis=0)
        shares = shares.real[np.arange(len(own)), own, :, np.newaxis, np.newaxis]
        at_stop, at_start = np.array([self._at(edge) for edge in self.joins])[own].swapaxes(0, 1)
        cells, first, _ = np.array([self.edges[edge] for edge in self.joins])[own].T
        found = shares * at_stop[:, np.newaxis] + (1 - shares) * at_start[:, np.newaxis]
        return found, self.extension.vertices[cells, first - 1, :2]

    def _of_gravity(self, mass: float, weight: float) -> NDArray:
        inertia = np.multiply(self.ground.seismic * mass, self.ground.heading)
        return np.append(inertia[: 1 + self.ground.solid], weight)

    def unbalanced_within(self) -> float:
        corners, soil = self.extension.vertices, self.ground.strata[-1]
        left = np.einsum("cav,cvia->ci", np.linalg.inv(corners)[:, :2], self.tensors[..., [0, -1]])
        left -= self._of_gravity(soil.mass, soil.weight)
        return float(np.linalg.norm(left, axis=1) @ np.linalg.det(corners) / 2)

    def _beyond_bound(self, edge: tuple) -> NDArray:
        """Stress tensors with the traction that lies on a bounding ray, at its two ends."""
        ground, (x, z, _) = self.ground, max(edge, key=lambda corner: corner[2])
        surface, axes = min(ground.height, z) * (x > 0), np.eye(2 + ground.solid)
        load = self._of_gravity(ground.mass_above(z, surface), ground.overburden_at(z, surface))
        stresses = np.multiply.outer([end[2] for end in edge], np.outer(load, axes[-1]))
        if ground.drawdown and x > 0 and np.isinf(ground.height):
            at = [ground.drawdown.hydrostatic(z + end[1] * (1 - end[2])) for end in edge]
            lost = [own - min(at) * (1 - end[2]) for own, end in zip(at, edge, strict=True)]
            stresses -= np.multiply.outer(lost, axes)
        return stresses

    def unbalanced_between(self) -> float:
        total = 0.0
        for edge in self.edges:
            if edge[0][2] + edge[1][2] != 1:
                continue
            run, fall, _ = min(edge, key=lambda corner: corner[2])
            if edge in self.outer:
                jump = self._at(edge) - self._beyond_bound(edge)
            else:
                jump = (self._at(edge) - self._at(edge[::-1])[::-1]) / 2
            total += float(np.linalg.norm(jump[..., [0, -1]] @ [fall, -run], axis=-1).mean())
        return total

    def _cohesion(self) -> NDArray:
        """The cohesion at each vertex, or its rate in a direction."""
        soil, (_, z, finite) = self.ground.strata[-1], np.moveaxis(self.extension.vertices, -1, 0)
        return np.where(finite, soil.cohesion_at(z), soil.gradient * z)

    def _drawdown(self) -> NDArray:
        """The drawdown at each vertex, or its rate. Raises unless it is linear in each element."""
        corners, last = self.extension.vertices, len(self.ground.strata) - 1
        x, z, finite = np.moveaxis(_SAMPLES @ corners, -1, 0)
        values = finite * self.ground.drawdown_at(x / finite, z / finite, last)
        fit = np.linalg.lstsq(_SAMPLES, values.T)[0].T
        if abs(fit @ _SAMPLES.T - values).max() > 1e-7 * abs(values).max():
            raise RuntimeError("the extension elements do not follow the water table")
        return fit

    def overstress(self) -> float:
        felt = effective(self.extension.stresses, self._drawdown())
        return overstress(self.ground, felt, self.ground.strata[-1].phi, self._cohesion())
