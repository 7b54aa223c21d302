"""Every question, and bad rows among good ones."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np
import pytest
from numpy.typing import ArrayLike

import seisbc
from seisbc.derivations.printed.soubra_tables import LAST_PLACE, entries
from seisbc.model.case import Case, checked
from seisbc.model.keyword_kinds import Count
from seisbc.model.keywords import KEYWORDS
from seisbc.model.results import Result
from seisbc.questions import registry
from seisbc.sweeps import Grid, read_metadata
from seisbc.sweeps.running.chunks import SLOW
from seisbc.verification.tables import with_stray_cosine

PULSE = "time (s),acceleration (g)\n0,0\n0.1,{}\n0.2,-0.1\n0.3,0\n"


def test_installed_command_reproduces_tables_5_to_7(command, read, tmp_path):
    published = [entry for entry in entries() if entry.table >= 5]
    cases = "".join(f"{e.phi},{e.kh},{e.mechanism}\n" for e in published * 5)
    (tmp_path / "in.csv").write_text("phi,kh,mechanism\n" + cases)
    run = command("sweep", "in.csv", "--task", "factors", "-o", "out.csv", "--threads", 2)
    assert run.returncode == 0, run.stderr
    for entry, row in zip(published * 5, read(), strict=True):
        found = float(row[entry.factor])
        if entry.has_stray_cosine:
            assert found < with_stray_cosine(entry.phi, entry.kh)[2] < 1.25 * found
        else:
            assert found == pytest.approx(entry.published, abs=LAST_PLACE)


def test_keeps_order_and_text_and_takes_defaults_for_empty_cells(swept):
    code, printed, rows = swept(
        "Name, Width,cohesion,inclination,mechanism,tension,kh\n"
        "=1+1,2,10,,,no,0.1\n"
        "007,2,10,-20,m1,,0.1\n"
        '"Ünal, é",3,10,,,TRUE,0\n'
    )
    assert code == 0
    assert [row["Name"] for row in rows] == ["'=1+1", "007", "Ünal, é"]
    assert [float(row["q_ult"]) for row in rows] == [
        seisbc.capacity(2, cohesion=10, kh=0.1).q_ult,
        seisbc.capacity(2, cohesion=10, kh=0.1, inclination=-20, mechanism="M1").q_ult,
        seisbc.capacity(3, cohesion=10, tension=True).q_ult,
    ]
    assert (rows[1]["input_mechanism"], rows[1]["mechanism"]) == ("m1", "M1")
    assert rows[1]["bound"] == "unfactored upper bound"
    assert "2 of inclination" in printed
    assert "not used as input: 'Name'" in printed


@pytest.mark.parametrize(
    ("task", "more", "field", "count"),
    [
        ("load_factor", {"vertical": 50, "moment": 5, "grow": "lateral"}, "factor", 1),
        ("critical_kh", {"vertical": 50, "height": 1}, "kh", 1),
        ("eurocode8", {"vertical": 50, "moment": 5}, "criterion", 1),
        ("static_bound", {"eccentricity": 0.2}, "q_lower", 1),
        ("envelope", {"plane": "HM", "vertical": 50, "points": 8}, "moment", 8),
        ("slip_stress", {"points": 5}, "normal", 5),
    ],
)
def test_every_question_with_a_bad_row_between(swept, task, more, field, count):
    tail = ",".join(map(str, more.values()))
    body = "".join(f"{width},10,{tail}\n" for width in (2, -1, 3))
    code, _, rows = swept(f"width,cohesion,{','.join(more)}\n{body}", f"--task {task}")
    assert code == 1
    assert [row["width"] for row in rows] == ["2"] * count + ["-1"] + ["3"] * count
    assert rows.pop(count)["message"].startswith("line 3: width = -1")
    expected = getattr(seisbc, task)([2, 3], cohesion=10, **more).to_table()[field]
    assert [float(row[field]) for row in rows] == expected.tolist()


def test_a_bad_setting_spoils_only_its_rows(swept):
    table = "width,cohesion,plane,points\n2,10,VH,many\n2,10,7,4\n2,10,VH,4.5\n2,10,vm,4.0\n"
    _, _, rows = swept(table, "--task envelope")
    assert [row["message"][:16] for row in rows] == [
        "line 2: points =", "line 3: plane = ", "line 4: points =", "", "", "", "",
    ]  # fmt: skip


def test_records_are_found_beside_the_table(cli, read):
    Path("site").mkdir()
    for name, peak in (("a", 0.3), ("b", 0.5)):
        Path(f"site/{name}.txt").write_text(PULSE.format(peak))
    Path("site/c.txt").write_text("nothing")
    Path("site/in.csv").write_text("record,ky\na.txt,.1\nb.txt,.1\nno,.1\nc.txt,.1\na.txt,.2\n")
    assert cli("sweep site/in.csv --task newmark -o out.csv")[0] == 1
    rows = read()
    for row in (*rows[:2], rows[4]):
        expected = seisbc.newmark(record=f"site/{row['record']}", ky=float(row["ky"]))
        assert float(row["displacement"]) == expected.displacement > 0
    assert rows[2]["message"] == "line 4: record = 'no' cannot be read: there is no such file"
    assert rows[3]["message"].startswith("line 5: c.txt: it does not hold")
    assert cli("sweep --grid path=site/a.txt,site/b.txt --task read-record -o out.csv")[0] == 0
    assert [row["acceleration"] for row in read()][1::4] == ["0.3", "0.5"]


def test_displacement_gives_final_values_or_histories(swept):
    Path("a.txt").write_text(PULSE.format(0.9))
    table = "width,cohesion,vertical,kh\n4,40,400,0\n4,40,450,0.1\n4,40,500,0\n"
    flags = "--task displacement --set record=a.txt height=6"
    expected = seisbc.displacement(4, cohesion=40, vertical=[400, 500], height=6, record="a.txt")
    _, _, rows = swept(table, flags)
    assert "kh and weight are only for a force" in rows[1]["message"]
    assert [float(row["final_rotation"]) for row in rows[::2]] == list(expected.final["rotation"])
    _, _, rows = swept(table, flags + " --histories")
    assert [float(r["rotation"]) for r in rows if r["rotation"]] == list(expected.rotation.flat)


def test_each_bad_row_names_its_line_and_cause(swept):
    causes = {
        "2,,99,0,,": "phi = 99.0 is out of range",
        "2,,x,0,,": "phi = 'x' is not a number",
        "2,,nan,0,,": "phi = 'nan' is not a number",
        "2,,3_0,0,,": "phi = '3_0' is not a number",
        "2,,30,1.5,,": "puts the load off the footing",
        "2,,30,0,M9,": "'M9' is unknown",
        "2,,30,0,,maybe": "not true or false",
        ",,30,0,,": "give either width",
        ",2,30,0,,": "out of range for a circular footing",
        "2,,30": "3 of the 6 cells",
        "2,,30,0,,,7": "under no heading: '7'",
        '"2,,30,0,,': "quote is not closed",
    }
    body = "".join(f"{row}\n\n2,,30,0,M1,\n" for row in causes)
    heading = "width,diameter,phi,eccentricity,mechanism,tension\n"
    code, printed, rows = swept(heading + body, "--set cohesion=5")
    assert (code, "Not computed: 12 rows" in printed, "line 2: phi" in printed) == (1, True, True)
    for index, (row, cause) in enumerate(zip(rows[::2], causes.values(), strict=True)):
        assert (row["status"], row["q_ult"]) == ("invalid", "")
        assert row["message"].startswith(f"line {2 + 3 * index}: ")
        assert cause in row["message"]
    expected = seisbc.capacity(2, phi=30, cohesion=5, mechanism="M1").q_ult
    assert {(float(row["q_ult"]), row["message"]) for row in rows[1::2]} == {(expected, "")}


def test_many_bad_rows_do_not_scatter_the_good_ones(read, monkeypatch):
    answered = []

    ask = registry.Question.ask

    def counted(question, keywords):
        answered.append(ask(question, keywords))
        return answered[-1]

    monkeypatch.setattr(registry.Question, "ask", counted)
    grid = Grid(cohesion="1:200:1", eccentricity=[0, 3, 0.1, 4])
    assert seisbc.sweep(grid, "static_bound", "out.csv", fixed={"width": 2}).bad_rows == 400
    assert len(answered) == 1
    cohesion = np.arange(1, 201)[:, np.newaxis]
    expected = seisbc.static_bound(2, cohesion=cohesion, eccentricity=[0, 0.1]).q_lower
    assert [float(row["q_lower"]) for row in read()[::2]] == pytest.approx(expected.ravel(), 1e-14)


def test_columns_do_not_depend_on_which_chunk_met_a_mechanism_first(swept):
    table = "width,cohesion,mechanism\n0,1,\n2,10,spiral\n2,10,M1\n"
    _, _, rows = swept(table, "--chunk-size 1")
    assert [list(row.items()) for row in rows] == [list(row.items()) for row in swept(table)[2]]
    assert [bool(row["shape_alpha"]) for row in rows] == [False, False, True]
    assert [bool(row["shape_chord"]) for row in rows] == [False, True, False]


@dataclass(frozen=True, eq=False, repr=False)
class Scaled(Result):
    value: float
    strip_units: ClassVar = {"value": "m"}
    bound: ClassVar = "no bound"

    def _cautions(self):
        return []


def test_a_new_and_slow_question_is_asked_case_by_case_with_typed_settings(swept, monkeypatch):
    def scaled(width: float, *, gap: ArrayLike | None = None, rounds: int = 1) -> Scaled:
        assert (type(width), type(gap), type(rounds)) == (float, float, int)
        if width == 5:
            raise RuntimeError("the solver gave up")
        return Scaled(Case(checked(width=width)), width * gap * rounds)

    entry = registry.Question("scaled", "Scaled", method=None, least_cost=SLOW)
    vars(entry).update(function=scaled, _module=None)
    monkeypatch.setitem(registry.QUESTIONS, "scaled", entry)
    monkeypatch.setitem(KEYWORDS, "rounds", Count("rounds to go", 1, 9, default=1))
    table = "width;gap;rounds\n2;0,5;3\n5;0,5;3\n4;0,5;3\n"
    code, _, rows = swept(table, "--task scaled --chunk-size 3")
    assert [(row["value"], row["status"]) for row in rows] == [
        ("3.0", "ok"),
        ("", "failed"),
        ("6.0", "ok"),
    ]
    assert (code, rows[1]["message"]) == (1, "line 3: the solver gave up")


@pytest.mark.parametrize("output", ["out.csv", "out.parquet"])
def test_results_carry_version_and_settings(cli, output):
    assert (
        cli(f"sweep --grid phi=20,30 --set kh=0.1 mechanism=M1 --task factors -o {output}")[0] == 0
    )
    metadata = read_metadata(output)
    assert (metadata["format_version"], metadata["seisbc_version"]) == (1, seisbc.__version__)
    assert (metadata["task"], metadata["cases"]) == ("factors", 2)
    assert metadata["settings"]["fixed"] == {"kh": 0.1, "mechanism": "M1"}
    assert metadata["units"]["phi"] == "deg"
    assert "upper bound" in json.dumps(metadata["notes"])
