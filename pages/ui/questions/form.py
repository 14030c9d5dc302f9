"""Asking what a study does not say, and putting the answers into it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import streamlit as st

from core.study import FieldSpec, InputError, Problem, Study, edit
from core.study.currencies import currencies_in_use
from core.study.periods import add_calendar
from core.study.questions import TODAYS_SUPPLIER, currencies_in, has_figures_per_period, open_questions
from core.study.units import figure, spec_of, unit_of, yearly

from ..text import plain, show_problems
from . import reckoning
from .boxes import Boxes

Reread = Callable[[dict[str, Any]], Study]
_NO_CALENDAR = "No calendar: periods, as in the paper"
_MOST_WEEKS = 104
_ACROSS = 3


@dataclass(frozen=True)
class _Frame:
    """The choices that decide which questions there are, and in which units."""

    per: str | None  # what the figures of a draft without a calendar are per
    currency: str | None
    rates: dict[str, float | None]  # by foreign currency; None where it is asked for


def ask(draft: Study, key: str, currencies: Sequence[str] = (), reread: Reread | None = None) -> Study | None:
    """Draw the form. Returns the finished study once the form is sent and valid.

    `currencies` are further codes that need a rate. `reread(settings)` reads the file again with the rates.
    """
    boxes = Boxes(f"questions {key}")
    with st.container(border=True):
        frame = _frame(draft, currencies, boxes, converts=reread is not None)
        study = add_calendar(draft, frame.per) if frame.per else draft
        asked = open_questions(study, amounts_pending=None in frame.rates.values())
        with st.form(boxes.form, border=False):
            _draw(study, frame, asked, boxes)
            above, by_year = st.container(), bool(study.settings.period)
            with st.container(horizontal=True, vertical_alignment="center"):  # Enter presses the form's first button
                sent = st.form_submit_button("Find the plan" if study.suppliers else "Next: suppliers", type="primary")
                needed = by_year and bool({"demand", "shortage_cost"} & set(asked))
                later = needed and st.form_submit_button("Assume the rest for now", type="tertiary")
            trying = "shortage_cost" in asked and reckoning.draw(boxes, frame.currency or "", yearly=by_year)
            said = st.container() if trying else above
    if not (sent or later or trying):
        return None
    with said:
        try:
            study = _with_rates(draft, frame, boxes, reread, strict=not trying)
            if not trying:
                return _answered(study, boxes, insist=needed and not later)
            _show_reckoning(study, boxes)
        except InputError as error:
            show_problems(error.problems)
    return None


def _frame(draft: Study, currencies: Sequence[str], boxes: Boxes, *, converts: bool) -> _Frame:
    codes, per = currencies_in(draft, currencies), None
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
        ways: dict[str | None, str] = {None: _NO_CALENDAR, "week": "Years and weeks"}
        if has_figures_per_period(draft):
            ways = {None: _NO_CALENDAR} | {
                t: f"Capacities are per {t}" for t in ("year", "quarter", "month", "week", "day")
            }
        per = third.selectbox(
            "Time",
            list(ways),
            index=0 if draft.suppliers or len(ways) > 2 else 1,
            format_func=ways.__getitem__,
            key=boxes.key("per"),
            help="With a calendar, costs are those of a year, and stock and lead times count.",
        )
    known = draft.settings.exchange_rates if currency == draft.currency else {}
    return _Frame(per, currency, {code: known.get(code) for code in codes if code != currency})


def _draw(study: Study, frame: _Frame, asked: list[str], boxes: Boxes) -> None:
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
    names = [*specs, *[TODAYS_SUPPLIER] * (TODAYS_SUPPLIER in asked)]
    for first in range(0, len(names), _ACROSS):
        for column, name in zip(st.columns(_ACROSS, vertical_alignment="bottom"), names[first:], strict=False):
            with column:
                if name == TODAYS_SUPPLIER:
                    st.selectbox(
                        "Today's supplier",
                        list(study.positions),
                        index=None,
                        key=boxes.key(name),
                        placeholder="None yet",
                        help="The answer is compared with it. Split an award on the Suppliers page, by current share.",
                    )
                else:
                    boxes.draw(name, specs[name], "none" * (name == "stock"), "3" * (name == "investment_years"))


def _with_rates(draft: Study, frame: _Frame, boxes: Boxes, reread: Reread | None, *, strict: bool) -> Study:
    remedy = "An exchange rate is never assumed. Enter it." * strict
    rates = {
        code: rate or boxes.number(f"{code} {frame.currency}", needed=remedy) for code, rate in frame.rates.items()
    }
    money = {"currency": frame.currency, "exchange_rates": {code: rate for code, rate in rates.items() if rate}}
    study = reread(money) if reread and frame.rates and all(rates.values()) else draft
    study = edit.change_settings(study, money) if frame.currency else study
    study = add_calendar(study, frame.per) if frame.per and not study.settings.period else study
    if today := st.session_state.get(boxes.key(TODAYS_SUPPLIER)):
        study = edit.change_suppliers(study, {today: {"current_share": 1}})
    return study


def _answered(study: Study, boxes: Boxes, *, insist: bool) -> Study:
    demand = boxes.number("demand", needed="Enter how many you need." * insist, large=True)
    changes = {"demand": unit_of(study, "demand").stored(demand), "investment_years": boxes.number("investment_years")}
    if boxes.text("shortage_cost") or not reckoning.is_used(boxes):
        changes["shortage_cost"] = boxes.number("shortage_cost", needed="Enter it, or reckon it below." * insist)
    elif found := reckoning.reckoned(boxes, study, _demand_a_year(study, demand)):
        changes["shortage_cost"] = float(f"{found[0]:.5g}")
    changes["stock"] = _stock(boxes)
    if boxes.problems:
        raise InputError(boxes.problems)
    study = edit.change_settings(study, {name: value for name, value in changes.items() if value is not None})
    return edit.revise(study, name=st.session_state[boxes.key("name")].strip() or study.name)


def _stock(boxes: Boxes) -> float | str | None:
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
    cost = f"{figure(found[0])} {study.currency or ''}".strip()
    st.info(plain(f"A unit short costs {cost}: {found[1]}. That is used if you leave its box empty."))
