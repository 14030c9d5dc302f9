import numpy as np
import pandas as pd
import pyomo.environ as pyo
import pytest

from benchmarks.public_data import dispersion_study
from core import parse_study, solve
from core.front.augmecon.method import Augmecon
from tests.studies import CASES, assert_reference_front, case, public_file

slow = pytest.mark.slow


@pytest.mark.parametrize("name", sorted(path.name.split(".")[0] for path in CASES.glob("*.front.json")))
def test_search_finds_the_reference_front(name):
    front = solve(case(name))
    assert (front.status, front.settled) == ("complete", 1)
    assert_reference_front(front.portfolios, name)


@pytest.mark.parametrize(
    "name", ["by-hand", pytest.param("scenarios-10", marks=slow), pytest.param("independent-6", marks=slow)]
)
def test_augmecon_finds_the_reference_front(name):
    front = solve(case(name), method="augmecon")
    assert front.status == "complete"
    assert_reference_front(front.portfolios, name)
    assert front.payoff == tuple((p.total_cost, p.segregation) for p in (front.portfolios[0], front.portfolios[-1]))


def knapsack(weights, capacities, profits):
    m = pyo.ConcreteModel()
    m.x = pyo.Var(range(len(weights[0])), domain=pyo.Binary)

    def total(row):
        return sum(float(value) * m.x[j] for j, value in enumerate(row))

    m.fits = pyo.Constraint(range(len(weights)), rule=lambda _, r: total(weights[r]) <= float(capacities[r]))
    return Augmecon(m, -total(profits[0]), total(profits[1]))


def test_augmecon_finds_the_published_knapsack_front():
    a, b, c, published = (
        pd.read_csv(public_file(f"knapsack/{name}.csv"), index_col=0).to_numpy() for name in [*"abc", "pareto_sols"]
    )
    method = knapsack(a, b.ravel(), c)
    assert sorted((-cost, gain) for cost, gain in method.points()) == sorted(map(tuple, published.tolist()))
    assert (len(published), method.payoff) == (35, [(-2103, 1529), (-1547, 2020)])


def test_a_fine_grid_finds_the_whole_front_and_skips_what_is_answered():
    rng = np.random.default_rng(5)
    weights, profits = rng.integers(5, 40, (1, 12)), rng.integers(5, 60, (2, 12))
    picks = (np.arange(2**12)[:, None] >> np.arange(12)) & 1
    totals = set(map(tuple, (picks[picks @ weights[0] <= 110] @ profits.T).tolist()))
    whole = {t for t in totals if not any(o != t and o[0] >= t[0] and o[1] >= t[1] for o in totals)}
    method = knapsack(weights, [110], profits)
    assert {(-cost, gain) for cost, gain in method.points(intervals=500)} == whole
    assert len(whole) == 3
    assert method.solves <= len(whole) + 3


@pytest.mark.parametrize(
    ("nodes", "chosen", "optimum", "status"),
    [
        (25, 3, 284.31129, "complete"),
        (25, 5, 839.00978, "complete"),
        (50, 5, 902.61653, "complete"),
        (50, 10, 3429.87605, "approximate"),
    ],
)
def test_equal_costs_give_the_published_most_dispersed_set(nodes, chosen, optimum, status):
    front = solve(dispersion_study(public_file(f"dispersion/GKD_d_1_n{nodes}_coor.txt"), chosen))
    assert (front.status, front.portfolios[-1].segregation) == (status, pytest.approx(optimum, rel=1e-6))


@pytest.mark.parametrize(("chosen", "optimum"), [(5, 2**0.5 / 2), (6, 13**0.5 / 6)])
def test_points_spread_in_a_square_reach_the_published_optimum(chosen, optimum):
    # The largest smallest distance between n points in a unit square is known, and a grid of sixths holds such points.
    sites = [{"name": f"{x}, {y}", "x": x / 6, "y": y / 6} for x in range(7) for y in range(7)]
    settings = {"min_suppliers": chosen, "max_suppliers": chosen, "segregation": "minimum", "transport_cost": 0}
    front = solve(parse_study({"firm": {"x": 0, "y": 0}, "settings": settings | {"periods": 2}, "suppliers": sites}))
    assert (front.status, front.portfolios[-1].segregation) == ("complete", pytest.approx(optimum))
