"""The stress test: what each supplier's failure, and each hazard, would do to a portfolio."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from math import inf
from typing import Literal

import numpy as np

from ..model.outcomes import SAMPLE_SIZE, outcomes
from ..model.portfolio import Portfolio
from ..scenarios.build import listed_scenarios
from ..scenarios.hazards import Hazards
from ..scenarios.independent import Independent
from ..scenarios.network import hit_probabilities, network_of
from ..scenarios.source import Floats, Patterns, UpOrDown
from ..study import Evidence, Hazard, Study
from .causes import event_probabilities
from .distribution import normal_times, units_lost
from .history import worst_events
from .prices import earned_costs
from .recovery import recovery_timeline
from .risk import disruption_probabilities

Kind = Literal["Supplier", "Hazard", "Scenario", "Recorded event"]
EXACT_PATTERNS = 4096  # more than these are sampled


@dataclass(frozen=True)
class Shock:
    """What one event does to a plan while nothing else goes wrong.

    A hazard may hit a supplier or spare it, so its losses are means over those outcomes.
    """

    kind: Kind
    name: str
    probability: float  # that the event happens within the horizon
    struck: tuple[str, ...]  # the portfolio's suppliers that it can disrupt
    units_lost: float  # unmet demand, beyond that of normal times
    extra_cost: float  # beyond the cost of normal times
    time_to_recover: int | None  # in periods, if all of `struck` are hit; None if not within the periods followed
    sampled: bool = False
    time_to_survive: float = inf  # in periods, if all of `struck` are hit

    @property
    def time_exposed(self) -> float:
        """By how many periods recovery outlasts survival."""
        if self.time_to_survive == inf:
            return 0.0
        return inf if self.time_to_recover is None else max(self.time_to_recover - self.time_to_survive, 0.0)


@dataclass(frozen=True)
class _Blow:
    """An event, with what it may do to the plan's suppliers."""

    kind: Kind
    name: str
    probability: float
    patterns: Patterns  # given that it happens
    worst: Floats  # τ of each supplier, if it hits all that it can
    sampled: bool = False

    @classmethod
    def certain(cls, kind: Kind, name: str, probability: float, remaining: Floats) -> "_Blow":
        """Return an event that always leaves the suppliers with this τ."""
        return cls(kind, name, probability, Patterns(remaining[None, :], np.ones(1)), remaining)

    @classmethod
    def random(cls, kind: Kind, name: str, probability: float, source: UpOrDown) -> "_Blow":
        """Return an event whose hits follow `source`. Counting only the suppliers in reach keeps a large plan exact."""
        in_reach = source.joint(np.arange(len(source.remaining))[:, None])[:, 1] > 0
        reached = np.flatnonzero(in_reach).tolist() or [0]
        sampled = source.rows(len(reached)) > EXACT_PATTERNS
        patterns = source.drawn(reached, SAMPLE_SIZE, 0) if sampled else source.patterns(reached)
        remaining = np.ones((len(patterns.probability), len(in_reach)))
        remaining[:, reached] = patterns.remaining
        worst = np.where(in_reach, source.remaining, 1.0)
        return cls(kind, name, probability, Patterns(remaining, patterns.probability), worst, sampled)


@lru_cache(maxsize=16)
def shocks(study: Study, portfolio: Portfolio, *, total_loss: bool = False, length: float = 1.0) -> list[Shock]:
    """Knock out each supplier, and set off each hazard, listed scenario or recorded event. The worst comes first.

    Args:
        study: The study that the plan was solved for.
        portfolio: The plan, which is kept as it is.
        total_loss: Whether a supplier that is hit loses all its capacity, rather than what the study says.
        length: In a study over time, the multiple of its recovery time for which a supplier is disrupted.
    """
    found = [_shock(study, portfolio, blow, length) for blow in _blows(study, portfolio, total_loss)]
    return sorted(found, key=lambda shock: (-shock.time_exposed, -shock.units_lost, -shock.extra_cost))


def spend(study: Study, portfolio: Portfolio) -> dict[str, float]:
    """Return the expected purchases from each supplier over the horizon, with duty."""
    units = study.settings.demand * study.settings.horizon_periods
    suppliers = [study.supplier(name) for name in portfolio.suppliers]
    landed = zip(portfolio.suppliers, earned_costs(study, portfolio, suppliers), strict=True)
    return {name: units * portfolio.expected_share[name] * cost.purchase for name, cost in landed if cost}


