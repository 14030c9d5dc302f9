"""The SQLite file: where it is, its versioned schema, and carrying on in memory when it cannot be written."""

import contextlib
import os
import sqlite3
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from platformdirs import user_data_path

T = TypeVar("T")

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
)


def data_folder() -> Path:
    return Path(os.environ.get("SECONDSOURCE_DATA") or user_data_path("secondsource", appauthor=False)).expanduser()


class Database:
    """One connection for all threads. `fault` says why work is only in memory, and is None while it is on disk."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "studies.sqlite"
        self.fault: str | None = None
        self._lock = threading.RLock()
        self._connection = _connect(":memory:")
        try:
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._connection = _connect(self.path)
            if _version(self._connection) > len(_MIGRATIONS):
                self._connection.close()
                raise sqlite3.DatabaseError("it was made by a newer Second Source, so update this one")
            _migrate(self._connection)
        except (OSError, sqlite3.Error) as error:
            self._move_to_memory(error)

    def read(self, query: str, *values: Any) -> list[Any]:
        return self._attempt(lambda: self._connection.execute(query, values).fetchall())

    def write(self, work: Callable[[sqlite3.Connection], T]) -> T:
        """Do `work` in one transaction, which is on the disk when this returns."""

        def transaction() -> T:
            with self._connection as connection:
                connection.execute("BEGIN IMMEDIATE")
                return work(connection)

        return self._attempt(transaction)

    def _attempt(self, action: Callable[[], T]) -> T:
        with self._lock:
            try:
                return action()
            except sqlite3.DatabaseError as error:
                if type(error) not in (sqlite3.OperationalError, sqlite3.DatabaseError):
                    raise  # a fault of the query, not of the file
                self._move_to_memory(error)
                return action()

    def _move_to_memory(self, error: Exception) -> None:
        self.fault = getattr(error, "strerror", None) or str(error)
        memory = _connect(":memory:")
        with contextlib.suppress(sqlite3.Error), contextlib.closing(self._connection) as old:
            # Reading first fails on a locked file, for which a backup would wait for ever.
            old.execute("BEGIN")
            if old.execute("PRAGMA quick_check").fetchone() == ("ok",):
                old.backup(memory)
        _migrate(memory)
        self._connection = memory


def _connect(path: Path | str) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=20, check_same_thread=False, isolation_level=None)
    connection.executescript("PRAGMA foreign_keys = ON; PRAGMA secure_delete = ON;")
    return connection


def _version(connection: sqlite3.Connection) -> int:
    return connection.execute("PRAGMA user_version").fetchone()[0]


def _migrate(connection: sqlite3.Connection) -> None:
    for version in range(_version(connection), len(_MIGRATIONS)):
        with connection:
            connection.executescript(f"BEGIN IMMEDIATE; {_MIGRATIONS[version]} PRAGMA user_version = {version + 1};")
