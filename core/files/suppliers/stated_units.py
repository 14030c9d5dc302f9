"""Everything that a table says about the unit of each figure: in its cell, its format, its header and its row."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from ..tables.cells import Cell, Formatted, text_of
from ..tables.column_numbers import upper_end
from ..tables.numbers import PLAIN, is_missing, written
from ..tables.table import Column, Table
from ..tables.units import Unit, is_pack, unit_in
from .columns import FIELDS, UNIT_COLUMNS, is_duration, is_per_time, is_per_unit, is_quantity
from .mapping import Fields


@dataclass(frozen=True, eq=False)
class Stated:
    """Rows that say the same share one of these."""

    cell: Unit
    beside: Unit  # in the row's columns of units
    format: Unit
    header: Unit
    as_percentage: bool  # the format shows a fraction as a percentage

    @cached_property
    def in_row(self) -> Unit:
        return self.cell.over(self.beside).over(self.format)

    @cached_property
    def unit(self) -> Unit:
        return self.in_row.over(self.header)


def figure_fields(fields: Fields) -> list[str]:
    return [field for field in fields if FIELDS[field].numeric and field not in ("latitude", "longitude")]


def header_unit(field: str, column: Column) -> Unit:
    """Of a column that the user chose for the field, only the brackets and the words that are understood count."""
    known, duration = column.recognised, is_duration(FIELDS[field])
    if known and (known.field == field or field in ("duty_amount", "freight_share")):
        unit = unit_in(known.unit, duration=duration, language=known.language, thorough=True)
        if field == "unit_price" and unit.scale >= 100 and not unit.per and (unit.unknown or not unit.currency):
            return replace(unit, scale=1, scale_word="", count=unit.scale)  # in thousands, or for a thousand
        is_ratio = FIELDS[field].kind == "fraction" and (unit.per or 1) > 1 and not unit.time  # "defects per 1,000"
        return replace(unit, ratio=1 / (unit.per or 1), per=None) if is_ratio else unit
    understood = unit_in(column.label, duration=duration)
    return replace(understood, count=None, unknown=unit_in(column.unit, duration=duration).unknown)


def stated_units(table: Table, fields: Fields, field: str) -> dict[int, Stated]:
    """For each row whose cell is not empty."""
    column, spec = fields[field], FIELDS[field]
    header, duration = header_unit(field, column), is_duration(spec)
    language = column.recognised.language if column.recognised else ""
    own, general = fields.get(UNIT_COLUMNS.get(field, "")), fields.get("unit")
    general = general if is_per_unit(spec) or is_quantity(spec) else None

    def unit(text: str) -> Unit:
        return unit_in(text, duration=duration, language=language, thorough=True)

    def stated(words: str, shown: str, own_text: str, general_text: str) -> Stated:
        beside = unit(_as_basis(own_text) if is_per_unit(spec) else "" if is_missing(own_text) else own_text)
        of_row = _for_field(unit(_as_basis(general_text)), unit("" if is_missing(general_text) else general_text))
        return Stated(unit(words), beside.over(of_row), unit(shown.replace("%", "")), header, "%" in shown)

    def _for_field(basis: Unit, plain: Unit) -> Unit:
        """A row's unit of measure is the basis of its price. Other figures take only its measure, or its rate."""
        if field == "unit_price":
            return Unit() if basis.time else basis
        if is_quantity(spec) and is_per_time(spec) and (plain.time or "unit_price" not in fields):
            return plain
        return Unit(measure=None if header.measure else basis.measure, unknown=basis.unknown)

    known: dict[tuple[str, ...], Stated] = {}
    found = {}
    for number, row in table.rows.items():
        if (cell := row[column.index]) != "":
            shown = cell.unit if isinstance(cell, Formatted) else ""
            beside = (text_of(row[own.index]) if own else "", text_of(row[general.index]) if general else "")
            key = (_words(cell, duration), shown, *beside)
            found[number] = known[key] if key in known else known.setdefault(key, stated(*key))
    return found


def _words(cell: Cell, duration: bool) -> str:
    if not isinstance(cell, str) or PLAIN.fullmatch(cell):
        return ""
    text = text_of(cell)
    amount = written(upper_end(text) if duration else re.split(r"[;|]|,\s", text.strip("[];"))[0])
    return amount.unit if amount else ""


def _as_basis(text: str) -> str:
    """A cell such as "100" or "kg" as "per 100" or "per kg"."""
    text = "" if is_missing(text) else re.sub(r"[.,]00?$", "", text[:60])
    if (packed := re.fullmatch(r"(\d[^/]*)/(\D+)", text)) and is_pack(unit_in(packed[2])):  # as in "100/box"
        return f"per {packed[1]} pcs"
    text = re.sub(r"\d+", "", text) if unit_in(text).unknown and not text[0].isdigit() else text
    return text if not text or unit_in(text).per or unit_in(text).currency else f"per {text}"
