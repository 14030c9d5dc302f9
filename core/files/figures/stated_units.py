"""Gather what a table says about the unit of each figure: in its cell, its format, its header and its row."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from ...study.dimensions import Dimension
from ..meanings import FIELDS, MEANINGS, UNIT_COLUMNS
from ..reading import Column, Fields
from ..tables.cells import Cell, Formatted, text_of
from ..tables.column_numbers import upper_end
from ..tables.currency_signs import currency_sign
from ..tables.numbers import PLAIN, is_missing, written
from ..tables.table import Table
from ..tables.units import PIECE, WrittenUnit, is_pack, unit_in
from ..vocabulary import key_of


@dataclass(frozen=True, eq=False)
class Stated:
    """The units stated for one figure. Rows that state the same share one instance."""

    cell: WrittenUnit
    beside: WrittenUnit  # in the row's columns of units
    format: WrittenUnit
    header: WrittenUnit
    as_percentage: bool  # the format shows a fraction as a percentage

    @cached_property
    def in_row(self) -> WrittenUnit:
        return self.cell.over(self.beside).over(self.format)

    @cached_property
    def unit(self) -> WrittenUnit:
        return self.in_row.over(self.header)


def figure_fields(fields: Fields) -> list[str]:
    """Return the meanings among `fields` whose figures are converted to the study's units."""
    return [meaning for meaning in fields if is_converted(meaning)]


def is_converted(meaning: str) -> bool:
    """Return True for a supplier's figure, and for any other that is declared as a fraction or with a dimension."""
    spec = MEANINGS[meaning]
    has_a_unit = meaning in FIELDS or spec.kind == "fraction" or spec.dimension != Dimension()
    return spec.numeric and has_a_unit and meaning not in ("latitude", "longitude")


def header_unit(field: str, column: Column) -> WrittenUnit:
    """Return the unit that the reading gives a whole column."""
    unit = unit_in(column.unit, duration=MEANINGS[field].dimension.is_duration, language=column.language, thorough=True)
    if column.currency:
        unit = replace(unit, currency=currency_sign(column.currency, names=True) or column.currency)
    if field == "unit_price" and unit.scale >= 100 and not unit.per and (unit.unknown or not unit.currency):
        return replace(unit, scale=1, scale_word="", count=unit.scale)  # in thousands, or for a thousand
    is_ratio = MEANINGS[field].kind == "fraction" and (unit.per or 1) > 1 and not unit.time  # "defects per 1,000"
    return replace(unit, ratio=1 / (unit.per or 1), per=None) if is_ratio else unit


def stated_units(table: Table, fields: Fields, field: str) -> dict[int, Stated]:
    """Return what is stated for each row whose cell is not empty."""
    column, spec = fields[field], MEANINGS[field]
    header, duration = header_unit(field, column), spec.dimension.is_duration
    own, general = fields.get(UNIT_COLUMNS.get(field, "")), fields.get("unit")
    general = general if spec.dimension.is_per_unit or spec.dimension.is_quantity else None

    units_differ = len(set(table.texts(general).values())) > 1

    def unit(text: str) -> WrittenUnit:
        return unit_in(text, duration=duration, language=column.language, thorough=True)

    def stated(words: str, shown: str, own_text: str, general_text: str) -> Stated:
        beside = unit(as_basis(own_text) if spec.dimension.is_per_unit else "" if is_missing(own_text) else own_text)
        if units_differ and key_of(general_text) in ("unit", "units"):  # beside dozens or kilograms, "Units" are pieces
            general_text = PIECE.name
        of_row = _for_field(unit(as_basis(general_text)), unit("" if is_missing(general_text) else general_text))
        return Stated(unit(words), beside.over(of_row), unit(shown.replace("%", "")), header, "%" in shown)

    def _for_field(basis: WrittenUnit, plain: WrittenUnit) -> WrittenUnit:
        """A row's unit of measure is the basis of its price. Other figures take only its measure, or its rate."""
        if field == "unit_price":
            return WrittenUnit() if basis.time else basis
        if spec.dimension.is_quantity and spec.dimension.is_per_time and (plain.time or "unit_price" not in fields):
            return plain
        return WrittenUnit(measure=None if header.measure else basis.measure, unknown=basis.unknown)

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
    """Return the words and signs around the number in a cell."""
    if not isinstance(cell, str) or PLAIN.fullmatch(cell):
        return ""
    text = text_of(cell)
    amount = written(upper_end(text) if duration else re.split(r"[;|]|,\s", text.strip("[];"))[0])
    return amount.unit if amount else ""


def as_basis(text: str) -> str:
    """Return a cell such as "100" or "kg" as the basis of a price: "per 100" or "per kg"."""
    text = "" if is_missing(text) else re.sub(r"[.,]00?$", "", text[:60])
    if (packed := re.fullmatch(r"(\d[^/]*)/(\D+)", text)) and is_pack(unit_in(packed[2])):  # as in "100/box"
        return f"per {packed[1]} pcs"
    if (packed := re.fullmatch(r"(\d+)[ -]?(\D+)", text)) and is_pack(unit_in(packed[2])) and packed[1] != "1":
        return f"per {packed[1]} pcs"  # as in "24 pack"
    text = re.sub(r"\d+", "", text) if unit_in(text).unknown and not text[0].isdigit() else text
    return text if not text or unit_in(text).per or unit_in(text).currency else f"per {text}"
