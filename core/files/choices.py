"""Choices: the key and value pairs that answer a question or edit a reading, as `--choose` takes them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ..study import InputError, Problem, refusal
from ..study.problems import suggestion
from .meanings import KINDS, MEANINGS, NONE, REPEATABLE, SENSES
from .questions import ImportLog
from .reading import Column, TableReading

C = TypeVar("C", bound=Column)
OF_SECOND = "merge:"
# MEANING stands for a key of MEANINGS, HEADER for a column's header, and TEXT for what a cell says.
CHOICES = {
    "sheet": "The sheet to read.",
    "header_row": "The number of the header's row, or none.",
    "first_row": "The number of the first row under the header.",
    "last_row": "The number of the table's last row.",
    "columns": "The table's columns, such as A:F.",
    "layout": "rows or columns: which of them are the suppliers. With parts, rows are suppliers and columns parts.",
    "encoding": "The code page of a text file that is not Unicode, such as cp1250.",
    "separator": "comma, semicolon, tab or bar: what divides the cells of a text file.",
    "kind": f"The kind of table: {', '.join(KINDS)}.",
    "use": "main, join or none: whether a further sheet is read with the first, joined to the result, or ignored.",
    "MEANING": "The column with this meaning, by its header, or none. With part=none, the rows are rival suppliers.",
    "column:HEADER": "The meaning of this column, or none.",
    "unit:HEADER": "The unit of this column, such as days or per 100.",
    "currency:HEADER": "The currency of this column.",
    "supplier:HEADER": "The supplier whose block this column is in.",
    "break:HEADER": "The quantity from which this column's price holds.",
    "blocks": "suppliers or none: whether headers name a supplier for each block of columns.",
    "breaks": "columns or none: whether numbers in headers are price breaks.",
    "constant:MEANING": "What holds for every row, such as constant:name=Acme or constant:currency=EUR.",
    "headings": "part, name, assembly or none: what the headings over groups of rows give.",
    "fill_down:MEANING": "yes or no: whether an empty cell repeats the row above.",
    "row:NUMBER": "skip or keep.",
    "hidden_rows": "skip or keep.",
    "hidden_columns": "fill, skip or keep. With fill, one counts if no visible column holds its field.",
    "strays": "skip or keep: for rows that look like totals or notes.",
    "duplicates": "keep or drop: for rows that are exactly the same.",
    "repeated_names": "sites or one: whether each row with the same name and town is a site of its own.",
    "uncoded": "skip, parts or above: for rows with a description and no part number.",
    "bad_cells": "refuse or assume: for cells that cannot be used.",
    "status:TEXT": "candidate, excluded or incumbent: what this status of a supplier means.",
    "line_status:TEXT": "bought, cancelled, returned or repeat: what this status of a line means.",
    "partner_type:TEXT": "supplier or other: what this kind of partner is.",
    "name:TEXT": "supplier or other: whether this name is a supplier's, or that of your own estimate or the like.",
    "documents": "orders, receipts, bills or all: which count, where a history has several kinds.",
    "blocked": "exclude or keep: for blocked and inactive vendors.",
    "expired": "skip or keep: for prices that have run out.",
    "decimal:TEXT": "point or comma: the decimal mark in the column with this meaning.",
    "scale:MEANING": "percent, fraction or ppm: what a number without a % sign means there.",
    "time:MEANING": "day, week, month and so on: the unit of a lead time, or the time that a capacity is for.",
    "factor:MEANING": "A number that the column's figures are multiplied by.",
    "word:TEXT": "A number that figures with this word or unit are multiplied by, or skip.",
    "sign:TEXT": "The currency that a sign such as $ stands for, or country.",
    "zero_prices": "missing, exclude or keep: for a price of 0 among real ones.",
    "price_for": "unit, pack or minimum: whether a price is for one unit, for a pack, or for the minimum order.",
    "discounts": "percent, fraction, amount (for the line), amount-each or none: how discounts are written.",
    "prices_from": "price or value: which is right, where price times quantity is not the line's value.",
    "quantities": "orders, demand, breaks or per-assembly: what a plain column of quantities holds.",
    "assemblies": "How many assemblies are built a year.",
    "breaks_per": "year or order: the quantity that has to reach a price break.",
    "orders_a_year": "How many orders are placed a year, for price breaks per order.",
    "capacity_for": "site or part: whether a bid sheet's capacity is for all of a site's parts together, or for each.",
    "volumes": "shares or demand: for a yearly volume that differs among a part's suppliers.",
    "same_number": "one or several: how many parts a number with several descriptions stands for.",
    "several_makers": "alternatives or all: whether an offer with several makers needs one of them, or each.",
    "match:TEXT": "The supplier that this name refers to, or none.",
    "dates": "day-first, month-first or year-first.",
    "swapped_dates": "yes or no: whether a spreadsheet has exchanged day and month in some of the dates.",
    "year_ends": "latest, or a date such as 2025-12-31: the end of the year that gives the demand.",
    "late_deliveries": "use or offer: the disruption rates that late deliveries suggest.",
    "accept:TEXT": "yes: the check of this name has been looked at, and the figures are right.",
    "places_of": "supplier or buyer: whose place the columns after a ship-to column give.",
    "coordinates_are": "swapped, west-positive or as-given.",
    "misplaced": "keep or look-up: for points far from their stated town or country.",
    "unplaced": "keep, exclude (rows whose place was not found) or exclude-rough (also those without a town).",
    "xy": "degrees, latitude-first or plane: what columns X and Y hold.",
}
# These decide which cells are the table, or what it is. The other edits leave the rest of a saved reading as it is.
NEEDS_A_PROPOSAL = (
    *("sheet", "header_row", "first_row", "columns", "layout", "kind", "quantities", "blocks", "breaks"),
    *("use", "hidden_columns", "places_of", "xy", "documents", "separator"),
)
_OF_A_COLUMN = {"unit": "unit", "currency": "currency", "supplier": "supplier", "break": "price_break"}
_EDITS = (*NEEDS_A_PROPOSAL, "encoding", "last_row", "headings")
_EDIT_FAMILIES = (*_OF_A_COLUMN, *SENSES, "column", "constant", "fill_down", "row")


def check_choices(choices: Mapping[str, str]) -> None:
    """Raise InputError for each key that is not known."""
    known = [key.replace("MEANING", name) for key in CHOICES for name in (MEANINGS if "MEANING" in key else [""])]
    families = tuple(f"{key.partition(':')[0]}:" for key in CHOICES if key.endswith((":TEXT", ":HEADER", ":NUMBER")))
    if unknown := [key for key in map(bare_key, choices) if key not in known and not key.startswith(families)]:
        raise InputError(Problem(f"Choice “{key}”", f"it is not known. {suggestion(key, known)}") for key in unknown)


def bare_key(key: str) -> str:
    """Return a key without the prefix that says which table it is for."""
    return key.split(":", 2)[-1] if key.startswith("table:") else key.removeprefix(OF_SECOND)


def choices_for(choices: Mapping[str, str], *prefixes: str) -> dict[str, str]:
    """Return the choices that have one of the prefixes, without it. The empty prefix takes those that have none."""
    return {
        key.removeprefix(prefix): value
        for prefix in prefixes
        for key, value in choices.items()
        if key.startswith(prefix) and (prefix or not key.startswith((OF_SECOND, "table:")))
    }


def one_of(key: str, value: str, allowed: Sequence[str] | Mapping[str, Any]) -> str:
    """Return the value of a choice. Raises InputError unless it is one of those allowed."""
    if value not in allowed:
        raise refusal(f"Choice “{key}”", f"“{value}” is not one of its answers. {suggestion(value, allowed)}")
    return value


def row_number(key: str, value: str) -> int:
    """Return the value of a choice as a row number. Raises InputError if it is none."""
    if not (value.isascii() and value.isdigit() and len(value) < 8):
        raise refusal(f"Choice “{key}”", f"“{value}” is not a row number. Give one such as 3.")
    return int(value)


def chosen_meanings(columns: Sequence[Column], log: ImportLog) -> dict[int, str]:
    """Return the meanings that the user gave to columns, by index. Of two choices that clash, the later holds."""
    by_label = {column.label: column for column in columns}
    chosen: dict[Column, str] = {}
    for key, value in log.choices.items():
        if key.startswith("column:"):
            label, meaning = key.removeprefix("column:"), one_of(key, value, [NONE, *MEANINGS])
        elif key in MEANINGS and value != NONE:
            label, meaning = value, key
        else:
            continue
        if column := _labelled(by_label, key, label, log):
            chosen = {other: m for other, m in chosen.items() if not _displaces(column, meaning, other, m)}
            chosen[column] = meaning
    return {column.index: meaning for column, meaning in chosen.items()}


def with_column_edits(columns: Sequence[C], log: ImportLog) -> list[C]:
    """Return the columns with the units, currencies, suppliers and price breaks that the user gave them."""
    by_label = {column.label: column for column in columns}
    for key, value in log.choices.items():
        family, colon, label = key.partition(":")
        if colon and family in _OF_A_COLUMN and (column := _labelled(by_label, key, label, log)):
            changes: dict[str, Any] = {_OF_A_COLUMN[family]: value.strip()}
            by_label[label] = replace(column, **changes)
    return list(by_label.values())


def edited(table: TableReading, log: ImportLog) -> TableReading:
    """Return a table's reading with the log's choices applied. Raises InputError for a value that makes no sense."""
    data = table.model_dump(exclude={"columns"})
    for key, value in log.choices.items():
        family, colon, name = key.partition(":")
        if key == "last_row":
            data[key] = row_number(key, value)
        elif key == "headings":
            data[key] = one_of(key, value, ("part", "name", "assembly", NONE))
        elif colon and family == "constant":
            data["constants"][name] = value.strip()
        elif colon and family == "fill_down":
            others = [meaning for meaning in data["fill_down"] if meaning != name]
            data["fill_down"] = [*others, name] if one_of(key, value, ("yes", "no")) == "yes" else others
        elif colon and family == "row":
            data["rows"][row_number(key, name)] = one_of(key, value, ("skip", "keep"))
        elif colon and family in SENSES:
            data["values"].setdefault(family, {})[name] = one_of(key, value, SENSES[family])
        elif not (key in _EDITS or key in MEANINGS or (colon and family in _EDIT_FAMILIES)):
            data["answers"][key] = value
    if log.choices.get("part") == NONE:
        data["answers"]["accept:one_part"] = "yes"
    data["constants"] = {meaning: text for meaning, text in data["constants"].items() if text}
    columns = with_column_edits(table.columns, log)
    return TableReading(**data, columns=_with_meanings(columns, chosen_meanings(columns, log), log))


def _with_meanings(columns: Sequence[Column], chosen: Mapping[int, str], log: ImportLog) -> list[Column]:
    winners = [(column, chosen[column.index]) for column in columns if column.index in chosen]

    def meaning_of(column: Column) -> str:
        lost = any(_displaces(winner, meaning, column, column.meaning) for winner, meaning in winners)
        return chosen.get(column.index, NONE if lost or log.choices.get(column.meaning) == NONE else column.meaning)

    return [replace(column, meaning=meaning_of(column)) for column in columns]


def _displaces(column: Column, meaning: str, other: Column, other_meaning: str) -> bool:
    """Return True if giving `column` this meaning takes it away from the `other`."""
    same_block = (column.supplier, column.price_break) == (other.supplier, other.price_break)
    return same_block and meaning == other_meaning and meaning not in (NONE, *REPEATABLE)


def _labelled(by_label: Mapping[str, C], key: str, label: str, log: ImportLog) -> C | None:
    if label not in by_label:
        log.refuse(f"Choice “{key}”", f"no column “{label}” has values. {suggestion(label, by_label)}")
    return by_label.get(label)
