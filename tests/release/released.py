"""The releases' recorded answers and stored files, and how they are compared with today's."""

import json
import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path

import pytest

from core.storage.database import data_folder
from core.storage.store import Store


class Release:
    """One folder beside this file: `answers.json`, the `samples/` that were read, and what was `stored/`."""

    def __init__(self, name):
        self.name, self.folder = name, Path(__file__).parent / name
        self.stored = self.folder / "stored"
        self.answers = json.loads((self.folder / "answers.json").read_text(encoding="utf-8"))
        self.study_ids = [study_id for (study_id,) in self.rows("SELECT id FROM studies ORDER BY rowid")]

    def rows(self, query, *values):
        """Query the released database without any of today's code. Compressed JSON is unpacked."""
        address = f"{(self.stored / 'studies.sqlite').as_uri()}?immutable=1"
        with closing(sqlite3.connect(address, uri=True)) as database:
            found = database.execute(query, values).fetchall()
        return [[json.loads(zlib.decompress(c)) if isinstance(c, bytes) else c for c in row] for row in found]

    def open_store(self):
        """Copy the released database into the test's data folder, and open it with today's code."""
        data_folder().mkdir()
        shutil.copy(self.stored / "studies.sqlite", data_folder())
        return Store(data_folder())

    def __str__(self):
        return self.name


FIRST, SECOND = Release("first"), Release("second")
each_release = pytest.mark.parametrize("release", [FIRST, SECOND], ids=str)


def assert_holds(old, new, place="answer"):
    """All that `old` says is in `new`, which may have more keys. Numbers agree to the solver's tolerance."""
    if isinstance(old, dict):
        assert isinstance(new, dict) and old.keys() <= new.keys(), f"{place} has lost keys"
        for key, value in old.items():
            assert_holds(value, new[key], f"{place}[{key!r}]")
    elif isinstance(old, list):
        assert isinstance(new, list | tuple) and len(new) == len(old), f"{place} has another length"
        for position, value in enumerate(old):
            assert_holds(value, new[position], f"{place}[{position}]")
    else:
        assert new == (pytest.approx(old, rel=1e-5, abs=1e-5) if isinstance(old, float) else old), place
