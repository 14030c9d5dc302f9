"""Works out a review in three stages, each of which can be stopped and keeps what it has.

`solve` gives the award beside today and the lowest quotes. `compare` adds what a brief needs. `explore` tries other
budgets, limits and capacities.
"""

import time
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from math import inf

from ...many_parts.results import PartResult
from ...many_parts.simulating import losses_of_set
from ...many_parts.standings import standing_of
from ...many_parts.tasks import assumed_inputs
from ...model.solver import Stop, StoppedError
from ...study import InputError, Problem, Study, advice
from ...study.parts import PartSet
from ...study.time_units import periods_in
from ...workers.background import Step
from ...workers.pool import Pool
from ..repricing import award_work
from ..result import Accounts, Award, PartAward
from ..solving import GAP, AwardWork, Memory
from . import trials
from .baselines import lowest_quotes, priced, todays_shares
from .cases import Case
from .review import Review, Trial

_LEAST_SECONDS_FOR_A_TRIAL, _SECONDS_TO_PROVE_A_TRIAL = 30.0, 2.0
_TRIAL_TO_AWARD = 2  # a trial may take this many times as long as the award did
_OTHER_PARTS = Problem("Comparison", "other parts would have a plan, so the totals cannot be compared.")
_NO_AWARD_IN_TIME = Problem("Solver", "it found no such award in the time allowed.")
_DONE = Step("Done", 1, 1)


