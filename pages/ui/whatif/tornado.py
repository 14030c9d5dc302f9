"""The tornado chart: which inputs move the chosen plan's cost most."""

import streamlit as st

from core.output.charts.whatif import tornado_chart
from core.output.words.amounts import recurring
from core.output.words.numbers import counted, money, percent
from core.output.words.whatif import key_label
from core.output.words.wording import listing
from core.whatif.reports import tornado_work
from core.whatif.tornado import swings

from .. import state
from ..answer import show_chart
from ..text import plain
from . import reports
from .form import remembered
from .results import show_failures

_BARS = 16


def tornado_tab() -> None:
    """Draw the size of change to try, and the chart once it has been worked out."""
    if chosen := reports.current_choice():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown("Change each input alone by", width="content")
            step = st.segmented_control(
                "Change",
                (0.1, 0.2, 0.5),
                default=0.2,
                required=True,
                format_func=lambda step: f"±{percent(step)}",
                label_visibility="collapsed",
                **remembered("step"),
            )
            st.button(
                "Draw the tornado chart",
                type="primary",
                disabled=reports.under_way("tornado"),
                on_click=reports.start,
                args=("tornado", tornado_work(state.study(), chosen.suppliers, step or 0.2)),
            )
    report = reports.report("tornado")
    if report is None or report.chosen is None:
        if chosen:
            st.caption(plain(f"See which inputs move the cost of {listing(chosen.suppliers)} most."))
        else:
            st.caption("This needs a solved study.")
        return
    if bars := [swing for swing in swings(report.runs) if swing.size or None in (swing.lower, swing.higher)]:
        (raised,) = report.runs[2].settings.values()
        reach = max(abs(bars[0].lower or 0), abs(bars[0].higher or 0))
        cost = recurring(state.study(), report.runs[0].portfolios[0].total_cost)
        st.markdown(
            f"{plain(listing(report.chosen.suppliers, 20))}: their least expected cost, {plain(cost)}, "
            f"depends most on **{plain(key_label(bars[0].key))}**, which moves it by up to {plain(money(reach))}."
        )
        show_chart(tornado_chart(state.study(), bars[:_BARS], raised - 1), "tornado")
        others = counted(len(swings(report.runs)) - len(bars[:_BARS]), "other input")
        st.caption(
            f"{others} moved it less, or not at all. The suppliers stay the same; their award, stock and investments "
            "are the cheapest for each change."
        )
    elif report.finished:
        st.info("No input moves this plan's cost.")
    show_failures([run for run in report.runs if run.status == "failed"])
