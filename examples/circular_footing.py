"""Redraw the content of Figures 14 to 20 of Chatzigogos, Pecker and Salençon (2007).

Loads are over C₀·πr², and moments over 2C₀·πr³. Fh = r·γ·kh/(π·C₀) and k = r·G/C₀.
"""

import numpy as np
from matplotlib.figure import Figure

import seisbc
from seisbc.plots.eurocode8 import code_curve
from seisbc.plots.style import MECHANISM_COLOURS

POINTS = 80
AXES = {"V": ("vertical", np.pi), "H": ("horizontal", np.pi), "M": ("moment", 2 * np.pi)}
LABELS = {"V": "N", "H": "V", "M": "M"}
STYLES = {0: "-", 0.25: "--", 0.5: ":"}


def soil(k, fh=0.0):
    return {"diameter": 2, "cohesion": 1, "gradient": k, "unit_weight": np.pi, "kh": fh}


def exact_capacity(k):
    return seisbc.eurocode8(**soil(k), vertical=0).n_max


def draw(axes, plane, k, fh, share=None, tension=False, code=False):
    fixed = {} if share is None else {"vertical": share * exact_capacity(k)}
    curve = seisbc.envelope(**soil(k, fh), **fixed, plane=plane, tension=tension, points=POINTS)
    x, y = (getattr(curve, AXES[letter][0]) / AXES[letter][1] for letter in plane)
    label = f"Fh = {fh}" + ", with tension" * tension + ", fails unaided" * bool(np.isnan(x).all())
    style = "-." if tension else STYLES[fh]
    axes.plot(
        np.append(x, x[0]), np.append(y, y[0]), style, color="0.3", linewidth=0.8, label=label
    )
    axes.scatter(x, y, 8, [MECHANISM_COLOURS.get(name, "white") for name in curve.mechanism])
    if code and np.isfinite(x).any():
        points, unsafe = code_curve(curve)
        points = points / [[AXES[letter][1]] for letter in plane]
        axes.plot(*points, style, color="purple", label=f"Annex F, Fh = {fh}")
        axes.plot(*points[:, unsafe], "rx", markersize=4)
    axes.set(xlabel=LABELS[plane[0]], ylabel=LABELS[plane[1]], ylim=(0, 1.45 * axes.dataLim.y1))
    axes.legend(fontsize=7, ncols=2, loc="upper center")


def loss_from_inertia(k, share, fh):
    """The relative fall in the lateral load at failure, for a structure one radius tall."""
    load = {"vertical": share * exact_capacity(k), "horizontal": 1, "moment": 1}
    still, shaken = seisbc.load_factor(**soil(k, [0, fh]), **load, grow="lateral").factor
    return 1 - shaken / still


def main():
    figure = Figure(figsize=(17, 13), layout="constrained")
    panels = iter(figure.subplots(3, 4).ravel())

    def panel(title, plane, k, shakes=tuple(STYLES), **more):
        axes = next(panels)
        axes.set_title(title, fontsize=10)
        for fh in shakes:
            draw(axes, plane, k, fh, **more)
        return axes

    for number, plane in ((14, "VH"), (15, "VM")):
        for k in (0, 1):
            panel(f"Fig. {number}: k = {k}", plane, k)
    for thirds in (1, 2):
        panel(f"Fig. 16: N = {thirds}/3 Nmax", "HM", 0, share=thirds / 3)
    axes = panel("Fig. 17: N = 1/3 Nmax", "HM", 0, [0], share=1 / 3)
    draw(axes, "HM", 0, 0, share=1 / 3, tension=True)
    axes, k = next(panels), np.linspace(0, 3, 13)
    axes.plot(k, seisbc.capacity(**soil(k)).q_ult, label="upper bound")
    axes.plot(k, exact_capacity(k) / np.pi, "k--", label="finite elements (Vulpe et al. 2014)")
    axes.set(title="Fig. 18: centred capacity", xlabel="k", ylabel="N")
    axes.legend()
    for number, k, thirds in ((19, 0, 1), (19, 0, 2), (20, 1, 1), (20, 3, 1)):
        title = f"Fig. {number}: k = {k}, N = {thirds}/3 Nmax"
        panel(title, "HM", k, [0, 0.25], share=thirds / 3, code=True)
    figure.suptitle(
        "Unfactored upper bounds. Blue: translational; green: rotational; orange: "
        "shear-rotational; grey: F. Red crosses: Annex F outside the bound."
    )
    figure.savefig("circular_footing.png", dpi=100)

    print("Loss of lateral capacity from soil inertia\n  k    Fh  N = Nmax/3  N = 2 Nmax/3")
    for k, fh in ((0, 0.25), (0, 0.5), (1, 0.25), (1, 0.5)):
        low, high = (loss_from_inertia(k, share, fh) for share in (1 / 3, 2 / 3))
        print(f"{k:3} {fh:5} {low:11.1%} {high:13.1%}")


if __name__ == "__main__":
    main()
