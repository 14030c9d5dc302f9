"""The best portfolios so far, and the cost that a newcomer must beat."""

from collections import deque

import numpy as np

from ..model.portfolio import Portfolio
from ..scenarios.source import Flags, Floats, Ints

TIE = 1e-9  # objectives that agree to this relative precision are equal
_DOMINATED_KEPT = 300


class Archive:
    """Non-dominated portfolios, cheapest first.

    Of portfolios that tie in both objectives it keeps the smallest, and then the earliest in the study's order. So the
    front does not depend on the order in which they are found.
    """

    def __init__(self) -> None:
        self.points: list[tuple[Portfolio, tuple[int, ...]]] = []
        self.dominated: deque[Portfolio] = deque(maxlen=_DOMINATED_KEPT)
        self.spreads, self._costs = np.array([np.inf]), np.array([np.inf])  # of the points, and of a last that is none
        self._index()

    @property
    def portfolios(self) -> tuple[Portfolio, ...]:
        return tuple(portfolio for portfolio, _ in self.points)

    def add(self, portfolio: Portfolio, members: tuple[int, ...]) -> None:
        newcomer = (portfolio, members)
        cost, spread = portfolio.total_cost, _spread(portfolio)
        # Only these can be its equal or better, and only those its equal or worse.
        rivals = np.flatnonzero((self._to_beat <= cost) & (self._above >= spread * (1 - TIE)))
        victims = np.flatnonzero((self._to_tie >= cost * (1 - TIE)) & (self._below <= spread))
        if any(self.points[rival][1] == members for rival in rivals):
            return
        if any(_beats(self.points[rival], newcomer) for rival in rivals):
            self.dominated.append(portfolio)
            return
        for victim in victims[::-1]:
            if _beats(newcomer, self.points[victim]):
                self.dominated.append(self.points.pop(victim)[0])
                self.spreads, self._costs = np.delete(self.spreads, victim), np.delete(self._costs, victim)
        self.points.insert(at := int(np.searchsorted(self.spreads, spread, side="right")), newcomer)
        self.spreads = np.concatenate([self.spreads[:at], [spread], self.spreads[at:]])
        self._costs = np.concatenate([self._costs[:at], [cost], self._costs[at:]])
        self._index()

    def limit(self, segregation: Floats) -> Floats:
        """No portfolio with at most this GS can enter at this cost or above."""
        rival = np.searchsorted(self._above, segregation)
        return np.where(segregation >= self._below[rival], self._to_tie[rival], self._to_beat[rival])

    def limit_for(self, batch: Ints, segregation: Floats, empty: int) -> Floats:
        """The same for known portfolios, which may be on the losing side of a tie."""
        rival = np.searchsorted(self._above, segregation)
        limit = self._to_beat[rival]
        tied = np.flatnonzero(segregation >= self._below[rival])
        for point in {*rival[tied].tolist()}:
            rows = tied[rival[tied] == point]
            limit[rows[_precedes(batch[rows], self.points[point][1], empty)]] = self._to_tie[point]
        return limit

    def _index(self) -> None:
        spread, cost = self.spreads, self._costs
        self._below, self._above = spread * (1 - TIE), spread * (1 + TIE)
        self._to_beat, self._to_tie = cost * (1 - TIE), np.nextafter(cost * (1 + TIE), np.inf)


def skyline(cost: Floats, segregation: Floats) -> Ints:
    """The positions of the non-dominated pairs, most dispersed first."""
    order = np.lexsort((cost, -segregation))
    best_before = np.minimum.accumulate(np.append(np.inf, cost[order]))[:-1]
    return order[cost[order] < best_before * np.where(best_before > 0, 1 - TIE, 1)]


def _beats(first: tuple[Portfolio, tuple[int, ...]], second: tuple[Portfolio, tuple[int, ...]]) -> bool:
    (a, a_members), (b, b_members) = first, second
    cheaper, dearer = a.total_cost < b.total_cost * (1 - TIE), b.total_cost < a.total_cost * (1 - TIE)
    wider, closer = _spread(b) < _spread(a) * (1 - TIE), _spread(a) < _spread(b) * (1 - TIE)
    if dearer or closer:
        return False
    return cheaper or wider or (len(a_members), a_members) < (len(b_members), b_members)


def _precedes(batch: Ints, members: tuple[int, ...], empty: int) -> Flags:
    sizes = (batch != empty).sum(axis=1)
    difference = batch[:, : len(members)] - members
    first = difference[np.arange(len(batch)), (difference != 0).argmax(axis=1)]
    return (sizes < len(members)) | ((sizes == len(members)) & (first < 0))


def _spread(portfolio: Portfolio) -> float:
    return portfolio.segregation or 0.0
