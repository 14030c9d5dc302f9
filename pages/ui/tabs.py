"""Tabs of which only the open one is drawn, so that the others cost no time."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

ADVANCED = "Advanced"  # the one place on a page for the specialist's tools


def show_tabs(parts: Mapping[str, Callable[[], object]], key: str, **details: Any) -> None:
    """Draw a bar of tabs. `parts` maps each tab's label to what draws it, and `details` go to `st.tabs`."""
    if (wanted := st.session_state.pop(f"{key} opens on", None)) in parts:
        st.session_state[key] = wanted
    details.setdefault("on_change", "rerun")
    tabs = st.tabs(list(parts), key=key, **details)
    for tab, draw in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab:
                draw()


def open_tab(key: str, label: str) -> None:
    """Make the bar with this key open on this tab when it is next drawn. A page's bar has its route as its key."""
    st.session_state[f"{key} opens on"] = label
