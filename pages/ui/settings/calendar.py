"""The inputs for the calendar, the currency and the exchange rates."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from core.study import PERIODS_A_YEAR, FieldSpec, Problem, Study, edit
from core.study.currencies import currencies_in_use
from core.study.periods import averaged, change_period
from core.study.questions import currencies_in
from core.study.units import amount_text, spec_of

from .. import state
from ..explained_edits import apply_explained, explain_edit
from ..fields import bound, field

_NONE = "none"  # a selectbox takes None for "nothing chosen"
_EDIT = "calendar"
_PERIODS = {_NONE: "None: periods, as in the paper"} | {name: f"A period is a {name}" for name in PERIODS_A_YEAR}


def calendar_field() -> None:
    """Draw the choice of the period's length."""
    spec, period = spec_of("period"), state.study().settings.period
    more = "Changing it keeps yearly figures the same." if period else "Choose the period that your figures are per."
    details = {"options": list(_PERIODS), "format_func": _PERIODS.__getitem__, "help": f"{spec.help} {more}"}
    bound(st.selectbox, spec.heading, period or _NONE, "setting_period", _change_calendar, **details)


def calendar_changes() -> None:
    """Straight after a change of calendar, say what it did and offer Undo."""
    explain_edit(_EDIT, _change_text)


def currency_field() -> None:
    """Draw the choice of the study's currency."""
    study, spec = state.study(), spec_of("currency")
    options = list(dict.fromkeys([*currencies_in(study), *currencies_in_use()]))
    details = {"options": options, "placeholder": "Not named", "help": spec.help}
    bound(st.selectbox, spec.heading, study.currency, "setting_currency", _change_currency, **details)


def rate_fields() -> list[Callable[[], None]]:
    """Return what draws the exchange rate of each foreign currency that the study has."""
    study = state.study()
    return [partial(_rate_field, study, code) for code in currencies_in(study) if code != study.currency]


def _rate_field(study: Study, code: str) -> None:
    explanation = "It converts unit prices. Freight and tooling were converted when they were read."
    spec = FieldSpec(f"1 {code} in {study.currency or 'your currency'}", explanation, above_low=True)
    field(spec, study.settings.exchange_rates.get(code), f"rate_{code}", partial(_with_rate, code))


def _change_calendar(choice: str) -> None:
    before, period = state.study(), None if choice == _NONE else choice
    if apply_explained(_EDIT, lambda study: change_period(study, period)) and period:
        state.note(*averaged(before))


def _change_text(before: Study, after: Study) -> str:
    period = after.settings.period
    if not period:
        return f"The calendar is gone. Figures stay per {before.settings.period}, and costs cover the periods alone."
    if before.settings.period:
        return f"A period is now a {period}. Yearly figures and lengths of time are as before."
    demand = amount_text(after, "demand", after.settings.demand)
    text = f"Your figures now count per {period}: demand is {demand}, and costs cover the horizon."
    return f"{text} Disruptions can start at any time, and their length varies." if after.settings.over_time else text


def _change_currency(code: str | None) -> None:
    """Set the study's currency and clear its exchange rates, which were relative to the old one."""
    old = state.study().currency
    if state.apply(lambda study: edit.change_settings(study, {"currency": code, "exchange_rates": None})) and old:
        message = f"amounts that were in {old} are not converted. Check them, and enter any exchange rates again."
        state.note(Problem("Currency", message))


def _with_rate(code: str, study: Study, rate: float | None) -> Study:
    """Return the study with this exchange rate set, or with None removed."""
    rates = {each: value for each, value in (study.settings.exchange_rates | {code: rate}).items() if value}
    return edit.change_settings(study, {"currency": study.currency, "exchange_rates": rates})
