"""The terms that tie the parts of a set together, as numbers."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import inf

from ..places.countries import country_key
from ..study.parts import PartSet
from ..study.parts.shared_terms import SpendShare
from ..study.problems import some, suggestion

Offer = tuple[int, int]  # a part's position among those that are awarded, and the offer's position in that part


@dataclass(frozen=True)
class SiteTerms:
    """One site that has offers. `qualification` is 0 if it supplies any part today."""

    name: str
    offers: list[Offer]
    capacity: float  # units per period for all parts together; infinite if none is given
    qualification: float


@dataclass(frozen=True)
class VendorTerms:
    """One company. `rebates` are (from this spend, rate), rising."""

    name: str
    offers: list[Offer]
    rebates: list[tuple[float, float]]


@dataclass(frozen=True)
class SpendCap:
    """The offers that share a value in one column may have at most `max_share` of all spend."""

    column: str
    value: str
    offers: list[Offer]
    max_share: float


@dataclass(frozen=True)
class SharedTerms:
    """All that links the parts. A limit that is not set is infinite.

    Attributes:
        investment_weight: The part of a qualification cost that falls within the horizon.
        notes: Sentences on the caps on spend that reach no offer, or miss some.
    """

    sites: list[SiteTerms]
    vendors: list[VendorTerms]
    spend_caps: list[SpendCap]
    budget: float
    stock_budget: float
    max_sites: float
    investment_weight: float
    notes: tuple[str, ...] = ()

    @classmethod
    def of(cls, parts: PartSet, awarded: list[str]) -> "SharedTerms":
        """Return the terms of a set, for the parts with these names."""
        rows = [parts.supplier_rows(parts.parts[name]) for name in awarded]
        by_offer = {(part, number): row for part, own in enumerate(rows) for number, row in enumerate(own)}
        at_site: dict[str, list[Offer]] = {name: [] for name in parts.sites}
        for offer, row in by_offer.items():
            at_site[row["name"]].append(offer)
        sites = []
        for name, offers in at_site.items():
            site = parts.sites[name]
            qualification = 0.0 if name in parts.present_sites else site.qualification_cost or 0.0
            if offers:
                sites.append(SiteTerms(name, offers, _or_infinite(site.capacity), qualification))
        vendors = [
            VendorTerms(vendor.name, offers, list(vendor.rebates))
            for vendor in parts.vendors.values()
            if (offers := [offer for site in vendor.sites for offer in at_site[site]])
        ]
        caps = [
            SpendCap(rule.column, value, offers, rule.max_share)
            for rule in parts.limits.spend_shares
            for value, offers in _grouped(by_offer, rule.column, rule.value).items()
        ]
        limits = parts.limits
        budget, stock_budget, max_sites = map(_or_infinite, (limits.budget, limits.stock_budget, limits.max_sites))
        notes = tuple(dict.fromkeys(note for rule in limits.spend_shares for note in _misses(by_offer, rule)))
        weight = parts.site_study.settings.investment_weight
        return cls(sites, vendors, caps, budget, stock_budget, max_sites, weight, notes)

    @property
    def link_the_parts(self) -> bool:
        """False if there is no shared term, so that each part's own cheapest plan is the best."""
        return (
            any(site.qualification or site.capacity < inf for site in self.sites)
            or any(vendor.rebates for vendor in self.vendors)
            or bool(self.spend_caps)
            or min(self.budget, self.stock_budget, self.max_sites) < inf
        )


def _or_infinite(limit: float | None) -> float:
    return inf if limit is None else limit


def _misses(rows: dict[Offer, dict], rule: SpendShare) -> Iterator[str]:
    """Yield a sentence if a cap names a group that no offer is in, and one if some offers are in no group at all."""
    groups = _grouped(rows, rule.column, None)
    if groups and rule.value and not _grouped(rows, rule.column, rule.value):
        cause = f"No offer has the {rule.column} “{rule.value}”, so the cap on its share of spend limits nothing."
        yield f"{cause} {suggestion(rule.value, groups)}"
    placed = {offer for offers in groups.values() for offer in offers}
    if blank := list(dict.fromkeys(row["name"] for offer, row in rows.items() if offer not in placed)):
        yield f"No {rule.column} is given for {some(blank, 3)}, so the cap on a share of spend misses them. Add it."


def _grouped(rows: dict[Offer, dict], column: str, only: str | None) -> dict[str, list[Offer]]:
    """Return the offers by their value in a column, for each value or for `only` one. A blank belongs to no group."""
    kind = column.casefold()
    key = country_key if kind == "country" else lambda text: text.strip().casefold()
    spelling: dict[str, str] = {}
    groups: dict[str, list[Offer]] = {}
    for offer, row in rows.items():
        own = {"country": row.get("country"), "vendor": row.get("vendor") or row["name"]}
        value = (own[kind] if kind in own else row.get("attributes", {}).get(column)) or ""
        if value.strip() and (only is None or key(value) == key(only)):
            groups.setdefault(spelling.setdefault(key(value), value), []).append(offer)
    return groups
