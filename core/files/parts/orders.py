"""An order history: a row for each order line. What is left out, or counted otherwise, is said."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice, pairwise
from math import isclose

from ...places.spelling import words
from ..questions import ImportLog
from ..suppliers.columns import SETTINGS
from ..suppliers.conversion import Conversion
from ..suppliers.headers import OWN_NAME, Recognised
from ..suppliers.mapping import NONE, Fields
from ..suppliers.stated_units import stated_units
from ..tables.numbers import written
from ..tables.table import Column, Table
from ..tables.units import unit_in
from ..vocabulary import key_of
from .columns import DATES, Columns, listed
from .dates import Days, read_dates, spelled
from .drafts import SITE_FIELDS
from .estimates import YEAR_DAYS, Line, Window
from .line_kinds import lines_are, marked, with_status
from .rows import Rows
from .site_places import PLACES

# What a line may say beyond its price and quantity. Any other amount on it is the line's, and not one unit's.
_OF_AN_OFFER = ("lead_time", "tariff", "capacity", "minimum_order", "defect_rate", "freight", "excluded", *SETTINGS)
_UNITS = ("currency", "unit", "price_unit", "pack_size", "lead_time_unit", "capacity_unit", "freight_currency")
USABLE = {"name", "supplier_id", "unit_price", *PLACES, *SITE_FIELDS, *_OF_AN_OFFER, *_UNITS}
_STRAY_DAYS = 366  # a few lines this long after all others have a slip in their date
_MOSTLY = 0.7
_SAMPLE = 300


def priced_by_value(table: Table, own: Columns, log: ImportLog) -> Table:
    """Where a price times the quantity gives the line's value, that is the price, in the quantity's own unit."""
    if not {"value", "quantity"} <= own.keys() or log.choices.get("unit_price") == NONE:
        return table
    chosen = log.choices.get("unit_price")
    prices = [
        c for c in table.columns if c.label == chosen or (not chosen and _field(c) in ("unit_price", "price_unit"))
    ]
    price = next((c for c in prices if c not in own.values() and _gives_value(table, own, c)), None)
    if price is None:
        return table
    currency = unit_in(price.recognised.unit if price.recognised else price.unit).currency
    idle = [c for c in table.columns if c != price and _field(c) in ("unit_price", "price_unit", "pack_size")]
    if any(_field(column) == "unit_price" for column in idle):
        text = f"it is the price, since times “{own['quantity'].label}” it gives “{own['value'].label}”."
        log.routine(table.place(column=price), text)
    plain = replace(price, recognised=Recognised("unit_price", OWN_NAME, currency))
    return replace(
        table, columns=[plain if c == price else replace(c, recognised=None) if c in idle else c for c in table.columns]
    )


def line_fields(table: Table, fields: Fields, log: ImportLog) -> Fields:
    """The fields that make sense on an order line."""
    kept = {name: column for name, column in fields.items() if name in USABLE}
    freight = None if "freight" in log.choices else kept.get("freight")
    if freight and not any(key_of(word) in listed("per_unit") for word in words(freight.label)):
        text = "it may be for a whole line or shipment, so it is not used."
        log.ask(
            "freight",
            table.place(column=freight),
            text,
            {NONE: "Leave it out", freight.label: "It is for one unit"},
            NONE,
        )
        del kept["freight"]
    log.questions[:] = [q for q in log.questions if q.key in kept or q.key in USABLE or q.key not in fields]
    return kept


def lines_in(rows: Rows, sites: Mapping[int, str], log: ImportLog) -> list[Line]:
    table, values = rows.table, rows.values
    dates = read_dates(table, {key: rows.own[key] for key in DATES if key in rows.own}, log)
    days = _days(rows, dates, log)
    sizes = _sizes(rows)
    quantities, worth = rows.numbers("quantity") or rows.numbers("received_quantity"), rows.numbers("value")
    quantities, worth = _as_purchases(quantities, log), _as_purchases(worth, log)
    kept: dict[int, float] = {}
    received, rejected = rows.numbers("received_quantity"), rows.numbers("rejected")
    if "rejected" not in rows.own:
        accepted = rows.numbers("accepted_quantity").items()
        rejected = {number: max(0.0, received[number] - good) for number, good in accepted if number in received}
    returns = set(with_status(table, rows.own, "returned", log))
    returns.update(marked(table, rows.own.get("returned")))
    for meaning in ("cancelled_quantity", "returned_quantity"):
        if less := {n: abs(units) for n, units in rows.numbers(meaning).items() if units and quantities.get(n, 0) > 0}:
            log.note(table.place(sorted(less), rows.own[meaning]), "it was taken off the quantity ordered.")
            kept |= {n: max(0.0, kept.get(n, quantities[n]) - units) for n, units in less.items()}
    prices, currencies = values.get("unit_price", {}), values.get("currency", {})
    further = [(name, values[name]) for name in _OF_AN_OFFER if values.get(name)]
    ordered, promised, arrived = (dates.get(key, {}) for key in DATES[:3])
    faults, lines, said = rows.faults_by_row(), [], defaultdict(list)
    for number in table.rows:
        quantity, price, size = quantities.get(number, 0.0), prices.get(number), sizes.get(number, 1.0)
        if price and "value" in rows.own and rows.fields["unit_price"].index == rows.own["value"].index:
            price = price / abs(quantity or 1)
        elif not price and quantity > 0 and worth.get(number, 0) > 0 and "unit_price" in rows.fields and price is None:
            price = worth[number] / (quantity * size)
        whole, quantity = quantity, kept.get(number, quantity)
        quantity = -abs(quantity) if number in returns or worth.get(number, 0) < 0 else quantity
        if not quantity or (days and number not in days):
            said["undated" if quantity else "empty"].append(number)
            continue
        if quantity < 0 or not price:
            said["return" if quantity < 0 else "free"].append(number)
        inspected = received.get(number, abs(whole) * (number in arrived or not arrived))
        lines.append(
            Line(
                rows.parts[number], sites[number], quantity * size, price, currencies.get(number), days.get(number, 0),
                ordered.get(number), promised.get(number), arrived.get(number), size * inspected,
                size * abs(rejected.get(number, 0.0)) if rejected and quantity > 0 else None,
                {name: column[number] for name, column in further if number in column} or None,
            )
        )  # fmt: skip
    outcomes = {
        "empty": "without a quantity, and left out.",
        "undated": "without a usable date, and left out.",
        "return": "returned or credited. That is taken off the quantities, and plays no part in the prices.",
        "free": "without a price, or at 0. That counts for the quantities, and plays no part in the prices.",
    }
    for kind, numbers in said.items():
        log.note(table.place(numbers), f"{lines_are(len(numbers))} {outcomes[kind]}")
    bad = [fault for number, found in faults.items() if quantities.get(number, 0) >= 0 for fault in found]
    for fault in bad[:5]:
        log.note(fault.place, f"{fault.message} It counts as empty.")
    if bad[5:]:
        log.note("Cells", f"{len(bad) - 5:,} more cannot be used, and count as empty.")
    if repeats := len(table.rows) - len(set(map(tuple, table.rows.values()))):
        log.note(
            table.place(), f"{lines_are(repeats)} exactly like an earlier one, and counted again. Check the export."
        )
    return lines


def window_of(lines: Sequence[Line], log: ImportLog) -> Window:
    window = Window.of([line.day for line in lines if line.quantity > 0] or [lines[0].day])
    span = f"from {spelled(window.first)} to {spelled(window.last)}" if window.last else ""
    if window.first == window.last:
        log.note("Demand", "the lines have no dates that span any time, so they were taken for one year's orders.")
    elif window.years < 1:
        text = f"the lines run only {span}, so their quantities were multiplied by {1 / window.years:.3g} for a year."
        log.note("Demand", f"{text} Shares and prices, weighted by quantity, are of those days.")
    else:
        text = f"yearly demand, shares, lead times and prices, weighted by quantity, are those of the lines {span}."
        earlier = any(line.day < window.first for line in lines)
        log.routine("Dates used", text + " Earlier lines count only where there is no later one." * earlier)
    return window


def _as_purchases(amounts: dict[int, float], log: ImportLog) -> dict[int, float]:
    """A ledger may show what is bought as negative, and what is returned as positive."""
    if sum(amount < 0 for amount in amounts.values()) <= _MOSTLY * sum(map(bool, amounts.values())):
        return amounts
    log.note("Signs", "most quantities or values are negative, so those were taken for purchases, not returns.")
    return {number: -amount for number, amount in amounts.items()}


def _field(column: Column) -> str:
    return column.recognised.field if column.recognised else ""


def _gives_value(table: Table, own: Columns, price: Column) -> bool:
    fits = Counter[bool]()
    for row in islice(table.rows.values(), 0, None, max(1, len(table.rows) // _SAMPLE)):
        each, quantity, value = (written(row[column.index]) for column in (price, own["quantity"], own["value"]))
        if each and quantity and value and any(value.readings.values()):
            products = [p * q for p in each.readings.values() for q in quantity.readings.values()]
            fits[any(isclose(product, v, rel_tol=0.02) for product in products for v in value.readings.values())] += 1
    return fits[True] > 9 * fits[False]


def _days(rows: Rows, dates: Mapping[str, Days], log: ImportLog) -> Days:
    """Where each line falls in time: by the first column that nearly all lines have, or else by any other."""
    fullest = max(map(len, dates.values()), default=0)
    if not fullest:
        return {}
    order = sorted(("ordered", "date", "received", "promised"), key=lambda key: len(dates.get(key, ())) < 0.9 * fullest)
    days: Days = {}
    for key in reversed(order):
        days |= dates.get(key, {})
    others = len(days) - len(dates[order[0]])
    text = "this date places each line in time" + f", and another date the {others:,} that lack it" * bool(others)
    log.routine(rows.table.place(column=rows.own[order[0]]), f"{text}.")
    latest = sorted(days.values())[-max(2, len(days) // 50 + 1) :]
    end = next(
        (a for a, b in pairwise(latest) if b - a > _STRAY_DAYS + YEAR_DAYS * (len(days) < 50)),
        latest[-1],
    )
    if strays := sorted(number for number, day in days.items() if day > end):
        log.note(
            rows.table.place(strays),
            f"the date is over a year after all others, which end on {spelled(end)}. Check it.",
        )
    return {number: day for number, day in days.items() if day <= end}


def _sizes(rows: Rows) -> dict[int, float]:
    """What each line's quantity is multiplied by to be in the unit of its part's price."""
    column = rows.own.get("quantity") or rows.own["received_quantity"]
    fields = rows.fields | {"stock": replace(column, recognised=Recognised("stock", OWN_NAME, column.unit))}
    stated = stated_units(rows.table, fields, "stock")
    terms = replace(rows.terms, stated=rows.terms.stated | {"stock": stated})
    conversion = Conversion(rows.table, fields, terms, rows.figures.log, rows.parts)
    factors = conversion.factors("stock", {number: [1.0] for number in stated})
    return {number: factors.get(number, 0.0) / said.cell.scale for number, said in stated.items()}
