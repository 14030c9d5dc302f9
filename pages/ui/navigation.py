"""The pages, and the ways from one to another. Every link carries the open study's id."""

from importlib import import_module
from typing import Any

import streamlit as st

from . import state
from .streamlit_fixes import switch_page
from .tabs import open_tab

# The menu, in groups: each page's module name, which is also its route, with its title and icon.
MENU = (
    {"upload": ("Start", "home")},
    {"suppliers": ("Suppliers", "factory"), "settings": ("Settings", "tune"), "risks": ("Risks", "storm")},
    {
        "portfolios": ("Plan", "scatter_plot"),
        "recovery": ("Recovery", "monitoring"),
        "whatif": ("What if", "alt_route"),
    },
    {"parts": ("Parts", "category")},
)
_PAGES = {stem: entry for group in MENU for stem, entry in group.items()} | {"questions": ("A few questions", "help")}
# Routes that lead on to a page, and to one of its tabs. Each needs a file in pages/ too, for a server's first visit.
_FORWARDS = {
    "studies": ("upload", None),
    "rules": ("settings", "Rules"),
    "stress": ("recovery", "Stress test"),
    "compare": ("whatif", "Compare"),
}
_FIRST = "portfolios"


def current_page() -> Any:
    """Register the pages, and return the one that the address names."""
    return st.navigation([_page(stem) for stem in (*_PAGES, *_FORWARDS)], position="hidden")


def menu() -> None:
    """Draw the menu in the sidebar."""
    with st.sidebar.container(key="menu", gap="small"):
        for group in MENU:
            with st.container(gap=None):
                for stem in group:
                    st.page_link(_page(stem), query_params={"study": state.study_id()}, width="stretch")


def link(page_stem: str, label: str) -> None:
    """Draw a link to a page, or to a route that leads on to a tab."""
    st.page_link(_page(page_stem), label=label, query_params={"study": state.study_id()})


def go(page_stem: str) -> None:
    """Switch to a page, where any notes just made are shown. Call it from a page's body, not from a callback."""
    page_stem, tab = _FORWARDS.get(page_stem, (page_stem, None))
    if tab:
        open_tab(page_stem, tab)
    page = _page(page_stem)
    st.session_state.page_title = page.title
    switch_page(page, {"study": state.study_id()})


def _page(stem: str) -> Any:
    title, icon = _PAGES[_FORWARDS[stem][0] if stem in _FORWARDS else stem]

    def render() -> None:
        if stem in _FORWARDS:
            go(stem)
        import_module(f"pages.{stem}").render()

    return st.Page(render, title=title, icon=f":material/{icon}:", url_path=stem, default=stem == _FIRST)
