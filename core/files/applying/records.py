"""Read one block of a table as records: by meaning and row, the values in the study's units."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from ...study import Problem
from ...study.parts import part_key
from ..figures.conversion import Conversion
from ..figures.figures import Figures, Values
from ..figures.standing import standing
from ..figures.stated_units import as_basis, is_converted, stated_units
from ..figures.terms import CommonMeasures, Terms, terms_of
from ..meanings import DATES, FIELDS, NONE, OF_A_PRODUCT, REBATES, SETTINGS
from ..names import company_key, supplier_key
from ..questions import NUMBER, ImportLog
from ..reading import Column, Fields, TableReading
from ..tables.cells import UNCALCULATED, Cell, Formatted, text_of
from ..tables.column_numbers import plain_numbers
from ..tables.dates import Days, read_dates
from ..tables.numbers import is_missing, multiplies, times, written
from ..tables.table import Table
from ..tables.units import is_pack, unit_in
from ..vocabulary import key_of, part_words, tokens_of
from .tie_out import TieOut

_UPPER_END = re.compile(r"(?<=\d)\s*(\+|[-–~]\s*\d.*|(to|bis|and|or|und|et|y)\b.*)$")
_TEXT_LENGTH = 32_000
# These are about a vendor or a product, so the row's unit of measure does not hold for them. See `Records.read_apart`.
_NOT_OF_THE_PART = (*REBATES, *OF_A_PRODUCT)


@dataclass
class Records:
    """The records of one block. Every kind of table is read into these, and then built on.

    Attributes:
        parts: By row, the name of its part. It is empty for a list of suppliers.
        values: By a supplier's field or a setting, and by row. Prices are still in their own currency.
        faults: The cells that cannot be used, which have no value.
        sparse: True if it is one of several blocks, where an empty price is no offer.
    """

    table: Table
    reading: TableReading
    fields: Fields
    tie_out: TieOut
    log: ImportLog
    parts: dict[int, str]
    terms: Terms
    figures: Figures
    values: dict[str, Values]
    faults: list[Problem]
    sparse: bool
    _numbers: dict[str, dict[int, float]] = field(default_factory=dict)

    def texts(self, meaning: str) -> dict[int, str]:
        return self.table.texts(self.fields.get(meaning))

    def numbers(self, meaning: str) -> dict[int, float]:
        """Return by row the numbers in a column of counts, such as quantities. "5k" is 5,000, and no unit is applied.

        It is empty if there is no such column. Raises ValueError for a meaning that has a unit: that is in `values`.
        """
        if is_converted(meaning):
            raise ValueError(f"“{meaning}” has a unit, so read it from `values`, where it is converted.")
        if meaning not in self._numbers:
            self._numbers[meaning] = self.figures.numbers(self.fields[meaning]) if meaning in self.fields else {}
        return self._numbers[meaning]

    def row(self, number: int) -> dict[str, Any]:
        """Return one row's values, by field."""
        return {name: column[number] for name, column in self.values.items() if number in column}

    def read_apart(self, fields: Fields, faults: list[Problem], table: Table | None = None) -> dict[str, Values]:
        """Return the figures in just these columns, in the period and currency of the rest."""
        terms = terms_of(table or self.table, fields, self.log, self.terms.settings, has_incumbent=False)
        terms.lacking = self.terms.lacking
        return Figures(table or self.table, fields, self.log, faults, terms).read(sparse=True)

    @cached_property
    def per_assembly(self) -> dict[int, float]:
        """By row, how many of its part go into one assembly."""
        factor = 1.0
        if "factor:per_assembly" in self.log.choices and "per_assembly" in self.fields:
            place, text = self.table.place(column=self.fields["per_assembly"]), "it is not for one assembly."
            factor = float(self.log.ask("factor:per_assembly", place, text, {NUMBER: "Multiply it by this"}) or 1)
        return {number: times(units, factor) for number, units in self.numbers("per_assembly").items()}

    def kept_texts(self, *also: str) -> dict[int, dict[str, str]]:
        """Return by row and header the text of the unused columns, and of those with the meanings in `also`."""
        block = self.fields["name"].supplier if "name" in self.fields else ""
        kept: dict[int, dict[str, str]] = {number: {} for number in self.table.rows}
        for column in self.table.columns:
            if column.meaning in (NONE, *also) and column.supplier in ("", block):
                for number, text in self.table.texts(column).items():
                    if text != UNCALCULATED:
                        kept[number][column.label] = text[:_TEXT_LENGTH]
        return kept

    @property
    def quantity_meaning(self) -> str:
        """The meaning of the column that says how much a row is for."""
        return next((meaning for meaning in ("quantity", "received_quantity") if meaning in self.fields), "quantity")

    @cached_property
    def dates(self) -> dict[str, Days]:
        """By meaning and row, the ordinal of each date."""
        return read_dates(self.table, {key: self.fields[key] for key in DATES if key in self.fields}, self.log)

    @cached_property
    def sizes(self) -> dict[int, float]:
        """By row, what its quantity is multiplied by to be in the unit of its part's price."""
        if not (column := self.fields.get(self.quantity_meaning)):
            return {}
        fields = {**self.fields, "stock": column}  # a quantity is converted just as a stock is
        stated = stated_units(self.table, fields, "stock")
        terms = replace(self.terms, stated=self.terms.stated | {"stock": stated})
        conversion = Conversion(self.table, fields, terms, self.log, self.parts)
        factors = conversion.factors("stock", {number: [1.0] for number in stated})
        units, in_price_units = self.texts("unit"), _price_is_for_the_quantity(self.table, self.fields)
        packs = {text: _pack_size(text, in_price_units) for text in set(units.values())}
        return {n: factors.get(n, 0.0) / said.cell.scale * packs.get(units.get(n, ""), 1) for n, said in stated.items()}


