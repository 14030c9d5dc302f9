"""Figures as people type and read them. A study stores them per period; people speak of years, weeks and a currency."""

import re
from dataclasses import dataclass
from math import floor, log10
from typing import Any

from .fields import FieldSpec, specs
from .problems import BY_COMMAND, refusal
from .schema import Study
from .sections import PERIODS_A_YEAR, Settings, Supplier

_A_YEAR = PERIODS_A_YEAR | {"year": 1}
_WITH_TIME = re.compile(rf"([\d.,]+)\s*(/|an? |per |)\s*({'|'.join(_A_YEAR)})s?", re.IGNORECASE)
_PLURAL = re.compile(r"^([a-z]+)s\b")
STOCKS = ("stock", "max_extra_stock")


@dataclass(frozen=True)
class Unit:
    """What a field is shown in: the stored value times `factor`."""

    name: str
    factor: float = 1.0

    def shown(self, value: Any) -> Any:
        if value is None or self.factor == 1:
            return value
        return [*map(self.shown, value)] if isinstance(value, list | tuple) else _rounded(value * self.factor, 8)

    def stored(self, number: Any) -> Any:
        if number is None or self.factor == 1:
            return number
        return [*map(self.stored, number)] if isinstance(number, list | tuple) else number / self.factor


def spec_of(field: str) -> FieldSpec:
    return specs(Settings).get(field) or specs(Supplier)[field]


def unit_of(study: Study, field: str | FieldSpec, supplier: Supplier | None = None) -> Unit:
    """The unit of a setting or a supplier's field. A unit price is in its `supplier`'s currency."""
    spec = spec_of(field) if isinstance(field, str) else field
    name, factor, currency = spec.unit, 1.0, study.currency
    if count := study.settings.periods_a_year:
        name = (spec.calendar_unit or name).replace("periods", f"{study.settings.period}s")
        if spec.timing == "duration":
            name, factor = f"{_clock(study)}s", _A_YEAR[_clock(study)] / count
        elif spec.timing:
            factor = count if spec.timing == "flow" else 1 / count
    if spec is spec_of("unit_price"):
        quoted = {each.currency or currency for each in ([supplier] if supplier else study.suppliers)} or {currency}
        currency = quoted.pop() if len(quoted) == 1 else "its currency"
    name = name.replace("money", currency or "money")
    return Unit(name.replace("km", "distance") if study.planar else name, factor)


def amount_text(study: Study, field: str | FieldSpec, value: Any, supplier: Supplier | None = None) -> str:
    """One number of a field with its unit, such as "480,000 units a year", "6 weeks" or "25%"."""
    spec = spec_of(field) if isinstance(field, str) else field
    if spec.kind == "fraction":
        return f"{figure(100 * value)}%"
    unit = unit_of(study, spec, supplier)
    shown, name = unit.shown(value), unit.name.removeprefix("money").removeprefix("distance").strip()
    if isinstance(shown, list | tuple):
        return f"{'; '.join(map(figure, shown))} {name}".strip()
    name = _PLURAL.sub(r"\1", name) if shown == 1 else name
    text = f"{figure(shown)} {name}".strip()
    in_weeks = value and study.settings.period and any(spec is spec_of(stock) for stock in STOCKS)
    return f"{text} ({cover_text(study, value)})" if in_weeks else text


def figure(number: float) -> str:
    """Whole from 10,000, and else with five significant digits."""
    return f"{_rounded(number, 5):,.15g}"


def period_name(study: Study) -> str:
    return study.settings.period or "period"


def duration_text(study: Study, periods: float) -> str:
    """Such as "1.6 weeks"; days with a daily calendar, and periods without a calendar."""
    count = unit_of(study, "lead_time").shown(periods)
    text = f"{round(count, 1) if count >= 0.95 else _rounded(count, 1):,.15g}"
    return f"{text} {_clock(study)}{'s' * (text != '1')}"


def cover_text(study: Study, units: float) -> str:
    """Stock as the time for which it meets demand."""
    return duration_text(study, units / study.settings.demand)


def horizon_text(study: Study) -> str:
    """What a total cost is for: "a year" or "over 2 years". Without a calendar it has no name."""
    if not study.settings.period:
        return ""
    return "a year" if study.settings.horizon == 1 else f"over {figure(study.settings.horizon)} years"


def yearly(study: Study, per_period: float) -> float:
    """A flow over a year. Without a calendar it stays as it is."""
    return per_period * (study.settings.periods_a_year or 1)


def names_a_time(field: str, value: object) -> bool:
    """Whether a setting is written like "480000/year" for demand, or "2 weeks" for stock."""
    return field in ("demand", *STOCKS) and isinstance(value, str) and bool(_WITH_TIME.fullmatch(value.strip()))


def from_time(study: Study, field: str, text: str) -> float:
    """The stored value of a setting that `names_a_time`."""
    found = _WITH_TIME.fullmatch(text.strip())
    assert found
    digits, per, time = found.groups()
    place, count = f"Settings, {spec_of(field).label} [{field}]", study.settings.periods_a_year
    if not count:
        remedy = f"Give the study one, or write a plain number.{BY_COMMAND}give --set period=week."
        raise refusal(place, f"“{text}” needs a calendar. {remedy}")
    if bool(per) != (field == "demand") or not re.fullmatch(r"\d+\.?\d*|\.\d+", digits):
        example = "480000/year" if field == "demand" else "2.5weeks"
        raise refusal(place, f"“{text}” cannot be read. Write it like {example}, without a comma.")
    share = _A_YEAR[time.lower()] / count
    return float(digits) * (share if per else study.settings.demand / share)


def _clock(study: Study) -> str:
    """What lead times and stock are counted in."""
    return {None: "period", "day": "day"}.get(study.settings.period, "week")


def _rounded(number: float, significant: int) -> float:
    """Whole digits are never rounded away."""
    if not 0 < abs(number) < float("inf"):
        return number
    return round(number, max(0, significant - 1 - floor(log10(abs(number)))))
