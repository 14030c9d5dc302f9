"""One simulated year of one plan, period by period."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from ..scenarios.source import Floats
from .episodes import Episodes
from .playing import play
from .supply import Supply
from .years import Cause, Years


@dataclass(frozen=True)
class Stoppage:
    supplier: str
    cause: Cause
    start: int  # the first period that is affected, counted from 1 in its year
    periods: int  # until the supplier is whole
    remaining: float  # τ


@dataclass(frozen=True)
class ReplayedYear:
    """Arrays run from the year's first period to its last, or on to the end of a disruption that began in it."""

    year: int  # counted from 0
    suppliers: tuple[str, ...]
    demand: float
    full_stock: float
    stoppages: tuple[Stoppage, ...]
    disrupted: np.ndarray  # [period]: whether it belongs to an episode
    delivered: Floats  # [supplier, period]
    from_stock: Floats  # [period]
    stock_left: Floats  # [period], at its end
    short: Floats  # [period]
    loss: Floats  # [period]; they add up to the year's loss

    @property
    def total_loss(self) -> float:
        return float(self.loss.sum())


def year_nearest(loss: Floats, amount: float) -> int:
    """Return the year whose loss is above 0 and nearest to the amount. Some year must have a loss."""
    losing = np.flatnonzero(loss)
    return int(losing[np.abs(loss[losing] - amount).argmin()])


def replay_year(supply: Supply, years: Years, year: int) -> ReplayedYear:
    """Play the episodes that begin in one year, and lay them out on that year's calendar."""
    episodes = Episodes.of(supply, years, np.arange(years.count) == year)
    played = play(supply, episodes)
    at = np.repeat(episodes.start, episodes.periods) + episodes.elapsed() - 1
    width = max(ceil(supply.horizon_periods - 1e-9), int(at.max(initial=0)) + 1)

    def on_calendar(values: Floats, quiet: Floats | float = 0.0) -> Floats:
        whole = np.zeros((*values.shape[:-1], width)) + quiet
        whole[..., at] = values
        return whole

    # Restoration, the penalty and the floor at 0 belong to a whole episode, so they are booked in its last period.
    loss = played.running_loss.copy()
    loss[episodes.offset + episodes.periods - 1] += played.loss - episodes.totals(played.running_loss)
    drawn = np.cumsum(played.from_stock)
    drawn -= np.repeat((drawn - played.from_stock)[episodes.offset], episodes.periods)
    return ReplayedYear(
        year=year,
        suppliers=tuple(supplier.name for supplier in supply.suppliers),
        demand=supply.demand,
        full_stock=supply.stock,
        stoppages=_stoppages(supply, years, episodes),
        disrupted=np.isin(np.arange(width), at),
        delivered=on_calendar(played.delivered, supply.award[:, None]),
        from_stock=on_calendar(played.from_stock),
        stock_left=on_calendar(np.maximum(supply.stock - drawn, 0).round(6), supply.stock),
        short=on_calendar(played.short),
        loss=on_calendar(loss),
    )


def _stoppages(supply: Supply, years: Years, episodes: Episodes) -> tuple[Stoppage, ...]:
    outages, found = episodes.outages, []
    for row in range(len(outages.start)):
        supplier = supply.suppliers[outages.supplier[row]]
        drawn = years.stoppages(supplier)
        cause = drawn.causes[drawn.cause[outages.number[row]]]
        start = int(outages.start[row]) + 1
        found.append(Stoppage(supplier.name, cause, start, int(outages.periods[row]), float(outages.remaining[row])))
    return tuple(found)
