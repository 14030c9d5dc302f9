"""Conversions between units of time. A study stores flows per period, and lengths of time in periods."""

from collections.abc import Mapping
from statistics import fmean
from typing import Any

from .fields import FieldSpec

PERIODS_A_YEAR: dict[str, int] = {"day": 365, "week": 52, "month": 12, "quarter": 4}
TIMES_A_YEAR: dict[str, int] = PERIODS_A_YEAR | {"year": 1, "working day": 260, "hour": 365 * 24}
_LENGTH_IN_DAYS = {"hour": 1 / 24, "day": 1, "working day": 7 / 5, "week": 7}


def periods_in(time: str, period: str) -> float:
    """Return how many periods make one unit of time: `periods_in("quarter", "week")` is 13.

    Both are keys of TIMES_A_YEAR. A week has exactly 7 days, although a year has 52 weeks and 365 days.
    """
    if time in _LENGTH_IN_DAYS and period in _LENGTH_IN_DAYS:
        return _LENGTH_IN_DAYS[time] / _LENGTH_IN_DAYS[period]
    return TIMES_A_YEAR[period] / TIMES_A_YEAR[time]


def mean_per_period(value: Any) -> float:
    """Return the mean of a field that holds one number, or one for each period."""
    return fmean(value) if isinstance(value, list | tuple) else value


def period_factor(spec: FieldSpec, old: str, new: str) -> float:
    """Return what a field's value is multiplied by when a period changes from one unit of time to another.

    A flow keeps its total over a year, and a length of time keeps its share of a year.
    """
    new_periods_in_old = TIMES_A_YEAR[new] / TIMES_A_YEAR[old]
    if not spec.timing:
        return 1.0
    return 1 / new_periods_in_old if spec.timing == "flow" else new_periods_in_old


def in_new_period(values: Mapping[str, Any], fields: Mapping[str, FieldSpec], old: str, new: str) -> dict[str, Any]:
    """Convert one section's values from an old period to a new one, and return them.

    Args:
        values: Plain data by field name, such as one supplier's.
        fields: That section's declarations, such as `specs(Supplier)`.
        old, new: Keys of TIMES_A_YEAR.

    A list with a number for each period becomes its mean. Values that do not depend on the period are kept, and so
    are those that `values["assumed"]` marks, since parsing assumes them afresh.
    """
    converted = dict(values)
    for name, spec in fields.items():
        if spec.timing and values.get(name) is not None and name not in values.get("assumed", ()):
            converted[name] = mean_per_period(values[name]) * period_factor(spec, old, new)
    return converted
