"""The values of one input at which the decision changes."""

import streamlit as st

from core.output.charts.break_even import break_even_chart
from core.output.words.break_even import about, answer_text, change_sentences
from core.whatif.break_even import is_pinned_down, stretches
from core.whatif.keys import Key
from core.whatif.reports import Report

from .. import state
from ..answer import show_chart
from ..tables import text_table
from ..text import plain
from .results import show_failures


def show_break_even(report: Report) -> None:
    """Say where the decision changes, and draw the recommended plan across the range."""
    study = state.study()
    found = stretches(study, report.runs)
    if found and report.finished and report.fingerprint == study.fingerprint:
        opening, *changes = change_sentences(study, Key.parse(*report.runs[0].settings), found)
        st.markdown("\n".join([plain(opening), *(f"- **{plain(change)}**" for change in changes)]))
        if not is_pinned_down(study, report.runs):
            st.info("Not every change could be pinned down, so these values are rough. Try a narrower range.")
    if any(run.portfolios for run in report.runs):
        key = Key.parse(*report.runs[0].settings)
        show_chart(break_even_chart(study, report.runs), "break_even")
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
            "doubles or halves by at least a week. A plan that is best only in a narrow gap between two values "
            "tried can be missed."
        )
        if {"holding_cost", "refill_cost"} & study.settings.assumed.keys():
            caption += " The assumed costs of holding and refilling stock follow today's landed cost."
        st.caption(caption)
    show_failures([run for run in report.runs if run.status != "infeasible" or len(found) == 1])
