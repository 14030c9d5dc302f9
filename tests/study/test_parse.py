import pytest

from core.study import InputError, Settings, Supplier, advice, edit, parse_study, specs
from core.study.assumptions import assumption_notes
from core.study.parts import is_set, parse_set
from tests.studies import CASES, case, case_data


def problems_of(data):
    with pytest.raises(InputError) as caught:
        parse_study(data)
    return [str(problem) for problem in caught.value.problems]


def test_every_problem_is_reported_at_once_with_its_place():
    data = case_data("by-hand")
    data["settings"] |= {"demnad": 5, "confidence": 90}
    data["suppliers"][0] |= {"capacity": -1, "order_cost": [1, 2]}
    data["suppliers"][1]["name"] = "Near"
    data["scenarios"] = [{"name": "Flood", "probability": 0.1, "remaining_capacity": {"Naer": 0}}]
    said = "\n".join(found := problems_of(data))
    assert len(found) == 6
    for words in (
        "Did you mean “demand”",
        "90% is 0.9",
        "“Near”, Capacity",
        "2 values for 3",
        "used 2 times",
        "“Naer”",
    ):
        assert words in said


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 4}, "Update Second Source"),
        ({"firm": {"latitude": 1, "longitude": 2}}, "one kind of place"),
        ({"firm": {"x": 1}}, "only one of x and y"),
        ({"settings": {"periods": 1}}, "from 2 to"),
        ({"settings": {"demand": float("nan")}}, "not a usable number"),
        ({"settings": {"demand": True}}, "not a number"),
        ({"suppliers": [{"name": "A"}] * 10_001}, "past the limit of 10,000"),
        ({"scenarios": [{"name": n, "probability": 0.6} for n in "ab"]}, "add up to 1.2"),
        ({"hazards": [{"name": a, "probability": 0, "caused_by": {b: 1}} for a, b in ("ab", "ba")]}, "cycle"),
        ({"hazards": [{"name": "h", "probability": 0}], "scenarios": [{"name": "s", "probability": 0}]}, "Keep one"),
        ({"groups": [{"column": "Owner", "max_suppliers": 1}]}, "no text column “Owner”"),
    ],
)
def test_a_bad_study_is_told_the_cause(change, words):
    assert words in "\n".join(problems_of(case_data("by-hand") | change))


@pytest.mark.parametrize("path", [p for p in sorted(CASES.iterdir()) if p.suffixes == [".json"]], ids=lambda p: p.stem)
def test_a_study_or_a_set_reads_back_the_same(path):
    data = case_data(path.stem)
    parse = parse_set if is_set(data) else parse_study
    found = parse(data)
    assert parse(found.to_dict()) == found


def test_assumed_values_fit_the_scale_of_the_data_and_follow_it_until_they_are_set():
    study = parse_study({"suppliers": [{"name": "A", "unit_price": 2e6, "capacity": 40}, {"name": "B"}]})
    assert (study.supplier("B").unit_price, study.settings.demand, study.settings.shortage_cost) == (2e6, 40, 1e7)
    assert "Unit price: assumed 2,000,000 per unit for 1 of 2 suppliers." in map(str, assumption_notes(study))
    cheaper = edit.change_suppliers(study, {"A": {"unit_price": 5}})
    assert cheaper.supplier("B").unit_price == 5
    confirmed = edit.change_suppliers(study, {"B": {"unit_price": 2e6}, "A": {"unit_price": 5}})
    assert confirmed.supplier("B").unit_price == 2e6
    assert "unit_price" not in confirmed.supplier("B").assumed


def test_an_assumed_value_that_is_edited_in_the_file_becomes_the_users_own():
    data = parse_study({"suppliers": [{"name": "A"}]}).to_dict()
    data["suppliers"][0]["capacity"] = 77
    supplier = parse_study(data).supplier("A")
    assert (supplier.capacity, "capacity" in supplier.assumed, "unit_price" in supplier.assumed) == (77, False, True)


def test_renaming_and_removing_keep_references_right():
    hazards = [
        {"name": "Quake", "probability": 0.1, "affects": {"Near": 1, "Far": 0.5}},
        {"name": "Port", "probability": 0, "caused_by": {"Quake": 0.5}},
    ]
    evidence = {"hazards": {"Quake": True}, "suppliers": {"Near": True}}
    study = parse_study(case_data("by-hand") | {"hazards": hazards, "evidence": evidence})
    study = edit.change_hazards(edit.change_suppliers(study, {"Near": {"name": "N"}}), {"Quake": {"name": "Q"}})
    assert (study.hazards[0].affects, study.hazards[1].caused_by) == ({"N": 1, "Far": 0.5}, {"Q": 0.5})
    assert study.to_dict()["evidence"] == {"hazards": {"Q": True}, "suppliers": {"N": True}}
    assert edit.remove_suppliers(study, ["N"]).hazards[0].affects == {"Far": 0.5}
    assert edit.remove_hazards(study, ["Q"]).hazards[0].caused_by == {}


def test_inputs_that_make_no_business_sense_get_a_warning():
    study = case("by-hand")
    assert advice.warnings(study) == []
    assert "costs less than buying" in str(advice.warnings(edit.change_settings(study, {"shortage_cost": 1}))[0])
    assert "no effect" in str(advice.warnings(edit.change_settings(study, {"confidence": 0.1}))[0])
    capped = edit.change_suppliers(study, {name: {"max_share": 0.4} for name in study.positions})
    assert "at most 80.0% of demand, which forces a shortage" in str(advice.warnings(capped)[0])


@pytest.mark.parametrize("part", [Settings, Supplier])
def test_every_field_is_declared_with_a_label_and_help(part):
    assert set(specs(part)) == set(part.model_fields) - {"assumed"}
    assert all(spec.label and spec.help.endswith(".") for spec in specs(part).values())
