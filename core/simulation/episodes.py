"""Group the stoppages of a plan's suppliers into episodes, and follow their capacity through each."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import pairwise

import numpy as np

from ..scenarios.source import Flags, Floats, Ints
from ..study import InputError, refusal
from .supply import Supply
from .years import Years

_FIGURES_AT_ONCE = 2**16  # in one batch of episodes, which then stays in the processor's cache
_MOST_FIGURES = 2**22  # in one episode
_YEARS_APART = 2**24  # periods; more than a horizon and the longest outage together


@dataclass(frozen=True)
class Outages:
    """Stoppages as they fall on one plan, in order of their year and start."""

    supplier: Ints  # a position in the plan
    start: Ints  # the first period that is affected, counted from 0 in its year
    periods: Ints  # until the supplier is whole
    remaining: Floats  # τ
    pace: Floats  # the part of its capacity that comes back in each period
    year: Ints
    number: Ints  # a position in the supplier's `Stoppages`

    def take(self, chosen: slice) -> "Outages":
        return Outages(*(getattr(self, field.name)[chosen] for field in fields(self)))


class Episodes:
    """Runs of overlapping outages. One lasts from its first stoppage until every supplier of the plan is whole.

    Each year begins with all suppliers running, so outages of different years never meet.
    Arrays by period hold the periods of all episodes end to end, without the quiet times between them.
    """

    def __init__(self, outages: Outages) -> None:
        self.outages = outages
        begins_at = outages.year * _YEARS_APART + outages.start
        whole_at = np.maximum.accumulate(begins_at + outages.periods)
        opens = np.ones(len(whole_at), dtype=bool)
        opens[1:] = begins_at[1:] >= whole_at[:-1]
        self.first = np.flatnonzero(opens)  # each episode's first outage
        self.episode = np.cumsum(opens) - 1  # each outage's episode
        self.start = outages.start[self.first]
        self.year = outages.year[self.first]
        self.periods = np.maximum.reduceat(whole_at, self.first) - begins_at[self.first]
        self.offset = np.cumsum(self.periods) - self.periods  # where each begins in an array by period

    @classmethod
    def of(cls, supply: Supply, years: Years, chosen: Flags | None = None) -> "Episodes":
        """Return the episodes that the plan meets, in all years or in those that are flagged in `chosen`.

        Raises InputError if one is too long to follow.
        """
        episodes = cls(_outages(supply, years, chosen))
        if (episodes._sizes(len(supply.suppliers)) > _MOST_FIGURES).any():
            raise _too_long()
        return episodes

    def __len__(self) -> int:
        return len(self.first)

    def batches(self, suppliers: int) -> Iterator["Episodes"]:
        """Yield the episodes in order, in batches that are small enough to play at once."""
        batch = np.cumsum(self._sizes(suppliers)) // _FIGURES_AT_ONCE
        if len(self) and batch[-1] == 0:
            yield self
            return
        firsts = self.first[np.flatnonzero(np.diff(batch, prepend=-1))]
        for first, end in pairwise([*firsts.tolist(), len(self.episode)]):
            yield Episodes(self.outages.take(slice(first, end)))

    def elapsed(self) -> Ints:
        """Return t for each period: 1 in the first period of its episode."""
        return _steps(self.periods) + 1

    def moments(self) -> Ints:
        """Return a number for each period, which is the same for that period of that year in every plan."""
        return np.repeat(self.year * _YEARS_APART + self.start, self.periods) + _steps(self.periods)

    def totals(self, by_period: Floats) -> Floats:
        """Add up the last axis within each episode."""
        return np.add.reduceat(by_period, self.offset, axis=-1)

    def capacity_left(self, suppliers: int) -> Floats:
        """Return the part of its capacity that each supplier has, as [supplier, period]. The lower of two holds."""
        outages, width = self.outages, int(self.periods.sum())
        steps = _steps(outages.periods)
        begins = outages.supplier * width + (self.offset - self.start)[self.episode] + outages.start
        levels = np.repeat(outages.remaining, outages.periods) + steps * np.repeat(outages.pace, outages.periods)
        left = np.ones(suppliers * width)
        np.minimum.at(left, np.repeat(begins, outages.periods) + steps, levels)
        return left.reshape(suppliers, width)

    def _sizes(self, suppliers: int) -> Ints:
        """Return the length of the largest array that each episode needs."""
        return np.maximum(suppliers * self.periods, np.add.reduceat(self.outages.periods, self.first))


def _outages(supply: Supply, years: Years, chosen: Flags | None) -> Outages:
    drawn = [years.stoppages(supplier) for supplier in supply.suppliers]
    counts = np.array([len(each.time) for each in drawn])
    if stuck := [supply.suppliers[row].name for row in np.flatnonzero((counts > 0) & (supply.pace <= 0))]:
        text = "once stopped, it never recovers. Give it a recovery time or recovery resources."
        raise refusal(f"Supplier “{stuck[0]}”", text, code="never_recovers", names=stuck)
    time = np.concatenate([each.time for each in drawn])
    year = np.minimum(time.astype(np.intp), years.count - 1)
    order = np.arange(len(time)) if chosen is None else np.flatnonzero(chosen[year])
    order = order[np.argsort(time[order], kind="stable")]
    time, year, supplier = time[order], year[order], np.repeat(np.arange(len(drawn)), counts)[order]
    remaining = np.concatenate([each.remaining for each in drawn])[order]
    pace = supply.pace[supplier] / np.concatenate([each.length for each in drawn])[order]
    if (pace * _MOST_FIGURES < 1 - remaining).any():
        raise _too_long()
    periods = np.maximum(np.ceil((1 - remaining) / pace - 1e-9), 1).astype(np.intp)
    start = ((time - year) * supply.horizon_periods).astype(np.intp)
    return Outages(supplier, start, periods, remaining, pace, year, _steps(counts)[order])


def _steps(lengths: Ints) -> Ints:
    """Count from 0 within each of several runs: lengths 2 and 3 give 0, 1, 0, 1, 2."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)


def _too_long() -> InputError:
    return refusal(
        "Simulated years",
        "a disruption lasts too long to follow. Check the suppliers' recovery times or resources and their disruption "
        "rates, and lower the spread of recovery times.",
        code="too_long",
    )
