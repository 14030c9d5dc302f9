"""Risks: the hazards that suppliers share, the historical record, and the chances that follow."""

import streamlit as st

from pages.ui import state
from pages.ui.evidence import evidence_banner, evidence_section
from pages.ui.navigation import link
from pages.ui.risks.hazards import hazards_section
from pages.ui.risks.history import history_section
from pages.ui.risks.listed import listed_section
from pages.ui.risks.network import network_section
from pages.ui.risks.views import chances_tab
from pages.ui.tabs import ADVANCED, show_tabs
from pages.ui.text import heading


def render() -> None:
    """Draw the page."""
    st.title("Risks", anchor=False)
    with st.container():  # always one element, so that what follows keeps its place
        evidence_banner()
    if not state.study().suppliers:
        st.info("Risks are about suppliers, and this study has none yet.")
        link("suppliers", "Add and place suppliers")
        return
    show_tabs({"Hazards": _hazards, "Chances": chances_tab, ADVANCED: _advanced}, "risks")


def _hazards() -> None:
    """Draw what can stop several suppliers at once: listed scenarios if there are any, or else hazards and history."""
    if state.study().scenarios:
        listed_section()
        return
    hazards_section()
    if not state.study().planar:
        heading("Recorded history")
        history_section()


def _advanced() -> None:
    st.markdown("**Suppose that something is known**")
    evidence_section()
    if not state.study().scenarios:
        heading("The network of causes")
        network_section()
        heading("Listed scenarios, in place of hazards")
        listed_section()


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
