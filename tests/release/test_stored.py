"""What was saved with a release opens whole."""

import json

import pytest

from core import load, parse_study
from core.analysis import pins
from core.many_parts.solving import Inputs
from core.storage.solves import EARLIER_MODEL, SolveOptions
from core.whatif.reports import Report
from tests.dashboard.headless import each_tab, opened, words
from tests.release.released import FIRST, SECOND, assert_holds, each_release

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ROUTES = {
    "": "Plan",
    "suppliers": "Suppliers",
    "upload": "Start",
    "settings": "Settings",
    "rules": "Settings",
    "risks": "Risks",
    "recovery": "Recovery",
    "stress": "Recovery",
    "whatif": "What if",
    "compare": "What if",
    "studies": "Start",
    "parts": "Parts",
    "questions": "A few questions",
}
SAVED_STUDY, SAVED_SET = SECOND.study_ids


@pytest.mark.parametrize("suffix", ["json", "xlsx"])
@pytest.mark.parametrize(
    ("release", "name"), [(r, name) for r in (FIRST, SECOND) for name in r.answers["fingerprints"]], ids=str
)
def test_a_saved_file_opens_unchanged(release, name, suffix):
    study = load(release.stored / f"{name}.{suffix}")
    assert study.to_dict() == json.loads((release.stored / f"{name}.json").read_text(encoding="utf-8"))
    assert study.fingerprint == release.answers["fingerprints"][name]


def assert_same_part(old, study):
    """Which values are marked as assumed may change, and a value that is left out may be written out."""
    assert_holds(parse_study(old).to_dict(mark_assumed=False) | {"format": study.format}, study.to_dict())


@pytest.mark.parametrize("name", SECOND.answers["parts"])
def test_a_saved_set_gives_each_part_the_same_study(name):
    for part, old in SECOND.answers["parts"][name].items():
        assert_same_part(old, load(SECOND.stored / f"{name}.json", part=part))


@pytest.mark.parametrize(
    ("release", "position"), [(FIRST, 0), (FIRST, 1), (FIRST, 2), (SECOND, 0)], ids=lambda value: str(value)
)
def test_a_saved_study_keeps_its_history_and_the_result_of_each_version(release, position):
    store = release.open_store()
    saved = store.load(release.study_ids[position])
    assert (store.database.fault, len(store.listings())) == (None, len(release.study_ids))
    options = SolveOptions(**store.extra(saved.id, "options"))
    for table, column in ("studies", "id"), ("history", "study"):
        ((body,),) = release.rows(f"SELECT body FROM {table} WHERE {column} = ?", saved.id)
        assert saved.study.to_dict() == body
        inputs = options.digest(saved.study, model_version=1)
        ((front,),) = release.rows("SELECT front FROM results WHERE study = ? AND inputs = ?", saved.id, inputs)
        assert_holds(front, store.result(saved.id, inputs).front.to_dict())
        saved = store.undo(saved)


def test_a_set_in_the_database_keeps_its_parts_and_its_history():
    store, old_parts = SECOND.open_store(), SECOND.answers["parts"]["orders"]
    saved = store.load(SAVED_SET)
    assert list(saved.parts.parts) == list(old_parts)
    for part, old in old_parts.items():
        assert_same_part(old, saved.parts.study(part))
    stored = dict(SECOND.rows("SELECT inputs, body FROM part_results"))
    results = store.part_results(SAVED_SET)
    assert stored and {key: result.plan.total_cost for key, result in results.items()} == {
        key: old["after"]["portfolio"]["total_cost"] for key, old in stored.items()
    }
    assert results.keys().isdisjoint(Inputs(saved.parts).digests.values())  # so each part is solved again
    # The last edit raised the stock on hand from one week to two.
    assert store.undo(saved).parts.study(saved.part).settings.stock == pytest.approx(saved.study.settings.stock / 2)


@each_release
def test_pins_and_what_if_reports_are_whole(release):
    store = release.open_store()
    pinned = release.rows("SELECT study, value FROM extras WHERE key = 'pins'")
    for study_id, old in pinned:
        kept = pins.unpack(store.extra(study_id, "pins"))
        for pin in old["pins"]:
            del pin["planar"]  # it follows from the pin's study
        assert_holds(old, pins.pack(kept))
        assert {pin.appraisal.model_version for pin in kept} == {1}
        assert [parse_study(pin.inputs).fingerprint for pin in kept] == [pin["study"] for pin in old["pins"]]
    query = "SELECT study, key, value FROM extras WHERE key LIKE 'what if: %' AND key NOT LIKE '%version'"
    reports = release.rows(query)
    assert pinned and len(reports) >= 4
    for study_id, key, old in reports:
        assert_holds(old, Report.from_dict(store.extra(study_id, key)).to_dict())


def seen_on(route, study_id):
    """The app on a page, and the words of all its tabs, none of which may show a fault."""
    app = opened(study_id, route)
    seen = [words(tab) for tab in each_tab(app)]
    assert not app.exception and not app.error
    assert [text for text in seen if "Something went wrong" in text or "have changed" in text] == []
    return app, " ".join(seen)


@pytest.mark.parametrize("route", ROUTES)
def test_each_route_opens_its_page_on_what_was_saved(route):
    store, study_id = FIRST.open_store(), FIRST.study_ids[0]
    app, text = seen_on(route, study_id)
    assert app.title[0].value == ROUTES[route]
    shown = {
        "": store.extra(study_id, "chosen"),
        "compare": ["Before", "After"],
        "whatif": ["depends most on"],
        "rules": ["Under all the rules"],
    }
    assert [word for word in shown.get(route, ()) if word not in text] == []


@pytest.mark.parametrize("study_id", FIRST.study_ids[1:], ids=["scenarios", "assumed"])
def test_the_other_results_and_pins_of_the_first_release_are_shown(study_id):
    store, text = FIRST.open_store(), seen_on("", study_id)[1]
    assert all(supplier in text for supplier in store.extra(study_id, "chosen"))
    assert "Before" in seen_on("compare", study_id)[1]


def test_the_results_pins_and_reports_of_the_second_release_are_shown_but_not_as_proofs():
    store, text = SECOND.open_store(), seen_on("", SAVED_STUDY)[1]
    assert all(supplier in text for supplier in store.extra(SAVED_STUDY, "chosen")["suppliers"])
    assert EARLIER_MODEL in text and "Solved exactly" not in text
    assert "Before" in seen_on("compare", SAVED_STUDY)[1]
    what_if = seen_on("whatif", SAVED_STUDY)[1]
    assert "depends most on" in what_if and f"{EARLIER_MODEL} Run it again." in what_if


def test_a_set_of_the_second_release_opens_on_parts_and_on_the_result_of_its_open_part():
    SECOND.open_store()
    assert "orders" in seen_on("parts", SAVED_SET)[1]
    chosen = SECOND.rows("SELECT value FROM extras WHERE study = ? AND key LIKE '%chosen'", SAVED_SET)[0][0]
    text = seen_on("", SAVED_SET)[1]
    assert all(supplier in text for supplier in chosen["suppliers"])
