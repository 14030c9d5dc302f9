"""The work that is running on a server, so that any page or tab can find it and nobody starts it twice."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeVar

_CHECK_SECONDS = 0.25


class Cancellable(Protocol):
    """Work that runs in another thread or process, such as a Job."""

    @property
    def ended(self) -> bool: ...

    @property
    def cancelling(self) -> bool: ...

    def cancel(self) -> None: ...


W = TypeVar("W", bound=Cancellable)


@dataclass
class _Entry:
    work: Any
    inputs: object
    watchers: set[str]
    last_watched: float = field(default_factory=time.monotonic)


class Registry:
    """Holds the latest work on each topic of each study, such as its solve or its sweep. It is safe in any thread.

    A watcher is a browser tab that has started or looked at the work. `is_present(watcher)` says whether the tab is
    still open. Work that has had no open tab for `patience` seconds is cancelled.
    """

    def __init__(self, is_present: Callable[[str], bool], patience: float = 6.0) -> None:
        self._is_present, self._patience = is_present, patience
        self._lock = threading.RLock()
        self._entries: dict[tuple[str, str], _Entry] = {}
        self._checking = False

    def latest(self, study_id: str, topic: str, watcher: str, inputs: object = None) -> Any:
        """Return the topic's latest work, running or ended, and note that `watcher` is looking at it.

        Returns None if there is none or, where `inputs` are given, if it was started for other inputs.
        """
        with self._lock:
            entry = self._entries.get((study_id, topic))
            if entry is None or (inputs is not None and inputs != entry.inputs):
                return None
            entry.watchers.add(watcher)
            return entry.work

    def start(self, study_id: str, topic: str, watcher: str, inputs: object, begin: Callable[[], W]) -> W:
        """Call `begin` to start the topic's work, and return that work.

        If work on equal `inputs` is running already, as after a double click, that is returned instead. Running work
        on other inputs is cancelled.
        """
        with self._lock:
            earlier = self._entries.get((study_id, topic))
            if earlier and _is_running(earlier.work):
                if earlier.inputs == inputs:
                    earlier.watchers.add(watcher)
                    return earlier.work
                earlier.work.cancel()
            self._entries = {
                key: entry for key, entry in self._entries.items() if not entry.work.ended or self._is_watched(entry)
            }
            work = begin()
            self._entries[study_id, topic] = _Entry(work, inputs, {watcher})
            if not self._checking:
                self._checking = True
                threading.Thread(target=self._cancel_unwatched, daemon=True).start()
            return work

    def cancel(self, study_id: str) -> None:
        """Cancel all running work of a study."""
        with self._lock:
            for (owner, _), entry in self._entries.items():
                if owner == study_id and _is_running(entry.work):
                    entry.work.cancel()

    def _is_watched(self, entry: _Entry) -> bool:
        return any(map(self._is_present, entry.watchers))

    def _cancel_unwatched(self) -> None:
        """Keep checking for as long as any work runs."""
        while True:
            time.sleep(_CHECK_SECONDS)
            with self._lock:
                running = [entry for entry in self._entries.values() if _is_running(entry.work)]
                if not running:
                    self._checking = False
                    return
                for entry in running:
                    if self._is_watched(entry):
                        entry.last_watched = time.monotonic()
                    elif time.monotonic() - entry.last_watched > self._patience:
                        entry.work.cancel()


def _is_running(work: Cancellable) -> bool:
    return not (work.ended or work.cancelling)
