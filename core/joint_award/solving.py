"""From a set of parts to its joint award."""

import json
import math
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace

from ..front.conflict import allowed_portfolio, conflict
from ..front.result import Status
from ..many_parts.solving import Inputs
from ..model.solver import Stop, StoppedError
from ..study import InputError, Problem, parse_study
from ..study.advice import missing_for
from ..study.parts import PartSet, edits
from ..study.rules import rules_of
from ..workers.background import Step
from ..workers.pool import Pool
from .conflict import any_award
from .open_program import OpenProgram
from .part_model import PartModel
from .proof import Proof
from .result import PROVED, Award, PartAward
from .search import JointSearch
from .terms import SharedTerms

GAP = 1e-3
TIME_LIMIT = 600.0  # seconds, where none is given
_SMALL = 3_000  # offers, of which one that can be disrupted counts 50 times
_SECONDS_TO_PROVE = 30.0  # for a small set that is within its gap already
_SECONDS_TO_FINISH = 4.0  # for each step of making an award, after a stop
_NOW_OVER_TIME = (
    "This set has its disruptions at once. A joint award needs them over time, and is worked out that way, so its "
    "costs differ from those of the parts solved alone."
)
_NO_AWARD = Problem("Solver", "the work was stopped before there was an award. Solve again, with more time.")


@dataclass
class Memory:
    """What solving leaves for the next solve of like parts, such as under another budget. It only saves time."""

    parts: dict[tuple[str, str, tuple[bool, ...]], PartModel] = field(default_factory=dict)


