"""Risks: the hazards that suppliers share, the historical record, and the probabilities that follow."""

import streamlit as st

from pages.ui import state
from pages.ui.evidence import evidence_banner, evidence_tab
from pages.ui.navigation import link
from pages.ui.risks.hazards import hazards_tab
from pages.ui.risks.history import TAB, history_switch, history_tab
from pages.ui.risks.network import network_tab
from pages.ui.risks.views import listed_tab, probabilities_tab, scenarios_tab
from pages.ui.tabs import show_tabs


def render() -> None:
    study = state.study()
    with st.container(gap=None):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.title("Risks", anchor=False, width="stretch")
            if study.suppliers and not (study.scenarios or study.planar):
                history_switch()
        evidence_banner()
        if not study.suppliers:
            st.info("Risks are about suppliers, and this study has none yet.")
            link("suppliers", "Add and place suppliers")
            return
        if study.scenarios:
            views = {"Listed scenarios": listed_tab}
        elif study.planar:
            views = {"Hazards": hazards_tab, "Network": network_tab}
        else:
            views = {"Hazards": hazards_tab, TAB: history_tab, "Network": network_tab}
        views |= {"Probabilities": probabilities_tab, "Scenarios and causes": scenarios_tab, "Evidence": evidence_tab}
        show_tabs(views, "risks")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
