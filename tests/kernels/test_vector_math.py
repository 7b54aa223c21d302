import math

import numpy as np
import pytest

from seisbc.kernels import vector_math as vm
from seisbc.kernels.blocks import BlockKernel

NAMES = ("sin", "cos", "exp", "expm1", "log", "atan")
MOST_ULP = 3


def _all_functions(x, _unused):
    return [getattr(vm, name)(x[0]) for name in NAMES] + [vm.growth(x[0], x[1])]


KERNEL = BlockKernel(_all_functions)


def computed(name, x):
    table = np.array([x, np.ones(len(x))])
    return KERNEL(table, table, len(NAMES) + 1)[[*NAMES, "growth"].index(name)]


def _around(points):
    return np.concatenate([np.nextafter(points, end) for end in (-np.inf, points, np.inf)])


def _arguments(name):
    rng = np.random.default_rng(0)
    positive = np.ldexp(rng.uniform(1, 2, 100_000), rng.integers(-1074, 1024, 100_000))
    x = np.concatenate([positive, rng.uniform(0, 4, 100_000), 1 + rng.normal(0, 1e-4, 10_000)])
    if name == "log":
        return np.concatenate([x, _around(np.sqrt(2.0) ** np.arange(-60, 60))])
    if name == "atan":
        x = np.concatenate([x, _around(np.array([0.5, 1.0, 2.0]))])
    elif name in ("sin", "cos"):
        zeros = _around(np.arange(1, 1_000_000, 7) * (np.pi / 2))
        x = np.concatenate([x[x < vm.SINE_RANGE], zeros, rng.uniform(0, vm.SINE_RANGE, 100_000)])
    else:
        return np.concatenate([x[x < 709], -x, rng.uniform(-746, 709.78, 100_000)])
    return np.concatenate([x, -x])


@pytest.mark.parametrize("name", NAMES)
def test_within_a_few_ulp_of_libm(name):
    x = _arguments(name)
    expected = np.array(list(map(getattr(math, name), x)))
    assert np.max(np.abs(computed(name, x) - expected) / np.spacing(np.abs(expected))) <= MOST_ULP


@pytest.mark.parametrize("name", NAMES)
def test_special_values(name):
    x = np.array([0.0, np.inf, -np.inf, np.nan, 5e-324, -1.0, 710.0, -750.0])
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(computed(name, x), getattr(np, name)(x), rtol=1e-15)


def test_sine_beyond_its_range_is_nan_not_wrong():
    assert np.isnan(computed("sin", np.array([1.1 * vm.SINE_RANGE, -1e300]))).all()


def _root(x, _unused):
    return [vm.largest_root(x[0])]


def test_largest_root_of_the_cubic():
    root = np.linspace(1, 2 / np.sqrt(3), 10_000)[np.newaxis]
    np.testing.assert_allclose(BlockKernel(_root)(root**3 - root, root, 1), root, rtol=1e-15)


def test_growth_has_no_singularity():
    rate = np.array([0.0, 1e-300, 1e-17, 1e-9, -1e-9])
    np.testing.assert_allclose(computed("growth", rate), 1 + rate / 2, rtol=1e-15)
