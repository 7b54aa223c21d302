"""Movement of a strip under a synthetic record: filtered noise that swells and fades."""

import numpy as np
from scipy.signal import butter, sosfilt

import seisbc

DT = 0.01


def synthetic_record(peak, seed=0):
    time = np.arange(0, 20, DT)
    noise = np.random.default_rng(seed).normal(size=time.size)
    shaking = sosfilt(butter(2, (0.7, 5), "bandpass", fs=1 / DT, output="sos"), noise)
    shaking *= time**2 * np.exp(-time / 2)
    return peak * shaking / np.abs(shaking).max()


if __name__ == "__main__":
    record = synthetic_record(peak=0.4)
    footing = {"width": 4, "cohesion": 40, "unit_weight": 18, "vertical": 550, "height": 4}
    result = seisbc.displacement(**footing, acceleration=record, dt=DT)
    result.plot("earthquake.png")
    print(result)
    print(seisbc.newmark(record, DT, ky=[0.05, 0.1, 0.2]))
