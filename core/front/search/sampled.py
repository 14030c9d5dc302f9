"""A good front without a proof, for portfolios so large that their failure patterns cannot be listed."""

import numpy as np

from ...model.outcomes import SAMPLE_SIZE
from ...model.portfolio import Portfolio
from ...model.pricing import PLANNING_DRAWS, price
from ...scenarios.listed import Listed
from ...scenarios.source import Floats, Ints
from ..archive import TIE, Archive
from ..result import Front, Status
from ..space import Space
from ..watch import Watch
from .additive_bound import AdditiveBound
from .investment_plans import Options
from .local_search import spaced
from .pattern_bound import batch_size, raise_bounds

EXACT_SIZE = 8
_POINTS = 24
_FIRST_POINTS = 4
_MOVES = 5
_TRIED_PER_MOVE = 24
_STEPS = 12


class SampledSearch:
    """Local search for the cheapest portfolio at each of some levels of GS, on one seeded sample of scenarios."""

    def __init__(self, space: Space, options: Options, bound: AdditiveBound, watch: Watch) -> None:
        self.space, self.options, self.bound, self.watch = space, options, bound, watch
        self.archive = Archive()
        self._priced: set[tuple[int, ...]] = set()
        sample = space.instance.source.drawn(range(space.empty), PLANNING_DRAWS)
        self.sample = Listed(sample.remaining, sample.probability)
        watch.snapshot = lambda: self.front("partial")

    def front(self, status: Status) -> Front:
        note = (
            f"Portfolios of more than {EXACT_SIZE} suppliers have too many failure patterns to list, so this front "
            f"comes from local search on {PLANNING_DRAWS} sampled scenarios and is not proved. Their costs and 95% "
            f"confidence intervals come from a separate sample of {SAMPLE_SIZE:,}."
        )
        return Front(status, self.archive.portfolios, dominated=tuple(self.archive.dominated), notes=(note,))

    def run(self, guesses: Ints) -> Front:
        """It takes no earlier front, since without a proof the answer would then depend on it."""
        for row in spaced(guesses, _FIRST_POINTS):
            self._price(row)
        starts, levels = self.space.screen(spaced(guesses, _POINTS))
        for row, level in zip(starts, [*levels[:-1], 0.0], strict=True):
            self._price(self._descend(row, level))
        self._price(guesses[0])
        return self.front("approximate")

    def _descend(self, row: Ints, level: float) -> Ints:
        cost = self._estimates(row[None], np.inf)[0]
        for _ in range(_MOVES):
            nearby, spread = self.space.screen(self.space.neighbours(row))
            nearby = nearby[spread >= level * (1 - TIE)]
            least = self.bound.of(nearby)
            order = np.argsort(least, kind="stable")[:_TRIED_PER_MOVE]
            nearby = nearby[order[least[order] < cost]]
            estimates = self._estimates(nearby, cost)
            if not len(nearby) or estimates.min() >= cost * (1 - 1e-4):
                break
            row, cost = nearby[estimates.argmin()], estimates.min()
        return row

    def _estimates(self, batch: Ints, target: float) -> Floats:
        estimates = np.empty(len(batch))
        for rows, members in self.space.by_size(batch):
            step = batch_size(self.options, self.sample, members.shape[1])
            for start in range(0, len(rows), step):
                self.watch.check()
                part = members[start : start + step]
                estimates[rows[start : start + step]] = raise_bounds(
                    self.options, self.sample, part, np.full(len(part), target), _STEPS
                )
        return estimates

    def _price(self, row: Ints) -> None:
        members = tuple(int(i) for i in row if i != self.space.empty)
        if members not in self._priced:
            self._priced.add(members)
            sample = self.sample.patterns(members) if len(members) > EXACT_SIZE else None
            priced = price(self.space.instance, members, stop=self.watch.stopped, sample=sample)
            if isinstance(priced, Portfolio):
                self.archive.add(priced, members)
