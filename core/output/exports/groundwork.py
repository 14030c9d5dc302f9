"""The further solves behind a brief: each supplier in or out, and the assumed inputs that could change the decision."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ...analysis.alternatives import Alternative, alternatives
from ...analysis.recommendation import same_plan
from ...model.portfolio import Portfolio
from ...study import Study
from ...whatif.tipping import tipping_points
from ...workers.worker import Channel
from ..words.break_even import tipping_sentences

SECONDS_EACH = 10.0  # for either half
NOT_WORKED_OUT = "This was not worked out in the time allowed. The What-if page answers it for any input."


@dataclass(frozen=True)
class Groundwork:
    alternatives: tuple[Alternative, ...] = ()
    tipping: tuple[str, ...] = (NOT_WORKED_OUT,)  # sentences


def groundwork(
    study: Study,
    plan: Portfolio,
    appetite: float | None = None,
    on_progress: Callable[[Groundwork], None] = lambda so_far: None,
    should_stop: Callable[[], bool] = lambda: False,
    cores: Callable[[], int] = lambda: 1,
) -> Groundwork:
    found = Groundwork()
    for each in alternatives(study, plan, appetite, time_limit=SECONDS_EACH, should_stop=should_stop, cores=cores):
        on_progress(found := replace(found, alternatives=(*found.alternatives, each)))
    tipping = tipping_points(
        study, plan, max_tail_cost=appetite, time_limit=SECONDS_EACH, should_stop=should_stop, cores=cores
    )
    sentences = tipping_sentences(study, tipping)
    if not same_plan(tipping.base, plan):
        sentences.insert(0, "What follows is about the recommended plan, which is not the one proposed here.")
    return replace(found, tipping=tuple(sentences))


def groundwork_task(channel: Channel, study: Study, plan: Portfolio, cap: float | None) -> Groundwork:
    return groundwork(study, plan, cap, channel.report, channel.should_stop, channel.cores)
