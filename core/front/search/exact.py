"""The exact front: every allowed portfolio is either priced or proved unable to enter it."""

import math
from itertools import pairwise

import numpy as np

from ...model.portfolio import Portfolio
from ...model.pricing import price
from ...scenarios.source import Floats, Ints
from ..archive import Archive, skyline
from ..result import Front, Status
from ..space import Space, cost_kinds
from ..ties import TIE, Members
from ..watch import Watch
from .bounds import Bounds
from .local_search import spaced
from .tree import Band, Tree, pooled

_BOUNDED_AT_ONCE = 2_000
_FIRST_POINTS = 6
_OUTLINE = 0.003  # how near, in both objectives, the first outline comes to every guessed point
_OUTLINE_POINTS = 100
_POINTS_IN_A_BAND = 6
_MOST_BANDS = 32
_REMEMBERED = 100_000


class Search:
    """Branch and bound for the front of expected cost against segregation."""

    def __init__(self, space: Space, bounds: Bounds, watch: Watch) -> None:
        self.space, self.bounds, self.watch = space, bounds, watch
        self.archive = Archive(space.ties)
        self._proved, self._guessed = 0.0, 1  # the part of the bands that is done, and the points expected
        watch.snapshot = lambda: self.front("partial")
        self.kinds = cost_kinds(space.instance)
        self._known: dict[tuple[int, ...], float] = {}  # a bound on cost, by the kinds of a portfolio's members
        self._priced: set[Members] = set()

    def front(self, status: Status) -> Front:
        found = min(len(self._priced) / self._guessed, 1)
        settled = 1.0 if status == "complete" else (found + self._proved) / 2
        return Front(status, self.archive.portfolios, dominated=tuple(self.archive.dominated), settled=settled)

    def run(self, guesses: Ints) -> Front:
        """Outline the front from the guesses, and then prove it in bands of GS.

        The most dispersed go first, since they set the cost to beat for the rest.
        """
        space, additive = self.space, self.bounds.additive
        seeds, spread = space.screen(guesses)
        self._guessed = max(len(guesses), 1)
        self._settle(spaced(guesses, _FIRST_POINTS), bounded=False)
        self._settle(spaced(guesses[_covering(additive.of(guesses), space.segregation(guesses))], _OUTLINE_POINTS))

        stretches = list(pairwise([*self._edges(np.unique(spread)), math.inf]))[::-1]
        tree, floors = Tree(space, additive, self.kinds), self._floors()
        for number, (low, high) in enumerate(stretches):
            self._proved = number / len(stretches)
            self._settle(seeds[(spread >= low) & (spread <= high)])
            self._proved += 0.5 / len(stretches)
            for pool in pooled(tree.walk(self._band(low, high), self.archive.limit, floors), self.watch.check):
                self._settle(pool)
        return self.front("complete")

    def _edges(self, marks: Floats) -> list[float]:
        """Return the GS at which each band begins.

        Bands are a compromise between equal numbers of guessed points and equal widths, since guesses can miss a
        whole stretch of the front.
        """
        if len(marks) < 2:
            return [0.0]
        count = min(_MOST_BANDS, 1 + max(len(marks), int(self.space.count**0.3)) // _POINTS_IN_A_BAND)
        along = np.linspace(0, 1, len(marks)) + (marks - marks[0]) / (marks[-1] - marks[0])
        return [0.0, *np.interp(np.linspace(0, 2, count + 1)[1:], along, marks).tolist()]

    def _band(self, low: float, high: float) -> Band:
        """Return the region between two values of GS that holds every point which the present front does not beat."""
        known = self.archive.spreads
        low_corners = np.append(low, known[(known > low) & (known < high)])
        costs = self.archive.limit(np.append(low_corners[1:], high))
        dearest = float(costs.max()) * (1 + 2 * TIE)
        if math.isinf(dearest) or high <= low:
            return Band(dearest, low, high)
        slope = max(dearest - float(self.archive.limit(np.array([low]))[0]), 0) / (high - low)
        return Band(
            dearest, low, high, slope, float((costs * (1 + 2 * TIE) - slope * low_corners * (1 - 2 * TIE)).max())
        )

    def _not_ruled_out(self, batch: Ints) -> tuple[Ints, Floats, Floats]:
        """Return the allowed portfolios that the first bound does not rule out, with their GS and that bound."""
        batch, spread = self.space.screen(batch)
        least = self.bounds.additive.of(batch)
        keep = least < self.archive.limit_for(batch, spread)
        return batch[keep], spread[keep], least[keep]

    def _floors(self) -> Floats:
        """Return a lower bound on cost by size. When all optional suppliers are of one kind, it is the cost itself."""
        space = self.space
        floors = np.zeros(space.most + 1)
        if len(np.unique(self.kinds[space.optional])) == 1:
            for size in range(space.fewest, space.most + 1):
                members = sorted([*space.required, *space.optional[: size - len(space.required)]])
                priced = price(space.instance, members, stop=self.watch.stopped)
                floors[size] = priced.total_cost if isinstance(priced, Portfolio) else priced
        return floors

    def _settle(self, batch: Ints, *, bounded: bool = True) -> None:
        """Price or rule out each portfolio."""
        if not len(batch):
            return
        batch, spread, least = self._not_ruled_out(batch)
        least = np.maximum(least, self.bounds.shared(self.space, batch, self.archive.limit(spread)))
        order = np.lexsort((least, -spread))
        while len(order := order[least[order] < self.archive.limit(spread[order])]):
            rows, order = order[:_BOUNDED_AT_ONCE], order[_BOUNDED_AT_ONCE:]
            self._settle_together(batch[rows], spread[rows], least[rows], bounded)

    def _settle_together(self, batch: Ints, spread: Floats, least: Floats, bounded: bool) -> None:
        """In rounds: raise the bounds, and price those that would be the front if the bounds were their costs."""
        space = self.space
        members = space.members(batch)
        keys = list(map(tuple, np.sort(np.append(self.kinds, -1)[batch], axis=1).tolist()))
        left = np.array([*{each: row for row, each in enumerate(members)}.values()], dtype=np.intp)
        worked_to = np.full(len(batch), np.nan)  # the limit at which a bound was last raised

        def limits() -> Floats:
            return self.archive.limit_for(batch[left], spread[left])

        while len(left := left[np.array([members[row] not in self._priced for row in left], dtype=bool)]):
            least[left] = np.maximum(least[left], [self._known.get(keys[row], -math.inf) for row in left])
            left = left[least[left] < limits()]
            target = limits()
            stale = (target != worked_to[left]) & np.array([keys[row] not in self._known for row in left], dtype=bool)
            if bounded and stale.any():
                rows, worked_to[left] = left[stale], target
                least[rows] = np.maximum(least[rows], self.bounds.of(space, batch[rows], target[stale]))
                left = left[least[left] < target]
            leading = left[skyline(least[left], spread[left])]
            for row in leading:
                self.watch.check()
                cutoff = float(self.archive.limit_for(batch[[row]], spread[[row]])[0])
                if max(least[row], self._known.get(keys[row], -math.inf)) < cutoff:
                    self._price(members[row], keys[row], cutoff)
            left = left[~np.isin(left, leading)]

    def _price(self, members: Members, kinds: tuple[int, ...], cutoff: float) -> None:
        """Price a portfolio up to the cut-off, and remember the result for others of the same kinds."""
        priced = price(self.space.instance, members, cutoff=cutoff, stop=self.watch.stopped, cache=self.bounds.cache)
        if isinstance(priced, Portfolio):
            self.archive.add(priced, members)
            self._priced.add(members)
            priced = priced.total_cost
        if len(self._known) >= _REMEMBERED:
            del self._known[next(iter(self._known))]
        self._known[kinds] = priced


def _covering(cost: Floats, spread: Floats) -> list[int]:
    """Return a few of these points, most dispersed first, such that each other is hardly better than one of them."""
    left, chosen = np.argsort(-spread, kind="stable"), []
    while len(left):
        near = left[spread[left] >= spread[left[0]] * (1 - _OUTLINE)]
        best = int(near[cost[near].argmin()])
        chosen.append(best)
        left = left[len(near) :]
        left = left[cost[left] * (1 + _OUTLINE) < cost[best]]
    return chosen
