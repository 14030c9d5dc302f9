"""What the pages say of disruptions, where that depends on whether they are over time."""

from core.study import Study
from core.study.durations import window
from core.study.units import duration_text, figure

ALL_TOGETHER = "all disruptions within the risk horizon count as striking together, which overstates how they overlap"


def occur_separately(study: Study) -> bool:
    """Return True if events in one horizon can come at different times, rather than all strike together."""
    return window(study) < 1


def how_scenarios_occur(study: Study) -> str:
    """Return a sentence on whether listed scenarios exclude one another."""
    if occur_separately(study):
        years = figure(5 * study.settings.horizon)
        return f"They can come one after another, but not together: a chance of 20% counts as once in {years} years."
    return "At most one of them happens."


def within_horizon(study: Study) -> str:
    """Return the time that a chance is for, such as "within a year"."""
    horizon = study.settings.horizon
    return "within a year" if horizon == 1 else f"within {figure(horizon)} years"


def together_text(study: Study) -> str:
    """Return a sentence on when the model takes suppliers to be down together."""
    if not occur_separately(study):
        return f"All that strikes {within_horizon(study)} counts as striking together."
    overlap = duration_text(study, study.settings.overlap or 0)
    return (
        f"Suppliers count as down together if their disruptions start in the same stretch of {overlap}. The "
        f"figures give the chance of that {within_horizon(study)}."
    )
