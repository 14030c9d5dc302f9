import sqlite3
from contextlib import closing

import pytest

from core import solve
from core.front.result import Front
from core.storage.store import ConflictError, Solved, Store
from core.study import edit
from tests.studies import case

STUDY = case("by-hand")
EDITED = edit.change_settings(STUDY, {"demand": 7})


def test_studies_results_and_undo_survive_a_restart(tmp_path):
    first, front = Store(tmp_path), solve(STUDY)
    saved = first.save(first.create(STUDY), EDITED)
    first.record(saved.id, Solved("inputs", STUDY, front, 1.0))
    first.keep(saved.id, "pins", [1])
    again = Store(tmp_path)
    assert (again.load(saved.id).study, again.result(saved.id, "inputs").front) == (EDITED, front)
    assert (again.extra(saved.id, "pins"), again.undo(saved).study, again.can_undo(saved.id)) == ([1], STUDY, False)
    assert len(saved.id) == 32


def test_a_stale_writer_is_refused(tmp_path):
    store = Store(tmp_path)
    saved = store.create(STUDY)
    Store(tmp_path).save(saved, EDITED)
    with pytest.raises(ConflictError):
        store.save(saved, edit.revise(STUDY, name="Mine"))
    assert store.load(saved.id).study == EDITED


def test_a_stopped_solve_never_replaces_a_finished_one(tmp_path):
    store = Store(tmp_path)
    saved, front = store.create(STUDY), solve(STUDY)
    for each in (front, Front("partial", front.portfolios[:1])):
        store.record(saved.id, Solved("inputs", STUDY, each, 1.0))
    assert store.result(saved.id, "inputs").front == front


def test_listing_duplicating_and_deleting(tmp_path):
    store = Store(tmp_path)
    mine, _ = store.create(STUDY), store.create(STUDY, listed=False)
    copy = store.duplicate(mine.id, EDITED)
    assert ({entry.id for entry in store.listings()}, len(store.listings([mine.id]))) == ({mine.id, copy.id}, 1)
    store.delete(mine.id)
    assert (store.load(mine.id), store.load(copy.id).study, store.load("' OR 1=1 --")) == (None, EDITED, None)


@pytest.mark.parametrize("fault", ["newer", "damaged"])
def test_a_database_that_cannot_be_used_is_left_alone_and_work_goes_on(tmp_path, fault):
    path = tmp_path / "studies.sqlite"
    if fault == "newer":
        with closing(sqlite3.connect(path)) as connection:
            connection.execute("PRAGMA user_version = 99")
    else:
        path.write_bytes(b"not a database" * 100)
    before, store = path.read_bytes(), Store(tmp_path)
    assert store.load(store.create(STUDY).id).study == STUDY
    assert ("newer" if fault == "newer" else "not a database") in store.database.fault
    assert path.read_bytes() == before
