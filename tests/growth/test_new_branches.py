"""Far more branches than a word has bits, and a keyword that only some of them cover."""

import numpy as np
import pytest

import seisbc

# What the generator would write: copies of F ahead of the others, and more reach for M2.
BRANCHES = """
    from dataclasses import replace

    _SLIDING = [replace(BRANCHES[2], mechanism=f"F{n}") for n in range(300)]
    _REST = [replace(b, allows=("frost",)) if b.module == "m2" else b for b in BRANCHES]
    BRANCHES = (*_SLIDING, *_REST)
"""
SAND = {"width": 2, "phi": 30, "unit_weight": 18, "kh": 0.1}


@pytest.fixture(scope="module")
def outcomes(copy):
    frost = '"frost": Number("depth of frozen ground", "m", 0, 9, default=0),'
    copy.insert("model/keywords.py", frost, after="AND_GROUND: dict[str, Keyword] = {")
    copy.insert("questions/capacity.py", "frost: ArrayLike = 0,", after="    *,\n")
    copy.append("kernels/generated/__init__.py", BRANCHES)
    calls = {
        "all": f"capacity(**{SAND}).to_dict()",
        "named": "capacity(2, cohesion=50, inclination=60, mechanism=['F7', 'F299']).to_dict()",
        "mixed": f"capacity(**{SAND}, frost=[0, 1]).to_dict()",
        "other branch": f"capacity(**{SAND}, frost=1, mechanism='M1')",
        "beyond the branch": "capacity(2, phi=50, frost=1)",
        "other method": f"capacity(**{SAND}, frost=1, method='elements')",
    }
    return dict(zip(calls, copy.outcomes(calls.values()), strict=True))


def test_branches_have_no_ceiling(outcomes):
    usual, found = seisbc.capacity(**SAND), outcomes["all"]
    assert (found["mechanism"], found["q_ult"]) == (usual.mechanism, pytest.approx(usual.q_ult))
    assert outcomes["named"]["mechanism"] == ["F7", "F299"]
    sliding = seisbc.capacity(2, cohesion=50, inclination=60, mechanism="F").q_ult
    np.testing.assert_allclose(outcomes["named"]["q_ult"], sliding)


def test_each_case_searches_only_the_branches_that_cover_it(outcomes):
    expected = seisbc.capacity(**SAND, mechanism=[None, "M2"])
    assert outcomes["mixed"]["mechanism"] == ["M1", "M2"]
    np.testing.assert_allclose(outcomes["mixed"]["q_ult"], expected.q_ult)


def test_what_no_branch_covers_is_refused(outcomes):
    assert outcomes["other branch"].endswith(
        "'M1' is not for a strip with frost; allowed: None, M2"
    )
    assert "phi = 50.0 is out of range for a strip with frost" in outcomes["beyond the branch"]
    assert outcomes["other method"] == (
        "frost = 1.0 is not covered by method 'elements'; method 'mechanisms' covers it"
    )
