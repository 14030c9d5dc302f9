"""The set of parts: reading and writing it, deriving a part's study, and taking an edit back."""

import copy

import pytest

from core.study import InputError, Settings, Supplier, edit, specs
from core.study.parts import GivenSettings, Offer, Site, edits, is_set, parse_set
from core.study.parts.opened_part import with_study
from core.study.periods import change_period

PUMP = {
    "parts": [
        {
            "name": "Housing",
            "settings": {"demand": 100},
            "offers": {"Alder": {"unit_price": 48, "current_share": 1}, "Birch": {"lead_time": 2}},
            "breaks": {"Birch": [[1, 52], [5000, 49], [9000, 47]]},
        },
        {"name": "Screw", "settings": {"demand": 10_000}, "offers": {"Alder": {"unit_price": 0.04}}},
        {"name": "Seal", "settings": {"demand": 20}, "offers": {"Cedar": {"unit_price": 3, "lead_time": 6}}},
    ],
    "sites": {
        "name": "Pump",
        "settings": {"period": "week"},
        "suppliers": [{"name": "Alder", "lead_time": 4}, {"name": "Birch"}, {"name": "Cedar"}],
    },
}
LATE = {"incidents": 3, "years": 2, "rate": 1.2, "low": 0.5, "high": 2.4, "recovery_days": 20}


def pump(*path, to=None):
    """The data of PUMP, with the value at `path` replaced."""
    data = holder = copy.deepcopy(PUMP)
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = to
    return data


def edited(change, parts=None, name="Housing"):
    parts = parts or parse_set(PUMP)
    return with_study(parts, name, change(parts.study(name)))


def test_every_field_of_a_study_has_its_place_in_a_set_with_the_same_declaration():
    for name, spec in specs(Supplier).items():
        assert (name in specs(Offer)) != spec.shared
        assert name in ("name", "capacity", "breaks") or specs(Site)[name] is spec
    assert specs(GivenSettings) == specs(Settings)


def test_a_parts_study_lays_each_offer_over_its_site_and_takes_the_break_that_a_year_reaches():
    alder, birch = parse_set(PUMP).study("Housing").suppliers
    assert (alder.lead_time, birch.lead_time, birch.unit_price) == (4, 2, 49)
    assert "capacity" in alder.assumed


def test_a_set_is_written_in_the_oldest_format_that_holds_it_and_reads_back():
    first = parse_set(PUMP | {"late": {"Alder": LATE}, "notes": [["Row 3", "it is cancelled."]]})
    assert first.to_dict().keys() == {"format", "sites", "parts", "for_all", "late", "notes"}
    assert (first.to_dict()["format"], first.to_dict()["notes"]) == (1, [["Row 3", "it is cancelled."]])
    newer = [
        edits.change_settings(first, {"disruptions": "over_time"}),
        edits.change_settings(first, {"risk_weight": 0.5}),
        edits.change_sites(first, {"Alder": {"vendor": "Forest"}}),
        edits.change_limits(first, {"budget": 0, "spend_shares": [{"column": "vendor", "max_share": 0.5}]}),
        parse_set(PUMP | {"vendors": [{"name": "Alder", "rebates": [[1000, 0.02]]}]}),
        parse_set(pump("parts", 1, "offers", "Alder", "best_year", to=9000)),
        parse_set(PUMP | {"late": {"Alder": LATE | {"lengths": [10, 20, 30]}}}),
    ]
    assert {parts.to_dict()["format"] for parts in newer} == {2}
    for parts in (first, *newer):
        assert parse_set(parts.to_dict()) == parts


def test_a_set_is_told_from_a_study_by_its_keys():
    assert (is_set(PUMP), is_set({"name": "sites", "suppliers": []}), is_set([])) == (True, False, False)


