"""Join a second table to a set of parts: a list of items, a vendor master, or further quotes."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from ...places.labels import MATCHED_TOWN
from ...study import Problem
from ...study.makers import joined_makers
from ...study.parts import PartSet, edits, parse_set
from ...study.problems import some
from ..applying.cutting import shared_fields
from ..applying.records import Records
from ..meanings import NAMES, SETTINGS
from ..names import SiteFinder, item_key, parts_by_key
from ..questions import ImportLog
from ..tables.table import Table
from .sites import SUPPLIER_NUMBER
from .supplier_list import settle_faults, supplier_rows

Data = dict[str, Any]
_MOST_MAKERS = 50  # of one site


def with_items(parts: PartSet, records: Records) -> PartSet:
    """Return the set with each listed part's description, demand, stock and cost of a unit short."""
    known, descriptions, described, changes = parts_by_key(parts), records.texts("description"), {}, {}
    for number, text in records.parts.items():
        by_description = known.get(item_key(descriptions[number])) if number in descriptions else None
        if name := (text in parts.parts and text) or known.get(item_key(text)) or by_description:
            changes[name] = {key: value for key, value in records.row(number).items() if key in SETTINGS}
            if descriptions.get(number, name) != name:
                described[name] = replace(parts.parts[name], description=descriptions[number][:300])
            records.tie_out.used.add(number)
    records.tie_out.leave_out(records.parts.keys() - records.tie_out.used, "not among the parts")
    settle_faults(records.faults, records.log)
    taken = some([records.fields[name].label for name in SETTINGS if name in records.fields]) or "no figure"
    _tell(records, "parts", changes, parts.parts, f"They took {taken} from it.")
    return edits.change_parts(replace(parts, parts=parts.parts | described), changes)


def site_finder(parts: PartSet, log: ImportLog) -> SiteFinder:
    numbers = {name: site.attributes.get(SUPPLIER_NUMBER, name) for name, site in parts.sites.items()}
    return SiteFinder(parts.sites, log, numbers)


def vendor_rows(parts: PartSet, table: Table, log: ImportLog) -> tuple[str, dict[str, list[int]]]:
    """Return the meaning of the column that names most of the set's sites, and the rows of each site by it."""
    finder, fields = site_finder(parts, log), shared_fields(table.columns)
    matches = {meaning: finder.rows_by_site(table.texts(fields.get(meaning))) for meaning in NAMES}
    return max(matches.items(), key=lambda match: len(match[1]))


def with_vendors(parts: PartSet, records: Records) -> PartSet:
    """Return the set with what a vendor master says of each site, which holds for all the site's parts."""
    key, numbers = vendor_rows(parts, records.table, records.log)
    rows = supplier_rows(records, records.texts("name"))
    found: dict[str, list[Data]] = defaultdict(list)
    for site, own in numbers.items():
        for number in own:
            row = _without(rows[number], *SETTINGS, "incumbent", "current_share")
            if number in records.values.get("site_capacity", ()):
                row["capacity"] = records.values["site_capacity"][number]
            if "maker" in row:  # a site has a row for each of those that it depends on
                row["maker"] = joined_makers(*(rows[each].get("maker") for each in own[:_MOST_MAKERS]))
                row["attributes"] = _without(row["attributes"], records.fields["maker"].label)
            if row not in found[site]:
                found[site].append(row)
    records.tie_out.used.update(rows)
    if clashes := [site for site, own in found.items() if len(own) > 1]:
        text = f"several rows disagree about {some(clashes)}, so none was taken. Keep one of each."
        records.log.note(records.table.place(), text)
    sites = {name: parts.sites[name].supplier_fields() for name, own in found.items() if len(own) == 1}
    changes = {name: _vendor(site, found[name][0], by_number=key == "supplier_id") for name, site in sites.items()}
    taken = set(parts.sites)
    for site, row in changes.items():
        if row["name"] != site:
            row["name"] = f"{row['name']} ({site})" if row["name"] in taken else row["name"]
            taken.add(row["name"])
    _tell(records, "sites", changes, parts.sites, "What it says of a site holds for all its parts.")
    return edits.change_sites(parts, changes)


