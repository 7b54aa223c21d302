"""Write the made-up input files of the manual's three jobs into the present folder."""

from pathlib import Path

import numpy as np

PADS, COMBINATIONS = 40, 30
random = np.random.default_rng(30)


def building():
    """Support reactions as ETABS exports them: they act on the structure, and Z is up."""
    lines = ["Joint Reactions (kN, m)", "Label,Output Case,FX,FY,FZ,MX,MY,MZ"]
    for pad in range(1, PADS + 1):
        weight = random.uniform(500, 1700)
        for number in range(1, COMBINATIONS + 1):
            turn = random.uniform(0, 2 * np.pi)
            shear = weight * random.uniform(0.02, 0.14) * np.array([np.cos(turn), np.sin(turn)])
            moment = shear * random.uniform(1, 2.2, 2)
            vertical, torsion = weight * random.uniform(0.75, 1.25), random.uniform(-8, 8)
            loads = -shear[0], -shear[1], vertical, moment[1], -moment[0], torsion
            lines.append(f"P{pad},EQ{number}," + ",".join(f"{load:.1f}" for load in loads))
    return lines


def record(peak):
    """Twelve seconds of filtered noise, in g."""
    time = np.arange(0, 12, 0.01)
    waves = np.convolve(random.normal(size=len(time)), np.hanning(25), "same")
    waves *= np.sin(np.pi * time / 12) ** 2
    samples = zip(time, peak * waves / abs(waves).max(), strict=True)
    return ["time (s),acceleration (g)", *(f"{t:.2f},{a:.5f}" for t, a in samples)]


FILES = {
    "reactions.csv": building(),
    "abutment.csv": [
        "footing,combination,vertical,horizontal,moment,horizontal_long,moment_long,kh",
        "A1,ULS1,8600,900,1900,0,1500,0",
        "A1,ULS2,7400,1500,3200,0,0,0",
        "A1,ULS3,7000,1500,3500,320,1100,0.12",
    ],
    **{f"quake{n}.csv": record(peak) for n, peak in enumerate((0.35, 0.45, 0.55), start=1)},
    "seismic.csv": ["vertical,height", "7000,3"],
    "records.csv": ["record", "quake1.csv", "quake2.csv", "quake3.csv"],
    "turbine.csv": [
        "footing,combination,vertical,horizontal,moment,torsion",
        "T1,production,5200,750,68000,3100",
        "T1,storm,5000,1150,112000,4800",
    ],
}

for name, lines in FILES.items():
    Path(name).write_text("\n".join(lines) + "\n")
print("Written:", ", ".join(FILES))