@pytest.mark.parametrize(
    ("path", "value", "said"),
    [
        (["format"], 3, "newer than format 2"),
        (["format"], "one", "is not known"),
        (["part"], [], "Did you mean “parts”"),
        (["parts"], [], "the list is empty"),
        (["parts"], None, "parts: it is missing"),
        (["sites"], None, "sites: it is missing"),
        (["sites"], [1], "Sites, Study: it is not a JSON object"),
        (["late"], 3, "Set of parts, late"),
        (["late"], {"Elm": LATE}, "there is no site “Elm”"),
        (["late"], {"Alder": LATE | {"rate": -1}}, "Late deliveries of “Alder”, rate"),
        (["notes"], [7], "Set of parts, notes, “0”: "),
        (["for_all"], {"stock_weeks": -1}, "For all parts, Stock on hand [stock_weeks]: -1 is out of range"),
        (["sites", "settings"], {}, "parts are compared by the year"),
        (["sites", "suppliers", 1, "disruption_rate"], "high", "Sites, Supplier “Birch”, Disruption rate"),
        (["parts", 1], "Screw", "Part 2: it is not an object"),
        (["parts", 1, "name"], "Seal", "Part “Seal”: the name is used 2 times"),
        (["parts", 1, "name"], None, "Part 2, name: it is missing"),
        (["parts", 1, "settings", "demand"], 0, "Part “Screw”, Settings, Demand [demand]: 0 is out of range"),
        (["parts", 1, "settings", "period"], "day", "must be the same for all parts"),
        (["parts", 1, "offers", "Aldr"], {}, "there is no site “Aldr”. Did you mean “Alder”?"),
        (["parts", 1, "offers", "Alder", "unit_price"], -2, "Offer of “Alder”, Unit price [unit_price]: -2 is out"),
        (["parts", 1, "offers", "Alder", "unit_prize"], 2, "Did you mean “unit_price”?"),
        (["parts", 1, "offers", "Alder", "currency"], "EURO", "not a known currency"),
        (["parts", 1, "offers", "Alder", "disruption_rate"], 1, "it belongs to the site"),
        (["parts", 0, "breaks", "Birch"], [[9, 5], [1, 6]], "rising order"),
        (["parts", 0, "breaks", "Birch"], [[1, "cheap"]], "Offer of “Birch”, Price breaks [breaks]: in break 1"),
        (["parts", 0, "breaks", "Cedar"], [[1, 6]], "but no offer"),
        (["sites", "suppliers", 1, "breaks"], [[1, 6]], "Site “Birch”: “breaks” is not a known key"),
        (["vendors"], [{"name": "Aldr", "rebates": [[10, 0.1]]}], "no site belongs to it. Did you mean “Alder”?"),
        (
            ["vendors"],
            [{"name": "Alder", "rebates": [[10, 1]]}],
            "Vendor “Alder”, rebates: a rate of 1 is out of range",
        ),
        (["vendors"], [{"name": "Alder", "rebates": [[9, 0.1], [5, 0.2]]}], "5 follows 9"),
        (["vendors"], [{"name": "Alder"}, {"name": "Alder"}], "used 2 times"),
        (["limits"], {"max_sites": 0}, "Limits, Most sites [max_sites]: 0 is out of range"),
        (["limits"], {"spend_shares": [{"column": "country", "max_share": 45}]}, "Share of spend 1, Maximum share"),
        (["limits"], {"spend_shares": [{"column": "Tier", "max_share": 0.5}]}, "there is no text column “Tier”"),
    ],
)
def test_a_bad_set_is_refused_with_the_place_and_the_cause(path, value, said):
    with pytest.raises(InputError) as caught:
        parse_set(pump(*path, to=value))
    assert said in str(caught.value)


def test_a_bad_figure_from_a_table_stops_only_its_part():
    parts = parse_set(pump("parts", 1, "offers", "Alder", "lead_time", to=1e9), keep_bad_parts=True)
    assert [bool(parts.obstacles(name)) for name in parts.parts] == [False, True, False]
    assert parts.parts["Screw"].offers["Alder"].unit_price == 0.04


def test_a_part_without_a_price_is_solved_only_if_no_part_has_one():
    assert parse_set(pump("parts", 1, "offers", "Alder", to={})).obstacles("Screw")
    assert not parse_set(pump("parts", to=[{"name": "Screw", "offers": {"Alder": {}}}])).obstacles("Screw")


