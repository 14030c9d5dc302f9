"""Edits to the products of a set of parts and to the makers behind its sites. Each returns a new, validated set."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import TypeVar

from .. import edit
from ..edit import Changes, require_names
from ..makers import maker_key
from ..problems import refusal
from .checks import checked
from .edits import change_shared, change_sites
from .entities import Terms
from .part_set import PartSet
from .products import Product

T = TypeVar("T", bound=Terms)


def change_products(parts: PartSet, changes: Mapping[str, Changes]) -> PartSet:
    """Change products, given by their present names, and add those that are new.

    `demand` is per period, and `parts` replaces the whole bill. A change of `name` renames a product everywhere.
    """
    products = dict(parts.products)
    for name, row in changes.items():
        place = f"Product “{name}”"
        blank = Product.model_construct().changed({"name": name}, place)
        products[name] = products.get(name, blank).changed(row, place)
    names = {old: product.name for old, product in products.items() if old not in parts.parts}
    renamed: dict[str, Product] = {}
    for product in products.values():
        if product.name in renamed:
            raise refusal(f"Product “{product.name}”", "the name is used 2 times. Give each a name of its own.")
        bill = {names.get(component, component): quantity for component, quantity in product.parts.items()}
        renamed[product.name] = product.model_copy(update={"parts": bill}) if bill else product
    return checked(replace(parts, products=renamed))


def remove_products(parts: PartSet, names: Collection[str]) -> PartSet:
    """Remove products. One that is a sub-assembly of another is replaced there by its parts."""
    require_names("product", names, parts.products)
    kept = {
        name: product.model_copy(update={"parts": parts.bills[name]}) if product.parts.keys() & set(names) else product
        for name, product in parts.products.items()
        if name not in names
    }
    return checked(replace(parts, products=kept))


def set_maker(parts: PartSet, maker: str | None, site: str, part: str | None = None) -> PartSet:
    """Say who stands behind a site, or behind its offer for one `part`. Several are joined by ";", and None clears."""
    if part is None:
        return change_sites(parts, {site: {"maker": maker}})
    found = parts.find(part)
    require_names("site", [site], found.offers)
    offer = found.offers[site].changed({"maker": maker}, f"Part “{found.name}”, Offer of “{site}”")
    return checked(
        replace(parts, parts=parts.parts | {found.name: replace(found, offers=found.offers | {site: offer})})
    )


def change_makers(parts: PartSet, changes: Mapping[str, Changes]) -> PartSet:
    """Change the rate, place or country of makers. A change of `name` renames one everywhere."""
    study = edit.change_makers(parts.site_study, changes).to_dict()
    names = {maker_key(old): row["name"] for old, row in changes.items() if row.get("name")}

    def renamed(terms: T) -> T:
        return terms.changed({"maker": edit.with_makers_renamed(terms.maker, names)}, "Maker") if terms.maker else terms

    parts = change_shared(parts, **{key: study.get(key) for key in ("suppliers", "makers", "hazards", "evidence")})
    each = {
        name: replace(part, offers={site: renamed(offer) for site, offer in part.offers.items()})
        for name, part in parts.parts.items()
    }
    return checked(replace(parts, sites={name: renamed(site) for name, site in parts.sites.items()}, parts=each))
