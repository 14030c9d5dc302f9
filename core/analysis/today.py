"""Today's award, from the suppliers' `current_share`, priced by the same model as the front."""

from dataclasses import dataclass, replace
from math import fsum

import numpy as np

from ..model.instance import Instance
from ..model.outcomes import Plan
from ..model.parameters import portfolio_figures
from ..model.portfolio import Portfolio
from ..study import InputError, Study
from ..study.advice import missing_for
from .memory import remembered
from .tail import Risk, spread

_MOST_EXACT = 2**13  # scenarios
_PLANNING_DRAWS = 500


@dataclass(frozen=True)
class Award:
    """`shares` are the current shares, scaled from their `given_total` to 100%."""

    portfolio: Portfolio
    risk: Risk
    shares: dict[str, float]
    given_total: float
    beyond_capacity: tuple[str, ...]  # suppliers whose share is more than they can deliver
    study: Study  # without the rules on shares: the one to play this portfolio out in


@remembered(4)
def todays_award(study: Study) -> Award | None:
    """None if no supplier has a current share.

    The shares hold while none of these suppliers is disrupted; in a disruption, orders move among them as lead times
    allow. No capacity or stock is added, and only the recovery resources that full recovery needs. The sourcing rules
    do not apply.
    """
    return _award(study, more_stock=False)


@remembered(4)
def stock_alone(study: Study) -> Award | None:
    """Today's award with the extra stock that makes it cheapest, which may be none."""
    return _award(study, more_stock=True)


def _award(study: Study, *, more_stock: bool) -> Award | None:
    from ..model.pricing import best_stock
    from ..model.summary import played_out

    given = {supplier.name: supplier.current_share for supplier in study.suppliers if supplier.current_share}
    if not given:
        return None
    if problems := missing_for(study, [study.supplier(name) for name in given]):
        raise InputError(problems)
    total = fsum(given.values())
    shares = {name: share / total for name, share in given.items()}
    free = _without_share_rules(study)
    instance, demand = Instance.of(free), study.settings.demand
    members = instance.positions(list(shares))
    award = np.minimum(list(shares.values()), instance.capacity[members] / demand)
    recovery = (instance.recovery_needed(instance.capacity) * instance.recovery_on_offer)[members]
    plan = Plan(members, np.zeros(len(members)), recovery, award)
    sampled = instance.source.rows(len(members)) > _MOST_EXACT
    if more_stock and instance.max_extra_stock:
        patterns = instance.source.drawn(members, _PLANNING_DRAWS) if sampled else instance.source.patterns(members)
        plan = best_stock(instance, plan, portfolio_figures(instance, members, patterns))
    portfolio = played_out(instance, plan, sampled=sampled)
    beyond = tuple(
        name for name, share in shares.items() if share * demand * (1 - 1e-9) > study.supplier(name).capacity
    )
    return Award(portfolio, spread(free, portfolio).risk(study.settings.threshold), shares, total, beyond, free)


def _without_share_rules(study: Study) -> Study:
    if not study.groups and not any(s.min_share or s.max_share is not None for s in study.suppliers):
        return study
    lifted = {"min_share": None, "max_share": None}
    return replace(study, suppliers=tuple(s.model_copy(update=lifted) for s in study.suppliers), groups=())
