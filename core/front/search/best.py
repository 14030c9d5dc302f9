"""The best plan for one goal: every allowed portfolio is either priced or proved unable to beat it."""

import math

import numpy as np

from ...model.goal import Goal
from ...scenarios.source import Floats, Ints
from ..ladder import Best
from ..space import Space, cost_kinds
from ..ties import TIE, Members
from ..watch import Watch
from .bounds import Bounds
from .local_search import cheap_portfolios
from .tree import Band, Tree, pooled

_FEW = 15  # portfolios; so few are listed sooner than a tree is walked
_BOUNDED_AT_ONCE = 512
_MOST_FREE = 30  # each is looked up for every portfolio
_REMEMBERED = 400_000


class BestSearch:
    """Branch and bound for one goal after another. A bound that is proved for one goal is kept for the next."""

    def __init__(self, space: Space, bounds: Bounds, watch: Watch) -> None:
        self.space, self.bounds, self.watch = space, bounds, watch
        self.kinds = cost_kinds(space.instance)
        self._ceiling = math.inf  # on the expected cost of any plan that matters
        self._tree = Tree(space, bounds.additive, self.kinds, apart=bool(space.least_apart))
        self._proved: dict[Goal, dict[Members, float]] = {}
        self._last_found: list[Members] = []
        self._free = _free_backups(space)

    def improve(self, best: Best) -> None:
        """Offer `best` every portfolio that no bound rules out."""
        space = self.space
        known = dict.fromkeys([*self._last_found, *(members for _, members in best.found)])
        self._proved.setdefault(best.goal, {})
        for members in known:  # one of them is often the answer, and the others then lose their ties unpriced
            self._settle(best, space.batch([members]))
        if space.count <= _FEW:
            self._settle(best, space.every_portfolio)
        else:
            self._search_tree(best)
        self._proved[best.goal] |= best.tried
        self._last_found = [members for _, members in best.found]

    def _search_tree(self, best: Best) -> None:
        space = self.space
        if not best.found:
            self._settle(best, space.screen(cheap_portfolios(space, self.bounds.additive))[0])
        self._update_ceiling(best)
        walk = self._tree.walk(Band(self._ceiling), lambda spread: np.full(len(spread), self._ceiling))
        for pool in pooled(walk, self.watch.check):
            self._settle(best, space.screen(pool)[0])
        if best.places > 1 and best.found:  # the walk skips the leader's identical twins
            self._settle(best, space.screen(space.neighbours(space.batch([best.found[0][1]])[0]))[0])

    def _update_ceiling(self, best: Best) -> None:
        """Both the cut-off and the cap limit the expected cost, since tail cost is never below that."""
        self._ceiling = min(best.cutoff, math.nextafter(best.goal.cap * (1 + TIE), math.inf))

    def _settle(self, best: Best, batch: Ints) -> None:
        """Offer or rule out each portfolio. The most promising go first, since they lower the cut-off for the rest."""
        space, goal = self.space, best.goal
        self._update_ceiling(best)
        cost = self.bounds.additive.of(batch)
        batch, cost = batch[cost < self._ceiling], cost[cost < self._ceiling]
        keys = space.members(batch)
        least = self._recalled(goal, keys, cost)
        # Of portfolios with one bound, the largest goes first if it can rule out those within it.
        sizes = (batch != space.empty).sum(axis=1) if self._free else np.zeros(len(batch))
        order, step, start = np.lexsort((-sizes, least)), 1, 0
        while start < len(order) and least[order[start]] < best.cutoff:
            self.watch.check()
            rows = order[start : start + step]
            start += step
            step = min(2 * step, _BOUNDED_AT_ONCE)
            rows = rows[[keys[row] not in best.tried for row in rows] & (least[rows] < best.cutoff)]
            if len(rows) > 1 and best.cutoff < math.inf:
                raised = self.bounds.of(space, batch[rows], np.full(len(rows), best.cutoff), goal)
                least[rows] = np.maximum(least[rows], raised)
                if len(self._proved[goal]) < _REMEMBERED:
                    self._proved[goal].update(zip([keys[row] for row in rows], least[rows].tolist(), strict=True))
            for row in rows[np.argsort(least[rows], kind="stable")]:
                if least[row] < best.cutoff:
                    self._offer(best, keys[row])
        self._update_ceiling(best)

    def _offer(self, best: Best, members: Members) -> None:
        """Offer a portfolio, unless the same with one more free backup is known not to be good enough."""
        larger = (tuple(sorted((*members, backup))) for backup in self._free if backup not in members)
        bound = max((best.tried.get(each, -math.inf) for each in larger), default=-math.inf)
        if bound >= best.cutoff_for(members):
            best.tried.setdefault(members, bound)
        else:
            best.offer(members)

    def _recalled(self, goal: Goal, keys: list[Members], cost: Floats) -> Floats:
        """Return the bounds on this goal that follow from earlier goals, and from these bounds on expected cost."""
        least, other = cost.copy(), cost.copy()
        for earlier, proved in self._proved.items():
            if not proved or (earlier.cap < math.inf and (earlier.tail != goal.tail or earlier.cap < goal.cap)):
                continue
            values = np.array([proved.get(key, -math.inf) for key in keys])
            if earlier.tail == goal.tail or not earlier.tail:
                np.maximum(least, values, out=least)
            if earlier.tail != goal.tail or not earlier.tail:
                np.maximum(other, values, out=other)
        return np.where(other > goal.cap * (1 + TIE), math.inf, least)


def _free_backups(space: Space) -> list[int]:
    """Return the suppliers that can be added to any portfolio without raising its cost, as in an order history.

    That needs disruptions over time in which only deliveries cost anything, and a supplier that costs nothing to keep.
    """
    instance, settings = space.instance, space.instance.settings
    if not instance.over_time or settings.excess_weight or settings.restoration_cost or settings.lost_capacity_cost:
        return []
    free = (instance.fixed_cost == 0) & (instance.min_share == 0)
    return space.optional[free[space.optional]].tolist()[:_MOST_FREE]
