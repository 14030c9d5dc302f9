"""Runs slow work in a thread, so that the caller can stop waiting for it."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from .solver import Stop, StoppedError

T = TypeVar("T")
_POLL_SECONDS = 0.05


def in_thread(work: Callable[[Stop], T], stop: Stop) -> T:
    """Return the work's result, or raise StoppedError as soon as `stop()` is true.

    Only the calling thread calls `stop`. The work gets a stop of its own, and ends when it next looks at that.
    """
    if stop():
        raise StoppedError
    ended, pool = threading.Event(), ThreadPoolExecutor(1)
    try:
        run = pool.submit(work, ended.is_set)
        while wait([run], _POLL_SECONDS).not_done:
            if stop():
                raise StoppedError
        return run.result()
    finally:
        ended.set()
        pool.shutdown(wait=False)
