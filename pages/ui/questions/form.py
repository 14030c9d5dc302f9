"""Asking what a study does not say, and putting the answers into it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from core.study import FieldSpec, InputError, Problem, Study, edit
from core.study.currencies import currencies_in_use
from core.study.durations import median_recovery_time
from core.study.periods import add_calendar
from core.study.questions import TODAYS_SUPPLIER, currencies_in, has_figures_per_period, open_questions
from core.study.units import duration_text, figure, spec_of, unit_of, yearly

from ..over_time import ASSUMED_SPREAD, spread_options
from ..text import plain, show_problems
from . import reckoning
from .boxes import Boxes

Reread = Callable[[dict[str, Any]], Study]
_NO_CALENDAR = "No calendar: periods, as in the paper"
_MOST_WEEKS = 104
_ACROSS = 3
_PLACEHOLDERS = {"stock": "none"}
_FIRST_ANSWERS = {"investment_years": "3"}


@dataclass(frozen=True)
class _Frame:
    """The choices that decide which questions there are, and in which units."""

    per: str  # the time that the figures of a draft without a calendar are per; empty to leave it without
    currency: str | None
    rates: dict[str, float | None]  # by foreign currency; None where it is asked for


def ask(draft: Study, key: str, currencies: Sequence[str] = (), reread: Reread | None = None) -> Study | None:
    """Draw the form, and return the finished study once the form is sent and valid. Until then, return None.

    Args:
        draft: The study so far.
        key: Tells this form's widgets from those of another draft.
        currencies: Further codes that need an exchange rate.
        reread: Reads the file again with the currency and the rates, given as settings, and returns its study.
    """
    boxes = Boxes(f"questions {key}")
    with st.container(border=True):
        frame = _frame(draft, currencies, boxes, converts=reread is not None)
        try:
            study = add_calendar(draft, frame.per) if frame.per else draft
        except InputError as error:
            show_problems(error.problems)
            return None
        asked = open_questions(study, amounts_pending=None in frame.rates.values())
        has_calendar = bool(study.settings.period)
        must_answer = has_calendar and bool({"demand", "shortage_cost"} & set(asked))
        with st.form(boxes.form, border=False):
            _draw(study, frame, asked, boxes)
            above_buttons = st.container()
            with st.container(horizontal=True, vertical_alignment="center"):  # Enter presses the form's first button
                sent = st.form_submit_button("Find the plan" if study.suppliers else "Next: suppliers", type="primary")
                skipped = must_answer and st.form_submit_button("Assume the rest for now", type="tertiary")
            reckon = "shortage_cost" in asked and reckoning.draw(boxes, frame.currency or "", yearly=has_calendar)
            messages = st.container() if reckon else above_buttons
    if not (sent or skipped or reckon):
        return None
    with messages:
        try:
            study = _with_frame(draft, frame, boxes, reread, require_rates=not reckon)
            if not reckon:
                return _answered(study, boxes, required=must_answer and not skipped)
            _show_reckoning(study, boxes)
        except InputError as error:
            show_problems(error.problems)
    return None


def _frame(draft: Study, currencies: Sequence[str], boxes: Boxes, *, converts: bool) -> _Frame:
    """Draw the name, currency and calendar above the form. `converts` is True if the file can be read again."""
    codes, per = currencies_in(draft, currencies), ""
    st.session_state.setdefault(boxes.key("name"), draft.name)
    first, second, third = st.columns(_ACROSS)
    first.text_input("What you are buying", key=boxes.key("name"), help="It heads the brief.", autocomplete="off")
    options = list(dict.fromkeys([*codes, *currencies_in_use()]))
    currency = second.selectbox(
        "Your currency",
        options,
        index=0 if codes else None,
        key=boxes.key("currency"),
        placeholder="Not named",
        disabled=bool(draft.currency) and not (converts and len(codes) > 1),
        help=spec_of("currency").help,
    )
    if not draft.settings.period:
        ways = {"": _NO_CALENDAR}
        has_figures = has_figures_per_period(draft)
        if has_figures:
            ways |= {time: f"Capacities are per {time}" for time in ("year", "quarter", "month", "week", "day")}
        else:
            ways["week"] = "Years and weeks"
        per = third.selectbox(
            "Time",
            list(ways),
            index=0 if draft.suppliers or has_figures else 1,
            format_func=ways.__getitem__,
            key=boxes.key("per"),
            help="With a calendar, costs are those of a year, and stock and lead times count.",
        )
    known = draft.settings.exchange_rates if currency == draft.currency else {}
    return _Frame(per, currency, {code: known.get(code) for code in codes if code != currency})


def _draw(study: Study, frame: _Frame, asked: list[str], boxes: Boxes) -> None:
    """Draw an input for each open question and each missing exchange rate."""
    own = frame.currency or "money"
    in_weeks = "What you hold now, with goods on their way. For a number of units, write “18000 units”."
    specs = {
        "demand": replace(spec_of("demand"), unit=unit_of(study, "demand").name),
        "shortage_cost": replace(spec_of("shortage_cost"), unit=own),
        "stock": replace(spec_of("stock"), unit="weeks of demand", help=in_weeks),
    }
    specs = {name: spec for name, spec in specs.items() if name in asked}
    for code in (code for code, rate in frame.rates.items() if rate is None):
        specs[f"{code} {own}"] = FieldSpec(f"1 {code} in {own}", f"What one {code} is worth in {own}.", above_low=True)
    if "investment_years" in asked:
        specs["investment_years"] = spec_of("investment_years")
    inputs: list[Callable[[], object]] = [
        partial(boxes.draw, name, spec, _PLACEHOLDERS.get(name, ""), _FIRST_ANSWERS.get(name, ""))
        for name, spec in specs.items()
    ]
    if TODAYS_SUPPLIER in asked:
        inputs.append(partial(_ask_todays_supplier, study, boxes))
    if "recovery_spread" in study.settings.assumed:
        inputs.append(partial(_ask_spread, study, boxes))
    for first in range(0, len(inputs), _ACROSS):
        for column, draw in zip(st.columns(_ACROSS, vertical_alignment="bottom"), inputs[first:], strict=False):
            with column:
                draw()
    if study.settings.over_time:
        recovery = duration_text(study, median_recovery_time(study))
        st.caption(
            "Disruptions are counted over time: they can start at any time, and their length varies around each "
            f"supplier's recovery time, typically {recovery}."
        )


def _ask_todays_supplier(study: Study, boxes: Boxes) -> None:
    st.selectbox(
        "Today's supplier",
        list(study.positions),
        index=None,
        key=boxes.key(TODAYS_SUPPLIER),
        placeholder="None yet",
        help="The answer is compared with it. Split an award on the Suppliers page, by current share.",
    )


def _ask_spread(study: Study, boxes: Boxes) -> None:
    spec, options = spec_of("recovery_spread"), spread_options(study)
    st.selectbox(
        spec.word,
        list(options),
        format_func=options.__getitem__,
        key=boxes.key("recovery_spread"),
        help="The more it varies, the less stock alone protects you, and the more a second supplier is worth.",
    )


def _with_frame(draft: Study, frame: _Frame, boxes: Boxes, reread: Reread | None, *, require_rates: bool) -> Study:
    """Return the draft with the chosen currency, exchange rates, calendar and today's supplier."""
    remedy = "An exchange rate is never assumed. Enter it." if require_rates else ""
    rates = {
        code: rate or boxes.number(f"{code} {frame.currency}", needed=remedy) for code, rate in frame.rates.items()
    }
    money = {"currency": frame.currency, "exchange_rates": {code: rate for code, rate in rates.items() if rate}}
    study = reread(money) if reread and frame.rates and all(rates.values()) else draft
    if frame.currency:
        study = edit.change_settings(study, money)
    if frame.per and not study.settings.period:
        study = add_calendar(study, frame.per)
    if today := st.session_state.get(boxes.key(TODAYS_SUPPLIER)):
        study = edit.change_suppliers(study, {today: {"current_share": 1}})
    return study


