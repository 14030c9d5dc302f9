"""Playing one award of one part through a normal year, and through each disruption that a cause can bring."""

import math

import numpy as np

from ..model.outcomes import Outcomes, outcomes
from ..model.portfolio import Portfolio
from ..products.causes import stopped_together
from ..scenarios.source import Floats
from ..study import Study
from ..study.durations import length_classes, length_quantile
from ..study.makers import maker_key, maker_keys
from ..study.time_units import PERIODS_A_YEAR
from .results import LONG_DISRUPTION, Loss, Standing


def standing_of(study: Study, portfolio: Portfolio) -> Standing:
    """Return the costs and risks of a plan of this part's study."""
    members = [study.supplier(name) for name in portfolio.suppliers]
    stopped = stopped_together(study, portfolio.suppliers)
    # The part of its capacity that each member keeps. In row 0 nothing is disrupted.
    remaining = np.array(
        [[s.remaining_capacity if s.name in sites else 1.0 for s in members] for sites in [(), *stopped]]
    )
    if study.settings.over_time:
        played, costs, units_short, survival = _over_time(study, portfolio, remaining)
    else:
        played = outcomes(study, portfolio, remaining)
        costs, units_short, survival = played.total_cost, played.shortage.sum(axis=1), played.time_to_survive

    weeks_a_period = PERIODS_A_YEAR["week"] / PERIODS_A_YEAR[study.settings.period or "week"]
    extra_costs = np.where(np.isclose(costs, costs[0], rtol=1e-8, atol=0), 0, costs - costs[0])
    weeks_short = weeks_a_period * (units_short - units_short[0]) / study.settings.demand
    losses = tuple(
        Loss(sites, float(extra_costs[row]), round(float(weeks_short[row]), 6)) for row, sites in enumerate(stopped, 1)
    )
    makers = [maker_key(maker.name) for maker in study.makers]
    one_source = {tuple(sorted(s.name for s in members if key in maker_keys(s))) for key in makers}
    survives = min(
        float(survival[row]) for row, sites in enumerate(stopped, 1) if len(sites) == 1 or sites in one_source
    )
    tooling = sum(supplier.connection_cost for supplier in members if not supplier.current_share)
    investment = portfolio.cost_breakdown["expansion"] + portfolio.cost_breakdown["recovery_investment"]
    return Standing(
        portfolio,
        spend=float(played.costs["purchasing"][0] + played.costs["transport"][0]),
        normal_cost=float(played.total_cost[0]),
        paid_once=tooling + investment / study.settings.investment_weight,
        weeks_to_survive=None if math.isinf(survives) else weeks_a_period * survives,
        losses=losses,
    )


def normal_cost(study: Study, portfolio: Portfolio) -> float:
    """Return all costs of a plan in a horizon without disruptions."""
    return float(outcomes(study, portfolio, np.ones((1, len(portfolio.suppliers)))).total_cost[0])


def _over_time(study: Study, portfolio: Portfolio, remaining: Floats) -> tuple[Outcomes, Floats, Floats, Floats]:
    """Play each row of `remaining` at every length.

    Returns:
        The outcomes, of which the first is a normal year. Then, for each row: its total cost averaged over the
        lengths, its units short in a long disruption, and its time to survive if the sites stay down for a year.
    """
    spread, count = study.settings.recovery_spread, len(remaining)
    classes = length_classes(spread)
    lengths = [*(each.multiple for each in classes), length_quantile(spread, LONG_DISRUPTION), math.inf]
    rows = np.tile(remaining, (len(lengths), 1))
    played = outcomes(study, portfolio, rows, np.repeat(lengths, count), periods=study.settings.periods_a_year)
    costs = np.array([each.probability for each in classes]) @ played.total_cost.reshape(-1, count)[: len(classes)]
    *_, short_when_long, _ = played.shortage.sum(axis=1).reshape(-1, count)
    return played, costs, short_when_long, played.time_to_survive[-count:]
