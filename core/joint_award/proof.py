"""Narrows the gap that the prices leave, with one program of all the blocks that they cannot rule out."""

import math
from collections import defaultdict
from collections.abc import Iterator

from ..model.large_program import Incumbent
from ..model.matrices import Rows
from ..model.solver import FindCuts, Stop, StoppedError
from ..scenarios.source import Floats
from ..workers.background import Step
from ..workers.pool import Pool
from .block_program import BlockProgram, cut_finder
from .part_model import Block
from .search import JointSearch

_ROUGH_GAIN = 0.015  # once a round raises the relaxation by less than this part, it is roughly right
_PROVING = Step("Proving the award", 0, 1)


class Proof:
    """Raises a search's bound, and improves its award, until they are within `gap` or no more can be done."""

    def __init__(self, search: JointSearch, gap: float, stop: Stop) -> None:
        self._search, self._gap, self._stop = search, gap, stop
        self._beyond = math.inf  # the least cost of an award with a block that is left out

    def steps(self, pool: Pool | None) -> Iterator[Step]:
        """Do the work, yielding progress. Raises StoppedError once `stop()` is true."""
        search, gap, prices = self._search, self._gap, self._search.prices
        if search.within(gap):
            return
        blocks: dict[int, list[Block]] = defaultdict(list)
        if prices.mixtures:
            margin = search.cost * (1 - gap / 2) - prices.bound
            yield from prices.list_blocks(margin, gap / 10, pool, self._stop)
            chosen = {(n, key) for n, (key, _) in enumerate(search.choice.parts if search.choice else ()) if key}
            kept, self._beyond = prices.blocks_in_question(margin, chosen)
            for number, key in sorted(kept):
                blocks[number].append(search.parts[number].block(key))
        while not search.within(gap):
            yield _PROVING
            before = self._progress()
            whole = BlockProgram(search.master, blocks, prices.forms, self._stop)
            if whole.joined.is_small:
                self._search_in_highs(whole)
            else:
                yield from self._branch(whole)
            if self._stop():
                raise StoppedError
            if self._progress() == before:
                return

    def _search_in_highs(self, whole: BlockProgram) -> None:
        """Search the program once with the cuts that are known. The award that it finds gets new ones."""
        program = whole.joined.program
        if whole.first_columns:  # cuts at the relaxation's optimum make the search far shorter
            program.find_cuts = cut_finder(whole.first_columns, self._gap)
            relaxed = program.relaxation()
            self._record(whole, Incumbent(None, relaxed[0] if relaxed else math.inf))
        if not self._search.within(self._gap):
            self._record(whole, program.search(self._gap / 2, cutoff=self._cutoff()))

    def _branch(self, whole: BlockProgram) -> Iterator[Step]:
        """Branch on a program that is too large for HiGHS's own search, adding its rows only as they are needed."""
        search, program, relaxed_forms = self._search, whole.joined.program, self._relaxed_forms()
        find_broken = program.hold_back(search.master.per_offer(whole.joined))
        find_cuts = cut_finder(whole.first_columns, self._gap)

        def find_rows(solution: Floats) -> Rows | None:
            return find_broken(solution) or find_cuts(solution)

        # Without any award yet, one is made as soon as the relaxation is roughly right.
        for least_gain in (_ROUGH_GAIN, 0.0) if search.best is None else (0.0,):
            self._tighten(whole, find_rows, least_gain)
            if search.within(self._gap):
                return
            yield Step("Choosing the sites", 0, 1)
            program.find_cuts = None  # a dive needs no exact figures
            if (shared := program.dive(search.master.whole)) is not None:
                search.award_with(shared, self._gap, self._stop)
        program.find_cuts = find_rows
        nodes = program.branch(search.master.whole, self._cutoff)
        while not search.within(self._gap) and search.bound < self._beyond and relaxed_forms == self._relaxed_forms():
            yield _PROVING
            if (found := next(nodes, None)) is None:
                return
            self._record(whole, found)

    def _tighten(self, whole: BlockProgram, find_rows: FindCuts, least_gain: float) -> None:
        """Add rows to the relaxation while a round raises it by at least this part. Each round's optimum is a bound."""
        program, last = whole.joined.program, -math.inf

        def record_and_find_rows(solution: Floats) -> Rows | None:
            nonlocal last
            value = float(program.cost @ solution)
            self._record(whole, Incumbent(None, value))
            gain, last = value - last, value
            return None if least_gain and gain < least_gain * abs(value) else find_rows(solution)

        program.find_cuts = record_and_find_rows
        program.relaxation()

    def _record(self, whole: BlockProgram, found: Incumbent) -> None:
        self._search.raise_bound(min(self._beyond, found.bound))
        if found.columns is not None:
            self._search.offer(whole.choice(found.columns), self._gap, self._stop)

    def _cutoff(self) -> float:
        """Return the cost above which an award is of no interest."""
        cost = self._search.cost
        return cost - 0.9 * self._gap * abs(cost) if self._search.best else math.inf

    def _relaxed_forms(self) -> list[bool]:
        return [form.relaxed for form in self._search.prices.forms.values()]

    def _progress(self) -> tuple[int, list[bool], float]:
        """Return what must have changed for another search to find more: the cuts, the open forms or the award."""
        cuts = sum(len(cuts) for part in self._search.parts for cuts in part.cuts.values())
        return cuts, self._relaxed_forms(), self._search.cost