def _answered(study: Study, boxes: Boxes, *, required: bool) -> Study:
    """Return the study with the form's answers, or raise InputError with all that is wrong with them.

    If `required`, demand and the cost of a unit short may not be left empty.
    """
    demand = boxes.number("demand", needed="Enter how many you need." if required else "", large=True)
    changes = {"demand": unit_of(study, "demand").stored(demand), "investment_years": boxes.number("investment_years")}
    if boxes.text("shortage_cost") or not reckoning.is_used(boxes):
        remedy = "Enter it, or reckon it below." if required else ""
        changes["shortage_cost"] = boxes.number("shortage_cost", needed=remedy)
    elif found := reckoning.reckoned(boxes, study, _demand_a_year(study, demand)):
        changes["shortage_cost"] = float(f"{found.cost:.5g}")
    changes["stock"] = _stock(boxes)
    spread = st.session_state.get(boxes.key("recovery_spread"), ASSUMED_SPREAD)
    if "recovery_spread" in study.settings.assumed and spread != ASSUMED_SPREAD:
        changes["recovery_spread"] = spread
    if boxes.problems:
        raise InputError(boxes.problems)
    study = edit.change_settings(study, {name: value for name, value in changes.items() if value is not None})
    return edit.revise(study, name=st.session_state[boxes.key("name")].strip() or study.name)


def _stock(boxes: Boxes) -> float | str | None:
    """Return the typed stock as a number of units, or as a text such as "2 weeks" for `change_settings`."""
    text = boxes.text("stock").casefold().removesuffix("s")
    if text.endswith("unit"):
        return boxes.number("stock", text=text.removesuffix("unit"), large=True)
    weeks = boxes.number("stock", text=text.removesuffix("week"))
    if weeks and weeks > _MOST_WEEKS:
        remedy = f"If those are units, write “{weeks:.12g} units”."
        boxes.problems.append(Problem("Stock on hand", f"{figure(weeks)} weeks is over two years of demand. {remedy}"))
    return None if weeks is None else f"{weeks:.9f} weeks"


def _demand_a_year(study: Study, typed_demand: float | None) -> float | None:
    return typed_demand if "demand" in study.settings.assumed else yearly(study, study.settings.demand)


def _show_reckoning(study: Study, boxes: Boxes) -> None:
    found = reckoning.reckoned(boxes, study, _demand_a_year(study, boxes.number("demand", large=True)))
    if found is None:
        raise InputError(boxes.problems)
    cost = f"{figure(found.cost)} {study.currency or ''}".strip()
    st.info(plain(f"A unit short costs {cost}: {found.working}. That is used if you leave its box empty."))
