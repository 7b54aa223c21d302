"""A column `method` chooses the method, unless a table has long used that heading otherwise."""

import math

import pytest

from seisbc.sweeps import read_metadata

PRANDTL = (math.pi + 2) * 50


def table(heading, *cells):
    return f"width,cohesion,{heading}\n" + "".join(f"2,50,{cell}\n" for cell in cells)


def test_each_row_has_its_own_method_and_label(swept):
    code, said, rows = swept(table("Method,gap", "mechanisms,", "Elements,0.1", ",", "elemnts,"))
    assert code == 1
    assert [row["bound"][11:] for row in rows] == ["upper bound", "lower bound", "upper bound", ""]
    assert float(rows[1]["q_ult"]) < float(rows[0]["q_ult"]) == pytest.approx(PRANDTL)
    assert "method = 'elemnts' is unknown" in rows[3]["message"]
    assert "The column 'Method' is taken as the keyword method" in said
    assert "By mechanisms: This is an unfactored upper bound" in said
    assert "By elements: This is an unfactored lower bound" in said


def test_a_row_that_its_method_does_not_cover_is_invalid(swept):
    code, _, rows = swept(table("gap", "", "0.1", "0.2"))
    assert (code, [row["status"] for row in rows]) == (1, ["ok", "invalid", "invalid"])
    assert "gap = 0.2 is not covered by method 'mechanisms'" in rows[2]["message"]


@pytest.mark.parametrize(
    ("heading", "cells", "flags", "reason"),
    [
        ("method", ["CPT", "SPT"], "", "method = 'CPT' is unknown"),
        ("method", ["elements", "SPT"], "", "method = 'SPT' is unknown"),
        ("method", ["1", "2"], "", "is not taken as the keyword method"),
        ("method,Method", ["elements,elements"], "", "two columns have that name"),
        ("method", ["elements"], "--keep method", "Copied, but not used"),
        ("method", ["elements"], "--set method=mechanisms", "is given apart from it"),
        ("methods,element", ["a,b"], "", "Copied, but not used"),
    ],
)
def test_a_column_with_a_meaning_of_its_own_is_copied(swept, heading, cells, flags, reason):
    code, said, rows = swept(table(heading, *cells), flags)
    assert (code, reason in said) == (0, True)
    assert [row[heading.split(",")[0]] for row in rows] == [cell.split(",")[0] for cell in cells]
    assert all(float(row["q_ult"]) == pytest.approx(PRANDTL) for row in rows)


def test_the_user_may_insist_on_a_column(swept):
    code, _, rows = swept(table("method", "CPT", "mechanisms"), "--column method=method")
    assert (code, [row["status"] for row in rows]) == (1, ["invalid", "ok"])


def test_a_resumed_run_reads_the_table_as_it_began(swept, cli, monkeypatch):
    with monkeypatch.context() as older:
        older.setattr("seisbc.sweeps.cases.later_keywords._objection", lambda *_: "unknown")
        swept(table("method", "elements"))
    code, said, _ = cli("sweep in.csv -o out.csv --resume")
    assert (code, "1 case" in said) == (0, True)
    assert read_metadata("out.csv")["unused_columns"] == ["method"]


def test_the_samplers_flag_points_to_the_keyword(swept):
    code, said, _ = swept(table("name", "a"), "--method elements")
    assert (code, "--set method=elements" in said) == (2, True)


def test_a_column_of_ground_changes_the_numbers_only_with_a_word(swept):
    code, said, rows = swept(table("Slope (deg)", "0", "30"))
    assert (code, "is taken as the keyword slope" in said) == (0, True)
    expected = [PRANDTL, PRANDTL - 50 * math.pi / 3]
    assert [float(row["q_ult"]) for row in rows] == pytest.approx(expected)


def test_an_old_table_whose_cells_show_another_meaning_still_runs(swept):
    code, said, rows = swept(table("slope", "gentle"))
    assert (code, "is not taken as the keyword slope" in said) == (0, True)
    assert float(rows[0]["q_ult"]) == pytest.approx(PRANDTL)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            table("unit_weight,water_depth", "18,3"),
            "method 'characteristics' or 'elements' covers it",
        ),
        (table("layer1_depth", "3"), "method 'elements' covers it"),
        ("diameter,cohesion,embedment\n2,50,1\n", "embedment = 1.0"),
    ],
)
def test_a_column_that_the_method_lacks_makes_its_row_invalid_unless_it_is_kept(swept, text, cause):
    code, _, rows = swept(text)
    assert (code, rows[0]["status"], cause in rows[0]["message"]) == (1, "invalid", True)
    heading = text.partition("\n")[0].split(",")[-1]
    code, said, rows = swept(text, f"--keep {heading} --restart")
    assert (code, rows[0]["status"], "Copied, but not used" in said) == (0, "ok", True)


def test_a_slope_in_a_unit_that_is_not_read_stops_the_run(swept):
    code, said, _ = swept(table("slope (%)", "5"))
    assert (code, "must be in deg" in said) == (2, True)


def test_a_table_that_names_its_method_has_its_water_read(swept):
    _, said, rows = swept("width,phi,unit_weight,water_depth,method\n2,30,18,0,characteristics\n")
    assert "is taken as the keyword water_depth" in said
    assert float(rows[0]["q_ult"]) == pytest.approx(14.754 * (18 - 9.81), 2e-3)
