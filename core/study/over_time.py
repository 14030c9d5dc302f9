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
    return change_settings(study, {"disruptions": "over_time"} if over_time else at_once_setting(study))


def at_once_setting(study: Study) -> dict[str, str | None]:
    """Return the change of settings that makes a study's disruptions strike at once.

    It clears the setting where it can, so that a study that was saved in format 2 is again exactly what it was.
    """
    needs_format_3 = any(study.settings.is_given(name) for name in OVER_TIME_SETTINGS)
    return {"disruptions": "at_once" if needs_format_3 else None}


def spread_text(study: Study) -> str:
    """Return a sentence on what the study's spread means for a supplier with the median recovery time."""
    spread, mean = study.settings.recovery_spread, duration_text(study, median_recovery_time(study))
    if not spread:
        return f"Every disruption lasts exactly its supplier's recovery time, such as {mean}."
    half, tenth, hundredth = (_length_text(study, spread, probability) for probability in (0.5, 0.9, 0.99))
    return (
        f"Where recovery takes {mean} on average, half of the disruptions are over in {half}, one in ten lasts "
        f"{tenth} or more, and one in a hundred {hundredth}."
    )


def long_disruption_text(study: Study, spread: float) -> str:
    """Return a few words on what a spread means at the median recovery time, such as "one in ten lasts 25 weeks"."""
    length = _length_text(study, spread, 0.9)
    return f"one in ten lasts {length}" if spread else f"each lasts {length}"


def _length_text(study: Study, spread: float, probability: float) -> str:
    """Write the length that a disruption does not exceed with this probability, at the median recovery time."""
    return duration_text(study, median_recovery_time(study) * length_quantile(spread, probability), whole_from=10)


def over_time_note(study: Study) -> Problem:
    """Return the note that tells the user that a table or a new study was taken to be over time."""
    return Problem(
        specs(Settings)["disruptions"].label,
        f"they can start at any time, and their length varies. {spread_text(study)}",
        code="over_time",
        field="disruptions",
        hint="On the command line, --set disruptions=at_once makes them strike together and last a fixed time.",
    )
