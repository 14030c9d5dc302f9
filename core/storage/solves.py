"""Solving saved studies in the job queue, and saving their fronts however the solve ends."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from ..analysis.fronts import Fronts
from ..analysis.recommendation import RISK_WEIGHT
from ..front.result import Front, Method
from ..model.version import MODEL_VERSION
from ..study import InputError, Study
from ..study.advice import obstacles
from ..workers.jobs import Job, JobQueue
from ..workers.registry import Registry
from ..workers.tasks import CORE
from ..workers.worker import Channel
from .store import Solved, Store

PRELOAD = (f"{CORE}.front.solve",)
EARLIER_MODEL = "An earlier version of Second Source worked this out, and the model has been corrected since."
_TOPIC = "solve"
_OVERRUN_SECONDS = 2.0  # the solver keeps its own time limit, and the queue steps in this much later
_SEPARATOR = " | "  # in a front's key, between the digest and the kind of front


@dataclass(frozen=True)
class SolveOptions:
    """How the dashboard solves a study and chooses among its plans. They are saved with the study.

    Attributes:
        method, intervals: As for `core.solve`. They apply to the front against segregation.
        time_limit: Seconds for each front, or None for no limit.
        automatic: Whether to solve again after each edit.
        appetite: The most that a bad year may cost.
        risk_weight: What it is worth, in expected cost, to take 1 off the bad-year cost.
    """

    method: Method = "search"
    intervals: int | None = None
    time_limit: float | None = 120.0
    automatic: bool = False
    appetite: float | None = None
    risk_weight: float = RISK_WEIGHT

    def digest(self, study: Study, model_version: int = MODEL_VERSION) -> str:
        """Return a text that is equal whenever the finished fronts are: for the same inputs, method and model."""
        intervals = self.intervals if self.method == "augmecon" else None
        inputs = f"{study.fingerprint} {self.method} {intervals}"
        return inputs if model_version == 1 else f"{inputs} model {model_version}"

    def keys(self, digest: str) -> dict[str, str]:
        """Return the key under which each front is saved, by its attribute in `Fronts`."""
        keys = {"segregation": digest, "tail": f"{digest}{_SEPARATOR}tail"}
        if self.appetite is not None:
            keys["capped"] = f"{digest}{_SEPARATOR}within {self.appetite!r}"
        return keys

    def fronts(self, **found: Any) -> Fronts:
        """Return the given fronts with this attitude to risk."""
        return Fronts(**found, appetite=self.appetite, risk_weight=self.risk_weight)


@dataclass(frozen=True)
class Kept:
    """The saved fronts of one version of a study. `inputs` is their digest, and `seconds` the time that they took."""

    inputs: str
    study: Study
    fronts: Fronts
    seconds: float
    earlier_model: bool  # whether an earlier version of the model worked them out


@dataclass(frozen=True)
class Solve:
    """A solve that is waiting, running or over. `inputs` is the digest of its study and options."""

    inputs: str
    study: Study
    options: SolveOptions
    job: Job

    @property
    def fronts(self) -> Fronts | None:
        """What has been found so far, or None if no plan has."""
        return _found_by(self.job)

    @property
    def at_work(self) -> Front | None:
        """The front that is being searched for, as far as it has come."""
        reported = self.job.progress.solved if self.job.progress else []
        return next((front for front in reversed(reported) if front.status == "partial"), None)

    @property
    def ended(self) -> bool:
        return self.job.ended

    @property
    def cancelling(self) -> bool:
        return self.job.cancelling

    def cancel(self) -> None:
        self.job.cancel()


class Solves:
    """Starts solves, at most one for each study at a time, and finds their saved fronts."""

    def __init__(self, store: Store, queue: JobQueue, registry: Registry) -> None:
        self._store, self._queue, self._registry = store, queue, registry

    def watch(self, study_id: str, watcher: str) -> Solve | None:
        """Return the study's latest solve, which then goes on for as long as this watcher is there."""
        return self._registry.latest(study_id, _TOPIC, watcher)

    def kept(self, study_id: str, study: Study, options: SolveOptions) -> Kept | None:
        """Return the most relevant saved fronts, or None if the study was never solved.

        Those for these inputs come first, of the newest model that has any. Failing that, the study's latest are
        returned. They are current only if their `inputs` equal `options.digest(study)`.
        """
        for version in range(MODEL_VERSION, 0, -1):
            if found := self._saved_under(study_id, options.digest(study, version), options):
                return found
        latest = self._store.latest_key(study_id)
        return self._saved_under(study_id, latest.partition(_SEPARATOR)[0], options) if latest else None

    def _saved_under(self, study_id: str, digest: str, options: SolveOptions) -> Kept | None:
        rows = {kind: row for kind, key in options.keys(digest).items() if (row := self._store.result(study_id, key))}
        if not rows:
            return None
        fronts = {kind: row.front for kind, row in rows.items()}
        earlier_model = not digest.endswith(f" model {MODEL_VERSION}")
        if earlier_model:
            fronts = {kind: _no_longer_proved(front) for kind, front in fronts.items()}
        study, seconds = next(iter(rows.values())).study, max(row.seconds for row in rows.values())
        return Kept(digest, study, options.fronts(**fronts), seconds, earlier_model)

    def start(self, study_id: str, study: Study, options: SolveOptions, watcher: str, *, both: bool = True) -> Solve:
        """Start to solve the fronts that are missing, or all of them again if none is.

        Without `both`, only the first front that the study can have is solved. A running solve of the same inputs
        carries on and is returned, and one of other inputs is cancelled.
        """
        inputs = options.digest(study)

        def begin() -> Solve:
            known = options.fronts()
            last = self._saved_under(study_id, inputs, options)
            if last and missing(study, last.fronts):
                known = last.fronts.finished()

            def save(job: Job) -> None:
                for kind, key in options.keys(inputs).items():
                    front = getattr(_found_by(job), kind, None)
                    if front and front.portfolios and getattr(known, kind) is None:
                        self._store.record(study_id, Solved(key, study, front, job.seconds))

            time_limit = options.time_limit and (options.time_limit + _OVERRUN_SECONDS) * len(options.keys(inputs))
            job = Job(_find_fronts, (study, options, known, both), time_limit=time_limit, on_end=save)
            return Solve(inputs, study, options, self._queue.submit(job))

        return self._registry.start(study_id, _TOPIC, watcher, inputs, begin)


