"""What the command tells a newcomer, and the digits that it prints."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import seisbc
from seisbc.cli import main
from seisbc.questions.registry import QUESTIONS
from seisbc.support.printing import quantity

RECORD = "PEER\nA wave\nACCELERATION TIME SERIES IN UNITS OF G\nNPTS= 40, DT= 0.02 SEC\n"


@pytest.fixture
def help_of(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")

    def shown(command):
        with pytest.raises(SystemExit):
            main([*command.split(), "--help"])
        return capsys.readouterr().out

    return shown


def example_in(text):
    return text.partition("example:\n  seisbc ")[2].strip()


@pytest.mark.parametrize("command", ["", *QUESTIONS, "sweep", "plot", "bench"])
def test_a_helps_example_runs(command, help_of, cli):
    Path("quake.AT2").write_text(RECORD + "\n".join(f"{x:.4f}" for x in np.sin(range(40)) / 3))
    if command == "plot":
        cli(example_in(help_of("sweep")))
    line = example_in(help_of(command))
    assert line.startswith(command or "capacity") and cli(line)[0] == 0


@pytest.mark.parametrize("command", ["factors", "bracket", "design_check", "least_width"])
def test_the_choices_left_out_of_help_are_refused(command, help_of, cli):
    flag = "method" if command in ("design_check", "least_width") else "mechanism"
    offered = re.search(rf"  --{flag} NAME\s.*?: (.*?)(?: \(|$)", help_of(command), re.M)[1]
    assert QUESTIONS[command].function.declined
    for name in QUESTIONS[command].function.declined:
        assert name not in offered.split(", ")
        assert cli(f"{command} {QUESTIONS[command].example} --{flag} {name}")[0] == 2


def test_flags_that_are_always_refused_stand_apart(help_of):
    usable, refused = help_of("eurocode7").split("refused unless left at the default:")
    assert re.findall(r"^  --(?!no-)(\w+)", refused.partition("\n\n")[0], re.M) == [
        "gradient",
        "kh",
        "kv",
        "side",
    ]
    assert "\nfooting:\n  --width" in usable and "refused" not in help_of("capacity")


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ("capacity --width 2 --unit_weight 18", "did you mean --unit-weight?"),
        ("capacity --width 2 --gamma 18", "did you mean --unit-weight?"),
        ("design_check --width 2 --gamma=18", "did you mean --unit-weight?"),
        ("capacity --B 2", "did you mean --width?"),
        ("capacity --width 2 --cohesoin 9", "did you mean --cohesion?"),
        ("load_factor --width 2 --verticle 9", "did you mean --vertical?"),
        ("capacity --width 2 --jsn", "did you mean --json?"),
        ("capacity --width 2 --vertical 9", "--vertical; it is another command's"),
        ("sweep --grid kh=0,1 --phi 30 -o a.csv", "did you mean --set phi=VALUE?"),
        ("capcity --width 2", "did you mean capacity?"),
    ],
)
def test_a_near_miss_gets_a_suggestion(line, advice, cli):
    code, _, error = cli(line)
    assert code == 2 and advice in error


def test_text_is_short_and_json_keeps_every_digit(cli):
    line, exact = "capacity --width 2.34567 --cohesion 50", (np.pi + 2) * 50
    assert re.search(r"width 2.34567 m.*q_ult +257.1 kPa", cli(line)[1], re.S)
    assert json.loads(cli(f"{line} --json")[1])["q_ult"] == pytest.approx(exact, rel=1e-10)
    pad = seisbc.capacity(width=2, length=3, cohesion=50, method="characteristics")
    assert f" {pad.q_ult:.0f} kPa" in str(pad)


@given(st.floats(1e-9, 1e12))
def test_a_printed_bound_is_still_a_bound(value):
    low, high = (float(quantity(value, toward=way)) for way in (-1, 1))
    assert low * (1 - 1e-11) <= value <= high * (1 + 1e-11) and high <= 1.0011 * low