def test_an_edited_field_goes_to_where_it_is_declared():
    def change(study):
        study = edit.change_suppliers(study, {"Alder": {"disruption_rate": 0.4, "unit_price": 50, "lead_time": 1}})
        return edit.change_settings(study, {"max_suppliers": 2, "stock": 300})

    before, after = parse_set(PUMP), edited(change)
    assert after.sites["Alder"].given() == {"name": "Alder", "lead_time": 4, "disruption_rate": 0.4}
    assert after.parts["Housing"].offers["Alder"].given() == {"unit_price": 50, "current_share": 1, "lead_time": 1}
    assert after.settings.given() == {"period": "week", "max_suppliers": 2}
    assert after.parts["Housing"].settings.given() == {"demand": 100, "stock": 300}
    assert after.parts["Screw"] == before.parts["Screw"]
    assert edited(lambda study: study) == before


def test_clearing_an_offers_field_leaves_the_sites_value_for_the_other_parts():
    parts = edited(lambda study: edit.change_suppliers(study, {"Alder": {"lead_time": None}}))
    assert parts.study("Screw").supplier("Alder").lead_time == 4


def test_a_typed_price_replaces_the_breaks_and_a_new_demand_picks_another():
    assert (
        edited(lambda study: edit.change_settings(study, {"demand": 200})).study("Housing").suppliers[1].unit_price
        == 47
    )
    typed = edited(lambda study: edit.change_suppliers(study, {"Birch": {"unit_price": 40}}))
    assert typed.parts["Housing"].offers["Birch"].given() == {"lead_time": 2, "unit_price": 40}


def test_a_supplier_that_is_renamed_added_or_removed_in_one_part():
    flood = edits.change_shared(
        parse_set(PUMP), hazards=[{"name": "Flood", "probability": 0.1, "affects": {"Alder": 1}}]
    )
    renamed = edited(lambda study: edit.change_suppliers(study, {"Alder": {"name": "Ash"}}), flood)
    assert (list(renamed.parts["Screw"].offers), renamed.hazards[0].affects) == (["Ash"], {"Ash": 1})
    added = edited(lambda study: edit.append(study, "suppliers", {"name": "Elm", "country": "PL", "unit_price": 51}))
    assert (added.sites["Elm"].country, added.parts["Housing"].offers["Elm"].given()) == ("PL", {"unit_price": 51})
    removed = edited(lambda study: edit.remove_suppliers(study, ["Alder"]), flood)
    assert [list(part.offers) for part in removed.parts.values()] == [["Birch"], ["Alder"], ["Cedar"]]
    assert removed.hazards == flood.hazards


def test_two_sites_cannot_be_given_one_name():
    with pytest.raises(InputError, match="used 2 times"):
        edits.change_sites(parse_set(PUMP), {"Alder": {"name": "Birch"}})


def test_a_hazard_keeps_what_it_says_of_other_parts_sites():
    flood = {"name": "Flood", "probability": 0.1, "affects": {"Cedar": 1}}
    parts = edited(lambda study: edit.append(study, "hazards", flood), name="Seal")
    parts = edited(lambda s: edit.change_hazards(s, {"Flood": {"name": "Rain", "affects": {"Birch": 0.5}}}), parts)
    assert [(hazard.name, hazard.affects) for hazard in parts.hazards] == [("Rain", {"Cedar": 1, "Birch": 0.5})]


def test_another_calendar_keeps_every_parts_yearly_figures():
    monthly = edited(lambda study: change_period(study, "month"))
    seal = monthly.study("Seal")
    assert (12 * seal.settings.demand, seal.suppliers[0].lead_time) == pytest.approx((1040, 6 * 12 / 52))
    assert "lead_time" not in monthly.parts["Housing"].offers["Alder"].given()
    with pytest.raises(InputError, match="compared by the year"):
        edited(lambda study: change_period(study, None))


