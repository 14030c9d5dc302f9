"""Turn the prices as written into what one unit costs: derived, unpacked, less discounts, and net of tax."""

from collections.abc import Callable
from math import isclose, log10
from statistics import median

from ..figures.standing import answer_of
from ..questions import count_of
from ..tables.currency_signs import sharing
from ..tables.numbers import times
from ..tables.units import unit_in
from ..vocabulary import has_word_starting, key_of, part_words
from .records import Records

# By how a discount is written: its description, and the net price from the price, the discount and the quantity.
_DISCOUNTS: dict[str, tuple[str, Callable[[float, float, float], float]]] = {
    "none": ("Leave the prices as they are", lambda price, off, units: price),
    "percent": ("Percent: 5 is 5%", lambda price, off, units: times(price, 1 - off / 100)),
    "fraction": ("A fraction: 0.05 is 5%", lambda price, off, units: times(price, 1 - off)),
    "amount": ("An amount for the whole line", lambda price, off, units: price - off / units),
    "amount-each": ("An amount for each unit", lambda price, off, units: price - off),
}
_ROUNDING = 0.005  # of a price that is shown in cents
_MOST_TAX = 1.28


def settle_prices(records: Records) -> None:
    """Change the prices in `records.values` to net prices of one unit, and check them against the lines' values."""
    if not (prices := records.values.get("unit_price")):
        return
    if records.log.choices.get("price_for") == "pack":
        for number, size in records.numbers("pack_size").items():
            if size > 0 and number in prices:
                prices[number] /= size
            if size > 0 and number in records.sizes:
                records.sizes[number] *= size
    if records.fields["unit_price"] == records.fields.get("value"):
        _divide_values(records, prices)
    else:
        _take_discounts_off(records, prices)
        _compare_with_values(records, prices)
    _take_tax_out(records, prices)


def _units(records: Records) -> dict[int, float]:
    """Return each row's quantity in the unit of its price, if it has one."""
    quantities = records.numbers(records.quantity_meaning).items()
    return {number: units for number, quantity in quantities if (units := abs(quantity) * records.sizes.get(number, 1))}


def _line_values(records: Records) -> dict[int, float]:
    """Return the value of each row that has one in the currency of its price."""
    if not (column := records.fields.get("value")):
        return {}
    unit, codes = unit_in(column.unit), records.values.get("currency", {})
    own = sharing(sign) if (sign := column.currency or unit.currency) else ()
    values = records.numbers("value").items()
    return {n: abs(value) * unit.scale for n, value in values if value and (not own or codes.get(n, own[0]) in own)}


def _divide_values(records: Records, prices: dict[int, float]) -> None:
    quantities, column = records.numbers(records.quantity_meaning), records.fields["value"]
    for number in list(prices):
        if quantity := abs(quantities.get(number, 0)):
            prices[number] /= quantity
        else:
            del prices[number]
    divisor = records.fields[records.quantity_meaning].label
    text = f"no column holds the price, so it is “{column.label}” divided by “{divisor}”."
    records.log.note(records.table.place(column=column), text)


def _take_discounts_off(records: Records, prices: dict[int, float]) -> None:
    """The lines' values show how the discounts are written, or else a percent sign does. Otherwise ask."""
    discounts = {number: abs(off) for number, off in records.numbers("discount").items() if off and prices.get(number)}
    if not discounts:
        return
    column, texts = records.fields["discount"], records.texts("discount")
    units, values = _units(records), _line_values(records)

    def net(way: str, number: int) -> float:
        return _DISCOUNTS[way][1](prices[number], discounts[number], units.get(number, 1))

    def is_borne_out(way: str) -> bool:
        known = discounts.keys() & units.keys() & values.keys()
        return sum(isclose(net(way, n) * units[n], values[n], rel_tol=0.002) for n in known) > 0.9 * len(known)

    has_sign = "%" in column.label + "".join(texts.values()) or has_word_starting("percent", column.label)
    in_percent = has_sign and any(off >= 1 or "%" in texts[n] for n, off in discounts.items())  # 0.05 may be either
    by_header = "amount" if has_word_starting("amount", column.label) else None
    likely = next(filter(is_borne_out, _DISCOUNTS), "percent" if in_percent else by_header)
    if likely is None:
        text = "it may be in percent or a fraction, or an amount."
    elif likely == "none":
        text = "the lines' values show that the prices are net of it."
    else:
        text = f"it was taken off the prices. {_DISCOUNTS[likely][0]}."
    options = {way: meaning for way, (meaning, _) in _DISCOUNTS.items()}
    if way := records.log.ask("discounts", records.table.place(column=column), text, options, likely):
        prices |= {number: net(way, number) for number in discounts}
        if beyond := [number for number in discounts if prices[number] < 0]:
            text = "it is over 100% of the price. Correct it, or say how it is written."
            records.log.refuse(records.table.place(beyond, column), text, hint="To ignore it: --choose discount=none")


def _compare_with_values(records: Records, prices: dict[int, float]) -> None:
    """Check that price times quantity gives each line's value, and ask which is right where it does not."""
    values = _line_values(records)
    units = _units(records) if values else {}
    paid = {number: values[number] / units[number] for number in units if number in values and prices.get(number)}
    off = [
        number for number, each in paid.items() if not isclose(each, prices[number], rel_tol=0.02, abs_tol=_ROUNDING)
    ]
    if not off:
        return
    ratios = [paid[number] / prices[number] for number in off]
    usual = median(ratios)
    is_uniform = sum(isclose(ratio, usual, rel_tol=0.01) for ratio in ratios) > 0.9 * len(paid)
    is_misread = is_uniform and abs(log10(usual)) > 1.9 and isclose(log10(usual), round(log10(usual)), abs_tol=0.005)
    price, quantity, value = (records.fields[key] for key in ("unit_price", records.quantity_meaning, "value"))
    text = (
        f"“{price.label}” times “{quantity.label}” is not “{value.label}” on {count_of(len(off), 'line')} of "
        f"{len(paid):,}: row {off[0]} gives {prices[off[0]] * units[off[0]]:,.2f}, not {values[off[0]]:,.2f}."
    )
    options = {"price": f"“{price.label}” is the price", "value": f"Divide “{value.label}” by the quantity"}
    is_tax = is_uniform and 1 < usual <= _MOST_TAX
    place = records.table.place(off, price)
    if records.log.ask("prices_from", place, text, options, None if is_misread else "price", routine=is_tax) == "value":
        prices |= paid


def is_gross(text: str) -> bool:
    """Return True if a cell says that the price includes tax."""
    return bool(answer_of(text)) or key_of(text) in part_words("gross")


def _take_tax_out(records: Records, prices: dict[int, float]) -> None:
    gross = [number for number, text in records.texts("tax_included").items() if is_gross(text) and number in prices]
    rates = records.numbers("tax_rate") if gross else {}
    for number in rates.keys() & gross:
        rate = rates[number] / 100 if rates[number] >= 1 else rates[number]
        prices[number] = times(prices[number], 1 / (1 + abs(rate)))
    column = records.fields.get("tax_included")
    if netted := [number for number in gross if number in rates]:
        records.log.note(records.table.place(netted, column), "the tax was taken out of these prices.")
    if unknown := [number for number in gross if number not in rates]:
        text = "these prices include tax, and no rate is given to take it out. Give the tax rate."
        records.log.note(records.table.place(unknown, column), text)
