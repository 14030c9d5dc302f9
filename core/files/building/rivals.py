"""Compare the rival suppliers of one part with each other, and point out figures that would win by mistake."""

from collections.abc import Sequence
from dataclasses import replace
from statistics import median
from typing import Any

from ...study.problems import some
from ..figures.standing import says_barred
from ..figures.terms import Terms
from ..meanings import NONE
from ..questions import Cells, ImportLog
from ..reading import Column, Fields
from ..tables.cells import text_of
from ..tables.numbers import is_declined
from ..tables.table import Table

Rows = dict[int, dict[str, Any]]
_ODD = {"unit_price": 10, "capacity": 100, "freight": 100, "lead_time": 100}  # times the others' median
_QUOTE_SHEET = 50  # in a longer list, sites differ widely in size
_HIGH = {"defect_rate": 0.25, "tariff": 2.0}


def check_rivals(rows: Rows, table: Table | None, fields: Fields, terms: Terms, log: ImportLog) -> None:
    """Turn `incumbent` into shares, take out a price of 0 among real ones, and point out odd figures.

    `rows` are by their number in the `table`. Offers from blocks of columns share their rows, and have no table.
    """
    own = log.scratch()
    if table:
        _without_a_bid(rows, table, fields, own)
        _barring_remarks(rows, table, own)
    _zero_prices(rows, table, fields, own)
    _odd_figures(rows, table, fields, terms, own)
    _share_out(rows, table, own)
    log.notes[:0] = own.notes  # these come first, since an odd figure tends to win
    log.adopt(replace(own, notes=[]))


def _place(table: Table | None, numbers: Sequence[int], column: Column | None = None) -> Cells:
    return table.place(numbers, column) if table else Cells("Its quotes")


def _odd_figures(rows: Rows, table: Table | None, fields: Fields, terms: Terms, log: ImportLog) -> None:
    live = {number: row for number, row in rows.items() if not row.get("excluded")}
    for field, limit in _ODD.items():
        if field in fields and (field == "unit_price" or len(live) <= _QUOTE_SHEET):
            for numbers, how in _odd_ones(live, field, limit, terms):
                who = some([rows[number]["name"] for number in numbers], 3)
                message = f"that of {who} is {how} the others'. Check its unit, pack size, currency and decimal mark."
                log.note(_place(table, numbers, fields[field]), message)
    for field, most in _HIGH.items():
        if field in fields and (high := [number for number, row in live.items() if row.get(field, 0) > most]):
            log.note(_place(table, high, fields[field]), f"it is over {most:.0%}, which is unusual. Check its unit.")
    prices = {
        n: row["unit_price"] * (terms.rate(row.get("currency")) or 0) for n, row in live.items() if "unit_price" in row
    }
    if "freight" in fields and (dear := [n for n, price in prices.items() if live[n].get("freight", 0) > price > 0]):
        message = "freight is more than the price. Check that it is for one unit, and not for a shipment."
        log.note(_place(table, dear, fields["freight"]), message)
    if none := [number for number, row in live.items() if row.get("capacity") == 0]:
        log.note(_place(table, none, fields.get("capacity")), "the capacity is 0, so nothing can be bought there.")


def _share_out(rows: Rows, table: Table | None, log: ImportLog) -> None:
    incumbents = [number for number, row in rows.items() if row.pop("incumbent", False)]
    if not incumbents or any(row.get("current_share") for row in rows.values()):
        return
    for number in incumbents:
        rows[number]["current_share"] = 1 / len(incumbents)
    who = some([rows[number]["name"] for number in incumbents], 4)
    if len(incumbents) > 1:
        message = f"{who} supply you today, and are assumed to have equal shares. Add a column “Current share”."
        log.note(_place(table, incumbents), message)
    else:
        log.routine(_place(table, incumbents), f"{who} is today's supplier, with all of the demand.")


def _without_a_bid(rows: Rows, table: Table, fields: Fields, log: ImportLog) -> None:
    unpriced = [n for n, row in rows.items() if "unit_price" in fields and "unit_price" not in row and n in table.rows]
    if declined := [n for n in unpriced if is_declined(text_of(table.rows[n][fields["unit_price"].index]))]:
        for number in declined:
            rows[number]["excluded"] = True
        who = some([rows[number]["name"] for number in declined], 4)
        log.note(_place(table, declined, fields["unit_price"]), f"excluded for want of a bid: {who}.")


def _barring_remarks(rows: Rows, table: Table, log: ImportLog) -> None:
    """Point out remarks such as "blocked". They exclude no one, since they may as well say "no longer blocked"."""
    live = {number: row for number, row in rows.items() if not row.get("excluded")}
    for column in (c for c in table.columns if c.meaning == NONE and len(live) <= _QUOTE_SHEET):
        remarks = {number: row.get("attributes", {}).get(column.label, "") for number, row in live.items()}
        if barred := [number for number, remark in remarks.items() if says_barred(remark)]:
            said = f"it says “{remarks[barred[0]][:60]}” of “{rows[barred[0]]['name']}”, which is still a candidate."
            log.note(_place(table, barred, column), f"{said} To exclude one, mark it in a column “Blocked”.")


def _zero_prices(rows: Rows, table: Table | None, fields: Fields, log: ImportLog) -> None:
    zeros = [number for number, row in rows.items() if row.get("unit_price") == 0]
    if zeros and any(row.get("unit_price") for row in rows.values()):
        who = some([rows[number]["name"] for number in zeros], 4)
        text = f"a price of 0 among real ones counts as missing, so one is assumed for {who}."
        options = {"missing": "Assume a price", "exclude": "Exclude them", "keep": "It is really free"}
        answer = log.ask("zero_prices", _place(table, zeros, fields.get("unit_price")), text, options, "missing")
        for row in (rows[number] for number in zeros if answer != "keep"):
            del row["unit_price"]
            row.pop("currency", None)
            row |= {"excluded": True} if answer == "exclude" else {}


def _odd_ones(rows: Rows, field: str, limit: float, terms: Terms) -> list[tuple[list[int], str]]:
    rates = {n: terms.rate(row.get("currency")) if field == "unit_price" else 1 for n, row in rows.items()}
    values = {number: rows[number][field] * rate for number, rate in rates.items() if rate and rows[number].get(field)}
    if len(values) < 2:
        return []
    usual = median(values.values()) if len(values) > 2 else max(values.values())
    sides = {
        f"at most 1/{limit} of": [number for number, value in values.items() if value * limit <= usual],
        f"at least {limit} times": [number for number, value in values.items() if value >= usual * limit],
    }
    return [(numbers, how) for how, numbers in sides.items() if numbers]
