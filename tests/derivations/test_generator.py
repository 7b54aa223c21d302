from importlib.resources import files

import pytest

from seisbc.derivations.generator.modules import WRITERS

FOLDER = files("seisbc.kernels") / "generated"


@pytest.mark.parametrize("name", WRITERS)
def test_committed_kernel_is_not_stale(name):
    stale = (FOLDER / f"{name}.py").read_text("utf-8") != WRITERS[name]()
    assert not stale, f"run: python -m seisbc.derivations.generator {name}"


def test_no_module_is_left_over():
    assert {p.name[:-3] for p in FOLDER.iterdir() if p.name.endswith(".py")} == set(WRITERS)
