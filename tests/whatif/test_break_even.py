"""Sweeps of format 2, and the values at which the decision changes."""

import math
from contextlib import closing

import pytest

from core import InputError, parse_study, solve, sweep
from core.output.words.break_even import change_sentences
from core.study import edit
from core.whatif.break_even import Decision, Range, is_pinned_down, stretches
from core.whatif.keys import Key, parse_vary
from core.whatif.orders import Attitude
from core.whatif.presets import usual_target
from core.whatif.regret import least_regret
from core.whatif.reports import Report, break_even_work, sweep_work
from core.whatif.variants import combinations, varied
from core.workers.jobs import JobQueue
from core.workers.pool import LocalPool
from tests.studies import sample
from tests.study.quotes import quotes

# Nothing fails, so the lower landed cost takes all: 10 × (1 + tariff) against 6 × the rate of 2.
CALM = parse_study(
    {
        "settings": {"period": "week", "currency": "USD", "exchange_rates": {"EUR": 2}, "demand": 100}
        | {"shortage_cost": 60, "max_suppliers": 1},
        "suppliers": [
            {"name": "Near", "country": "Mexico", "unit_price": 10, "disruption_rate": 0},
            {"name": "Far", "country": "Poland", "unit_price": 6, "currency": "EUR", "disruption_rate": 0},
        ],
    }
)


def cheapest(study):
    return solve(study, against="tail", max_tail_cost=math.inf).portfolios[0]


@pytest.fixture(scope="module")
def finish():
    def work_through(study, work):
        report = Report.of(study, cheapest(study))
        assert list(work(report, LocalPool(queue), lambda: False))
        return Report.from_dict(report.to_dict())

    with closing(JobQueue(1)) as queue:
        yield work_through


@pytest.mark.parametrize(
    ("topic", "value", "words"),
    [
        ("tariff", 0.2, "Above about 20%, the plan becomes: Far 100%"),
        ("rate", 10 / 6, "Below about 1.67 USD, the plan becomes: Far 100%"),
        ("unit_price", 12, "Above about 12 USD per unit, the plan becomes: Far 100%"),
    ],
)
def test_a_question_finds_the_value_at_which_landed_costs_cross(finish, topic, value, words):
    key = usual_target(CALM, cheapest(CALM), topic) or Key.parse("rate:EUR")
    span = Range(key, *{"tariff": (0, 1), "rate": (1.2, 2.8), "unit_price": (6, 14)}[topic])
    runs = finish(CALM, break_even_work(CALM, span, None, Attitude())).runs
    first, _ = found = stretches(CALM, runs)
    assert (first.end, is_pinned_down(CALM, runs)) == (pytest.approx(value, rel=0.001), True)
    assert words in change_sentences(CALM, span.key, found)[1]
    assert runs[-1].kept_cost == pytest.approx(5200 * {"tariff": 20, "rate": 10, "unit_price": 14}[topic])


@pytest.mark.parametrize(
    ("shares", "weeks", "differs"),
    [
        ({"A": 0.45, "B": 0.55}, 3.0, False),
        ({"A": 0.4, "B": 0.6}, 4.0, True),
        ({"A": 0.6, "B": 0.4, "C": 0.0}, 4.0, True),
        ({"A": 0.6, "B": 0.4}, 2.0, True),
        ({"A": 0.6, "B": 0.4}, 7.5, False),
    ],
)
def test_a_drift_of_shares_or_stock_is_no_new_decision(shares, weeks, differs):
    assert Decision(shares, weeks).differs_from(Decision({"A": 0.6, "B": 0.4}, 4.0)) == differs


def test_keys_of_format_2_change_just_what_they_name():
    vary = parse_vary(["rate:eur=3", "lead_time:supplier:Far=20", "demand=10400/year", "scale:freight=+50%"])
    study = varied(quotes(), *combinations(quotes(), vary))
    near, far = study.suppliers
    assert (study.exchange_rate(far), far.lead_time, near.lead_time, study.settings.demand) == (3, 20, 6, 200)
    assert (study.settings.periods, study.settings.refill_cost) == (21, 13.5)
    assert study.settings.defect_cost == quotes().settings.defect_cost


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("rate:GBP=1", "no price is converted from GBP"),
        ("rate:EUR=0", "more than 0"),
        ("exchange_rates=1", "like rate:EUR"),
        ("unit_price=3", "differs by supplier"),
        ("lead_time=-1", "out of range"),
        ("stock:supplier:Far=1", "holds for the whole study"),
        ("scale:tariff:supplier:Far=2", "none to scale"),
    ],
)
def test_a_bad_key_of_format_2_is_told_its_remedy(text, words):
    with pytest.raises(InputError, match=words):
        combinations(quotes(), parse_vary([text]))


def test_a_study_without_places_is_swept_against_a_bad_year(finish):
    study, vary = quotes(), {"stock": [0, 400]}
    runs = sweep(study, vary, workers=1)
    assert [run.portfolios for run in runs] == [solve(quotes(stock=s), against="tail").portfolios for s in (0, 400)]
    report = finish(study, sweep_work(study, combinations(study, vary), None))
    assert least_regret(report.priced, report.runs)[0].worst == 0


def test_a_run_keeps_the_recorded_events():
    plain = edit.change_settings(sample("housing"), {"max_suppliers": 1})
    recorded = edit.revise(plain, history={"cyclones": True})
    with_history, without = (cheapest(varied(study, {"scale:demand": 1})) for study in (recorded, plain))
    assert with_history == cheapest(recorded)
    assert with_history.total_cost > without.total_cost
