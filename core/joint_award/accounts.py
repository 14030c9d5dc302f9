"""Adds up some plans, one for each part, under the shared terms. It solves nothing, so it also checks the solver."""

from collections.abc import Sequence
from math import fsum, inf

from ..model.instance import Instance
from ..model.plan import Plan
from ..model.portfolio import INVESTMENT_PARTS, Portfolio
from .result import Accounts, PartAward, SiteAccount, VendorAccount
from .terms import Offer, SharedTerms

_ROUNDING = 1e-7  # the part by which a limit may be passed, or a threshold missed


def accounts_of(
    terms: SharedTerms, names: Sequence[str], instances: Sequence[Instance], plans: Sequence[Portfolio | None]
) -> Accounts:
    """Return what the plans come to. A part whose plan is None counts for nothing."""
    parts = []
    spend: dict[Offer, float] = {}
    awarded: dict[Offer, float] = {}
    reserved: dict[Offer, float] = {}
    for number, (name, instance, portfolio) in enumerate(zip(names, instances, plans, strict=True)):
        if portfolio is None:
            parts.append(PartAward(name))
            continue
        plan, settings = Plan.of(instance, portfolio), instance.settings
        assert plan.award is not None
        prices = instance.at_award(plan.members, plan.award).price_before_duty[plan.members]
        spent = (prices * plan.award * settings.demand * instance.horizon_periods).tolist()
        offers = [(number, member) for member in plan.members]
        spend.update(zip(offers, spent, strict=True))
        awarded.update(zip(offers, (plan.award * settings.demand).tolist(), strict=True))
        reserved.update(zip(offers, plan.full_capacity(instance).tolist(), strict=True))
        paid_once = fsum(portfolio.cost_breakdown[part] for part in INVESTMENT_PARTS) / settings.investment_weight
        price_at, spend_at = (dict(zip(portfolio.suppliers, each, strict=True)) for each in (prices.tolist(), spent))
        parts.append(PartAward(name, portfolio, price_at, spend_at, paid_once, instance.refill_cost * plan.extra_stock))

    def total(amounts: dict[Offer, float], offers: list[Offer]) -> float:
        return fsum(amounts.get(offer, 0.0) for offer in offers)

    sites = {
        site.name: SiteAccount(
            selected,
            total(spend, site.offers),
            total(awarded, site.offers),
            total(reserved, site.offers),
            site.capacity if site.capacity < inf else None,
            site.qualification,
        )
        for site in terms.sites
        if (selected := tuple(names[offer[0]] for offer in site.offers if offer in spend))
    }
    vendors = {}
    for vendor in terms.vendors:
        spent_with = total(spend, vendor.offers)
        rates = [rate for threshold, rate in vendor.rebates if spent_with >= threshold * (1 - _ROUNDING)]
        vendors[vendor.name] = VendorAccount(spent_with, rates[-1] if rates else 0.0)
    qualification = terms.investment_weight * fsum(site.qualification for site in sites.values())
    found = Accounts(tuple(parts), sites, vendors, qualification, {})

    all_spend = fsum(spend.values())
    needs = [("capacity", name, site.reserved, site.capacity) for name, site in sites.items()]
    needs += [
        ("budget", "", found.paid_once, terms.budget),
        ("stock_budget", "", found.stock_value, terms.stock_budget),
        ("max_sites", "", len(sites), terms.max_sites),
    ]
    for cap in terms.spend_caps if all_spend else ():
        needs.append(
            ("spend_share", f"{cap.column} “{cap.value}”", total(spend, cap.offers) / all_spend, cap.max_share)
        )
    for kind, name, needed, limit in needs:
        if limit is not None and needed > limit * (1 + _ROUNDING) + 1e-9:
            found.exceeded[kind, name] = needed
    return found
