"""Studies that many tests share."""

import json
from pathlib import Path

import pytest

from core.study import parse_study

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"


def case_data(name):
    return json.loads((CASES / f"{name}.json").read_text(encoding="utf-8"))


def case(name):
    return parse_study(case_data(name))


def sample(name):
    return parse_study(json.loads((ROOT / "sample_instances" / f"{name}.json").read_text(encoding="utf-8")))


def public_file(relative):
    """A public data file from the folder `shared` beside the project. The test is skipped without it."""
    path = ROOT.parent / "shared" / "data" / relative
    if not path.exists():
        pytest.skip(f"{relative} is not at hand")
    return path


def assert_reference_front(portfolios, name):
    expected = case_data(f"{name}.front")
    assert [list(p.suppliers) for p in portfolios] == [point["suppliers"] for point in expected]
    assert [p.total_cost for p in portfolios] == pytest.approx([point["total_cost"] for point in expected], rel=1e-5)
    assert [p.segregation for p in portfolios] == pytest.approx([point["segregation"] for point in expected], rel=1e-5)
