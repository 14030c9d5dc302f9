"""The lower bounds of one study, from the quickest to the tightest."""

import numpy as np

from ...model.instance import Instance
from ...model.pricing import CHEAPEST, Goal, Starts
from ...scenarios.source import Floats, Ints, Source
from ..watch import Watch
from .additive_bound import AdditiveBound
from .investment_plans import Options
from .merged_bound import merged_bounds
from .pattern_bound import STEPS, batch_size, raise_bounds

_MERGED_AT_ONCE = 64


class Bounds:
    def __init__(self, instance: Instance, watch: Watch) -> None:
        self.instance, self.watch = instance, watch
        self.options = Options(instance, watch.check)
        self.additive = AdditiveBound(self.options)
        self.starts = Starts()
        self._by_pattern = not (instance.has_award or instance.has_stock)

    def batch_size(self, size: int, source: Source | None = None) -> int:
        most = batch_size(self.options, source or self.instance.source, size)
        return most if self._by_pattern else min(most, _MERGED_AT_ONCE)

    def tight(
        self, members: Ints, target: Floats, goal: Goal = CHEAPEST, source: Source | None = None, steps: int = STEPS
    ) -> Floats:
        """Bounds on the goal for portfolios [B, k]. Work on each stops once it reaches its target."""
        source = source or self.instance.source
        bounds = np.full(len(members), -np.inf)
        if self._by_pattern:
            bounds = raise_bounds(self.options, source, members, target, steps)
        if (not self._by_pattern or goal.needs_tail) and len(rows := np.flatnonzero(bounds < target)):
            merged = merged_bounds(
                self.instance, source, members[rows], target[rows], goal, self.starts, self.watch.stopped
            )
            bounds[rows] = np.maximum(bounds[rows], merged)
        return bounds
