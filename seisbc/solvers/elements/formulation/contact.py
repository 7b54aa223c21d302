"""The footing's contact with the soil: a base of roughness α, and smooth sides.

τ = 0                           on the sides, and on a base with α = 0
|∫τ| ≤ tan δ·∫σzz               over the base, if it also slides at the angle δ
|τ| ≤ α·(c + σzz·tan φ)         on the base, for 0 < α < 1
σn ≥ 0                          on both, where the soil has tensile strength
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from ..conic.program import Blocks, Nonnegative, SecondOrder, Zero
from .element import Element

SLIDING = "sliding on the base"  # in the plane, its two rows are for either way

State = Callable[[NDArray, int], Any]  # the rows of one component at some points; −1 is cohesion


def footing_velocities(element: Element, part: str, places: NDArray) -> NDArray:
    """The footing's velocity that does work on a part, in each rigid mode that symmetry leaves.

    It is by place, mode and axis. On the smooth sides only the normal component counts.
    """
    from_centre = places - element.ground.embedment * np.eye(places.shape[1])[-1]
    modes = element.space.rigid_modes(from_centre)
    if part == "sides" and element.ground.faceted:
        modes[:, -1] = 0  # a cylinder's twist pushes no soil, as its polygon's would
    modes = modes[:, element.space.free_modes(element.mesh)]
    if part == "base":
        return modes
    normals = element.normals(element.mesh.boundary[part])
    return np.einsum("pma,pa,pb->pmb", modes, normals, normals)


def _tractions(element: Element, state: State, part: str, points: NDArray) -> list[Any]:
    """The rows for the pressure on a part of the footing, and then for each component of shear."""
    weights = element.space.resolved(element.normals(element.mesh.boundary[part]))
    weights[:, 1:] *= -1
    used = np.flatnonzero(weights.any(axis=(0, 1))) if len(points) else np.zeros(1, int)
    rows = {component: state(points, component) for component in used.tolist()}
    return [
        sum(sparse.diags_array(way[component]) @ own for component, own in rows.items())
        for way in np.moveaxis(weights, 0, -1)
    ]


def _sliding(element: Element, tractions: list[Any], rim: NDArray) -> Blocks:
    """The limit on the base's whole shear. A plane of symmetry leaves none across itself."""
    mesh, friction = element.mesh, element.ground.base_friction
    free = [axis for axis in range(mesh.dimension - 1) if "xy"[axis] not in mesh.mirrors]
    if friction is None or not free:
        return
    whole = sparse.csr_array(element.areas(mesh.boundary["base"])[np.newaxis])
    totals = [whole @ rows for rows in tractions]
    if mesh.dimension == 2:
        spare = [friction * totals[0] - way * totals[1] for way in (1, -1)]
        yield SLIDING, Nonnegative(), sparse.vstack(spare)
        return
    rows = sparse.vstack(totals, "lil")
    rows[:, -2:] = rows[:, -2:].toarray() + rim
    weights = [friction, *(float(axis in free) for axis in (0, 1))]
    yield SLIDING, SecondOrder(), sparse.diags_array(weights) @ rows.tocsr()


def contact_conditions(
    element: Element, state: State, base: NDArray, sides: NDArray, rim: NDArray
) -> Blocks:
    """The contact's conditions on the stress points of the `base` and the `sides`.

    `rim` has the pressure and the shears that act on the base beside its facets, as forces.
    """
    ground = element.ground
    pressure, *shears = _tractions(element, state, "base", base)
    thrust, *on_sides = _tractions(element, state, "sides", sides)
    yield "smooth contact", Zero(), sparse.vstack(on_sides + shears * (not ground.roughness))
    along_axes = [state(base, own) for own in element.space.tensor[-1, :-1]]
    yield from _sliding(element, [pressure, *along_axes], rim)
    if 0 < ground.roughness < 1:
        limit = ground.roughness * (state(base, -1) + math.tan(ground.bearing.phi) * pressure)
        if ground.solid:
            by_point = np.arange(3 * len(base)).reshape(3, -1).T.ravel()
            yield "roughness", SecondOrder(), sparse.vstack([limit, *shears], "csr")[by_point]
        else:
            yield "roughness", Nonnegative(), sparse.vstack([limit - shears[0], limit + shears[0]])
    if ground.tension:  # only then could cohesive soil pull on the footing
        cohesive = state(np.append(base, sides), -1).sum(axis=1) > 0
        yield "no pull", Nonnegative(), sparse.vstack([pressure, thrust], "csr")[cohesive]
