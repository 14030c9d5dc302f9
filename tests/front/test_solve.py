from itertools import count

import pytest

from benchmarks.families import ordinary
from core import InputError, evaluate, parse_study, solve
from core.front.augmecon import extensive
from core.front.search.sampled import EXACT_SIZE
from core.model.instance import Instance
from core.model.pricing import price
from core.study import edit
from tests.studies import case, case_data


def test_points_are_reported_early_and_a_stop_keeps_them():
    reports = []
    front = solve(case("large-100"), on_progress=reports.append, should_stop=lambda: len(reports[-1].portfolios) > 2)
    assert (front.status, len(front.portfolios) > 2, 0 <= front.settled < 1) == ("partial", True, True)
    assert "cancelled" in front.notes[0]
    assert front.portfolios[0] == evaluate(case("large-100"), front.portfolios[0].suppliers)


@pytest.mark.parametrize("method", ["search", "augmecon"])
def test_a_time_limit_that_leaves_no_time_gives_a_partial_front(method):
    front = solve(case("independent-10"), method=method, time_limit=1e-9)
    assert (front.status, front.portfolios, front.method) == ("partial", (), method)
    assert "time limit" in front.notes[0]


@pytest.mark.parametrize("checks", [1, 30, 60, 90])
def test_a_stop_at_any_moment_is_never_called_complete(checks):
    calls = count()
    assert solve(case("large-30"), should_stop=lambda: next(calls) >= checks).status == "partial"


def test_a_grid_is_approximate_and_shows_its_values():
    front = solve(case("by-hand"), method="augmecon", intervals=4)
    assert (front.status, len(front.grid)) == ("approximate", 5)
    assert (front.grid[0], front.grid[-1]) == pytest.approx((0, front.portfolios[-1].segregation))


def test_with_too_many_scenarios_augmecon_samples_says_so_and_prices_exactly(monkeypatch):
    monkeypatch.setattr(extensive, "_SAMPLE_RANGE", (4, 4))
    study = parse_study(ordinary(13, 2, periods=2))
    front = solve(study, method="augmecon")
    assert (front.status, "seeded sample" in front.notes[0]) == ("approximate", True)
    assert [evaluate(study, p.suppliers) for p in front.portfolios] == list(front.portfolios)


def test_large_portfolios_are_approximate_with_an_interval_from_a_separate_sample():
    study = parse_study(ordinary(11, 9, periods=2))
    front = solve(study)
    widest = front.portfolios[-1]
    assert (front.status, len(widest.suppliers)) == ("approximate", EXACT_SIZE + 1)
    exact = price(Instance.of(study), Instance.of(study).positions(widest.suppliers))
    low, high = widest.cost_interval
    assert low < widest.total_cost < high
    assert exact.total_cost == pytest.approx(widest.total_cost, abs=high - low)


@pytest.mark.parametrize("method", ["search", "augmecon"])
def test_rules_that_conflict_are_named_with_what_to_relax(method):
    data = case_data("by-hand")
    data["settings"] |= {"min_suppliers": 2, "min_separation": 1e4, "budget": 1e9}
    with pytest.raises(InputError) as caught:
        solve(parse_study(data), method=method)
    said = str(caught.value)
    assert ("Fewest suppliers" in said, "lower the minimum separation" in said, "udget" in said) == (True, True, False)


def test_a_separation_that_a_long_list_cannot_keep_is_named():
    data = ordinary(400, 4)
    data["settings"] |= {"min_suppliers": 3, "min_separation": 4500}
    with pytest.raises(InputError, match=r"\[Fewest suppliers: 3\] and \[Minimum separation: 4,500\] conflict"):
        solve(parse_study(data))


def test_minimum_shares_that_cannot_be_kept_are_named():
    study = case("by-hand")
    study = edit.change_suppliers(study, {name: {"min_share": 0.6, "primary": True} for name in study.positions})
    with pytest.raises(InputError, match="lower the minimum share"):
        solve(study)


def test_a_draft_says_what_it_lacks():
    with pytest.raises(InputError) as caught:
        solve(parse_study({"suppliers": [{"name": "A"}]}), intervals=3)
    assert [problem.place for problem in caught.value.problems] == ["Intervals", "Firm", "Suppliers"]


def test_the_front_as_a_table_adds_up():
    table = solve(case("by-hand")).table()
    assert table["suppliers"].tolist() == [tuple(point["suppliers"]) for point in case_data("by-hand.front")]
    assert table.iloc[:, 4:].sum(axis=1).tolist() == pytest.approx(table["total_cost"].tolist())
