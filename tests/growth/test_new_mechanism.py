"""A field and one entry in the catalogue, through the generator to an answer and its figure."""

import json

import pytest

import seisbc

FIELD = """

    def twin():
        from dataclasses import replace

        return replace(spiral(), name="twin")
"""


def test_it_answers_and_is_drawn(copy):
    copy.append("derivations/mechanisms/scoop.py", FIELD)
    entry = 'Entry("twin", scoop.twin, _SCOOP_STARTS),'
    copy.insert("derivations/catalogue.py", entry, after="_UNREINFORCED = (")
    assert copy.python("-m", "seisbc.derivations.generator", "twin", "__init__").returncode == 0
    line = "capacity --width 2 --phi 20 --cohesion 10 --mechanism twin --json --plot twin.png"
    found = json.loads(copy.python("-m", "seisbc", *line.split()).stdout)
    original = seisbc.capacity(2, phi=20, cohesion=10, mechanism="spiral")
    assert (found["mechanism"], found["q_ult"]) == ("twin", pytest.approx(original.q_ult))
    assert (copy.folder / "twin.png").stat().st_size > 10_000
