"""A buried footing as one on the surface, with the soil above its base for a surcharge."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import numpy as np

from ...model.case import Case
from ...model.ground import WATER, anywhere, at_base_level, bearing_soil, uplift, value_of
from ...model.load import Load
from ...model.loading import Loading, Loads

_BEYOND_MECHANISMS = ("water_depth", "saturated_weight", "roughness", "base_water")


def _less_uplift(fixed: Loads | None, case: Mapping[str, Any]) -> Load:
    load = fixed(case) if fixed else Load()
    return load._replace(vertical=load.vertical - case["uplift"])


def at_base(case: Case, loading: Loading) -> tuple[Case, Loading]:
    """The case at base level, in effective stress. `base_water` is the surcharge's other mass."""
    if not (anywhere(case, "embedment") or case.get("layered")):
        return case, loading
    level, water = at_base_level(case).without("embedment"), uplift(case)
    if case.get("layered"):
        level = level.replace(**bearing_soil(case))
    if not np.any(water):
        return level, loading
    base_water = water / (1 - case["kv"])
    level = level.replace(
        base_water=base_water, surcharge=np.maximum(level["surcharge"] - base_water, 0.0)
    )
    if loading.effective:
        return level, loading
    fixed = partial(_less_uplift, loading.fixed)
    afloat = loading._replace(fixed=fixed, afloat=not loading.fixed)
    return level.replace(uplift=water * case.area()), afloat


def for_mechanisms(level: Case) -> Case:
    """Uniform, dry ground that is no weaker and has no more inertia, so their bound holds."""
    if not any(anywhere(level, name) for name in ("water_depth", "saturated_weight", "roughness")):
        return level
    dry, water = level["unit_weight"], value_of(level, "water_depth")
    saturated = level.get("saturated_weight", dry)
    buoyant = saturated - WATER / (1 - level["kv"])
    weight = np.where(water == 0, buoyant, np.where(np.isinf(water), dry, np.maximum(dry, buoyant)))
    changes = {"unit_weight": weight[()]}
    if anywhere(level, "roughness"):
        changes["base_share"] = level["roughness"]
    if np.any(water == 0):  # submerged soil keeps its whole mass
        with np.errstate(divide="ignore", invalid="ignore"):
            of_surcharge = 1 + np.divide(level.get("base_water", 0.0), level["surcharge"])
            gain = np.fmin(np.divide(saturated, buoyant), of_surcharge)
        changes["inertia_gain"] = np.where((water == 0) & (buoyant > 0), gain, 1.0)[()]
    return level.without(*_BEYOND_MECHANISMS).replace(**changes).shaped_like(level)
