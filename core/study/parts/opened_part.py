"""Taking an edit that was made on one part's study back into the set.

Each edited field goes to where it is declared. A supplier's `shared` field goes to the site and any other to the
offer; a `shared` setting goes to the whole set and any other to the part. The firm, hazards and rules go to the set.
"""

from dataclasses import replace
from math import isclose
from typing import Any

from ..fields import specs
from ..problems import refusal
from ..schema import Study
from ..sections import Section, Settings, Supplier
from . import edits
from .checks import checked
from .entities import Offer, Site
from .given import Data, given_in
from .part_set import ESTIMATED, SHARED_SECTIONS, PartSet
from .site_references import groups_among, with_other_sites


def with_study(parts: PartSet, name: str, study: Study) -> PartSet:
    """Return the set in which the study of the part `name` is the edited `study`.

    A field that is cleared falls back on the site's or the set's value, where there is one.

    Raises:
        InputError: If the edit contradicts something elsewhere in the set.
    """
    if study.name != parts.study_name(name):
        parts = edits.renamed(parts, study.name.replace(f" · {name}", ""))
    parts = edits.in_period(parts, study.settings.period)
    after = given_in(study)
    parts = _with_renamed_sites(parts, name, after["suppliers"])
    before, unedited = given_in(parts.study(name)), parts.parts[name]

    for_set, for_part = _split(Settings, _edited_fields(before["settings"], after["settings"]))
    if name in parts.derived_costs and for_part.keys() & {"shortage_cost", "derived_shortage_cost"}:
        text = "it is derived from the margins of the products that use this part. Change those, under Parts, Inputs."
        raise refusal("Cost of a unit short", text, code="derived", field="shortage_cost")
    parts = _with_suppliers(parts, name, before, after)
    if for_set:
        parts = edits.change_settings(parts, for_set)
    parts = edits.change_parts(parts, {name: for_part})
    if (part := parts.parts[name]) != unedited:  # the user has mended it, so its unreadable cells no longer matter
        parts = replace(parts, parts=parts.parts | {name: replace(part, problems=())})
    return checked(parts)


def _edited_fields(before: Data, after: Data) -> Data:
    """Return the new value of each field that the edit changed, which is None where it was cleared."""

    def same(old: Any, new: Any) -> bool:
        if isinstance(old, float) and isinstance(new, float):
            return isclose(old, new, rel_tol=1e-9)  # a change of calendar leaves rounding errors
        return bool(old == new)

    return {field: after.get(field) for field in before | after if not same(before.get(field), after.get(field))}


def _split(section: type[Section], changes: Data) -> tuple[Data, Data]:
    """Return the changes to the fields that are declared as `shared`, and the others."""
    shared = {field: value for field, value in changes.items() if specs(section)[field].shared}
    return shared, {field: value for field, value in changes.items() if field not in shared}


def _with_renamed_sites(parts: PartSet, name: str, rows: list[Data]) -> PartSet:
    """Rename each site whose row has a new name, and is otherwise the same and in the same position."""
    earlier_rows = given_in(parts.study(name))["suppliers"]
    if len(rows) != len(earlier_rows):
        return parts
    changes = {
        earlier["name"]: {"name": row["name"]}
        for earlier, row in zip(earlier_rows, rows, strict=True)
        if row["name"] not in parts.sites and _edited_fields(earlier, row).keys() == {"name"}
    }
    return edits.change_sites(parts, changes) if changes else parts


def _with_suppliers(parts: PartSet, name: str, before: Data, after: Data) -> PartSet:
    """Take back the suppliers together with the hazards and rules, which may name a new one."""
    part, sites, offers = parts.parts[name], dict(parts.sites), {}
    earlier_rows = {row["name"]: row for row in before["suppliers"]}
    for row in after["suppliers"]:
        site = row["name"]
        sites[site], offers[site] = _edited_supplier(
            sites.get(site) or Site(name=site), part.offers.get(site, Offer()), earlier_rows.get(site, {}), row
        )
    sections = with_other_sites(after, parts.shared_sections, offers)
    groups = parts.shared_sections.get("groups", [])
    editable = groups_among(before.get("groups", []), after["suppliers"])
    sections["groups"] = [*after.get("groups", ()), *(group for group in groups if group not in editable)]
    shown = {maker["name"] for maker in (*before.get("makers", ()), *after.get("makers", ()))}
    others = [maker for maker in parts.shared_sections.get("makers", ()) if maker["name"] not in shown]
    sections["makers"] = [*after.get("makers", ()), *others]
    edited = {key: sections.get(key) for key in SHARED_SECTIONS if before.get(key) != after.get(key)}
    parts = edits.change_shared(parts, suppliers=[site.supplier_fields() for site in sites.values()], **edited)
    return replace(parts, sites=sites, parts=parts.parts | {name: replace(part, offers=offers)})


def _edited_supplier(site: Site, offer: Offer, before: Data, after: Data) -> tuple[Site, Offer]:
    for_site, for_offer = _split(Supplier, _edited_fields(before, after))
    if "attributes" in for_offer:
        # A text column describes the site, unless it came with this offer.
        columns = _edited_fields(before.get("attributes", {}), after.get("attributes", {}))
        columns.pop(ESTIMATED, None)
        of_offer = {column: text for column, text in columns.items() if column in offer.attributes}
        of_site = {column: text for column, text in columns.items() if column not in of_offer}
        for_site["attributes"] = _without_cleared(site.attributes | of_site)
        for_offer["attributes"] = _without_cleared(offer.attributes | of_offer)
    if for_offer.get("unit_price") is not None:  # a typed price replaces the price breaks
        for_offer.setdefault("breaks", None)
    if for_offer.keys() & {"unit_price", "max_share"}:
        for_offer["undercuts_today"] = None
    place = f"Supplier “{site.name}”"
    return site.changed(for_site, place), offer.changed(for_offer, place)


def _without_cleared(values: Data) -> Data:
    return {key: value for key, value in values.items() if value is not None}
