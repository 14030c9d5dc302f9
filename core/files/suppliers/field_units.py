"""Which parts of a unit make sense for a field, and what they multiply its figures by."""

from math import log10

from ...study import FieldSpec
from ..tables.units import Unit
from ..vocabulary import listed, phrases_in, tokens_of
from .columns import is_money, is_per_time, is_per_unit, is_quantity


def _counts_as_scale(spec: FieldSpec, unit: Unit) -> bool:
    """Whether a bare number, as in "(1,000 t)", is a scale. With a price it may as well be a pack or a price break."""
    return is_round(unit.count) and (not is_per_unit(spec) or bool(unit.currency and unit.per))


def is_round(count: float | None) -> bool:
    return bool(count and count >= 100 and log10(count).is_integer())


def is_price_break(header: str) -> bool:
    return any(key for key, _ in phrases_in(tokens_of(header), listed("column", "price_break")))


def scale_for(spec: FieldSpec, unit: Unit) -> float:
    divided = is_per_unit(spec) or (is_per_time(spec) and unit.time)
    return unit.scale * ((unit.count or 1) if _counts_as_scale(spec, unit) else 1) / ((divided and unit.per) or 1)


def unread_words(spec: FieldSpec, unit: Unit) -> list[str]:
    """The words that are not known, and those that make no sense for this field."""
    fraction = spec.kind == "fraction" or spec.unit == "per year"
    counted = is_quantity(spec) or is_per_unit(spec)
    timed = bool(spec.timing) or is_per_time(spec) or (fraction and unit.time == "year")
    basis = is_per_unit(spec) or bool(unit.time and timed) or (unit.per == 1 and (fraction or " per " in spec.unit))
    odd = {
        f"{unit.count or 0:,g}": unit.count not in (None, 1) and not _counts_as_scale(spec, unit),
        "%": unit.ratio and not fraction,
        unit.currency: not is_money(spec),
        f"per {unit.per:,g}".removesuffix(" 1") if unit.per else "": not basis,
        unit.measure.name if unit.measure else "": not (counted or fraction),
        unit.time: not timed,
    }
    return [*(word for word, is_odd in odd.items() if word and is_odd), *unit.unknown]
