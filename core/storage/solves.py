"""Solving saved studies in the job queue: one solve for each study at a time, and its result kept however it ends."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from ..front.result import Front, Method
from ..study import Study
from ..workers.jobs import Job, JobQueue
from ..workers.worker import Channel
from .store import Solved, Store

PRELOAD = (f"{__name__.removesuffix('.storage.solves')}.front.solve",)
_OVERRUN_SECONDS = 2.0  # the solver keeps its own time limit; the queue steps in this much later


@dataclass(frozen=True)
class Options:
    """How a study is solved. The first three are the arguments of `core.front.solve.solve`."""

    method: Method = "search"
    intervals: int | None = None
    time_limit: float | None = 120.0
    automatic: bool = False  # solve again on each change

    def digest(self, study: Study) -> str:
        """Equal for inputs whose finished fronts are the same."""
        return f"{study.fingerprint} {self.method} {self.intervals if self.method == 'augmecon' else None}"


@dataclass(frozen=True)
class Solve:
    """A solve that is waiting, running or over."""

    inputs: str
    study: Study
    job: Job
    watchers: set[str] = field(default_factory=set)

    @property
    def front(self) -> Front | None:
        """What has been found so far, if anything."""
        front = self.job.value or self.job.progress
        return front if front and front.portfolios else None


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

    def start(self, study_id: str, study: Study, options: Options, watcher: str) -> Solve:
        """Solve from the last front. A solve of the same inputs carries on, and one of other inputs is cancelled."""
        inputs = options.digest(study)
        with self._lock:
            earlier = self.watch(study_id, watcher)
            if earlier and not (earlier.job.ended or earlier.job.cancelling) and earlier.inputs == inputs:
                return earlier
            self.cancel(study_id)
            last = self._store.result(study_id, inputs)
            start = tuple(portfolio.suppliers for portfolio in last.front.portfolios) if last else ()
            watchers = {watcher}

            def record(job: Job) -> None:
                if solve.front:
                    self._store.record(study_id, Solved(inputs, study, solve.front, job.seconds))

            job = Job(
                _find_front,
                (study, options, start),
                time_limit=options.time_limit and options.time_limit + _OVERRUN_SECONDS,
                wanted=lambda: any(map(self._present, tuple(watchers))),
                on_end=record,
            )
            solve = Solve(inputs, study, job, watchers)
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


def _find_front(channel: Channel, study: Study, options: Options, start: tuple[tuple[str, ...], ...]) -> Front:
    from ..front.solve import solve

    return solve(
        study,
        method=options.method,
        intervals=options.intervals if options.method == "augmecon" else None,
        time_limit=options.time_limit,
        start=start,
        on_progress=channel.report,
        should_stop=channel.should_stop,
    )