def with_quotes(parts: PartSet, more: PartSet, log: ImportLog) -> PartSet:
    """Return the set with further offers, from its sites or new ones. Today's shares stay, where there are some."""
    data, new_sites = parts.to_dict(), list(more.sites)
    names = {name: name for name in new_sites}
    for site, positions in site_finder(parts, log).rows_by_site(dict(enumerate(new_sites))).items():
        if len(positions) == 1 and names[new := new_sites[positions[0]]] not in parts.sites:
            names[new] = site
    sites = {row["name"]: row for row in data["sites"]["suppliers"]}
    for name, new_site in more.sites.items():
        sites[names[name]] = new_site.supplier_fields() | sites.get(names[name], {})
    rows = {item_key(row["name"]): row for row in data["parts"]}
    for new in more.to_dict()["parts"]:
        if not (old := rows.get(item_key(new["name"]))):
            old = rows[item_key(new["name"])] = {"name": new["name"]}
            data["parts"].append(old)
        _add_offers(old, new, names)
    added = len(data["parts"]) - len(parts.parts)
    log.routine("Quotes", f"the second table has quotes for {len(more.parts):,} parts, of which {added:,} are new.")
    del data["format"]
    return parse_set(data | {"sites": data["sites"] | {"suppliers": list(sites.values())}}, keep_bad_parts=True)


def _add_offers(old: Data, new: Data, names: dict[str, str]) -> None:
    """Change the saved form of a part, `old`, by what `new` says. `names` gives the set's name of each new site."""
    offers, breaks = old.setdefault("offers", {}), old.setdefault("breaks", {})
    has_award = any(offer.get("current_share") for offer in offers.values())
    for site, offer in new.get("offers", {}).items():
        name, earlier = names[site], offers.get(names[site], {})
        if "unit_price" in offer or site in new.get("breaks", ()):
            earlier = _without(earlier, "unit_price", "old_price", "currency")
            breaks.pop(name, None)
            old.get("old_prices", {}).pop(name, None)
        offers[name] = earlier | (_without(offer, "current_share") if has_award else offer)
    breaks |= {names[site]: steps for site, steps in new.get("breaks", {}).items()}
    requoted = {names[site] for site in new.get("offers", ())}
    notes = [note for note in map(Problem.from_stored, old.get("notes", ())) if note.place not in requoted]
    old |= {
        "description": old.get("description") or new.get("description", ""),
        "settings": old.get("settings", {}) | new.get("settings", {}),
        "notes": [*notes, *new.get("notes", ())],
        "problems": [*old.get("problems", ()), *new.get("problems", ())],
    }
    if "demand" in new.get("settings", ()):
        old.pop("last_ordered", None)


def _vendor(site: Data, row: Data, by_number: bool) -> Data:
    """Return the changes to a site. Its own coordinates outrank a town, and a site known by number takes its name."""
    if "latitude" in site and MATCHED_TOWN not in site.get("attributes", {}):
        row = without_town_centre(row)
    attributes = site.get("attributes", {}) | row["attributes"]
    if by_number and "name" in row and SUPPLIER_NUMBER not in attributes:
        return row | {"attributes": attributes | {SUPPLIER_NUMBER: site["name"]}}
    return row | {"name": site["name"], "attributes": attributes}


def without_town_centre(row: Data) -> Data:
    """Return a supplier's row without coordinates that were only looked up from its town."""
    if MATCHED_TOWN not in row["attributes"]:
        return row
    return _without(row, "latitude", "longitude") | {"attributes": _without(row["attributes"], MATCHED_TOWN)}


def _without(row: Data, *keys: str) -> Data:
    return {key: value for key, value in row.items() if key not in keys}


def _tell(records: Records, noun: str, found: Collection[str], every: Collection[str], outcome: str) -> None:
    place = records.table.place() if records.table.sheet.name else "Second table"
    records.log.routine(place, f"it was joined to {len(found):,} of {len(every):,} {noun}. {outcome}")
    if left := [name for name in every if name not in found]:
        records.log.note(place, f"it has no row for {some(left)}.")
