"""The critical log-spiral, and the stresses along it."""

from matplotlib.figure import Figure

from ..questions.slip_stress import SlipStress
from ..support.printing import quantity
from . import mechanism
from .style import caption_of, new_figure, require_single_case


def figure(result: SlipStress) -> Figure:
    require_single_case(result)
    title = f"Stresses on the critical log-spiral at q_ult ≤ {quantity(result.q_ult, 'kPa')}"
    drawing = new_figure(title, caption_of(result), (9, 8))
    section, stresses = drawing.subplots(2, 1, height_ratios=[3, 2])
    drawing.set_layout_engine("compressed")
    mechanism.draw(section, result.capacity)
    stresses.plot(result.x, result.normal, label="normal stress σ")
    stresses.plot(result.x, result.shear, "--", label="shear stress τ = c + σ tan φ")
    stresses.set(xlabel="x [m]", ylabel="stress [kPa]", xlim=section.get_xlim())
    stresses.set_box_aspect(0.35)
    stresses.axhline(0, color="black", linewidth=0.6)
    stresses.grid(linewidth=0.3)
    stresses.legend()
    return drawing
