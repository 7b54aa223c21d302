"""Critical Fh by class, beside Table 1 of Chatzigogos, Pecker and Salençon (2007)."""

import numpy as np
from numpy.typing import NDArray

from ..derivations.printed.chatzigogos import TABLE_1, TABLE_1_GRADIENTS
from ..questions.critical_kh import critical_kh
from .report import FAILED, Line, Section

# For each class: the range of published over computed that is on record, and what it means.
_RECORDED = {
    "translational": (1.97, 2.03, "misprint", "the table is twice what these fields give"),
    "rotational": (1.0, 1.04, "agrees", "the table is up to 3% higher; our axis reaches the heel"),
    "shear-rotational": (0.98, 1.01, "agrees", "within 2%; a limit as the wedge flattens"),
}


def critical_fh(mechanism: str | None) -> NDArray:
    """Fh = r·γ·kh/(π·C₀) at which the ground fails under an unloaded footing."""
    soil: dict = {"cohesion": 1, "gradient": TABLE_1_GRADIENTS, "unit_weight": np.pi}
    return critical_kh(diameter=2, vertical=0, mechanism=mechanism, **soil).kh


def table_1() -> Section:
    lines, columns = [], {"k": [f"{k:g}" for k in TABLE_1_GRADIENTS]}
    for name, published in TABLE_1.items():
        computed, (low, high, verdict, remark) = critical_fh(name), _RECORDED[name]
        as_recorded = np.all((low * computed <= published) & (published <= high * computed))
        lines.append(Line(name, verdict, remark) if as_recorded else Line(name, FAILED))
        columns[f"{name} (paper)"] = [
            f"{a:.3f} ({b:.2f})" for a, b in zip(computed, published, strict=True)
        ]
    return Section("Critical Fh under a circle: Table 1 of Chatzigogos et al.", lines, "", columns)