class AwardWork:
    """One solve of a joint award. `award()` gives the best so far, at any moment between two of its steps."""

    def __init__(self, parts: PartSet, gap: float = GAP, memory: Memory | None = None) -> None:
        """Raises InputError if the gap is out of range."""
        if not 0 <= gap < 1:
            raise InputError(
                [Problem("Gap", f"{gap:g} is out of range. Give a number from 0 to below 1, such as 0.001.")]
            )
        self.gap, self._memory = max(gap, PROVED), memory or Memory()
        self._notes = [] if parts.over_time else [_NOW_OVER_TIME]
        over_time = parts if parts.over_time else edits.change_settings(parts, {"disruptions": "over_time"})
        self.parts = over_time.as_joint()
        self._left_out: dict[str, tuple[Problem, ...]] = {}
        self._search: JointSearch | None = None

    def steps(self, pool: Pool | None, should_stop: Stop, time_limit: float | None = None) -> Iterator[Step]:
        """Do the work, yielding progress. After `time_limit` seconds, or once `should_stop()` is true, it ends early.

        Raises:
            InputError: If no part can be awarded, or the limits cannot hold together.
        """
        deadline = time.monotonic() + (time_limit or TIME_LIMIT)
        stop = _until(deadline, should_stop)
        try:
            yield from self._prepare(stop)
            with closing(self._solve(pool, stop)) as steps:
                yield from map(self._with_gap, steps)
        except StoppedError:
            reason = "The time limit was reached" if time.monotonic() >= deadline else "The solve was cancelled"
            self._finish_early(f"{reason}, so a better award may exist.")
        except ArithmeticError as error:
            self._finish_early(f"The solver failed, so a better award may exist. {error}.")
        except InputError as error:
            if self._search is None or any(problem.code == "limits_conflict" for problem in error.problems):
                raise
            self._finish_early(f"The solve ended early. {error.problems[0].place}: {error.problems[0].text}")

    def award(self) -> Award:
        """Return the best award so far."""
        search = self._search
        accounts = search.best if search else None
        awarded = {part.part: part for part in accounts.parts} if accounts else {}
        parts = tuple(
            awarded.get(name) or PartAward(name, problems=self._left_out.get(name, (_NO_AWARD,)))
            for name in self.parts.parts
        )
        status: Status = "partial"
        bound = None
        if search and search.bound > -math.inf:
            bound = min(search.bound, search.cost)
            status = "complete" if search.within(PROVED) else "approximate" if search.within(self.gap) else "partial"
        if search and accounts:
            worth = {
                search.terms.sites[number].name: max(amount, 0.0) for number, amount in search.capacity_worth.items()
            }
            sites = {name: replace(site, capacity_worth=worth.get(name)) for name, site in accounts.sites.items()}
            accounts = replace(accounts, sites=sites)
        return Award(status, bound, parts, accounts, tuple(self._notes))

    def _prepare(self, stop: Stop) -> Iterator[Step]:
        inputs, models, studies = Inputs(self.parts), {}, []
        for done, (name, part) in enumerate(self.parts.parts.items()):
            if stop():
                raise StoppedError
            if done % 50 == 0:
                yield Step("Reading the parts", done, len(self.parts.parts))
            try:
                if problems := _not_bought(self.parts, name) or self.parts.obstacles(name):
                    raise InputError(problems)
                study = json.dumps(inputs.study(name), sort_keys=True)
                shared = tuple(self.parts.sites[site].capacity is not None for site in part.offers)
                models[name] = self._part_model(study, inputs.large_sections, shared, stop)
                studies.append(study)
            except InputError as error:
                self._left_out[name] = error.problems
        if not models:
            name, problems = next(iter(self._left_out.items()))
            raise InputError(problems).within(f"No part can be awarded. Part “{name}”")
        terms = SharedTerms.of(self.parts, list(models))
        self._notes += terms.notes
        self._search = JointSearch(terms, list(models), list(models.values()), studies, inputs.large_sections)

    def _part_model(self, text: str, sections: str, shared: tuple[bool, ...], stop: Stop) -> PartModel:
        """Raises InputError if the part lacks an input, or its own rules conflict."""
        if (key := (text, sections, shared)) in self._memory.parts:
            return self._memory.parts[key]
        study = parse_study(json.loads(text) | json.loads(sections))
        if problems := missing_for(study, study.candidates, apart=study.settings.min_separation > 0):
            raise InputError(problems)
        ruled = any(rule.field not in ("max_suppliers", "max_share", "tariff") for rule in rules_of(study))
        if ruled and allowed_portfolio(study, stop, shares=True) is None:
            raise conflict(study, stop)
        model = self._memory.parts[key] = PartModel(study, shared)
        return model

    def _solve(self, pool: Pool | None, stop: Stop) -> Generator[Step, None, None]:
        search = self._search
        assert search is not None
        gap = self.gap if search.terms.link_the_parts else PROVED  # parts that share nothing get their own best plans
        yield from search.find(gap, pool, stop)
        if search.best is None and not all(part.riskless for part in search.parts):
            yield Step("Checking that the limits can hold", 0, 1)
            search.offer(any_award(search, stop), gap, stop)
        yield from Proof(search, gap, stop).steps(pool)
        if search.best is None:
            search.offer(any_award(search, stop), gap, stop)
        if not search.within(self.gap):
            self._notes.append("The search could not prove the gap that was asked for, so a better award may exist.")
        elif sum(part.uses.offers * (1 if part.riskless else 50) for part in search.parts) <= _SMALL:
            with suppress(StoppedError):
                yield from Proof(search, PROVED, _until(time.monotonic() + _SECONDS_TO_PROVE, stop)).steps(pool)

    def _with_gap(self, step: Step) -> Step:
        """Return the step, with how good the award is so far."""
        search = self._search
        if not (search and search.best and search.cost and search.bound > -math.inf):
            return step
        gap = max(search.cost - search.bound, 0) / abs(search.cost)
        return replace(step, words=f"{step.words} (within {gap:.2%} of the best possible)")

    def _finish_early(self, note: str) -> None:
        search = self._search
        if search and search.best is None:
            with suppress(StoppedError, ArithmeticError):
                search.award_from_plans(self.gap, _after(_SECONDS_TO_FINISH))
        if search and search.best is None:  # the plans so far do not fit together
            with suppress(StoppedError, ArithmeticError):
                if choice := OpenProgram(search).rough_award(_after(_SECONDS_TO_FINISH)):
                    search.offer(choice, self.gap, _after(_SECONDS_TO_FINISH))
        if not (search and search.within(self.gap)):
            self._notes.append(note)


def _not_bought(parts: PartSet, name: str) -> tuple[Problem, ...]:
    """Return why nothing should be ordered of a part, if that is so."""
    part, remedy = parts.parts[name], "If it is still bought, give its demand."
    if part.last_ordered and name not in parts.users:
        return (Problem("Demand", f"it was last ordered on {part.last_ordered}. {remedy}", code="not_ordered"),)
    if parts.is_unused(part):
        return (Problem("Demand", f"none is given, and no product uses the part. {remedy}"),)
    return ()


def _until(deadline: float, stop: Stop) -> Stop:
    return lambda: time.monotonic() >= deadline or stop()


def _after(seconds: float) -> Stop:
    return _until(time.monotonic() + seconds, lambda: False)
