"""The What-if page on a study with a calendar and no places. Its work is done in this process."""

import re
from dataclasses import replace
from types import SimpleNamespace

import pytest

from core.storage.database import data_folder
from core.storage.store import Store
from core.study import edit
from core.study.over_time import set_over_time
from core.whatif import presets
from core.whatif.break_even import Range
from core.whatif.keys import Key
from core.whatif.orders import Attitude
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


def with_report(topic, work):
    store, report = Store(data_folder()), Report.of(STUDY, None)
    assert list(work(report, SimpleNamespace(run=run_here), lambda: False))
    saved = store.create(STUDY)
    store.keep_report(saved.id, topic, replace(report, finished=True))
    return opened(saved.id, "whatif")


def sound(app):
    assert not (app.exception or app.error), [error.value for error in app.error]
    return app


def vary(app, field):
    return sound(app.selectbox[0].set_value(field).run())


def test_a_break_even_is_offered_for_one_quantity_and_its_answer_names_the_value():
    app = with_report("break even", break_even_work(STUDY, Range(Key.parse("rate:EUR"), 1.2, 2.8), None, Attitude()))
    assert "Exchange rate of EUR is 2 USD now" in words(sound(app))
    for field in ("tariff", "rate:EUR", "unit_price", "lead_time", "stock", "demand"):
        assert not vary(app, field).button(key="whatif break even").disabled, field
    assert [button.key for button in vary(app, "capacity").button if "break even" in button.key] == []


def test_a_sweep_reads_in_yearly_figures_throughout():
    app = with_report("quick", sweep_work(STUDY, combinations(STUDY, {"demand": [50, 100]}), None, Attitude()))
    assert re.findall(r'"row">([^<]*)<', words(sound(app))) == ["2,600 units a year", "5,200 units a year"]
    app.session_state.sweep_more = True
    assert "Least worst-case regret" in words(sound(app.run()))
    assert [52 * demand for demand in presets.demands(STUDY)["demand"]] == pytest.approx([3120, 4160, 5200, 6240, 7280])


def test_losing_a_region_starts_with_demand_as_it_is():
    app = vary(opened(Store(data_folder()).create(STUDY).id, "whatif"), "A country or supplier is lost")
    assert [slider.value for slider in app.slider] == [0, 0]


@pytest.mark.parametrize(
    ("study", "fields", "left_out"),
    [
        (STUDY, ["threshold", "primary", "tail_level", "periods"], "Overlap"),
        (set_over_time(STUDY), ["recovery_spread", "overlap", "disruptions"], "Periods"),
    ],
    ids=["at once", "over time"],
)
def test_the_form_offers_what_the_study_uses_with_values_that_can_be_run(study, fields, left_out):
    app = opened(Store(data_folder()).create(study).id, "whatif")
    assert [label for label in app.selectbox[0].options if left_out in label] == []
    for field in fields:
        assert not vary(app, field).button(key="whatif custom").disabled, field
