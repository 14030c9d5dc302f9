"""The front, and the portfolio that is chosen from it."""

import streamlit as st

from core.analysis.roles import Member, members
from core.analysis.tail import spread
from core.model.portfolio import Portfolio
from core.output.charts.flow_map import flow_map
from core.output.charts.front import front_chart, pickable
from core.output.charts.map_layout import map_layout
from core.output.charts.portfolio import cost_chart
from core.output.words import wording
from core.output.words.assumptions import inputs
from core.output.words.numbers import counted
from core.output.words.tables import front_table, headline, inputs_table, suppliers_table
from core.study import advice
from pages.ui import state
from pages.ui.answer import highlight_buttons, open_answer, show_chart, show_figures, show_table
from pages.ui.navigation import link
from pages.ui.text import plain, show_problems

_HEIGHT = 290
_MAP_WIDTH = 530


def render() -> None:
    if (answer := open_answer("Portfolios")) is None:
        return
    result, chosen = answer
    study, front = result.study, result.front
    team = members(study, chosen)
    risk = spread(study, chosen).risk(study.settings.threshold)
    show_figures(headline(study, chosen, risk))
    left, right = st.columns(2)
    with left:
        _front(result, chosen)
    with right, st.container(key="flow_map"):
        st.pydeck_chart(
            flow_map(map_layout(study, team, (_MAP_WIDTH, _HEIGHT))),
            height=_HEIGHT,
            alt="The chosen suppliers and their flows to the firm. The table below has the same figures.",
        )
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        highlight_buttons(result, chosen)
        sentence = wording.next_step(study, front, chosen)
        st.markdown(f"**{wording.title(front, chosen)}.** {plain(sentence)}", width="stretch")
    if warning := wording.idle_warning(team, risk.sampled):
        st.warning(plain(warning), icon=":material/pause_circle:")
    show_problems(advice.warnings(study), "warning")
    _details(result, chosen, team)


def _front(result: state.Result, chosen: Portfolio) -> None:
    # A new key after each click clears Plotly's own selection, so that any point can be clicked again.
    clicks = st.session_state.get("front_clicks", 0)
    key = f"front_{clicks}"
    offered = pickable(result.front)

    def pick() -> None:
        st.session_state.front_clicks = clicks + 1
        for point in st.session_state[key].selection.points[-1:]:
            state.choose(offered[point["customdata"][0]].suppliers)

    with st.container(key="front"):
        figure = front_chart(result.study, result.front, chosen, height=_HEIGHT)
        show_chart(figure, key, on_select=pick, selection_mode="points")


def _details(result: state.Result, chosen: Portfolio, team: list[Member]) -> None:
    study = result.study
    assumed = sum(row.assumed for row in inputs(study))
    labels = ["Suppliers and investments", "Cost breakdown", "All portfolios", "Assumptions and proof"]
    suppliers, costs, every, basis = st.tabs(labels, key="portfolio_tab", on_change="rerun")
    if suppliers.open:
        with suppliers:
            show_table(suppliers_table(study, team))
    if costs.open:
        with costs:
            show_chart(cost_chart(chosen), "costs")
    if every.open:
        with every:
            show_table(front_table(study, result.front))
    if basis.open:
        with basis:
            st.markdown(plain(" ".join(wording.status_sentences(result.front))))
            show_table(inputs_table(study))
    if assumed:
        st.caption(f"This answer rests on {counted(assumed, 'assumed input')}, listed under Assumptions and proof.")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Next:", width="content")
        link("recovery", "See how it recovers")
        link("compare", "Compare it with today's award")
        link("upload", "Use your own supplier list")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
