"""A queue of jobs that can be cancelled, run in worker processes that are kept for the next job."""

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
_WORKER_LOST = Problem("Solver", "the worker process ended unexpectedly, perhaps for lack of memory. Try again.")


@dataclass(eq=False)
class Job:
    """One call of `task(channel, *arguments)` in a worker process. Give it to `JobQueue.submit`.

    The task is a module-level function, and `channel` a `Channel`. Its arguments, progress and value are pickled.

    Attributes:
        background: Whether it waits until no ordinary job is waiting.
        time_limit: The seconds of running after which it is cancelled.
        on_end: Called with the job when it ends, in any thread, before `ended` turns true.
        progress: What the task last reported. A cancelled job keeps it.
        value: What the task returned. A cancelled job has one if its task stopped in time.
        problems: Why it failed.
        seconds: How long it has run, without the worker's start-up.
    """

    task: Callable[..., Any]
    arguments: tuple[Any, ...] = ()
    background: bool = False
    time_limit: float | None = None
    on_end: Callable[["Job"], None] = lambda job: None
    state: State = field(default="queued", init=False)
    progress: Any = field(default=None, init=False)
    value: Any = field(default=None, init=False)
    problems: tuple[Problem, ...] = field(default=(), init=False)
    seconds: float = field(default=0.0, init=False)
    cancelling: bool = field(default=False, init=False)
    _ended: threading.Event = field(default_factory=threading.Event, init=False)
    _queue: "JobQueue | None" = field(default=None, init=False)

    @property
    def ended(self) -> bool:
        return self._ended.is_set()

    @property
    def place_in_queue(self) -> int:
        """1 for the job that starts next, and 0 for one that is not waiting."""
        return self._queue.place_of(self) if self._queue else 0

    def wait(self, timeout: float | None = None) -> bool:
        """Block until the job has ended or `timeout` seconds have passed. Return whether it has ended."""
        return self._ended.wait(timeout)

    def cancel(self) -> None:
        """End a waiting job at once. Ask a running task to stop, and kill its worker if it does not soon."""
        self.cancelling = True
        if self._queue:
            self._queue.withdraw(self)


def machine_cores() -> int:
    """Return the number of cores that this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class JobQueue:
    """Runs a limited number of jobs at once, and the rest in order of arrival.

    Args:
        workers: The most jobs that run at once; by default one for each core.
        preload: Modules that each worker imports before its first job.
        grace: The seconds that a cancelled task gets to stop before its worker is killed.
    """

    def __init__(self, workers: int | None = None, *, preload: Sequence[str] = (), grace: float = 1.5) -> None:
        self.workers = workers or machine_cores()
        self._preload, self._grace = preload, grace
        self._lock = threading.Lock()
        self._waiting: list[Job] = []
        self._running: set[Job] = set()
        self._idle: list[Worker] = []
        self._closed = False

    def warm(self) -> None:
        """Start a worker if there is none, so that the next job need not wait for its imports."""
        with self._lock:
            self._idle = [worker for worker in self._idle if worker.alive]
            if not (self._idle or self._running or self._closed):
                self._idle.append(Worker(self._preload))

    def submit(self, job: Job) -> Job:
        """Queue a job, and return it."""
        with self._lock:
            job._queue = self
            self._waiting.append(job)
            self._waiting.sort(key=lambda waiting: waiting.background)
            self._start_next()
        return job

    def withdraw(self, job: Job) -> None:
        """End a job as cancelled if it has not started yet."""
        with self._lock:
            if job not in self._waiting:
                return
            self._waiting.remove(job)
        self._end(job, "cancelled")

    def place_of(self, job: Job) -> int:
        """Return a job's place in the queue, counted from 1, or 0 if it is not waiting."""
        with self._lock:
            return self._waiting.index(job) + 1 if job in self._waiting else 0

    def close(self) -> None:
        """Cancel every job, wait for them to end, and end the workers."""
        with self._lock:
            self._closed = True
            jobs = [*self._waiting, *self._running]
        for job in jobs:
            job.cancel()
        for job in jobs:
            job.wait()
        while self._idle:
            self._idle.pop().kill()

    def _start_next(self) -> None:
        """Start waiting jobs while workers are free. The caller holds the lock."""
        while self._waiting and len(self._running) < self.workers:
            job = self._waiting.pop(0)
            self._running.add(job)
            job.state = "running"
            threading.Thread(target=self._run, args=(job,), daemon=True).start()

    def _run(self, job: Job) -> None:
        """Run one job on an idle or a new worker. Each running job has a thread of its own for this."""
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

    def _follow(self, job: Job, worker: Worker) -> State:
        """Send the job to the worker and take in its replies until the job ends. Return how it ended."""
        started, kill_at = None, math.inf
        worker.send("run", pickle.dumps((job.task, job.arguments)))
        while (now := time.monotonic()) < kill_at:
            job.seconds = 0.0 if started is None else now - started
            if job.time_limit is not None and job.seconds > job.time_limit:
                job.cancel()
            if job.cancelling and kill_at == math.inf:
                worker.send("stop")
                kill_at = now + self._grace
            try:
                kind, content = worker.inbox.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            match kind:
                case "started":
                    started = time.monotonic()
                case "progress":
                    job.progress = content
                case "done":
                    job.value = content
                    job.seconds = time.monotonic() - (started or now)
                    return "cancelled" if job.cancelling else "done"
                case "refused":
                    job.problems = content
                    return "failed"
                case "failed":
                    remedy = "Check the study for extreme values, and try again."
                    job.problems = (Problem("Solver", f"it failed unexpectedly ({content}). {remedy}"),)
                    return "failed"
                case "gone":
                    worker.kill()
                    job.problems = (_WORKER_LOST,)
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
            self._start_next()
        job._ended.set()
