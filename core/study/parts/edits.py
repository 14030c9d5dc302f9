"""Edits to a set of parts. Each returns a new, validated set or raises InputError.

In a mapping of changes, None clears a field, so that it is assumed or off again.
"""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ..edit import require_names, revise
from ..fields import specs
from ..periods import change_period
from ..problems import refusal
from ..time_units import in_new_period
from ..units import from_time, names_a_time
from .checks import checked
from .entities import ForAllParts, Offer, Part
from .given import Given
from .part_set import PartSet, shared_sections_of
from .site_references import with_sites_renamed

Changes = Mapping[str, Any]
G = TypeVar("G", bound=Given)


def change_settings(parts: PartSet, changes: Changes) -> PartSet:
    """Change settings, or the rules of `ForAllParts`, for the whole set. A setting replaces each part's own.

    Demand may be text such as "480000/year", and stock such as "2 weeks", which is another quantity for each part.
    """
    if "period" in changes:
        parts = in_period(parts, changes["period"])
    rules, settings, periods_of_cover = {}, {}, {}
    for name, value in changes.items():
        if name in specs(ForAllParts):
            rules[name] = value
        elif names_a_time(name, value) and name == "demand":
            settings[name] = from_time(parts.site_study, name, value)
        elif names_a_time(name, value):
            periods_of_cover[name] = from_time(parts.site_study, name, value) / parts.site_study.settings.demand
        elif name != "period":
            settings[name] = value
    for_all = parts.for_all.changed(rules, "Settings")
    parts = checked(replace(parts, settings=parts.settings.changed(settings, "Settings"), for_all=for_all))
    usual_demand = parts.site_study.settings.demand

    def changed(part: Part) -> Part:
        own = part.settings.changed(dict.fromkeys(settings.keys() & part.settings.model_fields_set), "Settings")
        stocks = {name: periods * (own.demand or usual_demand) for name, periods in periods_of_cover.items()}
        return replace(part, settings=own.changed(stocks, f"Part “{part.name}”, Settings"))

    parts = replace(parts, parts={name: changed(part) for name, part in parts.parts.items()})
    return _with_offers(parts, _as_old_price) if settings.get("disruptions") == "over_time" else parts


def _as_old_price(offer: Offer) -> Offer:
    """Turn the price of a former source from format 1 into an `old_price`, which never undercuts today's."""
    if offer.undercuts_today is None:
        return offer
    return offer.changed({"old_price": offer.unit_price, "unit_price": None, "undercuts_today": None}, "Offer")


def _with_offers(parts: PartSet, change: Callable[[Offer], Offer]) -> PartSet:
    """Return the set with `change` applied to every offer."""
    changed = {
        name: replace(part, offers={site: change(offer) for site, offer in part.offers.items()})
        for name, part in parts.parts.items()
    }
    return replace(parts, parts=changed)


def change_shared(parts: PartSet, **sections: Any) -> PartSet:
    """Replace the name or whole `SHARED_SECTIONS` with plain data, as in `change_shared(parts, hazards=[...])`."""
    study = revise(parts.site_study, **sections)
    return replace(parts, name=study.name, **shared_sections_of(study))


def change_limits(parts: PartSet, changes: Changes) -> PartSet:
    """Change the limits on the award of all parts together."""
    return checked(replace(parts, limits=parts.limits.changed(changes, "Limits")))


def renamed(parts: PartSet, name: str) -> PartSet:
    """Give the set another name."""
    return change_shared(parts, name=name)


def only_part(parts: PartSet, wanted: str) -> PartSet:
    """Keep one part, given by its name or description, and the products that need it."""
    part = parts.find(wanted)
    bills = {name: {part.name: bill[part.name]} for name, bill in parts.bills.items() if part.name in bill}
    products = {name: parts.products[name].model_copy(update={"parts": bill}) for name, bill in bills.items()}
    sites = parts.sites | {  # one that supplies another part today stays qualified
        name: site.changed({"qualification_cost": None}, f"Site “{name}”")
        for name, site in parts.sites.items()
        if site.qualification_cost and name in parts.present_sites
    }
    return replace(parts, sites=sites, parts={part.name: part}, products=products)


