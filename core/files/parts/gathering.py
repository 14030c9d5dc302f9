"""Gathering the parts and sites of tables, whichever shape they have."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...study import PERIODS_A_YEAR, Problem, refusal
from ...study.parts import MOST_LINES, MOST_OFFERS, MOST_PARTS, PartSet
from ...study.problems import BY_COMMAND, some
from ...study.units import figure
from ..questions import ImportLog
from ..suppliers.columns import SETTINGS
from ..suppliers.figures import Figures
from ..suppliers.headers import OWN_NAME, Recognised
from ..suppliers.locating import with_degrees
from ..suppliers.mapping import Fields
from ..suppliers.supplier_list import settle
from ..suppliers.terms import Terms, terms_of
from ..tables.table import Table
from ..tables.units import unit_in
from . import bids, line_kinds, orders
from .blocks import todays_column
from .breaks import with_first_quantities
from .columns import Columns, part_columns
from .discounts import take_discounts_off
from .drafts import BoughtPart, set_of
from .estimates import Line, estimate_parts, in_one_currency
from .joining import as_capacity
from .missing import ask_about_orders, ask_about_quotes
from .rows import Rows, part_names, read_rows, tidied
from .shapes import ORDERS, Layout, quantities_are, supplier_fields
from .site_places import Sites, without_destinations

_ONE_PARTS_PRICES = 10  # the most that the dearest is of the cheapest


@dataclass
class Gathering:
    """The parts of one or more tables. `told` holds the period, currency and exchange rates to read them in."""

    name: str
    log: ImportLog
    told: dict[str, Any]
    lines: list[Line] = field(default_factory=list)
    terms: list[Terms] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)  # the headers of a table without blocks
    columns: dict[str, str] = field(default_factory=dict)  # the header that each meaning was read from

    def __post_init__(self) -> None:
        self._sites = Sites(self.log)
        self._quotes: dict[str, list[bids.Quote]] = defaultdict(list)
        self._faults: dict[str, list[Problem]] = defaultdict(list)
        self._descriptions: dict[str, str] = {}

    def add(self, layout: Layout) -> None:
        labels, used = dict[int, str](), set()
        for table in layout.tables:
            if not (rows := self._add(bids.with_todays_names(table), layout)):
                return
            labels |= {column.index: column.label[:60] for column in table.columns}
            used |= {c.index for c in (*rows.own.values(), *rows.fields.values(), todays_column(rows.table)) if c}
        if unused := [label for index, label in labels.items() if index not in used]:
            self.log.routine("Columns not used", f"{some(unused, 100)}.")

    def _add(self, table: Table, layout: Layout) -> Rows | None:
        log = self.log
        if not table.rows:
            raise refusal(table.place([table.header_row]), "there are no rows under this header. Add the parts.")
        own = part_columns(table, log)
        _refuse_oversized(table, own)
        table = orders.priced_by_value(table, own, log)
        fields = supplier_fields(table, own, log)
        if len(layout.tables) == 1:
            self.labels += [column.label for column in table.columns if column.label not in self.labels]
            self.columns |= {name: column.label for name, column in (own | fields).items()}
        if log.problems or any(question.open and question.key == "name" for question in log.questions):
            return None
        if "name" not in fields:
            remedy = f"Say which does, or add a table that has it.{BY_COMMAND}use --choose name=HEADER or --merge."
            raise refusal(table.place([table.header_row]), f"no column names the supplier. {remedy}")
        keys = [own["part"]] if "part" in own else []
        holds = quantities_are(table, own, fields, log)
        if holds == ORDERS:
            ask_about_orders(table, own, fields, log)
            table = line_kinds.with_orders_filled_in(table, own, fields, log)
            table = tidied(line_kinds.without_charges(table, own, log), [*keys, fields["name"]], log)
            table = line_kinds.of_one_document(line_kinds.without_cancelled(table, own, log), log)
            fields = orders.line_fields(table, fields, log)
            if "unit_price" not in fields and "value" in own:
                known = Recognised("unit_price", OWN_NAME, unit_in(own["value"].label).currency)
                fields = {"unit_price": replace(own["value"], recognised=known)} | _with_currency(table, fields)
        else:
            ask_about_quotes(table, own, fields, log)
            keys += [fields["name"]] * (not layout.wide)
            table = tidied(table, keys, log, lone_parts=own.get("part"))
            if "price_break" in own:
                table = with_first_quantities(table, own["price_break"], [*keys, fields["name"]])
            table = bids.without_refusals(table, fields, log, blank_is_none=len(layout.tables) > 1)
        if not table.rows:
            raise refusal(table.place([table.header_row]), "no row under this header names a part and a supplier.")
        fields = with_degrees(table, without_destinations(table, fields, log, orders=holds == ORDERS), log)
        for name in self.columns.keys() - own.keys() - fields.keys():
            del self.columns[name]
        said = len(log.notes)
        rows = read_rows(table, own, fields, log, self.told, only_part=self.name)
        if holds == ORDERS or len(layout.tables) > 1:  # where most cells are empty by design
            log.notes[said:] = [note for note in log.notes[said:] if not note.message.startswith("there is no value")]
        take_discounts_off(rows, log)
        if "part" not in own and "part" not in log.choices and not log.blocked:
            _one_part_only(rows, log)
        self.terms.append(rows.terms)
        self.told |= {"currency": rows.terms.currency} if rows.terms.currency else {}
        sites = self._sites.add(rows)
        self._site_capacities(rows, sites)
        for number, text in table.texts(own.get("description")).items():
            self._descriptions.setdefault(rows.parts[number], " ".join(text.split())[:300])
        if holds == ORDERS:
            self.lines += orders.lines_in(rows, sites, log)
            return rows
        for quote in bids.quotes_in(rows, sites, holds, log):
            self._quotes[rows.parts[quote.number]].append(quote)
        faults = rows.faults_by_row()
        if 0 in faults or "part" not in own or log.choices.get("bad_cells") == "assume":
            settle(rows.faults, log)
        else:
            for number, found in faults.items():
                self._faults[rows.parts[number]] += [f for f in found if f not in self._faults[rows.parts[number]]]
        return rows

    def _site_capacities(self, rows: Rows, sites: Mapping[int, str]) -> None:
        """From a column of their own, or from one of capacities that never differs among a site's parts."""
        if column := rows.own.get("site_capacity"):
            fields = {"capacity": as_capacity(column)}
            terms = terms_of(rows.table, fields, self.log, self.told)
            totals = Figures(rows.table, fields, self.log, rows.faults, terms).read()["capacity"]
        else:
            totals, seen = rows.values.get("capacity", {}), defaultdict(set)
            for number, capacity in totals.items():
                seen[sites.get(number)].add((rows.parts[number], capacity))
            several = [found for found in seen.values() if len(found) > 1]
            if not several or any(len({capacity for _, capacity in found}) > 1 for found in several):
                return
            text = "it is the same for all of a site's parts, so the awards together are checked against it too."
            self.log.routine(rows.table.place(column=rows.fields["capacity"]), text)
        for number, capacity in totals.items():
            if number in sites:
                self._sites.rows[sites[number]]["capacity"] = capacity

    def parts(self) -> PartSet | None:
        """None while there are problems or open questions."""
        if self.log.blocked:
            return None
        found: dict[str, BoughtPart] = {}
        if self.lines:
            periods = PERIODS_A_YEAR[self.told["period"]]
            lines = in_one_currency(self.lines, self.terms[-1].rate)
            found = estimate_parts(lines, orders.window_of(lines, self.log), periods)
            found = {name: _with_own_settings(part) for name, part in found.items()}
        for name, quotes in self._quotes.items():
            found[name] = bids.quoted_part(name, quotes, self.log, self._faults[name])
        if not found:
            raise refusal("File", "none of its lines has a quantity and a date that can be used. Check those columns.")
        if (count := sum(len(part.offers) for part in found.values())) > MOST_OFFERS:
            raise _too_many(count, MOST_OFFERS, "pairs of a part and a site")
        self._sites.countries_from_names()
        settings = self.told | _currency(self.told, found)
        sites = {"name": self.name, "settings": settings, "suppliers": list(self._sites.rows.values())}
        return set_of(
            {"sites": sites}, [replace(p, description=self._descriptions.get(n, "")) for n, p in found.items()]
        )


