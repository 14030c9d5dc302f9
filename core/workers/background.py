"""Work for a pool that runs in a thread of the server, so that it goes on while the user is on any page."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, Self, TypeVar

from ..study import InputError, Problem
from .cluster import open_pool
from .jobs import JobQueue
from .pool import Pool, Stop

_SAVE_SECONDS = 5.0
_FAULT = Problem("Solver", "the work failed unexpectedly. What had finished is kept; try again.")


class _Report(Protocol):
    finished: bool


R = TypeVar("R", bound=_Report)


@dataclass(frozen=True)
class Step:
    """Progress of work on a pool: `done` of `total` tasks have finished, and `words` say so to the user."""

    words: str
    done: int
    total: int


# A generator that runs tasks on a pool, adds their answers to its report, and yields a Step after each.
Work = Callable[[R, Pool, Stop], Iterator[Step]]


class BackgroundWork(Generic[R]):
    """Runs `Work` in a thread of its own.

    Attributes:
        report: What has been found so far. Its `finished` is set if the work reaches its end.
        step: The latest progress.
        problems: Why the work ended early, unless it was cancelled.
    """

    def __init__(self, report: R) -> None:
        self.report = report
        self.step = Step("Starting", 0, 1)
        self.problems: tuple[Problem, ...] = ()
        self.cancelling = self.ended = False
        self._pool: Pool | None = None

    def start(self, work: Work[R], queue: JobQueue, scheduler: str | None, save: Callable[[R], None]) -> Self:
        """Start the work on the Dask `scheduler`, or without one on the local `queue`.

        Once a task has finished, `save(report)` is called every few seconds, and at the end however that comes.
        """
        threading.Thread(target=self._run, args=(work, queue, scheduler, save), daemon=True).start()
        return self

    def cancel(self) -> None:
        self.cancelling = True

    @property
    def waiting(self) -> bool:
        """Whether no worker is free for it."""
        return self._pool is not None and self._pool.waiting

    def _run(self, work: Work[R], queue: JobQueue, scheduler: str | None, save: Callable[[R], None]) -> None:
        try:
            with open_pool(queue, scheduler) as pool:
                self._pool = pool
                self._follow(work(self.report, pool, lambda: self.cancelling), save)
        except InputError as error:
            self.problems = error.problems
        except Exception:
            logging.getLogger(__name__).exception("Background work failed")
            self.problems = (_FAULT,)
        self.ended = True

    def _follow(self, steps: Iterator[Step], save: Callable[[R], None]) -> None:
        saved_at = time.monotonic()
        try:
            for step in steps:
                self.step = step
                if step.done and time.monotonic() - saved_at > _SAVE_SECONDS:
                    save(self.report)
                    saved_at = time.monotonic()
            self.report.finished = not self.cancelling
        finally:
            if self.step.done:
                save(self.report)
