"""Join a table of makers to a set of parts: who stands behind each site or offer, where it is, and how it fails."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from ...study.makers import joined_makers, maker_key
from ...study.parts import PartSet
from ...study.parts.checks import checked
from ...study.parts.product_edits import change_makers
from ...study.problems import some
from ..applying.records import Records
from ..figures.locating import place_rows
from ..names import item_key, parts_by_key
from ..questions import count_of
from .joining import site_finder
from .supplier_list import settle_faults

_Link = tuple[str, str | None]  # a site, and the part of its offer, or None for all its parts


def with_makers(parts: PartSet, records: Records) -> PartSet:
    """Return the set with the table's makers. A row names a supplier, a part, both, or only describes its maker."""
    makers = records.values.get("maker", {})
    links = _links(parts, records)
    named: dict[_Link, dict[str, None]] = defaultdict(dict)
    for number in sorted(links.keys() & makers.keys()):
        for link in links[number]:
            named[link][makers[number]] = None
    if alternatives := [link for link, own in named.items() if link[1] and len(own) > 1]:
        who = some(list(dict.fromkeys(part or "" for _, part in alternatives)), 4)
        text = f"the several makers of {who} were taken for alternatives, so that no one of them stops the part."
        options = {"alternatives": "Any one of them will do", "all": "It needs them all"}
        if records.log.ask("several_makers", records.table.place(), text, options, "alternatives") != "all":
            named = {link: own for link, own in named.items() if link[1] is None or len(own) == 1}
    parts = _with_links(parts, {link: joined_makers(*own) for link, own in named.items()})
    known = {maker_key(maker.name): maker.name for maker in parts.site_study.makers}
    rows = {number: known[maker_key(name)] for number, name in makers.items() if maker_key(name) in known}
    records.tie_out.used.update(rows, links.keys() & makers.keys())
    records.tie_out.leave_out(records.table.rows.keys() - records.tie_out.used, "not behind any site or offer")
    if not records.tie_out.used:
        records.log.note(records.table.place(), "it names none of the sites, parts or makers. Check the spelling.")
    records.log.routine("Makers", f"{count_of(len(set(rows.values())), 'maker')} came from the table.")
    return change_makers(parts, _details(records, rows))


def _links(parts: PartSet, records: Records) -> dict[int, list[_Link]]:
    """Return by row the sites or offers that it is about."""
    finder, by_key = site_finder(parts, records.log), parts_by_key(parts)
    suppliers, items = records.texts("supplier_id") | records.texts("name"), records.texts("part")
    sites = {text: finder.find(text) for text in set(suppliers.values())}
    links: dict[int, list[_Link]] = {
        number: [(site, None) for site in sites[text]] for number, text in suppliers.items()
    }
    for number, text in items.items():
        part = parts.parts.get(text) or parts.parts.get(by_key.get(item_key(text), ""))
        own = sites[suppliers[number]] if number in suppliers else part.offers if part else ()
        links[number] = [(site, part.name) for site in own if part and site in part.offers]
    return {number: own for number, own in links.items() if own}


def _with_links(parts: PartSet, makers: dict[_Link, str | None]) -> PartSet:
    sites, offers = dict(parts.sites), {name: dict(part.offers) for name, part in parts.parts.items()}
    for (site, part), maker in makers.items():
        if part is None:
            sites[site] = sites[site].changed({"maker": maker}, f"Site “{site}”")
        else:
            offers[part][site] = offers[part][site].changed({"maker": maker}, f"Part “{part}”, Offer of “{site}”")
    each = {name: replace(part, offers=offers[name]) for name, part in parts.parts.items()}
    return checked(replace(parts, sites=sites, parts=each))


def _details(records: Records, names: dict[int, str]) -> dict[str, dict[str, Any]]:
    """Return each maker's place and disruption rate, from the first of its rows that gives them."""
    table = records.table.without(records.table.rows.keys() - names.keys())
    fields = {meaning: column for meaning, column in records.fields.items() if meaning not in ("x", "y")}
    places = place_rows(table, fields, names, records.log, records.faults)
    settle_faults(records.faults, records.log)
    columns = {"country": records.texts("country"), "disruption_rate": records.values.get("disruption_rate", {})}
    details: dict[str, dict[str, Any]] = {}
    for number, name in names.items():
        row = {field: column[number] for field, column in columns.items() if number in column}
        row |= {
            field: value for field, value in places.get(number, {}).items() if field not in ("attributes", "excluded")
        }
        details[name] = row | details.get(name, {})
    return {name: row for name, row in details.items() if row}
