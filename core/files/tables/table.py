"""Finding the table in a sheet: its header under any titles, and its columns."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice, zip_longest

from ..questions import rows_text
from ..suppliers.headers import HINT, PLACE_FIELDS, Recognised, recognise, unit_of
from .sheets import Cell, Sheet

_SEARCHED_ROWS = 60
_INVISIBLE = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff]")
_UNIT = re.compile(r"[(\[].*[)\]]|.*(\bper\b|/).*|\W{1,2}|(?i:deg(rees)?|units?|usd|eur|gbp|km|kg|t|pcs|text|money)")
_Header = list[tuple[str, Recognised | None]]


@dataclass(frozen=True)
class Column:
    index: int
    label: str  # the header, made unique
    recognised: Recognised | None
    unit: str


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    header_row: int  # as the user counts, from 1
    header_width: int
    columns: list[Column]  # those with something in them
    rows: dict[int, list[Cell]]  # those that are not blank, by their number; all as wide as the widest
    score: int  # how much it looks like a supplier list

    def place(self, rows: Sequence[int] = (), column: Column | None = None) -> str:
        parts = [f"sheet “{self.sheet.name}”"] if self.sheet.name else []
        parts += [rows_text(rows)] if rows else []
        parts += [f"column {letters(column.index)} “{column.label[:60]}”"] if column else []
        text = ", ".join(parts) or "the table"
        return text[0].upper() + text[1:]

    def texts(self, column: Column | None) -> dict[int, str]:
        """A column's cells that are not empty, by row number."""
        if column is None:
            return {}
        return {number: text for number, row in self.rows.items() if (text := text_of(row[column.index]))}

    def without(self, numbers: Sequence[int]) -> "Table":
        gone = set(numbers)
        return replace(self, rows={number: row for number, row in self.rows.items() if number not in gone})


def text_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return str(cell).upper() if isinstance(cell, bool) else f"{cell:.15g}"
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    return _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).replace("\u00a0", " ").replace("\r\n", "\n").strip()


def letters(index: int) -> str:
    """A column as Excel names it."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def find_table(sheet: Sheet, header_row: int | None = None) -> Table | None:
    """The table under the row, or the two rows, that name most fields. None if the sheet is blank."""
    filled = ((number, row) for number, row in enumerate(sheet.rows, 1) if any(map(text_of, row)))
    rows = {number: row for number, row in filled if number >= (header_row or 0)}
    if not rows:
        return None
    options = []
    for number, row in islice(rows.items(), 1 if header_row else _SEARCHED_ROWS):
        top, below = [*map(text_of, row)], [*map(text_of, rows.get(number + 1, ()))]
        options.append((_score(single := [(text, recognise(text)) for text in top]), 0, number, number, single))
        if any(below) and not any(re.fullmatch(r"[-+\d.,\s]*\d%?", text) for text in below) and sum(map(bool, top)) > 1:
            both = _two_rows(top, below, units := _are_units(single, below))
            options.append((_score(both), 1 if units else -1, number, number + 1, both))
    score, _, first, last, header = max(options, key=lambda o: (o[0], o[1], o[0] or sum(bool(t) for t, _ in o[4])))
    width = max(len(header), *(len(row) for row in rows.values()))
    body = {number: row + [""] * (width - len(row)) for number, row in rows.items() if number > last}
    return Table(sheet, first, len(header), _columns(header, body, width), body, score)


def _score(header: _Header) -> int:
    strengths = {found.field: 1 if found.strength == HINT else 3 for _, found in header if found}
    return sum(strengths.values()) + 2 * ("name" in strengths) + 2 * any(f in strengths for f in PLACE_FIELDS)


def _two_rows(top: list[str], below: list[str], units: bool) -> _Header:
    """An upper cell may span the columns to its right, and a lower one may be the rest of a header or its unit."""
    header: _Header = []
    group = ""
    for upper, lower in zip_longest(top, below, fillvalue=""):
        group = upper or group
        spellings = [upper] if lower in ("", upper) else [f"{group} {lower}".strip(), lower]
        if upper and lower not in ("", upper) and (units or _UNIT.fullmatch(lower)):
            with_unit = f"{upper} ({lower.strip('()[]')})"
            spellings.insert(0 if _UNIT.fullmatch(lower) else 2, with_unit)
        sure = [(text, found) for text in spellings if (found := recognise(text)) and found.strength > HINT]
        header.append(sure[0] if sure else (spellings[0], recognise(spellings[0])))
    return header


def _are_units(header: _Header, below: list[str]) -> bool:
    """Whether a row without numbers belongs to the header above it rather than to the list."""
    named = [lower for (text, found), lower in zip(header, below, strict=False) if found and found.field == "name"]
    repeated = any(lower and lower == text for (text, _), lower in zip(header, below, strict=False))
    return repeated or (bool(named) and not any(named)) or all(_UNIT.fullmatch(text) for text in below if text)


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