def test_the_cost_of_shortage_is_a_multiple_of_each_price_unless_a_part_has_its_own():
    parts = edits.change_settings(parse_set(PUMP), {"shortage_multiple": 10, "stock": "2 weeks"})
    parts = edits.change_parts(parts, {"Seal": {"shortage_cost": 99}})
    settings = [parts.study(name).settings for name in parts.parts]
    assert [(each.shortage_cost, each.stock) for each in settings] == [(480, 200), (0.4, 20_000), (99, 40)]


def test_a_saved_old_price_stands_until_the_set_is_turned_over_time():
    data = pump("parts", 0, "offers", "Cedar", to={"unit_price": 5})
    data["parts"][0]["old_prices"] = {"Cedar": True}
    saved = parse_set(data)
    cedar = saved.study("Housing").supplier("Cedar")
    assert (cedar.unit_price, cedar.max_share, saved.to_dict()["parts"][0]["old_prices"]) == (5, 0, {"Cedar": True})
    for turned in (
        edits.change_settings(saved, {"disruptions": "over_time"}),
        edited(lambda study: edit.change_settings(study, {"disruptions": "over_time"}), saved, "Seal"),
    ):
        cedar = turned.study("Housing").supplier("Cedar")
        assert (cedar.unit_price, cedar.max_share, "unit_price" in cedar.assumed) == (48, 0, True)
        assert "old price of 5 is below today's" in str(turned.notes_on("Housing")[0])
    quoted = edited(lambda study: edit.change_suppliers(study, {"Cedar": {"unit_price": 40}}), turned)
    assert (quoted.study("Housing").supplier("Cedar").max_share, len(quoted.notes_on("Housing"))) == (None, 1)


def test_late_deliveries_show_a_spread_once_there_are_five_lengths():
    # Over their sites' means, the lengths are 0.5, 1, 1.5, 0.5 and 1.5: a standard deviation of 0.5.
    late = {"Alder": LATE | {"lengths": [10, 20, 30]}}
    assert parse_set(PUMP | {"late": late}).observed_spread is None
    late["Birch"] = LATE | {"recovery_days": 60, "lengths": [30, 90]}
    assert parse_set(PUMP | {"late": late}).observed_spread == 0.5


def test_sites_of_one_company_are_one_vendor():
    parts = edits.change_sites(parse_set(PUMP), {"Alder": {"vendor": "Forest"}, "Cedar": {"vendor": "Forest"}})
    assert {name: vendor.sites for name, vendor in parts.vendors.items()} == {
        "Forest": ("Alder", "Cedar"),
        "Birch": ("Birch",),
    }


def test_rebates_follow_a_renamed_site_and_cannot_be_left_without_one():
    parts = parse_set(PUMP | {"vendors": [{"name": "Alder", "rebates": [[1000, 0.02], [5000, 0.04]]}]})
    ash = edits.change_sites(parts, {"Alder": {"name": "Ash"}}).vendors["Ash"]
    assert [ash.rebate_rate(spend) for spend in (999, 1000, 9000)] == [0, 0.02, 0.04]
    with pytest.raises(InputError, match="no site belongs to it"):
        edited(lambda study: edit.change_suppliers(study, {"Alder": {"vendor": "Forest"}}), parts)


def test_over_time_a_parts_study_has_the_breaks_and_unless_it_is_joint_the_sites_qualification():
    parts = edits.change_sites(parse_set(PUMP), {"Birch": {"qualification_cost": 900}})
    parts = edits.change_settings(parts, {"disruptions": "over_time"})
    birch = parts.study("Housing").supplier("Birch")
    assert (birch.breaks, birch.qualification_cost) == (((1, 52), (5000, 49), (9000, 47)), 900)
    assert parts.as_joint().study("Housing").supplier("Birch").qualification_cost is None
    assert edited(lambda study: study, parts) == parts
    typed = edited(lambda study: edit.change_suppliers(study, {"Birch": {"breaks": [[1, 50], [99, 45]]}}), parts)
    assert typed.parts["Housing"].offers["Birch"].breaks == ((1, 50), (99, 45))
    assert typed.sites["Birch"].qualification_cost == 900
