"""Running many tasks on a Dask cluster."""

import json
import logging
import secrets
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from ..study import InputError, Problem, refusal
from ..study.advice import time_limit_problems
from .jobs import JobQueue
from .pool import POLL_SECONDS, Answers, LocalPool, Pool, Stop
from .tasks import Answer, Task

CONNECT_SECONDS = 10.0
IDLE_SECONDS = 30.0  # how long a cluster may be without workers, as while one is restarted
CLUSTER_LOST = "cluster_lost"  # the code of the problem that the unfinished tasks then have
_CHECK_SECONDS = 1.0
_DASK_LOG = logging.getLogger("distributed.client")


def pool_problems(workers: int | None, scheduler: str | None) -> list[Problem]:
    """Check a number of local workers and a scheduler's address, of which at most one may be given."""
    if workers is not None and scheduler is not None:
        return [Problem("Workers", "a cluster has its own. Give a scheduler or a number of workers, not both.")]
    if workers is not None and workers < 1:
        return [Problem("Workers", f"{workers} is out of range. Give at least 1.")]
    return []


def check_pool_options(workers: int | None, scheduler: str | None, time_limit: float | None) -> None:
    """Raise InputError, with every problem at once, if these options of a run on a pool cannot be used."""
    if problems := pool_problems(workers, scheduler) + time_limit_problems(time_limit):
        raise InputError(problems)


@contextmanager
def own_pool(workers: int | None, scheduler: str | None) -> Iterator[Pool]:
    """Give a pool for one run, like `open_pool`, with local processes of its own that end with it."""
    with closing(JobQueue(workers)) as queue, open_pool(queue, scheduler) as pool:
        yield pool


@contextmanager
def open_pool(queue: JobQueue, scheduler: str | None) -> Iterator[Pool]:
    """Give the cluster at `scheduler` if there is one, else the local queue. Raises InputError if it is unreachable."""
    if scheduler is None:
        yield LocalPool(queue)
    else:
        with closing(ClusterPool(scheduler)) as cluster:
            yield cluster


class _ClusterLostError(InputError):
    """The scheduler, or its last worker, has gone."""


