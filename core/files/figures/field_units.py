"""Decide which parts of a written unit make sense for a field, and what they multiply its figures by."""

from math import log10

from ...study import FieldSpec
from ...study.dimensions import PER_YEAR
from ..tables.units import WrittenUnit
from ..vocabulary import listed, phrases_in, tokens_of


def _counts_as_scale(spec: FieldSpec, unit: WrittenUnit) -> bool:
    """Return True if a bare number, as in "(1,000 t)", is a scale. With a price it may be a pack or a break."""
    return is_round(unit.count) and (not spec.dimension.is_per_unit or bool(unit.currency and unit.per))


def is_round(count: float | None) -> bool:
    return bool(count and count >= 100 and log10(count).is_integer())


def is_price_break(header: str) -> bool:
    return any(key for key, _ in phrases_in(tokens_of(header), listed("column", "price_break")))


def scale_for(spec: FieldSpec, unit: WrittenUnit) -> float:
    """Return the factor that scale words and "per 100" give."""
    divided = spec.dimension.is_per_unit or (spec.dimension.is_per_time and unit.time)
    return unit.scale * ((unit.count or 1) if _counts_as_scale(spec, unit) else 1) / ((divided and unit.per) or 1)


def unread_words(spec: FieldSpec, unit: WrittenUnit) -> list[str]:
    """Return the words that are not known, and those that make no sense for this field."""
    fraction = spec.kind == "fraction" or spec.dimension == PER_YEAR
    counted = spec.dimension.is_quantity or spec.dimension.is_per_unit
    timed = bool(spec.timing) or spec.dimension.is_per_time or (fraction and unit.time == "year")
    basis = (
        spec.dimension.is_per_unit
        or bool(unit.time and timed)
        or (unit.per == 1 and (fraction or bool(spec.dimension.measure and spec.dimension.per)))
    )
    odd = {
        f"{unit.count or 0:,g}": unit.count not in (None, 1) and not _counts_as_scale(spec, unit),
        "%": unit.ratio and not fraction,
        unit.currency: not spec.dimension.is_money,
        f"per {unit.per:,g}".removesuffix(" 1") if unit.per else "": not basis,
        unit.measure.name if unit.measure else "": not (counted or fraction),
        unit.time: not timed,
    }
    return [*(word for word, is_odd in odd.items() if word and is_odd), *unit.unknown]
