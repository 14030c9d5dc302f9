"""The further solves behind a brief: each supplier in or out, and the inputs that could change the decision."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...analysis.alternatives import Alternative, alternatives
from ...analysis.recommendation import RISK_WEIGHT, same_plan
from ...model.portfolio import Portfolio
from ...study import Study
from ...whatif.tipping import tipping_points
from ...workers.worker import Channel
from ..markup import Table
from ..words.tipping import steady_inputs, tipping_sentences, trials_table

SECONDS_EACH = 10.0  # allowed for the alternatives. The tipping points get what is left of `_SECONDS`.
_SECONDS = 2.5 * SECONDS_EACH
NOT_WORKED_OUT = "This was not worked out in the time allowed. The page What if answers it for any input."


@dataclass(frozen=True)
class Groundwork:
    """What a brief needs beyond the fronts."""

    alternatives: tuple[Alternative, ...] = ()
    tipping: tuple[str, ...] = (NOT_WORKED_OUT,)  # sentences on what could change the decision
    trials: Table | None = None  # every input that changes it
    steady: str = ""  # the inputs that do not


def groundwork(
    study: Study,
    plan: Portfolio,
    appetite: float | None = None,
    risk_weight: float = RISK_WEIGHT,
    on_progress: Callable[[Groundwork], None] = lambda so_far: None,
    should_stop: Callable[[], bool] = lambda: False,
) -> Groundwork:
    """Solve the alternatives to `plan` and find its tipping points, within `_SECONDS` in all.

    `appetite` and `risk_weight` are those of the recommendation. `on_progress` is given what is known so far.
    """
    found, deadline = Groundwork(), time.monotonic() + _SECONDS
    for each in alternatives(study, plan, appetite, risk_weight, time_limit=SECONDS_EACH, should_stop=should_stop):
        found = replace(found, alternatives=(*found.alternatives, each))
        on_progress(found)
    left = deadline - time.monotonic()
    tipping = tipping_points(
        study, plan, max_tail_cost=appetite, risk_weight=risk_weight, time_limit=left, should_stop=should_stop
    )
    sentences = tipping_sentences(study, tipping)
    if not same_plan(tipping.base, plan):
        sentences.insert(0, "What follows is about the recommended plan, which is not the one proposed here.")
    return replace(
        found, tipping=tuple(sentences), trials=trials_table(study, tipping), steady=steady_inputs(study, tipping)
    )


def groundwork_task(
    channel: Channel, study: Study, plan: Portfolio, appetite: float | None, risk_weight: float
) -> Groundwork:
    """Run `groundwork` as a job of the queue."""
    return groundwork(study, plan, appetite, risk_weight, channel.report, channel.should_stop)