class ClusterPool:
    """A connection to a Dask scheduler. Dask gives the tasks of a worker that dies to another.

    If the cluster is lost before any task has finished, `run` raises InputError. If it is lost later, the answers so
    far stand, and each unfinished task is answered as failed, with a problem whose code is CLUSTER_LOST.
    """

    def __init__(self, address: str) -> None:
        self._place = f"Scheduler “{address}”"
        self.waiting = self._has_answered = False
        try:
            from distributed import Client
        except ImportError:
            remedy = 'Install it with pip install "dask[distributed]", or leave the scheduler out.'
            raise refusal(self._place, f"a cluster needs Dask, which is not installed. {remedy}") from None
        try:
            # Without a host and a port, Dask would start a cluster of its own, open to the network.
            host, _, port = address.split("//")[-1].rpartition(":")
            if not (host and port.isdecimal()):
                raise ValueError(address)
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
        except (ValueError, OverflowError):
            raise refusal(self._place, "it is not an address. Write one such as tcp://127.0.0.1:8786.") from None
        except Exception:
            remedy = "Check the address, and that dask scheduler is running."
            raise refusal(self._place, f"it cannot be reached. {remedy}") from None
        _DASK_LOG.addFilter(self._is_connected)

    def close(self) -> None:
        with suppress(OSError):  # a scheduler that no longer answers gives a TimeoutError
            self._client.close(timeout=CONNECT_SECONDS)
        _DASK_LOG.removeFilter(self._is_connected)

    def _is_connected(self, _: object = None) -> bool:
        """As a filter, this hides the tracebacks that Dask logs while it tries to reach a lost scheduler again."""
        return self._client.status == "running"

    def run(self, tasks: Sequence[Task], should_stop: Stop) -> Answers:
        unanswered = set(range(len(tasks)))
        try:
            with closing(self._answers(tasks, should_stop)) as answers:
                for position, answer in answers:
                    unanswered.remove(position)
                    self._has_answered = True
                    yield position, answer
        except _ClusterLostError as lost:
            if not self._has_answered:
                raise InputError(lost.problems) from None
            for position in sorted(unanswered):
                yield position, Answer(problems=lost.problems, failed=True)

    def _answers(self, tasks: Sequence[Task], should_stop: Stop) -> Answers:
        ended: SimpleQueue[Any] = SimpleQueue()
        positions = self._submit(tasks, on_end=ended.put)
        checked_at = had_workers_at = time.monotonic()
        try:
            while positions and not should_stop():
                try:
                    future = ended.get(timeout=POLL_SECONDS)
                except Empty:
                    if (now := time.monotonic()) - checked_at > _CHECK_SECONDS:
                        checked_at, self.waiting = now, not self._has_workers()
                        if not self.waiting:
                            had_workers_at = now
                        elif now - had_workers_at > IDLE_SECONDS:
                            raise self._lost("it has no workers", "Start some with dask worker") from None
                else:
                    yield positions.pop(future), self._answer(future)
        finally:
            for future in positions:
                future.release()

    def _submit(self, tasks: Sequence[Task], on_end: Callable[[Any], None]) -> dict[Any, int]:
        """Send the tasks to the scheduler, and return the position of each by its future."""
        client, remote, batch = self._client, _remote_function(), secrets.token_hex(8)
        positions = {}
        try:
            # A shared text is a task's result rather than scattered data, so Dask can make it again if a worker dies.
            shared = {
                text: client.submit(bytes.decode, text.encode(), key=f"text-{batch}-{number}")
                for number, (text, uses) in enumerate(Counter(task.text for task in tasks).items())
                if uses > 1
            }
            for position, task in enumerate(tasks):
                # As JSON, because Dask would look inside lists and dicts for calls and keys of its own.
                arguments = task.function, shared.get(task.text, task.text), json.dumps(task.order)
                future = client.submit(remote, *arguments, key=f"run-{batch}-{position}", priority=-position)
                future.add_done_callback(on_end)
                positions[future] = position
        except Exception:
            if self._is_connected():
                raise
            raise self._disconnected() from None
        return positions

    def _has_workers(self) -> bool:
        if not self._is_connected():
            raise self._disconnected()
        try:
            return bool(self._client.nthreads(callback_timeout=CONNECT_SECONDS))
        except Exception:
            raise self._disconnected() from None

    def _answer(self, future: Any) -> Answer:
        try:
            return Answer.of(future.result())
        except ImportError as error:
            remedy = "Install Second Source where each worker runs, or start the workers in its folder."
            raise refusal(self._place, f"a worker cannot load the model ({error}). {remedy}") from None
        except Exception as error:
            if future.status == "cancelled" or not self._is_connected():
                raise self._disconnected() from None
            fault = f"the run failed on the cluster ({type(error).__name__}). See the workers' logs, and try again."
            return Answer(problems=(Problem("Solver", fault),), failed=True)

    def _disconnected(self) -> _ClusterLostError:
        return self._lost("the connection to it was lost", "Check that dask scheduler is running")

    def _lost(self, cause: str, remedy: str) -> _ClusterLostError:
        kept = " What had finished is kept." if self._has_answered else ""
        return _ClusterLostError([Problem(self._place, f"{cause}.{kept} {remedy}, and try again.", code=CLUSTER_LOST)])


def _remote_function() -> Callable[[str, str, str], Any]:
    """Return the function that a Dask worker calls for each task.

    It is nested so that Dask sends its code rather than its name: a worker may know this package by its other name, or
    not have it on its path yet. It must therefore use nothing else from this module.
    """
    names = [f"{package}.workers.tasks" for package in ("core", "secondsource.core")]
    folder = str(Path(__file__).parents[2]) if __name__.startswith("core.") else ""
    if not folder:
        names.reverse()

    def perform(function: str, text: str, order_json: str) -> Any:
        import importlib
        import json
        import os
        import sys

        from distributed import get_worker

        sys.path += [entry for entry in (folder, os.getcwd()) if entry and entry not in sys.path]
        try:
            module = importlib.import_module(names[0])
        except ModuleNotFoundError as error:
            if not names[0].startswith(error.name or ""):
                raise
            module = importlib.import_module(names[1])
        # No public API tells a task that it was cancelled. tests/workers/test_cluster.py checks this private one.
        worker = get_worker()
        task = worker.state.tasks[worker.get_current_task()]
        return module.perform_on_cluster(lambda: task.state == "cancelled", function, text, json.loads(order_json))

    return perform
