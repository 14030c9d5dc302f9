"""Risks: the hazards that suppliers share, the historical record, and the probabilities that follow."""

import streamlit as st

from pages.ui import state
from pages.ui.evidence import evidence_banner, evidence_tab
from pages.ui.navigation import link
from pages.ui.risks.hazards import hazards_tab
from pages.ui.risks.history import TAB, history_switch, history_tab
from pages.ui.risks.network import network_tab
from pages.ui.risks.views import listed_tab, probabilities_tab, scenarios_tab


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
        views = {"Listed scenarios": listed_tab} if study.scenarios else {"Hazards": hazards_tab}
        views |= {} if study.scenarios or study.planar else {TAB: history_tab}
        views |= {} if study.scenarios else {"Network": network_tab}
        views |= {"Probabilities": probabilities_tab, "Scenarios and causes": scenarios_tab, "Evidence": evidence_tab}
        for tab, view in zip(st.tabs(list(views), key="risks", on_change="rerun"), views.values(), strict=True):
            if tab.open:
                with tab:
                    view()


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
