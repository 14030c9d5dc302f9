"""Lost margin and time to survive."""

import json
import math

import numpy as np
import pandas as pd
import pytest

from benchmarks.exposure import invented_set
from core import InputError, exposure
from core.cli import main
from core.model.pyomo_program import solve_model
from core.products.causes import causes
from core.products.exposure import exposure_of, stress_test
from core.products.formulation import Limits, lost_margin_model
from core.products.plant import Plant
from core.study.parts import edits, parse_set
from core.study.parts.product_edits import change_products
from tests.products.sets import ALONE, MOTOR, SCREW, by_hand, pump
from tests.studies import CASES, case, case_data

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def impacts(parts, weeks=None):
    return {each.name: each.before for each in exposure_of(parts, weeks).causes}


@pytest.mark.parametrize("name", ["products-by-hand", "products-published"])
def test_the_command_matches_the_reference(name, capsys):
    expected = case_data(f"{name}.exposure")
    assert main(["exposure", str(CASES / f"{name}.json"), "--weeks", str(expected["weeks"]), "--json"]) == 0
    found = {cause["name"]: cause for cause in json.loads(capsys.readouterr().out)["causes"]}
    assert found.keys() == {cause["name"] for cause in expected["causes"]}
    for cause in expected["causes"]:
        assert found[cause["name"]]["lost_margin"] == pytest.approx(cause["lost_margin"])
        assert found[cause["name"]]["time_to_survive"] == pytest.approx(cause["time_to_survive"], abs=1e-4)
        assert found[cause["name"]]["kind"] == ("hazard" if cause["name"] == "Rubber works" else "site")


def test_scarce_screws_go_to_the_product_that_earns_most_on_each_and_it_stops_as_late_as_it_can():
    alder = impacts(by_hand(), 4)["Alder"]
    stopped = [(each.product, each.units, each.first_period, each.last_period) for each in alder.products]
    assert stopped == [("Pump", 275, 2, 4), ("Fan", 200, 1, 4)]
    assert alder.short == ("Screw", "Motor")


def whole_model(plant, cause, periods, *, keeps, recovers):
    """Solve the formulation for all parts and every period, with limits that are worked out afresh."""
    sources, down, count = plant.sources, plant.stopped_by(cause), math.ceil(periods - 1e-12)
    of_sources, of_sites = np.zeros((len(sources.part), count)), np.repeat(plant.site_capacity[:, None], count, axis=1)
    for source, supplier in enumerate(plant.suppliers):
        for t in range(1, count + 1):
            level = 1.0
            if source in down:
                regained = (t - 1) * (1 - supplier.remaining_capacity) / supplier.recovery_time if recovers else 0
                level = min(supplier.remaining_capacity + regained, 1) if keeps else 0
            more = plant.demand[sources.part[source]] * min(max(t - supplier.lead_time, 0), 1)
            of_sources[source, t - 1] = min(sources.award[source] + more, supplier.capacity * level)
            if supplier.name in cause.sites and math.isfinite(capacity := plant.site_capacity[sources.site[source]]):
                of_sites[sources.site[source], t - 1] = capacity * level
    return solve_model(
        lost_margin_model(plant, Limits(np.minimum(periods - np.arange(count), 1), of_sources, of_sites))
    )


@pytest.mark.parametrize("seed", range(8))
def test_solving_only_the_parts_concerned_gives_what_the_whole_formulation_gives(seed):
    data, weeks = invented_set(9, 3, 5, seed, headroom=0.15 if seed > 1 else 0), 5.5 if seed % 2 else None
    for part in data["parts"]:
        part["settings"]["stock"] += part["settings"]["demand"] * 0.4
    parts = parse_set(data)
    plant = Plant.of(parts)
    test = stress_test(plant, parts.site_study, weeks)
    for cause in [cause for cause in causes(parts.site_study) if cause.kind != "Country"]:
        if (impact := test.impact(cause)).touched:
            lost = whole_model(plant, cause, impact.periods, keeps=not weeks, recovers=not weeks)
            assert impact.lost_margin == pytest.approx(lost, rel=1e-5, abs=1e-3)
            survives = impact.time_to_survive
            assert whole_model(plant, cause, (survives or 30) * 0.9999, keeps=not weeks, recovers=False) < 1e-3
            if survives is not None:
                assert whole_model(plant, cause, survives + 0.01, keeps=not weeks, recovers=False) > 1e-3


def test_a_part_that_the_stoppage_does_not_touch_gives_up_its_place_at_a_full_site():
    # Birch can make 150 a week. It makes all 100 seals once the 300 gaskets in stock spare it half of those.
    half = {"current_share": 0.5, "unit_price": 1, "capacity": 100}
    gasket = {"Birch": ALONE | {"unit_price": 1}, "settings": {"stock": 300}}
    parts = pump({"Seal": {"Alder": half, "Birch": half}, "Gasket": gasket}, {"Birch": {"capacity": 150}})
    assert (impacts(parts, 6)["Alder"].lost_margin, impacts(parts, 6)["Alder"].time_to_survive) == (0, 6)


