"""The two Pareto fronts side by side, the paper's first."""

from collections.abc import Mapping

import streamlit as st

from core.front.result import Front
from core.model.portfolio import Portfolio
from core.output.charts.front import front_chart
from core.study import advice
from core.study.problems import some

from . import state
from .answer import show_chart
from .navigation import link
from .plan_picker import pick
from .solving import solve_button
from .text import plain

_HEIGHT = 300


def show_fronts(result: state.Result, chosen: Portfolio | None, marks: Mapping[str, Portfolio], key: str) -> None:
    """Draw both fronts. `marks` are other plans to show by name, and a click on a point chooses it."""
    study, fronts = result.study, result.fronts
    obstacles = [] if fronts.segregation else advice.obstacles(study)
    shown = {f"tail_{key}": ("Pareto front: cost against a bad year", fronts.tail)}
    if not obstacles:
        shown = {key: ("Pareto front: cost against geographic segregation", fronts.segregation)} | shown
    for column, (name, (heading, front)) in zip(st.columns(len(shown), border=True), shown.items(), strict=True):
        with column, st.container(key=name, gap="xsmall"):
            st.markdown(f"**{heading}**")
            if front and front.portfolios:
                _chart(result, front, chosen, marks, name)
            elif result.solving:
                st.info("This front is being solved.", icon=":material/hourglass_top:")
            elif not result.stale:
                st.info("This front has not been solved yet.")
                solve_button(f"solve_{name}", "Solve it")
    if unplaced := [name for problem in obstacles if problem.code == "unplaced" for name in problem.names]:
        with st.container(horizontal=True, vertical_alignment="center"):
            lack = f"needs places, and none is known for {plain(some(unplaced))}"
            st.caption(f"The front of cost against distance apart (segregation) {lack}.", width="content")
            link("suppliers", "Place them")


def _chart(
    result: state.Result, front: Front, chosen: Portfolio | None, marks: Mapping[str, Portfolio], name: str
) -> None:
    # A new key after each click clears Plotly's own selection, so that any point can be clicked again.
    clicks = st.session_state.get(f"{name} clicks", 0)
    key = f"{name}_{clicks}"

    def clicked() -> None:
        st.session_state[f"{name} clicks"] = clicks + 1
        for point in st.session_state[key].selection.points[-1:]:
            position = point.get("customdata", [-1])[0]
            if 0 <= position < len(result.fronts.priced):
                pick(result, result.fronts.priced[position])

    figure = front_chart(result.study, result.fronts, front, chosen, marks, _HEIGHT)
    show_chart(figure, key, on_select=clicked, selection_mode="points")
