"""Saved studies, with their earlier versions, their results and whatever else is kept with them."""

import json
import secrets
import time
import zlib
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from ..front.result import Front
from ..study import Study, parse_study
from .database import Database

UNDO_STEPS = 100
RESULTS_KEPT = 30
_UNLISTED_SECONDS = 30 * 24 * 3600


class ConflictError(Exception):
    """The study was changed or deleted by someone else since it was read."""


@dataclass(frozen=True)
class Saved:
    """A study as it was read. The id cannot be guessed, so holding it is the right to open the study."""

    id: str
    revision: int
    study: Study


@dataclass(frozen=True)
class Listing:
    id: str
    name: str
    suppliers: int
    changed: float  # seconds since 1970


@dataclass(frozen=True)
class Solved:
    """A front, the study that it answers, and the digest of that study and the method."""

    inputs: str
    study: Study
    front: Front
    seconds: float


class Store:
    def __init__(self, folder: Path) -> None:
        self.database = Database(folder)
        self._read, self._write = self.database.read, self.database.write
        stale = time.time() - _UNLISTED_SECONDS
        self._write(lambda db: db.execute("DELETE FROM studies WHERE NOT listed AND changed < ?", (stale,)))

    def create(self, study: Study, *, listed: bool = True) -> Saved:
        """An unlisted study, such as an untouched sample, is listed once changed and else dropped after a month."""
        saved = Saved(secrets.token_hex(16), 0, study)
        row = (saved.id, study.name, len(study.suppliers), listed, time.time(), _pack(study.to_dict()))
        self._write(lambda db: db.execute("INSERT INTO studies VALUES (?, ?, ?, 0, ?, ?, ?)", row))
        return saved

    def revision(self, study_id: str) -> int | None:
        rows = self._read("SELECT revision FROM studies WHERE id = ?", study_id)
        return rows[0][0] if rows else None

    def load(self, study_id: str) -> Saved | None:
        """Raises InputError if the study is in a newer format."""
        rows = self._read("SELECT revision, body FROM studies WHERE id = ?", study_id)
        return Saved(study_id, rows[0][0], _study(rows[0][1])) if rows else None

    def save(self, saved: Saved, study: Study) -> Saved:
        """Replace `saved` with `study`, as a step that can be undone. Raises ConflictError."""
        body = _pack(study.to_dict())

        def work(db: Connection) -> Saved:
            _require_current(db, saved)
            db.execute("INSERT INTO history SELECT id, revision, body FROM studies WHERE id = ?", (saved.id,))
            _trim(db, "history", saved.id, UNDO_STEPS)
            return _replace(db, saved, study, body)

        return self._write(work)

    def amend(self, study_id: str, edit: Callable[[Study], Study]) -> None:
        """Make an edit to whatever version is the newest."""
        while saved := self.load(study_id):
            with suppress(ConflictError):
                self.save(saved, edit(saved.study))
                return

    def can_undo(self, study_id: str) -> bool:
        return bool(self._read("SELECT 1 FROM history WHERE study = ? LIMIT 1", study_id))

    def undo(self, saved: Saved) -> Saved:
        """Go back one step, if there is one. Raises ConflictError."""

        def work(db: Connection) -> Saved:
            _require_current(db, saved)
            query = "SELECT revision, body FROM history WHERE study = ? ORDER BY revision DESC LIMIT 1"
            if not (last := db.execute(query, (saved.id,)).fetchone()):
                return saved
            db.execute("DELETE FROM history WHERE study = ? AND revision = ?", (saved.id, last[0]))
            return _replace(db, saved, _study(last[1]), last[1])

        return self._write(work)

    def listings(self, only: Collection[str] | None = None) -> list[Listing]:
        """Listed studies, last changed first: all of them, or only those with these ids."""
        rows = self._read("SELECT id, name, suppliers, changed FROM studies WHERE listed ORDER BY changed DESC")
        return [Listing(*row) for row in rows if only is None or row[0] in only]

    def duplicate(self, study_id: str, study: Study) -> Saved:
        """A new entry for `study`, with the extras of another."""
        copy = self.create(study)
        query = "INSERT INTO extras SELECT ?, key, value FROM extras WHERE study = ?"
        self._write(lambda db: db.execute(query, (copy.id, study_id)))
        return copy

    def delete(self, study_id: str) -> None:
        self._write(lambda db: db.execute("DELETE FROM studies WHERE id = ?", (study_id,)))

    def extra(self, study_id: str, key: str, default: Any = None) -> Any:
        rows = self._read("SELECT value FROM extras WHERE study = ? AND key = ?", study_id, key)
        return _unpack(rows[0][0]) if rows else default

    def keep(self, study_id: str, key: str, value: Any, *, listed: bool = True) -> None:
        """Keep a JSON value with a study. Unless told otherwise this counts as work, which lists the study."""

        def work(db: Connection) -> None:
            db.execute("REPLACE INTO extras SELECT id, ?, ? FROM studies WHERE id = ?", (key, _pack(value), study_id))
            db.execute("UPDATE studies SET listed = 1 WHERE id = ? AND ?", (study_id, listed))

        self._write(work)

    def record(self, study_id: str, solved: Solved) -> None:
        """Keep a result. One that was stopped early never replaces a finished one for the same inputs."""
        finished = solved.front.status != "partial"
        row = (solved.inputs, finished, solved.seconds, _pack(solved.study.to_dict()), _pack(solved.front.to_dict()))

        def work(db: Connection) -> None:
            query = "SELECT 1 FROM results WHERE study = ? AND inputs = ? AND finished"
            if finished or not db.execute(query, (study_id, solved.inputs)).fetchone():
                query = "REPLACE INTO results SELECT NULL, id, ?, ?, ?, ?, ? FROM studies WHERE id = ?"
                db.execute(query, (*row, study_id))
                _trim(db, "results", study_id, RESULTS_KEPT)

        self._write(work)

    def result(self, study_id: str, inputs: str) -> Solved | None:
        """The best result for these inputs, which may be a finished one of another study; else the study's latest."""
        select = "SELECT study, inputs, body, front, seconds FROM results WHERE"
        order = "ORDER BY finished DESC, study = ?2 DESC, number DESC LIMIT 1"
        rows = self._read(f"{select} inputs = ?1 AND (finished OR study = ?2) {order}", inputs, study_id)
        rows = rows or self._read(f"{select} study = ? ORDER BY number DESC LIMIT 1", study_id)
        if not rows:
            return None
        owner, digest, body, front, seconds = rows[0]
        if owner != study_id and (own := self.load(study_id)):
            # The borrower keeps a copy under its own name, which it can show as out of date after an edit.
            solved = Solved(digest, own.study, _front(front), seconds)
            if own.study.fingerprint == _study(body).fingerprint:
                self.record(study_id, solved)
                return solved
        return Solved(digest, _study(body), _front(front), seconds) if owner == study_id else None


