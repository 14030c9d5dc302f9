"""Readings that users have confirmed, kept so that the next file with the same headers needs no answers."""

import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from sqlite3 import Connection

from ..files.reading import Reading
from ..study import InputError
from .bodies import pack, unpack
from .database import Database

READINGS_KEPT = 100  # for each owner
_SECONDS_KEPT = 2 * 365 * 24 * 3600  # long enough for a yearly tender


@dataclass(frozen=True)
class RememberedReading:
    """A confirmed reading. Its `edits` are the choices that led to it, for when it has to be proposed afresh."""

    reading: Reading
    file_name: str
    confirmed: float  # seconds since 1970
    edits: dict[str, str]


class Readings:
    """The remembered readings of one `owner`, who is any text that identifies a user. No other owner's are returned.

    A reading is kept for one `purpose`, such as "new" or "merge", because a table that is opened by itself is read
    differently from the same table when it is added to a study.
    """

    def __init__(self, database: Database, owner: str) -> None:
        self._database = database
        self._owner = owner

    def remember(self, reading: Reading, purpose: str, file_name: str, edits: Mapping[str, str] | None = None) -> None:
        """Keep a reading in place of any with the same headers and purpose, and drop the oldest beyond the limit."""
        now = time.time()
        body = pack({"file_name": file_name, "reading": reading.to_json(), "edits": dict(edits or {})})
        row = (self._owner, f"{purpose}:{reading.signature}", now, body)

        def work(db: Connection) -> None:
            db.execute("REPLACE INTO readings (owner, headers, used, body) VALUES (?, ?, ?, ?)", row)
            newest = "SELECT headers FROM readings WHERE owner = ?1 ORDER BY used DESC LIMIT ?2"
            query = f"DELETE FROM readings WHERE owner = ?1 AND headers NOT IN ({newest})"
            db.execute(query, (self._owner, READINGS_KEPT))
            db.execute("DELETE FROM readings WHERE used < ?", (now - _SECONDS_KEPT,))

        self._database.write(work)

    def recall(self, purpose: str) -> Iterator[RememberedReading]:
        """Yield the readings for a purpose, the newest first. One in a format that is not known is passed over."""
        query = "SELECT used, body FROM readings WHERE owner = ? AND headers GLOB ? ORDER BY used DESC"
        for used, body in self._database.read(query, self._owner, f"{purpose}:*"):
            kept = unpack(body)
            with suppress(InputError):
                reading = Reading.from_json(kept["reading"])
                yield RememberedReading(reading, kept["file_name"], used, kept.get("edits", {}))

    def forget(self, reading: Reading, purpose: str) -> None:
        """Delete the reading with these headers and this purpose, if there is one."""
        key = (self._owner, f"{purpose}:{reading.signature}")
        self._database.write(lambda db: db.execute("DELETE FROM readings WHERE owner = ? AND headers = ?", key))
