"""Adding, changing and removing a study's calendar."""

from math import ceil
from typing import Any

from .calendar import most_periods
from .edit import change_settings
from .fields import specs
from .over_time import at_once_setting
from .parse import parse_study
from .problems import InputError, Problem, some
from .schema import Study
from .sections import Settings, Supplier
from .time_units import PERIODS_A_YEAR, TIMES_A_YEAR, in_new_period


def change_period(study: Study, period: str | None) -> Study:
    """Return the study with another calendar, or with none.

    From one calendar to another, yearly figures and lengths of time stay the same. A first calendar is added as by
    `add_calendar`. Removing it leaves the figures per that period, and the disruptions at once.

    Raises InputError if the period is not known or the study does not fit it.
    """
    settings = study.settings
    if period is None and settings.over_time:
        return change_settings(study, {"period": None} | at_once_setting(study))
    if period == settings.period or period not in PERIODS_A_YEAR:
        return change_settings(study, {"period": period})
    if settings.period is None:
        return add_calendar(study, period)
    return parse_study(_converted(study, settings.period, period))


def add_calendar(study: Study, per: str) -> Study:
    """Give a calendar to a study whose figures are per day, week, month, quarter or year. Years become weeks.

    Its disruptions are then over time, unless it says "at_once" or has a supplier that cannot be followed over time.
    """
    data = _converted(study, "year", "week") if per == "year" else study.to_dict()
    settings = data["settings"] | {"period": "week" if per == "year" else per}
    try:
        return parse_study(data | {"settings": {"disruptions": "over_time"} | settings})
    except InputError:
        return parse_study(data | {"settings": settings})


def _converted(study: Study, old: str, new: str) -> dict[str, Any]:
    """Return the study's data with a calendar of `new` periods, given that its figures are per `old` period."""
    settings, data = study.settings, study.to_dict()
    data["settings"] = in_new_period(data["settings"], specs(Settings), old, new) | {"period": new}
    data["suppliers"] = [in_new_period(row, specs(Supplier), old, new) for row in data["suppliers"]]
    if settings.is_given("periods"):
        # Recovery starts after the first period, so T − 1 is the length of time to keep.
        needed = ceil((settings.periods - 1) * (TIMES_A_YEAR[new] / TIMES_A_YEAR[old]) - 1e-9) + 1
        data["settings"]["periods"] = min(needed, most_periods(settings.model_copy(update={"period": new})))
    return data


def averaged(study: Study) -> list[Problem]:
    """Return a note naming the suppliers whose per-period lists a change of calendar replaces by their mean."""
    names = [supplier.name for supplier in study.suppliers if supplier.per_period_lists]
    if not (names and study.settings.period):
        return []
    text = f"the figures that {some(names, 3)} had for each {study.settings.period} became their average."
    return [Problem("Calendar", text, names=tuple(names))]
