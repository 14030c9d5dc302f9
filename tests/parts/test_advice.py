"""The advice on a set of parts whose disruptions are over time."""

import csv
import io
import math
from dataclasses import replace

import pytest

from core.analysis.advice import solve_ladder
from core.many_parts.exposure import ModelledLosses, exposures
from core.many_parts.ranking import Ranking
from core.many_parts.results import PartResult
from core.many_parts.simulating import simulate_ranking
from core.many_parts.solving import Answers, Inputs, solve_wanted
from core.output.exports.parts import award_csv
from core.output.exports.parts_brief import parts_brief
from core.output.words import parts as words
from core.output.words import parts_caveats as caveats
from core.study import Problem
from core.study.durations import length_classes
from core.study.parts import edits, parse_set
from core.workers.tasks import Answer

TODAY = {"unit_price": 10, "current_share": 1}


def one_part(offers, sites=None, part=None, **settings):
    """100 units a week, each worth 80 when short. A site stops once in ten years, and is back in 4 weeks."""
    rows = [{"name": name, "recovery_time": 4} | (sites or {}).get(name, {}) for name in offers]
    return parse_set(
        {
            "sites": {"settings": {"period": "week", "disruptions": "over_time"} | settings, "suppliers": rows},
            "parts": [{"name": "P", "settings": {"demand": 100, "shortage_cost": 80} | (part or {}), "offers": offers}],
        }
    )


def modelled(ranking, after=False):
    """What the parts' own models make of each cause."""
    return [ModelledLosses(ranking, after=after).of(exposure.cause) for exposure in exposures(ranking)]


def cautions(ranking):
    return " ".join(map(str, caveats.cautions(ranking)))


def test_exposure_is_the_mean_over_all_lengths_and_a_long_disruption_outlasts_the_stock(rank):
    # In a disruption of length m, week t = 0, 1, ... lacks 100 × (1 − t / 4m) units, each 70 dearer than buying it.
    def cost(m):
        return 70 * sum(100 * (1 - week / (4 * m)) for week in range(math.ceil(4 * m)))

    mean = sum(chance * cost(m) for chance, m in length_classes(1))
    ranking = rank(one_part({"A": TODAY}))
    (move,), (before,), (after,) = ranking.moves, modelled(ranking), modelled(ranking, after=True)
    assert before.cost == pytest.approx(mean)
    assert move.before.expected_loss == pytest.approx(13 * (1 - math.exp(-0.1 / 13)) * mean)  # 13 windows of 4 weeks
    assert 0 < after.cost < before.cost
    assert 0 < move.after.bad_year_loss < move.before.bad_year_loss
    # 2.5 weeks of stock cover a usual disruption exactly, but not a long one, nor a site that stays down.
    stocked = rank(one_part({"A": TODAY}, part={"stock": 250}))
    assert (modelled(stocked)[0].short, stocked.moves[0].before.weeks_to_survive) == (("P",), 2.5)


def test_the_move_is_what_the_opened_part_recommends_and_plan_stays_the_cheapest(rank):
    parts = one_part({"A": TODAY})
    (move,), fronts = rank(parts).moves, solve_ladder(parts.study("P"))
    printed = move.result.to_dict()
    assert printed["recommended"]["extra_stock"] == pytest.approx(fronts.recommended.extra_stock)
    assert printed["plan"]["total_cost"] == pytest.approx(fronts.cheapest.total_cost)
    assert printed["recommended"]["extra_stock"] > printed["plan"]["extra_stock"]
    (thrifty,) = rank(edits.change_settings(parts, {"risk_weight": 0})).moves
    assert thrifty.after.portfolio.total_cost == pytest.approx(fronts.cheapest.total_cost)


def test_a_former_source_earns_nothing_by_its_old_price_and_delivers_only_its_best_year(rank):
    parts = one_part({"A": TODAY | {"best_year": 100}, "Former": {"old_price": 1, "best_year": 8}})
    former = parts.study("P").supplier("Former")
    assert (former.unit_price, former.capacity, former.assumed.keys() >= {"unit_price", "capacity"}) == (10, 10, True)
    ranking = rank(parts)
    (move,) = ranking.moves
    assert move.after.shares == {"A": 1, "Former": 0}
    assert modelled(ranking, after=True)[0].cost > 0
    assert words.move_text(move).endswith("ask Former for a new quote")
    assert "a source can deliver its best year and a quarter more" in caveats.basis(ranking)


def test_no_supplier_is_dropped_for_an_assumed_limit_below_todays_count(rank):
    offers = {name: {"unit_price": 10, "current_share": 0.25, "capacity": 25} for name in "ABCD"}
    (move,) = rank(edits.change_settings(one_part(offers), {"risk_weight": 0})).moves
    assert move.after.shares == pytest.approx(dict.fromkeys("ABCD", 0.25))


def test_a_backup_that_is_free_and_instant_by_assumption_is_called_so_beside_the_move(rank):
    assumed = rank(one_part({"A": TODAY, "B": {"unit_price": 11}}))
    note = words.move_note(assumed.moves[0])
    assert "for B" in note
    assert "by assumption" in note
    assert note in award_csv(assumed).decode()
    assert note in parts_brief(assumed)
    (given,) = rank(one_part({"A": TODAY, "B": {"unit_price": 11, "lead_time": 1, "connection_cost": 9}})).moves
    assert (words.move_text(given).startswith("Add B as a backup"), words.move_note(given)) == (True, "")


