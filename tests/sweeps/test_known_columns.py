"""No task passes over a column that any task knows."""

import pytest

from seisbc.model.keyword_kinds import Choice, Count, Number, Switch
from seisbc.model.keywords import KEYWORDS, OF_DEEPER_LAYERS
from seisbc.questions.registry import QUESTIONS
from seisbc.sweeps.cases.headings import Vocabulary
from seisbc.sweeps.cases.opening import Reading, open_source
from seisbc.sweeps.running.study import Study

KNOWN = {name for entry in QUESTIONS.values() for name in entry.parameters}
KNOWN = sorted(KNOWN - OF_DEEPER_LAYERS - {"threads", "component"} | {"layer7_phi"})


def cell(name):
    keyword = KEYWORDS[name]
    if isinstance(keyword, Choice):
        return next(filter(None, keyword.options))
    return (
        "yes"
        if isinstance(keyword, Switch)
        else "1"
        if isinstance(keyword, Number | Count)
        else "g"
    )


@pytest.mark.parametrize("task", QUESTIONS)
def test_a_known_column_is_used_or_stops_the_run(task, tmp_path):
    question, path = QUESTIONS[task], tmp_path / "in.csv"
    needed = [*question.required, *["width"] * ("width" in question.parameters)] or ["phi"]
    for name in KNOWN:
        headings = list(dict.fromkeys([*needed, name]))
        path.write_text(f"{','.join(headings)},tag\n{','.join(map(cell, headings))},7\n")
        source = open_source(path, Vocabulary(task), Reading(None, None, None))
        study = Study(source, Vocabulary(task), {}, None, False, (), None)
        if name in question.parameters:
            assert name in study.positions
        else:
            with pytest.raises(ValueError, match=f"column '{name}'.*--keep"):
                _ = study.positions


def test_water_is_not_left_out_of_a_row_that_is_ok(swept):
    code, _, rows = swept("width,phi,unit_weight,water_depth\n2,30,18,0\n2,30,18,\n")
    assert (code, [row["status"] for row in rows]) == (1, ["invalid", "ok"])
    assert "water_depth = 0.0 is not covered by method 'mechanisms'" in rows[0]["message"]


@pytest.mark.parametrize(
    ("heading", "message"),
    [("Water table (m)", "looks like 'water_depth'"), ("eccentricity", "is not an input")],
)
def test_a_check_stops_for_a_column_that_would_change_its_verdict(swept, heading, message):
    code, said, _ = swept(
        f"width,cohesion,vertical,{heading}\n2,50,90,0.5\n", "--task design_check"
    )
    assert (code, message in said) == (2, True)


def test_each_row_names_its_models(swept):
    table = "width,cohesion,unit_weight,embedment,side_soil\n2,50,18,1,no\n2,50,18,1,\n"
    code, _, rows = swept(table)
    assert (code, [row["side_soil"].lower() for row in rows]) == (0, ["false", "true"])
    assert float(rows[0]["q_ult"]) < float(rows[1]["q_ult"])


def test_a_sweep_of_checks_says_what_a_factor_under_one_probably_means(swept):
    table = "width,phi,unit_weight,vertical,gamma_bearing\n2,30,18,830,0.45\n"
    _, said, rows = swept(table, "--task design_check")
    assert (rows[0]["passes"].lower(), "as in LRFD" in said) == ("false", True)
