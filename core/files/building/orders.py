"""Turn the records of an order history into order lines. What is left out, or counted otherwise, is told."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ..applying.records import Records
from ..applying.rows import marked_rows, rows_with_sense
from ..meanings import DATES, OF_AN_OFFER
from ..questions import ImportLog, lines_are
from ..tables.dates import Days, spelled
from .estimates import Line, Window

_MOSTLY = 0.7
_FAULTS_NAMED = 5
_LEFT_OUT = {"empty": "without a quantity", "undated": "without a usable date"}
_OUTCOMES = {kind: f"{reason}, and left out." for kind, reason in _LEFT_OUT.items()} | {
    "return": "returned or credited. That is taken off the quantities, and plays no part in the prices.",
    "free": "without a price, or at 0. That counts for the quantities, and plays no part in the prices.",
}


def lines_in(records: Records, sites: Mapping[int, str]) -> dict[int, Line]:
    """Return by row the lines that count. `sites` gives each row's site."""
    table, values, log = records.table, records.values, records.log
    dates = records.dates
    days, (ordered, promised, arrived) = _days(records, dates), (dates.get(key, {}) for key in DATES[:3])
    quantities = _as_purchases(records.numbers(records.quantity_meaning), log)
    worth = _as_purchases(records.numbers("value"), log)
    kept = _less_cancelled(records, quantities)
    received, rejected = records.numbers("received_quantity"), _rejects(records)
    returns = {*rows_with_sense(table, records.reading, "line_status", "returned")}
    returns.update(marked_rows(table, records.fields.get("returned")))
    prices, currencies = values.get("unit_price", {}), values.get("currency", {})
    further = [(name, values[name]) for name in OF_AN_OFFER if values.get(name)]
    lines, told = {}, defaultdict(list)
    for number in table.rows:
        whole, price, size = quantities.get(number, 0.0), prices.get(number), records.sizes.get(number, 1.0)
        if price is None and whole * size > 0 and worth.get(number, 0) > 0 and "unit_price" in records.fields:
            price = worth[number] / (whole * size)
        units = size * kept.get(number, whole)
        if number in returns or worth.get(number, 0) < 0:
            units = -abs(units)
        if not units or (days and number not in days):
            told["undated" if units else "empty"].append(number)
            continue
        if units < 0 or not price:
            told["return" if units < 0 else "free"].append(number)
        has_arrived = number in arrived or not arrived
        lines[number] = Line(
            records.parts[number], sites[number], units, price, currencies.get(number), days.get(number, 0),
            ordered.get(number), promised.get(number), arrived.get(number),
            inspected=size * received.get(number, abs(whole) if has_arrived else 0.0),
            rejected=size * abs(rejected.get(number, 0.0)) if rejected and units > 0 else None,
            figures={name: column[number] for name, column in further if number in column} or None,
        )  # fmt: skip
    for kind, numbers in told.items():
        log.note(table.place(numbers), f"{lines_are(len(numbers))} {_OUTCOMES[kind]}")
        if kind in _LEFT_OUT:
            records.tie_out.leave_out(numbers, _LEFT_OUT[kind])
    faults = [fault for fault in dict.fromkeys(records.faults) if all(quantities.get(n, 0) >= 0 for n in fault.rows)]
    for fault in faults[:_FAULTS_NAMED]:
        log.note(fault.place, f"{fault.text} It counts as empty.")
    if more := faults[_FAULTS_NAMED:]:
        log.note("Cells", f"{len(more):,} more cannot be used, and count as empty.")
    records.tie_out.used.update(lines)
    return lines


def window_of(lines: Sequence[Line], log: ImportLog) -> Window:
    """Return the days that give the demand, and say which they are."""
    window = Window.of([line.day for line in lines if line.quantity > 0] or [lines[0].day])
    span = f"from {spelled(window.first)} to {spelled(window.last)}" if window.last else ""
    if window.first == window.last:
        log.note("Demand", "the lines have no dates that span any time, so they were taken for one year's orders.")
    elif window.years < 1:
        text = f"the lines run only {span}, so their quantities were multiplied by {1 / window.years:.3g} for a year."
        log.note("Demand", f"{text} Shares and prices, weighted by quantity, are of those days.")
    else:
        text = f"yearly demand, shares, lead times and prices, weighted by quantity, are those of the lines {span}."
        if earlier := sum(line.day < window.first for line in lines):
            text += f" {lines_are(earlier)} earlier, which counts only where there is no later one."
        log.routine("Dates used", text)
    return window


def _as_purchases(amounts: dict[int, float], log: ImportLog) -> dict[int, float]:
    """Return the amounts with purchases positive. A ledger may show them as negative, and returns as positive."""
    if sum(amount < 0 for amount in amounts.values()) <= _MOSTLY * sum(map(bool, amounts.values())):
        return amounts
    log.note("Signs", "most quantities or values are negative, so those were taken for purchases, not returns.")
    return {number: -amount for number, amount in amounts.items()}


def _less_cancelled(records: Records, quantities: Mapping[int, float]) -> dict[int, float]:
    """Return what is left of the quantity on each line of which some was cancelled or returned."""
    kept: dict[int, float] = {}
    for meaning in ("cancelled_quantity", "returned_quantity"):
        if less := {
            n: abs(units) for n, units in records.numbers(meaning).items() if units and quantities.get(n, 0) > 0
        }:
            place = records.table.place(sorted(less), records.fields[meaning])
            records.log.note(place, "it was taken off the quantity ordered.")
            kept |= {n: max(0.0, kept.get(n, quantities[n]) - units) for n, units in less.items()}
    return kept


def _rejects(records: Records) -> dict[int, float]:
    if "rejected" in records.fields:
        return records.numbers("rejected")
    received, accepted = records.numbers("received_quantity"), records.numbers("accepted_quantity")
    return {number: max(0.0, received[number] - good) for number, good in accepted.items() if number in received}


def _days(records: Records, dates: Mapping[str, Days]) -> Days:
    """Return where each line falls in time: by the first column that nearly all lines have, or else by any other."""
    if not (fullest := max(map(len, dates.values()), default=0)):
        return {}
    order = sorted(("ordered", "date", "received", "promised"), key=lambda key: len(dates.get(key, ())) < 0.9 * fullest)
    days: Days = {}
    for key in reversed(order):
        days |= dates.get(key, {})
    text = "this date places each line in time"
    if others := len(days) - len(dates[order[0]]):
        text += f", and another date the {others:,} that lack it"
    records.log.routine(records.table.place(column=records.fields[order[0]]), f"{text}.")
    return days
