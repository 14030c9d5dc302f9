"""The SQLite file: where it is, its versioned schema, and carrying on while it is locked or cannot be written."""

import contextlib
import os
import sqlite3
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar
from urllib.parse import quote

from platformdirs import user_data_path

from .backlog import Backlog, Recording

T = TypeVar("T")
LOCK_SECONDS = 3.0  # how long to wait for a lock before work goes on in a copy
_RETRY_SECONDS = 0.25
_COPY_ATTEMPTS = 10

# Entry n takes a database from schema n to n + 1. A released entry never changes; add another.
_MIGRATIONS = (
    """
    CREATE TABLE studies (
        id TEXT PRIMARY KEY, name TEXT NOT NULL, suppliers INTEGER NOT NULL, revision INTEGER NOT NULL,
        listed INTEGER NOT NULL, changed REAL NOT NULL, body BLOB NOT NULL);
    CREATE TABLE history (
        study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, revision INTEGER NOT NULL, body BLOB NOT NULL,
        PRIMARY KEY (study, revision));
    CREATE TABLE results (
        number INTEGER PRIMARY KEY AUTOINCREMENT, study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE,
        inputs TEXT NOT NULL, finished INTEGER NOT NULL, seconds REAL NOT NULL, body BLOB NOT NULL,
        front BLOB NOT NULL, UNIQUE (study, inputs));
    CREATE INDEX results_by_inputs ON results (inputs);
    CREATE TABLE extras (
        study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, key TEXT NOT NULL, value BLOB NOT NULL,
        PRIMARY KEY (study, key));
    """,
    """
    ALTER TABLE studies ADD COLUMN part TEXT NOT NULL DEFAULT '';
    ALTER TABLE studies ADD COLUMN parts BLOB;
    ALTER TABLE history ADD COLUMN part TEXT NOT NULL DEFAULT '';
    ALTER TABLE history ADD COLUMN parts BLOB;
    CREATE TABLE part_results (
        study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, inputs TEXT NOT NULL, body BLOB NOT NULL,
        PRIMARY KEY (study, inputs));
    """,
    """
    CREATE TABLE readings (
        owner TEXT NOT NULL, headers TEXT NOT NULL, used REAL NOT NULL, body BLOB NOT NULL,
        PRIMARY KEY (owner, headers));
    """,
    """
    CREATE TABLE awards (
        study TEXT NOT NULL REFERENCES studies ON DELETE CASCADE, inputs TEXT NOT NULL, body BLOB NOT NULL,
        PRIMARY KEY (study, inputs));
    """,
)


def data_folder() -> Path:
    """Return the folder of saved work: SECONDSOURCE_DATA, or else the user's usual one for application data."""
    return Path(os.environ.get("SECONDSOURCE_DATA") or user_data_path("secondsource", appauthor=False)).expanduser()


