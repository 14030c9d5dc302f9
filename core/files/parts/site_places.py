"""The sites that a table's rows name: each once, with its own place and never a destination's."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from ...places.countries import country_code, country_name
from ...places.labels import MATCHED_TOWN, noted
from ...places.spelling import folded
from ...places.typed import place_of
from ...study import limits, refusal
from ...study.problems import some
from ..questions import ImportLog
from ..suppliers.columns import PLACE_FIELDS, PLACE_WORDS
from ..suppliers.headers import HINT, header_roles
from ..suppliers.locating import place_rows
from ..suppliers.mapping import Fields
from ..tables.table import Table
from .drafts import SITE_FIELDS, Data
from .rows import Rows

SUPPLIER_NUMBER = "Supplier number"
PLACES = tuple(dict.fromkeys((*PLACE_FIELDS, *PLACE_WORDS)))
_WANDERING = 0.5  # of the suppliers with several rows: if more have several places, those are destinations
_LEGAL_FORM = re.compile(
    r"[\s,]+(co\.?,? )?(gmbh|ag|kg|inc|ltd|llc|corp|co|plc|s\.?a|s\.?p\.?a|s\.?r\.?l|[bn]\.?v)\.?$", re.I
)


def without_destinations(table: Table, fields: Fields, log: ImportLog, *, orders: bool) -> Fields:
    """A plain "Country" may say where the goods went. It then changes among one supplier's rows, or never at all."""
    plain = [name for name in PLACES if name in fields and name not in log.choices]
    plain = [
        name for name in plain if not (known := fields[name].recognised) or known.whose not in ("supplier", "site")
    ]
    if not plain or "name" not in fields:
        return fields
    names, places = table.texts(fields["name"]), defaultdict(set)
    telling = next((name for name in ("city", "country") if name in plain), plain[0])
    for number, text in table.texts(fields[telling]).items():
        places[names.get(number)].add(text.casefold())
    repeated = [name for name, count in Counter(names.values()).items() if count > 1 and name in places]
    wandering = sum(len(places[name]) > 1 for name in repeated)
    distinct = {place for found in places.values() for place in found}
    if (wandering > _WANDERING * len(repeated) and (orders or wandering > 2)) or (
        orders and any(len(p) > 4 for p in places.values())
    ):
        why = "it changes from row to row of one supplier"
    elif len(distinct) == 1 < len(places) and telling == "city":
        why = "it is the same for every supplier"
    else:
        return fields
    text = f"{why}, so it was taken for where the goods go, and places no supplier."
    options = {"supplier": "It says where the supplier is", "buyer": "It says where the goods go"}
    if log.ask("places_of", table.place(column=fields[telling]), text, options, "buyer") == "supplier":
        return fields
    return {name: column for name, column in fields.items() if name not in plain}


