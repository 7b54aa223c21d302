import csv

import pytest

import seisbc
from seisbc.derivations.printed.soubra_tables import LAST_PLACE, entries
from seisbc.verification.tables import with_stray_cosine


def read(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def test_installed_command_reproduces_tables_5_to_7(command, tmp_path):
    published = [entry for entry in entries() if entry.table >= 5]
    cases = "".join(f"{e.phi},{e.kh},{e.mechanism}\n" for e in published * 5)
    (tmp_path / "in.csv").write_text("phi,kh,mechanism\n" + cases)
    run = command("sweep", "in.csv", "--task", "factors", "-o", "out.csv", "--threads", 2)
    assert run.returncode == 0, run.stderr
    for entry, row in zip(published * 5, read(tmp_path / "out.csv"), strict=True):
        found = float(row[entry.factor])
        if entry.has_stray_cosine:
            assert found < with_stray_cosine(entry.phi, entry.kh)[2] < 1.25 * found
        else:
            assert found == pytest.approx(entry.published, abs=LAST_PLACE)


def test_keeps_order_and_text_and_takes_defaults_for_empty_cells(cli, tmp_path):
    (tmp_path / "in.csv").write_text(
        "\ufeffName, Width,cohesion,inclination,mechanism,tension,kh\n"
        "=1+1,2,10,,,no,0.1\n"
        "007,2,10,-20,m1,,0.1\n"
        '"Ünal, é",3,10,,,TRUE,0\n',
        encoding="utf-8",
    )
    assert cli("sweep in.csv --task capacity -o out.csv")[0] == 0
    rows = read(tmp_path / "out.csv")
    assert [row["Name"] for row in rows] == ["'=1+1", "007", "Ünal, é"]
    assert [float(row["q_ult"]) for row in rows] == [
        seisbc.capacity(2, cohesion=10, kh=0.1).q_ult,
        seisbc.capacity(2, cohesion=10, kh=0.1, inclination=-20, mechanism="M1").q_ult,
        seisbc.capacity(3, cohesion=10).q_ult,
    ]
    assert (rows[1]["input_mechanism"], rows[1]["mechanism"]) == ("m1", "M1")
    assert (rows[1]["bound"], rows[1]["format_version"]) == ("unfactored upper bound", "1")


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
def test_every_question(cli, tmp_path, task, more, field, count):
    tail = ",".join(map(str, more.values()))
    (tmp_path / "in.csv").write_text(f"width,cohesion,{','.join(more)}\n2,10,{tail}\n3,10,{tail}\n")
    assert cli(f"sweep in.csv --task {task} -o out.csv")[0] == 0
    rows = read(tmp_path / "out.csv")
    expected = getattr(seisbc, task)([2, 3], cohesion=10, **more).to_table()[field]
    assert [float(row[field]) for row in rows] == expected.tolist()
    assert [row["width"] for row in rows] == ["2"] * count + ["3"] * count


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("width,phi\n2,30\n2,99\n", "line 3: phi = 99"),
        ("width,phi\n2,x\n", "line 2: phi = 'x'"),
        ("width,cohesoin\n2,30\n", "cohesion"),
        ("width,vertical\n2,30\n", "not an input"),
        ("phi\n30\n", "width"),
        ("", "headings"),
    ],
)
def test_bad_table_names_the_cause(cli, tmp_path, text, cause):
    (tmp_path / "in.csv").write_text(text)
    code, _, error = cli("sweep in.csv -o out.csv")
    assert (code, cause in error) == (2, True)


def test_never_overwrites_the_input(cli, tmp_path):
    (tmp_path / "in.csv").write_text("width\n2\n")
    assert cli("sweep in.csv -o ./in.csv")[0] == 2
    assert (tmp_path / "in.csv").read_text() == "width\n2\n"
