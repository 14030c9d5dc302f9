"""The tabs under the fronts: the award, its costs, the quotes, every plan, and what the answer rests on."""

from functools import partial

import streamlit as st

from core.analysis.roles import members
from core.model.portfolio import Portfolio
from core.output.charts.flow_map import flow_map
from core.output.charts.map_layout import map_layout, mappable
from core.output.charts.portfolio import cost_chart
from core.output.words import quotes, tables, verdicts
from core.output.words.amounts import money_note
from core.output.words.assumptions import inputs_table
from core.output.words.history import history_caveats
from core.output.words.wording import status_sentences

from .. import state
from ..answer import show_chart, show_table
from ..groundwork import groundwork_for
from ..tabs import show_tabs
from ..text import plain

_MAP = (350, 260)  # pixels, which fit a phone


def details(result: state.Result, chosen: Portfolio) -> None:
    """Draw the tabs."""
    views = {
        "Suppliers and investments": _award,
        "Cost breakdown": _costs,
        "Quotes": _quotes,
        "All plans": _plans,
        "Assumptions and proof": _basis,
    }
    show_tabs({label: partial(view, result, chosen) for label, view in views.items()}, "portfolio_tab")


def _award(result: state.Result, chosen: Portfolio) -> None:
    study, team = result.study, members(result.study, chosen)
    left, right = st.columns([2, 1]) if mappable(study, team) else (st.container(), None)
    with left:
        show_table(tables.suppliers_table(study, team))
        if fallback := verdicts.fallback_text(study, result.fronts, chosen):
            st.markdown(plain(fallback))
    if right:
        with right, st.container(key="flow_map"):
            alt = "The chosen suppliers and their flows to the firm. The table has the same figures."
            st.pydeck_chart(flow_map(map_layout(study, team, _MAP)), height=_MAP[1], alt=alt)


def _costs(result: state.Result, chosen: Portfolio) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        st.markdown("**The expected cost, part by part**")
        show_chart(cost_chart(chosen), "costs")
    with right:
        st.markdown("**Cash when nothing is disrupted**")
        show_table(tables.cash_table(result.study, chosen))
    st.caption(money_note(result.study))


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
    if fronts.segregation:
        st.markdown(f"**Cost against distance apart.** {plain(verdicts.next_step(study, fronts, chosen))}")
        show_table(tables.front_table(study, fronts.segregation))
    if fronts.tail:
        st.markdown("**Cost against a bad year.** Steps that differ only a little are one choice.")
        show_table(tables.choices_table(study, fronts))


def _basis(result: state.Result, chosen: Portfolio) -> None:
    st.markdown(plain(" ".join(status_sentences(result.fronts))))
    _bullets("Recorded history", history_caveats(result.study))
    show_table(inputs_table(result.study))


def _bullets(heading: str, lines: list[str]) -> None:
    if lines:
        st.markdown("\n".join([f"**{heading}**", *(f"- {plain(line)}" for line in lines)]))
