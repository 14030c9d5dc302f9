"""What the pages say of disruptions, where that depends on whether they are over time."""

from core.study import Study
from core.study.durations import window

ALL_TOGETHER = "all disruptions within the risk horizon count as striking together, which overstates how they overlap"


def occur_separately(study: Study) -> bool:
    """Return True if events in one horizon can come at different times, rather than all strike together."""
    return window(study) < 1


def how_scenarios_occur(study: Study) -> str:
    """Return a sentence on whether listed scenarios exclude one another."""
    if occur_separately(study):
        return "They can come one after another, but not together."
    return "At most one of them happens."
