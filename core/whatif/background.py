"""What-if work that goes on behind the dashboard, whichever page is open, until it ends or nobody is left to see it."""

import logging
import threading
import time
from collections.abc import Callable

from ..study import InputError, Problem
from ..workers.jobs import JobQueue
from ..workers.pool import Pool
from .reports import Report, Step, Work
from .sweep import open_pool

_SAVE_SECONDS = 5.0
_FAULT = Problem("What if", "the work failed unexpectedly. The finished runs are kept; try again.")


class BackgroundWork:
    """Work in a thread of its own. `save` gets the report now and then and at the end, once it has a finished run."""

    def __init__(self, report: Report, wanted: Callable[[], bool], patience: float = 6.0) -> None:
        """It is cancelled once `wanted()` has been false for `patience` seconds, as when its tab was closed."""
        self.report = report
        self.step = Step("Starting", 0, 1)
        self.problems: tuple[Problem, ...] = ()
        self.cancelling = self.ended = False
        self._wanted, self._patience, self._wanted_at = wanted, patience, time.monotonic()
        self._pool: Pool | None = None

    def start(self, work: Work, queue: JobQueue, scheduler: str | None, save: Callable[[Report], None]) -> None:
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

    def _run(self, work: Work, queue: JobQueue, scheduler: str | None, save: Callable[[Report], None]) -> None:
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
            logging.getLogger(__name__).exception("What-if work failed")
            self.problems = (_FAULT,)
        self.ended = True
