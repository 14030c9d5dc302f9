"""A second table, joined by name or number: a vendor master, the items, more quotes, or the orders' headers."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from ...places.labels import MATCHED_TOWN
from ...study import Problem
from ...study.parts import PartSet, part_key
from ...study.parts.edits import change_sites
from ...study.problems import some
from ..questions import ImportLog
from ..suppliers.columns import SETTINGS
from ..suppliers.headers import OWN_NAME, Recognised
from ..suppliers.locating import with_degrees
from ..suppliers.supplier_list import settle, suppliers_of
from ..suppliers.terms import terms_of
from ..tables.table import Column, Table
from ..tables.units import unit_in
from .columns import DATES, part_columns
from .drafts import BoughtPart, Data, drafts_of, set_of, site_rows
from .rows import read_rows
from .shapes import supplier_fields
from .site_places import PLACES, SUPPLIER_NUMBER, site_key, spellings_of, vendor_key

_OF_AN_ORDER = ("name", "supplier_id", "currency", *PLACES)


def with_order_headers(lines: Table, headers: Table, log: ImportLog) -> Table | None:
    """The lines with their order's supplier, dates and status. None unless `headers` has a row for each order."""
    quiet = ImportLog()
    own, theirs = part_columns(lines, ImportLog(log.choices)), part_columns(headers, quiet)
    if "order" not in own or "order" not in theirs or "part" in theirs:
        return None
    have = {column.recognised.field for column in lines.columns if column.recognised}
    wanted = [c for c in headers.columns if c.recognised and c.recognised.field in set(_OF_AN_ORDER) - have]
    wanted += [theirs[key] for key in (*DATES, "line_status", "cancelled") if key in theirs and key not in own]
    orders = {site_key(text): headers.rows[number] for number, text in headers.texts(theirs["order"]).items()}
    width, keys = len(next(iter(lines.rows.values()), ())), lines.texts(own["order"])
    found = {text: orders.get(site_key(text)) for text in set(keys.values())}
    rows = {
        number: row + [order[c.index] if (order := found.get(keys.get(number, ""))) else "" for c in wanted]
        for number, row in lines.rows.items()
    }
    log.routine("Orders", f"{some([column.label for column in wanted])} came from the table of orders.")
    added = [replace(column, index=width + position) for position, column in enumerate(wanted)]
    return replace(lines, header_width=width + len(wanted), columns=[*lines.columns, *added], rows=rows)


def with_items(parts: PartSet, table: Table, log: ImportLog, told: Mapping[str, Any]) -> PartSet | None:
    """Each part's description, demand, stock and cost of a unit short. None if no column names the parts."""
    own = part_columns(table, log)
    known = {_item_key(p.description): n for n, p in parts.parts.items() if p.description}
    known |= {_item_key(name): name for name in parts.parts}
    if "part" not in own or not (column := _key_column(table, known, _item_key, [own["part"], own.get("description")])):
        return None
    fields = {
        name: c
        for name, c in supplier_fields(table, own, ImportLog(log.choices)).items()
        if name in (*SETTINGS, "currency")
    }
    rows = read_rows(table, own | {"part": column}, fields, log, told)
    settle(rows.faults, log)
    named = next(
        (c for c in table.columns if c.recognised and c.recognised.field == "name" and not c.recognised.whose), None
    )
    descriptions, changed = table.texts(own.get("description") or named), {}
    drafts = drafts_of(parts)
    for number, text in rows.parts.items():
        if name := known.get(_item_key(text)):
            part = drafts[name]
            figures = {key: rows.values[key][number] for key in SETTINGS if number in rows.values.get(key, ())}
            description = descriptions.get(number, part.description)[:300]
            changed[name] = replace(
                part, description=description * (description != name), settings=part.settings | figures
            )
    taken = some([fields[name].label for name in SETTINGS if name in fields]) or "no figure"
    _tell(log, table, "parts", changed, parts.parts, f"They took {taken} from it.")
    log.problems += rows.terms.rate_problems()
    return set_of(parts.to_dict(), (drafts | changed).values())


def with_vendors(parts: PartSet, table: Table, log: ImportLog, told: Mapping[str, Any]) -> PartSet | None:
    """What each site is for all its parts. None if no column names the sites."""
    known: dict[str, list[str]] = defaultdict(list)
    for site, row in site_rows(parts).items():
        for key in {*spellings_of(site), vendor_key(row.get("attributes", {}).get(SUPPLIER_NUMBER, site))}:
            known[key].append(site)
    own = part_columns(table, ImportLog())
    if total := own.get("site_capacity"):
        table = replace(table, columns=[as_capacity(c) if c == total else c for c in table.columns])
    fields = {
        name: c
        for name, c in supplier_fields(table, {}, log).items()
        if name not in (*SETTINGS, "incumbent", "current_share")
    }
    if not (column := _key_column(table, known, vendor_key, [fields.get("supplier_id"), fields.get("name")])):
        return None
    keys = {number: key for number, text in table.texts(column).items() if (key := vendor_key(text)) in known}
    table = replace(table, rows={number: table.rows[number] for number in keys})
    fields = with_degrees(table, fields, log)
    terms = terms_of(table, fields, log, told)
    rows: dict[str, list[Data]] = defaultdict(list)
    for number, row in suppliers_of(table, fields, log, terms, unique_names=False).items():
        row.pop("incumbent", None)
        for site in known[keys[number]]:
            rows[site] += [row] * (row not in rows[site])
    log.problems += terms.rate_problems()
    if clashes := [site for site, found in rows.items() if len(found) > 1]:
        log.note(table.place(), f"several rows disagree about {some(clashes)}, so none was taken. Keep one of each.")
    by_number = column != fields.get("name")
    changes = {
        site: _vendor(parts.sites[site].supplier_fields(), found[0], by_number)
        for site, found in rows.items()
        if len(found) == 1
    }
    taken = set(site_rows(parts))
    for site, row in changes.items():
        if row.get("name", site) != site:
            row["name"] = f"{row['name']} ({site})" if row["name"] in taken else row["name"]
            taken.add(row["name"])
    _tell(log, table, "sites", changes, site_rows(parts), "What it says of a site holds for all its parts.")
    return change_sites(parts, changes)