def in_period(parts: PartSet, period: str | None) -> PartSet:
    """Change the calendar. Yearly figures and lengths of time stay the same."""
    if period is None:
        raise refusal("Settings, Calendar [period]", "parts are compared by the year, so they need one. Keep it.")
    if period == parts.settings.period:
        return parts
    calendar = change_period(parts.site_study, period).settings
    old_period, new_period = parts.period, period

    def converted(record: G) -> G:
        return record.changed(in_new_period(record.given(), specs(type(record)), old_period, new_period), "Calendar")

    periods = calendar.periods if parts.settings.periods else None
    settings = converted(parts.settings).changed({"period": period, "periods": periods}, "Settings")
    each = {
        name: replace(part, settings=converted(part.settings).changed({"periods": None}, "Settings"))
        for name, part in parts.parts.items()
    }
    sites = {name: converted(site) for name, site in parts.sites.items()}
    products = {name: converted(product) for name, product in parts.products.items()}
    parts = replace(parts, settings=settings, sites=sites, parts=each, products=products)
    return checked(_with_offers(parts, converted))


def change_sites(parts: PartSet, changes: Mapping[str, Changes]) -> PartSet:
    """Change sites, given by their present names, for all their parts. A change of `name` renames one everywhere."""
    require_names("site", changes, parts.sites)
    sites = {name: site.changed(changes.get(name, {}), f"Site “{name}”") for name, site in parts.sites.items()}
    names = {old: site.name for old, site in sites.items()}
    if all(old == new for old, new in names.items()):
        return checked(replace(parts, sites=sites))
    rows = [site.supplier_fields() for site in sites.values()]
    parts = change_shared(parts, suppliers=rows, **with_sites_renamed(parts.shared_sections, names))
    each = {
        name: replace(part, offers={names[site]: offer for site, offer in part.offers.items()})
        for name, part in parts.parts.items()
    }
    own_vendors = {old: site.name for old, site in sites.items() if not site.vendor}
    rebates = {own_vendors.get(vendor, vendor): steps for vendor, steps in parts.rebates.items()}
    return checked(replace(parts, sites={site.name: site for site in sites.values()}, parts=each, rebates=rebates))


def change_parts(parts: PartSet, changes: Mapping[str, Changes]) -> PartSet:
    """Change the own settings of some parts, such as their demand."""
    require_names("part", changes, parts.parts)
    each = dict(parts.parts)
    for name, row in changes.items():
        each[name] = replace(each[name], settings=each[name].settings.changed(row, f"Part “{name}”, Settings"))
        if row.get("demand"):  # a part whose demand is typed is still bought
            each[name] = replace(each[name], last_ordered="")
    edited = replace(parts, parts=each)
    for name in changes:
        edited.study(name)  # raises InputError if the new figures contradict the others
    return edited


def with_primaries(parts: PartSet, names: Collection[str]) -> PartSet:
    """Require these sites, and no others, for every part that they offer."""
    parts = _with_offers(parts, lambda offer: offer.changed({"primary": None}, "Offer"))
    changes: dict[str, Changes] = {name: {"primary": None} for name in parts.sites}
    return change_sites(parts, changes | {name: {"primary": True} for name in names})


def with_estimates(parts: PartSet, wanted: bool) -> PartSet:
    """Take the estimates from late deliveries, or give them back. A figure that the user gave stays either way."""
    changes: dict[str, Changes] = {}
    for name, late in parts.late.items():
        site, estimate = parts.sites[name], late.site_fields(parts.period)
        given = site.supplier_fields()
        if wanted and site.disruption_rate is None and site.disruption_probability is None:
            changes[name] = {field: value for field, value in estimate.items() if field not in given}
        elif not wanted and site.uses_estimate:
            # A change of calendar leaves the recovery time a rounding error away from the estimate.
            unedited = [field for field, value in estimate.items() if abs(given.get(field, 0) - value) <= 1e-3 * value]
            changes[name] = dict.fromkeys(unedited)
    return change_sites(parts, changes)