def _shock(study: Study, plan: Portfolio, blow: _Blow, length: float) -> Shock:
    worst = {name: left for name, left in zip(plan.suppliers, blow.worst.tolist(), strict=True) if left < 1}
    if not worst:
        return Shock(blow.kind, blow.name, blow.probability, (), units_lost=0.0, extra_cost=0.0, time_to_recover=0)
    played, chances = outcomes(study, plan, blow.patterns.remaining, length), blow.patterns.probability
    normal_cost = float(normal_times(study, plan).total_cost[0])
    extra_cost = float(chances @ (played.total_cost - normal_cost))
    all_hit = recovery_timeline(study, plan, worst, length)
    return Shock(
        kind=blow.kind,
        name=blow.name,
        probability=blow.probability,
        struck=tuple(worst),
        units_lost=float(chances @ units_lost(study, plan, played.shortage)),
        extra_cost=extra_cost if abs(extra_cost) > 1e-9 * normal_cost else 0.0,
        time_to_recover=all_hit.time_to_recover,
        sampled=blow.sampled,
        time_to_survive=all_hit.time_to_survive,
    )


def _blows(study: Study, plan: Portfolio, total_loss: bool) -> Iterator[_Blow]:
    """Yield each listed scenario, each supplier's own failure, each hazard, and the worst recorded events."""
    members = [study.positions[name] for name in plan.suppliers]
    left = np.array([0.0 if total_loss else study.suppliers[i].remaining_capacity for i in members])
    chances = event_probabilities(study)
    if study.scenarios:
        listed = listed_scenarios(study)[0][:-1, members]
        if total_loss:
            listed = np.where(listed < 1, 0.0, 1.0)
        left = np.where(listed.min(axis=0) < 1, listed.min(axis=0), left)  # each supplier's worst listed blow
        for (name, chance), row in zip(chances.items(), listed, strict=True):
            yield _Blow.certain("Scenario", name, chance, row)
    each_alone = np.where(np.eye(len(members)), left, 1.0)
    for name, chance, row in zip(plan.suppliers, disruption_probabilities(study)[members], each_alone, strict=True):
        yield _Blow.certain("Supplier", name, float(chance), row)
    hits = {hazard.name: row for hazard, row in zip(study.hazards, hit_probabilities(study)[:, members], strict=True)}
    for hazard in study.hazards:
        triggered = _set_off(study, hazard)
        its_hits = np.array([hits[each.name] for each in triggered.hazards])
        if its_hits.any():
            no_own_risk = Independent(left, np.zeros(len(members)))
            source = Hazards(no_own_risk, its_hits, network_of(triggered, its_hits, Evidence()))
            yield _Blow.random("Hazard", hazard.name, chances[hazard.name], source)
        else:
            yield _Blow.certain("Hazard", hazard.name, chances[hazard.name], np.ones(len(members)))
    for event in worst_events(study, plan.suppliers):
        stops = np.array([event.hits.get(name, 0.0) for name in plan.suppliers])
        yield _Blow.random("Recorded event", event.name, event.probability, Independent(left, stops))


def _set_off(study: Study, trigger: Hazard) -> Study:
    """Return the study with the hazard `trigger` made certain, and with only the hazards that can follow from it."""
    nodes = _downstream({trigger.node} if trigger.node else set(), {node.name: node.parents for node in study.network})
    tied = {hazard.name for hazard in study.hazards if hazard.node in nodes}
    names = _downstream({trigger.name, *tied}, {hazard.name: hazard.caused_by for hazard in study.hazards})
    hazards = tuple(
        hazard.model_copy(
            update={
                "probability": float(hazard is trigger),
                "caused_by": {cause: chance for cause, chance in hazard.caused_by.items() if cause in names},
                "node": hazard.node if hazard.name in tied else None,
            }
        )
        for hazard in study.hazards
        if hazard.name in names
    )
    network = tuple(
        node.model_copy(update={"parents": (), "table": (tuple(float(s == trigger.state) for s in node.states),)})
        if node.name == trigger.node
        else node
        for node in (study.network if nodes else ())
    )
    return replace(study, hazards=hazards, network=network)


def _downstream(start: set[str], causes: Mapping[str, Iterable[str]]) -> set[str]:
    """Return `start` and everything that it causes, directly or not. `causes` maps each name to its direct causes."""
    reached, fresh = set(start), start
    while fresh := {name for name in causes.keys() - reached if not fresh.isdisjoint(causes[name])}:
        reached |= fresh
    return reached
