"""The lengths of disruption that a study over time is shown at."""

from math import inf
from typing import Literal

from ..study import Study
from ..study.durations import length_quantile

Length = Literal["short", "usual", "long", "never"]
ONE_IN_TEN = 0.1  # this part of all disruptions is shorter than a short one, and as many are longer than a long one


def lengths(study: Study) -> dict[Length, float]:
    """Return each length as a multiple of a supplier's own recovery time, shortest first.

    The usual length is the mean, and "never" is for a site that does not come back. A study at once has only the usual
    one. So does a spread of 0, apart from "never".
    """
    settings = study.settings
    if not settings.over_time:
        return {"usual": 1.0}
    if not settings.recovery_spread:
        return {"usual": 1.0, "never": inf}
    short, long = (length_quantile(settings.recovery_spread, chance) for chance in (ONE_IN_TEN, 1 - ONE_IN_TEN))
    return {"short": short, "usual": 1.0, "long": long, "never": inf}
