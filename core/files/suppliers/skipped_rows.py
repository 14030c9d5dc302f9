"""Rows of a table that are no suppliers: totals, footnotes and repeats. None is left out unannounced."""

import re
from collections import defaultdict
from itertools import pairwise, takewhile
from math import isclose

from ..questions import ImportLog, rows_text
from ..tables.cells import Cell
from ..tables.numbers import amount_of
from ..tables.table import Table, text_of
from ..vocabulary import key_of, listed, meanings
from .columns import FIELDS, PLACE_FIELDS
from .mapping import Fields

_FOOTNOTE = re.compile(r"(sources?|notes?|quelle)\s*:|[*#`]|(exported|generated|printed|confidential)\b|-{3}", re.I)


def supplier_rows(table: Table, fields: Fields, log: ImportLog) -> Table:
    """The table without its stray rows."""
    reasons: dict[str, list[int]] = defaultdict(list)
    header = [*map(text_of, table.sheet.rows[table.header_row - 1])]
    kept: list[int] = []
    headings = _headings(table)
    for number, row in table.rows.items():
        texts = [*map(text_of, row)]
        if texts[: len(header)] == header:
            reasons["it repeats the header"].append(number)
        elif number in headings:
            reasons["a heading"].append(number)
        elif reason := _stray(table, fields, number, texts, kept):
            reasons[reason].append(number)
        else:
            kept.append(number)
    if strays := [number for numbers in reasons.values() for number in numbers]:
        why = "; ".join(f"{rows_text(numbers)}: {reason}" for reason, numbers in reasons.items())
        options = {"skip": "Leave them out", "keep": "Import them as suppliers"}
        if log.ask("strays", table.place(), f"some rows are no suppliers ({why}).", options, "skip") == "skip":
            table = table.without(strays)
    check_widths(table, log)
    return _without_duplicates(table, log)


def _headings(table: Table) -> set[int]:
    """Single cells over groups of full rows, such as "Europe" and "Asia". The table then begins with one."""
    counts = [(number, len(row) - row.count("")) for number, row in table.rows.items()]
    lone = {number for number, count in counts if count == 1}
    over_rows = {number for (number, count), (_, below) in pairwise(counts) if count == 1 and below > 2}
    return over_rows if len(over_rows) > 1 and counts[0][0] in over_rows and len(lone - over_rows) < 3 else set()


def _stray(table: Table, fields: Fields, number: int, texts: list[str], above: list[int]) -> str:
    filled = [text for text in texts if text]
    name = texts[fields["name"].index] if "name" in fields else ""
    place = [texts[fields[field].index] for field in PLACE_FIELDS if field in fields and texts[fields[field].index]]
    if table.sheet.turned and key_of(name) in listed("header", "other_matter"):
        return "about the criteria"
    label = next((text for text in (name, filled[0]) if len(text) < 80 and _names_a_total(text)), None)
    if label is not None:
        # A firm may be called Total: it then has a place of its own, and its figures are not the sum of those above.
        located = [text for text in place if text != label and any(map(str.isalnum, text))]
        bare = key_of(re.sub(r"\(.*\)$", "", label)) in meanings("row")
        if bare and (not located or key_of(label) in listed("row", "average")):
            return "a total"
        if (bare or len(above) < 2000) and _sums_up(
            table, fields, table.rows[number], above, enough=0.01 if bare else 0.5
        ):
            return "a total"
    if len(filled) == 1 and len(table.columns) > 2:
        later = takewhile(lambda other: other > number, reversed(table.rows))
        at_end = number - 1 not in table.rows and all(sum(c != "" for c in table.rows[n]) < 2 for n in later)
        if _FOOTNOTE.match(filled[0]) or (above and at_end and (not name or len(name.split()) > 3 or ":" in name)):
            return "a note" + f", “{filled[0][:60]}”" * filled[0].startswith("*")  # it may explain a mark on a name
    if not name and not place:
        return "no name and no place"
    last = number == next(reversed(table.rows))
    return (
        "a total"
        if last and not name and "name" in fields and _sums_up(table, fields, table.rows[number], above)
        else ""
    )


def _names_a_total(text: str) -> bool:
    words = re.sub(r"\(.*\)$", "", text).split() or [""]
    return any(key_of(part) in meanings("row") for part in (words[0], words[-1], " ".join(words[:2])))


def _sums_up(table: Table, fields: Fields, row: list[Cell], above: list[int], enough: float = 0.5) -> bool:
    """Whether a large `enough` part of a row's figures are the sums of two or more rows just above it."""

    def value(cell: Cell) -> float:
        amount = amount_of(cell)
        return next(iter(amount.readings.values())) if amount else 0.0

    figures = [c.index for field, c in fields.items() if FIELDS[field].numeric and value(row[c.index])]
    sums = dict.fromkeys(figures, 0.0)
    for count, number in enumerate(reversed(above) if figures else (), start=1):
        sums = {index: total + value(table.rows[number][index]) for index, total in sums.items()}
        if count > 1 and sum(isclose(sums[i], value(row[i]), rel_tol=1e-6) for i in figures) >= enough * len(figures):
            return True
    return False


def check_widths(table: Table, log: ImportLog) -> None:
    """In a text file, a separator inside an unquoted cell shifts the rest of its row."""
    if not (separator := table.sheet.separator.strip(" ")) or table.sheet.turned:
        return
    if long := [n for n, row in table.rows.items() if any(map(text_of, row[table.header_width :]))]:
        mark = "tab" if separator == "\t" else f"“{separator}”"
        remedy = f"Put quotation marks around any cell that holds a {mark}, or add the missing header."
        log.refuse(table.place(long), f"there are more cells than the header's {table.header_width}. {remedy}")
    needed = max((column.index for column in table.columns), default=0)
    if short := [number for number in table.rows if len(table.sheet.rows[number - 1]) <= needed]:
        log.note(table.place(short), "there are fewer cells than headers. Check that none is missing or shifted.")


def _without_duplicates(table: Table, log: ImportLog) -> Table:
    first: dict[tuple[Cell, ...], int] = {}
    pairs = [(number, first.setdefault(tuple(row), number)) for number, row in table.rows.items()]
    if not (repeats := {number: original for number, original in pairs if number != original}):
        return table
    text = f"an exact duplicate of {rows_text(sorted(set(repeats.values())))}."
    options = {"keep": "Keep them as separate sites", "drop": "Drop the duplicates"}
    answer = log.ask("duplicates", table.place(list(repeats)), text, options, "keep")
    return table.without(list(repeats)) if answer == "drop" else table
