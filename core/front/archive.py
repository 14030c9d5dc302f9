"""The best portfolios so far, and the cost that a newcomer must beat."""

from collections import deque

import numpy as np

from ..model.portfolio import Portfolio
from ..scenarios.source import Floats, Ints
from .ties import TIE, Members, TieBreak

Point = tuple[Portfolio, Members]
_DOMINATED_KEPT = 300


class Archive:
    """The non-dominated portfolios found so far, cheapest first. `ties` decides between two equal ones."""

    def __init__(self, ties: TieBreak) -> None:
        self._ties = ties
        self.points: list[Point] = []
        self.dominated: deque[Portfolio] = deque(maxlen=_DOMINATED_KEPT)
        # The GS and cost of each point, followed by an infinite entry that stands for "beyond the last point".
        self.spreads, self._costs = np.array([np.inf]), np.array([np.inf])
        self._index()

    @property
    def portfolios(self) -> tuple[Portfolio, ...]:
        return tuple(portfolio for portfolio, _ in self.points)

    def add(self, portfolio: Portfolio, members: Members) -> None:
        """Enter a portfolio unless one beats it, and remove those that it beats."""
        newcomer = (portfolio, members)
        cost, spread = portfolio.total_cost, portfolio.dispersion
        # Only a rival can be as good as the newcomer, and only a victim can be no better.
        rivals = np.flatnonzero((self._to_beat <= cost) & (self._above >= spread * (1 - TIE)))
        victims = np.flatnonzero((self._to_tie >= cost * (1 - TIE)) & (self._below <= spread))
        if any(self.points[rival][1] == members for rival in rivals):
            return
        if any(_beats(self.points[rival], newcomer, self._ties) for rival in rivals):
            self.dominated.append(portfolio)
            return
        for victim in victims[::-1]:
            if _beats(newcomer, self.points[victim], self._ties):
                self.dominated.append(self.points.pop(victim)[0])
                self.spreads, self._costs = np.delete(self.spreads, victim), np.delete(self._costs, victim)
        at = int(np.searchsorted(self.spreads, spread, side="right"))
        self.points.insert(at, newcomer)
        self.spreads = np.concatenate([self.spreads[:at], [spread], self.spreads[at:]])
        self._costs = np.concatenate([self._costs[:at], [cost], self._costs[at:]])
        self._index()

    def limit(self, segregation: Floats) -> Floats:
        """Return, for each GS, the cost at or above which no portfolio with at most that GS can enter."""
        rival = np.searchsorted(self._above, segregation)
        return np.where(segregation >= self._below[rival], self._to_tie[rival], self._to_beat[rival])

    def limit_for(self, batch: Ints, segregation: Floats) -> Floats:
        """Return the same for known portfolios. One that would lose a tie must be strictly cheaper."""
        rival = np.searchsorted(self._above, segregation)
        limit = self._to_beat[rival]
        tied = np.flatnonzero(segregation >= self._below[rival])
        for point in {*rival[tied].tolist()}:
            rows = tied[rival[tied] == point]
            limit[rows[self._ties.prefers_each(batch[rows], self.points[point][1])]] = self._to_tie[point]
        return limit

    def _index(self) -> None:
        spread, cost = self.spreads, self._costs
        self._below, self._above = spread * (1 - TIE), spread * (1 + TIE)
        self._to_beat, self._to_tie = cost * (1 - TIE), np.nextafter(cost * (1 + TIE), np.inf)


def skyline(cost: Floats, segregation: Floats) -> Ints:
    """Return the positions of the non-dominated pairs, most dispersed first."""
    order = np.lexsort((cost, -segregation))
    best_before = np.minimum.accumulate(np.append(np.inf, cost[order]))[:-1]
    return order[cost[order] < best_before * np.where(best_before > 0, 1 - TIE, 1)]


def _beats(first: Point, second: Point, ties: TieBreak) -> bool:
    (a, a_members), (b, b_members) = first, second
    cheaper, dearer = a.total_cost < b.total_cost * (1 - TIE), b.total_cost < a.total_cost * (1 - TIE)
    wider, closer = b.dispersion < a.dispersion * (1 - TIE), a.dispersion < b.dispersion * (1 - TIE)
    if dearer or closer:
        return False
    return cheaper or wider or ties.prefers(a_members, b_members)
