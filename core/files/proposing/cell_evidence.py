"""Find each column's field: what its header says, corrected by the cells under it."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice
from math import log10

from ...places.countries import country_code
from ...places.lists import places_of
from ...places.statement import Clues
from ..figures.standing import answer_of, status_of
from ..meanings import CURRENCY_COLUMNS, FIELDS, SETTINGS, UNIT_COLUMNS
from ..tables.cells import UNCALCULATED, text_of
from ..tables.column_numbers import upper_end
from ..tables.currency_signs import currency_sign
from ..tables.numbers import is_missing, written
from ..tables.units import WrittenUnit, unit_in
from ..vocabulary import key_of, listed
from .draft import FoundTable, Header
from .headers import HINT, LAST_RESORT, SYNONYM, Recognised, recognise
from .part_columns import part_meanings

Meanings = dict[Header, Recognised]
_SAMPLE = 200
_MOST_STATUSES = 8
_PLACES_TRIED = 10


def fields_of_columns(table: FoundTable, has_prices: bool) -> Meanings:
    """Return the field of each column that has one. `has_prices` is True if prices stand in other columns."""
    meanings: Meanings = {}
    left = ""
    for column in table.columns:
        texts = [text for text in first_texts(table, column) if text == UNCALCULATED or not is_missing(text)]
        if known := _unit_column(column, texts, left) or _checked(column, texts, table):
            meanings[column] = known
        left = known.field if known else ""
    fields = {known.field for known in meanings.values()}
    for column, known in meanings.items():
        if known.field == "supplier_id" and "name" not in fields:
            meanings[column] = Recognised("name", HINT, whose=known.whose)
        elif known.field == "price_unit" and "unit_price" not in fields and "price" in column.label.casefold():
            meanings[column] = Recognised("unit_price", SYNONYM)
    for column in table.columns:
        if (field := _told_by_cells(table, column, meanings, has_prices)) and field not in fields:
            meanings[column] = Recognised(field, HINT)
            fields.add(field)
    telling = listed("status", "incumbent") | listed("status", "excluded")
    for column in (column for column in table.columns if "status" not in fields and column not in meanings):
        if len(values := set(first_texts(table, column))) <= _MOST_STATUSES and any(
            key_of(t) in telling for t in values
        ):
            meanings[column] = Recognised("status", HINT)
    return meanings


def first_texts(table: FoundTable, column: Header) -> list[str]:
    return list(islice(filter(None, (text_of(row[column.index]) for row in table.rows.values())), _SAMPLE))


def _told_by_cells(table: FoundTable, column: Header, meanings: Meanings, has_prices: bool) -> str | None:
    """Return the field that the cells alone show: currencies, what a price is for, or the places under "Factory"."""
    known, fields = meanings.get(column), {known.field for known in meanings.values()}
    if (known is None or known.field == "unit_price") and _is_price_basis(table, column, meanings):
        return "price_unit"
    if known is None:
        texts = [text for text in first_texts(table, column) if not is_missing(text)]
        is_priced = bool(texts) and (has_prices or "unit_price" in fields)
        if is_priced and all("/" in text and unit_in(text.partition("/")[0][:20]).currency for text in texts):
            return None if any(map(written, texts)) else "price_unit"  # as in "EUR/kg"
        if is_priced and all(len(text) < 5 and currency_sign(text) for text in texts):
            left = next((other.field for c, other in meanings.items() if c.index == column.index - 1), "")
            return CURRENCY_COLUMNS.get(left, "currency")
        return None
    if known.field != "name" or fields & {"city", "address", "latitude", "coordinates"}:
        return None
    others = [other for c, other in meanings.items() if other.field == "name" and c.index < column.index]
    if known.whose not in ("site", "supplier") or not any(other.whose == "supplier" for other in others):
        return None
    texts = list(dict.fromkeys(first_texts(table, column)))[:_PLACES_TRIED]
    if all(len(text) > 3 and country_code(text) for text in texts):
        return "country"
    found = places_of({text: Clues(city=text[:200]) for text in texts})
    return "city" if 2 * sum(not place.doubt for place in found.values()) > len(texts) else None


def _is_price_basis(table: FoundTable, column: Header, meanings: Meanings) -> bool:
    """Return True if a second column with "price" in its header holds only such numbers as 1, 100 and 1,000."""
    if not any(known.field == "unit_price" and other.index < column.index for other, known in meanings.items()):
        return False
    texts, named = first_texts(table, column), (recognise(word) for word in column.label.split())
    is_round = all(re.fullmatch(r"1(0{0,4}|0?[., ]000)", text) for text in texts)
    return is_round and any(known and known.field == "unit_price" for known in named)


def _unit_column(column: Header, texts: list[str], left: str) -> Recognised | None:
    """A column of units may be headed as the figures are, or follow them under a header such as "Period"."""
    named = column.recognised.field if column.recognised else ""
    field = named if named in UNIT_COLUMNS else left if named in ("", "unit", "price_unit") else ""
    if field not in UNIT_COLUMNS or any(written(text) or text[0].isdigit() for text in texts):
        return None
    units = [unit_in(text[:60], duration=field == "lead_time") for text in texts]
    if named in ("unit", "price_unit"):  # these are about the price, unless they hold times
        fits = all(unit.time for unit in units)
    elif named or "unit" in column.label.casefold().split()[-1]:
        fits = any(map(_is_understood, units))
    else:
        fits = all(map(_is_understood, units))
    return Recognised(UNIT_COLUMNS[field], SYNONYM) if fits and units else None


def _is_understood(unit: WrittenUnit) -> bool:
    return bool(unit.time or unit.measure) and not unit.unknown


def _checked(column: Header, texts: list[str], table: FoundTable) -> Recognised | None:
    """Return what the header names, unless the cells contradict it."""
    if (known := column.recognised) is None:
        return None
    spec = FIELDS[known.field]
    if (known.field, known.strength) == ("name", HINT) and "description" in part_meanings(column.words):
        return None
    if other := _other_sense(known, column, texts, table.columns):
        return replace(known, field=other)
    amounts = [amount for text in texts if (amount := written(upper_end(text)))]
    if known.field == "unit":
        bare = [max(amount.readings.values()) for amount in amounts if not amount.unit]
        named = any(len(text) < 9 and " " not in text and not text[-1].isdigit() for text in texts)
        packs = all(value >= 1 and log10(value).is_integer() for value in bare)
        return known if packs and (bare or named or any(_is_understood(unit_in(t[:60])) for t in texts)) else None
    if known.language == LAST_RESORT and "%" in known.unit + "".join(texts):
        return None
    if (known.field, known.language) == ("lead_time", "odoo") and not any("_id" in c.label for c in table.columns):
        return None  # elsewhere, "Delay" is lateness
    if spec.kind == "flag" and known.strength == HINT:
        return known if all(answer_of(text) is not None for text in texts) else None
    has_figures = amounts or UNCALCULATED in texts or any(key_of(t) in listed("figure", "nothing") for t in texts)
    optional = known.strength == HINT or spec.since > 1 or known.field in SETTINGS
    if spec.numeric and optional and texts and not has_figures:
        return None
    said = unit_in(known.unit)
    if known.field == "tariff" and not said.ratio and (said.currency or said.per):
        return replace(known, field="duty_amount")
    return replace(known, field="freight_share") if known.field == "freight" and said.ratio else known


def _other_sense(known: Recognised, column: Header, texts: list[str], others: Sequence[Header]) -> str | None:
    """Return a header's other sense: "Estado" and "State" may be a status, "Stato" a country, and "Cap" a capacity."""
    if known.field == "state" and 2 * sum(len(text) > 3 and bool(status_of(text)) for text in texts) > len(texts):
        return "status"
    if known.field == "status" and texts and all(country_code(text) and not status_of(text) for text in texts):
        return "country" if max(map(len, texts)) > 1 else None
    if known.language == LAST_RESORT and "%" in known.unit and key_of(column.label) == key_of("Quote"):
        return "current_share"  # German for a quota
    is_cap = known.field == "postcode" and column.label.casefold().startswith("cap")
    in_italian = any(c.recognised and c.recognised.language == "it" for c in others if c != column)
    return "capacity" if is_cap and not in_italian else None
