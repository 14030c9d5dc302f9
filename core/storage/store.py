"""Saved studies, with their earlier versions, their results and whatever else is kept with them."""

import secrets
import time
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from sqlite3 import Connection
from typing import Any

from ..front.result import Front
from ..joint_award.buyer.review import Review
from ..many_parts.results import PartResult
from ..study import Study
from ..study.parts import MOST_PARTS, PartSet
from ..study.parts.opened_part import with_study
from ..whatif.reports import Report
from .bodies import front_in, pack, parts_in, report_in, review_in, study_in, unpack
from .database import Database

UNDO_STEPS = 100
RESULTS_KEPT = 30
AWARDS_KEPT = 12
PART_RESULTS_KEPT = 3 * MOST_PARTS
_COPIED = {"extras": "key, value", "part_results": "inputs, body", "awards": "inputs, body"}  # with a duplicate
_UNLISTED_SECONDS = 30 * 24 * 3600
# In SQL, the key of an extra. Each part of a set has extras of its own, so the open part's name comes first, if any.
_KEY = "ltrim(part || char(10) || ?2, char(10))"


class ConflictError(Exception):
    """The study was changed or deleted by someone else since it was read."""


@dataclass(frozen=True)
class Saved:
    """A study as it was read. The id cannot be guessed, so holding it is the right to open the study.

    In a set of `parts`, the study is that of the `part` that is open, and an edit to it is an edit to the set.
    """

    id: str
    revision: int
    study: Study
    part: str = ""
    parts: PartSet | None = None


@dataclass(frozen=True)
class Listing:
    """A saved study's entry in the list."""

    id: str
    name: str
    suppliers: int
    changed: float  # seconds since 1970


@dataclass(frozen=True)
class Solved:
    """A saved front, with the study that it answers, its key `inputs`, and the seconds that it took."""

    inputs: str
    study: Study
    front: Front
    seconds: float