def _require_current(db: Connection, saved: Saved) -> None:
    if not db.execute("SELECT 1 FROM studies WHERE id = ? AND revision = ?", (saved.id, saved.revision)).fetchone():
        raise ConflictError


def _replace(db: Connection, saved: Saved, study: Study, body: bytes) -> Saved:
    # Counted by the database: a write that waited for a lock may land on top of a second server's.
    columns = "name = ?, suppliers = ?, revision = revision + 1, listed = 1, changed = ?, body = ?"
    values = (study.name, len(study.suppliers), time.time(), body, saved.id)
    db.execute(f"UPDATE studies SET {columns} WHERE id = ?", values)
    return Saved(saved.id, saved.revision + 1, study)


def _trim(db: Connection, table: str, study_id: str, most: int) -> None:
    oldest = f"SELECT rowid FROM {table} WHERE study = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?"
    db.execute(f"DELETE FROM {table} WHERE rowid IN ({oldest})", (study_id, most))


def _pack(value: Any) -> bytes:
    return zlib.compress(json.dumps(value).encode(), 1)


def _unpack(body: bytes) -> Any:
    return json.loads(zlib.decompress(body))


@lru_cache(maxsize=12)
def _study(body: bytes) -> Study:
    return parse_study(_unpack(body))


@lru_cache(maxsize=12)
def _front(body: bytes) -> Front:
    return Front.from_dict(_unpack(body))
