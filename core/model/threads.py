"""Work in threads that the caller need not wait for once it is told to stop."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TypeVar

from .solver import Stop, StoppedError

T = TypeVar("T")
_POLL_SECONDS = 0.05


def in_threads(works: Sequence[Callable[[Stop], T]], stop: Stop) -> list[T]:
    """Each work's result. Only the calling thread asks `stop`; work that is left behind ends at its next chance."""
    if stop():
        raise StoppedError
    ended, pool = threading.Event(), ThreadPoolExecutor(len(works))
    try:
        runs = [pool.submit(work, ended.is_set) for work in works]
        while wait(runs, _POLL_SECONDS).not_done:
            if stop():
                raise StoppedError
        return [run.result() for run in runs]
    finally:
        ended.set()
        pool.shutdown(wait=False)
