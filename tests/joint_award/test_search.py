"""The joint award against references, against the whole extensive form, and against sums done by hand."""

import csv
import math
import warnings
from contextlib import closing
from itertools import count

import pytest

import core
from benchmarks.award_sets import extensive_form, read_warehouses, warehouse_set
from core import InputError, solve
from core.joint_award import master, part_search, tasks
from core.joint_award.solving import AwardWork
from core.model.pricing import reprice
from core.study.parts import parse_set
from core.workers.jobs import JobQueue
from core.workers.pool import LocalPool
from tests.joint_award.sets import as_set, awarded, random_set, two_parts
from tests.random_studies import random_data
from tests.studies import ROOT, case_data, public_file

slow = pytest.mark.slow


def shares(award):
    return {part.part: {site: share for site, share in part.plan.normal_share.items() if share} for part in award.parts}


@pytest.mark.parametrize(
    "name", ["capacity", "qualification", "limits", "discounts", pytest.param("everything", marks=slow)]
)
def test_the_reference_optimum(name):
    data, expected = case_data(f"joint-{name}"), case_data(f"joint-{name}.award")
    award = awarded(data)
    assert (award.status, award.total_cost) == ("complete", pytest.approx(expected["total_cost"], rel=1e-6))
    assert award.lower_bound <= expected["total_cost"] * (1 + 1e-9)
    for part in award.parts:  # each plan carries all that is needed to price it again
        assert reprice(parse_set(data).as_joint().study(part.part), part.plan).total_cost == pytest.approx(
            part.plan.total_cost
        )


@slow
def test_200_parts_lie_between_the_reference_bounds():
    award, expected = awarded(case_data("joint-200"), 0.001), case_data("joint-200.award")
    assert award.status == "approximate"
    assert award.lower_bound <= expected["total_cost"]
    assert expected["lower_bound"] <= award.total_cost <= expected["total_cost"] * 1.001


@pytest.mark.parametrize("name", ["cap41", "cap63", pytest.param("cap124", marks=slow)])
@pytest.mark.parametrize("small", [0, 10**6], ids=["by branching", "in HiGHS"])
def test_a_published_optimum_of_warehouse_location(name, small, monkeypatch):
    monkeypatch.setattr(master, "_SMALL", small)
    with public_file("orlib/optima.csv").open(encoding="utf-8") as file:
        published = next(float(line["published"]) for line in csv.DictReader(file) if line["instance"] == name)
    award = awarded(warehouse_set(*read_warehouses(public_file(f"orlib/{name}.txt"))))
    assert (award.status, award.total_cost) == ("complete", pytest.approx(published, rel=1e-6))


@pytest.mark.parametrize("seed", range(12))
def test_random_sets_agree_with_the_whole_extensive_form(seed, monkeypatch):
    if seed % 2:  # as for a part with many offers
        monkeypatch.setattr(part_search, "_LISTED", 0)
    if seed % 3 == 0:  # as for a large set
        monkeypatch.setattr(master, "_SMALL", 0)
    award, whole = awarded(random_set(seed)), extensive_form(parse_set(random_set(seed)).as_joint()).search(1e-8)
    assert (award.status, award.total_cost) == ("complete", pytest.approx(whole.bound, rel=2e-6))
    assert award.lower_bound <= whole.bound * (1 + 1e-7)


@pytest.mark.parametrize("seed", range(10, 30))
def test_an_awkward_part_alone_gets_its_cheapest_plan(seed):
    data = as_set(random_data(seed, rules=seed % 2 == 0, calendar=True, over_time=True))
    try:
        own = solve(parse_set(data).study("Part"), max_tail_cost=1e300).portfolios[0]
    except InputError:
        with pytest.raises(InputError):
            awarded(data)
    else:
        award = awarded(data)
        assert (award.status, award.total_cost) == ("complete", pytest.approx(own.total_cost, rel=2e-6))


def test_with_no_shared_term_each_part_has_its_own_cheapest_plan():
    data = case_data("joint-discounts") | {"vendors": []}
    for site in data["sites"]["suppliers"]:
        site |= {"capacity": None, "qualification_cost": None}
    award, parts = awarded(data, 0.01), parse_set(data)
    alone = [solve(parts.study(name), max_tail_cost=math.inf).portfolios[0] for name in parts.parts]
    assert award.status == "complete"
    assert [part.plan.total_cost for part in award.parts] == pytest.approx(
        [plan.total_cost for plan in alone], rel=1e-6
    )
    assert [part.plan.suppliers for part in award.parts] == [plan.suppliers for plan in alone]


ALDER, BIRCH = {"Alder": 1}, {"Birch": 1}


