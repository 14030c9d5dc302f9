"""Solving every part of a set, in local processes or on a Dask cluster. A known answer is not sought again."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..model.version import MODEL_VERSION
from ..study import InputError, Problem
from ..study.advice import time_limit_problems
from ..study.parts import Part, PartSet
from ..study.parts.given import Data
from ..workers.background import Step
from ..workers.cluster import open_pool, pool_problems
from ..workers.jobs import JobQueue
from ..workers.pool import Pool, Stop
from ..workers.tasks import Task
from .causes import hazard_reach
from .results import PartResult

_PERFORM = f"{__name__.split('.')[-2]}.tasks.perform"
_BULKY = ("history", "network")
_NOT_REACHED = Problem("Solver", "the work was stopped before this part. Solve again to go on.")


class Inputs:
    """What each part's answer depends on, and no more, so that an edit elsewhere leaves its digest as it is."""

    def __init__(self, parts: PartSet) -> None:
        self.parts = parts
        self.bulky = json.dumps({key: parts.shared_sections.get(key) for key in _BULKY}, sort_keys=True)
        self._reach = hazard_reach(parts.site_study)

    @cached_property
    def digests(self) -> dict[str, str]:
        """By part, for those that can be solved."""
        bulky = hashlib.sha256(f"{MODEL_VERSION} {self.bulky}".encode()).hexdigest()
        return {
            name: hashlib.sha256((bulky + json.dumps(self.study(name), sort_keys=True)).encode()).hexdigest()[:32]
            for name in self.parts.parts
            if not self.parts.obstacles(name)
        }

    def study(self, name: str) -> Data:
        data = {key: value for key, value in self.parts.study_data(name).items() if key not in ("name", *_BULKY)}
        columns = {group["column"] for group in data["groups"]}
        suppliers = [
            row
            | {"attributes": {column: text for column, text in row.get("attributes", {}).items() if column in columns}}
            for row in data["suppliers"]
        ]
        quoted = {row.get("currency") for row in suppliers}
        rates = {code: rate for code, rate in data["settings"].get("exchange_rates", {}).items() if code in quoted}
        needed = self._hazards_of(name, data)
        hazards = [hazard for hazard in data["hazards"] if hazard["name"] in needed]
        firm = data.get("firm") if data["settings"].get("transport_cost") else None
        settings = data["settings"] | {"exchange_rates": rates}
        return data | {"firm": firm, "settings": settings, "suppliers": suppliers, "hazards": hazards}

    def _hazards_of(self, name: str, data: Data) -> set[str]:
        """Those that reach its sites or are in the evidence, and all that can set those off."""
        sites, parents = self.parts.parts[name].offers, {h["name"]: h.get("caused_by", ()) for h in data["hazards"]}
        waiting = [hazard for hazard, reached in self._reach.items() if not reached.isdisjoint(sites)]
        waiting += data["evidence"].get("hazards", ())
        needed: set[str] = set()
        while waiting:
            if (hazard := waiting.pop()) not in needed:
                needed.add(hazard)
                waiting += parents[hazard]
        return needed


@dataclass
class Answers:
    """Results by the digest of their inputs, filled in as they come."""

    known: dict[str, PartResult] = field(default_factory=dict)
    finished: bool = False

    def wanted(self, inputs: Inputs) -> dict[str, str]:
        """A part for each digest that has no final answer yet."""
        pairs = inputs.digests.items()
        return {digest: name for name, digest in pairs if digest not in self.known or not self.known[digest].final}

    def results(self, inputs: Inputs) -> list[PartResult]:
        """One for every part, in the order of the file."""

        def result(name: str) -> PartResult:
            if name not in inputs.digests:
                return PartResult(name, "infeasible", inputs.parts.obstacles(name))
            return replace(self.known.get(inputs.digests[name]) or PartResult("", problems=(_NOT_REACHED,)), part=name)

        return [*map(result, inputs.parts.parts)]


def solve_wanted(
    inputs: Inputs, time_limit: float | None, answers: Answers, pool: Pool, should_stop: Stop
) -> Iterator[Step]:
    """Parts with the largest spend go first, so that a run that is stopped has the ones that matter."""
    wanted = sorted(answers.wanted(inputs).items(), key=lambda pair: -_rough_spend(inputs.parts.parts[pair[1]]))
    tasks = [Task(_PERFORM, inputs.bulky, {"study": inputs.study(n), "time_limit": time_limit}) for _, n in wanted]
    yield Step(f"Solving {len(tasks):,} of {len(inputs.parts.parts):,} parts", 0, len(tasks) or 1)
    with closing(pool.run(tasks, should_stop)) as coming:
        for done, (position, answer) in enumerate(coming, 1):
            refused = PartResult("", "failed" if answer.failed else "infeasible", answer.problems)
            result, digest = PartResult.unpacked(answer.value) if answer.value else refused, wanted[position][0]
            if result.final or digest not in answers.known:  # a run that is being stopped must not undo a later one
                answers.known[digest] = result
            yield Step(f"{done:,} of {len(tasks):,} parts solved", done, len(tasks))


def solve_parts(
    parts: PartSet,
    *,
    scheduler: str | None = None,
    workers: int | None = None,
    time_limit: float | None = None,
    on_progress: Callable[[Step], None] | None = None,
    should_stop: Stop | None = None,
) -> list[PartResult]:
    if problems := pool_problems(workers, scheduler) + time_limit_problems(time_limit):
        raise InputError(problems)
    inputs, answers = Inputs(parts), Answers()
    with closing(JobQueue(workers)) as queue, open_pool(queue, scheduler) as pool:
        for step in solve_wanted(inputs, time_limit, answers, pool, should_stop or (lambda: False)):
            if on_progress:
                on_progress(step)
    return answers.results(inputs)


def _rough_spend(part: Part) -> float:
    return (part.settings.demand or 1) * max((offer.unit_price or 0 for offer in part.offers.values()), default=0)
