"""A recorded event, run against a plan."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..model.outcomes import SAMPLE_SIZE, outcomes
from ..model.portfolio import Portfolio
from ..scenarios.independent import Independent
from ..study import Study
from .history import NOTABLE
from .memory import remembered
from .recovery import RecoveryTimeline, recovery_timeline

_MOST_EXACT = 10  # suppliers within reach


@dataclass(frozen=True)
class Replay:
    """Losses are beyond those of normal times. Means are over whom the event may stop; nothing else goes wrong."""

    struck: dict[str, float]  # the plan's suppliers with a notable chance of being stopped
    any_stopped: float
    shortage_chance: float
    units_short: float
    extra_cost: float
    worst: RecoveryTimeline  # all of `struck` are stopped
    worst_units_short: float
    worst_extra_cost: float
    sampled: bool


@remembered(32)
def replay(study: Study, plan: Portfolio, hits: Mapping[str, float]) -> Replay:
    """`hits` is the chance that the event stops each supplier. One that is stopped keeps its capacity left (τ)."""
    chance = np.array([hits.get(name, 0.0) for name in plan.suppliers])
    left = np.array([study.supplier(name).remaining_capacity for name in plan.suppliers])
    reached, source = np.flatnonzero(chance).tolist() or [0], Independent(left, chance)
    sampled = len(reached) > _MOST_EXACT
    patterns = source.drawn(reached, SAMPLE_SIZE) if sampled else source.patterns(reached)
    remaining = np.ones((len(patterns.probability), len(chance)))
    remaining[:, reached] = patterns.remaining
    normal, played = recovery_timeline(study, plan), outcomes(study, plan, remaining)
    short = (played.shortage - normal.shortage).sum(axis=1)
    struck = {name: hits[name] for name in plan.suppliers if hits.get(name, 0) >= NOTABLE}
    worst = recovery_timeline(study, plan, list(struck))
    return Replay(
        struck,
        float(1 - (1 - chance).prod()),
        float(patterns.probability @ (short > 1e-6 * study.settings.demand)),
        float(patterns.probability @ short),
        float(patterns.probability @ (played.total_cost - normal.total_cost)),
        worst,
        float((worst.shortage - normal.shortage).sum()),
        worst.total_cost - normal.total_cost,
        sampled,
    )
