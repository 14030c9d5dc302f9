"""Play a plan through its episodes, period by period and without foresight, and count what each one loses.

This restates the costs on purpose. It checks the model in core/model, so it must not share that model's logic.
"""

from dataclasses import dataclass

import numpy as np

from ..scenarios.source import Floats
from .episodes import Episodes
from .supply import Supply
from .years import Years

_NOISE = 1e-6  # of one period's demand: a plan's shares and stock are no more exact than this


@dataclass(frozen=True)
class Played:
    """What happens in some episodes, in units and money. Arrays by period are laid out as in `Episodes`."""

    capacity: Floats  # [supplier, period]
    delivered: Floats  # [supplier, period]
    from_stock: Floats  # [period]
    short: Floats  # [period], beyond any demand that the plan never meets
    running_loss: Floats  # [period]: what deliveries, stock, shortage and idle capacity cost beyond the award
    loss: Floats  # [episode]: with restoration and the penalty above Δ, and never below 0


@dataclass(frozen=True)
class YearlyOutcomes:
    """What a plan, or a set of plans, comes to in each simulated year."""

    loss: Floats
    short: np.ndarray  # whether a disruption that began in that year left demand unmet


def play_years(supply: Supply, years: Years) -> YearlyOutcomes:
    """Play the plan through all years. An episode counts whole in the year in which it began."""
    loss, short = np.zeros(years.count), np.zeros(years.count, dtype=bool)
    for batch in Episodes.of(supply, years).batches(len(supply.suppliers)):
        played = play(supply, batch)
        np.add.at(loss, batch.year, played.loss)
        short[batch.year[batch.totals(played.short) > 0]] = True
    return YearlyOutcomes(loss, short)


def play(supply: Supply, episodes: Episodes) -> Played:
    """Return the deliveries, the use of stock, the shortage and the loss of these episodes."""
    capacity = episodes.capacity_left(len(supply.suppliers)) * supply.capacity[:, None]
    delivered, missing = _deliver(supply, episodes, capacity)
    from_stock = _draw_stock(supply, episodes, missing)
    short = missing - from_stock
    short[short < _NOISE * supply.demand] = 0

    running = supply.shortage_charge * short + supply.refill_cost * from_stock
    for row, unit_cost in enumerate(supply.unit_cost):
        running += unit_cost * (delivered[row] - supply.award[row])
    if supply.lost_capacity_cost:
        running += supply.lost_capacity_cost * (supply.capacity[:, None] - capacity).sum(axis=0)
    loss = episodes.totals(running) + _restoration_and_penalty(supply, episodes, delivered, short)
    loss[loss < 1e-9 * supply.demand * supply.unit_cost.max()] = 0  # a disruption never pays
    return Played(capacity, delivered, from_stock, short, running, loss)


def site_shares(supply: Supply, episodes: Episodes, played: Played) -> Floats:
    """Return each supplier's share of each episode's loss, as [supplier, episode].

    It follows the units of its award that the supplier failed to deliver or, where none failed, its stoppages.
    """
    failed = episodes.totals(np.maximum(supply.award[:, None] - played.capacity, 0))
    stoppages = np.zeros(failed.shape)
    np.add.at(stoppages, (episodes.outages.supplier, episodes.episode), 1)
    blame = np.where(failed.any(axis=0), failed, stoppages)
    return blame / blame.sum(axis=0)


def _deliver(supply: Supply, episodes: Episodes, capacity: Floats) -> tuple[Floats, Floats]:
    """Return each supplier's deliveries, and what is still missing of the award, in each period."""
    delivered = np.minimum(capacity, supply.award[:, None])
    missing = (supply.award[:, None] - delivered).sum(axis=0)
    if len(delivered) == 1:  # nobody can step in
        return delivered, missing
    elapsed = episodes.elapsed()
    for row in np.argsort(supply.unit_cost, kind="stable"):
        if supply.unit_cost[row] <= supply.shortage_cost and supply.capacity[row] > supply.award[row]:
            in_time = supply.demand * np.clip(elapsed - supply.lead_time[row], 0, 1)
            extra = np.minimum(np.minimum(capacity[row] - delivered[row], in_time), missing)
            delivered[row] += extra
            missing -= extra
    return delivered, missing


def _draw_stock(supply: Supply, episodes: Episodes, missing: Floats) -> Floats:
    """Return what comes from stock in each period. Each episode starts with the whole stock."""
    if not supply.stock or supply.refill_cost > supply.shortage_cost:
        return np.zeros(len(missing))
    missed_before = np.cumsum(missing) - missing
    missed_before -= np.repeat(missed_before[episodes.offset], episodes.periods)
    return np.minimum(missing, np.maximum(supply.stock - missed_before, 0))


def _restoration_and_penalty(supply: Supply, episodes: Episodes, delivered: Floats, short: Floats) -> Floats | float:
    """Return the costs that belong to each episode as a whole."""
    if not (supply.restoration_cost or supply.excess_weight):
        return 0.0
    outages = episodes.outages
    rebuilt = (supply.resource_per_unit * supply.capacity)[outages.supplier] * (1 - outages.remaining)
    resources = np.add.reduceat(rebuilt, episodes.first)
    transport = (supply.freight[:, None] * delivered).sum(axis=0)
    shortage = supply.shortage_charge * (short + supply.never_met)
    spent = episodes.totals(transport + shortage) + supply.restoration_weight * resources
    return supply.restoration_cost * resources + supply.excess_weight * np.maximum(spent - supply.threshold, 0)
