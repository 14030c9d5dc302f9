"""A good front without a proof, for portfolios so large that their failure patterns cannot be listed."""

import numpy as np

from ...model.goal import CHEAPEST, Goal
from ...model.outcomes import SAMPLE_SIZE
from ...model.portfolio import Portfolio
from ...model.pricing import estimate, planning_draws, price
from ...scenarios.listed import Listed
from ...scenarios.source import Floats, Ints
from ..archive import Archive
from ..ladder import Best
from ..result import Front, Status
from ..space import Space
from ..ties import TIE
from ..watch import Watch
from .bounds import Bounds
from .local_search import spaced

EXACT_SIZE = 8
_POINTS = 24
_FIRST_POINTS = 4
_MOVES = 5
_TRIED_PER_MOVE = 24


class SampledSearch:
    """Local search for the cheapest portfolio at each of some levels of GS, on one seeded sample of scenarios."""

    def __init__(self, space: Space, bounds: Bounds, watch: Watch) -> None:
        self.space, self.bounds, self.bound, self.watch = space, bounds, bounds.additive, watch
        self.archive = Archive(space.ties)
        self._priced: set[tuple[int, ...]] = set()
        sample = space.instance.source.drawn(range(space.empty), planning_draws(space.instance))
        self.sample = Listed(sample.remaining, sample.probability)

    @property
    def notes(self) -> list[str]:
        return [
            f"Portfolios of more than {EXACT_SIZE} suppliers have too many failure patterns to list, so this front "
            f"comes from local search on {planning_draws(self.space.instance):,} sampled scenarios and is not proved. "
            f"Their costs and 95% confidence intervals come from a separate sample of {SAMPLE_SIZE:,}."
        ]

    def front(self, status: Status) -> Front:
        return Front(status, self.archive.portfolios, dominated=tuple(self.archive.dominated), notes=tuple(self.notes))

    def improve(self, guesses: Ints, best: Best) -> None:
        """Offer the portfolios that local search on the goal reaches, from the best so far or the cheapest guess."""
        row = self.space.batch([best.found[0][1]])[0] if best.found else guesses[-1]
        for each in (row, self._descend(row, 0.0, best.goal)):
            members = tuple(int(i) for i in each if i != self.space.empty)
            best.offer(members, self.sample.patterns(members) if len(members) > EXACT_SIZE else None)

    def run(self, guesses: Ints) -> Front:
        """Return the front that local search reaches from these guesses."""
        self.watch.snapshot = lambda: self.front("partial")
        for row in spaced(guesses, _FIRST_POINTS):
            self._price(row)
        starts, levels = self.space.screen(spaced(guesses, _POINTS))
        for row, level in zip(starts, [*levels[:-1], 0.0], strict=True):
            self._price(self._descend(row, level))
        self._price(guesses[0])
        return self.front("approximate")

    def _descend(self, row: Ints, level: float, goal: Goal = CHEAPEST) -> Ints:
        """Move to a better neighbour with a GS of at least `level`, a few times, and return where that ends."""
        cost = self._estimates(row[None], np.inf, goal)[0]
        for _ in range(_MOVES):
            nearby, spread = self.space.screen(self.space.neighbours(row))
            nearby = nearby[spread >= level * (1 - TIE)]
            least = self.bound.of(nearby)
            order = np.argsort(least, kind="stable")[:_TRIED_PER_MOVE]
            nearby = nearby[order[least[order] < cost]]
            estimates = self._estimates(nearby, cost, goal)
            if not len(nearby) or estimates.min() >= cost * (1 - 1e-4):
                break
            row, cost = nearby[estimates.argmin()], estimates.min()
        return row

    def _estimates(self, batch: Ints, target: float, goal: Goal) -> Floats:
        """Return each portfolio's goal on the sample, or a lower bound on it. Work on one stops at the target."""
        instance = self.space.instance
        if instance.over_time:  # with price breaks, each supplier's lowest price stands in
            values: list[float] = []
            for members in map(list, self.space.members(batch)):
                cutoff = min([target, *values])
                value = estimate(instance, members, self.sample.patterns(members), goal, cutoff, self.watch.stopped)
                values.append(value)
            return np.array(values)
        return self.bounds.of(self.space, batch, np.full(len(batch), target), goal, self.sample)

    def _price(self, row: Ints) -> None:
        members = tuple(int(i) for i in row if i != self.space.empty)
        if members not in self._priced:
            self._priced.add(members)
            sample = self.sample.patterns(members) if len(members) > EXACT_SIZE else None
            priced = price(self.space.instance, members, stop=self.watch.stopped, sample=sample)
            if isinstance(priced, Portfolio):
                self.archive.add(priced, members)