def _one_part_only(rows: Rows, log: ImportLog) -> None:
    """Prices that lie far apart are of several parts, under a header that is not known."""
    currencies, prices = rows.values.get("currency", {}), rows.values.get("unit_price", {})
    alike = [
        price for n, price in prices.items() if price and currencies.get(n) == next(iter(currencies.values()), None)
    ]
    remedy = f"If they are of several, name that column.{BY_COMMAND}use --choose part=HEADER."
    if alike and max(alike) > _ONE_PARTS_PRICES * min(alike):
        cause = f"no column of parts was found, and prices run from {figure(min(alike))} to {figure(max(alike))}."
        flags = f"{BY_COMMAND}use --choose part=HEADER, or part=none."
        log.refuse(rows.table.place(), f"{cause} Name that column, or say that there is none.{flags}")
    else:
        log.routine(rows.table.place(), f"all rows were taken to be of one part. {remedy}")


def _with_currency(table: Table, fields: Fields) -> Fields:
    column = next((c for c in table.columns if c.recognised and c.recognised.field == "currency"), None)
    return ({"currency": column} if column else {}) | fields


def _with_own_settings(part: BoughtPart) -> BoughtPart:
    """A demand or a stock that the lines state outranks the estimate."""
    stated = {name: offer.pop(name) for offer in part.offers.values() for name in SETTINGS if name in offer}
    return replace(part, settings=part.settings | stated)


def _currency(told: Mapping[str, Any], parts: Mapping[str, BoughtPart]) -> dict[str, str]:
    """All parts are counted in one, or their amounts could not be compared."""
    used = Counter(
        offer["currency"] for part in parts.values() for offer in part.offers.values() if "currency" in offer
    )
    return {"currency": used.most_common(1)[0][0]} if used and not told.get("currency") else {}


def _refuse_oversized(table: Table, own: Columns) -> None:
    if len(table.rows) > MOST_LINES:
        raise _too_many(len(table.rows), MOST_LINES, "rows")
    if "part" in own and (count := len(set(part_names(table, own["part"]).values()))) > MOST_PARTS:
        raise _too_many(count, MOST_PARTS, "parts")


def _too_many(count: int, most: int, things: str) -> Exception:
    return refusal("File", f"it has {count:,} {things}, past the limit of {most:,}. Split it by category or by plant.")
