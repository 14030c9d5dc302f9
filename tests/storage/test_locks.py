"""Another program, such as a backup or a second server, holds the database for a while."""

import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager

import pytest
from streamlit.testing.v1 import AppTest

from core.storage import database
from core.storage.store import Store
from core.study import edit
from tests.browser import until
from tests.studies import ROOT, case

STUDY = case("by-hand")
MINE, THEIRS = (edit.revise(STUDY, name=name) for name in ("Mine", "Theirs"))
LOCKS = {"reader": "BEGIN; SELECT * FROM studies", "writer": "BEGIN IMMEDIATE", "sole owner": "BEGIN EXCLUSIVE"}


@pytest.fixture(autouse=True)
def _impatient(monkeypatch):
    monkeypatch.setattr(database, "LOCK_SECONDS", 0.05)
    monkeypatch.setattr(database, "_RETRY_SECONDS", 0.01)


@contextmanager
def locked(folder, holder="sole owner"):
    with closing(sqlite3.connect(folder / "studies.sqlite", isolation_level=None)) as other:
        other.executescript(LOCKS[holder])
        yield other


@pytest.mark.parametrize("holder", LOCKS)
@pytest.mark.parametrize("from_the_start", [False, True])
def test_work_goes_on_under_a_lock_and_reaches_the_file_afterwards(tmp_path, holder, from_the_start):
    store = Store(tmp_path)
    saved = store.create(STUDY)
    with locked(tmp_path, holder):
        store = Store(tmp_path) if from_the_start else store
        assert store.load(saved.id) == saved
        saved = store.undo(store.save(store.save(saved, MINE), THEIRS))
        store.keep(saved.id, "pins", [1])
        added = store.create(STUDY)
        assert (store.database.waiting, store.database.fault, len(store.listings())) == (True, None, 2)
    until(lambda: not store.database.waiting)
    store.keep(added.id, "pins", [2])
    again = Store(tmp_path)
    assert (again.load(saved.id), again.extra(saved.id, "pins"), again.extra(added.id, "pins")) == (saved, [1], [2])
    assert (saved.study, again.undo(saved).study, store.database.fault) == (MINE, STUDY, None)
    assert [path.name for path in tmp_path.iterdir()] == ["studies.sqlite"]


def test_edits_outlive_a_server_that_is_killed_while_it_waits(tmp_path):
    saved = Store(tmp_path).create(STUDY)
    server = f"""
import os, pathlib
from core.storage import database, store
from core.study import edit
database.LOCK_SECONDS = 0.05
own = store.Store(pathlib.Path({str(tmp_path)!r}))
saved = own.load("{saved.id}")
own.save(saved, edit.revise(saved.study, name="Mine"))
os._exit(0)
"""
    with locked(tmp_path):
        subprocess.run([sys.executable, "-c", server], cwd=ROOT, check=True)
    assert Store(tmp_path).load(saved.id).study == MINE


def test_an_edit_that_waited_lands_on_top_of_a_second_servers_which_undo_brings_back(tmp_path):
    first = Store(tmp_path)
    saved = first.create(STUDY)
    with locked(tmp_path):
        first.save(saved, MINE)
        first.database._lock.acquire()  # so that the second server is the first to find the file free
    Store(tmp_path).save(saved, THEIRS)
    first.database._lock.release()
    until(lambda: not first.database.waiting)
    newest = first.load(saved.id)
    assert (newest.study, first.undo(newest).study) == (MINE, THEIRS)


def test_the_page_says_that_it_waits_and_then_no_longer(tmp_path):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=60)
    app.query_params["study"] = Store(tmp_path / "data").create(STUDY).id

    def says_so():
        return any("Waiting to save" in notice.value for notice in app.run().info)

    with locked(tmp_path / "data"):
        assert says_so()
    until(lambda: not says_so())
