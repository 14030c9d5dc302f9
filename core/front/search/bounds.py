"""The lower bounds of one study, from the quickest to the tightest."""

from functools import cached_property

import numpy as np

from ...model.goal import CHEAPEST, Goal
from ...model.instance import ROUNDING, Instance
from ...model.programs import SolverCache
from ...scenarios.source import Floats, Ints, Source
from ..space import Space, cost_kinds
from ..watch import Watch
from .additive_bound import bound_at_once, bound_over_time
from .investment_plans import InvestmentPlans
from .merged_bound import merged_bounds
from .pattern_bound import batch_size, raise_bounds

_RUNS = (8, 32, 128)
_WORTH_SHARING = 200  # portfolios


class Bounds:
    """`additive` is quick enough for every portfolio. `of` gives tighter bounds for those that it leaves."""

    def __init__(self, instance: Instance, watch: Watch) -> None:
        self.instance, self.watch = instance, watch
        self.additive = bound_over_time(instance) if instance.over_time else bound_at_once(self.plans, watch.check)
        self.cache = SolverCache()

    @cached_property
    def plans(self) -> InvestmentPlans:
        return InvestmentPlans(self.instance, self.watch.check)

    @property
    def by_pattern(self) -> bool:
        """Whether the pattern bound covers the study."""
        return not (self.instance.has_award or self.instance.has_stock)

    def of(
        self,
        space: Space,
        batch: Ints,
        target: Floats,
        goal: Goal = CHEAPEST,
        source: Source | None = None,
    ) -> Floats:
        """Return `tight` bounds for a batch of any length and of mixed sizes."""
        if self.instance.over_time:  # pricing with a cut-off is as quick as any tighter bound
            return np.full(len(batch), -np.inf)
        bounds = np.empty(len(batch))
        for rows, members in space.by_size(batch):
            step = batch_size(self.plans, source or self.instance.source, members.shape[1])
            for part in (slice(start, start + step) for start in range(0, len(rows), step)):
                self.watch.check()
                bounds[rows[part]] = self.tight(members[part], target[rows[part]], goal, source)
        return bounds

    def shared(self, space: Space, batch: Ints, target: Floats) -> Floats:
        """Return bounds on cost that many portfolios share, where suppliers differ only in their distance to the firm.

        Cost never falls as transport gets dearer. So all members but the cheapest are swapped for stand-ins that are
        a little nearer, and each of the few portfolios that result is bounded once.
        """
        bounds, landed = np.full(len(batch), -np.inf), np.append(self.instance.landed, np.inf)
        for stand_in in self._stand_ins if len(batch) >= _WORTH_SHARING and not self.instance.over_time else ():
            rows = np.flatnonzero(bounds < target)
            ranked = np.take_along_axis(batch[rows], np.argsort(landed[batch[rows]], axis=1), axis=1)
            ranked[:, 1:] = stand_in[ranked[:, 1:]]
            which = np.zeros(len(rows), dtype=np.intp)
            for slot in ranked.T:
                _, first, which = np.unique(which * len(landed) + slot, return_index=True, return_inverse=True)
            if 2 * len(first) < len(rows):
                highest = np.full(len(first), -np.inf)
                np.maximum.at(highest, which, target[rows])
                bounds[rows] = np.maximum(bounds[rows], self.of(space, ranked[first], highest)[which])
        return bounds

    @cached_property
    def _stand_ins(self) -> list[Ints]:
        """Each supplier's stand-in, from coarse to fine: of a run of like suppliers, the one nearest to the firm."""
        kinds, found = cost_kinds(self.instance, transport=False), []
        order = np.lexsort((self.instance.transport, kinds))
        start, count = np.searchsorted(kinds[order], kinds[order]), np.bincount(kinds)[kinds[order]]
        for runs in _RUNS:
            length = np.ceil(count / runs).astype(np.intp)
            if (length > 1).any():
                stand_in = np.arange(len(order) + 1)
                found.append(stand_in)
                stand_in[order] = order.take(np.arange(len(order)) - (np.arange(len(order)) - start) % length)
        return found

    def tight(self, members: Ints, target: Floats, goal: Goal = CHEAPEST, source: Source | None = None) -> Floats:
        """Return bounds on the goal for portfolios [B, k]. Work on each stops once it reaches its target."""
        source = source or self.instance.source
        bounds = np.full(len(members), -np.inf)
        if self.by_pattern:
            bounds = raise_bounds(self.plans, source, members, target, goal.tail)
            if goal.cap < np.inf and len(rows := np.flatnonzero(bounds < target)):
                most = np.full(len(rows), goal.cap * (1 + 2 * ROUNDING))
                other = raise_bounds(self.plans, source, members[rows], most, not goal.tail)
                bounds[rows] = np.where(other > most, np.inf, bounds[rows])
        if (not self.by_pattern or goal.needs_tail) and len(rows := np.flatnonzero(bounds < target)):
            merged = merged_bounds(
                self.instance, source, members[rows], target[rows], goal, self.cache, self.watch.stopped
            )
            bounds[rows] = np.maximum(bounds[rows], merged)
        return bounds
