"""Adding, changing and removing a study's calendar."""

from math import ceil
from statistics import fmean
from typing import Any

from .calendar import most_periods
from .edit import change_settings
from .fields import specs
from .parse import parse_study
from .problems import Problem, some
from .schema import Study
from .sections import PERIODS_A_YEAR, Settings, Supplier


def change_period(study: Study, period: str | None) -> Study:
    """From one calendar to another, yearly figures and lengths of time stay the same.

    A first calendar only names the period that the figures already have, and removing it leaves them per that period.
    """
    settings = study.settings
    if settings.period is None or period == settings.period or period not in PERIODS_A_YEAR:
        return change_settings(study, {"period": period})
    return _converted(study, PERIODS_A_YEAR[settings.period], period)


def add_calendar(study: Study, per: str) -> Study:
    """Give a calendar to a study whose figures are per day, week, month, quarter or year. Years become weeks."""
    return _converted(study, 1, "week") if per == "year" else change_period(study, per)


def _converted(study: Study, periods_a_year: int, period: str) -> Study:
    settings, shorter = study.settings, PERIODS_A_YEAR[period] / periods_a_year
    factors = {"flow": 1 / shorter, "per_flow": shorter, "duration": shorter}
    data = study.to_dict()
    for fields, row in [(specs(Settings), data["settings"]), *((specs(Supplier), row) for row in data["suppliers"])]:
        for name, spec in fields.items():
            if spec.timing and name in row and name not in row.get("assumed", ()):
                row[name] = _mean(row[name]) * factors[spec.timing]
    data["settings"]["period"] = period
    if "periods" not in settings.assumed:  # recovery starts after the first period, so T − 1 is the time allowed
        needed = ceil((settings.periods - 1) * shorter - 1e-9) + 1
        data["settings"]["periods"] = min(needed, most_periods(settings.model_copy(update={"period": period})))
    return parse_study(data)


def averaged(study: Study) -> list[Problem]:
    """What a change from one calendar to another cannot keep."""
    names = [s.name for s in study.suppliers if tuple in (type(s.order_cost), type(s.recovery_resources))]
    message = f"the figures that {some(names, 3)} had for each {study.settings.period} became their average."
    return [Problem("Calendar", message)] if names and study.settings.period else []


def _mean(value: Any) -> float:
    return fmean(value) if isinstance(value, list) else value