class Store:
    """The saved work in one data folder. It is safe in any thread, and beside other servers on the same folder."""

    def __init__(self, folder: Path) -> None:
        self.database = Database(folder)
        self._read, self._write = self.database.read, self.database.write
        stale = time.time() - _UNLISTED_SECONDS
        self._write(lambda db: db.execute("DELETE FROM studies WHERE NOT listed AND changed < ?", (stale,)))

    def create(self, study: Study, *, listed: bool = True) -> Saved:
        """Save a new study.

        One that is not `listed`, such as an untouched sample, is listed once it is changed, or deleted after a month.
        """
        return self._insert(Saved(secrets.token_hex(16), 0, study), listed)

    def create_parts(self, parts: PartSet, part: str, *, listed: bool = True) -> Saved:
        """Save a new set of parts, with the named part open."""
        return self._insert(Saved(secrets.token_hex(16), 0, parts.study(part), part, parts), listed)

    def _insert(self, saved: Saved, listed: bool) -> Saved:
        row = (saved.id, listed, *_columns(saved))
        columns = "id, listed, revision, name, suppliers, changed, body, part, parts"
        self._write(lambda db: db.execute(f"INSERT INTO studies ({columns}) VALUES (?, ?, 0, ?, ?, ?, ?, ?, ?)", row))
        return saved

    def revision(self, study_id: str) -> int | None:
        """Return the number of the study's newest version, or None if it was deleted."""
        rows = self._read("SELECT revision FROM studies WHERE id = ?", study_id)
        return rows[0][0] if rows else None

    def load(self, study_id: str) -> Saved | None:
        """Return the study's newest version, or None if there is none. Raises InputError if its format is too new."""
        rows = self._read("SELECT revision, body, part, parts FROM studies WHERE id = ?", study_id)
        return _saved(study_id, *rows[0]) if rows else None

    def save(self, saved: Saved, study: Study) -> Saved:
        """Replace `saved` with `study`, as a step that can be undone. Raises ConflictError."""
        if saved.parts:
            return self.save_parts(saved, with_study(saved.parts, saved.part, study))
        return self._step(saved, replace(saved, study=study), undoable=True)

    def save_parts(self, saved: Saved, parts: PartSet) -> Saved:
        """Replace the set in `saved` with `parts`, as a step that can be undone. Raises ConflictError."""
        return self._step(saved, replace(saved, study=parts.study(saved.part), parts=parts), undoable=True)

    def open_part(self, saved: Saved, part: str) -> Saved:
        """Open another part of a set. This is not an edit, so Undo passes over it. Raises ConflictError."""
        assert saved.parts
        return self._step(saved, replace(saved, study=saved.parts.study(part), part=part), undoable=False)

    def _step(self, saved: Saved, new: Saved, *, undoable: bool) -> Saved:
        def work(db: Connection) -> Saved:
            _require_current(db, saved)
            if undoable:
                query = "INSERT INTO history SELECT id, revision, body, part, parts FROM studies WHERE id = ?"
                db.execute(query, (saved.id,))
                _trim(db, "history", saved.id, UNDO_STEPS)
            return _replace(db, saved, new)

        return self._write(work)

    def can_undo(self, study_id: str) -> bool:
        return bool(self._read("SELECT 1 FROM history WHERE study = ? LIMIT 1", study_id))

    def undo(self, saved: Saved) -> Saved:
        """Go back one step, if there is one. Raises ConflictError."""

        def work(db: Connection) -> Saved:
            _require_current(db, saved)
            query = "SELECT revision, body, part, parts FROM history WHERE study = ? ORDER BY revision DESC LIMIT 1"
            if not (last := db.execute(query, (saved.id,)).fetchone()):
                return saved
            db.execute("DELETE FROM history WHERE study = ? AND revision = ?", (saved.id, last[0]))
            return _replace(db, saved, _saved(saved.id, *last))

        return self._write(work)

    def listings(self, only: Collection[str] | None = None) -> list[Listing]:
        """Return the listed studies, last changed first: all of them, or only those with these ids."""
        rows = self._read("SELECT id, name, suppliers, changed FROM studies WHERE listed ORDER BY changed DESC")
        return [Listing(*row) for row in rows if only is None or row[0] in only]

    def duplicate(self, study_id: str, study: Study) -> Saved:
        """Save `study` as a copy of another, whose extras and other parts it takes over."""
        old = self.load(study_id)
        if old and old.parts:
            copy = self.create_parts(with_study(old.parts, old.part, study), old.part)
        else:
            copy = self.create(study)

        def work(db: Connection) -> None:
            for table, columns in _COPIED.items():
                db.execute(f"INSERT INTO {table} SELECT ?, {columns} FROM {table} WHERE study = ?", (copy.id, study_id))

        self._write(work)
        return copy

    def delete(self, study_id: str) -> None:
        self._write(lambda db: db.execute("DELETE FROM studies WHERE id = ?", (study_id,)))

    def extra(self, study_id: str, key: str, default: Any = None) -> Any:
        """Return the JSON value that `keep` saved under this key, or else the default."""
        body = self._extra_body(study_id, key)
        return default if body is None else unpack(body)

    def _extra_body(self, study_id: str, key: str) -> bytes | None:
        query = f"SELECT value FROM studies JOIN extras ON study = id WHERE id = ?1 AND key = {_KEY}"
        rows = self._read(query, study_id, key)
        return rows[0][0] if rows else None

    def report(self, study_id: str, topic: str) -> Report | None:
        """Return the study's what-if report on a topic, if one was saved."""
        body = self._extra_body(study_id, f"what if: {topic}")
        return None if body is None else report_in(body)

    def keep_report(self, study_id: str, topic: str, report: Report) -> None:
        self.keep(study_id, f"what if: {topic}", report.to_dict())

    def keep(self, study_id: str, key: str, value: Any, *, listed: bool = True) -> None:
        """Save a JSON value with a study, as an extra. If `listed`, an unlisted study is listed from now on."""

        def work(db: Connection) -> None:
            db.execute(
                f"REPLACE INTO extras SELECT id, {_KEY}, ?3 FROM studies WHERE id = ?1", (study_id, key, pack(value))
            )
            db.execute("UPDATE studies SET listed = 1 WHERE id = ? AND ?", (study_id, listed))

        self._write(work)

    def record(self, study_id: str, solved: Solved) -> None:
        """Save a result. One that was stopped early never replaces a finished one for the same inputs."""
        finished = solved.front.status != "partial"
        row = (solved.inputs, finished, solved.seconds, pack(solved.study.to_dict()), pack(solved.front.to_dict()))

        def work(db: Connection) -> None:
            query = "SELECT 1 FROM results WHERE study = ? AND inputs = ? AND finished"
            if finished or not db.execute(query, (study_id, solved.inputs)).fetchone():
                query = "REPLACE INTO results SELECT NULL, id, ?, ?, ?, ?, ? FROM studies WHERE id = ?"
                db.execute(query, (*row, study_id))
                _trim(db, "results", study_id, RESULTS_KEPT)

        self._write(work)

    def result(self, study_id: str, inputs: str) -> Solved | None:
        """Return the result that is saved under `inputs`, if any.

        If this study has no finished one, that of another study with the same inputs is copied to it. With its own
        copy, the study still has a result to show as out of date after an edit.
        """
        query = (
            "SELECT study, body, front, seconds FROM results WHERE inputs = ?1 AND (finished OR study = ?2) "
            "ORDER BY finished DESC, study = ?2 DESC, number DESC LIMIT 1"
        )
        if not (rows := self._read(query, inputs, study_id)):
            return None
        owner, body, front, seconds = rows[0]
        if owner == study_id:
            return Solved(inputs, study_in(body), front_in(front, body), seconds)
        own = self.load(study_id)
        if own is None or own.study.fingerprint != study_in(body).fingerprint:
            return None
        borrowed = Solved(inputs, own.study, front_in(front, body), seconds)
        self.record(study_id, borrowed)
        return borrowed

    def latest_key(self, study_id: str) -> str | None:
        """Return the `inputs` under which the study's latest result is saved, or None if it has none."""
        rows = self._read("SELECT inputs FROM results WHERE study = ? ORDER BY number DESC LIMIT 1", study_id)
        return rows[0][0] if rows else None

    def part_results(self, study_id: str) -> dict[str, PartResult]:
        """Return the saved results of a set's parts, by the digest of their inputs."""
        rows = self._read("SELECT inputs, body FROM part_results WHERE study = ?", study_id)
        return {inputs: PartResult.unpacked(unpack(body)) for inputs, body in rows}

    def record_parts(self, study_id: str, results: Mapping[str, PartResult]) -> None:
        """Save results of a set's parts, by the digest of their inputs."""
        rows = [(inputs, pack(result.packed()), study_id) for inputs, result in results.items()]

        def work(db: Connection) -> None:
            db.executemany("REPLACE INTO part_results SELECT id, ?, ? FROM studies WHERE id = ?", rows)
            _trim(db, "part_results", study_id, PART_RESULTS_KEPT)

        self._write(work)

    def award(self, study_id: str, inputs: str) -> Review | None:
        """Return the set's joint award and its comparisons, if one is saved under this digest of its inputs."""
        rows = self._read("SELECT body FROM awards WHERE study = ? AND inputs = ?", study_id, inputs)
        return review_in(rows[0][0]) if rows else None

    def record_award(self, study_id: str, inputs: str, review: Review) -> None:
        """Save a joint award under the digest of its set's inputs. The newest few are kept, for Undo."""
        row = (inputs, pack(review.packed()), study_id)

        def work(db: Connection) -> None:
            db.execute("REPLACE INTO awards SELECT id, ?, ? FROM studies WHERE id = ?", row)
            _trim(db, "awards", study_id, AWARDS_KEPT)

        self._write(work)


