"""Find the table in a sheet: its header under any titles, and which way round it is."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, zip_longest

from ..meanings import FIELDS, NONE, PLACE_FIELDS
from ..tables.cells import Cell, Worksheet, letters, text_of
from ..tables.numbers import is_missing, written
from ..tables.units import unit_in
from .draft import FoundTable, Header
from .headers import HINT, Recognised, recognise, sure_field
from .part_columns import part_meanings

SEARCHED_ROWS = 60
MOST_TURNED = 300
_SURELY_A_HEADER = 13  # once a row scores this, later ones that hold numbers are not tried
_HEADER_ROWS = 6  # the most that are compared when a saved reading is fitted to a file
_UNIT = re.compile(r"[(\[].*[)\]]|.*(\bper\b|/).*|\W{1,2}|(?i:deg(rees)?|text|money)")
_NUMBER = re.compile(r"[-+\d.,\s]*\d%?")
_Cell = tuple[str, Recognised | None]  # of a header: its text, and the field that it names
_Header = list[_Cell]


def find_table(sheet: Worksheet, header_row: int | None = None, first_row: int | None = None) -> FoundTable | None:
    """Return the table under the row, or the two rows, that name most fields, or None if the sheet is blank.

    The user may have fixed the `header_row`, which is 0 for none, and the `first_row` under it.
    """
    filled = ((n, row) for n, row in enumerate(sheet.rows, 1) if n >= (header_row or 0) and any(map(text_of, row)))
    texts = {number: [*map(text_of, row)] for number, row in islice(filled, SEARCHED_ROWS + 1)}
    if not texts or header_row == 0:
        return table_under(sheet, 0, first_row or 1, []) if texts else None
    options: list[_Option] = []
    for number, top in islice(texts.items(), 1 if header_row else SEARCHED_ROWS):
        if options and max(option.score for option in options) >= _SURELY_A_HEADER and any(map(_NUMBER.fullmatch, top)):
            continue
        single, below = [(text, recognise(text)) for text in top], texts.get(number + 1, [])
        if options and (_is_data(number, single, texts) or number >= (first_row or number + 1)):
            continue
        options.append(_Option(single, number, number))
        has_words_below = any(below) and not any(map(_NUMBER.fullmatch, below))
        if has_words_below and sum(map(bool, top)) > 1 and first_row != number + 1:
            both = _two_rows(top, below, units := _are_units(single, below))
            is_heading = below[0] and not any(below[1:]) and not _names_suppliers(below[0])
            if (units or _extends(both, single)) and not is_heading:
                options.append(_Option(both, number, number + 1, preference=1 if units else -1))
    best = max(options, key=lambda o: (o.score, o.preference, o.score or sum(bool(text) for text, _ in o.header)))
    first_cells = [text for text in next(iter(texts.values())) if text]
    names_something = any(sure_field(text) or part_meanings(text) for text, _ in best.header)
    if not (header_row or names_something) and first_cells[1:] and any(map(_NUMBER.fullmatch, first_cells)):
        return table_under(sheet, 0, first_row or 1, [])  # an export without a header
    return table_under(sheet, best.first, max(first_row or best.last + 1, best.first + 1), best.header)


@dataclass
class _Option:
    """One or two rows that could be the header. `preference` settles a tie."""

    header: _Header
    first: int
    last: int
    preference: int = 0

    @cached_property
    def score(self) -> int:
        of_parts = {min(found) for text, known in self.header if not known and (found := part_meanings(text))}
        return header_score(self.header) + (2 * len(of_parts) if len(of_parts) > 1 else 0)


def table_under(sheet: Worksheet, header_row: int, first_row: int, header: Sequence[_Cell]) -> FoundTable:
    """Return the table from `first_row` on, with a uniquely labelled column wherever there are values."""
    rows, columns, taken = sheet.filled_rows(first_row), [], {NONE}
    cells = header_cells(sheet, header_row, first_row)
    for index, written_cells in enumerate(cells):
        if any(text_of(row[index]) for row in rows.values()):
            text, found = header[index] if index < len(header) else ("", None)
            words = " ".join(text.split())[:200]
            label = words or f"Column {letters(index)}"
            label = f"{label} ({letters(index)})" if label in taken else label
            taken.add(label)
            columns.append(Header(index, label, written=written_cells, words=words, recognised=found))
    return FoundTable(sheet, header_row, first_row, columns, rows, len(cells), header_score(header))


def header_cells(sheet: Worksheet, header_row: int, first_row: int) -> list[tuple[str, ...]]:
    """Return, for each column of the sheet, its texts in the rows of the header."""
    numbers = range(header_row, first_row)[:_HEADER_ROWS] if header_row else ()
    width = max(map(len, sheet.rows), default=0)
    return [tuple(sheet.text_at(number, index)[:200] for number in numbers) for index in range(width)]


def turned_table(sheet: Worksheet) -> FoundTable | None:
    """Return the table as it is if the suppliers are columns, under the first row that is about as wide as any."""
    counts = [sum(cell != "" for cell in row) for row in sheet.rows]
    if not counts or len(counts) > MOST_TURNED or not 2 < max(counts) < MOST_TURNED:
        return None
    top = next(number for number, count in enumerate(counts) if count >= max(2, max(counts) - 2))
    titles: list[list[Cell]] = [[] for _ in range(top)]
    turned = replace(sheet, rows=titles + sheet.rows[top:]).transposed()
    labels = next(row for row in turned.rows if any(cell != "" for cell in row))
    if "name" not in (sure_field(text_of(cell)) for cell in labels):
        labels[top] = "Supplier"
    for row in turned.rows:  # a column of units becomes a row of them, under the header
        if row is not labels and (found := recognise(text_of(row[top]))) and found.field == "unit":
            row[top] = ""
    table = find_table(turned, turned.rows.index(labels) + 1)
    if not table or any(_lacks_figures(table, column) for column in table.columns):
        return None
    cells = header_cells(sheet.transposed(), table.header_row, table.first_row)
    return replace(table, columns=[replace(column, written=cells[column.index]) for column in table.columns])


def _lacks_figures(table: FoundTable, column: Header) -> bool:
    known = column.recognised
    if not (known and known.strength > HINT and FIELDS[known.field].numeric and FIELDS[known.field].since == 1):
        return False
    return not any(written(text) or is_missing(text) for text in table.texts(column).values())


def sure_fields(table: FoundTable) -> set[str]:
    """Return the fields that the headers name for sure. A single letter may be a grade, and not the paper's symbol."""
    known = (column.recognised for column in table.columns if not re.fullmatch("[A-Za-z]", column.label))
    return {found.field for found in known if found and found.strength > HINT}


