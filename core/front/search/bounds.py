"""The lower bounds of one study, from the quickest to the tightest."""

import numpy as np

from ...model.instance import ROUNDING, Instance
from ...model.pricing import CHEAPEST, Goal, Starts
from ...scenarios.source import Floats, Ints, Source
from ..space import Space
from ..watch import Watch
from .additive_bound import AdditiveBound
from .investment_plans import Options
from .merged_bound import merged_bounds
from .pattern_bound import batch_size, raise_bounds


class Bounds:
    def __init__(self, instance: Instance, watch: Watch) -> None:
        self.instance, self.watch = instance, watch
        self.options = Options(instance, watch.check)
        self.additive = AdditiveBound(self.options)
        self.starts = Starts()
        self._by_pattern = not (instance.has_award or instance.has_stock)

    def of(
        self,
        space: Space,
        batch: Ints,
        target: Floats,
        goal: Goal = CHEAPEST,
        source: Source | None = None,
    ) -> Floats:
        """`tight` for a batch of any length and of mixed sizes."""
        bounds = np.empty(len(batch))
        for rows, members in space.by_size(batch):
            step = batch_size(self.options, source or self.instance.source, members.shape[1])
            for part in (slice(start, start + step) for start in range(0, len(rows), step)):
                self.watch.check()
                bounds[rows[part]] = self.tight(members[part], target[rows[part]], goal, source)
        return bounds

    def tight(self, members: Ints, target: Floats, goal: Goal = CHEAPEST, source: Source | None = None) -> Floats:
        """Bounds on the goal for portfolios [B, k]. Work on each stops once it reaches its target."""
        source = source or self.instance.source
        bounds = np.full(len(members), -np.inf)
        if self._by_pattern:
            bounds = raise_bounds(self.options, source, members, target, goal.tail)
            if goal.cap < np.inf and len(rows := np.flatnonzero(bounds < target)):
                most = np.full(len(rows), goal.cap * (1 + 2 * ROUNDING))
                bounds[rows[raise_bounds(self.options, source, members[rows], most, not goal.tail) > most]] = np.inf
        if (not self._by_pattern or goal.needs_tail) and len(rows := np.flatnonzero(bounds < target)):
            merged = merged_bounds(
                self.instance, source, members[rows], target[rows], goal, self.starts, self.watch.stopped
            )
            bounds[rows] = np.maximum(bounds[rows], merged)
        return bounds