@pytest.mark.parametrize("stock", [5200, 3000])
def test_a_part_with_nothing_worth_doing_keeps_its_award_and_claims_no_saving(rank, stock):
    ranking = rank(one_part({"B": {"unit_price": 10, "connection_cost": 50}, "A": TODAY}, part={"stock": stock}))
    (move,) = ranking.moves
    assert (words.move_text(move), move.saving, move.risk_removed) == ("Keep today's award", 0, 0)
    assert (len(words.headline(ranking)), words.outlay(ranking)) == (2, "")


@pytest.mark.parametrize(
    ("site", "hazards", "for_the_part", "for_the_set"),
    [
        ({"country": "TW"}, [], "All its sites are in Taiwan", "100% of the spend is in Taiwan"),
        ({"vendor": "Acme"}, [], "All its sites belong to Acme", "with the vendor “Acme”"),
        ({}, [{"name": "Flood", "probability": 0.01, "affects": {"A": 1, "B": 1}}], "reach of Flood", "of “Flood”"),
    ],
)
def test_two_sources_that_fail_together_are_pointed_out(rank, site, hazards, for_the_part, for_the_set):
    half = {"unit_price": 10, "current_share": 0.5, "capacity": 50}
    apart = one_part({"A": half, "B": half})
    assert (words.move_note(rank(apart).moves[0]), "Concentration" in cautions(rank(apart))) == ("", False)
    ranking = rank(edits.change_shared(edits.change_sites(apart, {"A": site, "B": site}), hazards=hazards))
    cost = words.amount(max(each.cost for each in modelled(ranking, after=True)))
    assert for_the_part in words.move_note(ranking.moves[0])
    assert for_the_set in cautions(ranking)
    assert cost in words.move_note(ranking.moves[0])
    assert cost in cautions(ranking)


def test_a_move_that_only_reserves_more_capacity_says_so(rank):
    (move,) = rank(one_part({"A": TODAY, "B": {"unit_price": 99}}, part={"max_extra_stock": 0}, max_suppliers=1)).moves
    before, after = (
        replace(move.before, portfolio=replace(move.before.portfolio, reserved_capacity={"A": units}))
        for units in (100, 150)
    )
    assert (
        words.move_text(replace(move, before=before, after=after)) == "Reserve 7,800 units a year at A, up from 5,200"
    )


def test_no_words_call_a_plan_free_of_risk_that_simulated_years_find_short(rank):
    # Stock is so cheap that it covers the longest disruption that the model follows.
    ranking = rank(one_part({"A": TODAY}, part={"holding_cost": 0.001}, recovery_spread=0.3))
    assert ranking.moves[0].after.expected_loss == 0
    assert simulate_ranking(ranking).plans[1].shortage_chance > 0
    assert words.headline(ranking)["Risk removed by the move"] == "over 99%"
    assert words.COLUMNS[words.BAD_YEAR_AFTER].text(ranking.moves[0]) == "little"
    assert "After the moves, some part runs short in" in parts_brief(ranking)


def test_a_set_at_once_keeps_its_cheapest_plans_and_is_said_to_understate_the_risk(rank):
    ranking = rank(edits.change_settings(one_part({"A": TODAY}), {"disruptions": None}))
    assert ranking.moves[0].result.recommended == ranking.moves[0].result.plan
    assert "a long one still leaves you short" in cautions(ranking)
    assert "--set disruptions=over_time" in cautions(ranking)


def test_the_spread_of_late_deliveries_is_offered_until_it_is_taken():
    late = {"incidents": 5, "years": 2, "rate": 2, "low": 1, "high": 4, "recovery_days": 20}
    parts = edits.change_sites(one_part({"A": TODAY}), {"A": {"late": late | {"lengths": [10, 10, 20, 30, 30]}}})
    assert "5 incidents of late delivery show a spread of 0.5" in caveats.spread_offer(parts)
    assert caveats.spread_offer(edits.change_settings(parts, {"recovery_spread": 0.5})) == ""


def test_terms_that_parts_share_are_said_to_be_left_out(rank):
    parts = one_part({"A": TODAY, "B": {"unit_price": 12}}, {"B": {"qualification_cost": 5}})
    said = cautions(rank(edits.change_limits(parts, {"budget": 100})))
    assert "leaves out the set's limits" in said and "bears its whole qualification cost" in said


def test_a_lost_cluster_keeps_the_finished_parts_and_is_reported_once(rank):
    lost = Problem("Scheduler", "it was lost.", code="cluster_lost")

    class LostPool:
        def run(self, tasks, should_stop):
            yield from ((position, Answer(problems=(lost,), failed=True)) for position in range(len(tasks)))

    data, answers = one_part({"A": TODAY}).to_dict(), Answers()
    rank(parse_set(data), answers)
    data["parts"] += [data["parts"][0] | {"name": name, "settings": {"demand": len(name)}} for name in ("Q", "RR")]
    inputs = Inputs(parse_set(data))
    list(solve_wanted(inputs, None, answers, LostPool(), lambda: False))
    ranking = Ranking.of(inputs.parts, answers.results(inputs))
    assert ([move.part.name for move in ranking.moves], len(answers.wanted(inputs))) == (["P"], 2)
    assert ("2 parts had not finished" in cautions(ranking), cautions(ranking).count("it was lost")) == (True, 1)
    rows = csv.DictReader(io.StringIO(award_csv(ranking).decode("utf-8-sig")))
    assert [row["Status"] for row in rows] == ["complete", "failed", "failed"]


def test_a_result_is_solved_again_under_another_version_of_the_model_and_survives_packing(rank, monkeypatch):
    parts = one_part({"A": TODAY})
    (result,), before = rank(parts).results, Inputs(parts).digests
    assert PartResult.unpacked(result.packed()) == result
    monkeypatch.setattr("core.many_parts.solving.MODEL_VERSION", 99)
    assert Inputs(parts).digests["P"] != before["P"]
