import json
import re
import signal

import pandas as pd
import pytest

import core
from core.joint_award.solving import AwardWork
from tests.joint_award.sets import two_parts
from tests.studies import ROOT


@pytest.fixture
def bolts(tmp_path):
    path = tmp_path / "bolts.json"
    path.write_text(json.dumps(two_parts(limits={"spend_shares": [{"column": "country", "max_share": 0.9}]})))
    return path


def test_the_award_of_a_reference_case(run):
    case = ROOT / "tests" / "cases" / "joint-capacity.json"
    found, known = run("award", case, "--json").data, json.loads(case.with_suffix(".award.json").read_text())
    assert found["total_cost"] == pytest.approx(known["total_cost"], rel=1e-5)
    assert found["lower_bound"] <= found["total_cost"]
    assert all(part["plan"]["suppliers"] for part in found["parts"])


@pytest.mark.parametrize(
    ("limits", "cost"),
    [
        (["share:country=none"], 8000),  # 800 units at 10
        (["spend_shares=none", "share:vendor:Alder=0%"], 9200),  # 400 at 11 and 400 at 12
        (["share:Country=100%", "max_sites=1", "budget=0"], 8000),
    ],
)
def test_limits_replace_those_of_the_file(run, bolts, limits, cost):
    found = run("award", bolts, "--json", "--gap", "0.01%", *(f"--limit={limit}" for limit in limits))
    assert found.data["total_cost"] == pytest.approx(cost)


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("--limit=budgt=3", "“budgt” is not a limit"),
        ("--limit=budget=", "has no value"),
        ("--limit=budget=-1", "at least 0"),
        ("--limit=share:contry=40%", "Did you mean “country”"),
        ("--limit=share:country=40", "Share of spend, Maximum share"),
        ("--limit=max_sites=1", "The least change that would do"),
        ("--gap=2", "out of range"),
    ],
)
def test_bad_flags_are_refused(run, bolts, flag, cause):
    found = run("award", bolts, "--set", "min_suppliers=2", flag)
    assert (found.code, cause in found.err) == (2, True)


def test_ctrl_c_keeps_the_best_award(run, monkeypatch):
    steps = AwardWork.steps

    def interrupted(*arguments):
        for step in steps(*arguments):
            if "round 2" in step.words and signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
                signal.raise_signal(signal.SIGINT)
            yield step

    monkeypatch.setattr(AwardWork, "steps", interrupted)
    found = run("award", ROOT / "tests" / "cases" / "joint-capacity.json", "--json", "--gap=0")
    assert (found.code, found.data["status"], "cancelled" in found.err) == (0, "partial", True)
    assert found.data["lower_bound"] < found.data["total_cost"]


def test_the_function_keeps_its_name_and_takes_a_data_frame():
    rows = [["Bolt", "Alder", 10, 400], ["Bolt", "Birch", 11, 400], ["Nut", "Birch", 2, 400]]
    table = pd.DataFrame(rows, columns=["Part", "Supplier", "Unit price", "Annual volume"])
    with pytest.warns(UserWarning):
        found = core.award(table, limits={"max_sites": 1})
    assert isinstance(found, core.Award)
    assert [part.plan.suppliers for part in found.parts] == [("Birch",), ("Birch",)]


def test_the_tables_for_people_and_the_three_files(run, bolts, tmp_path):
    flags = [word for kind in ("csv", "xlsx", "brief") for word in (f"--{kind}", tmp_path / f"out.{kind}")]
    found = run("award", bolts, "--explore", *flags)
    # A tenth of the spend must be Birch's: 73.39 bolts, at 1 more each.
    assert "expected to cost 8,073 a year" in found.out
    assert re.search(r"No rule of at most 90% of the spend with any one country +73\n", found.out)
    assert pd.read_csv(tmp_path / "out.csv")["Spend"].sum() == pytest.approx(8073.39, abs=0.02)
    assert "Limits" in pd.read_excel(tmp_path / "out.xlsx", sheet_name=None, engine="calamine")
    assert "Approved by" in (tmp_path / "out.brief").read_text(encoding="utf-8")


