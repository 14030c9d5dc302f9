"""Numbers as people type them.

The browser's number boxes drop what they do not expect, so that 23,4 becomes 234. Ours are text, read here.
"""

import re
from functools import lru_cache
from typing import Any

from core.files.tables.numbers import spellings
from core.study import FieldSpec, Problem, refusal
from core.study.units import DisplayUnit

ASSUMED = "≈"
BREAKS_FORMAT = "Write each yearly quantity with its price, as in “0: 3.1; 5000: 2.9”."
_AMOUNT = FieldSpec("Amount", "A price break's quantity or price.")
_AS_STORED = DisplayUnit("")
_NUMBER = re.compile(r"(?P<sign>[-+]?)(?P<digits>[\d.,]*\d[.,]?)(?P<exponent>[eE][-+]?\d+)?(?P<percent>%?)", re.ASCII)
_GROUPING_GAP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_DECORATION = re.compile(rf"^[{ASSUMED}$€£¥\s]+|[$€£¥\s]+$|\s+(?=%$)")


def write(spec: FieldSpec, value: Any, unit: DisplayUnit = _AS_STORED) -> str:
    """Write a stored value as text in this unit. `read` takes it back."""
    value = unit.shown(value)
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if spec.kind == "breaks":
        return "; ".join(f"{quantity:.15g}: {price:.15g}" for quantity, price in value)
    if isinstance(value, tuple | list):
        return "; ".join(write(spec, number) for number in value)
    return _written(value, spec.kind == "fraction") if spec.numeric else str(value)


def write_assumed(spec: FieldSpec, value: Any, unit: DisplayUnit = _AS_STORED) -> str:
    """Write an assumed value with its mark, and with few digits, so that it does not look like a measurement."""
    shown = unit.shown(value)
    if isinstance(shown, float):
        shown = round(shown) if abs(shown) >= 1000 else float(f"{shown:.4g}")
    return f"{ASSUMED} {write(spec, shown)}"


def read(
    spec: FieldSpec,
    text: str | None,
    place: str = "",
    doubts: list[Problem] | None = None,
    unit: DisplayUnit = _AS_STORED,
) -> Any:
    """Return the value to store for a text that was typed in this unit, or None for an empty text.

    A text that could mean two numbers, such as "1,250", is read as the likelier, with a warning added to `doubts`.
    Raises InputError at `place`, by default the field's heading, if it is no valid value of the field.
    """
    text, place = (text or "").strip(), place or spec.heading
    doubts = [] if doubts is None else doubts
    if text and spec.kind == "breaks":
        return _price_breaks(text, place, doubts)
    if not text or not spec.numeric:
        return text or None
    pieces = re.split(r";|,\s", text.rstrip(";")) if spec.kind == "per_period" else [text]
    numbers = [_number(spec, piece.strip(), place, doubts) for piece in pieces]
    return unit.stored(numbers if len(numbers) > 1 else numbers[0])


def _price_breaks(text: str, place: str, doubts: list[Problem]) -> list[list[float]]:
    """Read pairs of a quantity and a price, as in "0: 3.1; 5000: 2.9"."""
    pairs = [piece.split(":") for piece in text.rstrip(";").split(";")]
    if any(len(pair) != 2 for pair in pairs):
        raise refusal(place, f"“{text[:60]}” cannot be read. {BREAKS_FORMAT}")
    return [[_number(_AMOUNT, amount.strip(), place, doubts) for amount in pair] for pair in pairs]


@lru_cache(maxsize=2**14)
def _written(value: float, percent: bool) -> str:
    number = value * 100 if percent else value
    text = f"{number:,.15g}" if abs(number) >= 1e9 else f"{number:,.10g}"
    if "e-" in text and abs(number) > 1e-9:
        text = f"{float(text):.18f}".rstrip("0")
    return f"{text}%" if percent else text


def _number(spec: FieldSpec, text: str, place: str, doubts: list[Problem]) -> float:
    found = _NUMBER.fullmatch(_GROUPING_GAP.sub("", _DECORATION.sub("", text.replace("−", "-"))))
    if not found or not (readings := _readings(found["digits"])):
        raise refusal(place, f"“{text[:60]}” is not a number. Write one such as 1200.5, without a unit.")
    if found["percent"] and spec.kind != "fraction":
        raise refusal(place, f"“{text}” is a percentage, but this is a plain number. Leave out the % sign.")
    exponent = int(found["exponent"][1:7]) if found["exponent"] else 0  # a longer one is out of range anyway
    if found["percent"]:
        exponent -= 2  # unlike a division by 100, this adds no rounding error
    values = [float(f"{found['sign']}{spelling}e{exponent}") for spelling in readings]
    if spec.kind == "fraction" and not found["percent"] and min(values) > 1:
        meant = min(values)
        raise refusal(
            place, f"“{text}” would be {100 * meant:,g}%. For {meant:g}%, write {meant:g}% or {meant / 100:g}."
        )
    if not (usable := [value for value in values if spec.fault(value) is None]):
        raise refusal(place, f"{spec.fault(values[0])}")
    if len(usable) > 1:
        taken, other = (write(spec, value).replace(",", "") for value in usable)
        doubts.append(Problem(place, f"“{text}” was read as {taken}. If you meant {other}, write it with a point."))
    return int(usable[0]) if spec.kind == "whole" else usable[0]


def _readings(digits: str) -> list[str]:
    """Return the numbers that the digits can mean, likeliest first. A lone point is always the decimal mark."""
    readings = list(spellings(digits).values())
    return readings if "," in digits else readings[:1]
