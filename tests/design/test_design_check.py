"""The check passes nothing on an upper bound, and the least width is the least."""

import json
import math
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import seisbc

SAND = {"phi": 30, "unit_weight": 18}
CRUST = {"cohesion": 80, "layers": [seisbc.Layer(depth=0.4, cohesion=20)], "gap": 0.3}


def test_a_load_that_the_mechanisms_would_pass_fails():
    footing = {"width": 2, **SAND, "vertical": 700}
    assert seisbc.load_factor(**footing).factor > 1.2
    found = seisbc.design_check(**footing)
    assert (found.passes, found.governs, found.method) == (False, "bearing", "characteristics")
    assert found.resistance == pytest.approx(14.754 * 36, 1e-3)  # Martin (2005)


def test_each_check_governs_in_its_turn():
    found = seisbc.design_check(
        4, **SAND, embedment=2, water_depth=[9, 9, 9, 9, 0], base_phi=12,
        vertical=[3000, 300, 300, 300, 70], horizontal=[0, 70, 0, 0, 0], moment=[0, 0, 420, 700, 0],
    )  # fmt: skip
    assert found.governs.tolist() == [
        "bearing",
        "sliding",
        "eccentricity",
        "eccentricity",
        "uplift",
    ]
    assert found.passes.tolist() == [True, False, False, False, False]
    assert found.utilisation[1:3] == pytest.approx([70 / 300 / math.tan(math.radians(12)), 1.05])


def test_the_safety_factor_divides_the_given_strengths():
    clay = seisbc.design_check(2, cohesion=50, vertical=200, approach="DA1-2")
    assert clay.safety_factor == pytest.approx((math.pi + 2) / 2, 3e-3)
    assert clay.utilisation == pytest.approx(1.4 * 2 / (math.pi + 2))
    mixed = {"width": 2, **SAND, "cohesion": 5, "vertical": [150, 400], "horizontal": 40}
    factor = seisbc.design_check(**mixed).safety_factor
    assert seisbc.design_check(**mixed, gamma_m=factor).utilisation == pytest.approx(1, 3e-3)
    ends = seisbc.design_check(2, **SAND, vertical=[0, 100], moment=[0, 101]).safety_factor
    assert ends.tolist() == [math.inf, 0]


def test_ground_beyond_the_nets_goes_to_the_elements_lower_bound():
    found = seisbc.design_check(2, **CRUST, vertical=200)
    proved = seisbc.load_factor(2, **CRUST, vertical=200, method="elements")
    assert (found.method, found.basis) == ("elements", "lower bound")
    assert found.resistance == pytest.approx(200 * proved.lower)


def test_a_flagged_answer_gets_a_second_opinion_or_does_not_pass():
    smooth = {"width": 2, "cohesion": 50, "roughness": [1, 0.3], "vertical": 150, "horizontal": 9}
    found = seisbc.design_check(**smooth, gap=0.3)
    assert found.method.tolist() == ["characteristics", "elements"]
    assert found.passes.all()
    alone = seisbc.design_check(**smooth, method="characteristics")
    assert (alone.passes.tolist(), alone.status[1]) == ([True, False], "imprecise")
    assert alone.utilisation[1] < 1


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"width": 2, "method": "mechanisms"}, "upper bound, which cannot pass"),
        ({"diameter": 2, "slope": [0, 10], "method": "elements"}, r"crest.*index \[1\]"),
        ({"width": 2, "method": "estimate"}, "is for rectangles and circles"),
        ({"width": 2, "torsion": 3}, "torsion = 3.0 is not for a strip"),
        ({"width": 2, "rock_depth": 3, "method": "characteristics"}, "rock_depth = 3.0 is not"),
        ({"width": 2, "approach": "DA1"}, "DA1-1, DA1-2"),
        ({"width": 2, "gamma_phi": 0.8}, "gamma_phi = 0.8 would raise phi"),
    ],
)
def test_refusals(keywords, message):
    with pytest.raises(ValueError, match=message):
        seisbc.design_check(**keywords, **SAND, vertical=100)


def test_least_widths_that_are_known_exactly():
    clay = seisbc.least_width(cohesion=50, vertical=[300, 100], moment=[0, 200], gamma_rd=1.4)
    assert clay.width == pytest.approx([1.4 * 300 / 50 / (math.pi + 2), 6], 3e-3)
    assert clay.governs.tolist() == ["bearing", "eccentricity"]
    sand = seisbc.least_width(circular=True, **SAND, vertical=2000)
    assert sand.diameter == pytest.approx((2000 / (math.pi / 8 * 18 * 15.52)) ** (1 / 3), 2e-3)