@pytest.mark.parametrize(
    ("data", "cost", "bolt", "nut"),
    [
        (two_parts(), 8000, ALDER, ALDER),
        # Alder can make 600 a year. The other 200 go where Birch is least dear.
        (two_parts({"capacity": 150}), 8200, {"Alder": 0.5, "Birch": 0.5}, ALDER),
        # Alder saves 1,200 on both parts together, which pays for 1,000 of qualification but not for 1,300.
        (two_parts({"qualification_cost": 1000}), 9000, ALDER, ALDER),
        (two_parts({"qualification_cost": 1300}), 9200, BIRCH, BIRCH),
        (two_parts({"qualification_cost": 1000}, limits={"budget": 999}), 9200, BIRCH, BIRCH),
        (two_parts({"capacity": 150}, limits={"max_sites": 1}), 9200, BIRCH, BIRCH),
        # 10% on all of 4,400 makes Birch's bolts cost 9.9. Its nuts would still cost 10.8.
        (two_parts(vendors=[{"name": "Birch", "rebates": [[4400, 0.1]]}]), 7960, BIRCH, ALDER),
        # Germany may have half the spend: the nuts' 4,000, and x bolts where 4,000 + 10 x = 11 × (400 − x).
        (
            two_parts(limits={"spend_shares": [{"column": "country", "value": "Germany", "max_share": 0.5}]}),
            2 * (4000 + 10 * 400 / 21),
            {"Alder": 1 / 21, "Birch": 20 / 21},
            ALDER,
        ),
    ],
)
def test_each_shared_term_has_its_price(data, cost, bolt, nut):
    award = awarded(data)
    assert (award.status, award.total_cost) == ("complete", pytest.approx(cost))
    assert shares(award) == {"Bolt": pytest.approx(bolt), "Nut": pytest.approx(nut)}


def test_a_full_site_says_what_more_capacity_is_worth():
    # One more unit a quarter moves 4 bolts a year from 11 to 10.
    site = awarded(two_parts({"capacity": 150})).accounts.sites["Alder"]
    assert (site.reserved, site.capacity_worth) == pytest.approx((150, 4), rel=1e-4)


def test_a_site_that_supplies_any_part_today_is_qualified_already():
    data = two_parts({"qualification_cost": 1300})
    data["parts"][0]["offers"]["Alder"]["current_share"] = 1
    assert awarded(data).total_cost == pytest.approx(8000)


def test_too_little_capacity_leaves_demand_unmet():
    award = awarded(two_parts({"capacity": 50}, {"capacity": 100}))
    assert {part.part: part.unmet_share for part in award.parts} == pytest.approx({"Bolt": 0, "Nut": 0.5})


@pytest.mark.parametrize("rate", [0, 0.1])
def test_limits_that_cannot_hold_are_named_with_the_least_change(rate):
    data = two_parts({"qualification_cost": 700, "disruption_rate": rate}, {"qualification_cost": 500})
    data["parts"][0]["offers"]["Alder"]["primary"] = True
    del data["parts"][1]["offers"]["Alder"]
    with pytest.raises(InputError, match=r"Budget, Most sites: .* raise the budget to 1,200 and allow 2 sites"):
        awarded(data | {"limits": {"budget": 1000, "max_sites": 1}})
    assert awarded(data | {"limits": {"budget": 1200, "max_sites": 2}}).status == "complete"


def test_a_capacity_that_is_too_small_is_named_by_the_year():
    data = two_parts({"capacity": 60})  # a quarter; half of 100 bolts and 100 nuts must come from there
    for part in data["parts"]:
        part["offers"]["Alder"] |= {"primary": True, "min_share": 0.5}
    with pytest.raises(InputError, match="raise the capacity of “Alder” to 400 units a year"):
        awarded(data)


def test_a_part_that_cannot_be_awarded_is_named_and_the_others_are():
    data = two_parts({"capacity": 150})
    data["parts"][1]["offers"] = {}
    award = awarded(data)
    assert (award.total_cost, award.parts[1].plan) == (pytest.approx(4000), None)
    assert "nobody has quoted" in award.parts[1].problems[0].text


def test_a_stop_at_any_step_keeps_a_true_bound_and_the_best_award():
    data, optimum = case_data("joint-capacity"), case_data("joint-capacity.award")["total_cost"]
    for steps in (2, 5, 25, 38, 45):
        work, seen = AwardWork(parse_set(data), 0), count()
        done = [0]
        for _ in work.steps(None, lambda: done[0] > steps):  # noqa: B023
            done[0] = next(seen) + 1
        award = work.award()
        assert award.status == "partial"
        assert "cancelled" in award.notes[0]
        assert (award.lower_bound or 0) <= optimum <= award.total_cost * (1 + 1e-7) <= 1.2 * optimum


def test_a_pool_gives_the_same_award(monkeypatch):
    monkeypatch.setattr(tasks, "_WORTH_A_POOL", 1)
    work = AwardWork(parse_set(case_data("joint-limits")), 0)
    with closing(JobQueue(1)) as queue:
        assert list(work.steps(LocalPool(queue), lambda: False))
    assert work.award().total_cost == pytest.approx(case_data("joint-limits.award")["total_cost"], rel=1e-6)


def test_a_set_at_once_is_awarded_over_time_and_says_so():
    data = two_parts()
    data["sites"]["settings"]["disruptions"] = "at_once"
    assert "needs them over time" in awarded(data).notes[0]


@pytest.mark.parametrize("gap", [-0.1, 1, math.nan])
def test_a_bad_gap_is_refused(gap):
    with pytest.raises(InputError, match="Gap"):
        awarded(two_parts(), gap)


def test_a_part_that_is_no_longer_ordered_is_left_out():
    data = two_parts()
    data["parts"][1]["last_ordered"] = "3 March 2019"
    award = awarded(data)
    assert (award.total_cost, award.parts[1].plan) == (pytest.approx(4000), None)
    assert "last ordered on 3 March 2019" in award.parts[1].problems[0].text


def test_no_share_is_too_small_to_order():
    with warnings.catch_warnings(action="ignore"):
        award = core.award(ROOT / "sample_instances" / "pumps.xlsx", workers=1)
    assert min(share for part in shares(award).values() for share in part.values()) > 1e-4
