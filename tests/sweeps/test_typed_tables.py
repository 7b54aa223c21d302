"""Workbooks, Parquet and DataFrames."""

import datetime
from decimal import Decimal
from pathlib import Path

import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import seisbc


def save_workbook(sheets, merged=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    for cells in merged:
        sheet.merge_cells(cells)
    book.save("in.xlsx")


def test_a_workbook_with_notes_a_title_merged_cells_and_formulas(cli, read):
    cases = [
        ["Study"],
        [],
        [None, "Width (m)", "cohesion", "when"],
        [None, 1.125, 10, datetime.datetime(2026, 1, 31)],
        [None, "2,5", None],
        [None, 2, "=C4*2"],
        [None, 2, "#DIV/0!"],
    ]
    save_workbook({"Notes": [["width", "is in metres"]], "Cases": cases}, ["C4:C5"])
    assert cli("sweep in.xlsx -o out.csv --decimal ,")[0] == 1
    rows = read()
    expected = seisbc.capacity([1.125, 2.5], cohesion=10).q_ult
    assert [(float(r["Width (m)"]), float(r["q_ult"])) for r in rows[:2]] == [
        (1.125, expected[0]),
        (2.5, expected[1]),
    ]
    assert rows[0]["when"] == "2026-01-31"
    assert (rows[2]["cohesion"], rows[2]["message"][:25]) == ("'=C4*2", "row 6: cohesion = '=C4*2'")
    assert rows[3]["status"] == "invalid"


def test_two_sheets_of_cases_need_a_choice(cli, read):
    save_workbook({"a": [["width"], [2]], "b": [["width"], [3]]})
    assert "choose one with --sheet" in cli("sweep in.xlsx -o out.csv")[2]
    assert "no sheet 'c'" in cli("sweep in.xlsx -o out.csv --sheet c")[2]
    assert cli("sweep in.xlsx -o out.csv --sheet b")[0] == 0
    assert read()[0]["width"] == "3"


def test_parquet_keeps_the_users_columns_and_their_types(cli, read):
    table = pa.table(
        {
            "id": [2**62 + 1, None, 3, 4],
            "name": ["=1+1", "007", None, "a\rb"],
            "soil": pa.array(["clay", "sand", "clay", None]).dictionary_encode(),
            "when": pa.array([0, 1, None, 3], pa.timestamp("ns", "UTC")),
            "tags": [[1], [], None, [2, 3]],
            "width": [Decimal("2.5")] * 4,
            "cohesion": pa.array([10, 20, 30, 40], pa.int8()),
            "kh": [0.1, None, float("nan"), 0.0],
            "tension": [True, False, None, None],
        }
    )
    pq.write_table(table, "in.parquet", row_group_size=3)
    assert cli("sweep in.parquet -o out.parquet --chunk-size 2")[0] == 1
    found = pq.read_table("out.parquet")
    for name in set(table.column_names) - {"kh"}:
        assert found[name].type == table[name].type
        assert found[name].to_pylist() == table[name].to_pylist()
    expected = seisbc.capacity(2.5, cohesion=[10, 20, 40], kh=[0.1, 0, 0], tension=[1, 0, 0]).q_ult
    assert found["q_ult"].to_pylist() == [expected[0], expected[1], None, expected[2]]
    assert found["message"][2].as_py().startswith("row 3: kh = nan")
    assert cli("sweep in.parquet -o out.csv")[0] == 1
    assert [(row["id"], row["name"]) for row in read()] == [
        (str(2**62 + 1), "'=1+1"),
        ("", "007"),
        ("3", ""),
        ("4", "a\rb"),
    ]


def test_text_becomes_parquet_with_numbers_only_for_keywords(cli):
    Path("in.tsv").write_text("id\twidth\n007\t2,5\n1e3\twide\n")
    assert cli("sweep in.tsv -o out.parquet")[0] == 1
    found = pq.read_table("out.parquet", columns=["id", "width"]).to_pydict()
    assert found == {"id": ["007", "1e3"], "width": [2.5, None]}


def test_a_dataframe_with_an_index_gaps_and_mixed_cells(cli):
    frame = pd.DataFrame(
        {"Width": [2, "3", "wide"], "kh": [0.1, None, 0], "note": [1, "a", None]},
        index=pd.Index(["p", "q", "r"], name="pier"),
    )
    summary = seisbc.sweep(frame, "capacity", "out.parquet", fixed={"cohesion": 10})
    assert (summary.cases, summary.bad_rows, summary.unused_columns) == (3, 1, ("pier", "note"))
    found = pd.read_parquet("out.parquet")
    assert list(found["pier"]) == ["p", "q", "r"]
    assert list(found["q_ult"][:2]) == list(seisbc.capacity([2, 3], cohesion=10, kh=[0.1, 0]).q_ult)
    again = {"fixed": {"cohesion": 10}, "resume": True}
    assert seisbc.sweep(frame.copy(), "capacity", "out.parquet", **again).resumed == 3
    with pytest.raises(ValueError, match="input has changed"):
        seisbc.sweep(frame.assign(kh=0.2), "capacity", "out.parquet", **again)
