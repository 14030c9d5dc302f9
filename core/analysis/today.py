"""Today's award, from the suppliers' `current_share`, priced by the same model as the front."""

from dataclasses import dataclass, replace
from math import fsum, sqrt

import numpy as np

from ..model.instance import Instance
from ..model.outcomes import SAMPLE_SIZE, Outcomes, costing_scenarios, play_out
from ..model.portfolio import Portfolio
from ..scenarios.source import Flags
from ..study import Study, refusal
from ..study.problems import some
from .tail import Risk, Spread

_MOST_EXACT = 2**13  # scenarios


@dataclass(frozen=True)
class Award:
    """`shares` are the current shares, scaled from their `given_total` to 100%."""

    portfolio: Portfolio
    risk: Risk
    shares: dict[str, float]
    given_total: float
    beyond_capacity: tuple[str, ...]  # suppliers whose share is more than they can deliver


def todays_award(study: Study) -> Award | None:
    """None if no supplier has a current share.

    The shares hold while none of these suppliers is disrupted; in a disruption, orders move freely among them. No
    capacity is added, and only the recovery resources that full recovery needs. The sourcing rules do not apply.
    """
    given = {supplier.name: supplier.current_share for supplier in study.suppliers if supplier.current_share}
    if not given:
        return None
    if unplaced := [name for name in given if study.supplier(name).point is None]:
        raise refusal("Today's award", f"no place is known for {some(unplaced)}. Place them on the map.")
    total = fsum(given.values())
    shares = {name: share / total for name, share in given.items()}
    free, held = _with_shares(study, {}), _with_shares(study, shares)
    members = free.positions(list(shares))
    expansion, recovery = np.zeros(len(members)), free.recovery_needed(free.capacity)[members]
    sampled = free.source.rows(len(members)) > _MOST_EXACT
    patterns = costing_scenarios(free, members, sampled)
    normal = (patterns.remaining == 1).all(axis=1)
    played = _with_rows(
        play_out(free, members, expansion, recovery, patterns.remaining),
        normal,
        play_out(held, members, expansion, recovery, np.ones((1, len(members)))),
    )
    everything, demand = Spread(patterns, played, sampled), study.settings.demand * (1 - 1e-9)
    return Award(
        _portfolio(free, tuple(shares), recovery.tolist(), everything),
        everything.risk(study.settings.threshold),
        shares,
        total,
        tuple(name for name, share in shares.items() if share * demand > study.supplier(name).capacity),
    )


def _with_shares(study: Study, shares: dict[str, float]) -> Instance:
    """The study's numbers with exactly these shares in normal times, and no other rule on shares."""
    instance = Instance(replace(study, groups=()))
    instance.min_share = np.array([shares.get(supplier.name, 0.0) for supplier in study.suppliers])
    instance.max_share = np.array([shares.get(supplier.name, 1.0) for supplier in study.suppliers])
    return instance


def _with_rows(played: Outcomes, rows: Flags, single: Outcomes) -> Outcomes:
    return replace(
        played,
        delivered=np.where(rows[:, None, None], single.delivered, played.delivered),
        shortage=np.where(rows[:, None], single.shortage, played.shortage),
        costs={part: np.where(rows, single.costs[part], amounts) for part, amounts in played.costs.items()},
        resilience_cost=np.where(rows, single.resilience_cost, played.resilience_cost),
    )


def _portfolio(instance: Instance, names: tuple[str, ...], recovery: list[float], everything: Spread) -> Portfolio:
    chance, played = everything.patterns.probability, everything.played
    cost = float(chance @ played.total_cost)
    served = chance @ played.delivered.mean(axis=2) / instance.settings.demand
    margin = 1.96 * sqrt(float(chance @ (played.total_cost - cost) ** 2) / (SAMPLE_SIZE - 1))
    return Portfolio(
        names,
        cost,
        instance.segregation(instance.positions(names)),
        {part: float(chance @ amounts) for part, amounts in played.costs.items()},
        dict.fromkeys(names, 0.0),
        dict(zip(names, map(round, recovery), strict=True)),
        dict(zip(names, served.tolist(), strict=True)),
        1 - float(chance @ played.shortage.mean(axis=1)) / instance.settings.demand,
        (cost - margin, cost + margin) if everything.sampled else None,
    )
