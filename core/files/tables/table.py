"""A table cut from a sheet: its columns and rows, and how to name a place in it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Self

from ..questions import Cells, rows_text
from ..reading import Column
from .cells import Cell, Worksheet, letters, text_of
from .numbers import is_missing

_SAMPLE = 200


@dataclass(frozen=True)
class Table:
    """`rows` are by their number in the sheet. Columns from `width` on were added, and are not in the sheet."""

    sheet: Worksheet
    header_row: int
    first_row: int
    columns: Sequence[Column]
    rows: dict[int, list[Cell]]
    width: int

    def place(self, rows: Sequence[int] = (), column: Column | None = None) -> Cells:
        """Return a place such as "Sheet “Bids”, row 4, column C “Price”", as the user sees it in the file."""
        parts = [f"sheet “{self.sheet.name}”"] if self.sheet.name else []
        if rows and self.sheet.turned:
            parts.append(f"{'columns' if rows[1:] else 'column'} {', '.join(letters(n - 1) for n in rows[:8])}")
        elif rows:
            parts.append(rows_text(rows))
        if column and column.index >= self.width:
            parts.append(f"“{column.label[:60]}”")
        elif column:
            address = f"row {column.index + 1}" if self.sheet.turned else f"column {letters(column.index)}"
            parts.append(f"{address} “{column.label[:60]}”")
        text = ", ".join(parts) or "the table"
        return Cells(text[0].upper() + text[1:], tuple(rows), (column.index,) if column else ())

    def texts(self, column: Column | None) -> dict[int, str]:
        """Return a column's cells that are not empty, by row number. The result is shared, so do not change it."""
        if column is None:
            return {}
        if (at := column.index) not in self._texts:
            self._texts[at] = {number: text for number, row in self.rows.items() if (text := text_of(row[at]))}
        return self._texts[at]

    @cached_property
    def _texts(self) -> dict[int, dict[int, str]]:
        return {}

    def sample(self, column: Column) -> list[str]:
        """Return up to about 200 texts from all over a column, without those that say "n/a" or the like."""
        filled = [cell for row in self.rows.values() if (cell := row[column.index]) != ""]
        texts = map(text_of, islice(filled, 0, None, max(1, len(filled) // _SAMPLE)))
        return [text for text in texts if not is_missing(text)]

    @property
    def starts_with_a_heading(self) -> bool:
        """True if its first row has a single cell."""
        first = next(iter(self.rows.values()), [])
        return len(first) - first.count("") == 1 < len(self.columns)

    def without(self, numbers: Iterable[int]) -> Self:
        gone = set(numbers)
        return replace(self, rows={n: row for n, row in self.rows.items() if n not in gone}) if gone else self

    def with_cells(self, column: Column, cells: Mapping[int, Cell]) -> Self:
        """Return the table with some cells of a column replaced."""
        at = column.index
        changed = {
            number: [*self.rows[number][:at], cell, *self.rows[number][at + 1 :]] for number, cell in cells.items()
        }
        return replace(self, rows=self.rows | changed) if cells else self

    def with_columns(self, added: Sequence[tuple[Column, Mapping[int, Cell]]]) -> Self:
        """Return the table with further columns, each given with its cells by row number."""
        if not added:
            return self
        start = len(next(iter(self.rows.values()), [""] * self.width))
        columns = [replace(column, index=index) for index, (column, _) in enumerate(added, start)]
        rows = {number: row + [cells.get(number, "") for _, cells in added] for number, row in self.rows.items()}
        return replace(self, columns=[*self.columns, *columns], rows=rows)
