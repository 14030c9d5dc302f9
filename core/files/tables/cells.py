"""A grid of cells, as a workbook or a text file holds it."""

import re
import unicodedata
from dataclasses import dataclass

Cell = str | float | bool  # an empty one is ""
UNCALCULATED = "#FORMULA!"  # stands for a formula whose result was not saved
_INVISIBLE = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\ufeff]")


class Formatted(float):
    """A number whose format shows a unit, such as % or €."""

    unit: str


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[list[Cell]]
    hidden: bool = False
    separator: str = ""  # of a text file
    hidden_rows: frozenset[int] = frozenset()  # as the user counts, from 1
    hidden_columns: frozenset[int] = frozenset()  # from 0
    too_far: str = ""  # the last cell of a sheet that was too large to load
    turned: bool = False  # its rows are the file's columns


def text_of(cell: Cell) -> str:
    if not isinstance(cell, str):
        return str(cell).upper() if isinstance(cell, bool) else f"{cell:.15g}"
    if cell.isascii() and cell.isprintable():
        return cell.strip()
    return _INVISIBLE.sub("", unicodedata.normalize("NFC", cell)).replace("\u00a0", " ").replace("\r\n", "\n").strip()


def letters(index: int) -> str:
    """A column as Excel names it."""
    return (letters(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
