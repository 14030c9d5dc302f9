"""The calendar and the currencies."""

from dataclasses import replace

import streamlit as st

from core.study import PERIODS_A_YEAR, FieldSpec, Problem, Study, edit
from core.study.assumptions import assumption_changes
from core.study.currencies import currencies_in_use
from core.study.periods import averaged, change_period
from core.study.questions import currencies_in
from core.study.units import amount_text, spec_of

from .. import state
from ..fields import bound, field
from ..tables import text_table
from ..text import plain

_NONE = "none"  # a selectbox takes None for "nothing chosen"
_PERIODS = {_NONE: "None: periods, as in the paper"} | {name: f"A period is a {name}" for name in PERIODS_A_YEAR}


def calendar_field() -> None:
    spec, period = spec_of("period"), state.study().settings.period
    more = "Changing it keeps yearly figures the same." if period else "Choose the period that your figures are per."
    details = {"options": list(_PERIODS), "format_func": _PERIODS.__getitem__, "help": f"{spec.help} {more}"}
    bound(st.selectbox, spec.heading, period or _NONE, "setting_period", _change_calendar, **details)


def calendar_changes() -> None:
    """Straight after a change of calendar: the assumed values that it moved, and the way back."""
    saved = state.tab().saved
    moment, before = st.session_state.get("calendar_change", (None, None))
    if moment != (saved.id, saved.revision):
        return
    study, rows = saved.study, assumption_changes(before, saved.study)
    demand = amount_text(study, "demand", study.settings.demand)
    if not study.settings.period:
        said = f"The calendar is gone. Figures stay per {before.settings.period}, and costs cover the periods alone."
    elif before.settings.period:
        said = f"A period is now a {study.settings.period}. Yearly figures and lengths of time are as before."
    else:
        said = f"Your figures now count per {study.settings.period}: demand is {demand}, and costs cover the horizon."
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(said + " These assumed values changed:" * bool(rows)), width="stretch")
            st.button("Undo this change", icon=":material/undo:", on_click=state.undo)
        if rows:
            columns = ("Assumed value", "Before", "Now")
            text_table([dict(zip(columns, row, strict=True)) for row in rows], columns)


def currency_field() -> None:
    study, spec = state.study(), spec_of("currency")
    options = list(dict.fromkeys([*currencies_in(study), *currencies_in_use()]))
    details = {"options": options, "placeholder": "Not named", "help": spec.help}
    bound(st.selectbox, spec.heading, study.currency, "setting_currency", _change_currency, **details)


def rate_fields() -> None:
    study = state.study()
    codes, own = [code for code in currencies_in(study) if code != study.currency], study.currency or "your currency"
    about = FieldSpec(
        "", "It converts unit prices. Freight and tooling were converted when they were read.", above_low=True
    )
    for first in range(0, len(codes), 3):
        for column, code in zip(st.columns(3), codes[first:], strict=False):
            with column:
                field(
                    replace(about, label=f"1 {code} in {own}"),
                    study.settings.exchange_rates.get(code),
                    f"rate_{code}",
                    lambda study, rate, code=code: _with_rate(study, code, rate),  # type: ignore[misc]
                )


def _change_calendar(period: str) -> None:
    before = state.study()
    if state.apply(lambda study: change_period(study, None if period == _NONE else period)):
        st.session_state.calendar_change = (state.study_id(), state.tab().saved.revision), before
        state.note(*averaged(before) if period != _NONE else ())


def _change_currency(code: str | None) -> None:
    """Rates are relative to the old currency, so they are asked for again."""
    old = state.study().currency
    if state.apply(lambda study: edit.change_settings(study, {"currency": code, "exchange_rates": None})) and old:
        message = f"amounts that were in {old} are not converted. Check them, and enter any exchange rates again."
        state.note(Problem("Currency", message))


def _with_rate(study: Study, code: str, rate: float | None) -> Study:
    rates = {each: value for each, value in (study.settings.exchange_rates | {code: rate}).items() if value}
    return edit.change_settings(study, {"currency": study.currency, "exchange_rates": rates})
