"""Finding the table in a sheet: its header under any titles, and which way round it is."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice, zip_longest

from ..suppliers.columns import FIELDS, PLACE_FIELDS
from ..suppliers.headers import HINT, Recognised, recognise, unit_of
from .cells import Cell, Sheet, letters, text_of
from .numbers import is_missing, written
from .table import Column, Table
from .units import unit_in

_SEARCHED_ROWS = 60
_SURELY_A_HEADER = 13  # once a row scores this, later ones that hold numbers are not tried
MOST_TURNED = 300
_UNIT = re.compile(r"[(\[].*[)\]]|.*(\bper\b|/).*|\W{1,2}|(?i:deg(rees)?|text|money)")
_NUMBER = re.compile(r"[-+\d.,\s]*\d%?")
_Header = list[tuple[str, Recognised | None]]


def find_table(sheet: Sheet, header_row: int | None = None) -> Table | None:
    """The table under the row, or the two rows, that name most fields. None if the sheet is blank."""
    filled = ((number, row) for number, row in enumerate(sheet.rows, 1) if any(map(text_of, row)))
    rows = {number: row for number, row in filled if number >= (header_row or 0)}
    if not rows:
        return None
    texts = {number: [*map(text_of, row)] for number, row in islice(rows.items(), _SEARCHED_ROWS + 1)}
    options: list[tuple[int, int, int, int, _Header]] = []
    for number, top in islice(texts.items(), 1 if header_row else _SEARCHED_ROWS):
        if options and max(option[0] for option in options) >= _SURELY_A_HEADER and any(map(_NUMBER.fullmatch, top)):
            continue
        single, below = [(text, recognise(text)) for text in top], texts.get(number + 1, [])
        if not header_row and _is_data(number, single, texts):
            continue
        options.append((_score(single), 0, number, number, single))
        if any(below) and not any(map(_NUMBER.fullmatch, below)) and sum(map(bool, top)) > 1:
            both = _two_rows(top, below, units := _are_units(single, below))
            is_heading = below[0] and not top[0] and not any(below[1:]) and not _names_suppliers(below[0])
            if (units or _extends(both, single)) and not is_heading:
                options.append((_score(both), 1 if units else -1, number, number + 1, both))
    score, _, first, last, header = max(options, key=lambda o: (o[0], o[1], o[0] or sum(bool(t) for t, _ in o[4])))
    width = max(len(header), *(len(row) for row in rows.values()))
    body = {number: row + [""] * (width - len(row)) for number, row in rows.items() if number > last}
    return Table(sheet, first, len(header), _columns(header, body, width), body, score)


def turned_table(sheet: Sheet) -> Table | None:
    """The table as it is if the suppliers are columns, under the first row that is as wide as any."""
    counts = [sum(cell != "" for cell in row) for row in sheet.rows]
    if not counts or len(counts) > MOST_TURNED or not 2 < max(counts) < MOST_TURNED:
        return None
    top = next(number for number, count in enumerate(counts) if count >= max(2, max(counts) - 2))
    grid: list[list[Cell]] = [[] for _ in range(top)] + sheet.rows[top:]
    rows = [list(cells) for cells in zip_longest(*grid, fillvalue="")]
    labels = next(row for row in rows if any(cell != "" for cell in row))
    named = (found.field for cell in labels if (found := recognise(text_of(cell))) and found.strength > HINT)
    if "name" not in named:
        labels[top] = "Supplier"
    for row in rows:  # a column of units becomes a row of them, under the header
        if row is not labels and (found := recognise(text_of(row[top]))) and found.field == "unit":
            row[top] = ""
    hidden_rows = frozenset(index + 1 for index in sheet.hidden_columns)
    hidden_columns = frozenset(number - 1 for number in sheet.hidden_rows)
    turned = replace(sheet, rows=rows, hidden_rows=hidden_rows, hidden_columns=hidden_columns, turned=True)
    table = find_table(turned, rows.index(labels) + 1)
    return table if table and not any(_lacks_figures(table, column) for column in table.columns) else None


def _lacks_figures(table: Table, column: Column) -> bool:
    known = column.recognised
    if not (known and known.strength > HINT and FIELDS[known.field].numeric and FIELDS[known.field].since == 1):
        return False
    return not any(written(text) or is_missing(text) for text in table.texts(column).values())


def sure_fields(table: Table) -> set[str]:
    """A single letter, such as a grade, is not sure to be one of the paper's symbols."""
    known = (column.recognised for column in table.columns if not re.fullmatch("[A-Za-z]", column.label))
    return {found.field for found in known if found and found.strength > HINT}


def _score(header: _Header) -> int:
    strengths: dict[str, int] = {}
    for found in (found for _, found in header if found):
        strengths[found.field] = max(strengths.get(found.field, 0), 1 if found.strength == HINT else 3)
    named = "name" in strengths or "supplier_id" in strengths
    return sum(strengths.values()) + 2 * named + 2 * any(field in strengths for field in PLACE_FIELDS)


def _is_data(number: int, header: _Header, texts: dict[int, list[str]]) -> bool:
    """Whether a row under another as full as itself only happens to hold a word such as "Supplier"."""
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
    """Whether a second row completes the headers above it, as against holding one word that could be a header."""
    gained = {new.field for (_, new), (_, old) in zip_longest(both, single, fillvalue=("", None)) if new and not old}
    return len(gained) > 1 or not all(text for text, _ in single)


def _two_rows(top: list[str], below: list[str], units: bool) -> _Header:
    """An upper cell may span the columns to its right, and a lower one may be the rest of a header or its unit."""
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
    """Whether a row without numbers belongs to the header above it rather than to the list."""
    named = [lower for (text, found), lower in zip(header, below, strict=False) if found and found.field == "name"]
    repeated = any(lower and lower == text for (text, _), lower in zip(header, below, strict=False))
    return repeated or (bool(named) and not any(named)) or all(_is_unit(text) for text in below if text)


def _columns(header: _Header, body: dict[int, list[Cell]], width: int) -> list[Column]:
    columns, taken = [], {"none"}
    for index, (text, found) in zip_longest(range(width), header, fillvalue=("", None)):
        assert isinstance(index, int)
        if any(text_of(row[index]) for row in body.values()):
            label = " ".join(text.split())[:200] or f"Column {letters(index)}"
            label = f"{label} ({letters(index)})" if label in taken else label
            taken.add(label)
            columns.append(Column(index, label, found, unit_of(text)))
    return columns
