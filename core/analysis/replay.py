"""A recorded event, played against a plan."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..model.outcomes import SAMPLE_SIZE
from ..model.portfolio import Portfolio
from ..scenarios.independent import Independent
from ..scenarios.source import Patterns
from ..study import Study
from .distribution import play_patterns
from .history import NOTABLE
from .recovery import RecoveryTimeline, recovery_timeline

_MOST_EXACT = 10  # with more suppliers than this within the event's reach, the outcomes are sampled


@dataclass(frozen=True)
class Replay:
    """What one event would do while nothing else goes wrong. Losses are beyond those of normal times.

    The chance and the means are over which suppliers it stops and, in a study over time, over how long that lasts.
    """

    struck: dict[str, float]  # the plan's suppliers with a notable chance of being stopped, and that chance
    any_stopped: float
    shortage_chance: float
    units_short: float
    extra_cost: float
    worst: RecoveryTimeline  # all of `struck` are stopped, and recover at their usual pace
    worst_units_short: float
    worst_extra_cost: float
    sampled: bool


def replay(study: Study, plan: Portfolio, hits: Mapping[str, float]) -> Replay:
    """Play an event that stops each supplier with the chance in `hits`. One that is stopped keeps its own τ."""
    return _replay(study, plan, tuple(hits.get(name, 0.0) for name in plan.suppliers))


@lru_cache(maxsize=16)
def _replay(study: Study, plan: Portfolio, hits: tuple[float, ...]) -> Replay:
    chance = np.array(hits)
    left = np.array([study.supplier(name).remaining_capacity for name in plan.suppliers])
    reached, source = np.flatnonzero(chance).tolist() or [0], Independent(left, chance)
    sampled = len(reached) > _MOST_EXACT
    patterns = source.drawn(reached, SAMPLE_SIZE) if sampled else source.patterns(reached)
    remaining = np.ones((len(patterns.probability), len(chance)))
    remaining[:, reached] = patterns.remaining
    played = play_patterns(study, plan, Patterns(remaining, patterns.probability))
    struck = {name: hit for name, hit in zip(plan.suppliers, hits, strict=True) if hit >= NOTABLE}
    worst = recovery_timeline(study, plan, list(struck))
    return Replay(
        struck=struck,
        any_stopped=float(1 - (1 - chance).prod()),
        shortage_chance=float(played.probability @ (played.units_lost > 0)),
        units_short=float(played.probability @ played.units_lost),
        extra_cost=float(played.probability @ played.loss),
        worst=worst,
        worst_units_short=worst.units_lost,
        worst_extra_cost=worst.extra_cost,
        sampled=sampled,
    )
