"""A column of discounts, which makes the prices beside it list prices."""

from math import isclose

from ..questions import ImportLog
from ..tables.numbers import times
from .columns import says
from .rows import Rows

_READINGS = {
    "percent": "Percent: 5 is 5%",
    "fraction": "A fraction: 0.05 is 5%",
    "none": "Leave the prices as they are",
}
_WHOLE = {"percent": 100, "fraction": 1}


def take_discounts_off(rows: Rows, log: ImportLog) -> None:
    """The lines' values show how the discounts are meant, or else a percent sign. Otherwise the user is asked."""
    prices = rows.values.get("unit_price", {})
    discounts = {number: abs(off) for number, off in rows.numbers("discount").items() if off and prices.get(number)}
    if not discounts or ("value" in rows.own and rows.fields["unit_price"].index == rows.own["value"].index):
        return
    column = rows.own["discount"]
    signed = "%" in column.label + "".join(rows.table.texts(column).values()) or says("percent", column.label)
    likely = _borne_out(rows, discounts) or ("percent" if signed and _are_percentages(rows, discounts) else None)
    text = "it may be in percent or a fraction."
    if likely:
        text = f"it was taken off the prices, as a {likely.replace('percent', 'percentage')}."
        text = text if likely in _WHOLE else "the lines' values show that the prices are net of it."
    place = rows.table.place(column=column)
    if whole := _WHOLE.get(log.ask("discounts", place, text, _READINGS, likely) or ""):
        if beyond := [number for number, off in discounts.items() if off > whole]:
            log.refuse(rows.table.place(beyond, column), "it is over 100%. Correct it, or add --choose discount=none.")
        prices |= {number: times(prices[number], 1 - off / whole) for number, off in discounts.items()}


def _are_percentages(rows: Rows, discounts: dict[int, float]) -> bool:
    """Under "Discount %", a plain 0.05 may be either."""
    texts = rows.table.texts(rows.own["discount"])
    return any(off >= 1 or "%" in texts[number] for number, off in discounts.items())


def _borne_out(rows: Rows, discounts: dict[int, float]) -> str | None:
    """The reading under which nearly every price times its quantity gives the line's value."""
    quantities, worth, prices = rows.numbers("quantity"), rows.numbers("value"), rows.values["unit_price"]
    paid = {n: worth[n] / (quantities[n] * prices[n]) for n in discounts if worth.get(n) and quantities.get(n)}
    for reading in ("none", *_WHOLE):
        left = {n: 1 - discounts[n] / _WHOLE[reading] if reading in _WHOLE else 1 for n in paid}
        if sum(isclose(share, left[n], rel_tol=0.002) for n, share in paid.items()) > 0.9 * len(paid):
            return reading
    return None
