"""The questions of the day: one input across a range, and the values at which the decision changes."""

from dataclasses import replace

import streamlit as st

from core.output.charts.break_even import break_even_chart
from core.output.charts.style import CHART_CONFIG
from core.output.words.amounts import with_unit
from core.output.words.break_even import about, answer_text, change_sentences
from core.output.words.whatif import key_unit
from core.study import InputError, Problem, Study, refusal
from core.whatif.break_even import Range, is_pinned_down, stretches
from core.whatif.keys import RATE, Key
from core.whatif.questions import ranges
from core.whatif.reports import Report, break_even_work
from core.whatif.variants import combinations

from .. import state, typed
from ..tables import text_table
from ..text import plain, show_problems
from . import reports
from .form import remembered
from .results import show_failures

_TOPIC = "break even"
_QUESTIONS = {
    "tariff": ("A tariff", "On goods from"),
    RATE: ("An exchange rate", "Of"),
    "unit_price": ("A price", "Of"),
    "lead_time": ("A lead time", "Of"),
    "stock": ("Stock on hand", ""),
    "disruption_rate": ("A disruption rate", "Of"),
}


def render() -> None:
    study = state.study()
    offered = ranges(study, reports.current_choice())
    if not offered:
        st.info("Every supplier is excluded, so there is nothing to ask.")
        return
    labels = {topic: _QUESTIONS[topic][0] for topic in offered}
    topic = st.segmented_control(
        "What changes",
        list(offered),
        default=next(iter(offered)),
        required=True,
        format_func=labels.__getitem__,
        label_visibility="collapsed",
        **remembered("topic"),
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        spans, asked = {span.key.name: span for span in offered[topic]}, _QUESTIONS[topic][1]
        name = st.selectbox(asked, list(spans), width=280, **remembered(f"of {topic}")) if asked else ""
        problems = _range_boxes(study, spans[name])
        st.button(
            "Find where the decision changes",
            type="primary",
            disabled=bool(problems) or reports.under_way(_TOPIC),
            on_click=_start,
            args=(spans[name],),
        )
    show_problems(problems)
    if report := reports.report(_TOPIC):
        _answer(study, report)
    elif not reports.under_way(_TOPIC):
        st.caption("The recommended plan is found again across the range. Your study is not changed.")


def _range_boxes(study: Study, usual: Range) -> tuple[Problem, ...]:
    """Draw the boxes From and To, filled with the usual range, and return what is wrong with their entries."""
    unit = key_unit(study, usual.key)
    for label, value in ("From", usual.low), ("To", usual.high):
        st.text_input(
            plain(with_unit(label, unit.name)),
            typed.write(usual.key.spec, float(f"{unit.shown(value):.3g}")),
            width=170,
            autocomplete="off",
            **remembered(f"{label} {usual}"),
        )
    try:
        _range(study, usual)
    except InputError as error:
        return error.problems
    return ()


def _range(study: Study, usual: Range) -> Range:
    """Return the range as it is typed in the two boxes. Raises InputError if that is no range."""
    key = usual.key
    texts = [st.session_state[remembered(f"{label} {usual}")["key"]] for label in ("From", "To")]
    low, high = (typed.read(key.spec, text, unit=key_unit(study, key)) for text in texts)
    if low is None or high is None or low >= high:
        raise refusal("Range", "it is empty. Give a lower value under From, and a higher one under To.")
    return replace(usual, low=low, high=high)


def _start(usual: Range) -> None:
    study = state.study()
    try:
        span = _range(study, usual)
        combinations(study, {str(span.key): [span.low, span.high]})
        reports.start(_TOPIC, break_even_work(study, span, state.options().time_limit, reports.attitude()))
    except InputError as error:
        state.refuse(error.problems)


def _answer(study: Study, report: Report) -> None:
    found = stretches(study, report.runs)
    if found and report.finished and report.fingerprint == study.fingerprint:
        opening, *changes = change_sentences(study, Key.parse(*report.runs[0].settings), found)
        st.markdown("\n".join([plain(opening), *(f"- **{plain(change)}**" for change in changes)]))
        if not is_pinned_down(study, report.runs):
            st.info("Not every change could be pinned down, so these values are rough. Try a narrower range.")
    if any(run.portfolios for run in report.runs):
        key = Key.parse(*report.runs[0].settings)
        st.plotly_chart(break_even_chart(study, report.runs), config=CHART_CONFIG)
        rows = [
            {
                "From about": about(study, key, each.start),
                "To about": about(study, key, each.end),
                "Recommended plan, midway": answer_text(study, each.plan_near((each.start + each.end) / 2)),
            }
            for each in found
        ]
        if rows:
            text_table(rows, ("Recommended plan, midway",))
        caption = (
            "The decision changes when the suppliers do, when a fifth of the volume moves, or when the extra stock "
            "doubles or halves by at least a week. One that holds only between two values tried can be missed."
        )
        if {"holding_cost", "refill_cost"} & study.settings.assumed.keys():
            caption += " The assumed costs of holding and refilling stock follow today's landed cost."
        st.caption(caption)
    show_failures([run for run in report.runs if run.status != "infeasible" or len(found) == 1])
