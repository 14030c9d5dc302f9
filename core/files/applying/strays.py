"""Find the rows of a table that hold no record: totals, headings, notes and repeated headers."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf, isclose

from ..meanings import DATES, MEANINGS, PLACE_FIELDS
from ..reading import Column, Fields
from ..tables.cells import Cell, text_of
from ..tables.numbers import amount_of
from ..tables.table import Table
from ..vocabulary import key_of, listed, meanings
from .tie_out import TOTAL

HEADING = "a heading"
_FOOTNOTE = re.compile(r"(sources?|notes?|quelle)\s*:|[*#`]|(exported|generated|printed|confidential)\b|-{3}", re.I)
_MOST_ADDED_UP = 200_000  # rows, over all the sums that are tried in one table


def stray_rows(table: Table, fields: Fields, *, names_suffice: bool) -> dict[int, str]:
    """Return each stray row with the reason.

    If `names_suffice`, as in a list of suppliers, a row with a single cell may be a record. Otherwise it is a heading.
    """
    finder = _StrayFinder(table, fields, names_suffice)
    strays = {}
    reason = ""
    for number, row in table.rows.items():
        follows_a_total = reason == TOTAL and not names_suffice and finder.keys and not _texts(row, finder.keys)
        if reason := finder.reason(number, row) or (TOTAL if follows_a_total else ""):  # as tax or freight does
            strays[number] = reason
        else:
            finder.records.append(row)
    return strays


class _StrayFinder:
    def __init__(self, table: Table, fields: Fields, names_suffice: bool) -> None:
        self.table, self.names_suffice = table, names_suffice
        self.records: list[list[Cell]] = []  # the rows so far that are no strays
        self.part, self.name = fields.get("part") or fields.get("assembly"), fields.get("name")
        self.keys = [column for column in (self.part, self.name) if column]
        self.marks = [fields[meaning] for meaning in (*PLACE_FIELDS, "order", *DATES) if meaning in fields]
        self.figures = [c.index for c in table.columns if c.meaning in MEANINGS and MEANINGS[c.meaning].numeric]
        self.budget = _MOST_ADDED_UP
        counts = {number: len(row) - row.count("") for number, row in table.rows.items()}
        self.lone = {number for number, count in counts.items() if count == 1 and len(table.columns) > 2}
        self.last_full = max(counts.keys() - self.lone, default=0)
        gaps = (below for number, below in pairwise(counts) if number >= self.last_full > 0 and below - number > 2)
        self.after_a_gap = next(gaps, inf)  # from this row on, there are only lone cells
        over_rows = {number for number, below in pairwise(counts) if number in self.lone and counts[below] > 2}
        is_grouped = len(over_rows) > 1 and min(counts) in over_rows and len(self.lone - over_rows) < 3
        self.headings = over_rows if is_grouped else set()

    def reason(self, number: int, row: list[Cell]) -> str:
        if self._repeats_the_header(row):
            return "it repeats the header"
        if number in self.headings:
            return HEADING
        if self._is_total(number, row):
            return TOTAL
        if not self.names_suffice:
            is_unnamed = number >= self.last_full and not _texts(row, [*self.keys, *self.marks])
            return TOTAL if is_unnamed and self._sums_up(row, enough=0.5) else HEADING if number in self.lone else ""
        if self.after_a_gap <= number:
            return "apart from the table"
        name = text_of(row[self.name.index]) if self.name else ""
        if self.table.sheet.turned and key_of(name) in listed("header", "other_matter"):
            return "about the criteria"
        if number in self.lone:
            text = next(filter(None, map(text_of, row)))
            at_end = self.records and number - 1 not in self.table.rows and number > self.last_full
            if _FOOTNOTE.match(text) or (at_end and (not name or len(name.split()) > 3 or ":" in name)):
                return f"a note, “{text[:60]}”" if text.startswith("*") else "a note"  # it may explain a marked name
        if not name and not _texts(row, self.marks):
            return "no name and no place"
        is_last = number == self.last_full
        return TOTAL if self.name and not name and is_last and self._sums_up(row, enough=0.5) else ""

    def _repeats_the_header(self, row: list[Cell]) -> bool:
        columns = self.keys or self.table.columns
        if not columns or not all(row[c.index] and row[c.index] in c.written for c in columns):
            return False
        return 2 * sum(text_of(row[c.index]) in c.written for c in self.table.columns) > len(self.table.columns)

    def _is_total(self, number: int, row: list[Cell]) -> bool:
        """A firm may be called Total. Its row then has a place, a date or a part, and is not the sum of others."""
        keys = _texts(row, self.keys)
        is_complete = len(keys) == len(self.keys) and not self.names_suffice
        labels = keys[:1] if is_complete else [*keys[:1], next(filter(None, map(text_of, row)))]
        if not (label := next(filter(has_a_total_word, labels), "")):
            return False
        word = key_of(re.sub(r"\(.*\)$", "", label))
        is_bare = word in meanings("row")
        if not self.names_suffice and (not is_complete or (is_bare and self.part)):
            return True
        is_marked = any(text != label and any(map(str.isalnum, text)) for text in _texts(row, self.marks))
        if is_marked and not self.names_suffice:
            return False
        could_be_a_firm = is_marked or (number < self.last_full and label in keys and word == key_of("total"))
        if is_bare and (not could_be_a_firm or word in listed("row", "average")):
            return True
        return self._sums_up(row, enough=0.01 if is_bare else 0.5) or (
            is_bare and not is_marked and self._sums_up_the_rest(number, row)
        )

    def _sums_up(self, row: list[Cell], enough: float) -> bool:
        """Return True if a large `enough` share of a row's figures are the sums of the rows just above it."""
        wanted = {index: value for index in self.figures if (value := _number(row[index]))}
        sums = dict.fromkeys(wanted, 0.0)
        for count, above in enumerate(reversed(self.records) if wanted else (), start=1):
            self.budget -= 1
            if self.budget < 0:
                break
            sums = {index: total + _number(above[index]) for index, total in sums.items()}
            matches = sum(isclose(sums[index], wanted[index], rel_tol=1e-6) for index in wanted)
            if count > 1 and matches >= enough * len(wanted):
                return True
        return False

    def _sums_up_the_rest(self, number: int, row: list[Cell]) -> bool:
        """Return True for a total without figures, one that stands above its rows, or that of a single row."""
        if not (wanted := {index: value for index in self.figures if (value := _number(row[index]))}):
            return True
        if self.records and all(_number(self.records[-1][index]) == value for index, value in wanted.items()):
            return True
        self.budget -= len(self.table.rows)
        below = [cells for other, cells in self.table.rows.items() if other > number] if self.budget > 0 else []
        return any(isclose(sum(_number(cells[index]) for cells in below), value) for index, value in wanted.items())


def _texts(row: list[Cell], columns: Sequence[Column]) -> list[str]:
    return [text for column in columns if (text := text_of(row[column.index]))]


def _number(cell: Cell) -> float:
    amount = amount_of(cell)
    return next(iter(amount.readings.values())) if amount else 0.0


@lru_cache(maxsize=4096)
def has_a_total_word(text: str) -> bool:
    words = re.sub(r"\(.*\)$", "", text).split() or [""]
    return len(text) < 80 and any(
        key_of(part) in meanings("row") for part in (words[0], words[-1], " ".join(words[:2]))
    )
