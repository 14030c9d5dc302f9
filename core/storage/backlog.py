"""Writes that wait, in a file of their own, while another program has the database locked."""

import ast
import contextlib
import secrets
import sqlite3
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

Statements = list[tuple[str, Any]]


class Recording(sqlite3.Connection):
    """A connection that records each statement that writes in `statements`, unless that is None."""

    statements: Statements | None = None

    def execute(self, sql: str, parameters: Any = (), /) -> sqlite3.Cursor:
        cursor = super().execute(sql, parameters)
        if self.statements is not None and cursor.description is None:
            self.statements.append((sql, parameters))
        return cursor

    def executemany(self, sql: str, rows: Any, /) -> sqlite3.Cursor:
        cursor = super().executemany(sql, rows := list(rows))
        if self.statements is not None:
            self.statements += [(sql, row) for row in rows]
        return cursor


class Backlog:
    """A list of writes in a file beside the database.

    The file is locked for as long as it is open, so a second server takes over only backlogs that were abandoned.
    """

    def __init__(self, path: Path) -> None:
        self._path = path
        self._file = sqlite3.connect(path, timeout=0, check_same_thread=False, isolation_level=None)
        try:
            self._file.executescript(
                "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; CREATE TABLE IF NOT EXISTS writes (body); COMMIT;"
            )
        except sqlite3.Error:
            self._file.close()
            raise

    @classmethod
    def begin(cls, folder: Path) -> "Backlog":
        return cls(folder / f"waiting-{time.time_ns()}-{secrets.token_hex(4)}.sqlite")

    @classmethod
    def left_in(cls, folder: Path) -> Iterator["Backlog"]:
        """Open the backlogs of servers that stopped before the database was free, oldest first."""
        for path in sorted(folder.glob("waiting-*.sqlite")):
            with contextlib.suppress(sqlite3.Error):
                yield cls(path)

    def add(self, statements: Statements) -> None:
        self._file.execute("INSERT INTO writes VALUES (?)", (repr(statements),))

    def apply(self, connection: sqlite3.Connection) -> None:
        """Replay the writes on the database, inside the caller's transaction."""
        for (body,) in self._file.execute("SELECT body FROM writes ORDER BY rowid").fetchall():
            connection.execute("SAVEPOINT one_write")
            try:
                for sql, parameters in ast.literal_eval(body):
                    connection.execute(sql, parameters)
            except sqlite3.IntegrityError:  # it was made already, or its study has been deleted since
                connection.execute("ROLLBACK TO one_write")
            connection.execute("RELEASE one_write")

    def discard(self) -> None:
        self._file.executescript("PRAGMA secure_delete = ON; DELETE FROM writes;")
        self._file.close()
        with contextlib.suppress(OSError):  # an empty one does no harm
            self._path.unlink()
