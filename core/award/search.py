"""Finds the joint award and its lower bound. docs/award.md describes the method.

1. *Prices.* A program that mixes each part's known plans puts prices on the shared terms, and each part is searched at
   those prices for new plans. Every round gives a Lagrangian bound.
2. *An award.* The same program, held to one block for each part, gives an award.
3. *The proof.* If the gap is still too wide, the blocks that the prices cannot rule out go into one program with cuts.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..model.instance import Instance
from ..model.matrices import Rows
from ..model.solver import FindCuts, Stop, StoppedError
from ..model.summary import played_out
from ..scenarios.source import Floats
from ..workers.background import Step
from ..workers.pool import Pool
from .accounts import accounts_of
from .master import Joined, Master
from .mixtures import Mixture
from .part_model import Block, Key, OpenForm, PartModel
from .pieces import one_of
from .result import Accounts
from .tasks import Order, Searched, search_all
from .terms import SharedTerms

_MOST_ROUNDS = 60
_STEADYING = 0.5  # the weight of the best prices so far in the next ones
_FIRST_PENALTY, _PENALTY_GROWTH, _HIGHEST_PENALTY = 0.03, 3, 1e4  # multiples of a limit's worth
_PRICES_SETTLED = 5e-5  # the prices need be no better than this part of the cost, since the proof goes on from them
_NODES_FOR_AN_AWARD = 300
_SMALL = 40_000  # rows of a program; HiGHS's own search of a larger one is slow, and cannot be stopped
_MOST_BLOCKS = 4_000  # in the program of the proof, besides one for each part


@dataclass(frozen=True)
class Choice:
    """An award as the programs have it: the shared terms' columns, and each part's block and columns.

    A part in its open form has no block.
    """

    shared: Floats
    parts: Sequence[tuple[Key | None, Floats]]


class JointSearch:
    """The search for one set's award. `best` and `bound` are true at any moment, so it can be stopped.

    Attributes:
        best: The cheapest award so far that keeps every limit, or None.
        bound: No allowed award costs less.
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
        self.terms, self.names, self.parts, self._studies, self._sections = terms, names, parts, studies, sections
        self.master = Master(terms, parts)
        self.best: Accounts | None = None
        self.bound = -math.inf
        self.capacity_worth: dict[int, float] = {}
        self._open = {number: OpenForm(part) for number, part in enumerate(parts) if part.riskless}
        self._mixtures = {number: Mixture() for number, part in enumerate(parts) if not part.riskless}
        self._searched: dict[int, tuple[Order, Searched]] = {}  # each part's last search
        self._best_choice: Choice | None = None
        # The dual values with the best bound so far, that bound, and its part that is not from the searched parts.
        self._duals, self._priced_bound, self._shared_bound = np.zeros(0), -math.inf, 0.0

    @property
    def cost(self) -> float:
        return self.best.total_cost if self.best else math.inf

    def within(self, gap: float) -> bool:
        """Return whether the best award is proved to be within this part of the best possible."""
        return self.best is not None and self.cost - self.bound <= gap * abs(self.cost)

    def find(self, gap: float, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Find prices and a first award. Raises StoppedError once `stop()` is true."""
        if self._mixtures:
            yield from self._find_prices(gap, pool, stop)
            yield self._step("Choosing one plan for each part")
            self.award_from_plans(gap, stop)

    def award_from_plans(self, gap: float, stop: Stop) -> None:
        """Make an award of the plans that are known, if every part has some and they fit together.

        The sites in use and the tiers of rebate are settled first, quickly and then with more care if that is needed.
        """
        if not all(mixture.keys for mixture in self._mixtures.values()):
            return
        if len(self.master.whole):
            joined = self._join_mixtures(self._mixtures, stop, one_block=False)
            if not (small := _is_small(joined)):
                joined.program.hold_back(self.master.per_offer(joined))
            if (shared := joined.program.dive(self.master.whole)) is not None:
                self._award_with(shared, gap, stop)
            if small and not self.within(gap):
                found = joined.program.search(max(gap / 4, 1e-5), cutoff=self.cost, nodes=_NODES_FOR_AN_AWARD)
                if found.columns is not None:
                    self._award_with(found.columns, gap, stop)
        if self.best is None and self._mixtures:
            self._award_with(None, gap, stop)

    def _award_with(self, shared: Floats | None, gap: float, stop: Stop) -> None:
        """Choose one block of known plans for each part, keeping the sites and tiers of the solution `shared`."""
        margins = [math.inf]
        if len(self._duals):  # a plan that is far from the best at the prices is seldom of use
            margins.insert(0, max(gap, 1e-3) * self.master.money * len(self.parts))
        for margin in margins:
            mixtures = self._mixtures
            if margin < math.inf:
                prices = self.master.prices(self._duals)
                mixtures = {number: mixture.near_best(prices[number], margin) for number, mixture in mixtures.items()}
            joined = self._join_mixtures(mixtures, stop, one_block=True, fixed=shared)
            columns = joined.program.search(max(gap / 4, 1e-5), nodes=_NODES_FOR_AN_AWARD).columns
            if columns is not None:
                own = [joined.of_part(number, columns) for number in range(len(self.parts))]
                parts = [mixtures[n].mixed(each) if n in mixtures else (None, each) for n, each in enumerate(own)]
                self.offer(Choice(columns[: self.master.width], parts), gap, stop)
                return

    def prove(self, gap: float, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Narrow the gap to this part of the cost, or as far as the program that can be held allows."""
        if self.within(gap):
            return
        blocks: dict[int, list[Block]] = {}
        beyond = math.inf  # the least cost of an award with a block that is left out
        if self._mixtures:
            margin = self.cost * (1 - gap / 2) - self._priced_bound
            yield from self._search_parts(
                self.master.prices(self._duals), gap / 10, margin, pool, stop, "Listing options"
            )
            blocks, beyond = self._blocks_in_question(margin)
        while not self.within(gap):
            yield self._step("Proving the award")
            before = self._cut_count(), self._relaxed_forms(), self.cost
            joined, first_columns = self._join_blocks(blocks, stop)
            if _is_small(joined):
                self._prove_in_highs(joined, first_columns, beyond, gap, stop)
            else:
                yield from self._prove_by_branching(joined, first_columns, beyond, gap, stop)
            if stop():
                raise StoppedError
            if before == (self._cut_count(), self._relaxed_forms(), self.cost):
                return

    def _prove_in_highs(
        self, joined: Joined, first_columns: dict[Block, int], beyond: float, gap: float, stop: Stop
    ) -> None:
        """Search the program once with the cuts that are known. The award that it finds gets new ones."""
        if first_columns:  # cuts at the relaxation's optimum make the search far shorter
            joined.program.find_cuts = self._cut_finder(first_columns, gap)
            relaxed = joined.program.relaxation()
            self.bound = max(self.bound, min(beyond, relaxed[0] if relaxed else math.inf))
            if self.within(gap):
                return
        found = joined.program.search(gap / 2, cutoff=self._cutoff(gap))
        self.bound = max(self.bound, min(beyond, found.bound))
        if found.columns is not None:
            self.offer(self._choice_of(joined, first_columns, found.columns), gap, stop)

    def _prove_by_branching(
        self, joined: Joined, first_columns: dict[Block, int], beyond: float, gap: float, stop: Stop
    ) -> Iterator[Step]:
        """Branch on a program that is too large for HiGHS's own search, adding its rows only as they are needed."""
        program, forms = joined.program, self._relaxed_forms()
        find_broken = program.hold_back(self.master.per_offer(joined))
        find_cuts = self._cut_finder(first_columns, gap)

        def find_rows(solution: Floats) -> Rows | None:
            return find_broken(solution) or find_cuts(solution)

        def at_root(solution: Floats) -> Rows | None:
            self.bound = max(self.bound, min(beyond, float(program.cost @ solution)))
            return find_rows(solution)

        program.find_cuts = at_root
        program.relaxation()
        if not self.within(gap):
            yield self._step("Choosing the sites")
            program.find_cuts = None  # a dive needs no exact figures
            if (shared := program.dive(self.master.whole)) is not None:
                self._award_with(shared, gap, stop)
        program.find_cuts = find_rows
        nodes = program.branch(self.master.whole, lambda: self._cutoff(gap))
        while not self.within(gap) and self.bound < beyond and forms == self._relaxed_forms():
            yield self._step("Proving the award")
            if (found := next(nodes, None)) is None:
                return
            self.bound = max(self.bound, min(beyond, found.bound))
            if found.columns is not None:
                self.offer(self._choice_of(joined, first_columns, found.columns), gap, stop)

    def _cutoff(self, gap: float) -> float:
        """Return the cost above which an award is of no interest."""
        return self.cost - 0.9 * gap * abs(self.cost) if self.best else math.inf

    def _relaxed_forms(self) -> list[bool]:
        return [form.relaxed for form in self._open.values()]

    def offer(self, choice: Choice, gap: float, stop: Stop) -> None:
        """Find the best plans within a choice's blocks, and keep the award if it is the best so far."""
        worth: dict[int, float] = {}
        with suppress(StoppedError, ArithmeticError):  # the choice as it stands is then checked below, like any other
            choice, worth = self._polished(choice, gap, stop)
        plans = []
        for number, (part, (key, columns)) in enumerate(zip(self.parts, choice.parts, strict=True)):
            form = self._open.get(number)
            if form and not form.allows(form.key(columns)):
                form.relaxed = False
            else:
                plan = part.block(key).plan(columns) if key else self._open[number].plan(columns)
                plans.append(played_out(part.instance, plan))
        if len(plans) < len(self.parts):
            return
        accounts = accounts_of(self.terms, self.names, self.instances, plans)
        if not accounts.exceeded and accounts.total_cost < self.cost:
            self.best, self._best_choice, self.capacity_worth = accounts, choice, worth

    @property
    def instances(self) -> list[Instance]:
        return [part.instance for part in self.parts]

    def _find_prices(self, gap: float, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Column generation. A limit may be exceeded at a penalty that grows, which keeps the early prices modest."""
        master, tolerance = self.master, max(gap / 10, _PRICES_SETTLED / 5)
        prices = [np.zeros(part.uses.end) for part in self.parts]
        yield from self._search_parts(prices, tolerance, 0.0, pool, stop, "Solving each part alone")
        if not all(mixture.keys for mixture in self._mixtures.values()):
            return
        penalties, steadying = np.full(len(master.limits), _FIRST_PENALTY), 0.0
        for number in range(1, _MOST_ROUNDS + 1):
            joined = self._join_mixtures(self._mixtures, stop, one_block=False, penalties=penalties)
            if (relaxed := joined.program.relaxation()) is None:
                return
            value, columns, duals = relaxed
            exceeded = columns[master.excess] > 1e-7 * joined.program.matrices.size[master.excess]
            if not exceeded.any() and value - self._priced_bound <= max(gap / 4, _PRICES_SETTLED) * abs(value):
                return
            if penalties[exceeded].max(initial=0) > _HIGHEST_PENALTY:
                return
            if steadying:
                duals = steadying * self._duals + (1 - steadying) * duals
            duals, shared_bound = master.lagrangian(joined, duals, list(self._mixtures))
            count = self._plan_count()
            words = f"Pricing what the parts share, round {number}"
            yield from self._search_parts(master.prices(duals), tolerance, 0.0, pool, stop, words)
            bound = shared_bound + math.fsum(found.bound for _, found in self._searched.values())
            if bound > self._priced_bound:
                self._duals, self._priced_bound, self._shared_bound = duals, bound, shared_bound
                self.bound = max(self.bound, bound)
            stuck = self._plan_count() == count
            if stuck and not steadying and not exceeded.any():
                return
            steadying = 0.0 if stuck else _STEADYING
            if stuck or value - bound <= 10 * _FIRST_PENALTY**2 * abs(value):
                penalties[exceeded] *= _PENALTY_GROWTH

    def _search_parts(
        self, prices: list[Floats], tolerance: float, margin: float, pool: Pool | None, stop: Stop, words: str
    ) -> Iterator[Step]:
        """Search each part whose prices have changed since its last search."""
        wanted = {}
        for number in self._mixtures:
            order = Order(self.parts[number], self._studies[number], prices[number], tolerance, margin)
            last = self._searched.get(number, (None,))[0]
            if not last or margin or last.tolerance > tolerance or not np.array_equal(last.prices, order.prices):
                wanted[number] = order
        numbers, orders = list(wanted), list(wanted.values())
        for done, (position, found) in enumerate(search_all(orders, self._sections, pool, stop), 1):
            self._searched[numbers[position]] = orders[position], found
            for plan in found.plans:
                self._mixtures[numbers[position]].add(*plan)
            yield self._step(words, done, len(orders))

    def _blocks_in_question(self, margin: float) -> tuple[dict[int, list[Block]], float]:
        """Return the blocks within `margin` of their part's best, and the least cost of an award with any other."""
        least = {number: found.bound for number, (_, found) in self._searched.items()}
        above = {
            (number, key): bound - least[number]
            for number, (_, found) in self._searched.items()
            for key, bound in found.bounds.items()
        }
        ranked = sorted(above, key=above.__getitem__)
        kept = {entry for entry in ranked[: _MOST_BLOCKS + len(least)] if above[entry] <= margin}
        if self._best_choice:
            kept |= {(number, key) for number, (key, _) in enumerate(self._best_choice.parts) if key}
        left_out = [above[entry] for entry in ranked if entry not in kept]
        left_out += [found.floor - least[number] for number, (_, found) in self._searched.items()]
        blocks: dict[int, list[Block]] = {number: [] for number in least}
        for number, key in sorted(kept):
            blocks[number].append(self.parts[number].block(key))
        return blocks, self._shared_bound + math.fsum(least.values()) + min(left_out)

    def _join_mixtures(self, mixtures: dict[int, Mixture], stop: Stop, *, one_block: bool, **terms: Any) -> Joined:
        """Return the program that mixes these plans. `terms` are the keywords of `Master.join`."""
        pieces = [
            mixtures[number].piece(one_block=one_block) if number in mixtures else self._open[number].piece
            for number in range(len(self.parts))
        ]
        return self.master.join(pieces, stop, **terms)

    def _join_blocks(self, blocks: dict[int, list[Block]], stop: Stop) -> tuple[Joined, dict[Block, int]]:
        """Return the program in which each part takes one of its blocks, and each block's first column in it."""
        pieces = []
        offsets: dict[Block, tuple[int, int]] = {}  # its part, and its first column within that part
        for number in range(len(self.parts)):
            if number in self._open:
                pieces.append(self._open[number].piece)
                continue
            piece, starts = one_of([block.with_cuts(block.piece.optional()) for block in blocks[number]])
            pieces.append(piece)
            offsets |= {block: (number, start) for block, start in zip(blocks[number], starts, strict=False)}
        joined = self.master.join(pieces, stop)
        return joined, {block: int(joined.starts[number] + start) for block, (number, start) in offsets.items()}

    def _choice_of(self, joined: Joined, first_columns: dict[Block, int], columns: Floats) -> Choice:
        own = {block: columns[start : start + block.piece.width] for block, start in first_columns.items()}
        taken = {id(block.part): (block.key, values) for block, values in own.items() if values[-1] > 0.5}
        parts = [taken.get(id(part)) or (None, joined.of_part(n, columns)) for n, part in enumerate(self.parts)]
        return Choice(columns[: self.master.width], parts)

    def _polished(self, choice: Choice, gap: float, stop: Stop) -> tuple[Choice, dict[int, float]]:
        """Return the best choice with the same whole variables, and what capacity is worth there, by site."""
        blocks = {number: self.parts[number].block(key) for number, (key, _) in enumerate(choice.parts) if key}
        pieces = [
            (blocks[number].with_cuts() if key else self._open[number].piece).with_whole_fixed(columns)
            for number, (key, columns) in enumerate(choice.parts)
        ]
        joined = self.master.join(pieces, stop, fixed=choice.shared)
        first_columns = {block: int(joined.starts[number]) for number, block in blocks.items()}
        joined.program.find_cuts = self._cut_finder(first_columns, min(gap, 1e-5))
        relaxed = joined.program.relaxation()
        for block in blocks.values():
            block.rest()
        if relaxed is None:
            return choice, {}
        _, columns, duals = relaxed
        parts = [(key, joined.of_part(number, columns)) for number, (key, _) in enumerate(choice.parts)]
        limits = zip(self.master.limits, self.master.limit_prices(duals).tolist(), strict=True)
        return replace(choice, parts=parts), {limit.index: worth for limit, worth in limits if limit.kind == "capacity"}

    @staticmethod
    def _cut_finder(first_columns: dict[Block, int], gap: float) -> FindCuts:
        """Return a function that cuts off a solution which misses some block's expected loss by much of the gap."""
        last: dict[Block, bytes] = {}

        def find_cuts(solution: Floats) -> Rows | None:
            rows = []
            for block, start in first_columns.items():
                columns = solution[start : start + block.piece.width]
                if columns[-1] < 1e-6 or last.get(block) == columns.tobytes():
                    continue
                last[block] = columns.tobytes()
                cut = block.tangent(columns / columns[-1])
                if cut @ columns - columns[block.loss] > gap / 20 * block.part.usual_cost:
                    block.add_cut(cut)
                    rows.append(block.cut_rows(cut[None], start))
            return Rows.stacked(rows) if rows else None

        return find_cuts

    def _cut_count(self) -> int:
        return sum(len(cuts) for part in self.parts for cuts in part.cuts.values())

    def _plan_count(self) -> int:
        return sum(len(mixture.keys) for mixture in self._mixtures.values())

    def _step(self, words: str, done: int = 0, total: int = 1) -> Step:
        if self.best and self.cost and self.bound > -math.inf:
            words += f" (within {max(self.cost - self.bound, 0) / abs(self.cost):.2%} of the best possible)"
        return Step(words, done, total)


def _is_small(joined: Joined) -> bool:
    return len(joined.program.matrices.row_upper) <= _SMALL
