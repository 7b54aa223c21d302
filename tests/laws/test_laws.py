"""A short, seeded run of the laws. benchmarks/laws.py has the long one."""

import pytest

from laws.keywords import KEYS, LEFT_OUT, Dice
from laws.laws import LAWS, TOLERANCE
from laws.running import by_every_law, by_some_laws
from laws.subjects import FAST, PROVED, SOLID, Subject
from seisbc.model.inclusions import PREFIX
from seisbc.model.keywords import KEYWORDS, OF_DEEPER_LAYERS, OF_LAYERS
from seisbc.questions.registry import QUESTIONS

SEED = 2026
NO_COLLAPSE_LOAD = {"newmark", "read_record", "slip_stress", "static_bound"}


def test_every_keyword_is_drawn_or_left_out_for_a_reason():
    known = {*KEYS, *" ".join(LEFT_OUT.values()).split(), *OF_DEEPER_LAYERS}
    assert {name for name in KEYWORDS if not name.startswith(PREFIX)} - known == set()
    assert set().union(*(subject.keywords for subject in (*FAST, *PROVED, *SOLID))) >= {*KEYS}


def test_every_question_of_collapse_is_a_subject():
    assert {subject.task for subject in (*FAST, *PROVED)} == QUESTIONS.keys() - NO_COLLAPSE_LOAD


@pytest.mark.parametrize("subject", FAST, ids=lambda subject: subject.name)
def test_the_fast_methods_keep_the_laws(subject):
    tally = by_every_law(subject, SEED, max(subject.cases // 60, 6))
    assert tally.pairs >= tally.statuses["ok"] > 0
    assert not tally.breaks


@pytest.mark.parametrize("number", range(5))
def test_the_elements_keep_the_laws(number):
    subjects = [own for own in PROVED if own.task in ("capacity", "load_factor", "design_check")]
    tally = by_some_laws(subjects[number], [SEED, number])
    assert not tally.breaks


@pytest.mark.usefixtures("coarse_solids")
@pytest.mark.long
def test_the_solids_keep_the_laws():
    """The dearest meshes are left to the long run."""
    dear = "embedment", "kh", "slope", "setback", "slope_height", "base_phi", "reservoir"
    shallow = SOLID[0]._replace(without=(*dear, *OF_LAYERS))
    tally = by_some_laws(shallow, [SEED, 0], laws=1)
    assert tally.pairs and not tally.breaks


@pytest.mark.parametrize(
    ("law", "fault"),
    [
        ("stronger kh", lambda case: 1 + 3 * case["kh"]),
        ("stronger roughness", lambda case: 2 - case["roughness"]),
        ("mirroring", lambda case: 1 + (case["eccentricity"] > 0) / 10),
        ("scaling", lambda case: case["width"] ** 0.1),
        ("buoyant weight", lambda case: 1 + (case.get("water_depth", 1) == 0) / 10),
        ("under the mechanisms", lambda case: 1.1),
    ],
)
def test_a_law_finds_a_planted_fault(law, fault):
    def measure(result, case):
        return 2 * [result.q_ult * (fault(case) if result.method == "characteristics" else 1)]

    subject, dice = Subject("capacity", "characteristics", measure), Dice(SEED, 100)
    case = subject.draw(dice)
    _, excess = LAWS[law](subject, case, subject.answer(case), dice)
    assert (excess > TOLERANCE).any()
