"""Today's award, from the suppliers' `current_share`, priced by the same model as the fronts."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import fsum

from ..model.portfolio import Portfolio
from ..study import InputError, Study
from ..study.advice import missing_for


@dataclass(frozen=True)
class Award:
    """Today's shares as a priced plan."""

    portfolio: Portfolio
    shares: dict[str, float]  # scaled to add up to 100%
    given_total: float  # what they added up to as they were given
    beyond_capacity: tuple[str, ...]  # suppliers whose share is more than they can deliver
    study: Study  # the study without its rules on shares, in which `portfolio` must be played


@lru_cache(maxsize=4)
def todays_award(study: Study) -> Award | None:
    """Price today's award, or return None if no supplier has a current share.

    The shares hold while none of these suppliers is disrupted. In a disruption, orders move among them as lead times
    allow. No capacity or stock is added, and only the recovery resources that a study at once needs for full recovery.
    The sourcing rules do not apply.

    Raises:
        InputError: If one of these suppliers lacks a place or an exchange rate that pricing needs.
    """
    return _award(study, best_stock=False)


@lru_cache(maxsize=4)
def stock_alone(study: Study) -> Award | None:
    """Price today's award with the extra stock that makes it cheapest, which may be none."""
    return _award(study, best_stock=True)


def _award(study: Study, *, best_stock: bool) -> Award | None:
    given = {supplier.name: supplier.current_share for supplier in study.suppliers if supplier.current_share}
    if not given:
        return None
    if problems := missing_for(study, [study.supplier(name) for name in given]):
        raise InputError(problems)
    from ..model.pricing import price_award  # a study without current shares need not wait for Pyomo

    total, demand = fsum(given.values()), study.settings.demand
    shares = {name: share / total for name, share in given.items()}
    beyond = [name for name, share in shares.items() if share * demand * (1 - 1e-9) > study.supplier(name).capacity]
    without_rules = _without_share_rules(study)
    portfolio = price_award(without_rules, shares, best_stock=best_stock)
    return Award(portfolio, shares, total, tuple(beyond), without_rules)


def _without_share_rules(study: Study) -> Study:
    if not study.groups and not any(s.min_share or s.max_share is not None for s in study.suppliers):
        return study
    lifted = {"min_share": None, "max_share": None}
    return replace(study, suppliers=tuple(s.model_copy(update=lifted) for s in study.suppliers), groups=())
