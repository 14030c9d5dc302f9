"""Gather the sites that the records of several tables name: each once, with its place and its own figures."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any

from ...places.countries import country_code, country_name
from ...places.labels import MATCHED_TOWN, noted
from ...places.spelling import folded
from ...places.typed import place_of
from ...study import Supplier, limits, refusal, specs
from ...study.problems import some
from ..applying.records import Records
from ..figures.locating import place_rows
from ..names import supplier_key, without_town
from ..questions import Cells, ImportLog

Data = dict[str, Any]
SUPPLIER_NUMBER = "Supplier number"
_SITE_FIELDS = [name for name, spec in specs(Supplier).items() if spec.shared] + ["site_capacity"]


class Sites:
    """The sites so far, as plain data in `rows`. Spellings that differ in case or punctuation are one supplier."""

    def __init__(self, log: ImportLog) -> None:
        self.log = log
        self.rows: dict[str, Data] = {}
        self._names: dict[tuple[str, str], str] = {}
        self._capacities: dict[str, dict[float, set[str]]] = defaultdict(lambda: defaultdict(set))  # the parts of each
        self._capacity_place: Cells | str = "Capacity"

    def add(self, records: Records) -> dict[int, str]:
        """Return the site of each row that names a supplier. One supplier in two towns is two sites."""
        spelt, ids = records.texts("name"), records.texts("supplier_id")
        towns = records.texts("city" if "city" in records.fields else "country")
        first_name: dict[str, str] = {}
        keys: dict[tuple[str, str, str], tuple[str, str]] = {}
        written = {number: (name, ids.get(number, ""), towns.get(number, "")) for number, name in spelt.items()}
        for name, code, town in dict.fromkeys(written.values()):
            keys[name, code, town] = supplier_key(first_name.setdefault(code, name) if code else name), folded(town)
        towns_of: dict[str, list[str]] = defaultdict(list)
        for supplier, town in dict.fromkeys(keys.values()):
            if town:
                towns_of[supplier].append(town)
        sites, fresh, companies = {}, dict[str, int](), dict[str, str]()
        for number, cells in written.items():
            supplier, town = keys[cells]
            key = supplier, town or next(iter(towns_of[supplier]), "")
            if key not in self._names:
                self._names[key] = self._fresh_name(cells[0], cells[2] if len(towns_of[supplier]) > 1 else "")
                self.rows[self._names[key]] |= {"attributes": {SUPPLIER_NUMBER: cells[1]}} if cells[1] else {}
            sites[number] = self._names[key]
            if sites[number] not in fresh or (town and fresh[sites[number]] not in towns):
                fresh[sites[number]] = number
        self._place(records, {number: name for name, number in fresh.items()})
        self._take_site_fields(records, sites)
        for name, number in fresh.items():
            if len(towns_of[supplier := keys[written[number]][0]]) > 1:
                self.rows[name].setdefault("vendor", companies.setdefault(supplier, without_town(name)))
        for number, capacity in records.values.get("capacity", {}).items():
            if number in sites and "site_capacity" not in records.fields:
                self._capacities[sites[number]][capacity].add(records.parts[number])
                self._capacity_place = records.table.place(column=records.fields["capacity"])
        return sites

    def _fresh_name(self, name: str, town: str) -> str:
        stem = " ".join(name.split())[: limits.NAME_LENGTH - 60]
        stem = f"{stem} ({town[:40]})" if town else stem
        name = stem if stem not in self.rows else next(n for k in count(2) if (n := f"{stem} ({k})") not in self.rows)
        self.rows[name] = {"name": name}
        if len(self.rows) > limits.SUPPLIERS:
            raise refusal("File", f"it goes past the limit of {limits.SUPPLIERS:,} sites. Split it by category.")
        return name

    def _place(self, records: Records, names: Mapping[int, str]) -> None:
        table = replace(records.table, rows={number: records.table.rows[number] for number in sorted(names)})
        placed = place_rows(table, records.fields, names, records.log, records.faults)
        countries = table.texts(records.fields.get("country"))
        for number, name in names.items():
            site, place = self.rows[name], placed.get(number, {})
            attributes = site.get("attributes", {}) | place.get("attributes", {})
            site |= ({"country": countries[number]} if number in countries else {}) | place | {"attributes": attributes}

    def _take_site_fields(self, records: Records, sites: Mapping[int, str]) -> None:
        """Move the values that hold for all of a site's parts from the records to the site."""
        for name in (name for name in _SITE_FIELDS if name in records.values):
            clashes, field = {}, "capacity" if name == "site_capacity" else name
            for number, value in records.values.pop(name).items():
                if number in sites and self.rows[sites[number]].setdefault(field, value) != value:
                    clashes[number] = sites[number]
            if clashes:
                text = f"it differs among the rows of {some(list(dict.fromkeys(clashes.values())), 3)}"
                place = records.table.place(list(clashes), records.fields.get(name))
                records.log.note(place, f"{text}. A site has one: the first.")

    def settle_capacities(self) -> None:
        """Ask whether a plain capacity is for each part or for the whole site, if it repeats among a site's parts."""
        several = [own for own in self._capacities.values() if sum(map(len, own.values())) > 1]
        repeated = sum(len(own) == 1 for own in several)
        if not (repeated or "capacity_for" in self.log.choices):
            return
        if repeated == len(several):
            likely, text = "site", "it is the same for all of a site's parts, so it was taken for their total."
        else:
            likely, text = "part", "it differs among some sites' parts, so it was taken for each part's own."
        options = {"site": "It is for all of a site's parts together", "part": "It is for each part on its own"}
        if self.log.ask("capacity_for", self._capacity_place, text, options, likely) == "site":
            for site, own in self._capacities.items():
                self.rows[site].setdefault("capacity", max(own))

    def take_countries_from_names(self) -> None:
        """Give a site without any place the country that ends its name, as in "Acme, Goa, India" or "Acme (Canada)"."""
        found = []
        for name, site in self.rows.items():
            tail = re.search(r"[,(]\s*([^,()]+?)[\s.)]*$", name)
            if not tail or site.keys() & {"country", "latitude", "x"}:
                continue
            code = (
                country_code(tail[1])
                if sum(map(str.isalpha, tail[1])) > 3 or tail[1] in ("UK", "USA", "U.S.A")
                else None
            )
            if code and code != "GE":  # Georgia is also a state
                site["country"] = country_name(code)
                found.append(name)
        if found:
            self.log.note("Countries", f"for {some(found, 3)} it was taken from the end of the name. Check them.")


def typed_place(site: Data, text: str | None) -> Data:
    """Return the changes to a site for a town or for coordinates that someone typed."""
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
