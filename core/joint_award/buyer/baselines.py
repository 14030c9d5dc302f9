"""Today's award and the lowest quotes, priced on the same terms as the joint award.

Both pay the price breaks, earn the rebates and need the qualification that their own volumes bring. They hold no
extra stock, add no capacity, and have only the spare capacity that the sites really have left.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from math import fsum

from ...analysis.picking import broken_rules
from ...model.instance import Instance
from ...model.plan import Plan
from ...model.portfolio import Portfolio
from ...model.pricing import price_award
from ...model.summary import played_out
from ...model.tiers import price_at
from ...study import Study
from ...study.advice import below_minimum_order, missing_for
from ...study.parts import PartSet
from ..accounts import accounts_of
from ..result import Accounts
from ..terms import SharedTerms
from .cases import Breach, Case

Shares = dict[str, float]  # of a part's demand, by site
_NOTHING = 1e-9


def todays_shares(study: Study) -> Shares:
    """Return the current shares, scaled to add up to 100%. It is empty if there are none, or they cannot be priced."""
    current = [supplier for supplier in study.suppliers if supplier.current_share]
    total = fsum(supplier.current_share or 0 for supplier in current)
    return {} if missing_for(study, current) else {s.name: (s.current_share or 0) / total for s in current}


def lowest_quotes(study: Study) -> Shares:
    """Return the shares if the cheapest offer gets all that it can deliver, then the next, and so on.

    Each is judged by its landed cost at the price break that this volume earns. An offer without a price of its own,
    or whose minimum order is not reached, is taken only if there is no other.
    """
    instance, demand = Instance.of(study), study.settings.demand
    waiting, left = instance.positions([supplier.name for supplier in study.candidates]), 1.0
    shares: dict[int, float] = {}

    def share_of(offer: int) -> float:
        return min(left, float(instance.capacity[offer]) / demand)

    def rank(offer: int) -> tuple[bool, bool, bool, float]:
        supplier, share = study.suppliers[offer], share_of(offer)
        too_small = bool(below_minimum_order(study, {supplier.name: share}))
        price = price_at(instance.price_steps[offer], share) * instance.with_duty[offer]
        return not share, not supplier.is_quoted, too_small, price + instance.transport[offer]

    while waiting and left > _NOTHING:
        waiting.remove(cheapest := min(waiting, key=rank))
        if share_of(cheapest) or not shares:
            shares[cheapest] = share_of(cheapest)
            left -= shares[cheapest]
    return {study.suppliers[offer].name: shares[offer] for offer in sorted(shares)}


def priced(parts: PartSet, studies: Mapping[str, Study], shares: Mapping[str, Shares]) -> tuple[Accounts, Case]:
    """Price given shares for each of the `studies`' parts. The case names the limits and rules that they break."""
    reserved = _reservations(parts, studies, shares)
    plans = [_plan(study, shares[name], reserved[name]) for name, study in studies.items()]
    instances = [Instance.of(study) for study in studies.values()]
    accounts = accounts_of(SharedTerms.of(parts, list(studies)), list(studies), instances, plans)
    case = Case.of(accounts, studies)
    breaches = list(case.breaches)
    for (name, study), plan in zip(studies.items(), plans, strict=True):
        if below_minimum_order(study, plan.normal_share):
            breaches.append(Breach("minimum_order", name))
        if broken_rules(study, plan, plan.normal_share):
            breaches.append(Breach("rule", name))
    return replace(accounts, exceeded={}), replace(case, breaches=tuple(breaches))


def _plan(study: Study, shares: Shares, reserved: Mapping[str, float]) -> Portfolio:
    portfolio = price_award(study, shares)
    if not reserved:
        return portfolio
    instance = Instance.of(study)
    by_position = {study.positions[site]: units for site, units in reserved.items()}
    plan = replace(Plan.of(instance, portfolio), reserved=by_position)
    return played_out(instance, plan, sampled=portfolio.cost_interval is not None)


def _reservations(
    parts: PartSet, studies: Mapping[str, Study], shares: Mapping[str, Shares]
) -> dict[str, dict[str, float]]:
    """Return, by part and then by site with a capacity, the units per period that the part can count on there.

    That is its award, and a share of the site's spare capacity in proportion to its demand, within its own offer.
    A site that is overloaded has no spare capacity.
    """
    at_site: dict[str, list[str]] = defaultdict(list)
    for name in studies:
        for site in shares[name]:
            at_site[site].append(name)
    reserved: dict[str, dict[str, float]] = {name: {} for name in studies}
    for site, names in at_site.items():
        if (capacity := parts.sites[site].capacity) is None:
            continue
        demand = {name: studies[name].settings.demand for name in names}
        offered = {name: studies[name].supplier(site).capacity for name in names}
        awarded = {name: min(shares[name][site] * demand[name], offered[name]) for name in names}
        spare, demand_left = max(capacity - fsum(awarded.values()), 0.0), fsum(demand.values())
        # Those with the least room come first, so that what they cannot use goes to the others.
        for name in sorted(names, key=lambda name: (offered[name] - awarded[name]) / demand[name]):
            extra = min(offered[name] - awarded[name], spare * demand[name] / max(demand_left, demand[name]))
            reserved[name][site] = awarded[name] + extra
            spare, demand_left = spare - extra, demand_left - demand[name]
    return reserved
