"""Numbers as people read them, in whatever units a study uses."""

import math

_SUFFIXES = ((1e12, "T"), (1e9, "bn"), (1e6, "M"), (1e3, "k"))


def money(value: float, *, signed: bool = False) -> str:
    """Whole amounts from 100, and four significant digits below."""
    return _sign(value, signed) + _digits(abs(value), 4 if abs(value) < 100 else 3)


def unit_money(value: float) -> str:
    """The price of one unit: five significant digits, so that sums can be redone by hand. 3.1 reads 3.10."""
    whole, _, decimals = _digits(abs(value), 5).partition(".")
    return _sign(value, False) + (f"{whole}.{decimals:0<2}" if decimals else whole)


def quantity(value: float, *, signed: bool = False) -> str:
    """Whole numbers from 100, and three significant digits below."""
    return _sign(value, signed) + _digits(abs(value), 3)


def distance(value: float, planar: bool = False, *, signed: bool = False) -> str:
    """Kilometres on the globe. A plane has no unit."""
    return quantity(value, signed=signed) + ("" if planar else "\u00a0km")


def percent(value: float, *, signed: bool = False) -> str:
    """A fraction as a percentage. It reads 0% or 100% only when it is that."""
    size = round(abs(value), 12)
    if 0 < size < 1e-4:
        return f"{_sign(value, signed)}<0.01%"
    if 1 - 1e-4 < size < 1:
        return f"{_sign(value, signed)}>99.99%"
    decimals = 2 if size < 0.01 or 0.99 < size < 1 else 1
    return f"{_sign(value, signed) if size else ''}{_trimmed(100 * size, decimals)}%"


def tick(value: float, step: float) -> str:
    """A short axis label, with the digits that ticks `step` apart need."""
    size, suffix = next((pair for pair in _SUFFIXES if abs(value) >= pair[0] and step >= pair[0] / 100), (1, ""))
    return (
        _sign(value, False) + _trimmed(abs(value) / size, max(0, -math.floor(math.log10(step / size) + 1e-6))) + suffix
    )


def counted(count: int, noun: str) -> str:
    """Such as "1 period" or "3 periods"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _sign(value: float, signed: bool) -> str:
    return "−" if value < 0 else "+" if signed and value > 0 else ""


def _digits(size: float, significant: int) -> str:
    if not size:
        return "0"
    if not 1e-7 <= size < 1e16:
        return f"{size:.{significant}g}"
    return _trimmed(size, max(0, significant - 1 - math.floor(math.log10(size))))


def _trimmed(size: float, decimals: int) -> str:
    text = f"{size:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def round_values(low: float, high: float, count: int = 5) -> list[float]:
    """About `count` evenly spaced round numbers that reach from `low` to `high`, for an axis or a grid."""
    rough = max(high - low, 1e-6 * max(abs(low), abs(high))) / count if high > low else abs(high) / 50 or 1.0
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * (1 - 1e-9))
    first = math.floor(low / step)
    return [step * k for k in range(first, max(math.ceil(high / step), first + 1) + 1)]
