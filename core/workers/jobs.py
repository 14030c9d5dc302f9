"""A queue of cancellable jobs, run in warm worker processes.

A task is a module-level function `task(channel, *arguments)`; see `Channel`. Arguments, progress and value are pickled.
"""

import logging
import math
import os
import pickle
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from queue import Empty
from typing import Any, Literal

from ..study import Problem
from .worker import Worker

State = Literal["queued", "running", "done", "cancelled", "failed"]
_POLL_SECONDS = 0.05
_LOST = "the worker process ended unexpectedly, perhaps for lack of memory. Try again."


@dataclass(eq=False)
class Job:
    """One run of a task. A cancelled job has a `value` if its task stopped in time, and keeps its last `progress`."""

    task: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    background: bool = False  # waits until no other job does
    time_limit: float | None = None  # seconds of running, after which it is cancelled
    wanted: Callable[[], bool] = lambda: True  # it is cancelled once this stays false, as when its tab was closed
    on_end: Callable[["Job"], None] = lambda job: None  # called in the queue's thread, before `ended` turns true
    state: State = field(default="queued", init=False)
    progress: Any = field(default=None, init=False)
    value: Any = field(default=None, init=False)
    problems: tuple[Problem, ...] = field(default=(), init=False)  # why it failed
    seconds: float = field(default=0.0, init=False)  # of running so far, without the worker's start-up
    cancelling: bool = field(default=False, init=False)
    _ended: threading.Event = field(default_factory=threading.Event, init=False)

    @property
    def ended(self) -> bool:
        return self._ended.is_set()

    def wait(self, timeout: float | None = None) -> bool:
        """Block until the job has ended, and say whether it has."""
        return self._ended.wait(timeout)

    def cancel(self) -> None:
        """Ask the task to stop. Its worker is killed if it has not within a moment."""
        self.cancelling = True


def machine_cores() -> int:
    """The cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class JobQueue:
    """Runs at most `workers` jobs at once, by default one for each core, and the rest in order of arrival."""

    def __init__(
        self, workers: int | None = None, *, preload: Sequence[str] = (), grace: float = 1.5, patience: float = 6.0
    ) -> None:
        """`grace` is the seconds that a task gets to stop, and `patience` how long a job may go unwanted."""
        self.workers = workers or machine_cores()
        self._cores = min(self.workers, machine_cores())
        self._preload, self._grace, self._patience = preload, grace, patience
        self._lock = threading.Lock()
        self._waiting: list[Job] = []
        self._running: set[Job] = set()
        self._idle: list[Worker] = []
        self._wanted_at: dict[Job, float] = {}
        self._scheduling = self._closed = False

    def warm(self) -> None:
        """Have a worker ready, so that the next job need not wait for imports."""
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.alive]
            if not (self._idle or self._running or self._closed):
                self._idle.append(Worker(self._preload))

    def submit(self, job: Job) -> Job:
        with self._lock:
            self._waiting.append(job)
            self._waiting.sort(key=lambda waiting: waiting.background)
            self._wanted_at[job] = time.monotonic()
            self._start_next()
            if not self._scheduling:
                self._scheduling = True
                threading.Thread(target=self._watch, daemon=True).start()
        return job

    def ahead_of(self, job: Job) -> int:
        """How many jobs must end before this one starts."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0

    def close(self) -> None:
        """Cancel every job and end the workers."""
        with self._lock:
            self._closed = True
            jobs = list(self._wanted_at)
        for job in jobs:
            job.cancel()
        for job in jobs:
            job.wait()
        while self._idle:
            self._idle.pop().kill()

    def _start_next(self) -> None:
        for job in [job for job in self._waiting if not job.cancelling][: self.workers - len(self._running)]:
            self._waiting.remove(job)
            self._running.add(job)
            job.state = "running"
            threading.Thread(target=self._run, args=(job,), daemon=True).start()

    def _watch(self) -> None:
        """While there are jobs, cancel the unwanted, and end those that were cancelled before they started."""
        while True:
            with self._lock:
                for job, last in self._wanted_at.items():
                    if job.wanted():
                        self._wanted_at[job] = time.monotonic()
                    elif time.monotonic() - last > self._patience:
                        job.cancel()
                dropped = [job for job in self._waiting if job.cancelling]
                self._waiting = [job for job in self._waiting if job not in dropped]
                if not self._wanted_at:
                    self._scheduling = False
                    return
            for job in dropped:
                self._end(job, "cancelled")
            time.sleep(2 * _POLL_SECONDS)

    def _run(self, job: Job) -> None:
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.alive]
            worker = self._idle.pop() if self._idle else None
        state: State = "failed"
        try:
            worker = worker or Worker(self._preload)
            state = self._follow(job, worker)
        except Exception as error:
            job.problems = (Problem("Solver", f"it could not be started ({error}). Try again."),)
        if worker and worker.alive:
            with self._lock:
                self._idle.append(worker)
        self._end(job, state)
        if worker and not worker.alive:
            self.warm()

    def _share(self, job: Job) -> int:
        """The cores for a running job. A background job is one of many, so it gets one even while it is alone."""
        with self._lock:
            return 1 if job.background else max(1, self._cores // len(self._running))

    def _follow(self, job: Job, worker: Worker) -> State:
        started, kill_at, cores = None, math.inf, self._share(job)
        worker.send("run", (pickle.dumps((job.task, job.arguments)), cores))
        while (now := time.monotonic()) < kill_at:
            job.seconds = 0.0 if started is None else now - started
            if (share := self._share(job)) != cores:
                worker.send("cores", cores := share)
            if job.time_limit is not None and job.seconds > job.time_limit:
                job.cancel()
            if job.cancelling and kill_at == math.inf:
                worker.send("stop")
                kill_at = now + self._grace
            try:
                kind, content = worker.inbox.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if kind == "started":
                started = time.monotonic()
            elif kind == "progress":
                job.progress = content
            elif kind == "done":
                job.value = content
                job.seconds = time.monotonic() - (started or now)
                return "cancelled" if job.cancelling else "done"
            elif kind == "gone":
                worker.kill()
                job.problems = (Problem("Solver", _LOST),)
                return "failed"
            else:
                fault = f"it failed unexpectedly ({content}). Check the study for extreme values, and try again."
                job.problems = content if kind == "refused" else (Problem("Solver", fault),)
                return "failed"
        worker.kill()
        return "cancelled"

    def _end(self, job: Job, state: State) -> None:
        job.state = state
        try:
            job.on_end(job)
        except Exception:
            logging.getLogger(__name__).exception("The end of a job could not be recorded")
        with self._lock:
            self._running.discard(job)
            del self._wanted_at[job]
            self._start_next()
        job._ended.set()
