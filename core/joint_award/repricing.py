"""The joint award of a set with products: `AwardWork` at several derived costs of a unit short."""

import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from ..many_parts.repricing import Rounds
from ..model.solver import Stop
from ..products.years import Plans
from ..study import InputError
from ..study.parts import PartSet
from ..workers.background import Step
from ..workers.pool import Pool
from .present_sites import with_present_sites_only
from .result import Award
from .solving import GAP, TIME_LIMIT, AwardWork, Memory

NOT_PROVED = (
    "Each part's cost of a unit short is derived from the products' margins, which is only a guide. The total cost and "
    "the lower bound hold for those derived costs, so the award is not proved to be the best."
)


def award_work(parts: PartSet, gap: float = GAP, memory: Memory | None = None) -> "AwardWork | RepricedWork":
    """Return the work that finds a set's joint award. Raises InputError if the gap is out of range."""
    return RepricedWork(parts, gap, memory) if parts.has_margins else AwardWork(parts, gap, memory)


class RepricedWork:
    """Like AwardWork, but it awards the parts in several rounds and keeps the award with the least simulated cost."""

    def __init__(self, parts: PartSet, gap: float = GAP, memory: Memory | None = None) -> None:
        self._memory = memory or Memory()
        self._first = AwardWork(parts, gap, self._memory)
        self.gap = self._first.gap
        self._opening_notes = self._first.award().notes  # such as that a set at once is awarded over time
        self._rounds: Rounds[Award] = Rounds(self._first.parts)

    @property
    def parts(self) -> PartSet:
        """The set with the costs of a unit short at which the kept award is priced."""
        return self._rounds.best[0] if self._rounds.best else self._first.parts

    def steps(self, pool: Pool | None, should_stop: Stop, time_limit: float | None = None) -> Iterator[Step]:
        """Do the work, yielding progress. The time limit is for all rounds together.

        Raises:
            InputError: If no part can be awarded, or the limits cannot hold together.
        """
        rounds, deadline = self._rounds, time.monotonic() + (time_limit or TIME_LIMIT)
        while rounds.pending:
            work = AwardWork(rounds.pending, self.gap, self._memory) if rounds.count else self._first
            for step in work.steps(pool, should_stop, max(deadline - time.monotonic(), 1e-3)):
                yield replace(step, words=f"Round {rounds.count + 1}: {step.words}") if rounds.count else step
            award = work.award()
            if award.accounts is None or should_stop() or time.monotonic() >= deadline:
                return
            yield Step("Playing the award through simulated years", 0, 1)
            rounds.record(award, *_plans_and_shared_cost(award))
        with suppress(InputError):  # today's suppliers alone may be unable to keep the limits
            yield from self._try_present_sites(pool, should_stop, deadline)

    def _try_present_sites(self, pool: Pool | None, should_stop: Stop, deadline: float) -> Iterator[Step]:
        """Keep to today's suppliers if that is cheaper in simulated years, and within the gap at the derived costs."""
        assert self._rounds.best is not None
        priced, kept = self._rounds.best
        present = priced.present_sites
        if not present or kept.accounts is None or kept.lower_bound is None or kept.accounts.sites.keys() <= present:
            return
        narrowed = with_present_sites_only(priced)
        if narrowed.derived_costs != priced.derived_costs:  # the kept bound would not hold for its costs
            return
        work = AwardWork(narrowed, self.gap, self._memory)
        for step in work.steps(pool, should_stop, max(deadline - time.monotonic(), 1e-3)):
            yield Step("Trying today's suppliers only", step.done, step.total)
        # That search's own bound holds only among today's suppliers.
        award = replace(work.award(), status="approximate", lower_bound=kept.lower_bound, notes=kept.notes)
        if award.total_cost is not None and award.gap <= self.gap * abs(award.total_cost):
            self._rounds.keep_if_cheaper(priced, award, *_plans_and_shared_cost(award))

    def award(self) -> Award:
        """Return the best award so far. It is never `complete`."""
        rounds = self._rounds
        award = rounds.best[1] if rounds.best else self._first.award()
        notes = [*self._opening_notes, NOT_PROVED]
        status = "approximate" if award.status == "complete" else award.status
        return replace(award, status=status, notes=tuple(dict.fromkeys([*notes, *award.notes])))


def _plans_and_shared_cost(award: Award) -> tuple[Plans, float]:
    """Return an award's plans, and what it pays beyond them, less rebates."""
    assert award.accounts is not None
    plans = {part.part: part.plan for part in award.parts if part.plan}
    return plans, award.accounts.qualification - award.accounts.rebates
