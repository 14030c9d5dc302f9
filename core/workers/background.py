"""Work for a pool that goes on behind the dashboard, on any page, until it ends or nobody is left to see it."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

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
    """How far the work is."""

    words: str
    done: int
    total: int


Work = Callable[[R, Pool, Stop], Iterator[Step]]  # fills in its report as it goes


class BackgroundWork(Generic[R]):
    """Work in a thread of its own. `save` gets the report now and then and at the end, once it has a finished task."""

    def __init__(self, report: R, wanted: Callable[[], bool], patience: float = 6.0) -> None:
        """It is cancelled once `wanted()` has been false for `patience` seconds, as when its tab was closed."""
        self.report = report
        self.step = Step("Starting", 0, 1)
        self.problems: tuple[Problem, ...] = ()
        self.cancelling = self.ended = False
        self._wanted, self._patience, self._wanted_at = wanted, patience, time.monotonic()
        self._pool: Pool | None = None

    def start(self, work: Work[R], queue: JobQueue, scheduler: str | None, save: Callable[[R], None]) -> None:
        threading.Thread(target=self._run, args=(work, queue, scheduler, save), daemon=True).start()

    def cancel(self) -> None:
        self.cancelling = True

    @property
    def waiting(self) -> bool:
        """Whether no worker is free for it."""
        return self._pool is not None and self._pool.waiting

    def _should_stop(self) -> bool:
        if self._wanted():
            self._wanted_at = time.monotonic()
        elif time.monotonic() - self._wanted_at > self._patience:
            self.cancel()
        return self.cancelling

    def _run(self, work: Work[R], queue: JobQueue, scheduler: str | None, save: Callable[[R], None]) -> None:
        saved_at = time.monotonic()
        try:
            try:
                with open_pool(queue, scheduler) as pool:
                    self._pool = pool
                    for step in work(self.report, pool, self._should_stop):
                        self.step = step
                        if step.done and time.monotonic() - saved_at > _SAVE_SECONDS:
                            save(self.report)
                            saved_at = time.monotonic()
                    self.report.finished = not self.cancelling
            finally:
                if self.step.done:
                    save(self.report)
        except InputError as error:
            self.problems = error.problems
        except Exception:
            logging.getLogger(__name__).exception("Background work failed")
            self.problems = (_FAULT,)
        self.ended = True
