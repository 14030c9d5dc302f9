"""Tabs of which only the open one is drawn, so that the others cost no time."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st


def show_tabs(parts: Mapping[str, Callable[[], object]], key: str, **details: Any) -> None:
    """`parts` maps each tab's label to what draws it. `details` go to `st.tabs`."""
    details.setdefault("on_change", "rerun")
    tabs = st.tabs(list(parts), key=key, **details)
    for tab, draw in zip(tabs, parts.values(), strict=True):
        if tab.open:
            with tab:
                draw()
