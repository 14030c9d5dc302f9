"""The Stress test page: the chosen plan under one blow at a time, and against simpler models of risk."""

from functools import partial

import streamlit as st

from pages.ui.answer import open_answer
from pages.ui.evidence import evidence_banner
from pages.ui.stress.blows import impact_tab, ranking_tab
from pages.ui.stress.simpler_models import calm_tab, independence_tab
from pages.ui.tabs import show_tabs


def render() -> None:
    """Draw the page."""
    with st.container(gap="xsmall"):
        answer = open_answer("Stress test")
        evidence_banner()
    if answer is None:
        return
    views = {
        "One blow at a time": ranking_tab,
        "Impact against spend": impact_tab,
        "Assuming independence": independence_tab,
        "Planning for no disruption": calm_tab,
    }
    show_tabs({label: partial(view, *answer) for label, view in views.items()}, "stress")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
