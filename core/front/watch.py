"""Time limit, cancellation and progress reports for a solve."""

import math
import time
from collections.abc import Callable

from ..model.solver import StoppedError
from .result import Front

_REPORT_EVERY = 0.25


class Watch:
    """A search asks this whether to stop, and sets `snapshot` to a function that gives its front so far."""

    def __init__(
        self,
        time_limit: float | None = None,
        on_progress: Callable[[Front], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self._deadline = math.inf if time_limit is None else time.monotonic() + time_limit
        self._on_progress, self._should_stop = on_progress, should_stop
        self._next_report = 0.0
        self.snapshot: Callable[[], Front] = lambda: Front("partial", ())

    def stopped(self) -> bool:
        """Return whether to stop now. It also reports the front so far, a few times a second."""
        now = time.monotonic()
        if self._on_progress is not None and now >= self._next_report:
            self._next_report = now + _REPORT_EVERY
            self._on_progress(self.snapshot())
        return now >= self._deadline or (self._should_stop is not None and self._should_stop())

    def check(self) -> None:
        """Raise StoppedError if it is time to stop."""
        if self.stopped():
            raise StoppedError

    @property
    def reason(self) -> str:
        """Why the solve stopped, as the start of a sentence."""
        return "The time limit was reached" if time.monotonic() >= self._deadline else "The solve was cancelled"
