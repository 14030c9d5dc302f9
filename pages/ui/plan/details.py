"""The tabs under the fronts: every plan, the chosen one's costs and quotes, and what the answer rests on."""

from functools import partial

import streamlit as st

from core.model.portfolio import Portfolio
from core.output.charts.portfolio import cost_chart
from core.output.words import quotes, tables, verdicts
from core.output.words.amounts import money_note
from core.output.words.assumptions import inputs_table
from core.output.words.history import history_caveats
from core.output.words.wording import status_sentences

from .. import state
from ..answer import show_chart, show_table
from ..downloads import export_buttons
from ..groundwork import groundwork_for
from ..plan_picker import by_label
from ..tabs import show_tabs
from ..text import heading, plain


def details(result: state.Result, chosen: Portfolio) -> None:
    """Draw the tabs."""
    views = {"All plans": _plans, "Costs and quotes": _costs, "Assumptions": _basis}
    show_tabs({label: partial(view, result, chosen) for label, view in views.items()}, "portfolios")


def _costs(result: state.Result, chosen: Portfolio) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**The expected cost, part by part**")
        show_chart(cost_chart(chosen), "costs")
    with right:
        st.markdown("**Cash when nothing is disrupted**")
        show_table(tables.cash_table(result.study, chosen))
    st.caption(money_note(result.study))
    heading("The quotes")
    _quotes(result, chosen)


def _quotes(result: state.Result, chosen: Portfolio) -> None:
    study = result.study
    show_table(quotes.landed_table(study, chosen))
    st.caption(quotes.landed_note(study))
    if result.solving or (work := groundwork_for(result, chosen).follow("Pricing each supplier in and out")) is None:
        return
    if (losers := quotes.losers_table(study, chosen, work.alternatives)).rows:
        show_table(losers)
    _bullets("If talks fail", quotes.failed_talks(study, result.fronts, chosen, work.alternatives))
    _bullets("What could change the decision", list(work.tipping))


def _plans(result: state.Result, chosen: Portfolio) -> None:
    study, fronts = result.study, result.fronts
    if fallback := verdicts.fallback_text(study, fronts, chosen):
        st.markdown(plain(fallback))
    if fronts.segregation:
        st.markdown("**Cost against geographic segregation**")
        show_table(tables.front_table(study, fronts.segregation, fronts))
    if fronts.tail:
        st.markdown("**Cost against a bad year**")
        show_table(tables.choices_table(study, fronts))
    options = by_label(result, fronts.offered)
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        picked = st.multiselect("Export several plans", list(options), key="exported", placeholder="All of them")
        wanted = [plan for label, plan in options.items() if label in picked] or fronts.offered
        export_buttons(result, chosen, wanted, " of these" if picked else " of all")


def _basis(result: state.Result, chosen: Portfolio) -> None:
    st.markdown(plain(" ".join(status_sentences(result.fronts))))
    _bullets("Recorded history", history_caveats(result.study))
    show_table(inputs_table(result.study))


def _bullets(title: str, lines: list[str]) -> None:
    if lines:
        st.markdown("\n".join([f"**{title}**", *(f"- {plain(line)}" for line in lines)]))