class Database:
    """One connection for all threads.

    While another program has the file locked, it is `waiting`: work goes on in a copy in memory, and each write is kept
    in a backlog and made again on the file once that is free. So a write must name rows by their keys, never by rowid.
    If the file cannot be used at all, work goes on in memory only, and `fault` says why. Otherwise `fault` is None.
    """

    def __init__(self, folder: Path) -> None:
        self.path = folder / "studies.sqlite"
        self.fault: str | None = None
        self._lock = threading.RLock()
        self._connection = _connect(":memory:")
        self._backlogs: list[Backlog] = []
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._connection = _connect(self.path)
            self._backlogs += Backlog.left_in(folder)
            self._bring_up_to_date(self._connection)
        except (OSError, sqlite3.Error) as error:
            self._switch_to_memory(error)

    @property
    def waiting(self) -> bool:
        with self._lock:
            return bool(self._backlogs) and not self.fault

    def read(self, query: str, *values: Any) -> list[Any]:
        return self._attempt(lambda: self._connection.execute(query, values).fetchall())

    def write(self, work: Callable[[sqlite3.Connection], T]) -> T:
        """Do `work` in one transaction, which is on the disk when this returns."""

        def transaction() -> T:
            with self._connection as connection:
                connection.execute("BEGIN IMMEDIATE")
                connection.statements = [] if self.waiting else None
                try:
                    value = work(connection)
                finally:
                    statements, connection.statements = connection.statements, None
                if statements:
                    self._backlogs[-1].add(statements)
                return value

        return self._attempt(transaction)

    def _attempt(self, action: Callable[[], T]) -> T:
        """Do `action`. If the file is locked or broken, switch to a copy in memory and do it there."""
        with self._lock:
            while True:
                try:
                    return action()
                except sqlite3.DatabaseError as error:
                    if self.fault or type(error) not in (sqlite3.OperationalError, sqlite3.DatabaseError):
                        raise  # a fault of the query, not of the file
                    self._switch_to_memory(error)

    def _bring_up_to_date(self, file: sqlite3.Connection) -> None:
        """Migrate the file to the newest schema, and replay any backlogs on it."""
        _migrate(file)
        if self._backlogs:
            with file:
                file.execute("BEGIN EXCLUSIVE")
                for backlog in self._backlogs:
                    backlog.apply(file)
            while self._backlogs:
                self._backlogs.pop().discard()

    def _switch_to_memory(self, error: Exception) -> None:
        """Go on in memory: until the file is free if `error` is a lock, and otherwise for good."""
        if _is_lock(error):
            try:
                return self._work_on_a_copy_until_free()
            except (OSError, sqlite3.Error) as other:
                error = other
        self.fault = getattr(error, "strerror", None) or str(error)
        with contextlib.closing(self._connection) as old:
            self._connection = _copy(old) or _connect(":memory:")
        if _version(self._connection) > len(_MIGRATIONS):
            self._connection = _connect(":memory:")
        return _migrate(self._connection)

    def _work_on_a_copy_until_free(self) -> None:
        file = self._connection
        file.execute("PRAGMA busy_timeout = 50")
        copy = _copy(file) or _copy_past_the_lock(self.path) or _connect(":memory:")
        _migrate(copy)
        for backlog in self._backlogs:
            backlog.apply(copy)
        self._backlogs.append(Backlog.begin(self.path.parent))
        self._connection = copy
        threading.Thread(target=self._return_when_free, args=(file,), daemon=True).start()

    def _return_when_free(self, file: Recording) -> None:
        while self.waiting:
            time.sleep(_RETRY_SECONDS)
            with self._lock:
                try:
                    if not self.fault:
                        self._bring_up_to_date(file)
                        file.execute(f"PRAGMA busy_timeout = {1000 * LOCK_SECONDS:.0f}")
                        self._connection.close()
                        self._connection = file
                        return
                except sqlite3.Error as error:
                    self.fault = None if _is_lock(error) else str(error)
        file.close()


def _connect(path: Path | str) -> Recording:
    connection = sqlite3.connect(
        path, timeout=LOCK_SECONDS, check_same_thread=False, isolation_level=None, factory=Recording
    )
    connection.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;")
    return connection


def _is_lock(error: Exception) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF == sqlite3.SQLITE_BUSY


def _copy(source: sqlite3.Connection) -> Recording | None:
    """Return a copy of a database in memory, or None if it is damaged or cannot be read."""
    memory = _connect(":memory:")
    with contextlib.suppress(sqlite3.Error), source:
        # Reading first fails on a locked file, for which a backup would wait for ever.
        source.execute("BEGIN")
        _version(source)
        source.backup(memory)
        if memory.execute("PRAGMA quick_check").fetchone() == ("ok",):
            return memory
    memory.close()
    return None


def _copy_past_the_lock(path: Path) -> Recording | None:
    """Copy a locked file regardless. A copy taken during the other program's write fails its check, and is retried."""
    address = f"file:{quote(str(path.absolute()))}?immutable=1"
    for _ in range(_COPY_ATTEMPTS):
        with contextlib.closing(sqlite3.connect(address, uri=True, isolation_level=None)) as unlocked:
            if copy := _copy(unlocked):
                return copy
        time.sleep(_RETRY_SECONDS)
    return None


def _version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def _migrate(connection: sqlite3.Connection) -> None:
    while (version := _version(connection)) < len(_MIGRATIONS):
        try:
            with connection:
                script = f"BEGIN IMMEDIATE; {_MIGRATIONS[version]} PRAGMA user_version = {version + 1};"
                connection.executescript(script)
        except sqlite3.OperationalError as error:
            if _is_lock(error) or _version(connection) == version:  # else a second server got there first
                raise
    if version > len(_MIGRATIONS):
        raise sqlite3.DatabaseError("it was made by a newer Second Source, so update this one")
