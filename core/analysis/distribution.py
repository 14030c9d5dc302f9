"""The distribution of a plan's losses: over its scenarios at once, or over its episodes in a study over time."""

from dataclasses import dataclass
from functools import lru_cache
from math import expm1, log1p

import numpy as np

from ..model.outcomes import Outcomes, distribution, episode_losses, outcomes
from ..model.portfolio import Portfolio
from ..model.tail import cvar
from ..scenarios.source import Flags, Floats, Patterns
from ..study import Study, durations

TAIL_LEVEL = 0.95  # for the resilience cost; the level of the bad-year cost is a setting
TRACE = 1e-6  # of a period's demand: a smaller number of units is the solver's rounding


@dataclass(frozen=True)
class Risk:
    """The figures by which the risk of two plans is compared. Chances are for the whole horizon."""

    shortage_chance: float
    excess_chance: float  # that a resilience cost is above Δ
    mean: float  # the resilience cost; over time, of all the disruptions in a horizon together
    cvar: float  # the resilience cost in the worst 1 − TAIL_LEVEL of horizons; over time, of their worst disruption
    sampled: bool


@dataclass(frozen=True)
class Distribution:
    """Everything that can happen to a plan within one window, with a row for each outcome.

    At once the window is the whole horizon, and a row is a scenario. Over time the horizon is 1 / `window` independent
    windows, and a row is an episode or else the calm window.
    """

    remaining: Floats  # [row, supplier]: τ
    probability: Floats  # within one window; they add up to 1
    window: float  # as a part of the horizon
    normal_cost: float  # of a horizon without disruption
    loss: Floats  # what the row adds to that
    penalty: Floats  # the penalty above Δ, which `normal_cost` + `loss` includes
    units_short: Floats  # with those that are short even in normal times
    units_lost: Floats  # without those
    resilience_cost: Floats
    sampled: bool  # True if the rows are a random sample of the outcomes

    @property
    def down(self) -> Flags:
        """[row, supplier]: whether the supplier loses capacity."""
        return self.remaining < 1

    @property
    def expected_cost(self) -> float:
        """The mean cost of a horizon."""
        return self.normal_cost + self.per_horizon(self.loss)

    def per_horizon(self, values: Floats) -> float:
        """Return the expected sum, over a horizon, of a figure that is given for each row."""
        return float(self.probability @ values) / self.window

    def chance(self, rows: Flags) -> float:
        """Return the chance that one of these rows happens at some time within the horizon."""
        return chance_in_horizon(float(self.probability @ rows), self.window)

    def tail_cost(self, level: float, loss: Floats | None = None) -> float:
        """Return the bad-year cost at this level, for the rows' own losses or for the given ones."""
        loss = self.loss if loss is None else loss
        other_windows = (1 - self.window) * self.per_horizon(loss)
        return self.normal_cost + other_windows + cvar(loss, self.probability / self.window, level)

    def risk(self, threshold: float) -> Risk:
        """Sum up the chance of a shortage and the resilience cost, against the spending limit Δ."""
        return Risk(
            shortage_chance=self.chance(self.units_short > 0),
            excess_chance=self.chance(self.resilience_cost > threshold),
            mean=self.per_horizon(self.resilience_cost),
            cvar=cvar(self.resilience_cost, self.probability / self.window, TAIL_LEVEL),
            sampled=self.sampled,
        )


def chance_in_horizon(in_window: float, window: float) -> float:
    """Convert the chance of something within one window into the chance that it happens at all within the horizon."""
    if window == 1 or in_window >= 1:
        return min(in_window, 1.0)
    return -expm1(log1p(-in_window) / window) + 0.0


@lru_cache(maxsize=16)
def loss_distribution(study: Study, plan: Portfolio) -> Distribution:
    """Return a plan's distribution under the study's own risks. It is a sample if the plan was priced on one."""
    patterns, sampled = distribution(study, plan)
    return play_patterns(study, plan, patterns, sampled=sampled)


def risk_of(study: Study, plan: Portfolio) -> Risk:
    """Return a plan's chance of a shortage and the figures of its resilience cost."""
    return loss_distribution(study, plan).risk(study.settings.threshold)


@lru_cache(maxsize=64)
def normal_times(study: Study, plan: Portfolio) -> Outcomes:
    """Return the one outcome in which no supplier of the plan is disrupted."""
    return outcomes(study, plan, np.ones((1, len(plan.suppliers))))


def units_lost(study: Study, plan: Portfolio, shortage: Floats) -> Floats:
    """Sum a shortage over its last axis, the periods, less what the plan leaves short even in normal times."""
    usual = float(normal_times(study, plan).shortage.mean())
    lost = (shortage - usual).sum(axis=-1)
    return np.where(np.abs(lost) > TRACE * study.settings.demand, lost, 0.0)


def play_patterns(study: Study, plan: Portfolio, patterns: Patterns, *, sampled: bool = False) -> Distribution:
    """Play a plan through patterns of failures whose probabilities are for one window and add up to 1.

    Over time, each pattern is played at every class of length.
    """
    normal_cost = float(normal_times(study, plan).total_cost[0])
    if study.settings.over_time:
        return _over_time(study, plan, patterns, normal_cost, sampled)
    played = outcomes(study, plan, patterns.remaining)
    return Distribution(
        remaining=patterns.remaining,
        probability=patterns.probability,
        window=1.0,
        normal_cost=normal_cost,
        loss=played.total_cost - normal_cost,
        penalty=played.costs["excess"],
        units_short=played.shortage.sum(axis=1),
        units_lost=units_lost(study, plan, played.shortage),
        resilience_cost=played.resilience_cost,
        sampled=sampled,
    )


def _over_time(study: Study, plan: Portfolio, patterns: Patterns, normal_cost: float, sampled: bool) -> Distribution:
    losses, window = episode_losses(study, plan, patterns), durations.window(study)
    episodes, usual_shortage = losses.episodes, float(normal_times(study, plan).shortage.mean())
    lost = losses.short - usual_shortage * episodes.periods
    lost = np.where(np.abs(lost) > TRACE * study.settings.demand, lost, 0.0)
    calm = float(patterns.probability @ (patterns.remaining == 1).all(axis=1))

    def with_calm(values: Floats) -> Floats:
        """Put the calm window first."""
        return np.append(0.0, values)

    return Distribution(
        remaining=np.vstack([np.ones(len(plan.suppliers)), episodes.remaining]),
        probability=np.append(calm, episodes.rate * window),
        window=window,
        normal_cost=normal_cost,
        loss=with_calm(losses.loss),
        penalty=with_calm(losses.added["excess"]),
        units_short=with_calm(lost) + usual_shortage * window * study.settings.horizon_periods,
        units_lost=with_calm(lost),
        resilience_cost=with_calm(losses.resilience_cost),
        sampled=sampled,
    )
