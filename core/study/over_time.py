"""Turning a study's disruptions over time and back, and saying what that means."""

from .durations import length_quantile, median_recovery_time
from .edit import change_settings
from .fields import specs
from .problems import Problem
from .schema import Study
from .sections import Settings
from .units import duration_text

OVER_TIME_SETTINGS = tuple(name for name, spec in specs(Settings).items() if spec.only_when == "over_time")


def set_over_time(study: Study, over_time: bool = True) -> Study:
    """Return the study with its disruptions over time, or with `over_time=False` at once.

    Given values are kept, even those that the other timing does not use, and assumed values are assumed afresh.
    Raises InputError if the study has no calendar, or a supplier cannot recover.
    """
    if over_time:
        return change_settings(study, {"disruptions": "over_time"})
    # Without the setting, a study that was saved in format 2 is again exactly what it was.
    needs_format_3 = any(study.settings.is_given(name) for name in OVER_TIME_SETTINGS)
    return change_settings(study, {"disruptions": "at_once" if needs_format_3 else None})


def spread_text(study: Study, spread: float | None = None) -> str:
    """Return a sentence on what a spread, by default the study's, means for the candidates' median recovery time."""
    spread = study.settings.recovery_spread if spread is None else spread
    mean = median_recovery_time(study)

    def length(probability: float) -> str:
        periods = mean * length_quantile(spread, probability)
        return duration_text(study, periods, whole_from=10)

    if not spread:
        return f"Every disruption lasts exactly its supplier's recovery time, such as {duration_text(study, mean)}."
    return (
        f"Where recovery takes {duration_text(study, mean)} on average, half of the disruptions are over in "
        f"{length(0.5)}, one in ten lasts {length(0.9)} or more, and one in a hundred {length(0.99)}."
    )


def over_time_note(study: Study) -> Problem:
    """Return the note that tells the user that a table or a new study was taken to be over time."""
    return Problem(
        specs(Settings)["disruptions"].label,
        f"they can start at any time, and their length varies. {spread_text(study)}",
        code="over_time",
        field="disruptions",
        hint="On the command line, --set disruptions=at_once makes them strike together and last a fixed time.",
    )