def test_a_cap_on_spend_that_misses_its_group_is_pointed_out(run, bolts, tmp_path):
    assert run("award", bolts, "--json").data["notes"] == []
    (note,) = run("award", bolts, "--json", "--limit=share:vendor:Adler=10%").data["notes"]
    assert "limits nothing. Did you mean “Alder”" in note
    data = json.loads(bolts.read_text())
    del data["sites"]["suppliers"][0]["country"]
    bolts.write_text(json.dumps(data))
    assert "no country is given for “Alder”" in run("award", bolts).err


@pytest.mark.parametrize("command", ["award", "parts"])
def test_two_outputs_cannot_share_a_file(run, bolts, tmp_path, command):
    found = run(command, bolts, "--csv", tmp_path / "out", "--brief", tmp_path / "out")
    assert (found.code, "two outputs" in found.err, (tmp_path / "out").exists()) == (2, True, False)


def test_simulate_plays_the_joint_award_where_parts_share_terms(run, tmp_path):
    """Alone, the part would qualify Birch as a backup and lose nothing. The budget forbids that."""
    sites = [
        {"name": "Alder", "disruption_rate": 0.1, "recovery_time": 1},
        {"name": "Birch", "disruption_rate": 0, "qualification_cost": 100},
    ]
    offers = {"Alder": {"unit_price": 10, "current_share": 1}, "Birch": {"unit_price": 10, "max_share": 0}}
    bolt = {"name": "Bolt", "settings": {"demand": 100, "shortage_cost": 50, "max_extra_stock": 0}, "offers": offers}
    settings = {"period": "week", "disruptions": "over_time", "recovery_spread": 0}
    data = {"sites": {"settings": settings, "suppliers": sites}, "parts": [bolt]}
    path = tmp_path / "set.json"
    for budget, loss in ((100, 0), (99, 0.1 * 100 * (50 - 10))):
        path.write_text(json.dumps(data | {"limits": {"budget": budget}}))
        found = run("simulate", path, "--json", "--workers=1", "--years=50000")
        assert found.data["plans"][1]["expected_loss"] == pytest.approx(loss, rel=0.05)
    assert "is the joint award" in found.err
    assert core.simulate(path, workers=1, years=50_000).to_dict() == found.data


def test_a_part_alone_bears_a_new_sites_qualification_and_the_joint_award_pays_it_once(run, tmp_path):
    def sheet(nuts_at_birch):
        path = tmp_path / "bids.csv"
        path.write_text(
            "Part number,Annual volume,Supplier,Unit price,Current share,Qualification cost,Disruption rate\n"
            "BOLT,4000,Alder,11,100%,0,0\nBOLT,4000,Birch,10,0%,9000,0\n"
            f"NUT,4000,Alder,12,{100 - nuts_at_birch}%,0,0\nNUT,4000,Birch,9,{nuts_at_birch}%,9000,0\n"
        )
        return path

    def alone(path, *flags):
        return [
            part["plan"]["total_cost"] for part in run("parts", path, "--json", "--workers=1", *flags).data["parts"]
        ]

    path = sheet(0)
    assert alone(path) == pytest.approx([44_000, 36_000 + 9000])
    assert alone(path, "--set=disruptions=at_once") == pytest.approx([44_000, 36_000 + 9000])
    assert run("award", path, "--json").data["total_cost"] == pytest.approx(40_000 + 36_000 + 9000)
    assert re.search(r"Expected cost +85,000 +92,000 +92,000 +85,000", run("award", path).out)
    assert alone(sheet(100), "--part=BOLT") == pytest.approx([40_000])


def test_simulate_names_demand_that_the_award_never_meets(run, tmp_path):
    path = tmp_path / "set.json"
    path.write_text(json.dumps(two_parts({"capacity": 100}, {"capacity": 50})))
    (problem,) = run("simulate", path, "--json", "--years=10").data["problems"]
    assert re.search("demand for “(Bolt|Nut)” unmet", problem)  # either may go short, at the same cost
