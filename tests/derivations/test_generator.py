from importlib.resources import files

from seisbc.derivations.generator.modules import sources


def test_committed_kernels_are_not_stale():
    folder = files("seisbc.kernels") / "generated"
    committed = {p.name: p.read_text("utf-8") for p in folder.iterdir() if p.name.endswith(".py")}
    fresh = sources()
    stale = [name for name in {*fresh, *committed} if fresh.get(name) != committed.get(name)]
    assert not stale, "run: python -m seisbc.derivations.generator"
