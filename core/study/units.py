"""Figures as people type and read them. A study stores them per period; people speak of years, weeks and a currency."""

import re
from dataclasses import dataclass
from math import floor, inf, log10
from typing import Any

from .fields import FieldSpec, specs
from .problems import refusal
from .schema import Study
from .sections import Settings, Supplier
from .time_units import PERIODS_A_YEAR, TIMES_A_YEAR

STOCKS = ("stock", "max_extra_stock")  # the settings that may be written, and are also shown, as weeks of demand
_WITH_TIME = re.compile(rf"([\d.,]+)\s*(/|an? |per |)\s*({'|'.join(PERIODS_A_YEAR)}|year)s?", re.IGNORECASE)
_FIRST_WORD_IN_PLURAL = re.compile(r"^([a-z]+)s\b")


@dataclass(frozen=True)
class DisplayUnit:
    """The unit in which people type and read a field. What they see is the stored value times `factor`."""

    name: str
    factor: float = 1.0

    def shown(self, value: Any) -> Any:
        """Convert a stored number, or a list of them, to this unit. None stays None."""
        if value is None or self.factor == 1:
            return value
        if isinstance(value, list | tuple):
            return [self.shown(each) for each in value]
        return _rounded(value * self.factor, 8)

    def stored(self, number: Any) -> Any:
        """Convert a number in this unit, or a list of them, to what the study stores. None stays None."""
        if number is None or self.factor == 1:
            return number
        if isinstance(number, list | tuple):
            return [self.stored(each) for each in number]
        return number / self.factor


def spec_of(field: str) -> FieldSpec:
    """Return the declaration of a setting or, if no setting has that name, of a supplier's field."""
    return specs(Settings).get(field) or specs(Supplier)[field]


def unit_of(study: Study, field: str | FieldSpec, supplier: Supplier | None = None) -> DisplayUnit:
    """Return the unit in which a study shows a field, given by its name or its declaration.

    With a calendar, flows are shown by the year and lengths of time in weeks or days. A quoted price is in the
    currency of `supplier`, or without one in the currency that all suppliers quote in.
    """
    spec = spec_of(field) if isinstance(field, str) else field
    name, factor = spec.unit, 1.0
    if periods_a_year := study.settings.periods_a_year:
        name = (spec.calendar_unit or name).replace("periods", f"{study.settings.period}s")
        if spec.timing == "duration":
            name, factor = f"{time_unit(study)}s", TIMES_A_YEAR[time_unit(study)] / periods_a_year
        elif spec.timing == "flow":
            factor = periods_a_year
        elif spec.timing == "per_flow":
            factor = 1 / periods_a_year
    if spec.dimension.is_money and (currency := _currency_of(study, spec, supplier)):
        name = name.replace("money", currency)
    if study.planar:
        name = name.replace("km", "distance")
    return DisplayUnit(name, factor)


def _currency_of(study: Study, spec: FieldSpec, supplier: Supplier | None) -> str | None:
    if not spec.quoted or not (supplier or study.suppliers):
        return study.currency
    quoted = {each.currency or study.currency for each in ([supplier] if supplier else study.suppliers)}
    return quoted.pop() if len(quoted) == 1 else "its currency"


def amount_text(study: Study, field: str | FieldSpec, value: Any, supplier: Supplier | None = None) -> str:
    """Write a field's stored value with its unit, such as "480,000 units a year", "6 weeks" or "25%"."""
    spec = spec_of(field) if isinstance(field, str) else field
    if spec.kind == "fraction":
        return f"{figure(100 * value)}%"
    unit = unit_of(study, spec, supplier)
    # A column can be headed "money" or "distance", but those words cannot follow a number.
    shown, name = unit.shown(value), unit.name.removeprefix("money").removeprefix("distance").strip()
    if isinstance(shown, list | tuple):
        return f"{'; '.join(map(figure, shown))} {name}".strip()
    if shown == 1:
        name = _FIRST_WORD_IN_PLURAL.sub(r"\1", name)
    text = f"{figure(shown)} {name}".strip()
    if value and study.settings.period and any(spec is spec_of(stock) for stock in STOCKS):
        return f"{text} ({cover_text(study, value)})"
    return text


def figure(number: float) -> str:
    """Write a number with five significant digits and thousands separators. Whole digits are never dropped."""
    return f"{_rounded(number, 5):,.15g}"


def period_name(study: Study) -> str:
    """Return what one period is called: "week", say, or "period" without a calendar."""
    return study.settings.period or "period"


def duration_text(study: Study, periods: float, *, whole_from: float = inf) -> str:
    """Write a number of periods as a time, such as "1.6 weeks". From `whole_from` on, it has no decimal.

    It is in days with a daily calendar, in weeks with any other, and in periods without a calendar.
    """
    count = unit_of(study, "lead_time").shown(periods)
    count = round(count, 0 if count >= whole_from else 1) if count >= 0.95 else _rounded(count, 1)
    unit = time_unit(study) if count == 1 else f"{time_unit(study)}s"
    return f"{count:,.15g} {unit}"


def cover_text(study: Study, units: float) -> str:
    """Write a number of units in stock as the time for which they meet demand."""
    return duration_text(study, units / study.settings.demand)


def horizon_text(study: Study) -> str:
    """Return the time that a total cost is for: "a year" or "over 2 years". It is empty without a calendar."""
    if not study.settings.period:
        return ""
    return "a year" if study.settings.horizon == 1 else f"over {figure(study.settings.horizon)} years"


def yearly(study: Study, per_period: float) -> float:
    """Convert an amount per period to an amount a year. Without a calendar it stays as it is."""
    return per_period * (study.settings.periods_a_year or 1)


def names_a_time(field: str, value: object) -> bool:
    """Return True if a setting is written with a unit of time: "480000/year" for demand, or "2 weeks" for stock."""
    return field in ("demand", *STOCKS) and isinstance(value, str) and bool(_WITH_TIME.fullmatch(value.strip()))


def from_time(study: Study, field: str, text: str) -> float:
    """Return the value to store for a setting for which `names_a_time` is true.

    Raises InputError if the study has no calendar, or the text does not suit the field.
    """
    found = _WITH_TIME.fullmatch(text.strip())
    assert found
    digits, per, time = found.groups()
    place, periods_a_year = f"Settings, {spec_of(field).label} [{field}]", study.settings.periods_a_year
    if not periods_a_year:
        cause = f"“{text}” needs a calendar. Give the study one, or write a plain number."
        raise refusal(place, cause, field=field, hint="On the command line, give --set period=week.")
    if bool(per) != (field == "demand") or not re.fullmatch(r"\d+\.?\d*|\.\d+", digits):
        example = "480000/year" if field == "demand" else "2.5weeks"
        raise refusal(place, f"“{text}” cannot be read. Write it like {example}, without a comma.", field=field)
    times_in_a_period = TIMES_A_YEAR[time.lower()] / periods_a_year
    return float(digits) * (times_in_a_period if per else study.settings.demand / times_in_a_period)


def time_unit(study: Study) -> str:
    """Return the unit in which lengths of time are shown: "day", "week", or "period" without a calendar."""
    return {None: "period", "day": "day"}.get(study.settings.period, "week")


def _rounded(number: float, significant: int) -> float:
    """Round to this many significant digits, but keep every digit before the decimal point."""
    if not 0 < abs(number) < inf:
        return number
    return round(number, max(0, significant - 1 - floor(log10(abs(number)))))
