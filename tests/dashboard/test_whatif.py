"""The What-if page on a study with a calendar and no places. Its work is done in this process."""

from dataclasses import replace
from types import SimpleNamespace

import pytest

from core.storage.database import data_folder
from core.storage.store import Store
from core.study import edit
from core.study.over_time import set_over_time
from core.whatif import presets
from core.whatif.orders import Attitude
from core.whatif.questions import ranges
from core.whatif.reports import Report, break_even_work, sweep_work
from core.whatif.tasks import perform
from core.whatif.variants import combinations
from core.workers.tasks import Answer
from tests.dashboard.headless import opened, words
from tests.study.quotes import quotes

STUDY = edit.change_suppliers(quotes(periods=4, stock=100), {"Near": {"country": "Mexico"}, "Far": {"lead_time": 1}})


def run_here(tasks, should_stop):
    for position, task in enumerate(tasks):
        yield (
            position,
            Answer(perform(SimpleNamespace(should_stop=should_stop), task.text, task.order)),
        )


def with_report(topic, work, tab):
    store, report = Store(data_folder()), Report.of(STUDY, None)
    assert list(work(report, SimpleNamespace(run=run_here), lambda: False))
    saved = store.create(STUDY)
    store.keep_report(saved.id, topic, replace(report, finished=True))
    return at_tab(saved.id, tab)


def at_tab(study_id, tab):
    app = opened(study_id, "whatif")
    app.session_state.whatif_tab = tab
    return app.run()


def sound(app):
    assert not (app.exception or app.error), [error.value for error in app.error]
    return app


def test_each_question_has_a_range_and_an_answer_names_the_value():
    app = with_report(
        "break even", break_even_work(STUDY, ranges(STUDY)["rate"][0], None, Attitude()), "Questions of the day"
    )
    assert "Exchange rate of EUR is 2 USD now" in words(sound(app))
    for topic in ranges(STUDY):
        (control,) = app.get("button_group")
        sound(control.set_value(topic).run())
    assert list(ranges(STUDY)) == ["tariff", "rate", "unit_price", "lead_time", "stock", "disruption_rate"]


def test_a_sweep_reads_in_yearly_figures_in_every_view():
    app = with_report(
        "quick", sweep_work(STUDY, combinations(STUDY, {"demand": [50, 100]}), None, Attitude()), "Quick sweeps"
    )
    assert sound(app).dataframe[0].value["Demand (D)"].tolist() == ["2,600 units a year", "5,200 units a year"]
    for view in app.get("button_group")[0].options[1:]:
        sound(app.get("button_group")[0].set_value(view).run())
    assert "Least worst-case regret" in words(app)
    assert [52 * demand for demand in presets.demands(STUDY)["demand"]] == pytest.approx([3120, 4160, 5200, 6240, 7280])


def test_losing_a_region_starts_with_demand_as_it_is():
    app = sound(at_tab(Store(data_folder()).create(STUDY).id, "Lose a region"))
    assert [slider.value for slider in app.slider] == [0, 0]


@pytest.mark.parametrize(
    ("study", "fields", "left_out"),
    [
        (STUDY, ["tariff", "lead_time", "rate:EUR", "stock", "tail_level", "periods"], "Overlap"),
        (set_over_time(STUDY), ["recovery_spread", "overlap", "disruptions"], "Periods"),
    ],
    ids=["at once", "over time"],
)
def test_a_sweep_of_ones_own_offers_what_the_study_uses_with_values_that_can_be_run(study, fields, left_out):
    app = at_tab(Store(data_folder()).create(study).id, "Your own sweep")
    assert [label for label in app.selectbox[0].options if left_out in label] == []
    for field in fields:
        sound(app.selectbox[0].set_value(field).run())
        assert not app.button(key="whatif_start").disabled, field
