"""Notices that the input pages share."""

import streamlit as st

from core.study import advice
from core.study.assumptions import decisive_notes

from . import state
from .navigation import link
from .text import show_problems


def show_advice() -> None:
    """Show the warnings about the open study. They are worked out once for each saved version."""
    saved = state.tab().saved
    if st.session_state.get("advised", (None,))[0] is not saved:
        st.session_state.advised = saved, advice.warnings(saved.study)
    if warnings := st.session_state.advised[1]:
        with st.container(key="advice"):
            show_problems(warnings, "warning")
            if decisive_notes(saved.study):
                link("questions", "Answer the few questions that matter")
    else:
        st.empty()  # what follows keeps its place, and with it the focus


def show_part_of_set() -> None:
    """If the open study is one part of a set, say which edits hold for all parts."""
    if state.tab().saved.parts:
        st.caption(
            "This is one part of a set. A site's place and risk, the hazards and the calendar hold for all parts."
        )
