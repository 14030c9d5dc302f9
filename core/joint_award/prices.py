"""Puts prices on the shared terms by column generation, which gives each part's plans and a Lagrangian bound."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..model.solver import Stop
from ..scenarios.source import Floats
from ..workers.background import Step
from ..workers.pool import Pool
from .master import Joined, Master
from .mixtures import Mixture
from .part_model import Key, OpenForm, PartModel
from .tasks import Order, Searched, search_all

_MOST_ROUNDS = 60
_STEADYING = 0.5  # the weight of the best prices so far in the next ones
_FIRST_PENALTY, _PENALTY_GROWTH, _HIGHEST_PENALTY = 0.03, 3, 1e4  # multiples of a limit's worth
_SETTLED = 5e-5  # the prices need be no better than this part of the cost, since the proof goes on from them
_MOST_BLOCKS = 4_000  # in the program of the proof, besides one for each part


class Prices:
    """The prices of one set's shared terms, and the plans that were found on the way to them.

    Attributes:
        forms: The open form of each part that nothing can disrupt, by the part's number. Such a part is not searched.
        mixtures: The known plans of every other part.
        bound: No allowed award costs less.
    """

    def __init__(self, master: Master, parts: Sequence[PartModel], studies: Sequence[str], sections: str) -> None:
        """`studies` are the parts' studies as JSON, and `sections` is what all of those share."""
        self._master, self._parts, self._studies, self._sections = master, parts, studies, sections
        self.forms = {number: OpenForm(part) for number, part in enumerate(parts) if part.riskless}
        self.mixtures = {number: Mixture() for number, part in enumerate(parts) if not part.riskless}
        self.bound = -math.inf
        self._searched: dict[int, tuple[Order, Searched]] = {}  # each part's last search
        # The dual values that gave the bound, and the part of the bound that is not from the searched parts.
        self._duals, self._shared_bound = np.zeros(0), 0.0

    @property
    def has_plans(self) -> bool:
        """Whether every searched part has a plan."""
        return all(mixture.keys for mixture in self.mixtures.values())

    def find(self, gap: float, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Improve the prices until they are good enough for this gap. Raises StoppedError once `stop()` is true.

        A limit may be exceeded at a penalty that grows, which keeps the early prices modest.
        """
        master, tolerance = self._master, max(gap / 10, _SETTLED / 5)
        prices = [np.zeros(part.uses.end) for part in self._parts]
        yield from self._search_parts(prices, tolerance, 0.0, pool, stop, "Solving each part alone")
        if not self.has_plans:
            return
        penalties, steadying = np.full(len(master.limits), _FIRST_PENALTY), 0.0
        for number in range(1, _MOST_ROUNDS + 1):
            joined = self.join(self.mixtures, stop, one_block=False, penalties=penalties)
            if (relaxed := joined.program.relaxation()) is None:
                return
            value, columns, duals = relaxed
            exceeded = columns[master.excess] > 1e-7 * joined.program.matrices.size[master.excess]
            if not exceeded.any() and value - self.bound <= max(gap / 4, _SETTLED) * abs(value):
                return
            if penalties[exceeded].max(initial=0) > _HIGHEST_PENALTY:
                return
            if steadying:
                duals = steadying * self._duals + (1 - steadying) * duals
            duals, shared_bound = master.lagrangian(joined, duals, list(self.mixtures))
            count = self._plan_count()
            words = f"Pricing what the parts share, round {number}"
            yield from self._search_parts(master.prices(duals), tolerance, 0.0, pool, stop, words)
            bound = shared_bound + math.fsum(found.bound for _, found in self._searched.values())
            if bound > self.bound:
                self._duals, self.bound, self._shared_bound = duals, bound, shared_bound
            stuck = self._plan_count() == count
            if stuck and not steadying and not exceeded.any():
                return
            steadying = 0.0 if stuck else _STEADYING
            if stuck or value - bound <= 10 * _FIRST_PENALTY**2 * abs(value):
                penalties[exceeded] *= _PENALTY_GROWTH

    def near_best(self, margin: float) -> dict[int, Mixture]:
        """Return each part's plans, without the blocks that are over `margin` dearer than its best at the prices."""
        if not len(self._duals):
            return self.mixtures
        prices = self._master.prices(self._duals)
        return {number: mixture.near_best(prices[number], margin) for number, mixture in self.mixtures.items()}

    def join(self, mixtures: Mapping[int, Mixture], stop: Stop, *, one_block: bool, **terms: Any) -> Joined:
        """Return the program that mixes these plans. `terms` are the keywords of `Master.join`."""
        pieces = [
            mixtures[number].piece(one_block=one_block) if number in mixtures else self.forms[number].piece
            for number in range(len(self._parts))
        ]
        return self._master.join(pieces, stop, **terms)

    def list_blocks(self, margin: float, tolerance: float, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Search each part at the prices for all blocks within `margin` of its best, for `blocks_in_question`."""
        return self._search_parts(self._master.prices(self._duals), tolerance, margin, pool, stop, "Listing options")

    def blocks_in_question(self, margin: float, also: set[tuple[int, Key]]) -> tuple[set[tuple[int, Key]], float]:
        """Return the blocks within `margin` of their part's best, and the least cost of an award with any other.

        Each block is given with its part's number. Those in `also` are always among them.
        """
        least = {number: found.bound for number, (_, found) in self._searched.items()}
        above = {
            (number, key): bound - least[number]
            for number, (_, found) in self._searched.items()
            for key, bound in found.bounds.items()
        }
        ranked = sorted(above, key=above.__getitem__)
        kept = also | {entry for entry in ranked[: _MOST_BLOCKS + len(least)] if above[entry] <= margin}
        left_out = [above[entry] for entry in ranked if entry not in kept]
        left_out += [found.floor - least[number] for number, (_, found) in self._searched.items()]
        return kept, self._shared_bound + math.fsum(least.values()) + min(left_out)

    def _search_parts(
        self, prices: list[Floats], tolerance: float, margin: float, pool: Pool | None, stop: Stop, words: str
    ) -> Iterator[Step]:
        """Search each part whose prices have changed since its last search."""
        wanted = {}
        for number in self.mixtures:
            order = Order(self._parts[number], self._studies[number], prices[number], tolerance, margin)
            last = self._searched.get(number, (None,))[0]
            if not last or margin or last.tolerance > tolerance or not np.array_equal(last.prices, order.prices):
                wanted[number] = order
        numbers, orders = list(wanted), list(wanted.values())
        for done, (position, found) in enumerate(search_all(orders, self._sections, pool, stop), 1):
            self._searched[numbers[position]] = orders[position], found
            for plan in found.plans:
                self.mixtures[numbers[position]].add(*plan)
            yield Step(words, done, len(orders))

    def _plan_count(self) -> int:
        return sum(len(mixture.keys) for mixture in self.mixtures.values())
