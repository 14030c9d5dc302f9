"""The few questions that matter, for the open study. It is not in the menu: a new study and the warnings lead here."""

import streamlit as st

from core.study import advice
from pages.ui import state
from pages.ui.navigation import go, link
from pages.ui.questions import ask


def render() -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("A few questions", anchor=False)
        link("upload", "Or upload a quote sheet")
    st.caption("These decide the answer. Everything else is assumed and marked, and can be changed in Settings.")
    if (done := ask(state.study(), state.study_id())) is None:
        return
    if state.apply(lambda _: done):
        ready = not advice.obstacles(done, "tail")
        state.tab().solve_at_once = ready
        go("portfolios" if ready else "suppliers")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