def read_records(
    table: Table,
    reading: TableReading,
    block: Fields,
    tie_out: TieOut,
    log: ImportLog,
    told: Mapping[str, Any],
    measures: CommonMeasures,
) -> Records:
    """Read one block of the rows that count. `told` are the settings whose period and currency it is converted to."""
    fields, parts = dict(block), dict[int, str]()
    sparse = any(column.supplier or column.price_break for column in table.columns)
    if reading.kind in ("bids", "orders", "items", "bill"):
        parts = part_names(table, fields["part"]) if "part" in fields else dict.fromkeys(table.rows, told["name"])
        table = _without_idle_units(table, fields, parts)
    if reading.kind == "bids":
        table = _with_prices_from_values(_with_first_quantities(table, fields), fields, log)
        table = _without_refusals(table, fields, log, sparse)
    if log.choices.get("price_for") == "minimum" and "minimum_order" in fields:
        fields["price_unit"] = fields["minimum_order"]
    if log.choices.get("price_for") == "pack" and "pack_size" in fields:  # prices.py converts price and quantity
        if "unit" in fields:
            table = table.with_cells(fields["unit"], dict.fromkeys(table.texts(fields["pack_size"]), ""))
        fields.pop("price_unit", None)
    if "unit_price" not in fields and "value" in fields and fields.keys() & {"quantity", "received_quantity"}:
        fields["unit_price"] = fields["value"]  # prices.py divides it
        fields.pop("price_unit", None)
    faults: list[Problem] = []
    statuses = reading.values.get("status", {})
    has_incumbent = any(statuses.get(text) == "incumbent" for text in table.texts(fields.get("status")).values())
    plain = {meaning: column for meaning, column in fields.items() if meaning not in _NOT_OF_THE_PART}
    terms = replace(terms_of(table, plain, log, told, has_incumbent), measures=measures)
    figures = Figures(table, plain, log, faults, terms, parts)
    values = figures.read(sparse=sparse or reading.kind == "orders") | standing(table, fields, statuses, log, faults)
    if "parent_company" in fields:
        values["vendor"] = company_names(table, fields["parent_company"])
    if "maker" in fields:
        suppliers, makers = table.texts(fields.get("name")), company_names(table, fields["maker"]).items()
        values["maker"] = {n: name for n, name in makers if company_key(name) != company_key(suppliers.get(n, ""))}
    return Records(table, reading, fields, tie_out, log, parts, terms, figures, values, faults, sparse)


def part_names(table: Table, column: Column) -> dict[int, str]:
    """Return each row's part, under the first of its spellings."""
    texts, first = table.texts(column), dict[str, str]()
    names = {
        text: first.setdefault(part_key(text), " ".join(text.split())[:300]) for text in dict.fromkeys(texts.values())
    }
    return {number: names[text] for number, text in texts.items()}


def company_names(table: Table, column: Column) -> dict[int, str]:
    """Return the company in each row that names one, under the first of its spellings."""
    texts, first = table.texts(column), dict[str, str]()
    given = (text for text in dict.fromkeys(texts.values()) if not is_missing(text))
    names = {text: first.setdefault(supplier_key(text), " ".join(text.split())[:200]) for text in given}
    return {number: names[text] for number, text in texts.items() if text in names}


def _price_is_for_the_quantity(table: Table, fields: Fields) -> bool:
    """Return True if price times quantity, both as written, gives the value. They are then in the same unit."""
    if not {"quantity", "value"} <= fields.keys():
        return False
    price = fields.get("unit_price", fields["value"])
    return price == fields["value"] or multiplies(
        table.rows, price.index, fields["quantity"].index, fields["value"].index
    )


def _pack_size(unit: str, in_price_units: bool) -> float:
    """Return 250 for a unit such as "Box of 250". A bare "100" or "M" may be the basis of the price alone."""
    names_a_pack = any(is_pack(unit_in(word)) for word in tokens_of(unit[:60]))
    return (unit_in(as_basis(unit)).per or 1.0) if names_a_pack or in_price_units else 1.0


