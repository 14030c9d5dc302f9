"""The Start page without a file: new studies, samples and saved work."""

import pytest

from core.files.importing import read
from core.storage.store import Store
from pages.ui.start import samples
from tests.dashboard.headless import opened, words
from tests.studies import case

BIDS = b"Part,Supplier,Price,Annual volume\nP1,Alder,2,100\nP1,Birch,3,100\nP2,Alder,9,5\n"


@pytest.fixture
def store(tmp_path, monkeypatch):
    monkeypatch.setenv("SECONDSOURCE_DATA", str(tmp_path))
    return Store(tmp_path)


def click(app, label):
    return next(button for button in app.button if button.label == label).click()


def with_menu(app, study_id):
    """Run the page with a study's menu open. A browser sends that with every run, and AppTest does not."""
    app.session_state[f"more_{study_id}"] = True
    return app.run()


def names(store):
    return sorted(listing.name for listing in store.listings())


@pytest.mark.parametrize("is_open", [True, False])
@pytest.mark.parametrize("is_set", [True, False])
def test_saved_work_is_renamed_duplicated_and_deleted(store, is_open, is_set):
    study = case("by-hand")
    saved = store.create_parts(read(BIDS, "bids.csv").require_parts(), "P1") if is_set else store.create(study)
    app = with_menu(opened(saved.id if is_open else store.create(study, listed=False).id, "upload"), saved.id)
    app.text_input[0].set_value("Tender")
    click(with_menu(app, saved.id), "Duplicate").run()
    assert names(store) == ["Tender", "Tender (copy)"]
    click(with_menu(app, saved.id), "Delete for good").run()
    (copy,) = store.listings()
    assert (copy.name, bool(store.load(copy.id).parts)) == ("Tender (copy)", is_set)


def test_a_new_study_is_one_click_from_the_map(store):
    app = click(opened(store.create(case("by-hand")).id, "upload"), "New study").run()
    assert (app.title[0].value, app.session_state.tab.saved.study.suppliers) == ("Suppliers", ())


def test_the_quote_sheet_is_reviewed_like_an_upload(store):
    app = opened(store.create(case("by-hand")).id, "upload").button(key="sample quotes.xlsx").click().run()
    assert app.title[0].value == "Check how it was read"
    assert len(app.session_state.upload.outcome().summary.suppliers) == 7


@pytest.mark.parametrize(
    "sample", [*samples.ONE_PART[1:], *samples.MANY_PARTS, samples.PAPER], ids=lambda each: each.file
)
def test_a_sample_opens_and_is_not_listed_as_saved_work(store, sample, monkeypatch):
    monkeypatch.setattr(samples, "go", lambda _: None)  # so that nothing is solved
    app = opened(store.create(case("by-hand"), listed=False).id, "upload")
    saved = app.button(key=f"sample {sample.file}").click().run().session_state.tab.saved
    assert (saved.parts is not None) == (sample in samples.MANY_PARTS)
    assert saved.study != case("by-hand") and "went wrong" not in words(app)
    assert names(store) == []
