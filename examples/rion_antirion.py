"""The Rion–Antirion pier of Pecker (1998), with and without inclusions.

The paper gives neither the steel's strength nor the grid's extent. We assume 355 MPa, and two rows
beyond the caisson's edge. It analyses a strip of unstated width, and we the circle itself.
"""

from dataclasses import replace

from matplotlib.figure import Figure

import seisbc

PIER = {"diameter": 90, "cohesion": 35, "gradient": 2.8, "vertical": 860e3}
TUBES = seisbc.Inclusions(
    spacing=7,
    length=25,
    diameter=2,
    thickness=0.02,
    yield_strength=355e3,
    extent=118,
    gravel_phi=40,
)


def greatest_force(inclusions):
    return seisbc.load_factor(**PIER, horizontal=1, grow="lateral", inclusions=inclusions)


def moment_where_rotation_takes_over(inclusions):
    """The moment that ends the straight side, where the force is within 0.1% of its greatest."""
    force, low, high = 0.999 * greatest_force(inclusions).factor, 0.0, 860e3 * 45
    for _ in range(14):
        middle = (low + high) / 2
        load = {"horizontal": force, "moment": middle, "grow": "lateral"}
        carried = seisbc.load_factor(**PIER, **load, inclusions=inclusions).factor >= 1
        low, high = (middle, high) if carried else (low, middle)
    return low


def main():
    schemes = {"no inclusions": None}
    schemes |= {f"spacing {s} m": replace(TUBES, spacing=s) for s in (9, 7, 5)}
    schemes["spacing 7 m, no gravel limit"] = replace(TUBES, gravel_phi=None)
    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.subplots()
    print(f"{'':30}{'greatest T [MN]':>16}{'by':>18}{'rotation from M [MN m]':>24}")
    for name, inclusions in schemes.items():
        curve = seisbc.envelope(**PIER, plane="HM", points=120, inclusions=inclusions)
        style = "--" if "gravel" in name else "-"
        axes.plot(curve.horizontal[:61] / 1e3, curve.moment[:61] / 1e3, style, label=name)
        found, moment = greatest_force(inclusions), moment_where_rotation_takes_over(inclusions)
        print(f"{name:30}{found.factor / 1e3:16.0f}{found.mechanism:>18}{moment / 1e3:24,.0f}")
    axes.plot([721, 721, 900], [15_000, 18_000, 0], "ko", clip_on=False, label="Pecker (1998)")
    axes.set(xlabel="T [MN]", ylabel="M [MN m]", xlim=(0, None), ylim=(0, None))
    axes.set_title("Unfactored upper bounds at N = 860 MN")
    figure.legend(loc="outside lower center", ncols=3)
    axes.grid(linewidth=0.3)
    figure.savefig("rion_antirion.png", dpi=110)
    print("The paper, at 7 m: 721 MN up to 15,000 MN m, and 900 MN with no gravel limit.")
    print("At a closer spacing: 18,000 MN m.")


if __name__ == "__main__":
    main()
