"""Keeping a set of parts in the database and in a file."""

import json
import sqlite3

import pytest

from core.many_parts.solving import Answers
from core.output.exports.parts import parts_json
from core.storage import database
from core.storage.bodies import pack
from core.storage.store import ConflictError, Store
from core.study import edit
from tests.parts.tables import BIDS, parts_of, read, sample


@pytest.fixture
def store(tmp_path):
    return Store(tmp_path)


def test_a_set_is_reopened_and_undone_like_a_study(store, tmp_path):
    first = store.create_parts(parts_of(BIDS), "HSG-100")
    second = store.save(first, edit.change_suppliers(first.study, {"Alder": {"disruption_rate": 0.4}}))
    store.keep(first.id, "chosen", ["Alder"])
    screw = store.open_part(second, "SCR-004")
    with pytest.raises(ConflictError):
        store.open_part(second, "SEL-7")
    reopened = Store(tmp_path).load(first.id)
    assert (reopened.part, reopened.study.supplier("Alder").disruption_rate) == ("SCR-004", 0.4)
    assert store.extra(first.id, "chosen") is None
    undone = store.undo(screw)
    assert (undone.part, undone.study, undone.parts.parts) == ("HSG-100", first.study, first.parts.parts)
    assert undone.parts.sites == first.parts.sites
    assert (store.extra(first.id, "chosen"), store.can_undo(first.id)) == (["Alder"], False)


def test_results_are_kept_copied_and_deleted_with_their_set(store, rank):
    saved, answers = store.create_parts(parts_of(BIDS), "SEL-7"), Answers()
    rank(saved.parts, answers)
    store.record_parts(saved.id, answers.known)
    copy = store.duplicate(saved.id, edit.revise(saved.study, name="Copy"))
    store.delete(saved.id)
    assert (store.part_results(saved.id), store.part_results(copy.id)) == ({}, answers.known)
    assert [listing.name for listing in store.listings()] == ["Copy"]
    assert list(store.load(copy.id).parts.parts) == list(saved.parts.parts)


def test_a_database_of_schema_1_keeps_its_studies_and_takes_sets(tmp_path):
    old, new = ({"name": name, "suppliers": [{"name": "A"}]} for name in ("Before", "After"))
    with sqlite3.connect(tmp_path / "studies.sqlite") as file:
        file.executescript(f"{database._MIGRATIONS[0]} PRAGMA user_version = 1;")
        file.execute("INSERT INTO studies VALUES ('id', 'After', 1, 1, 1, 0, ?)", (pack(new),))
        file.execute("INSERT INTO history VALUES ('id', 0, ?)", (pack(old),))
        file.execute("INSERT INTO extras VALUES ('id', 'chosen', ?)", (pack(["A"]),))
    file.close()
    store = Store(tmp_path)
    assert (store.load("id").parts, store.extra("id", "chosen")) == (None, ["A"])
    assert store.undo(store.load("id")).study.name == "Before"
    assert len(Store(tmp_path).load(store.create_parts(parts_of(BIDS), "SEL-7").id).parts.parts) == 3
    assert store.database.fault is None


def test_a_downloaded_set_reads_back_whole_and_a_damaged_one_is_refused():
    parts = sample("orders.csv")
    assert parts_of(parts_json(parts)).to_dict() == parts.to_dict()
    for damage in ({"parts": [{"name": "P", "offers": {"Nobody": {}}}]}, {"parts": []}, {"late": 3}, {"format": 9}):
        assert read(json.dumps(parts.to_dict() | damage)).log.problems