def _require_current(db: Connection, saved: Saved) -> None:
    if not db.execute("SELECT 1 FROM studies WHERE id = ? AND revision = ?", (saved.id, saved.revision)).fetchone():
        raise ConflictError


def _replace(db: Connection, saved: Saved, new: Saved) -> Saved:
    # The database counts the revision, since a write that waited for a lock may land on top of a second server's.
    columns = "revision = revision + 1, listed = 1, name = ?, suppliers = ?, changed = ?, body = ?, part = ?, parts = ?"
    db.execute(f"UPDATE studies SET {columns} WHERE id = ?", (*_columns(new), saved.id))
    if new.part != saved.part:  # else the other part's fronts would show as this one's earlier result
        db.execute("DELETE FROM results WHERE study = ?", (saved.id,))
    return replace(new, revision=saved.revision + 1)


def _columns(saved: Saved) -> tuple[Any, ...]:
    """The values of the columns name, suppliers, changed, body, part and parts."""
    if saved.parts:
        name, suppliers, parts = saved.parts.name, len(saved.parts.sites), pack(saved.parts.to_dict())
    else:
        name, suppliers, parts = saved.study.name, len(saved.study.suppliers), None
    return name, suppliers, time.time(), pack(saved.study.to_dict()), saved.part, parts


def _saved(study_id: str, revision: int, body: bytes, part: str, parts: bytes | None) -> Saved:
    return Saved(study_id, revision, study_in(body), part, parts_in(parts) if parts else None)


def _trim(db: Connection, table: str, study_id: str, most: int) -> None:
    """Delete all but the study's newest `most` rows of a table."""
    oldest = f"SELECT rowid FROM {table} WHERE study = ? ORDER BY rowid DESC LIMIT -1 OFFSET ?"
    db.execute(f"DELETE FROM {table} WHERE rowid IN ({oldest})", (study_id, most))
