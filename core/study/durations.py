"""How long disruptions last in a study over time, and how often they coincide.

A disruption lasts m times as long as the supplier's own recovery, where m is lognormal with mean 1. The model cuts m
into a few classes, while the simulation draws it whole. All times are in the study's periods.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from math import ceil, exp, inf, log1p, sqrt
from statistics import NormalDist, median
from typing import NamedTuple

from . import limits
from .problems import InputError, Problem
from .schema import Study
from .sections import Supplier
from .time_units import mean_per_period
from .units import duration_text

USUAL_RECOVERY_TIME = {"day": 84, "week": 12, "month": 3, "quarter": 1}  # assumed where none is given, by period
_CLASS_EDGES = (0.0, 0.5, 0.8, 0.95, 0.99, 1.0)  # quantiles of m
_ROUNDING = 1e-9
_NORMAL = NormalDist()
_AT_ONCE_HINT = "On the command line, --set disruptions=at_once uses the paper's model, which does not need this."


class LengthClass(NamedTuple):
    """A class of disruptions by length: its probability, and its mean multiple m of the recovery time."""

    probability: float
    multiple: float


def log_deviation(spread: float) -> float:
    """Return σ, the standard deviation of ln m. The mean of ln m is −σ²/2."""
    return sqrt(log1p(spread**2))


@lru_cache(maxsize=64)
def length_classes(spread: float) -> tuple[LengthClass, ...]:
    """Return the five classes of length for a `recovery_spread`, shortest first. A spread of 0 has one class."""
    sigma = log_deviation(spread)
    if sigma == 0:
        return (LengthClass(1.0, 1.0),)

    def mean_below(quantile: float) -> float:
        """Return the part of m's mean that comes from lengths below this quantile."""
        return quantile if quantile in (0, 1) else _NORMAL.cdf(_NORMAL.inv_cdf(quantile) - sigma)

    return tuple(
        LengthClass(round(high - low, 12), (mean_below(high) - mean_below(low)) / (high - low))
        for low, high in pairwise(_CLASS_EDGES)
    )


def length_quantile(spread: float, probability: float) -> float:
    """Return the multiple m that is not exceeded with this probability, which lies strictly between 0 and 1."""
    sigma = log_deviation(spread)
    return exp(sigma * _NORMAL.inv_cdf(probability) - sigma**2 / 2)


def recovery_pace(supplier: Supplier) -> float:
    """Return the part of its whole capacity that a supplier regains in a period, when m is 1.

    That is (1 − τ) / recovery time, or else its mean resources A / (c·E). It is always finite, and 0 for a supplier
    that never recovers. For a site that is still to be built, the most extra capacity on offer stands for E.
    """
    capacity = supplier.capacity
    if not capacity and supplier.expansion_cost is not None:
        capacity = supplier.max_expansion
    if supplier.recovery_time and supplier.remaining_capacity < 1:
        return min((1 - supplier.remaining_capacity) / supplier.recovery_time, limits.NUMBER)
    if not capacity:
        return 1.0  # it has nothing to lose, so any pace will do
    resources = mean_per_period(supplier.recovery_resources or 0.0)
    return min(resources / supplier.resource_per_unit / capacity, limits.NUMBER)


def mean_recovery_time(supplier: Supplier, remaining: float | None = None) -> float:
    """Return the periods that a supplier takes to recover when m is 1. It is infinite if its pace is 0.

    `remaining` is the part of capacity that it keeps: by default its own τ, which a listed scenario replaces.
    """
    lost = 1 - (supplier.remaining_capacity if remaining is None else remaining)
    if lost <= 0:
        return 0.0
    pace = recovery_pace(supplier)
    return lost / pace if pace else inf


def median_recovery_time(study: Study, suppliers: Sequence[Supplier] | None = None) -> float:
    """Return the median recovery time of the suppliers, by default the candidates, or else the usual one."""
    suppliers = study.candidates if suppliers is None else suppliers
    times = [s.recovery_time or mean_recovery_time(s) for s in suppliers if s.recovery_time or s.capacity]
    known = [time for time in times if 0 < time < inf]
    return float(median(known) if known else USUAL_RECOVERY_TIME[study.settings.period or "week"])


def episode_periods(study: Study, remaining: Mapping[str, float], multiple: float) -> int:
    """Return T, the periods that an episode lasts: until the slowest of the suppliers that it hits is whole.

    Args:
        study: The study.
        remaining: By supplier's name, the part of capacity τ that it keeps. One that keeps 1 is not hit.
        multiple: The episode's m.

    Raises:
        InputError: If a supplier that is hit never recovers, or takes more than limits.EPISODE_PERIODS. Parsing has
            ruled both out for the study's own disruptions, so only a supposed one can raise it.
    """
    hit = [(study.supplier(name), left) for name, left in remaining.items() if left < 1]
    if problems := [found for supplier, left in hit if (found := recovery_problem(study, supplier, left, multiple))]:
        raise InputError(problems)
    return max((ceil(multiple * mean_recovery_time(supplier, left) - _ROUNDING) for supplier, left in hit), default=0)


def recovery_problem(study: Study, supplier: Supplier, remaining: float, multiple: float) -> Problem | None:
    """Return why a disruption cannot be followed to its end, or None if it can.

    The disruption leaves the supplier the part `remaining` of its capacity, and has the length `multiple`.
    """
    mean = mean_recovery_time(supplier, remaining)
    if multiple * mean - _ROUNDING <= limits.EPISODE_PERIODS:
        return None
    field = "recovery_time" if supplier.recovery_time else "recovery_resources"
    code = "never_recovers"
    if mean < inf:
        code, period = "too_long", study.settings.period or "period"
        text = (
            f"a disruption there is too long to follow. It takes {duration_text(study, mean)} to recover on average, "
            f"so a long one lasts {multiple * mean:,.0f} {period}s, past the limit of {limits.EPISODE_PERIODS:,}. "
            "Check its recovery time or resources, lower the spread [recovery_spread], or choose a longer period."
        )
    elif supplier.recovery_time:
        field = "remaining_capacity"
        text = (
            "it would never recover: a scenario takes capacity from it, but its recovery time is for a disruption "
            "that leaves it all of its capacity. Set its own capacity left [remaining_capacity] below 100%."
        )
    else:
        text = (
            "it would never recover from a disruption, since its recovery resources [recovery_resources] are 0. "
            "Give it some, or clear them and give a recovery time."
        )
    place = f"Supplier “{supplier.name}”"
    return Problem(place, text, code=code, field=field, names=(supplier.name,), hint=_AT_ONCE_HINT)


def window(study: Study) -> float:
    """Return w, the part of the horizon within which disruptions strike together.

    It is 1 at once. It is also 1 with evidence or an imported network, which speak of the horizon as a whole.
    """
    settings = study.settings
    if not settings.over_time or study.evidence.hazards or study.evidence.suppliers or study.network:
        return 1.0
    assert settings.overlap and settings.periods_a_year  # parsing assumes the one and demands the other
    return min(1.0, settings.overlap / (settings.horizon * settings.periods_a_year))
