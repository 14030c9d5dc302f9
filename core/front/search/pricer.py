"""Pricing several portfolios at once. HiGHS runs without Python's lock, so large models gain from threads."""

import os
from collections.abc import Sequence
from functools import partial

from ...model.instance import Instance
from ...model.portfolio import Portfolio
from ...model.pricing import price
from ...model.programs import Starts
from ...model.solver import Stop
from ...model.threads import in_threads
from ..watch import Watch

_MOST_THREADS = 4
_WORTH_A_THREAD = 2000  # deliveries: suppliers × scenarios × periods
Order = tuple[tuple[int, ...], float]  # members, and the cut-off


class Pricer:
    def __init__(self, instance: Instance, watch: Watch, threads: int | None) -> None:
        self.instance, self.watch = instance, watch
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        self._starts = [Starts() for _ in range(threads or min(cores, _MOST_THREADS))]

    def at_once(self, size: int) -> int:
        """How many portfolios of this size to hand over together, so that results still come several times a second."""
        deliveries = self._deliveries(size)
        return len(self._starts) * min(4, max(1, 32_000 // deliveries)) if deliveries >= _WORTH_A_THREAD else 1

    def prices(self, orders: Sequence[Order]) -> list[Portfolio | float]:
        """Each thread takes a fixed run of the orders, so the answers do not depend on which is quicker."""
        if not orders or self._deliveries(len(orders[0][0])) < _WORTH_A_THREAD:
            return self._run(orders, self._starts[0], self.watch.stopped)
        count = min(len(self._starts), len(orders))
        edges = [len(orders) * n // count for n in range(count + 1)]
        runs = [partial(self._run, orders[edges[n] : edges[n + 1]], self._starts[n]) for n in range(count)]
        return [priced for run in in_threads(runs, self.watch.stopped) for priced in run]

    def _deliveries(self, size: int) -> int:
        return size * self.instance.source.rows(size) * self.instance.settings.periods

    def _run(self, orders: Sequence[Order], starts: Starts, stop: Stop) -> list[Portfolio | float]:
        return [price(self.instance, members, cutoff=cutoff, stop=stop, starts=starts) for members, cutoff in orders]