def missing(study: Study, fronts: Fronts) -> bool:
    """True if a solve could add to these fronts."""
    done = fronts.finished()
    return done.tail is None or (done.segregation is None and not obstacles(study)) or fronts.awaits_cap


def _found_by(job: Job) -> Fronts | None:
    fronts = job.value or job.progress
    return fronts if fronts and fronts.priced else None


def _no_longer_proved(front: Front) -> Front:
    """Mark a front of an earlier model as unproved, so that no page or export presents it as exact."""
    status = "approximate" if front.status == "complete" else front.status
    return replace(front, status=status, settled=None, notes=(*front.notes, EARLIER_MODEL))


def _find_fronts(channel: Channel, study: Study, options: SolveOptions, known: Fronts, both: bool) -> Fronts:
    """In a worker, solve the fronts that `known` lacks. Each is reported whole before the next begins."""
    from ..front.solve import solve

    def add(kind: str, **arguments: Any) -> Fronts:
        def report(front: Front) -> Fronts:
            fronts = replace(known, **{kind: front})  # type: ignore[arg-type]
            channel.report(fronts)
            return fronts

        arguments |= {"time_limit": options.time_limit, "should_stop": channel.should_stop, "on_progress": report}
        return report(solve(study, **arguments))

    if known.segregation is None and not obstacles(study):
        intervals = options.intervals if options.method == "augmecon" else None
        known = add("segregation", method=options.method, intervals=intervals)
    if known.tail is None and (both or known.segregation is None) and not (known.solved and channel.should_stop()):
        known = add("tail", against="tail")
    if both and known.priced and known.awaits_cap and not channel.should_stop():
        with suppress(InputError):  # no plan is within the appetite, which the recommendation says
            known = add("capped", against="tail", max_tail_cost=options.appetite)
    return known
