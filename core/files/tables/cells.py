"""Cells and sheets, as a workbook or a text file holds them."""

import re
import unicodedata
from dataclasses import dataclass, replace
from itertools import zip_longest

Cell = str | float | bool  # an empty one is ""
UNCALCULATED = "#FORMULA!"  # stands for a formula whose result was not saved
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff]")


class Formatted(float):
    """A number whose format shows a unit, such as % or €, or pads it with zeros to `digits` places."""

    unit: str = ""
    digits: int = 0


@dataclass(frozen=True)
class Worksheet:
    """The cells of one sheet, or of a text file. Rows may differ in length."""

    name: str  # empty for a text file
    rows: list[list[Cell]]
    hidden: bool = False
    separator: str = ""  # of a text file
    hidden_rows: frozenset[int] = frozenset()  # as the user counts, from 1
    hidden_columns: frozenset[int] = frozenset()  # from 0
    too_far: str = ""  # the last cell of a sheet that was too large to load
    turned: bool = False  # its rows are the file's columns

    def transposed(self) -> "Worksheet":
        """Return the sheet with its rows and columns exchanged."""
        return replace(
            self,
            rows=[list(cells) for cells in zip_longest(*self.rows, fillvalue="")],
            hidden_rows=frozenset(index + 1 for index in self.hidden_columns),
            hidden_columns=frozenset(number - 1 for number in self.hidden_rows),
            turned=not self.turned,
        )

    def text_at(self, number: int, index: int) -> str:
        """Return the text in a row, counted from 1, and a column, counted from 0. It is empty outside the sheet."""
        row = self.rows[number - 1] if 0 < number <= len(self.rows) else []
        return text_of(row[index]) if index < len(row) else ""

    def filled_rows(self, first: int, last: int | None = None) -> dict[int, list[Cell]]:
        """Return the rows from `first` to `last` that are not blank, by number, all as wide as the widest."""
        width = max(map(len, self.rows), default=0)
        rows = enumerate(self.rows[first - 1 : last], first)
        return {number: row + [""] * (width - len(row)) for number, row in rows if any(map(text_of, row))}


def text_of(cell: Cell) -> str:
    """Return a cell as the user sees it, without invisible characters or outer spaces."""
    if isinstance(cell, str) and cell.isascii() and cell.isprintable():
        return cell.strip()
    if isinstance(cell, Formatted) and cell.digits:
        return f"{cell:0{cell.digits}.15g}"
    if not isinstance(cell, str):
        return str(cell).upper() if isinstance(cell, bool) else f"{cell:.15g}"
    return _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).replace("\u00a0", " ").replace("\r\n", "\n").strip()


def letters(index: int) -> str:
    """Return the letters by which Excel names a column, counted from 0."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
