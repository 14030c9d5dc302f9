"""The shared terms of a joint award, written once in Pyomo. docs/award.md prints each equation beside its name.

They speak of each part only through `use`: the vector of `Uses` of all the parts, one after another.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import fsum, inf
from typing import Any

import pyomo.core as pyo

from ..model.formulation import Model
from .part_model import PartModel
from .terms import Offer, SharedTerms
from .uses import Uses

_BELOW_NEXT_TIER = 1e-6  # a rebate's tier ends this part below the next threshold


@dataclass(frozen=True)
class Limit:
    """A limit that the model may exceed at a penalty, to find prices or to explain a conflict.

    Attributes:
        kind: "capacity", "budget", "stock_budget", "max_sites" or "spend_share".
        index: The number of its site or of its cap, where there are several.
        worth: Roughly the money that one unit of it stands for.
    """

    kind: str
    index: int
    worth: float


def shared_model(terms: SharedTerms, parts: Sequence[PartModel], places: Sequence[Uses]) -> Model:
    """Return the model of the shared terms. `places` say where each part's uses lie in the vector `use`.

    The model's `excess[n]` is how far its `limits[n]` is exceeded, and costs nothing yet.
    """
    m = pyo.ConcreteModel()
    m.use = pyo.Var(pyo.NonNegativeIntegers, dense=False, doc="What the parts use")
    m.excess = pyo.Var(pyo.NonNegativeIntegers, dense=False, bounds=(0, None))
    m.limits = []
    total = fsum(part.usual_cost for part in parts)

    def uses(kind: str, offers: Iterable[Offer]) -> Any:
        return pyo.quicksum(m.use[int(getattr(places[part], kind)[offer])] for part, offer in offers)

    def excess(kind: str, index: int, worth: float) -> Any:
        m.limits.append(Limit(kind, index, worth))
        return m.excess[len(m.limits) - 1]

    sites = terms.sites
    m.COUNTED = pyo.Set(initialize=[j for j, site in enumerate(sites) if site.qualification or terms.max_sites < inf])
    m.in_use = pyo.Var(m.COUNTED, domain=pyo.Binary, doc="Whether some part selects the site")
    qualification = pyo.quicksum(sites[j].qualification * m.in_use[j] for j in m.COUNTED)

    @m.Constraint([(j, *offer) for j in m.COUNTED for offer in sites[j].offers], doc="Selecting a site puts it in use")
    def site_in_use(m: Model, j: int, part: int, offer: int) -> Any:
        return uses("selected", [(part, offer)]) <= m.in_use[j]

    @m.Constraint([j for j, site in enumerate(sites) if site.capacity < inf], doc="Reservations fit within the site")
    def site_capacity(m: Model, j: int) -> Any:
        worth = fsum(parts[p].usual_cost for p, _ in sites[j].offers) / fsum(
            parts[p].instance.settings.demand for p, _ in sites[j].offers
        )
        capacity = sites[j].capacity * m.in_use[j] if j in m.COUNTED else sites[j].capacity
        return uses("reserved", sites[j].offers) <= capacity + excess("capacity", j, worth)

    if terms.budget < inf:
        paid_once = qualification + pyo.quicksum(m.use[place.paid_once] for place in places)
        m.joint_budget = pyo.Constraint(expr=paid_once <= terms.budget + excess("budget", 0, 10))
    if terms.stock_budget < inf:
        stock = pyo.quicksum(m.use[place.stock_value] for place in places)
        m.stock_budget = pyo.Constraint(expr=stock <= terms.stock_budget + excess("stock_budget", 0, 10))
    if terms.max_sites < inf:
        allowed = terms.max_sites + excess("max_sites", 0, total / len(sites))
        m.max_sites = pyo.Constraint(expr=sum(m.in_use.values()) <= allowed)

    if terms.spend_caps:
        m.all_spend = pyo.Var(bounds=(0, fsum(part.most_spend(range(part.uses.offers)) for part in parts)))
        everyone = (offer for site in sites for offer in site.offers)
        m.spend_adds_up = pyo.Constraint(expr=m.all_spend == uses("spend", everyone))

        @m.Constraint(range(len(terms.spend_caps)), doc="A group has no more than its part of all spend")
        def spend_share(m: Model, number: int) -> Any:
            cap = terms.spend_caps[number]
            return uses("spend", cap.offers) <= cap.max_share * m.all_spend + excess("spend_share", number, 1)

    rebates = _add_rebates(m, terms, parts, uses)
    m.shared_cost = pyo.Objective(expr=terms.investment_weight * qualification - rebates)
    return m


def _add_rebates(m: Model, terms: SharedTerms, parts: Sequence[PartModel], uses: Any) -> Any:
    """Add each vendor's choice of tier, and return the rebates that are earned.

    The spend in a tier is kept part by part. That makes the relaxation far tighter than one sum for the vendor would.
    """
    tiers: dict[tuple[int, int], tuple[float, float, float]] = {}  # by vendor and tier: from, to, and the rate
    offers: dict[tuple[int, int], list[Offer]] = defaultdict(list)  # by vendor and part
    for v, vendor in enumerate(terms.vendors):
        if vendor.rebates:
            steps = vendor.rebates if vendor.rebates[0][0] == 0 else [(0.0, 0.0), *vendor.rebates]
            ends = [spend * (1 - _BELOW_NEXT_TIER) for spend, _ in steps[1:]] + [inf]
            tiers |= {(v, k): (spend, ends[k], rate) for k, (spend, rate) in enumerate(steps)}
            for offer in vendor.offers:
                offers[v, offer[0]].append(offer)
    most = {(v, p): parts[p].most_spend([n for _, n in own]) for (v, p), own in offers.items()}
    tiers_of, parts_of = defaultdict(list), defaultdict(list)
    for v, k in tiers:
        tiers_of[v].append(k)
    for v, p in offers:
        parts_of[v].append(p)

    m.TIERS = pyo.Set(initialize=list(tiers), dimen=2)
    m.TIER_PARTS = pyo.Set(initialize=[(v, k, p) for v, k in tiers for p in parts_of[v]], dimen=3)
    m.in_tier = pyo.Var(m.TIERS, domain=pyo.Binary, doc="Whether the vendor's spend lies in this tier")
    m.tier_spend = pyo.Var(m.TIER_PARTS, bounds=lambda m, v, k, p: (0, most[v, p]))

    @m.Expression(m.TIERS)
    def spend_in_tier(m: Model, v: int, k: int) -> Any:
        return pyo.quicksum(m.tier_spend[v, k, p] for p in parts_of[v])

    @m.Constraint(list(tiers_of), doc="A vendor's spend lies in one tier")
    def one_tier(m: Model, v: int) -> Any:
        return sum(m.in_tier[v, k] for k in tiers_of[v]) == 1

    @m.Constraint(list(offers), doc="All of a part's spend with the vendor is in some tier")
    def spend_in_tiers(m: Model, v: int, p: int) -> Any:
        return sum(m.tier_spend[v, k, p] for k in tiers_of[v]) == uses("spend", offers[v, p])

    @m.Constraint(m.TIER_PARTS, doc="Only the chosen tier has spend")
    def spend_needs_tier(m: Model, v: int, k: int, p: int) -> Any:
        return m.tier_spend[v, k, p] <= most[v, p] * m.in_tier[v, k]

    @m.Constraint(m.TIERS, doc="The spend reaches the chosen tier's threshold")
    def tier_reached(m: Model, v: int, k: int) -> Any:
        return m.spend_in_tier[v, k] >= tiers[v, k][0] * m.in_tier[v, k] if k else pyo.Constraint.Skip

    @m.Constraint(m.TIERS, doc="The spend does not reach the next threshold")
    def tier_not_passed(m: Model, v: int, k: int) -> Any:
        end = tiers[v, k][1]
        return m.spend_in_tier[v, k] <= end * m.in_tier[v, k] if end < inf else pyo.Constraint.Skip

    return pyo.quicksum(rate * m.spend_in_tier[tier] for tier, (_, _, rate) in tiers.items())
