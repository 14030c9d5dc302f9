"""History in a saved study, on the command line and on the Risks page."""

import json

import pytest

from core import InputError, evaluate, load, parse_study, risk, solve
from core.analysis.history import worst_events
from core.analysis.replay import replay
from core.cli import main
from core.files.importing import read
from core.output.exports.study_files import study_json, study_workbook
from core.output.words.history import history_caveats, once_in
from core.storage.store import Store
from core.study import edit
from tests.dashboard.headless import each_tab, opened, words
from tests.files.saving import as_text
from tests.history.records import HEADER, both_records, quakes, study_at
from tests.history.test_joint import priced
from tests.studies import case


@pytest.mark.parametrize("save", [study_json, study_workbook])
def test_a_saved_study_needs_no_catalogue_file(save):
    study = study_at(supplier={"building_code": "low"})
    content = save(study)
    again = read(content.encode() if isinstance(content, str) else content, "study").require()
    assert (again.format, again.fingerprint, risk(again)) == (2, study.fingerprint, risk(study))


def test_switching_history_off_restores_the_fingerprint_and_the_format():
    plain = case("hazards-9")
    again = edit.revise(edit.revise(plain, history={"cyclones": True}), history={})
    assert (again.fingerprint, again.format, "rates" in risk(again)) == (plain.fingerprint, 1, False)


def test_what_history_cannot_go_with():
    with pytest.raises(InputError, match="listed scenarios"):
        study_at("Tokyo", scenarios=[{"name": "Fire", "probability": 0.1}])
    with pytest.raises(InputError, match="on a plane"):
        parse_study({"suppliers": [{"name": "A", "x": 1, "y": 1}], "history": {"cyclones": True}})
    cut = both_records()["earthquakes"] | {"shocks": both_records()["earthquakes"]["shocks"][:-40]}
    with pytest.raises(InputError, match="catalogue is damaged"):
        study_at(history={"earthquakes": cut})


def test_the_command_gives_rates_and_names_a_row_without_a_place(tmp_path, capsys):
    (table := tmp_path / "list.csv").write_text("Supplier,City\nA,Sendai\nNowhere Ltd,")
    (usgs := tmp_path / "query.csv").write_bytes(as_text([HEADER, *quakes()]))
    main(["risk", str(table), "--history", "cyclones", "--history", str(usgs), "--json"])
    out, err = capsys.readouterr()
    assert {peril: list(by_name) for peril, by_name in json.loads(out)["rates"].items()} == {
        "earthquakes": ["A"],
        "cyclones": ["A"],
    }
    assert "“Nowhere Ltd”, so their risk leaves out the historical record" in " ".join(err.split())
    with pytest.warns(UserWarning), pytest.raises(InputError, match="“Nowhere Ltd”, which the historical record"):
        solve(load(table, history="cyclones", settings={"transport_cost": 0}), against="tail")
    with pytest.raises(InputError, match="Give the word cyclones"):
        load(table, history=["cyclone"])


def test_caveats_warn_of_a_peril_that_counts_twice_and_of_a_rough_place():
    rough = {"attributes": {"Matched town": "Centre of Japan (check: no town is given)"}}
    study = study_at("Tokyo", supplier=rough, hazards=[{"name": "Kanto earthquake", "probability": 0.02}])
    text = " ".join(history_caveats(study))
    assert "on top of “Kanto earthquake”" in text
    assert "“Tokyo” stands at the centre" in text
    assert history_caveats(study_at("Tokyo", history={})) == []


@pytest.mark.parametrize(
    ("rate", "text"), [(0, "none on record"), (0.0246, "once in 41 years"), (0.00052, "once in 1,900 years")]
)
def test_a_rate_in_words(rate, text):
    assert once_in(rate) == text


def test_a_replay_by_hand():
    study = priced()
    event = worst_events(study, ["Hsinchu"], also=["Stuttgart"])[0]
    alone, backed = (replay(study, evaluate(study, ["Hsinchu", *more]), event.hits) for more in ([], ["Stuttgart"]))
    # It regains a twelfth of its 100 units each week, so it is 100 × (12 + 11 + … + 1) / 12 = 650 units short.
    assert alone.worst_units_short == pytest.approx(650)
    assert alone.units_short == pytest.approx(650 * event.hits["Hsinchu"])
    assert (backed.units_short, backed.any_stopped) == (0, pytest.approx(event.hits["Hsinchu"]))


def test_the_switch_the_rates_and_a_replay_on_the_page(tmp_path):
    store = Store(tmp_path / "data")
    saved = store.create(priced())
    app = opened(saved.id, "risks")
    app.main.toggle[0].set_value(False).run()
    assert not store.load(saved.id).study.history.on
    app.main.toggle[0].set_value(True).run()
    assert store.load(saved.id).study.fingerprint == saved.study.fingerprint  # with its catalogue
    assert app.dataframe[0].value.iloc[-1].tolist()[:3] == ["Stuttgart", "none on record", "none on record"]
    assert "not what a quiet fault holds" in words(app)
    next(box for box in app.selectbox if box.label == "Site").select("Hsinchu").run()
    next(button for button in app.button if button.label == "Replay this event").click().run()
    assert app.dataframe[2].value["Today's award"][1].startswith("Hsinchu (")
    next(box for box in app.selectbox if box.label == "Building standard").select("low").run()
    assert store.load(saved.id).study.supplier("Hsinchu").building_code == "low"
    next(button for button in app.button if button.label == "Remove the earthquakes").click().run()
    assert store.load(saved.id).study.to_dict()["history"] == {"cyclones": True}
    assert not any(each.exception for each in each_tab(app))
