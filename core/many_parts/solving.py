"""Solving every part of a set, in local processes or on a Dask cluster. A part is solved again only if it changed."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property

from ..model.version import MODEL_VERSION
from ..products.causes import hazard_reach
from ..study import Problem
from ..study.parts import PartSet
from ..study.parts.given import Data
from ..workers.background import Step
from ..workers.cluster import check_pool_options, own_pool
from ..workers.pool import Pool, Stop
from ..workers.tasks import Task
from .ranking import risk_weight_of
from .repricing import Rounds
from .results import PartResult

_SOLVE_PART = "many_parts.tasks.solve_part"
_LARGE_SECTIONS = ("history", "network")  # the same for all parts, so a worker is sent them once
_STOPPED = Problem("Solver", "the work was stopped before this part. Solve again to go on.")


class Inputs:
    """Each part's study, cut down to what its answer depends on, so that an edit elsewhere does not change it."""

    def __init__(self, parts: PartSet) -> None:
        self.parts = parts
        self.large_sections = json.dumps({key: parts.shared_sections.get(key) for key in _LARGE_SECTIONS})
        self._hazard_reach = hazard_reach(parts.site_study)
        self._causes = {hazard.name: hazard.caused_by for hazard in parts.site_study.hazards}

    @cached_property
    def digests(self) -> dict[str, str]:
        """By part, a hash of its inputs and of the model's version. Parts that cannot be solved have none."""
        common = hashlib.sha256(
            f"{MODEL_VERSION} {risk_weight_of(self.parts)} {self.large_sections}".encode()
        ).hexdigest()
        return {
            name: hashlib.sha256((common + json.dumps(self.study(name), sort_keys=True)).encode()).hexdigest()[:32]
            for name in self.parts.parts
            if not self.parts.obstacles(name)
        }

    def study(self, name: str) -> Data:
        """Return the part's study as plain data, without the large sections and whatever cannot affect its answer."""
        data = self.parts.study_data(name)
        for key in ("name", *_LARGE_SECTIONS):
            data.pop(key, None)
        settings = data["settings"]
        grouped_by = {group["column"] for group in data["groups"]}
        for row in data["suppliers"]:
            row["attributes"] = {key: text for key, text in row.get("attributes", {}).items() if key in grouped_by}
        quoted_in = {row.get("currency") for row in data["suppliers"]}
        rates = {code: rate for code, rate in settings.get("exchange_rates", {}).items() if code in quoted_in}
        needed = self._hazards_of(name, [maker["name"] for maker in data.get("makers", ())])
        return data | {
            "firm": data.get("firm") if settings.get("transport_cost") else None,
            "settings": settings | {"exchange_rates": rates},
            "hazards": [hazard for hazard in data["hazards"] if hazard["name"] in needed],
        }

    def _hazards_of(self, name: str, makers: list[str]) -> set[str]:
        """Return the part's makers, the hazards that reach its sites or are supposed, and all that set those off."""
        sites = self.parts.parts[name].offers
        waiting = [hazard for hazard, reached in self._hazard_reach.items() if not reached.isdisjoint(sites)]
        waiting += [*self.parts.evidence.hazards, *makers]
        needed: set[str] = set()
        while waiting:
            if (hazard := waiting.pop()) not in needed:
                needed.add(hazard)
                waiting += self._causes.get(hazard, ())
        return needed


@dataclass
class Answers:
    """The parts' results by the digest of their inputs, filled in as they arrive."""

    known: dict[str, PartResult] = field(default_factory=dict)
    finished: bool = False

    def wanted(self, inputs: Inputs) -> dict[str, str]:
        """Return the name of a part for each digest that has no final result yet."""
        pairs = inputs.digests.items()
        return {digest: name for name, digest in pairs if digest not in self.known or not self.known[digest].final}

    def results(self, inputs: Inputs) -> list[PartResult]:
        """Return a result for every part, in the order of the file. One that is not known yet is `partial`."""

        def result(name: str) -> PartResult:
            if name not in inputs.digests:
                return PartResult(name, "infeasible", inputs.parts.obstacles(name))
            if known := self.known.get(inputs.digests[name]):
                return replace(known, part=name)
            return PartResult(name, "partial", (_STOPPED,))

        return [result(name) for name in inputs.parts.parts]


def solve_wanted(
    inputs: Inputs, time_limit: float | None, answers: Answers, pool: Pool, should_stop: Stop
) -> Iterator[Step]:
    """Solve the parts that `answers` lacks, add each result to it, and yield the progress.

    The largest spend goes first, so that a run that is stopped has the parts that matter most.
    """
    wanted = sorted(answers.wanted(inputs).items(), key=lambda pair: -_rough_spend(inputs.parts, pair[1]))
    options = {"risk_weight": risk_weight_of(inputs.parts), "time_limit": time_limit}
    tasks = [Task(_SOLVE_PART, inputs.large_sections, options | {"study": inputs.study(name)}) for _, name in wanted]
    yield Step(f"Solving {len(tasks):,} of {len(inputs.parts.parts):,} parts", 0, len(tasks) or 1)
    with closing(pool.run(tasks, should_stop)) as arriving:
        for done, (position, answer) in enumerate(arriving, 1):
            if answer.value:
                result = PartResult.unpacked(answer.value)
            else:
                result = PartResult("", "failed" if answer.failed else "infeasible", answer.problems)
            digest, _ = wanted[position]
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
    """Solve each part on its own, and return the results in the order of the file.

    With products this is repeated at several derived costs of a unit short, as repricing.py describes.

    Args:
        parts: The set to solve.
        scheduler: The address of a Dask scheduler. If it is lost midway, the finished parts are kept, and the others
            are `failed` with that as their problem.
        workers: The number of local processes, by default one for each core.
        time_limit: Seconds for each part.
        on_progress: Is called whenever a part has finished.
        should_stop: Once it returns true, the finished parts are kept and the others are `partial`.

    Raises:
        InputError: If an option is out of range, or the scheduler cannot be reached at the start.
    """
    check_pool_options(workers, scheduler, time_limit)
    answers, stop = Answers(), should_stop or (lambda: False)
    with own_pool(workers, scheduler) as pool:

        def solved(priced: PartSet) -> list[PartResult]:
            inputs = Inputs(priced)
            for step in solve_wanted(inputs, time_limit, answers, pool, stop):
                if on_progress:
                    on_progress(step)
            return answers.results(inputs)

        return _best_round(parts, solved, stop) if parts.has_margins else solved(parts)


def _best_round(parts: PartSet, solved: Callable[[PartSet], list[PartResult]], stop: Stop) -> list[PartResult]:
    """Solve a set with products at several derived costs, and return the results that are cheapest in simulation."""
    rounds: Rounds[list[PartResult]] = Rounds(parts, risk_weight_of(parts))
    while rounds.best is None or (rounds.pending and not stop()):
        results = solved(rounds.pending or parts)
        if stop():
            return rounds.best[1] if rounds.best else results
        rounds.record(results, {result.part: result.recommended for result in results if result.recommended})
    return rounds.best[1]


def _rough_spend(parts: PartSet, name: str) -> float:
    part = parts.parts[name]
    highest_price = max((row.get("unit_price", 0) for row in parts.supplier_rows(part)), default=0)
    return (parts.yearly_demand(part) or 1) * highest_price
