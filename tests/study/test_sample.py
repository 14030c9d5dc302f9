from core import solve
from core.analysis.today import stock_alone, todays_award
from core.study import advice
from tests.studies import sample


def test_in_the_opening_sample_a_second_source_stock_and_doing_nothing_are_all_live_options():
    study = sample("housing")
    assert (advice.obstacles(study), advice.warnings(study)) == ([], [])
    today, stocked = todays_award(study).portfolio, stock_alone(study).portfolio
    cheapest, safest = solve(study, against="tail", intervals=1).portfolios
    assert cheapest.total_cost < stocked.total_cost < today.total_cost < 1.005 * cheapest.total_cost
    assert min(cheapest.normal_share.values()) > 0.25
    assert (len(cheapest.suppliers), safest.suppliers, safest.extra_stock > 0) == (2, today.suppliers, True)
