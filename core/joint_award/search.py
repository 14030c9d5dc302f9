"""The best joint award so far and its lower bound, and the ways to make an award. docs/award.md describes the method.

1. *Prices* (prices.py). A program that mixes each part's known plans puts prices on the shared terms, and each part
   is searched at those prices for new plans. Every round gives a Lagrangian bound.
2. *An award* (here). The same program, held to one block for each part, gives an award.
3. *The proof* (proof.py). If the gap is still too wide, the blocks that the prices cannot rule out go into one program.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..model.instance import Instance
from ..model.large_program import LargeProgram, Relaxed
from ..model.solver import Stop, StoppedError
from ..model.summary import played_out
from ..scenarios.source import Floats, Ints
from ..workers.background import Step
from ..workers.pool import Pool
from .accounts import accounts_of
from .block_program import Choice, cut_finder
from .master import Master
from .part_model import PartModel
from .prices import Prices
from .result import Accounts
from .terms import SharedTerms

_NODES_FOR_AN_AWARD = 300
_NOISE = 1e-7  # the part of the usual cost that breaking ties takes off the bound
_SLIVER = 1e-4  # a share that is too small to order
_WORTH_OF_NO_SLIVERS = 1e-7  # the part of the cost that may be given up to be rid of them


class JointSearch:
    """The search for one set's award. `best` and `bound` are true at any moment, so it can be stopped.

    Attributes:
        best: The cheapest award so far that keeps every limit, or None.
        choice: The same award, as the programs have it.
        capacity_worth: By the number of its site, what a unit of capacity is worth at the best award.
    """

    def __init__(
        self,
        terms: SharedTerms,
        names: Sequence[str],
        parts: Sequence[PartModel],
        studies: Sequence[str],
        sections: str,
    ) -> None:
        """`studies` are the parts' studies as JSON, and `sections` is what all of those share."""
        self.terms, self.names, self.parts = terms, names, parts
        self.master = Master(terms, parts)
        self.prices = Prices(self.master, parts, studies, sections)
        self.best: Accounts | None = None
        self.choice: Choice | None = None
        self.capacity_worth: dict[int, float] = {}
        self._proved = -math.inf

    @property
    def cost(self) -> float:
        return self.best.total_cost if self.best else math.inf

    @property
    def bound(self) -> float:
        """No allowed award costs less."""
        return max(self.prices.bound, self._proved)

    @property
    def instances(self) -> list[Instance]:
        return [part.instance for part in self.parts]

    def raise_bound(self, bound: float) -> None:
        """Record that no allowed award costs less than this."""
        self._proved = max(self._proved, bound)

    def within(self, gap: float) -> bool:
        """Return whether the best award is proved to be within this part of the best possible."""
        noise = _NOISE * self.master.money * len(self.parts)  # it only counts where an award costs next to nothing
        return self.best is not None and self.cost - self.bound <= max(gap * abs(self.cost), noise)

    def find(self, gap: float, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Find prices and a first award. Raises StoppedError once `stop()` is true."""
        if self.prices.mixtures:
            yield from self.prices.find(gap, pool, stop)
            yield Step("Choosing one plan for each part", 0, 1)
            self.award_from_plans(gap, stop)

    def award_from_plans(self, gap: float, stop: Stop) -> None:
        """Make an award of the plans that are known, if every part has some and they fit together.

        The sites in use and the tiers of rebate are settled first: quickly, and then with more care if that is needed.
        """
        master, prices = self.master, self.prices
        if not prices.has_plans:
            return
        if len(master.whole):
            joined = prices.join(prices.mixtures, stop, one_block=False)
            if not (small := joined.is_small):
                joined.program.hold_back(master.per_offer(joined))
            if (shared := joined.program.dive(master.whole)) is not None:
                self.award_with(shared, gap, stop)
            if small and not self.within(gap):
                found = joined.program.search(max(gap / 4, 1e-5), cutoff=self.cost, nodes=_NODES_FOR_AN_AWARD)
                if found.columns is not None:
                    self.award_with(found.columns, gap, stop)
        if self.best is None and prices.mixtures:
            self.award_with(None, gap, stop)

    def award_with(self, shared: Floats | None, gap: float, stop: Stop) -> None:
        """Choose one block of known plans for each part, keeping the sites and the tiers of the solution `shared`."""
        # A plan that is far from the best at the prices is seldom of use, so those are tried last.
        near_best = self.prices.near_best(max(gap, 1e-3) * self.master.money * len(self.parts))
        for mixtures in (near_best, self.prices.mixtures):
            joined = self.prices.join(mixtures, stop, one_block=True, fixed=shared)
            columns = joined.program.search(max(gap / 4, 1e-5), nodes=_NODES_FOR_AN_AWARD).columns
            if columns is not None:
                own = [joined.of_part(number, columns) for number in range(len(self.parts))]
                parts = [mixtures[n].mixed(each) if n in mixtures else (None, each) for n, each in enumerate(own)]
                self.offer(Choice(columns[: self.master.width], parts), gap, stop)
                return

    def offer(self, choice: Choice, gap: float, stop: Stop) -> None:
        """Find the best plans within a choice's blocks, and keep the award if it is the best so far."""
        worth: dict[int, float] = {}
        with suppress(StoppedError, ArithmeticError):  # the choice as it stands is then checked below, like any other
            choice, worth = self._polished(choice, gap, stop)
        plans, forms = [], self.prices.forms
        for number, (part, (key, columns)) in enumerate(zip(self.parts, choice.parts, strict=True)):
            form = forms.get(number)
            if form and not form.allows(form.key(columns)):
                form.relaxed = False
            else:
                plan = part.block(key).plan(columns) if key else forms[number].plan(columns)
                plans.append(played_out(part.instance, plan))
        if len(plans) < len(self.parts):
            return
        accounts = accounts_of(self.terms, self.names, self.instances, plans)
        if not accounts.exceeded and accounts.total_cost < self.cost:
            self.best, self.choice, self.capacity_worth = accounts, choice, worth

    def _polished(self, choice: Choice, gap: float, stop: Stop) -> tuple[Choice, dict[int, float]]:
        """Return the best choice with the same whole variables, and what capacity is worth there, by site."""
        blocks = {number: self.parts[number].block(key) for number, (key, _) in enumerate(choice.parts) if key}
        pieces = [
            (blocks[number].with_cuts() if key else self.prices.forms[number].piece).with_whole_fixed(columns)
            for number, (key, columns) in enumerate(choice.parts)
        ]
        joined = self.master.join(pieces, stop, fixed=choice.shared)
        first_columns = {block: int(joined.starts[number]) for number, block in blocks.items()}
        joined.program.find_cuts = cut_finder(first_columns, min(gap, 1e-5))
        if relaxed := joined.program.relaxation():
            awards = [start + block.at["award"] for block, start in first_columns.items()]
            relaxed = _without_slivers(joined.program, relaxed, np.concatenate([np.zeros(0, dtype=np.intp), *awards]))
        for block in blocks.values():
            block.rest()
        if relaxed is None:
            return choice, {}
        _, columns, duals = relaxed
        parts = [(key, joined.of_part(number, columns)) for number, (key, _) in enumerate(choice.parts)]
        limits = zip(self.master.limits, self.master.limit_prices(duals).tolist(), strict=True)
        return replace(choice, parts=parts), {limit.index: worth for limit, worth in limits if limit.kind == "capacity"}


def _without_slivers(program: LargeProgram, relaxed: Relaxed, awards: Ints) -> Relaxed:
    """Return the solution with its tiny `awards` at 0, if that costs next to nothing. Inexact cuts leave them."""
    value, columns, _ = relaxed
    m = program.matrices
    slivers = awards[(columns[awards] > 1e-9) & (columns[awards] < _SLIVER) & (m.lower[awards] == 0)]
    if not len(slivers):
        return relaxed
    m.upper[slivers] = 0
    again = LargeProgram(m, program.cost, 0.0, program.stop)
    again.find_cuts = program.find_cuts
    tidy = again.relaxation()
    return tidy if tidy and tidy[0] <= value + _WORTH_OF_NO_SLIVERS * abs(value) else relaxed
