"""From plain data to a validated set of parts, with every problem reported at once."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import Field, StrictBool

from ..currencies import currency_fault
from ..fields import specs
from ..parse import parse_section, parse_study
from ..problems import InputError, Problem, refusal, suggestion
from ..schema import Study
from ..sections import Name, Section, Supplier, Text
from .checks import checked
from .entities import ForAllParts, GivenSettings, Offer, Part, Site
from .given import Data, given_in
from .late_deliveries import LateDeliveries
from .part_set import MOST_OFFERS, MOST_PARTS, PartSet, shared_sections_of
from .products import MOST_PRODUCTS, Product
from .saving import FORMAT
from .shared_terms import Limits, Rebate, SpendShare, VendorTerms

_PLACE = "Set of parts"
# The parts' amounts could not be added up if these differed from part to part.
_SAME_FOR_ALL_PARTS = ("period", "horizon", "currency", "exchange_rates")


class _SavedSet(Section):
    """The keys of a saved set. What they hold is checked apart, so that each problem names its own place."""

    format: Any = None
    sites: Any
    parts: list[Any]
    for_all: dict[str, Any] = Field(default_factory=dict)
    late: dict[str, Any] = Field(default_factory=dict)
    notes: tuple[Problem, ...] = ()
    vendors: list[Any] = Field(default_factory=list)
    limits: dict[str, Any] = Field(default_factory=dict)
    products: list[Any] = Field(default_factory=list)
    stop_together: tuple[tuple[Name, ...], ...] | None = None


class _SavedPart(Section):
    """The keys of a saved part. `offers`, `breaks` and `old_prices` are by site."""

    name: Name
    description: Text = ""
    settings: dict[str, Any] = Field(default_factory=dict)
    offers: dict[str, dict[str, Any]] = Field(default_factory=dict)
    breaks: dict[str, Any] = Field(default_factory=dict)
    old_prices: dict[str, StrictBool] = Field(default_factory=dict)
    notes: tuple[Problem, ...] = ()
    problems: tuple[Problem, ...] = ()
    last_ordered: Text = ""


def is_set(data: object) -> bool:
    """Return whether JSON data is meant as a set of parts. A study has neither of its two keys."""
    return isinstance(data, Mapping) and ("sites" in data or "parts" in data)


def parse_set(data: Mapping[str, Any], *, keep_bad_parts: bool = False) -> PartSet:
    """Validate a set of parts in format 1 or 2.

    Args:
        data: As `PartSet.to_dict` gives it. Any key but "sites" and "parts" may be left out.
        keep_bad_parts: If true, a bad figure in a part's settings or offers is left out and becomes one of that
            part's `problems`, so that it stops only that part.

    Raises:
        InputError: With all the problems that were found.
    """
    _check_format(data)
    problems: list[Problem] = []
    saved = parse_section(_SavedSet, data, _PLACE, problems)
    if saved is None:
        raise InputError(problems)
    _check_counts(saved.parts, saved.products)
    try:
        site_study = _parse_site_study(saved.sites)
    except InputError as error:
        raise InputError([*problems, *error.problems]) from None
    given = given_in(site_study)
    sites = _parse_sites(given["suppliers"], saved.late, problems)
    for_all = parse_section(ForAllParts, saved.for_all, "For all parts", problems) or ForAllParts()
    parsed = (_parse_part(row, number, sites, problems, keep_bad_parts) for number, row in enumerate(saved.parts, 1))
    parts = [part for part in parsed if part is not None]
    problems += _repeated("Part", [part.name for part in parts])
    rebates, limits = _parse_rebates(saved.vendors, problems), _parse_limits(saved.limits, problems)
    products = _parse_products(saved.products, problems)
    if problems:
        raise InputError(problems)
    found = PartSet(
        site_study.name,
        sites,
        {part.name: part for part in parts},
        GivenSettings.model_validate(given["settings"]),
        for_all,
        saved.notes,
        rebates,
        limits,
        products,
        saved.stop_together,
        **shared_sections_of(site_study),
    )
    return checked(found)


def _place(noun: str, number: int, row: Any) -> str:
    """Name an entry of a list for a message: by its name if it has one, and else by its number."""
    name = row.get("name") if isinstance(row, Mapping) else None
    return f"{noun} “{name[:80]}”" if isinstance(name, str) and name.strip() else f"{noun} {number}"


def _repeated(noun: str, names: list[str]) -> list[Problem]:
    return [
        Problem(f"{noun} “{name}”", f"the name is used {count} times. Give each a name of its own.")
        for name, count in Counter(names).items()
        if count > 1
    ]


def _parse_rebates(rows: list[Any], problems: list[Problem]) -> dict[str, tuple[Rebate, ...]]:
    parsed = (parse_section(VendorTerms, row, _place("Vendor", n, row), problems) for n, row in enumerate(rows, 1))
    vendors = [vendor for vendor in parsed if vendor is not None]
    problems += _repeated("Vendor", [vendor.name for vendor in vendors])
    return {vendor.name: vendor.rebates for vendor in vendors if vendor.rebates}


def _parse_products(rows: list[Any], problems: list[Problem]) -> dict[str, Product]:
    parsed = (parse_section(Product, row, _place("Product", n, row), problems) for n, row in enumerate(rows, 1))
    products = [product for product in parsed if product is not None]
    problems += _repeated("Product", [product.name for product in products])
    return {product.name: product for product in products}


def _parse_limits(values: Data, problems: list[Problem]) -> Limits:
    if isinstance(rows := values.get("spend_shares"), list):
        shares = [
            parse_section(SpendShare, row, f"Limits, Share of spend {n}", problems) for n, row in enumerate(rows, 1)
        ]
        values = values | {"spend_shares": [share for share in shares if share is not None] or None}
    return parse_section(Limits, values, "Limits", problems) or Limits()


def _check_format(data: Mapping[str, Any]) -> None:
    if not isinstance(data, Mapping):
        raise refusal(_PLACE, "it is not a JSON object. A set starts with { and has “sites” and “parts”.")
    version = data.get("format", FORMAT)
    if isinstance(version, int | float) and version > FORMAT:
        raise refusal(_PLACE, f"it has format {version}, newer than format {FORMAT}. Update Second Source to open it.")
    if version not in range(1, FORMAT + 1) or isinstance(version, bool):
        raise refusal(_PLACE, f'format {repr(version)[:40]} is not known. Write "format": {FORMAT}.')


def _check_counts(parts: list[Any], products: list[Any]) -> None:
    if not parts:
        raise refusal(f"{_PLACE}, parts", "the list is empty. Add a part.")
    offers = sum(len(row["offers"]) for row in parts if isinstance(row, dict) and isinstance(row.get("offers"), dict))
    for count, most, things in (
        (len(parts), MOST_PARTS, "parts"),
        (offers, MOST_OFFERS, "pairs of a part and a site"),
        (len(products), MOST_PRODUCTS, "products"),
    ):
        if count > most:
            cause = f"it has {count:,} {things}, past the limit of {most:,}."
            raise refusal(_PLACE, f"{cause} Split it by category or by plant.")


def _parse_site_study(data: Any) -> Study:
    """Validate what is saved under "sites", which is laid out as a study."""
    try:
        study = parse_study(data)
    except InputError as error:
        raise error.within("Sites") from None
    if not study.settings.period:
        text = 'it is missing, and parts are compared by the year. Add one, such as "period": "week".'
        raise refusal("Sites, Settings, Calendar [period]", text)
    return study


def _parse_sites(rows: list[Data], late: Data, problems: list[Problem]) -> dict[str, Site]:
    estimates = {
        site: parse_section(LateDeliveries, row, f"Late deliveries of “{site}”", problems) for site, row in late.items()
    }
    sites = {}
    for row in rows:
        name = row["name"]
        sites[name] = parse_section(Site, row | {"late": estimates.get(name)}, f"Site “{name}”", problems) or Site(
            name=name
        )
    problems += _unknown_sites("Late deliveries", late, sites)
    return sites


def _unknown_sites(place: str, by_site: Mapping[str, Any], sites: Mapping[str, Site]) -> list[Problem]:
    unknown = [name for name in by_site if name not in sites]
    return [Problem(place, f"there is no site “{name}”. {suggestion(name, sites)}") for name in unknown]


def _parse_part(
    row: Any, number: int, sites: Mapping[str, Site], problems: list[Problem], keep_bad: bool
) -> Part | None:
    place = _place("Part", number, row)
    saved = parse_section(_SavedPart, row, place, problems)
    if saved is None:
        return None
    problems += _unknown_sites(place, saved.offers, sites)
    for site in saved.breaks | saved.old_prices:
        if site not in saved.offers:
            text = f"it has a price break or an old price for “{site}”, but no offer. Add that site to its “offers”."
            problems.append(Problem(place, text))
    faults: list[Problem] = []
    settings = _parse_part_settings(saved.settings, faults)
    offers = {site: _parse_offer(saved, site, faults) for site in saved.offers}
    part = Part(saved.name, saved.description, settings, offers, saved.notes, saved.problems, saved.last_ordered)
    if keep_bad:
        return replace(part, problems=(*part.problems, *faults))
    problems += [fault.within(place) for fault in faults]
    return part


def _parse_part_settings(values: Data, faults: list[Problem]) -> GivenSettings:
    for name in _SAME_FOR_ALL_PARTS:
        if name in values:
            text = "it must be the same for all parts. Move it to the settings under “sites”."
            faults.append(Problem(f"Settings, {specs(GivenSettings)[name].label} [{name}]", text))
    own = {name: value for name, value in values.items() if name not in _SAME_FOR_ALL_PARTS}
    return parse_section(GivenSettings, own, "Settings", faults) or GivenSettings()


def _parse_offer(part: _SavedPart, site: str, faults: list[Problem]) -> Offer:
    place = f"Offer of “{site}”"
    values = {"breaks": part.breaks.get(site), "undercuts_today": part.old_prices.get(site)} | part.offers[site]
    for name in part.offers[site]:
        if (spec := specs(Supplier).get(name)) and spec.shared:
            text = "it belongs to the site, whichever part that makes. Move it to the site's entry under “sites”."
            faults.append(Problem(f"{place}, {spec.label} [{name}]", text))
            del values[name]
    offer = parse_section(Offer, values, place, faults) or Offer()
    if offer.currency and (fault := currency_fault(offer.currency)):
        faults.append(Problem(f"{place}, Currency [currency]", fault))
    return offer
