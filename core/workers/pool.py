"""Running many tasks in this machine's worker processes."""

from collections import deque
from collections.abc import Callable, Generator, Sequence
from queue import Empty, SimpleQueue
from typing import Protocol

from .jobs import Job, JobQueue
from .tasks import Answer, Task, perform

POLL_SECONDS = 0.1
Stop = Callable[[], bool]
Answers = Generator[tuple[int, Answer], None, None]


class Pool(Protocol):
    """Somewhere to run many tasks: `LocalPool` or `ClusterPool`."""

    waiting: bool  # true while no worker is free for its tasks

    def run(self, tasks: Sequence[Task], should_stop: Stop) -> Answers:
        """Yield each task's position and answer as it finishes.

        The unfinished tasks are cancelled once `should_stop()` is true, or when the generator is closed.
        """


class LocalPool:
    """Runs tasks as background jobs of a queue. A task that fails is tried once more.

    Only a few are queued at a time, so that solves and other users' tasks get their turn.
    """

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
                    task = tasks[left[0]]
                    job = Job(perform, (task.function, task.text, task.order), background=True, on_end=ended.put)
                    active[self._queue.submit(job)] = left.popleft()
                try:
                    job = ended.get(timeout=POLL_SECONDS)
                except Empty:
                    self.waiting = all(job.state == "queued" for job in active)
                    continue
                position = active.pop(job)
                if job.state == "done":
                    yield position, Answer.of(job.value)
                elif job.state == "cancelled":  # the queue is closing
                    return
                elif position in retried:
                    yield position, Answer(problems=job.problems, failed=True)
                else:
                    retried.add(position)
                    left.appendleft(position)
        finally:
            for job in active:
                job.cancel()
