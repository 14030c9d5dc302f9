"""A table: its columns and rows, and how to name a place in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ..questions import rows_text
from ..suppliers.headers import Recognised
from .cells import Cell, Sheet, letters, text_of

__all__ = ["Column", "Table", "letters", "text_of"]


@dataclass(frozen=True)
class Column:
    index: int
    label: str  # the header, made unique
    recognised: Recognised | None
    unit: str  # what the header says in brackets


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
        if self.sheet.turned:
            parts += [f"column{'s' * (len(rows) > 1)} {', '.join(letters(n - 1) for n in rows[:8])}"] if rows else []
            parts += [f"row {column.index + 1} “{column.label[:60]}”"] if column else []
        else:
            parts += [rows_text(rows)] if rows else []
            parts += [f"column {letters(column.index)} “{column.label[:60]}”"] if column else []
        text = ", ".join(parts) or "the table"
        return text[0].upper() + text[1:]

    def texts(self, column: Column | None) -> dict[int, str]:
        """A column's cells that are not empty, by row number."""
        if column is None:
            return {}
        return {number: text for number, row in self.rows.items() if (text := text_of(row[column.index]))}

    def without(self, numbers: Iterable[int]) -> "Table":
        gone = set(numbers)
        return replace(self, rows={number: row for number, row in self.rows.items() if number not in gone})
