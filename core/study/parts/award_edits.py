"""Edits that steer a joint award. Each returns a new, validated set or raises InputError.

A lock and a bar are ordinary inputs, so they are saved, undone and read from files like any other. A part is locked
to the offer that is required and has a minimum share of 100%. A site is barred if it is excluded for all its parts.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..edit import require_names
from ..problems import refusal, some
from ..units import figure
from . import edits
from .checks import checked
from .part_set import PartSet
from .shared_terms import SpendShare, VendorTerms

_LOCKED = {"primary": True, "min_share": 1.0}


def change_offers(parts: PartSet, changes: Mapping[str, Mapping[str, edits.Changes]]) -> PartSet:
    """Change some offers, given by part and then by site. A price and price breaks replace each other."""
    require_names("part", changes, parts.parts)
    each = dict(parts.parts)
    for name, rows in changes.items():
        offers = dict(each[name].offers)
        require_names("site", rows, offers)
        for site, row in rows.items():
            replaced: dict[str, Any] = {}
            if row.get("unit_price") is not None or row.get("breaks"):
                replaced = dict.fromkeys(("unit_price", "breaks", "undercuts_today"))
            offers[site] = offers[site].changed(replaced | dict(row), f"Part “{name}”, Supplier “{site}”")
        each[name] = replace(each[name], offers=offers)
    edited = replace(parts, parts=each)
    for name in changes:
        edited.study(name)  # raises InputError if the new figures contradict the others
    return edited


def change_rebates(parts: PartSet, changes: Mapping[str, Sequence[Sequence[float]] | None]) -> PartSet:
    """Replace some vendors' rebates, each a list of [from this spend, rate]."""
    rebates = dict(parts.rebates)
    for name, steps in changes.items():
        rebates[name] = VendorTerms(name=name).changed({"rebates": steps or []}, f"Vendor “{name}”").rebates
    return checked(replace(parts, rebates={name: steps for name, steps in rebates.items() if steps}))


def with_spend_share(parts: PartSet, column: str, value: str | None, max_share: Any) -> PartSet:
    """Cap one group's part of all spend, or with no `value` that of each group in the column. None lifts the cap."""
    rules = [
        rule.given()
        for rule in parts.limits.spend_shares
        if (rule.column.casefold(), (rule.value or "").casefold()) != (column.casefold(), (value or "").casefold())
    ]
    if max_share is not None:
        fields = {"column": column, "value": value or None, "max_share": max_share}
        rules.append(SpendShare.model_construct().changed(fields, "Limits, Share of spend").given())
    return edits.change_limits(parts, {"spend_shares": rules})


def locks(parts: PartSet) -> dict[str, str]:
    """Return the site that each locked part is locked to."""
    return {
        name: site
        for name, part in parts.parts.items()
        for site, offer in part.offers.items()
        if _LOCKED.items() <= {field: getattr(offer, field) for field in _LOCKED}.items()
    }


def bars(parts: PartSet) -> list[str]:
    """Return the sites that are barred."""
    return [name for name, site in parts.sites.items() if site.excluded]


def lock(parts: PartSet, name: str, site: str) -> PartSet:
    """Give one site the whole of a part's award. Others may still be its backups."""
    parts = unlock(parts, [name])
    require_names("site", [site], parts.parts[name].offers)
    study, place = parts.study(name), f"Lock of “{name}”"
    supplier, demand = study.supplier(site), study.settings.demand
    most = supplier.capacity + (supplier.max_expansion if supplier.expansion_cost is not None else 0)
    needed, can_deliver = (figure(units * parts.periods_a_year) for units in (demand, most))
    if supplier.excluded:
        raise refusal(place, f"“{site}” is barred. Admit it first, or choose another supplier.")
    if most < demand * (1 - 1e-9):
        cause = f"“{site}” can deliver {can_deliver} units a year, and {needed} are needed."
        raise refusal(place, f"{cause} Raise its capacity under Inputs, or choose another supplier.")
    if (supplier.minimum_order or 0) > demand * parts.periods_a_year * (1 + 1e-9):
        cause = f"the {needed} units of a year are below the minimum order of “{site}”."
        raise refusal(place, f"{cause} Change that under Inputs, or choose another supplier.")
    if supplier.max_share is not None and supplier.max_share < 1:
        cause = f"“{site}” may have at most {supplier.max_share:.0%} of it."
        raise refusal(place, f"{cause} Give it a current price or a higher maximum share, or choose another supplier.")
    return change_offers(parts, {name: {site: _LOCKED}})


def unlock(parts: PartSet, names: Iterable[str]) -> PartSet:
    """Lift the locks of these parts, where they have any."""
    locked = locks(parts)
    return change_offers(parts, {name: {locked[name]: dict.fromkeys(_LOCKED)} for name in names if name in locked})


def bar(parts: PartSet, site: str) -> PartSet:
    """Keep a site out of the award, also as a backup."""
    require_names("site", [site], parts.sites)
    offered = {name: parts.supplier_rows(part) for name, part in parts.parts.items() if site in part.offers}
    place = f"Bar on “{site}”"
    if only := [name for name, rows in offered.items() if all(r["name"] == site or r.get("excluded") for r in rows)]:
        raise refusal(place, f"it is the only source of {some(only, 3)}. Add another quote first.")
    if tied := [name for name, rows in offered.items() if any(r["name"] == site and r.get("primary") for r in rows)]:
        raise refusal(place, f"it is required for {some(tied, 3)}. Lift that lock first.")
    admitted = [name for name in offered if parts.parts[name].offers[site].excluded is False]
    parts = change_offers(parts, {name: {site: {"excluded": None}} for name in admitted})
    return edits.change_sites(parts, {site: {"excluded": True}})


def admit(parts: PartSet, sites: Iterable[str]) -> PartSet:
    """Lift the bars on these sites."""
    return edits.change_sites(parts, {site: {"excluded": None} for site in sites})
