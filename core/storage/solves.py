"""Solving saved studies in the job queue: one solve for each study at a time, and its fronts kept however it ends."""

import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from ..analysis.fronts import Fronts
from ..analysis.memory import remembered
from ..front.result import Front, Method
from ..study import InputError, Study
from ..study.advice import obstacles
from ..workers.jobs import Job, JobQueue
from ..workers.worker import Channel
from .store import Solved, Store

PRELOAD = (f"{__name__.removesuffix('.storage.solves')}.front.solve",)
_OVERRUN_SECONDS = 2.0  # the solver keeps its own time limit; the queue steps in this much later
_MARK = " | "


@dataclass(frozen=True)
class Options:
    """How a study is solved. The first three are the arguments of `core.front.solve.solve`."""

    method: Method = "search"
    intervals: int | None = None
    time_limit: float | None = 120.0  # for each front
    automatic: bool = False  # solve again on each change
    appetite: float | None = None  # the most that a bad year may cost

    def digest(self, study: Study) -> str:
        """Equal for inputs whose finished fronts are the same."""
        return f"{study.fingerprint} {self.method} {self.intervals if self.method == 'augmecon' else None}"

    def keys(self, digest: str) -> dict[str, str]:
        """What each of the `Fronts` is stored under."""
        capped = {} if self.appetite is None else {"capped": f"{digest}{_MARK}within {self.appetite!r}"}
        return {"segregation": digest, "tail": f"{digest}{_MARK}tail"} | capped


@dataclass(frozen=True)
class Kept:
    """The stored fronts of one version of a study."""

    inputs: str
    study: Study
    fronts: Fronts
    seconds: float


@dataclass(frozen=True)
class Solve:
    """A solve that is waiting, running or over."""

    inputs: str
    study: Study
    options: Options
    job: Job
    watchers: set[str] = field(default_factory=set)

    @property
    def fronts(self) -> Fronts | None:
        """What has been found so far, if anything."""
        fronts = self.job.value or self.job.progress
        return fronts if fronts and fronts.priced else None

    @property
    def at_work(self) -> Front | None:
        """The front that is being searched for, as far as it has come."""
        fronts = self.job.progress
        return next((front for front in reversed(fronts.solved) if front.status == "partial"), None) if fronts else None


class Solves:
    """`present` says whether a watcher, such as a browser tab, is still there. A solve that has none is cancelled."""

    def __init__(self, store: Store, queue: JobQueue, present: Callable[[str], bool]) -> None:
        self._store, self._queue, self._present = store, queue, present
        self._lock = threading.Lock()
        self._latest: dict[str, Solve] = {}

    def watch(self, study_id: str, watcher: str) -> Solve | None:
        """The study's latest solve, which now goes on for as long as this watcher is there."""
        if solve := self._latest.get(study_id):
            solve.watchers.add(watcher)
        return solve

    def kept(self, study_id: str, study: Study, options: Options) -> Kept | None:
        """The fronts for these inputs if there are any, else the study's latest."""

        def stored_for(digest: str) -> Kept | None:
            rows = {kind: (key, self._store.result(study_id, key)) for kind, key in options.keys(digest).items()}
            if not (found := {kind: row for kind, (key, row) in rows.items() if row and row.inputs == key}):
                return None
            fronts = Fronts(**{kind: _whole(row) for kind, row in found.items()}, appetite=options.appetite)
            return Kept(digest, next(iter(found.values())).study, fronts, max(row.seconds for row in found.values()))

        if present := stored_for(options.digest(study)):
            return present
        latest = self._store.result(study_id, "")
        return stored_for(latest.inputs.partition(_MARK)[0]) if latest else None

    def start(self, study_id: str, study: Study, options: Options, watcher: str, *, both: bool = True) -> Solve:
        """Find the fronts that are missing, or all again if none is. Without `both`, only the first that it can have.

        A solve of the same inputs carries on, and one of other inputs is cancelled.
        """
        inputs = options.digest(study)
        with self._lock:
            earlier = self.watch(study_id, watcher)
            if earlier and not (earlier.job.ended or earlier.job.cancelling) and earlier.inputs == inputs:
                return earlier
            self.cancel(study_id)
            last = self.kept(study_id, study, options)
            start = tuple(portfolio.suppliers for portfolio in last.fronts.portfolios) if last else ()
            known = Fronts(appetite=options.appetite)
            if last and last.inputs == inputs and missing(study, last.fronts):
                known = last.fronts.finished()
            watchers = {watcher}

            def record(job: Job) -> None:
                for kind, key in options.keys(inputs).items():
                    front = getattr(solve.fronts, kind, None)
                    if front and front.portfolios and getattr(known, kind) is None:
                        self._store.record(study_id, Solved(key, study, front, job.seconds))

            job = Job(
                _find_fronts,
                (study, options, start, known, both),
                time_limit=options.time_limit and (options.time_limit + _OVERRUN_SECONDS) * len(options.keys(inputs)),
                wanted=lambda: any(map(self._present, tuple(watchers))),
                on_end=record,
            )
            solve = Solve(inputs, study, options, job, watchers)
            self._latest = {
                key: other
                for key, other in self._latest.items()
                if not other.job.ended or other.job.wanted()  # the rest would only fill the memory
            } | {study_id: solve}
            self._queue.submit(job)
            return solve

    def cancel(self, study_id: str) -> None:
        if (solve := self._latest.get(study_id)) and not solve.job.ended:
            solve.job.cancel()


def missing(study: Study, fronts: Fronts) -> bool:
    """Whether a solve could add to these fronts."""
    done = fronts.finished()
    return done.tail is None or (done.segregation is None and not obstacles(study)) or fronts.awaits_cap


def _whole(solved: Solved) -> Front:
    lacking = any(portfolio.tail_cost is None for portfolio in solved.front.portfolios)
    return _completed(solved.study, solved.front) if lacking else solved.front


@remembered(8)
def _completed(study: Study, front: Front) -> Front:
    """The first release stored neither tail costs nor awards."""
    from ..model.pricing import completed

    points, beaten = (tuple(completed(study, p) for p in plans) for plans in (front.portfolios, front.dominated))
    return replace(front, portfolios=points, dominated=beaten)


def _find_fronts(
    channel: Channel, study: Study, options: Options, start: tuple[tuple[str, ...], ...], known: Fronts, both: bool
) -> Fronts:
    """The paper's front first, which is reported whole before the next begins."""
    from ..front.solve import solve

    def add(kind: str, **how: Any) -> Fronts:
        def with_it(front: Front) -> Fronts:
            channel.report(fronts := replace(known, **{kind: front}))  # type: ignore[arg-type]
            return fronts

        limits = {"time_limit": options.time_limit, "should_stop": channel.should_stop, "threads": channel.cores()}
        return with_it(solve(study, on_progress=with_it, **limits, **how))  # type: ignore[arg-type]

    if known.segregation is None and not obstacles(study):
        intervals = options.intervals if options.method == "augmecon" else None
        known = add("segregation", method=options.method, intervals=intervals, start=start)
    if known.tail is None and (both or known.segregation is None) and not (known.solved and channel.should_stop()):
        known = add("tail", against="tail", start=[portfolio.suppliers for portfolio in known.portfolios])
    if both and known.priced and known.awaits_cap and not channel.should_stop():
        with suppress(InputError):  # no plan is within the appetite, which the recommendation says
            known = add("capped", against="tail", max_tail_cost=options.appetite)
    return known
