"""A worker process: `Worker` is the parent's handle on it, and `serve` is what the process runs.

A worker runs one task at a time, and ends when its parent does. Messages are pickled (kind, content) pairs on its
standard input and output. The parent sends "run" and "stop". The worker replies "started", "progress", and then one of
"done", "refused" (bad input) and "failed".
"""

import contextlib
import importlib
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from queue import SimpleQueue
from typing import IO, Any

from ..study import InputError

Message = tuple[str, Any]
_Tasks = SimpleQueue[tuple[bytes, threading.Event]]  # each pickled task, with the event that tells it to stop
_START = f"import sys, json; sys.path[:] = json.loads(sys.argv[1]); import {__name__} as w; w.serve(sys.argv[2:])"


@dataclass(frozen=True)
class Channel:
    """The first argument of every task. `report(progress)` sends progress, and `should_stop()` turns true on Cancel."""

    report: Callable[[Any], None]
    should_stop: Callable[[], bool]


class Worker:
    """Starts a worker process and talks to it. Its replies arrive in `inbox`, and the last is ("gone", None)."""

    def __init__(self, preload: Sequence[str]) -> None:
        command = [sys.executable, "-P", "-c", _START, json.dumps([str(entry) for entry in sys.path]), *preload]
        # There is a worker for each core, so NumPy must not take all the cores in each of them.
        environment = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", **os.environ}
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        self.inbox: SimpleQueue[Message] = SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    @property
    def alive(self) -> bool:
        return self.process.poll() is None

    def send(self, kind: str, content: Any = None) -> None:
        assert self.process.stdin
        with contextlib.suppress(OSError, ValueError):  # a dead worker is reported through the inbox
            _write(self.process.stdin, (kind, content))

    def kill(self) -> None:
        assert self.process.stdin
        self.process.kill()
        self.process.wait()
        with contextlib.suppress(OSError):
            self.process.stdin.close()

    def _listen(self) -> None:
        assert self.process.stdout
        try:
            with self.process.stdout as replies:
                for message in _read(replies):
                    self.inbox.put(message)
        finally:
            self.inbox.put(("gone", None))


def serve(preload: Sequence[str]) -> None:
    """Run the tasks that arrive on standard input, for ever. `preload` names modules to import before the first."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # The messages now use copies of the two streams. Redirect the originals, so that a solver's prints do no harm.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: _Tasks = SimpleQueue()
    threading.Thread(target=_take_orders, args=(orders, tasks), daemon=True).start()
    for module in preload:
        with contextlib.suppress(ImportError):  # the task that needs it reports the fault
            importlib.import_module(module)
    writing = threading.Lock()

    def reply(kind: str, content: Any) -> None:
        with writing:
            _write(replies, (kind, content))

    while True:
        task, stop = tasks.get()
        try:
            function, arguments = pickle.loads(task)
            reply("started", None)
            channel = Channel(lambda progress: reply("progress", progress), stop.is_set)
            reply("done", function(channel, *arguments))
        except InputError as error:
            reply("refused", error.problems)
        except Exception as error:
            traceback.print_exc()
            reply("failed", f"{type(error).__name__}: {error}")


def _take_orders(orders: IO[bytes], tasks: _Tasks) -> None:
    """Read the parent's messages in a thread of their own, so that "stop" arrives while a task runs."""
    stop = threading.Event()
    for kind, content in _read(orders):
        if kind == "run":
            stop = threading.Event()
            tasks.put((content, stop))
        else:
            stop.set()
    os._exit(0)  # the pipe closes however the parent ends, even when it is killed


def _write(stream: IO[bytes], message: Message) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _read(stream: IO[bytes]) -> Iterator[Message]:
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)
