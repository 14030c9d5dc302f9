"""The study that the dashboard opens on."""

from functools import cache

from core.analysis.advice import solve_ladder
from core.analysis.distribution import normal_times
from core.analysis.today import stock_alone, todays_award
from core.analysis.years import simulated_plan
from core.study import advice
from core.study.over_time import set_over_time
from tests.studies import sample


@cache
def opening_sample():
    study = sample("housing")
    return study, solve_ladder(study)


def simulated_bad_year(study, plan):
    return normal_times(study, plan).total_cost[0] + simulated_plan(study, plan).plans[0].tail_loss


def test_a_second_source_pays_by_a_small_margin_and_stock_makes_it_safer():
    study, fronts = opening_sample()
    assert (study.settings.over_time, advice.obstacles(study), advice.warnings(study)) == (True, [], [])
    today, plan = todays_award(study).portfolio, fronts.recommended
    assert fronts.cheapest.total_cost < plan.total_cost < today.total_cost < 1.005 * fronts.cheapest.total_cost
    assert (len(plan.suppliers), min(plan.normal_share.values()) > 0.25, plan.extra_stock > 0) == (2, True, True)


def test_the_safest_plan_is_also_the_safest_when_simulated():
    study, fronts = opening_sample()
    # At once, one supplier with stock cut to the day seems the safest of all.
    cut_to_the_day = solve_ladder(set_over_time(study, False), intervals=1).safest
    others = [todays_award(study).portfolio, stock_alone(study).portfolio, cut_to_the_day, *fronts.ladder[:-1]]
    assert (len(cut_to_the_day.suppliers), fronts.safest is fronts.ladder[-1]) == (1, True)
    assert simulated_bad_year(study, fronts.safest) < min(simulated_bad_year(study, plan) for plan in others)
