"""Notices that the input pages share."""

import streamlit as st

from core.study import advice
from core.study.assumptions import decisive_notes
from core.study.problems import some

from . import state
from .navigation import link
from .text import plain, show_problems


def show_advice() -> None:
    """Show the warnings about the open study. Several are folded into one line that names what they are about."""
    saved = state.tab().saved
    if st.session_state.get("advised", (None,))[0] is not saved:  # they are worked out once for each saved version
        st.session_state.advised = saved, advice.warnings(saved.study)
    if not (warnings := st.session_state.advised[1]):
        st.empty()  # what follows keeps its place, and with it the focus
        return
    with st.container(key="advice"):
        places = plain(some(list(dict.fromkeys(warning.place for warning in warnings)), 4))
        title = f":orange[**{len(warnings)} inputs to check:**] {places}"
        several = len(warnings) > 1
        with (
            st.expander(title, icon=":material/warning:")
            if several
            else st.container(horizontal=True, vertical_alignment="center")
        ):
            show_problems(warnings, "warning", folded=False)
            if decisive_notes(saved.study):
                link("questions", "Answer a few questions")


def show_part_of_set() -> None:
    """If the open study is one part of a set, say which edits hold for all parts."""
    if state.tab().saved.parts:
        st.caption(
            "This is one part of a set. A site's place and risk, the hazards and the calendar hold for all parts."
        )