def test_a_site_recovers_at_its_mean_pace_unless_the_weeks_are_given():
    parts = pump({"Motor": MOTOR})
    assert impacts(parts)["Alder"].lost_margin == (100 + 75 + 50 + 25) * 500
    assert impacts(parts, 2.5)["Alder"].lost_margin == 250 * 500
    assert impacts(parts, 1e-10)["Alder"].lost_margin == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize(("period", "periods_a_week"), [("day", 7), ("month", 12 / 52)])
def test_weeks_are_weeks_in_any_calendar(period, periods_a_week):
    alder = impacts(edits.in_period(pump({"Motor": MOTOR | {"settings": {"stock": 100}}}), period), 4)["Alder"]
    assert alder.lost_margin == pytest.approx(300 * 500, rel=0.005)  # a year has 52 weeks and a day
    assert alder.time_to_survive == pytest.approx(periods_a_week, rel=0.005)


def test_demand_beyond_what_the_products_use_counts_at_the_parts_own_cost():
    alder = impacts(pump({"Screw": SCREW | {"settings": {"demand": 130, "shortage_cost": 2}}}), 1)["Alder"]
    assert (alder.lost_margin, alder.other_use) == (100 * 500 + 30 * 2, 30 * 2)


def test_a_second_site_that_takes_over_at_once_never_runs_short():
    half = {"current_share": 0.5, "unit_price": 1}
    alder = impacts(pump({"Seal": {"Alder": half, "Birch": half}}))["Alder"]
    assert (alder.lost_margin, alder.time_to_survive) == (0, None)


def test_what_is_short_anyway_is_not_blamed_on_another_site():
    parts = pump(
        {"Motor": {"Alder": MOTOR["Alder"] | {"capacity": 60}}, "Seal": {"Birch": ALONE, "settings": {"stock": 999}}}
    )
    assert impacts(parts, 4)["Birch"].lost_margin == 0
    assert "never_met" in [problem.code for problem in exposure_of(parts).problems]


def test_a_missing_margin_and_a_part_that_nobody_supplies_are_named_and_the_rest_is_counted():
    parts = change_products(by_hand(), {"Fan": {"margin": None, "parts": {"Screw": 2, "Blade": 3}}})
    found = exposure_of(parts, 4)
    told = " ".join(map(str, found.problems))
    assert "no margin is given for “Fan”" in told
    assert "nobody supplies “Blade”" in told
    assert [each.lost_margin for each in impacts(parts, 4)["Alder"].products] == [275 * 500]
    assert parse_set(parts.to_dict()).products["Fan"].parts == {"Screw": 2, "Blade": 3}


def test_no_loss_is_invented_for_a_part_that_has_no_demand_and_is_in_no_product():
    parts = change_products(by_hand(), {"Pump": {"parts": {"Screw": 4, "Motor": 1}}})
    assert impacts(parts, 4)["Rubber works"].lost_margin == 0
    assert [(problem.code, problem.names) for problem in exposure_of(parts, 4).problems] == [("unused", ("Seal",))]


def test_a_table_without_products_and_a_single_study_count_the_cost_of_units_short():
    rows = [
        ["Bolt", 5200, "Alder", 1, "100%", 8],
        ["Nut", 520, "Birch", 1, "100%", 3],
        ["Nut", 520, "Alder", 2, "0%", 3],
    ]
    columns = ["Part", "Annual volume", "Supplier", "Unit price", "Current share", "Shortage cost"]
    table = exposure(pd.DataFrame(rows, columns=columns), weeks=2).table()
    assert table[["name", "lost_margin"]].values.tolist() == [["Alder", 200 * 8], ["Birch", 20 * 3]]
    (alder,) = exposure(pump({"Motor": MOTOR}).study("Motor"), weeks=2).causes
    assert (alder.lost_margin, alder.time_to_survive) == (200 * 530, 0)


def test_a_study_without_a_calendar_or_an_award_is_tested_at_its_lowest_quotes():
    found = exposure(case("by-hand"))
    assert found.causes[0].lost_margin > 0
    assert [problem.code for problem in found.problems] == ["no_award"]
    with pytest.raises(InputError, match="without a calendar"):
        exposure(case("by-hand"), weeks=4)


@pytest.mark.parametrize("weeks", [0, -1, math.nan, math.inf, 10_000, "4", True])
def test_weeks_that_cannot_be_used_are_refused(weeks):
    with pytest.raises(InputError, match="Give a number above 0"):
        exposure_of(by_hand(), weeks)
