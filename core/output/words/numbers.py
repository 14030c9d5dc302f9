"""Numbers as people read them, in whatever units a study uses."""

import math

_SUFFIXES = ((1e12, "T"), (1e9, "bn"), (1e6, "M"), (1e3, "k"))


def money(value: float, *, signed: bool = False) -> str:
    """Write an amount: whole from 100, and with four significant digits below. `signed` adds "+" to a gain."""
    return _sign(value, signed) + _digits(abs(value), 4 if abs(value) < 100 else 3)


def rough(amount: float, digits: int = 3) -> float:
    """Round an amount that is not known exactly, such as a simulated one, to this many significant digits."""
    return float(f"{amount:.{digits}g}")


def shown_change(before: float, after: float) -> float:
    """Return `after` less `before` as a reader would work it out from the two amounts, which are written whole."""
    return round(after) - round(before) if abs(after - before) >= 100 else after - before


def unit_money(value: float) -> str:
    """Write the price of one unit with five significant digits, so that sums can be redone. 3.1 reads 3.10."""
    whole, _, decimals = _digits(abs(value), 5).partition(".")
    return _sign(value) + (f"{whole}.{decimals:0<2}" if decimals else whole)


def quantity(value: float, *, signed: bool = False) -> str:
    """Write a number: whole from 100, and with three significant digits below."""
    return _sign(value, signed) + _digits(abs(value), 3)


def distance(value: float, planar: bool = False, *, signed: bool = False) -> str:
    """Write a distance: in kilometres on the globe, and without a unit on a plane."""
    return quantity(value, signed=signed) + ("" if planar else "\u00a0km")


def percent(value: float, *, signed: bool = False) -> str:
    """Write a fraction as a percentage. It reads 0% or 100% only when it is exactly that."""
    size = round(abs(value), 12)
    if size == 0:
        return "0%"
    sign = _sign(value, signed)
    if size < 1e-4:
        return f"{sign}<0.01%"
    if 1 - 1e-4 < size < 1:
        return f"{sign}>99.99%"
    decimals = 2 if size < 0.01 or 0.99 < size < 1 else 1
    return f"{sign}{_trimmed(100 * size, decimals)}%"


def estimated(text: str, is_estimate: bool) -> str:
    """Put "≈" before a figure that was sampled or assumed."""
    return f"≈ {text}" if is_estimate else text


def tick(value: float, step: float) -> str:
    """Write a short axis label such as "1.5M", with the digits that ticks `step` apart need."""
    fitting = [(size, suffix) for size, suffix in _SUFFIXES if abs(value) >= size and step >= size / 100]
    size, suffix = fitting[0] if fitting else (1, "")
    decimals = max(0, -math.floor(math.log10(step / size) + 1e-6))
    return _sign(value) + _trimmed(abs(value) / size, decimals) + suffix


def plural(count: float, noun: str) -> str:
    """Return the noun, with an "s" unless the count is 1."""
    return noun if count == 1 else f"{noun}s"


def counted(count: int, noun: str) -> str:
    """Return text such as "1 period" or "3 periods"."""
    return f"{count:,} {plural(count, noun)}"


def round_values(low: float, high: float, count: int = 5) -> list[float]:
    """Return about `count` evenly spaced round numbers that reach from `low` to `high`, for an axis or a grid."""
    rough_step = max(high - low, 1e-6 * max(abs(low), abs(high))) / count
    if high <= low:  # one value, so show a little on either side of it
        rough_step = abs(high) / 50 or 1.0
    power = 10.0 ** math.floor(math.log10(rough_step))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough_step * (1 - 1e-9))
    first = math.floor(low / step)
    last = max(math.ceil(high / step), first + 1)
    return [step * multiple for multiple in range(first, last + 1)]


def _sign(value: float, signed: bool = False) -> str:
    if value < 0:
        return "−"
    return "+" if signed and value > 0 else ""


def _digits(size: float, significant: int) -> str:
    """Write a number that is not negative. Whole digits are never rounded away."""
    if not size:
        return "0"
    if not 1e-7 <= size < 1e16:
        return f"{size:.{significant}g}"
    return _trimmed(size, max(0, significant - 1 - math.floor(math.log10(size))))


def _trimmed(size: float, decimals: int) -> str:
    """Write a number with at most so many decimals, and no trailing zeros."""
    text = f"{size:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text
