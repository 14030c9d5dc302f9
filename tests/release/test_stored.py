"""What was saved with the release opens whole."""

import json
import shutil
import sqlite3
import zlib
from contextlib import closing

import pytest

from core import load, parse_study
from core.analysis import pins
from core.storage.database import data_folder
from core.storage.solves import Options
from core.storage.store import Store
from core.whatif.reports import Report
from tests.dashboard.headless import each_tab, opened, words
from tests.release.released import HERE, RELEASED, assert_holds

STORED = HERE / "stored"
NAMES = list(RELEASED["fingerprints"])
ROUTES = {
    "": "Portfolios",
    "suppliers": "Suppliers",
    "upload": "Upload",
    "settings": "Settings",
    "rules": "Rules",
    "risks": "Risks",
    "recovery": "Recovery",
    "stress": "Stress test",
    "whatif": "What if",
    "compare": "Compare",
    "studies": "Studies",
}


def rows(query, *values):
    """From the released database, without any of today's code."""
    with closing(sqlite3.connect(f"{(STORED / 'studies.sqlite').as_uri()}?immutable=1", uri=True)) as database:
        found = database.execute(query, values).fetchall()
    return [[json.loads(zlib.decompress(cell)) if isinstance(cell, bytes) else cell for cell in row] for row in found]


IDS = dict(zip(NAMES, (study_id for (study_id,) in rows("SELECT id FROM studies ORDER BY rowid")), strict=True))


@pytest.fixture
def store():
    data_folder().mkdir()
    shutil.copy(STORED / "studies.sqlite", data_folder())
    return Store(data_folder())


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@pytest.mark.parametrize("name", NAMES)
def test_a_saved_file_opens_unchanged(name, suffix):
    study = load(STORED / f"{name}.{suffix}")
    assert study.to_dict() == json.loads((STORED / f"{name}.json").read_text(encoding="utf-8"))
    assert study.fingerprint == RELEASED["fingerprints"][name]


@pytest.mark.parametrize("name", NAMES)
def test_a_saved_study_keeps_its_history_and_the_result_of_each_version(store, name):
    saved = store.load(IDS[name])
    assert (store.database.fault, len(store.listings())) == (None, len(NAMES))
    options = Options(**store.extra(saved.id, "options"))
    for table, column in ("studies", "id"), ("history", "study"):
        ((body,),) = rows(f"SELECT body FROM {table} WHERE {column} = ?", saved.id)
        assert saved.study.to_dict() == body
        inputs = options.digest(saved.study)
        ((front,),) = rows("SELECT front FROM results WHERE study = ? AND inputs = ?", saved.id, inputs)
        assert_holds(front, store.result(saved.id, inputs).front.to_dict())
        saved = store.undo(saved)


def test_pins_and_what_if_reports_are_whole(store):
    for study_id, old in rows("SELECT study, value FROM extras WHERE key = 'pins'"):
        kept = pins.unpack(store.extra(study_id, "pins"))
        assert_holds(old, pins.pack(kept))
        assert [parse_study(pin.inputs).fingerprint for pin in kept] == [pin["study"] for pin in old["pins"]]
    reports = rows("SELECT study, key, value FROM extras WHERE key LIKE 'what if: %' AND key NOT LIKE '%version'")
    assert len(reports) == 5
    for study_id, key, old in reports:
        assert_holds(old, Report.from_dict(store.extra(study_id, key)).to_dict())


def seen_on(route, study_id):
    """The words of each tab of a page, none of which may show a fault."""
    app = opened(study_id, route)
    seen = [words(tab) for tab in each_tab(app)]
    assert not app.exception and not app.error
    assert [text for text in seen if "Something went wrong" in text or "Out of date" in text] == []
    return app, " ".join(seen)


@pytest.mark.parametrize("route", ROUTES)
def test_each_route_opens_its_page_on_what_was_saved(store, route):
    app, text = seen_on(route, IDS["hazards"])
    assert app.title[0].value == ROUTES[route]
    shown = {
        "": store.extra(IDS["hazards"], "chosen"),
        "compare": ["Before", "After"],
        "whatif": ["depends most on"],
        "rules": ["Under all the rules"],
    }
    assert [word for word in shown.get(route, ()) if word not in text] == []


@pytest.mark.parametrize("name", NAMES[1:])
def test_the_other_saved_results_and_pins_are_shown(store, name):
    assert all(supplier in seen_on("", IDS[name])[1] for supplier in store.extra(IDS[name], "chosen"))
    assert "Before" in seen_on("compare", IDS[name])[1]
