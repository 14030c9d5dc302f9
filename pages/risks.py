"""Risks: the hazards that suppliers share, and the probabilities that follow."""

import streamlit as st

from pages.ui import state
from pages.ui.evidence import evidence_banner, evidence_tab
from pages.ui.navigation import link
from pages.ui.risks.hazards import hazards_tab
from pages.ui.risks.network import network_tab
from pages.ui.risks.views import listed_tab, probabilities_tab, scenarios_tab


def render() -> None:
    study = state.study()
    with st.container(gap=None):
        st.title("Risks", anchor=False)
        evidence_banner()
        if not study.suppliers:
            st.info("Risks are about suppliers, and this study has none yet.")
            link("suppliers", "Add and place suppliers")
            return
        views = (
            {"Listed scenarios": listed_tab} if study.scenarios else {"Hazards": hazards_tab, "Network": network_tab}
        )
        views |= {"Probabilities": probabilities_tab, "Scenarios and causes": scenarios_tab, "Evidence": evidence_tab}
        for tab, view in zip(st.tabs(list(views), key="risks", on_change="rerun"), views.values(), strict=True):
            if tab.open:
                with tab:
                    view()


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
