"""Remembered readings: whose they are, and how many are kept."""

import pytest

from core.files.reading import Column, Reading, TableReading
from core.storage import readings as module
from core.storage.bodies import pack
from core.storage.database import Database
from core.storage.readings import Readings


def reading(header, meaning="name"):
    return Reading(tables=[TableReading(use="main", columns=[Column(0, header, meaning, written=(header,))])])


def names(readings, purpose="new"):
    return [each.file_name for each in readings.recall(purpose)]


@pytest.fixture
def database(tmp_path):
    return Database(tmp_path)


def test_a_reading_outlasts_the_server_and_the_latest_for_its_headers_holds(database, tmp_path):
    Readings(database, "").remember(reading("Firm"), "new", "may.csv")
    Readings(database, "").remember(reading("Firm", "city"), "new", "june.csv")
    (kept,) = Readings(Database(tmp_path), "").recall("new")
    assert (kept.file_name, kept.reading) == ("june.csv", reading("Firm", "city"))


def test_a_reading_belongs_to_one_owner_and_one_purpose(database):
    mine, theirs = Readings(database, "me"), Readings(database, "them")
    mine.remember(reading("Firm"), "new", "mine.csv")
    assert (names(theirs), names(mine, "merge")) == ([], [])
    theirs.remember(reading("Firm"), "new", "theirs.csv")
    theirs.forget(reading("Firm"), "new")
    assert (names(mine), names(theirs)) == (["mine.csv"], [])


def test_an_owner_s_oldest_readings_make_room(database, monkeypatch):
    monkeypatch.setattr(module, "READINGS_KEPT", 2)
    mine, theirs = Readings(database, "me"), Readings(database, "them")
    theirs.remember(reading("Firm"), "new", "theirs")
    for header in "ABC":
        mine.remember(reading(header), "new", header)
    assert (names(mine), names(theirs)) == (["C", "B"], ["theirs"])


def test_a_reading_in_an_unknown_format_is_passed_over(database):
    readings = Readings(database, "")
    readings.remember(reading("Firm"), "new", "known")
    body = pack({"file_name": "newer", "reading": '{"format": 99}'})
    database.write(lambda db: db.execute("INSERT INTO readings VALUES ('', 'new:x', 1e12, ?)", (body,)))
    assert names(readings) == ["known"]
