"""The rows of a table with many parts: whose each is, and its figures, by the rules of any supplier table."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from ...study import Problem
from ...study.parts import part_key
from ..questions import ImportLog
from ..suppliers.figures import Figures, Values
from ..suppliers.mapping import Fields
from ..suppliers.skipped_rows import check_widths
from ..suppliers.terms import Terms, terms_of
from ..tables.cells import Cell, text_of
from ..tables.numbers import is_missing
from ..tables.table import Column, Table
from ..tables.units import unit_in
from ..vocabulary import key_of, meanings
from .columns import Columns

_GROUPED = 0.2  # with this share of its cells empty, a column names each part or supplier once, over its rows
_ONE_ROW = re.compile(r"\b[Rr]ow (\d+), column")


@dataclass
class Rows:
    """`values` are by field and row, in the study's period and currency, but for the prices."""

    table: Table
    own: Columns
    fields: Fields
    parts: dict[int, str]
    terms: Terms
    figures: Figures
    values: dict[str, Values]
    faults: list[Problem] = field(default_factory=list)

    def numbers(self, meaning: str) -> dict[int, float]:
        return self.figures.numbers(self.own[meaning]) if meaning in self.own else {}

    def faults_by_row(self) -> dict[int, list[Problem]]:
        """The cells that cannot be used. Row 0 has the faults of whole columns."""
        found = defaultdict(list)
        for fault in dict.fromkeys(self.faults):
            found[int(row[1]) if (row := _ONE_ROW.search(fault.place)) else 0].append(fault)
        return found


def read_rows(
    table: Table, own: Columns, fields: Fields, log: ImportLog, told: Mapping[str, Any], *, only_part: str = ""
) -> Rows:
    """Without a column of parts, all rows are of `only_part`."""
    parts = part_names(table, own["part"]) if "part" in own else dict.fromkeys(table.rows, only_part)
    table = _without_idle_units(table, fields, parts)
    faults: list[Problem] = []
    terms = terms_of(table, fields, log, told)
    figures = Figures(table, fields, log, faults, terms, parts)
    return Rows(table, own, fields, parts, terms, figures, figures.read(), faults)


def part_names(table: Table, column: Column) -> dict[int, str]:
    """Each part under its first spelling."""
    texts, first = table.texts(column), dict[str, str]()
    names = {
        text: first.setdefault(part_key(text), " ".join(text.split())[:300]) for text in dict.fromkeys(texts.values())
    }
    return {number: names[text] for number, text in texts.items()}


def tidied(table: Table, keys: Collection[Column], log: ImportLog, *, lone_parts: Column | None = None) -> Table:
    """Without totals, notes and repeated headers, and with every one of the `keys` filled in.

    A row may name just a part, in the column `lone_parts`, and so give that part's own figures.
    """
    header = table.sheet.rows[table.header_row - 1]
    strays = [number for number, row in table.rows.items() if _is_stray(row, keys, header)]
    table = table.without(strays)
    titles = [n for n, row in table.rows.items() if len(table.columns) > 2 and row.count("") >= len(row) - 1]
    for column in keys:
        table = _filled_down(table, column, titles, log, is_part=column == lone_parts)
    needed = [lone_parts] if lone_parts else keys
    nameless = [n for n, row in table.rows.items() if any(is_missing(text_of(row[key.index])) for key in needed)]
    if strays := sorted({*strays, *titles}):
        log.routine(table.place(strays), "totals, titles and notes were left out.")
    if nameless := sorted(set(nameless) - set(titles)):
        log.note(table.place(nameless), "no part or no supplier is named, so they were left out. Fill them in.")
    table = table.without([*titles, *nameless])
    check_widths(replace(table, columns=[c for c in table.columns if c.index < len(header)]), log)
    return table


def with_cells(table: Table, column: Column, cells: Mapping[int, Cell]) -> Table:
    at = column.index
    changed = {
        number: [*table.rows[number][:at], cell, *table.rows[number][at + 1 :]] for number, cell in cells.items()
    }
    return replace(table, rows=table.rows | changed) if cells else table


def _is_stray(row: list[Cell], keys: Collection[Column], header: list[Cell]) -> bool:
    if all(key.index < len(header) and row[key.index] == header[key.index] != "" for key in keys):
        return bool(keys)
    texts = [text_of(row[key.index]) for key in keys]
    if all(texts):  # a supplier may be called Total
        return "part" not in texts and bool(texts) and key_of(texts[0][:60]) in meanings("row")
    words = [*filter(None, texts), next(filter(None, map(text_of, row)), "")][0].split() or [""]
    return any(key_of(word[:60]) in meanings("row") for word in (words[0], words[-1]))


def _filled_down(table: Table, column: Column, titles: list[int], log: ImportLog, *, is_part: bool) -> Table:
    """Reports and pivot tables name a part or a supplier only in the first of its rows."""
    blank = [number for number, row in table.rows.items() if not text_of(row[column.index])]
    if not blank or blank[0] == next(iter(table.rows)) or len(blank) < _GROUPED * len(table.rows):
        return table
    cells: dict[int, Cell] = {}
    above: Cell = ""
    for number, row in table.rows.items():
        if text_of(row[column.index]):
            above = row[column.index]
        elif is_part or sum(cell != "" for cell in row) > 1:
            cells[number] = above
    log.note(table.place(sorted(cells.keys() - set(titles)), column), "it is empty, and was taken from the row above.")
    return with_cells(table, column, cells)


def _without_idle_units(table: Table, fields: Fields, parts: Mapping[int, str]) -> Table:
    """A unit such as "CTN" need not be understood if all of a part's rows are counted in it."""
    units, of_part = table.texts(fields.get("unit")), defaultdict(set)
    for number, text in units.items():
        of_part[parts.get(number)].add(text.casefold())
    idle = [n for n, text in units.items() if len(of_part[parts.get(n)]) == 1 and unit_in(text[:60]).unknown]
    return with_cells(table, fields["unit"], dict.fromkeys(idle, "")) if idle else table
