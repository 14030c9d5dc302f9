"""Tasks of a sweep, and running them in this machine's worker processes."""

import json
from collections import deque
from collections.abc import Callable, Generator, Sequence
from dataclasses import dataclass, field
from queue import Empty, SimpleQueue
from typing import Any, Protocol

from ..study import Study
from ..whatif.runs import Run
from .jobs import Job, JobQueue
from .worker import Channel

POLL_SECONDS = 0.1
Stop = Callable[[], bool]
Answers = Generator[tuple[int, Run], None, None]


@dataclass(frozen=True)
class Task:
    """Find the front of a study under some settings or, with `price`, price those portfolios in it."""

    study_json: str
    settings: dict[str, Any] = field(default_factory=dict)
    time_limit: float | None = None
    price: Sequence[Sequence[str]] | None = None

    @property
    def order_json(self) -> str:
        return json.dumps({"settings": self.settings, "time_limit": self.time_limit, "price": self.price})


def frozen(study: Study) -> str:
    """A study as tasks carry it, with its assumed values fixed."""
    return json.dumps(study.to_dict(mark_assumed=False))


class Pool(Protocol):
    waiting: bool  # no worker is free for its tasks

    def run(self, tasks: Sequence[Task], should_stop: Stop) -> Answers:
        """Each task's position and answer, as they finish. Stopping or closing early cancels the rest."""


class LocalPool:
    """Runs tasks as background jobs, a few at a time, so that solves and other users' sweeps get their turn."""

    def __init__(self, queue: JobQueue) -> None:
        self._queue = queue
        self.waiting = False

    def run(self, tasks: Sequence[Task], should_stop: Stop) -> Answers:
        left = deque(range(len(tasks)))
        active: dict[Job, int] = {}
        retried: set[int] = set()
        ended: SimpleQueue[Job] = SimpleQueue()
        try:
            while (left or active) and not should_stop():
                while left and len(active) <= self._queue.workers:
                    job = Job(_perform, (tasks[left[0]],), background=True, on_end=ended.put)
                    active[self._queue.submit(job)] = left.popleft()
                try:
                    job = ended.get(timeout=POLL_SECONDS)
                except Empty:
                    self.waiting = all(job.state == "queued" for job in active)
                    continue
                position = active.pop(job)
                if job.state == "done":
                    yield position, Run.from_dict(job.value)
                elif job.state == "cancelled":  # the queue is closing
                    return
                elif position in retried:
                    yield position, Run(tasks[position].settings, "failed", problems=job.problems)
                else:
                    retried.add(position)
                    left.appendleft(position)
        finally:
            for job in active:
                job.cancel()


def _perform(channel: Channel, task: Task) -> dict[str, Any]:
    from ..whatif.tasks import perform

    return perform(task.study_json, task.order_json, channel.should_stop)
