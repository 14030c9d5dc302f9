"""The pages, and the ways from one to another. Every link carries the open study's id."""

from collections.abc import Iterable
from importlib import import_module
from typing import Any

import streamlit as st

from . import state

# By section: each page's module name, which is also its route, with its title and icon.
# "More" is folded, and the last section is not in the menu.
_SECTIONS = {
    "Inputs": {
        "upload": ("Upload", "upload_file"),
        "suppliers": ("Suppliers", "factory"),
        "settings": ("Settings", "tune"),
        "risks": ("Risks", "storm"),
    },
    "Results": {
        "portfolios": ("Portfolios", "scatter_plot"),
        "recovery": ("Recovery", "monitoring"),
        "parts": ("Parts", "category"),
    },
    "Saved work": {"studies": ("Studies", "folder_open")},
    "More": {
        "whatif": ("What if", "alt_route"),
        "stress": ("Stress test", "bolt"),
        "compare": ("Compare", "compare_arrows"),
        "rules": ("Rules", "gavel"),
    },
    "": {"questions": ("A few questions", "help")},
}
_PAGES = {stem: entry for pages in _SECTIONS.values() for stem, entry in pages.items()}
_FIRST = "portfolios"


def current_page() -> Any:
    """Register the pages, and return the one that the address names."""
    return st.navigation([_page(stem) for stem in _PAGES], position="hidden")


def menu() -> None:
    """Draw the menu in the sidebar."""
    with st.sidebar.container(key="menu", gap=None):
        for section, pages in _SECTIONS.items():
            if section == "More":
                st.space("small")
                inside = st.session_state.get("page_title") in [title for title, _ in pages.values()]
                with st.expander(section, expanded=inside, type="compact"), st.container(gap=None):
                    _links(pages)
            elif section:
                st.caption(section)
                _links(pages)


def _links(stems: Iterable[str]) -> None:
    for stem in stems:
        st.page_link(_page(stem), query_params={"study": state.study_id()}, width="stretch")


def link(page_stem: str, label: str) -> None:
    st.page_link(_page(page_stem), label=label, query_params={"study": state.study_id()})


def go(page_stem: str) -> None:
    """Switch to a page. Call it from a page's body, not from a callback."""
    st.switch_page(_page(page_stem), query_params={"study": state.study_id()})


def _page(stem: str) -> Any:
    title, icon = _PAGES[stem]

    def render() -> None:
        import_module(f"pages.{stem}").render()

    return st.Page(render, title=title, icon=f":material/{icon}:", url_path=stem, default=stem == _FIRST)