def with_quotes(parts: PartSet, more: PartSet, log: ImportLog) -> PartSet:
    """Further offers for the parts, from their sites or new ones. Shares and demand stay, where there are some."""
    known = {vendor_key(name): name for name in site_rows(parts)}
    names = {name: known.get(vendor_key(name), name) for name in site_rows(more)}
    sites = {name: dict(row) for name, row in site_rows(parts).items()}
    for name, row in site_rows(more).items():
        sites[names[name]] = row | sites.get(names[name], {})
    items, changed = {_item_key(name): name for name in parts.parts}, {}
    drafts, data = drafts_of(parts), parts.to_dict()
    for new in drafts_of(more).values():
        old = drafts.get(items.get(_item_key(new.name), ""), BoughtPart(new.name))
        offers, breaks = dict(old.offers), dict(old.breaks)
        has_today = any(offer.get("current_share") for offer in offers.values())
        for site, offer in new.offers.items():
            earlier = offers.get(names[site], {})
            if "unit_price" in offer or site in new.breaks:
                earlier = {key: value for key, value in earlier.items() if key not in ("unit_price", "currency")}
                breaks.pop(names[site], None)
            offers[names[site]] = earlier | {k: v for k, v in offer.items() if not (k == "current_share" and has_today)}
        breaks |= {names[site]: steps for site, steps in new.breaks.items()}
        notes = [
            note for note in parts.parts.get(old.name, old).notes if note.place not in map(names.get, new.offers)
        ]  # those on old prices
        stale = {site: low for site, low in old.old_prices.items() if site not in map(names.get, new.offers)}
        changed[old.name] = BoughtPart(
            old.name, old.description or new.description, old.settings | new.settings, offers, breaks,
            (*notes, *new.notes), (*old.problems, *new.problems), stale,
            old.last_ordered * ("demand" not in new.settings),
        )  # fmt: skip
    added = len(changed.keys() - parts.parts.keys())
    log.routine("Quotes", f"the second table has quotes for {len(changed):,} parts, of which {added:,} are new.")
    data["sites"]["suppliers"] = list(sites.values())
    return set_of(data, (drafts | changed).values())


def as_capacity(column: Column) -> Column:
    """A column of a site's whole capacity, to be read like any capacity."""
    return replace(column, recognised=Recognised("capacity", OWN_NAME + 1, unit_in(column.label).time))


def _vendor(site: Data, row: Data, by_number: bool) -> Data:
    """A site that was known by its number takes its name."""
    attributes = site.get("attributes", {}) | row["attributes"]
    if "latitude" in site and MATCHED_TOWN in row["attributes"] and MATCHED_TOWN not in site.get("attributes", {}):
        row = {key: value for key, value in row.items() if key not in ("latitude", "longitude")}
        del attributes[MATCHED_TOWN]
    if by_number and "name" in row and SUPPLIER_NUMBER not in attributes:
        return row | {"attributes": attributes | {SUPPLIER_NUMBER: site["name"]}}
    return row | {"name": site["name"], "attributes": attributes}


def _key_column(
    table: Table, known: Mapping[str, Any], key: Callable[[str], str], expected: list[Column | None]
) -> Column | None:
    """The column that names most of what is known. One that its header does not point to must name half."""

    def matches(column: Column) -> int:
        texts = set(table.texts(column).values())
        count = len(set(map(key, texts)) & known.keys())
        return count if column in expected or (2 * count >= len(known) and len(texts) > 0.9 * len(table.rows)) else 0

    counts = {column: matches(column) for column in [*filter(None, expected), *table.columns]}
    return max(counts, key=lambda column: counts[column]) if any(counts.values()) else None


def _tell(
    log: ImportLog, table: Table, noun: str, found: Mapping[str, Any], every: Mapping[str, Any], what: str
) -> None:
    place = table.place() if table.sheet.name else "Second table"
    log.routine(place, f"it was joined to {len(found):,} of {len(every):,} {noun}. {what}")
    if left := [name for name in every if name not in found]:
        log.notes.append(Problem(place, f"it has no row for {some(left)}."))


def _item_key(text: str) -> str:
    return part_key(text).lstrip("0")
