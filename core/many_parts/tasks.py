"""The task that a worker runs for one part: find its plans, and compare them with what it has today."""

import json
import math
from dataclasses import replace
from typing import Any

from ..analysis.advice import solve_ladder
from ..analysis.today import todays_award
from ..study import InputError, Problem, Study, advice, parse_study
from ..study.awards import lowest_quotes
from ..study.time_units import periods_in
from ..study.units import yearly
from ..workers.worker import Channel
from .results import PartResult, Standing
from .standings import standing_of

# The inputs that weigh on the answer, so that the user must be told if they are assumed.
_WEIGHTY_SETTINGS = ("demand", "shortage_cost", "stock", "holding_cost", "recovery_spread")
_WEIGHTY_AT_SITES = ("unit_price", "capacity", "lead_time", "disruption_rate", "recovery_time", "connection_cost")


def solve_part(channel: Channel, large_sections: str, order: dict[str, Any]) -> dict[str, Any]:
    """Solve one part, and return its packed PartResult, which has no name yet.

    Args:
        channel: Tells the task when to stop.
        large_sections: As JSON, the sections of the study that are the same for all parts.
        order: The rest of the "study", the "risk_weight" of the recommendation, and the "time_limit" in seconds.

    Raises:
        InputError: If the part's study is unfinished or its rules conflict.
    """
    study = parse_study(order["study"] | json.loads(large_sections))
    fronts = solve_ladder(
        study,
        risk_weight=order["risk_weight"],
        max_tail_cost=None if order["risk_weight"] else math.inf,  # without a weight, the cheapest rung is enough
        time_limit=order["time_limit"],
        should_stop=channel.should_stop,
    )
    if not fronts.priced:
        return PartResult("", problems=(Problem("Solver", "it was stopped before it had a plan."),)).packed()
    plan, warnings, has_today = fronts.recommended, advice.warnings(study), bool(study.current_suppliers)
    try:
        before = _before(study)
    except InputError as error:  # today's award cannot be priced, but the plan stands
        before = None
        warnings += error.problems
    warnings += advice.below_minimum_order(study, plan.normal_share)
    settings = study.settings
    yearly_demand = yearly(study, settings.demand)
    return PartResult(
        "",
        "approximate" if settings.shortage_is_derived and fronts.status == "complete" else fronts.status,
        before=before,
        after=before if before and before.portfolio == plan else standing_of(study, plan),
        plan=fronts.tail.portfolios[0] if fronts.tail and fronts.tail.portfolios else fronts.cheapest,
        has_today=has_today,
        today_breaks_rules=has_today and fronts.today is None,
        extra_weeks=periods_in("year", "week") * plan.extra_stock / yearly_demand,
        volume=yearly_demand,
        warnings=tuple(warnings),
        assumed=assumed_inputs(study, len(plan.suppliers)),
        derived_shortage_cost=settings.derived_shortage_cost,
    ).packed()


def _before(study: Study) -> Standing | None:
    """Return the standing of today's award or, without one, of the lowest quotes."""
    award = todays_award(study if study.current_suppliers else _with_lowest_quotes(study))
    return standing_of(study, award.portfolio) if award else None


def _with_lowest_quotes(study: Study) -> Study:
    """Return the study with the current shares of an award by landed cost alone: the cheapest gets all it can make."""
    shares = lowest_quotes(study)
    suppliers = (s.model_copy(update={"current_share": shares.get(s.name)}) for s in study.suppliers)
    return replace(study, suppliers=tuple(suppliers))


def assumed_inputs(study: Study, selected: int) -> dict[str, float]:
    """Return `PartResult.assumed` for a plan that has `selected` suppliers."""
    settings = study.settings
    assumed = {name: 1.0 for name in _WEIGHTY_SETTINGS if name in settings.assumed}
    if settings.shortage_is_derived:
        del assumed["shortage_cost"]
    if "max_suppliers" in settings.assumed and selected == settings.max_suppliers < len(study.candidates):
        assumed["max_suppliers"] = 1.0  # the limit may have kept a supplier out
    for name in _WEIGHTY_AT_SITES:
        # Today's suppliers need no tooling, so nothing is assumed about theirs.
        concerned = [s for s in study.suppliers if name != "connection_cost" or not s.current_share]
        # An offer with price breaks is quoted, though its unit price is taken from them.
        if lacking := sum(name in s.assumed and not (name == "unit_price" and s.is_quoted) for s in concerned):
            assumed[name] = lacking / len(concerned)
    return assumed