class Sites:
    """Gathers the sites of several tables. Spellings that differ in case or punctuation are one supplier."""

    def __init__(self, log: ImportLog) -> None:
        self.log = log
        self.rows: dict[str, Data] = {}
        self._names: dict[tuple[str, str], str] = {}

    def add(self, rows: Rows) -> dict[int, str]:
        """The site of each row that names a supplier. One supplier in two towns is two sites."""
        table, fields = rows.table, rows.fields
        spelt, ids = table.texts(fields.get("name")), _numbers(table, fields)
        towns = table.texts(fields.get("city") or fields.get("country"))
        first_name: dict[str, str] = {}
        keys: dict[tuple[str, str, str], tuple[str, str]] = {}
        written = {number: (name, ids.get(number, ""), towns.get(number, "")) for number, name in spelt.items()}
        for name, code, town in dict.fromkeys(written.values()):
            keys[name, code, town] = site_key(first_name.setdefault(code, name) if code else name), folded(town)
        towns_of: dict[str, list[str]] = defaultdict(list)
        for supplier, town in dict.fromkeys(keys.values()):
            towns_of[supplier] += [town] * bool(town)
        sites, fresh = {}, dict[str, int]()
        for number, cells in written.items():
            supplier, town = keys[cells]
            key = supplier, town or next(iter(towns_of[supplier]), "")
            if key not in self._names:
                self._names[key] = self._fresh_name(cells[0], towns.get(number, "") * (len(towns_of[supplier]) > 1))
                self.rows[self._names[key]] |= {"attributes": {SUPPLIER_NUMBER: cells[1]}} if cells[1] else {}
            sites[number] = self._names[key]
            if sites[number] not in fresh or (town and fresh[sites[number]] not in towns):
                fresh[sites[number]] = number
        self._place(rows, {number: name for name, number in fresh.items()})
        self._take_site_fields(rows, sites)
        return sites

    def _fresh_name(self, name: str, town: str) -> str:
        stem = " ".join(name.split())[: limits.NAME_LENGTH - 60] + f" ({town[:40]})" * bool(town)
        name = next(each for n in range(1, len(self.rows) + 2) if (each := stem + f" ({n})" * (n > 1)) not in self.rows)
        self.rows[name] = {"name": name}
        if len(self.rows) > limits.SUPPLIERS:
            raise refusal("File", f"it goes past the limit of {limits.SUPPLIERS:,} sites. Split it by category.")
        return name

    def _place(self, rows: Rows, names: Mapping[int, str]) -> None:
        table = replace(rows.table, rows={number: rows.table.rows[number] for number in sorted(names)})
        placed, countries = (
            place_rows(table, rows.fields, names, self.log, rows.faults),
            table.texts(rows.fields.get("country")),
        )
        for number, name in names.items():
            site, place = self.rows[name], placed.get(number, {})
            attributes = site.get("attributes", {}) | place.get("attributes", {})
            site |= ({"country": countries[number]} if number in countries else {}) | place | {"attributes": attributes}

    def _take_site_fields(self, rows: Rows, sites: Mapping[int, str]) -> None:
        for name in rows.values.keys() & set(SITE_FIELDS):
            clashes = {}
            for number, value in rows.values.pop(name).items():
                if number in sites and self.rows[sites[number]].setdefault(name, value) != value:
                    clashes[number] = sites[number]
            if clashes:
                text = f"it differs among the rows of {some(list(dict.fromkeys(clashes.values())), 3)}"
                self.log.note(rows.table.place(list(clashes), rows.fields[name]), f"{text}. A site has one: the first.")

    def countries_from_names(self) -> None:
        """As in "Cipla, Goa, India" or "Acme (Canada)", for sites that have no other sign of where they are."""
        found = []
        for name, site in self.rows.items():
            tail = re.search(r"[,(]\s*([^,()]+?)[\s.)]*$", name)
            if (
                (
                    tail
                    and not site.keys() & {"country", "latitude", "x"}
                    and (len(tail[1]) > 3 or tail[1] in ("UK", "USA"))
                )
                and (code := country_code(tail[1]))
                and code != "GE"
            ):  # Georgia is also a state
                site["country"] = country_name(code)
                found.append(name)
        if found:
            self.log.note("Countries", f"for {some(found, 3)} it was taken from the end of the name. Check them.")


def _numbers(table: Table, fields: Fields) -> dict[int, str]:
    """The suppliers' numbers. A code that several of them have, such as a site's "MAIN", is none."""
    names, codes = table.texts(fields.get("name")), table.texts(column := fields.get("supplier_id"))
    known = column and column.recognised
    if column and known and (known.strength == HINT or header_roles(column.label) & {"site", "plant"}):
        pairs = {(code, names.get(number, "")[:3].casefold()) for number, code in codes.items() if number in names}
        return codes if len(pairs) == len(dict(pairs)) else {}
    return codes


def site_key(text: str) -> str:
    """A number's leading zeros do not count, since Excel drops them."""
    return (folded(text) or text).lstrip("0") or text


def vendor_key(text: str) -> str:
    """For matching across tables, where "Alder" and "ALDER GmbH" are one."""
    return site_key(_LEGAL_FORM.sub("", text))


def spellings_of(site: str) -> set[str]:
    """The keys under which another table may list a site: with its town in brackets, or without."""
    return {vendor_key(site), vendor_key(re.sub(r" \([^()]*\)$", "", site))}


def typed_place(site: Data, text: str | None) -> Data:
    """The changes to a site for a town or for coordinates that someone typed."""
    attributes = {label: value for label, value in site.get("attributes", {}).items() if label != MATCHED_TOWN}
    if not text:
        return {"latitude": None, "longitude": None, "attributes": attributes}
    if (place := place_of(text)) is None:
        raise refusal(f"{site['name']}, Place", f"“{text[:60]}” was not found. Add its country, or write 48.78, 9.18.")
    changes: Data = {"latitude": place.point[0], "longitude": place.point[1], "attributes": attributes}
    if place.country:
        attributes[MATCHED_TOWN] = noted(place.label, place.doubt)
        changes["country"] = country_name(place.country)
    return changes
