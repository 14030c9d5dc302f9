"""A worker process, from both ends. It runs one task at a time and never outlives the process that started it.

Messages are pickled (kind, content) pairs on the worker's standard input and output.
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
_START = f"import sys, json; sys.path[:] = json.loads(sys.argv[1]); import {__name__} as w; w.serve(sys.argv[2:])"


@dataclass(frozen=True)
class Channel:
    """What a running task is given: a way to report progress, and to learn whether to stop and what it may use."""

    report: Callable[[Any], None]
    should_stop: Callable[[], bool]
    cores: Callable[[], int] = lambda: 1  # how many it may use just now; that changes as other jobs come and go


@dataclass
class _Assignment:
    """A pickled task, and what the starter has said about it so far."""

    task: bytes
    cores: int
    stop: bool = False

    def channel(self, report: Callable[[Any], None]) -> Channel:
        return Channel(report, lambda: self.stop, lambda: self.cores)


class Worker:
    """The starter's end. Replies arrive in `inbox`, and the last is ("gone", None)."""

    def __init__(self, preload: Sequence[str]) -> None:
        command = [sys.executable, "-P", "-c", _START, json.dumps([str(entry) for entry in sys.path]), *preload]
        # The queue shares out the cores, so numpy must not take them all in each worker.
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
    """The worker's end. `preload` names modules to import before the first task."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    orders, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Solvers print, and whatever they start inherits these, so the pipes move out of their way.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    tasks: SimpleQueue[_Assignment] = SimpleQueue()
    threading.Thread(target=_take_orders, args=(orders, tasks), daemon=True).start()
    for module in preload:
        with contextlib.suppress(ImportError):  # the task that needs it reports the fault
            importlib.import_module(module)
    writing = threading.Lock()

    def reply(kind: str, content: Any) -> None:
        with writing:
            _write(replies, (kind, content))

    while True:
        assignment = tasks.get()
        try:
            function, arguments = pickle.loads(assignment.task)
            reply("started", None)
            reply("done", function(assignment.channel(lambda progress: reply("progress", progress)), *arguments))
        except InputError as error:
            reply("refused", error.problems)
        except Exception as error:
            traceback.print_exc()
            reply("failed", f"{type(error).__name__}: {error}")


def _take_orders(orders: IO[bytes], tasks: SimpleQueue[_Assignment]) -> None:
    latest = _Assignment(b"", 1)
    for kind, content in _read(orders):
        if kind == "run":
            tasks.put(latest := _Assignment(*content))
        elif kind == "cores":
            latest.cores = content
        else:
            latest.stop = True
    os._exit(0)  # the pipe closes however the starter ends, even when it is killed


def _write(stream: IO[bytes], message: Message) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _read(stream: IO[bytes]) -> Iterator[Message]:
    with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(stream)
