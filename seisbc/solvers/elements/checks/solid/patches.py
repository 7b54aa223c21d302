"""The stresses on the border of a solid mesh, and on the prisms that go on from its end walls.

By a slope, the stress on an end wall continues unchanged along y. Each edge of that wall then
sweeps out a strip of surface, wall or floor, which must meet the same conditions as the mesh's own.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...mesh.bernstein import multi_indices
from ..criterion import SOLID
from .outline import Outline

_POWERS = multi_indices(2, 2)
_ON_EDGE = [np.flatnonzero(_POWERS[:, lacked] == 0) for lacked in range(3)]


class Patches(NamedTuple):
    """Flat pieces of a surface, with the stress's six coefficients on each. A strip repeats its."""

    stresses: NDArray  # by patch and place, as tensors
    places: NDArray
    normals: NDArray
    areas: NDArray  # a strip counts over the mesh's own length
    cells: NDArray

    def take(self, which: NDArray) -> "Patches":
        return Patches._make(column[which] for column in self)

    def tractions(self, stresses: NDArray) -> NDArray:
        return (stresses @ self.normals[:, np.newaxis, :, np.newaxis])[..., 0]

    @property
    def pressures(self) -> NDArray:
        return np.einsum("fpi,fi->fp", self.tractions(self.stresses), self.normals)

    def unbalanced(self, beyond: NDArray | float) -> float:
        """The force by which the tractions differ from those of the stresses `beyond`."""
        sizes = np.linalg.norm(self.tractions(self.stresses - beyond), axis=-1)
        return float(sizes.mean(axis=1) @ self.areas)


def on_faces(outline: Outline, stresses: NDArray, faces: NDArray) -> Patches:
    tensors = outline.on_faces(stresses, faces)[..., SOLID]
    places = _POWERS / 2 @ outline.ends[faces]
    return Patches(tensors, places, outline.normals[faces], outline.areas[faces], faces // 4)


def _strips(outline: Outline, stresses: NDArray, edges: list[tuple[int, int]]) -> Patches:
    """The strips from some edges, each given by its face and the corner that it lacks."""
    faces, lacked = np.array(edges, np.intp).reshape(-1, 2).T
    found, own = on_faces(outline, stresses, faces), np.tile(_ON_EDGE, 2)[lacked]
    tensors, places = (each[np.arange(len(own))[:, np.newaxis], own] for each in found[:2])
    normals = np.cross(places[:, 2] - places[:, 0], [0, 1, 0])
    lengths = np.linalg.norm(normals, axis=1)
    areas = lengths * abs(places[:, 0, 1])
    return Patches(tensors, places, normals / lengths[:, np.newaxis], areas, found.cells)


def border_of(outline: Outline, stresses: NDArray) -> dict[str, Patches]:
    """The patches of each part. The "seams" between the end walls' prisms hold their jumps."""
    meeting = defaultdict(list)
    for part, faces in outline.parts.items() if len(outline.parts["ends"]) else ():
        for face, corners in zip(faces.tolist(), outline.ends[faces].tolist(), strict=True):
            for lacked in range(3):
                edge = tuple(map(tuple, corners[:lacked] + corners[lacked + 1 :]))
                meeting[edge].append((part != "ends", part, (face, lacked)))
    pairs = defaultdict(list)
    for (_, own, first), (_, other, second) in map(sorted, meeting.values()):
        if own == "ends":
            pairs[other].append((first, second))
    found = {part: on_faces(outline, stresses, faces) for part, faces in outline.parts.items()}
    for part in outline.parts:
        near, far = (_strips(outline, stresses, [p[k] for p in pairs[part]]) for k in (0, 1))
        if part == "ends":
            found["seams"] = near._replace(stresses=near.stresses - far.stresses)
        else:
            near = near._replace(normals=outline.normals[[face for _, (face, _) in pairs[part]]])
            found[part] = Patches._make(map(np.concatenate, zip(found[part], near, strict=True)))
    return found