def header_score(header: Sequence[_Cell]) -> int:
    """Return how much a header looks like that of a list: points for each field, and more for names and places."""
    points: dict[str, int] = {}
    for found in (found for _, found in header if found):
        points[found.field] = max(points.get(found.field, 0), 1 if found.strength == HINT else 3)
    essentials = [not points.keys().isdisjoint(fields) for fields in (("name", "supplier_id"), PLACE_FIELDS)]
    return sum(points.values()) + 2 * sum(essentials)


def _is_data(number: int, header: _Header, texts: dict[int, list[str]]) -> bool:
    """Return True if a row under another as full as itself only happens to hold a word such as "Supplier"."""
    row, above = texts[number], texts.get(number - 1, [])
    if sum(map(bool, above)) < max(2, sum(map(bool, row))):
        return False
    known = [index for index, (_, found) in enumerate(header) if found]
    others = [other for other in texts.values() if other != row]
    repeats = Counter(index for other in others for index in known if other[index : index + 1] == [row[index]])
    return len(known) - len(repeats) < 2


def _names_suppliers(header: str) -> bool:
    return (found := recognise(header)) is not None and found.field == "name"


def _extends(both: _Header, single: _Header) -> bool:
    """Return True if a second row completes the headers above it, rather than holding a header's word by chance."""
    gained = {new.field for (_, new), (_, old) in zip_longest(both, single, fillvalue=("", None)) if new and not old}
    return len(gained) > 1 or not all(text for text, _ in single)


def _two_rows(top: list[str], below: list[str], units: bool) -> _Header:
    """Join two rows into one header. An upper cell may span columns, and a lower one may be a unit."""
    header: _Header = []
    group = ""
    for upper, lower in zip_longest(top, below, fillvalue=""):
        group = upper or group
        spellings = [upper] if lower in ("", upper) else [f"{group} {lower}".strip(), lower]
        if upper and lower not in ("", upper) and (units or _is_unit(lower)):
            spellings.insert(0 if _is_unit(lower) else 2, f"{upper} ({lower.strip('()[]')})")
        sure = [(text, found) for text in spellings if (found := recognise(text)) and found.strength > HINT]
        if len(sure) > 1 and sure[0][1].field in PLACE_FIELDS and sure[0][1].field != sure[1][1].field:
            del sure[0]  # a group such as "Place" that ends before this column
        header.append(sure[0] if sure else (spellings[0], recognise(spellings[0])))
    return header


def _is_unit(text: str) -> bool:
    unit = unit_in(text[:60])
    says = unit.time or unit.measure or unit.currency or unit.ratio or text.casefold() in ("unit", "units")
    return bool(_UNIT.fullmatch(text) or (says and not unit.unknown and unit.count is None))


def _are_units(header: _Header, below: list[str]) -> bool:
    """Return True if a row without numbers belongs to the header above it rather than to the list."""
    named = [lower for (text, found), lower in zip(header, below, strict=False) if found and found.field == "name"]
    repeated = any(lower and lower == text for (text, _), lower in zip(header, below, strict=False))
    return repeated or (bool(named) and not any(named)) or all(_is_unit(text) for text in below if text)
