"""Running many tasks on a Dask cluster."""

import json
import secrets
import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from ..study import InputError, Problem, refusal
from .jobs import JobQueue
from .pool import POLL_SECONDS, Answers, LocalPool, Pool, Stop
from .tasks import Answer, Task

CONNECT_SECONDS = 10.0
IDLE_SECONDS = 30.0  # how long a cluster may be without workers, as while one is restarted
_LOOK_SECONDS = 1.0


def pool_problems(workers: int | None, scheduler: str | None) -> list[Problem]:
    if workers is not None and scheduler is not None:
        return [Problem("Workers", "a cluster has its own. Give a scheduler or a number of workers, not both.")]
    if workers is not None and workers < 1:
        return [Problem("Workers", f"{workers} is out of range. Give at least 1.")]
    return []


@contextmanager
def open_pool(queue: JobQueue, scheduler: str | None) -> Iterator[Pool]:
    """The cluster at `scheduler` if one is given, else the local queue."""
    if scheduler is None:
        yield LocalPool(queue)
    else:
        with closing(ClusterPool(scheduler)) as cluster:
            yield cluster


class ClusterPool:
    """A connection to a Dask scheduler. Dask gives the tasks of a worker that dies to another."""

    def __init__(self, address: str) -> None:
        self._place = f"Scheduler “{address}”"
        self.waiting = False
        try:
            from distributed import Client
        except ImportError:
            remedy = 'Install it with pip install "dask[distributed]", or leave the scheduler out.'
            raise refusal(self._place, f"a cluster needs Dask, which is not installed. {remedy}") from None
        try:
            # Without an address Dask would start a cluster of its own, open to the network.
            if not address.rpartition(":")[2].isdecimal() or not address.rpartition(":")[0].split("//")[-1]:
                raise ValueError(address)
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False, direct_to_workers=False)
        except (ValueError, OverflowError):
            raise refusal(self._place, "it is not an address. Write one such as tcp://127.0.0.1:8786.") from None
        except Exception:
            raise self._unreachable() from None

    def close(self) -> None:
        self._client.close(timeout=CONNECT_SECONDS)

    def run(self, tasks: Sequence[Task], should_stop: Stop) -> Answers:
        client, remote, batch = self._client, _remote_function(), secrets.token_hex(8)
        ended: SimpleQueue[Any] = SimpleQueue()
        # A shared text is a task's result and not scattered data, so that Dask can make it again when a worker dies.
        shared = {
            text: client.submit(bytes.decode, text.encode(), key=f"text-{batch}-{number}")
            for number, (text, uses) in enumerate(Counter(task.text for task in tasks).items())
            if uses > 1
        }
        active = {}
        try:
            for position, task in enumerate(tasks):
                # As JSON, because Dask would look inside lists and dicts for calls and keys of its own.
                arguments = task.function, shared.get(task.text, task.text), json.dumps(task.order)
                future = client.submit(remote, *arguments, key=f"run-{batch}-{position}", priority=-position)
                future.add_done_callback(ended.put)
                active[future] = position
            looked = staffed = time.monotonic()
            while active and not should_stop():
                try:
                    future = ended.get(timeout=POLL_SECONDS)
                except Empty:
                    if time.monotonic() - looked > _LOOK_SECONDS:
                        looked, self.waiting = time.monotonic(), not self._has_workers()
                        staffed = staffed if self.waiting else looked
                    if looked - staffed > IDLE_SECONDS:
                        raise refusal(self._place, "it has no workers. Start some with dask worker.") from None
                    continue
                yield active.pop(future), self._answer(future)
        finally:
            for future in (*active, *shared.values()):
                future.release()

    def _has_workers(self) -> bool:
        if self._client.status != "running":
            raise self._unreachable()
        try:
            return bool(self._client.nthreads(callback_timeout=CONNECT_SECONDS))
        except Exception:
            raise self._unreachable() from None

    def _answer(self, future: Any) -> Answer:
        try:
            return Answer.of(future.result())
        except ImportError as error:
            remedy = "Install Second Source where each worker runs, or start the workers in its folder."
            raise refusal(self._place, f"a worker cannot load the model ({error}). {remedy}") from None
        except Exception as error:
            if future.status == "cancelled":
                raise self._unreachable() from None
            fault = f"the run failed on the cluster ({type(error).__name__}). See the workers' logs, and try again."
            return Answer(problems=(Problem("Solver", fault),), failed=True)

    def _unreachable(self) -> InputError:
        return refusal(self._place, "it cannot be reached. Check the address, and that dask scheduler is running.")


def _remote_function() -> Callable[[str, str, str], Any]:
    """What a worker calls. Being nested it is sent by value, so it must use nothing of this module."""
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
        worker = get_worker()
        task = worker.state.tasks[worker.get_current_task()]
        return module.perform_on_cluster(lambda: task.state == "cancelled", function, text, json.loads(order_json))

    return perform
