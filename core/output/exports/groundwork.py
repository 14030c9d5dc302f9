"""The further solves behind a brief: each supplier in or out, and the assumed inputs that could change the decision."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ...analysis.alternatives import Alternative, alternatives
from ...analysis.recommendation import RISK_WEIGHT, same_plan
from ...model.portfolio import Portfolio
from ...study import Study
from ...whatif.tipping import tipping_points
from ...workers.worker import Channel
from ..words.break_even import tipping_sentences

SECONDS_EACH = 10.0  # allowed for the alternatives, and again for the tipping points
NOT_WORKED_OUT = "This was not worked out in the time allowed. The What-if page answers it for any input."


@dataclass(frozen=True)
class Groundwork:
    """What a brief needs beyond the fronts."""

    alternatives: tuple[Alternative, ...] = ()
    tipping: tuple[str, ...] = (NOT_WORKED_OUT,)  # sentences on what could change the decision


def groundwork(
    study: Study,
    plan: Portfolio,
    appetite: float | None = None,
    risk_weight: float = RISK_WEIGHT,
    on_progress: Callable[[Groundwork], None] = lambda so_far: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Groundwork:
    """Solve the alternatives to `plan` and find its tipping points, each within `SECONDS_EACH`.

    `appetite` and `risk_weight` are those of the recommendation. `on_progress` is given what is known so far.
    """
    found = Groundwork()
    for each in alternatives(study, plan, appetite, risk_weight, time_limit=SECONDS_EACH, should_stop=should_stop):
        found = replace(found, alternatives=(*found.alternatives, each))
        on_progress(found)
    tipping = tipping_points(
        study, plan, max_tail_cost=appetite, risk_weight=risk_weight, time_limit=SECONDS_EACH, should_stop=should_stop
    )
    sentences = tipping_sentences(study, tipping)
    if not same_plan(tipping.base, plan):
        sentences.insert(0, "What follows is about the recommended plan, which is not the one proposed here.")
    return replace(found, tipping=tuple(sentences))


def groundwork_task(
    channel: Channel, study: Study, plan: Portfolio, appetite: float | None, risk_weight: float
) -> Groundwork:
    """Run `groundwork` as a job of the queue."""
    return groundwork(study, plan, appetite, risk_weight, channel.report, channel.should_stop)