def _without_idle_units(table: Table, fields: Fields, parts: Mapping[int, str]) -> Table:
    """Blank a unit that need not be understood, because all of a part's prices and quantities are counted in it."""
    in_price_units = "unit" in fields and _price_is_for_the_quantity(table, fields)
    for column in (fields[meaning] for meaning in ("unit", "price_unit") if meaning in fields):
        units = {number: unit_in(as_basis(text)) for number, text in table.texts(column).items()}
        of_part = defaultdict(set)
        for number, unit in units.items():
            of_part[parts.get(number)].add((unit.per, unit.measure, " ".join(unit.unknown).casefold()))
        idle: dict[int, Cell] = {}
        for number, unit in units.items():
            if len(of_part[parts.get(number)]) > 1:
                continue
            if unit.unknown and unit.currency:
                idle[number] = f"{unit.currency} per {unit.per or 1:g}"
            elif column.meaning == "unit" and (unit.unknown or (in_price_units and (unit.per or 1) > 1)):
                idle[number] = ""
        table = table.with_cells(column, idle)
    return table


def _with_prices_from_values(table: Table, fields: Fields, log: ImportLog) -> Table:
    """Give a bid that has only its line's value the price that follows from it."""
    if not {"unit_price", "quantity", "value"} <= fields.keys():
        return table
    unpriced = table.texts(fields["value"]).keys() - table.texts(fields["unit_price"]).keys()
    if not unpriced or not _price_is_for_the_quantity(table, fields):
        return table
    values, quantities = (plain_numbers(table, fields[meaning]) for meaning in ("value", "quantity"))
    prices: dict[int, Cell] = {}
    for number in sorted(n for n in unpriced if values.get(n, 0) > 0 and quantities.get(n, 0) > 0):
        cell = table.rows[number][fields["value"].index]
        prices[number] = price = Formatted(values[number] / quantities[number])
        price.unit = cell.unit if isinstance(cell, Formatted) else amount.unit if (amount := written(cell)) else ""
    if prices:
        text = f"there is no price, so it is “{fields['value'].label}” divided by the quantity."
        log.note(table.place(list(prices), fields["unit_price"]), text)
    return table.with_cells(fields["unit_price"], prices)


def _without_refusals(table: Table, fields: Fields, log: ImportLog, sparse: bool) -> Table:
    """Blank the offer in a row that says "no bid". In one of several blocks, an empty price or 0 says the same."""
    if not (column := fields.get("unit_price") or fields.get("value")):
        return table
    refused, zeros = [], []
    for number, row in table.rows.items():
        price = text_of(row[column.index])
        says_none = key_of(price[:40]) in part_words("no_offer") or (sparse and is_missing(price))
        if says_none and not price[:1].isdigit() and price != UNCALCULATED:
            refused.append(number)
        elif sparse and "0" in price and not price.strip("0.,$€£¥ "):
            zeros.append(number)
    if zeros:
        log.note(table.place(zeros, column), "a price of 0 was taken for no offer.")
    of_the_offer = {
        c.index for meaning, c in fields.items() if meaning in (*FIELDS, "value") and meaning not in SETTINGS
    }
    of_the_offer -= {fields[meaning].index for meaning in ("unit", "todays_supplier") if meaning in fields}
    blanked = {
        n: ["" if at in of_the_offer else cell for at, cell in enumerate(table.rows[n])] for n in refused + zeros
    }
    return replace(table, rows=table.rows | blanked)


def _with_first_quantities(table: Table, fields: Fields) -> Table:
    """Write each price break, such as "1-4,999" or "up to 4,999", as the quantity from which its price holds."""
    if not (column := fields.get("price_break")):
        return table
    keys = [fields[meaning] for meaning in ("part", "name") if meaning in fields]
    all_ends = any(key_of(" ".join(column.label.split()[:count])) in part_words("up_to") for count in (1, 2))
    firsts: dict[int, Cell] = {}
    ends = defaultdict(list)
    for number, text in table.texts(column).items():
        lead = re.split(r"\d", text, maxsplit=1)[0].strip()
        is_end = all_ends or lead in ("<", "<=", "≤") or key_of(lead) in part_words("up_to")
        if is_end and (amount := written(text.removeprefix(lead).strip())):
            offer = tuple(text_of(table.rows[number][key.index]) for key in keys)
            ends[offer].append((max(amount.readings.values()) + (0 if lead == "<" else 1), number))
        elif (first := _UPPER_END.sub("", text.lstrip(">=≥ "))) != text:
            firsts[number] = first
    for steps in map(sorted, ends.values()):
        firsts |= {number: start for (_, number), (start, _) in zip(steps, [(1.0, 0), *steps], strict=False)}
    return table.with_cells(column, firsts)
