"""What a file gave, topic by topic, and what it lacks. For a second table, only what it changes is listed."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from core.files.outcome import Outcome
from core.output.words.numbers import counted, percent
from core.study import Study
from core.study.parts import PartSet
from core.study.sections import listed_names
from core.study.units import figure

Facts = dict[str, str]  # by the name of a part, site, vendor, maker or product
_MOST_LINES = 100
_MOST_NAMES = 6


def contents(outcome: Outcome, base: Study | PartSet | None) -> dict[str, Any]:
    """Return the topics and the gaps of an outcome as plain data. `base` is what its files were added to, if any."""
    before = base if isinstance(base, PartSet) else None
    return {"topics": _topics(outcome.parts, before) if outcome.parts else [], "gaps": _gaps(outcome)}


def _topics(parts: PartSet, before: PartSet | None) -> list[dict[str, Any]]:
    """Return the topics on which `parts` says something that the set `before` did not, each with its lines."""
    found = []
    for title, (noun, facts_of) in _TOPICS.items():
        old = facts_of(before) if before else {}
        new = [(name, text) for name, text in facts_of(parts).items() if text != old.get(name)]
        if new:
            lines = [{"name": name, "text": text, "was": old.get(name, "")} for name, text in new[:_MOST_LINES]]
            count = counted(len(new), noun) if noun else f"{len(new):,}"
            found.append({"title": title, "count": count, "lines": lines, "more": len(new) - len(lines)})
    return found


def _gaps(outcome: Outcome) -> list[str]:
    """Return a sentence for each figure that decides the answer, and that the files do not give."""
    if outcome.parts:
        return _gaps_of_set(outcome.parts)
    return _gaps_of_study(outcome.draft) if outcome.draft and outcome.tables else []


def _gaps_of_study(study: Study) -> list[str]:
    lacking = sum("unit_price" in supplier.assumed for supplier in study.suppliers)
    return [f"No price for {counted(lacking, 'supplier')}: it is assumed until you type it."] if lacking else []


def _gaps_of_set(parts: PartSet) -> list[str]:
    sentences = []
    if not parts.has_prices:
        sentences.append("No prices: they are assumed until you type them.")
    if count := sum(parts.yearly_demand(part) is None for part in parts.parts.values()):
        sentences.append(f"No demand for {counted(count, 'part')}: it is assumed until you type it.")
    if count := sum(bool(parts.obstacles(name)) for name in parts.parts):
        sentences.append(f"No usable offer for {counted(count, 'part')}.")
    if count := sum(bool(product.missing) for product in parts.products.values()):
        sentences.append(f"Volume, margin or parts are lacking for {counted(count, 'product')}. Add them on Parts.")
    return sentences


def _amount(value: float, currency: str | None) -> str:
    return f"{figure(value)} {currency or ''}".strip()


def _listed(names: list[str]) -> str:
    rest = len(names) - _MOST_NAMES
    return ", ".join(names[:_MOST_NAMES]) + (f" and {rest:,} more" if rest > 0 else "")


def _demands(parts: PartSet) -> Facts:
    demands = {name: parts.yearly_demand(part) for name, part in parts.parts.items()}
    return {name: f"{figure(demand)} a year" for name, demand in demands.items() if demand is not None}


def _prices(parts: PartSet) -> Facts:
    facts = {}
    for name, part in parts.parts.items():
        prices = [
            f"{row['name']} {_amount(row['unit_price'], row.get('currency', parts.settings.currency))}"
            for row in parts.supplier_rows(part)
            if row.get("unit_price") is not None
        ]
        if prices:
            facts[name] = "; ".join(prices)
    return facts


def _site_capacities(parts: PartSet) -> Facts:
    given = {name: site.capacity for name, site in parts.sites.items() if site.capacity is not None}
    return {name: f"{figure(capacity * parts.periods_a_year)} a year" for name, capacity in given.items()}


def _qualification_costs(parts: PartSet) -> Facts:
    costs = {name: site.qualification_cost for name, site in parts.sites.items()}
    return {name: _amount(cost, parts.settings.currency) for name, cost in costs.items() if cost is not None}


def _vendors(parts: PartSet) -> Facts:
    return {name: _listed(list(vendor.sites)) for name, vendor in parts.vendors.items() if vendor.sites != (name,)}


def _rebates(parts: PartSet) -> Facts:
    return {
        vendor: "; ".join(f"{percent(rate)} from {_amount(spend, parts.settings.currency)}" for spend, rate in tiers)
        for vendor, tiers in parts.rebates.items()
        if tiers
    }


def _makers(parts: PartSet) -> Facts:
    supplied = defaultdict(list)
    for site in parts.sites.values():
        for maker in listed_names(site.maker):
            supplied[maker].append(site.name)
    for part in parts.parts.values():
        for site_name, offer in part.offers.items():
            for maker in listed_names(offer.maker):
                supplied[maker].append(f"{site_name} ({part.name})")
    return {maker: f"behind {_listed(names)}" for maker, names in supplied.items()}


def _products(parts: PartSet) -> Facts:
    facts = {}
    for name, product in parts.products.items():
        volume = "no volume" if product.demand is None else f"{figure(product.demand * parts.periods_a_year)} a year"
        margin = "no margin" if product.margin is None else f"margin {_amount(product.margin, parts.settings.currency)}"
        facts[name] = f"{volume}, {margin}"
    return facts


def _bills(parts: PartSet) -> Facts:
    return {
        product: _listed([f"{figure(quantity)} × {part}" for part, quantity in bill.items()])
        for product, bill in parts.bills.items()
        if bill
    }


# By title: what its lines are counted in, unless the title says so, and the function that gives them.
_TOPICS: dict[str, tuple[str, Callable[[PartSet], Facts]]] = {
    "Products": ("", _products),
    "Bills of materials": ("product", _bills),
    "Site capacity": ("site", _site_capacities),
    "Qualification cost": ("site", _qualification_costs),
    "Sites by vendor": ("vendor", _vendors),
    "Rebates": ("vendor", _rebates),
    "Makers": ("", _makers),
    "Demand": ("part", _demands),
    "Prices": ("part", _prices),
}
