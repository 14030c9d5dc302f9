"""The exact front: every allowed portfolio is either priced or proved unable to enter it."""

import math

import numpy as np

from ...model.portfolio import Portfolio
from ...model.pricing import Starts, price
from ...scenarios.source import Floats, Ints
from ..archive import Archive
from ..result import Front, Status
from ..space import Space, cost_kinds
from ..watch import Watch
from .bounds import Bounds
from .local_search import spaced
from .tree import Tree

_POOL = 100_000
_FIRST_POINTS = 6
_NEIGHBOURHOODS = 60
_REMEMBERED = 20_000


class Search:
    def __init__(self, space: Space, bounds: Bounds, watch: Watch) -> None:
        self.space, self.watch, self.instance = space, watch, space.instance
        self.archive = Archive()
        self.covered = 0.0
        watch.snapshot = lambda: self.front("partial")
        self.bounds, self.bound, self.starts = bounds, bounds.additive, Starts()
        self.kinds = cost_kinds(self.instance)
        self._known: dict[tuple[int, ...], float] = {}  # a bound on cost, by the kinds of a portfolio's members

    def front(self, status: Status) -> Front:
        settled = 1.0 if status == "complete" else min(self.covered / max(self.space.count, 1), 1 - 1e-9)
        return Front(status, self.archive.portfolios, dominated=tuple(self.archive.dominated), settled=settled)

    def run(self, guesses: Ints, earlier: Ints) -> Front:
        """Find a good front from the guesses and an earlier front, and then prove or improve it."""
        space = self.space
        self._settle(spaced(earlier if len(earlier) else guesses, _FIRST_POINTS))
        seeds = np.vstack([guesses, earlier])
        self._settle(np.vstack([seeds, self._hopeful_neighbours(seeds)]))

        pool: list[Ints] = []
        waiting = 0
        for stretch in Tree(space, self.bound, self.kinds, self.archive.limit, self._floors()).walk():
            self.watch.check()
            pool.append(self._hopeful(space.batch(stretch.members))[0])
            waiting += len(pool[-1])
            self.covered += stretch.covered - len(pool[-1])
            if waiting >= _POOL:
                self._settle(np.vstack(pool), counted=True)
                pool, waiting = [], 0
        if pool:
            self._settle(np.vstack(pool), counted=True)
        return self.front("complete")

    def _hopeful(self, batch: Ints) -> tuple[Ints, Floats, Floats]:
        """The allowed portfolios that the first bound does not rule out, with their GS and that bound."""
        batch, spread = self.space.screen(batch)
        least = self.bound.of(batch)
        keep = least < self.archive.limit_for(batch, spread, self.space.empty)
        return batch[keep], spread[keep], least[keep]

    def _hopeful_neighbours(self, batch: Ints) -> Ints:
        found = [batch[:0]]
        for row in spaced(batch, _NEIGHBOURHOODS):
            self.watch.check()
            found.append(self._hopeful(self.space.neighbours(row))[0])
        return np.vstack(found)

    def _floors(self) -> Floats:
        """A lower bound on cost by size. When all optional suppliers are of one kind, it is the cost itself."""
        space = self.space
        floors = np.zeros(space.most + 1)
        if len(np.unique(self.kinds[space.optional])) == 1:
            for size in range(space.fewest, space.most + 1):
                members = sorted([*space.required, *space.optional[: size - len(space.required)]])
                priced = price(self.instance, members, stop=self.watch.stopped)
                floors[size] = priced.total_cost if isinstance(priced, Portfolio) else priced
        return floors

    def _settle(self, batch: Ints, *, counted: bool = False) -> None:
        """Price or rule out each portfolio. The most dispersed go first, since they set the limit for the rest."""
        space, given = self.space, len(batch)
        batch, spread, least = self._hopeful(batch if counted else np.unique(batch, axis=0))
        self.covered += counted * (given - len(batch))
        order = np.lexsort((least, -spread))
        step = self.bounds.batch_size(space.most)
        for start in range(0, len(order), step):
            self.watch.check()
            rows = order[start : start + step]
            self._settle_together(batch[rows], spread[rows], least[rows])
            self.covered += counted * len(rows)

    def _settle_together(self, batch: Ints, spread: Floats, least: Floats) -> None:
        space = self.space
        limit = self.archive.limit_for(batch, spread, space.empty)
        kinds = np.sort(np.append(self.kinds, -1)[batch], axis=1)
        keys = list(map(tuple, kinds.tolist()))
        known = np.array([self._known.get(key, -math.inf) for key in keys])
        least = np.maximum(least, known)
        open_ = np.flatnonzero((least < limit) & np.isneginf(known))
        for rows, members in space.by_size(batch[open_]):
            rows = open_[rows]
            least[rows] = np.maximum(least[rows], self.bounds.tight(members, limit[rows]))

        left = np.flatnonzero(least < limit)
        for row in left[np.lexsort((least[left], -spread[left]))]:
            cutoff = float(self.archive.limit_for(batch[[row]], spread[[row]], space.empty)[0])
            if max(least[row], self._known.get(keys[row], -math.inf)) >= cutoff:
                continue
            chosen = tuple(int(i) for i in batch[row] if i != space.empty)
            priced = price(self.instance, chosen, cutoff=cutoff, stop=self.watch.stopped, starts=self.starts)
            if isinstance(priced, Portfolio):
                self.archive.add(priced, chosen)
                priced = priced.total_cost
            if len(self._known) >= _REMEMBERED:
                del self._known[next(iter(self._known))]
            self._known[keys[row]] = priced