@pytest.mark.parametrize("shape", [{}, {"aspect": 1.5}, {"length": 4.0}])
def test_the_least_width_passes_and_a_hair_less_fails(shape):
    random = np.random.default_rng(17)
    vertical = random.uniform(200, 900, 8)
    case = {"phi": random.uniform(26, 38, 8), "unit_weight": 19, "embedment": 1, "self_weight": 20}
    case |= {"vertical": vertical, "horizontal": vertical * random.uniform(-0.2, 0.2, 8)}
    case |= {"moment": vertical * random.uniform(0, 0.4, 8), "approach": "DA1-2"}
    found = seisbc.least_width(**case, **shape)
    for share in (1, 0.995):
        width = share * found.width
        size = {"length": 1.5 * width} if "aspect" in shape else shape
        assert np.all(seisbc.design_check(width, **size, **case).passes == (share == 1))


def test_no_width_stops_sand_from_sliding():
    found = seisbc.least_width(**SAND, vertical=300, horizontal=[100, 200])
    assert found.status.tolist() == ["ok", "no_width"]
    assert (np.isnan(found.width[1]), found.governs[1]) == (True, "sliding")


def test_a_width_is_found_though_a_wider_footing_would_float():
    wet = {**SAND, "embedment": 3, "water_depth": 0, "vertical": 200}
    assert not seisbc.design_check(8, **wet).passes
    assert seisbc.least_width(**wet).width < 1


@pytest.mark.parametrize("suffix", ["csv", "parquet"])
def test_a_sweep_gives_the_row_that_governs_each_footing(cli, suffix):
    Path("in.csv").write_text(
        "footing,combination,width,length,vertical (kN),moment_long (kN m)\n"
        "=F1,dead,2,3,900,0\nF2,dead,2,2,500,0\n=F1,wind,2,3,700,600\n"
        "F2,slip,2,-2,20,0\nF3,dead,2,2,500,0\nF3,live,2,2,400,0\n"
    )
    flags = "--task design_check --set phi=32 unit_weight=19 embedment=1 --governing footing"
    code, printed, _ = cli(f"sweep in.csv -o out.{suffix} {flags}")
    assert (code, f"out.governing.{suffix}" in printed) == (1, True)
    rows = getattr(pd, f"read_{suffix}")(f"out.governing.{suffix}")
    assert rows["combination"].tolist() == ["wind", "slip", "dead"]
    assert rows["footing"][0] == "'" * (suffix == "csv") + "=F1"
    assert rows["status"].tolist() == ["ok", "invalid", "ok"]
    assert cli(f"sweep in.csv -o new.csv {flags}s_name")[0] == 2
    assert not Path("new.csv").exists()


class Sheet(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.text += data


def test_the_sheet_stands_alone_and_keeps_text_as_text(cli):
    title = "<script>alert('&')</script>"
    footing = "--width 2 --cohesion 50 --unit-weight 18 --vertical 200 300 --moment 40 --gap 0.3"
    code, printed, _ = cli(f"design_check {footing} --json --report s.html --title {title}")
    found, sheet = json.loads(printed), Sheet("s.html")
    assert (code, found["method"]) == (0, ["characteristics"] * 2)
    assert "svg" in sheet.tags
    assert not sheet.tags & {"script", "img", "link"}
    assert all(link.startswith("#") for link in sheet.links)
    words = (title, "Case 2 of 2 governs. PASSES", "Annex F", "lower bound", seisbc.__version__)
    assert all(word in sheet.text for word in (*words, f"{found['resistance'][1]:.1f}"))


def test_the_sheet_disowns_a_codes_pass_that_a_bound_refutes(tmp_path):
    seisbc.eurocode7(2, **SAND, vertical=700).report(tmp_path / "s.html")
    assert "Do not rely on this pass" in Sheet(tmp_path / "s.html").text


def test_a_sheet_of_a_pad_for_which_no_width_passes(cli):
    line = "least_width --aspect 1 --phi 30 --unit-weight 18 --vertical 300 --horizontal 250"
    assert cli(f"{line} --report s.html --plot s.png")[0] == 0
    assert "not found up to 200 m" in Sheet("s.html").text
    assert "must end in .html" in cli(f"{line} --report s.pdf")[2]
