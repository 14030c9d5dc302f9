"""The worker's side: one part's cheapest plan, beside what it has today."""

import json
import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..analysis.today import todays_award
from ..front.solve import solve
from ..model.outcomes import outcomes
from ..model.portfolio import Portfolio
from ..study import InputError, Problem, Study, advice, parse_study
from ..study.landed import landed_costs
from ..workers.worker import Channel
from .causes import struck_together
from .results import Loss, PartResult, Standing

_DECISIVE = ("demand", "shortage_cost", "stock", "holding_cost")
_DECISIVE_AT_SITES = ("unit_price", "capacity", "lead_time", "disruption_rate", "recovery_time", "connection_cost")


def perform(channel: Channel, shared: str, order: dict[str, Any]) -> dict[str, Any]:
    """`shared` holds the bulky sections that all parts have alike, and `order` the rest of the study."""
    study = parse_study(order["study"] | json.loads(shared))
    front = solve(
        study,
        against="tail",
        max_tail_cost=math.inf,
        time_limit=order["time_limit"],
        should_stop=channel.should_stop,
    )
    if not front.portfolios:
        return PartResult("", problems=(Problem("Solver", "it was stopped before it had a plan."),)).packed()
    plan, warnings = front.portfolios[0], advice.warnings(study)
    has_today = any(supplier.current_share for supplier in study.suppliers)
    before = None
    try:
        if award := todays_award(priced := study if has_today else _at_lowest_quotes(study)):
            before = _standing(priced, award.portfolio, study)
    except InputError as error:
        warnings += error.problems
    warnings += advice.below_minimum_order(study, plan.normal_share)
    weeks = 52 / (study.settings.periods_a_year or 52)
    assumed = {name: 1.0 for name in _DECISIVE if name in study.settings.assumed}
    for name in _DECISIVE_AT_SITES:
        lacking = [name in s.assumed for s in study.suppliers if name != "connection_cost" or not s.current_share]
        assumed |= {name: sum(lacking) / len(lacking)} if any(lacking) else {}
    return PartResult(
        "",
        front.status,
        before=before,
        after=_standing(study, plan, study),
        has_today=has_today,
        extra_weeks=weeks * plan.extra_stock / study.settings.demand,
        volume=52 / weeks * study.settings.demand,
        warnings=tuple(warnings),
        assumed=assumed,
    ).packed()


def _at_lowest_quotes(study: Study) -> Study:
    """With the award that a buyer would make on landed cost alone: each quote in turn gets all that it can make."""
    quotes = zip(study.suppliers, landed_costs(study, study.suppliers), strict=True)
    shares, left = {}, 1.0
    for _, supplier in sorted(((c.total, s) for s, c in quotes if c and not s.excluded), key=lambda pair: pair[0]):
        if left > 1e-9:
            shares[supplier.name] = min(left, supplier.capacity / study.settings.demand)
            left -= shares[supplier.name]
    suppliers = (s.model_copy(update={"current_share": shares.get(s.name)}) for s in study.suppliers)
    return replace(study, suppliers=tuple(suppliers))


def _standing(study: Study, portfolio: Portfolio, as_given: Study) -> Standing:
    members, settings = list(map(study.supplier, portfolio.suppliers)), study.settings
    stopped = [frozenset[str](), *sorted(struck_together(study, portfolio.suppliers), key=sorted)]
    remaining = [[s.remaining_capacity if s.name in sites else 1.0 for s in members] for sites in stopped]
    played = outcomes(study, portfolio, np.array(remaining))
    weeks, totals = 52 / (settings.periods_a_year or 52), played.total_cost
    extra = np.where(np.isclose(totals, totals[0], rtol=1e-8, atol=0), 0, totals - totals[0])
    short = weeks * played.shortage.sum(axis=1) / settings.demand
    survives = min(
        time for time, sites in zip(played.time_to_survive.tolist(), stopped, strict=True) if len(sites) == 1
    )
    connected = sum(s.connection_cost for s in members if not as_given.supplier(s.name).current_share)
    added = sum(portfolio.cost_breakdown[part] for part in ("expansion", "recovery_investment"))
    return Standing(
        portfolio,
        float(played.costs["purchasing"][0] + played.costs["transport"][0]),
        float(totals[0]),
        connected + added / settings.investment_weight,
        None if math.isinf(survives) else weeks * survives,
        {
            sites: Loss(float(extra[row]), round(float(short[row] - short[0]), 6))
            for row, sites in enumerate(stopped)
            if sites
        },
    )
