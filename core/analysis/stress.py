"""One blow at a time: what each supplier's failure, and each hazard, would do to a portfolio."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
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
from ..study.landed import landed_costs
from .causes import event_probabilities
from .history import worst_events
from .memory import remembered
from .recovery import recovery_timeline
from .risk import disruption_probabilities

Kind = Literal["Supplier", "Hazard", "Scenario", "Recorded event"]
EXACT_PATTERNS = 4096  # more than these are sampled


@dataclass(frozen=True)
class Shock:
    """What one event does while nothing else goes wrong. A hazard's losses are means over whom it may hit."""

    kind: Kind
    name: str
    probability: float  # of the event, in the study as it stands
    struck: tuple[str, ...]  # the portfolio's suppliers that it can disrupt
    units_lost: float  # unmet demand over the plan, beyond that of normal times
    extra_cost: float  # beyond the cost of normal times
    time_to_recover: int | None  # in periods, if all of `struck` are hit; None if the plan ends first
    sampled: bool = False
    time_to_survive: float = inf  # in periods, if all of `struck` are hit

    @property
    def time_exposed(self) -> float:
        """By how many periods recovery outlasts survival."""
        if self.time_to_survive == inf:
            return 0.0
        return inf if self.time_to_recover is None else max(self.time_to_recover - self.time_to_survive, 0.0)


@remembered(32)
def shocks(study: Study, portfolio: Portfolio, *, total_loss: bool = False) -> list[Shock]:
    """Each supplier knocked out and each hazard, listed scenario or recorded event set off, with the plan as it is.

    A disrupted supplier keeps the capacity that the study gives it, or with `total_loss` none. Worst first.
    """
    names = np.array(portfolio.suppliers, dtype=object)
    normal = recovery_timeline(study, portfolio)
    found = []
    for kind, name, probability, (patterns, sampled), worst in _events(study, portfolio, total_loss):
        if not (struck := tuple(names[worst < 1])):
            found.append(Shock(kind, name, probability, (), 0.0, 0.0, 0))
            continue
        played = outcomes(study, portfolio, patterns.remaining)
        lost = patterns.probability @ (played.shortage - normal.shortage).sum(axis=1)
        cost = float(patterns.probability @ (played.total_cost - normal.total_cost))
        cost = cost if abs(cost) > 1e-9 * normal.total_cost else 0.0
        all_hit = recovery_timeline(study, portfolio, dict(zip(names, worst.tolist(), strict=True)))
        times = all_hit.time_to_recover, sampled, all_hit.time_to_survive
        found.append(Shock(kind, name, probability, struck, float(lost), cost, *times))
    return sorted(found, key=lambda shock: (-shock.time_exposed, -shock.units_lost, -shock.extra_cost))


def spend(study: Study, portfolio: Portfolio) -> dict[str, float]:
    """The expected purchases from each supplier over the horizon, with duty."""
    settings, names = study.settings, portfolio.suppliers
    units = settings.demand * (settings.periods + settings.quiet_periods)
    landed = landed_costs(study, [study.supplier(name) for name in names])
    return {
        n: units * portfolio.expected_share[n] * cost.purchase for n, cost in zip(names, landed, strict=True) if cost
    }


def _events(
    study: Study, portfolio: Portfolio, total_loss: bool
) -> Iterator[tuple[Kind, str, float, tuple[Patterns, bool], Floats]]:
    """Each event with its probability, what may come of it, and the τ of everyone whom it can hit."""
    members = [study.positions[name] for name in portfolio.suppliers]
    left = np.array([0.0 if total_loss else study.suppliers[i].remaining_capacity for i in members])
    chances = event_probabilities(study)

    def certainly(row: Floats) -> tuple[tuple[Patterns, bool], Floats]:
        return (Patterns(row[None, :], np.ones(1)), False), row

    if study.scenarios:
        listed = listed_scenarios(study)[0][:-1, members]
        listed = np.floor(listed) if total_loss else listed
        left = np.where(listed.min(axis=0) < 1, listed.min(axis=0), left)
        for (name, chance), row in zip(chances.items(), listed, strict=True):
            yield "Scenario", name, chance, *certainly(row)
    rows = np.where(np.eye(len(members)), left, 1.0)
    for name, chance, row in zip(portfolio.suppliers, disruption_probabilities(study)[members], rows, strict=True):
        yield "Supplier", name, float(chance), *certainly(row)
    hits = dict(zip(chances, hit_probabilities(study)[:, members], strict=False))
    for hazard in study.hazards:
        alone = _set_off(study, hazard)
        its_hits = np.array([hits[each.name] for each in alone.hazards])
        if not its_hits.any():
            yield "Hazard", hazard.name, chances[hazard.name], *certainly(np.ones(len(members)))
            continue
        source = Hazards(Independent(left, np.zeros(len(members))), its_hits, network_of(alone, its_hits, Evidence()))
        yield "Hazard", hazard.name, chances[hazard.name], *_blows(source)
    for event in worst_events(study, portfolio.suppliers):
        stops = np.array([event.hits.get(name, 0.0) for name in portfolio.suppliers])
        yield "Recorded event", event.name, event.probability, *_blows(Independent(left, stops))


def _blows(source: UpOrDown) -> tuple[tuple[Patterns, bool], Floats]:
    """Only the suppliers within reach have patterns to count, which keeps a large portfolio exact."""
    within = source.joint(np.arange(len(source.remaining))[:, None])[:, 1] > 0
    reached = np.flatnonzero(within).tolist() or [0]
    sampled = source.rows(len(reached)) > EXACT_PATTERNS
    patterns = source.drawn(reached, SAMPLE_SIZE, 0) if sampled else source.patterns(reached)
    remaining = np.ones((len(patterns.probability), len(within)))
    remaining[:, reached] = patterns.remaining
    return (Patterns(remaining, patterns.probability), sampled), np.where(within, source.remaining, 1.0)


def _set_off(study: Study, trigger: Hazard) -> Study:
    """The trigger made certain, with only the hazards that can follow from it. Its causes do not change."""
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
    reached, fresh = set(start), start
    while fresh := {name for name in causes.keys() - reached if not fresh.isdisjoint(causes[name])}:
        reached |= fresh
    return reached