class Reviewing:
    """The work on one set's review. Each stage is a generator of progress, and replaces `review` as it goes.

    Attributes:
        review: What is known so far. It is None until there is an award.
        award: What the last search ended with, even if that has no plans.
    """

    finished = False  # as every report of background work has

    def __init__(
        self,
        parts: PartSet,
        review: Review | None = None,
        *,
        gap: float = GAP,
        time_limit: float | None = None,
        memory: Memory | None = None,
        saved: Callable[[PartSet], Review | None] = lambda _: None,
    ) -> None:
        """Prepare the work; nothing is solved yet.

        Args:
            review: An earlier one of the same set, to go on from.
            time_limit: Seconds for each solve.
            saved: Returns the saved review of another version of the set, which then need not be solved again.
        """
        parts = parts.as_joint()
        self.review = review
        self.award: Award | None = None
        self._parts, self._gap, self._time_limit, self._memory = parts, gap, time_limit, memory or Memory()
        self._priced = review.priced_set(parts) if review else parts
        self._saved, self._seconds = saved, 0.0
        self._studies: dict[str, Study] = {}

    def search(self, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Find the award, and nothing else.

        Raises:
            InputError: If no part can be awarded, or the limits cannot hold together.
        """
        work, started = award_work(self._parts, self._gap, self._memory), time.monotonic()
        yield from work.steps(pool, stop, self._time_limit)
        self.award, self._priced, self._seconds = work.award(), work.parts, time.monotonic() - started

    def solve(self, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Search, and set even a stopped award beside today. An earlier award stays if it is nearer to its bound."""
        yield from self.search(pool, stop)
        award = self.award
        if award and award.accounts and (self.review is None or award.gap <= self.review.award.gap):
            yield Step("Pricing today's award and the lowest quotes", 0, 1)
            self._studies = {name: self._priced.study(name) for name in _awarded(award)}
            review, results = _beside_baselines(self._priced, self._studies, award, self._seconds), []
            before = {part.part: part for part in review.before.parts}
            for done, part in enumerate(award.parts):
                yield Step("Playing each part through its disruptions", done, len(award.parts))
                if part.plan:
                    results.append(_move(review, self._studies[part.part], before[part.part], part))
                else:
                    results.append(PartResult(part.part, "infeasible", part.problems))
            if self._priced.has_margins:  # its costs are not known until then
                review = yield from self._simulating(review, lambda: False)
            repriced = None if self._priced is self._parts else self._priced.to_dict()
            self.review = replace(review, results=tuple(results), repriced=repriced)
        yield _DONE

    def compare(self, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Add the simulated bad years, the best with today's suppliers only, and what locks and bars cost."""
        with suppress(StoppedError):
            self.review = yield from self._simulating(self._review, stop)
            yield from self._try(trials.comparisons(self._priced, self._review), pool, stop)
            self.review = replace(self._review, compared=True)
        yield _DONE

    def explore(self, pool: Pool | None, stop: Stop) -> Iterator[Step]:
        """Add what each limit costs, what more capacity is worth, and what each step of budget buys."""
        with suppress(StoppedError):
            yield from self._try(trials.limit_trials(self._priced, self._review), pool, stop)
            yield from self._try(trials.budget_trials(self._priced, self._review), pool, stop)
            self.review = replace(self._review, explored=True)
        yield _DONE

    @property
    def _review(self) -> Review:
        assert self.review is not None
        return self.review

    def _studies_of(self, accounts: Accounts) -> dict[str, Study]:
        for part in accounts.parts:
            if part.part not in self._studies:
                self._studies[part.part] = self._priced.study(part.part)
        return self._studies

    def _simulating(self, review: Review, stop: Stop) -> Generator[Step, None, Review]:
        """Return the review with the simulated years of the award, of today and of the lowest quotes."""
        if review.case.bad_year:
            return review
        quoted = review.before
        if review.today:
            studies = self._studies_of(review.after)
            quoted, _ = priced(self._priced, studies, {name: lowest_quotes(study) for name, study in studies.items()})
        wanted = [(review.case, review.after), (review.lowest_quotes, quoted)]
        wanted += [(review.today, review.before)] if review.today else []
        cases: list[Case] = []
        for case, accounts in wanted:
            if stop():
                raise StoppedError
            yield Step("Simulating bad years", len(cases), len(wanted))
            cases.append(self._simulated(case, accounts))
        return replace(review, case=cases[0], lowest_quotes=cases[1], today=cases[2] if review.today else None)

    def _simulated(self, case: Case, accounts: Accounts) -> Case:
        """Every case meets the same years. A set that cannot be simulated gets no figure.

        With products, the model may count one product's margin for each of its parts, so its cost of disruptions
        gives way to the simulated one.
        """
        try:
            losses = losses_of_set(self._priced, {part.part: part.plan for part in accounts.parts if part.plan})
        except InputError:
            return case
        return case.with_losses(losses, as_cost=self._priced.has_margins)

    def _try(self, wanted: Sequence[Trial], pool: Pool | None, stop: Stop) -> Iterator[Step]:
        done = {(trial.kind, trial.name, trial.amount) for trial in self._review.trials}
        for number, trial in enumerate(wanted):
            if (trial.kind, trial.name, trial.amount) in done:
                continue
            if trials.is_the_award(self._priced, self._review, trial):
                trial = replace(trial, case=self._review.case)
            else:
                step = Step(f"Solving again under other terms, {number + 1} of {len(wanted)}", number, len(wanted))
                trial = yield from self._solved(trial, step, pool, stop)
            self.review = replace(self._review, trials=(*self._review.trials, trial))

    def _solved(self, trial: Trial, step: Step, pool: Pool | None, stop: Stop) -> Generator[Step, None, Trial]:
        yield step
        try:
            parts = trials.set_for(self._priced, trial)
            if earlier := self._recall(parts):
                award = earlier.award
            else:
                award = yield from self._awarding(parts, step, pool, stop)
        except InputError as error:
            return replace(trial, problems=error.problems)
        if award.accounts is None:
            return replace(trial, problems=(_NO_AWARD_IN_TIME,))
        if _awarded(award) != _awarded(self._review.award):
            return replace(trial, problems=(_OTHER_PARTS,))
        case = Case.of(award.accounts, self._studies_of(award.accounts), award.lower_bound)
        if self._priced.has_margins or trial.kind in ("present_suppliers", "budget", "budget_step"):
            case = self._simulated(case, award.accounts)
        return replace(trial, case=case)

    def _recall(self, parts: PartSet) -> Review | None:
        """Return a finished review of this very set, such as that from before a lock, if it is priced as given."""
        found = self._saved(parts)
        return found if found and found.award.status != "partial" and found.repriced is None else None

    def _awarding(self, parts: PartSet, step: Step, pool: Pool | None, stop: Stop) -> Generator[Step, None, Award]:
        """Solve one trial. Once it is within the gap, it gets only a moment more to be proved."""
        seconds = min(max(_LEAST_SECONDS_FOR_A_TRIAL, _TRIAL_TO_AWARD * self._review.seconds), self._time_limit or inf)
        work, enough = AwardWork(parts, self._gap, self._memory), inf

        def should_stop() -> bool:
            return stop() or time.monotonic() > enough

        for own in work.steps(pool, should_stop, seconds):
            if enough == inf and not own.done and work.award().status != "partial":
                enough = time.monotonic() + _SECONDS_TO_PROVE_A_TRIAL
            yield step
        if stop():
            raise StoppedError
        return work.award()


def _beside_baselines(parts: PartSet, studies: Mapping[str, Study], award: Award, seconds: float) -> Review:
    assert award.accounts is not None
    quotes = {name: lowest_quotes(study) for name, study in studies.items()}
    current = {name: shares for name, study in studies.items() if (shares := todays_shares(study))}
    before, lowest = priced(parts, studies, quotes)
    today = None
    if current:
        before, today = priced(parts, studies, quotes | current)
    case = Case.of(award.accounts, studies, award.lower_bound)
    return Review(award, case, today, lowest, before, tuple(name for name in studies if name not in current), seconds)


def _awarded(award: Award) -> list[str]:
    return [part.part for part in award.parts if part.plan]


def _move(review: Review, study: Study, before: PartAward, after: PartAward) -> PartResult:
    """Return a part's change as the ranking and the exposure take it."""
    assert before.plan is not None and after.plan is not None
    yearly_demand = study.settings.demand * (study.settings.periods_a_year or 1)
    has_today = after.part not in review.without_today
    return PartResult(
        after.part,
        "complete" if review.award.status == "complete" else "approximate",
        before=standing_of(study, before.plan),
        after=standing_of(study, after.plan),
        plan=after.plan,
        has_today=has_today,
        today_breaks_rules=has_today
        and any(b.kind == "rule" and b.name == after.part for b in review.baseline.breaches),
        extra_weeks=periods_in("year", "week") * after.plan.extra_stock / yearly_demand,
        volume=yearly_demand,
        warnings=tuple(advice.warnings(study)),
        assumed=assumed_inputs(study, len(after.plan.suppliers)),
    )
