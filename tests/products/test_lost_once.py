"""A product that lacks several parts is lost once: in the stress test, in simulated years and in the ranking."""

from dataclasses import replace

import pytest

from benchmarks.exposure import invented_set, rationing_ratios
from core.analysis.today import todays_award
from core.many_parts.simulating import losses_of_set, simulate_ranking
from core.output.words import parts as words
from core.products import years
from core.products.exposure import exposure_of
from core.study.parts import edits, parse_set
from tests.products.sets import ALONE, MOTOR, SCREW, pump

PLENTY = {"settings": {"stock": 1e6}}


def todays_plans(parts):
    return {name: todays_award(parts.study(name)).portfolio for name in parts.parts}


def lost(parts):
    """The margin lost in a usual stop of Alder, and the mean loss of a simulated year."""
    return exposure_of(parts).causes[0].lost_margin, losses_of_set(parts, todays_plans(parts)).mean.value


def test_protecting_the_motor_saves_nothing_while_the_screw_from_the_same_site_runs_out():
    motor_alone = lost(pump({"Motor": MOTOR}))
    assert lost(pump({"Motor": MOTOR, "Screw": SCREW})) == pytest.approx(motor_alone)
    assert lost(pump({"Motor": MOTOR | PLENTY, "Screw": SCREW})) == pytest.approx(motor_alone)
    assert lost(pump({"Motor": MOTOR | PLENTY, "Screw": SCREW | PLENTY})) == (0, 0)


def test_simulated_years_lose_what_the_stress_test_does_in_each_stoppage():
    parts = edits.change_settings(pump({"Motor": MOTOR, "Screw": SCREW}), {"recovery_spread": 0})
    in_a_stoppage, in_a_year = lost(parts)
    assert in_a_year == pytest.approx(0.2 * in_a_stoppage, rel=0.05)


def test_parts_from_different_sites_each_stop_the_product():
    apart = lost(pump({"Motor": MOTOR, "Screw": {"Birch": SCREW["Alder"]}}))
    assert apart[1] == pytest.approx(2 * lost(pump({"Motor": MOTOR}))[1], rel=0.1)


def test_the_rule_of_simulated_years_never_loses_less_than_the_formulation_and_seldom_much_more():
    ratios = rationing_ratios(12)
    assert min(ratios) > 1 - 1e-9
    assert sum(ratios) / len(ratios) < 1.02


def test_playing_the_years_in_turns_changes_nothing_and_the_shares_add_up(monkeypatch):
    parts = parse_set(invented_set(8, 3, 4))
    results = []
    for figures in (2**23, 2**14):
        monkeypatch.setattr(years, "_FIGURES_AT_ONCE", figures)
        (played,), _ = years.played_together(parts, [todays_plans(parts)], years.years_of(parts, 500))
        results.append(played.result("today"))
        assert sum(played.mean_by_part.values()) == pytest.approx(results[-1].expected_loss)
    whole, in_turns = results
    assert in_turns.parts == pytest.approx(whole.parts)
    assert in_turns.part_shortage_chances == whole.part_shortage_chances
    assert [sum(whole.sites.values()), sum(whole.parts.values())] == pytest.approx([whole.tail_loss] * 2)


def test_moves_that_only_work_together_stand_together_and_share_what_they_remove(rank):
    seal = {"Birch": ALONE | {"unit_price": 1}}
    ranking = rank(pump({"Motor": MOTOR, "Seal": seal, "Screw": SCREW}, {"Birch": {"disruption_rate": 0.15}}))
    first, second, third = ranking.moves
    assert (first.group, second.group, third.group) == (("Motor", "Screw"), ("Motor", "Screw"), ("Seal",))
    assert third.risk_removed > first.risk_removed  # alone it would come first
    assert "Their moves only work together" in words.move_note(first)
    today, after = simulate_ranking(ranking).plans
    assert ranking.risk_before == pytest.approx(today.expected_loss)
    assert sum(move.risk_removed for move in ranking.moves) == pytest.approx(today.expected_loss - after.expected_loss)


def test_a_move_is_credited_with_nothing_if_another_part_still_stops_the_product(rank):
    ranking = rank(pump({"Motor": MOTOR, "Screw": SCREW | {"settings": {"max_extra_stock": 0}}}))
    motor = next(move for move in ranking.moves if move.part.name == "Motor")
    assert motor.after.portfolio.extra_stock > 0
    assert motor.after.expected_loss < motor.before.expected_loss / 2  # as its own model has it
    assert motor.risk_removed == pytest.approx(0, abs=1e-3)


def test_the_first_moves_do_not_end_within_a_group(rank):
    ranking = rank(pump(dict.fromkeys((f"Screw {number}" for number in range(12)), SCREW)))
    assert len(ranking.first) == 12
    assert len(replace(ranking, moves=[replace(move, counted=None) for move in ranking.moves]).first) == 10
