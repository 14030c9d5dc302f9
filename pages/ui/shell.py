"""The frame around every page: the menu, and the bar with the study's name, Undo, Solve and any refusal.

The bar is drawn after the page, so that it shows the page's edits. A page must therefore return, never `st.stop()`.
"""

import logging
from pathlib import Path

import streamlit as st

from core.output import markup
from core.study import InputError

from . import solving, state
from .navigation import current_page, go, menu
from .server import services
from .streamlit_fixes import reset_container
from .text import plain, show_problems

_ASSETS = Path(__file__).parent / "assets"
_SHOW_A_RESULT = ("Plan", "Recovery", "What if", "Parts")  # Solve stays on these pages


def main() -> None:
    """Draw the page that the address names, inside the frame."""
    reset_container()
    st.set_page_config(page_icon=str(_ASSETS / "icon.svg"), layout="wide", initial_sidebar_state=200)
    page = current_page()
    st.set_page_config(page_title=f"{page.title} · Second Source")
    for style in (_ASSETS / "shell.css", _ASSETS / "answer.css", markup.ASSETS / "table.css"):
        st.html(style)
    st.logo(str(_ASSETS / "logo.svg"), icon_image=str(_ASSETS / "icon.svg"), size="large")
    services().queue.warm()
    if st.session_state.get("page_title", page.title) != page.title:
        state.dismiss()
    st.session_state.page_title = page.title
    state.synchronise()
    wants_result, state.tab().wants_result = state.tab().wants_result, False
    if wants_result and page.title not in _SHOW_A_RESULT:
        go("portfolios")
    menu()
    solving.before_page()
    bar = st.container(key="bar", gap="xsmall")
    with st.container():
        try:
            page.run()
        except InputError as error:
            show_problems(error.problems)
        except Exception:
            logging.getLogger(__name__).exception("The page %s failed", page.title)
            st.error(
                "Something went wrong on this page. Your study is safe. Undo the last edit or reload the page; "
                "the details are in the window where Second Source was started."
            )
    state.tab().overtaken = False
    with bar:
        _controls()
        _notices()
    script = (_ASSETS / "browser_fixes.js").read_text(encoding="utf-8")
    st.html(f"<script>{script}</script>", unsafe_allow_javascript=True)


def _controls() -> None:
    with st.container(key="controls", horizontal=True, vertical_alignment="center", wrap=False):
        saved, title = state.tab().saved, st.session_state.page_title
        parts = saved.parts if title == "Parts" else None
        can_solve = title != "Start" and parts is None  # on those two pages, Solve would act on something out of sight
        st.markdown(f"**{plain((parts or saved.study).name)}**", width="stretch", wrap=False)
        if can_solve:
            solving.status()
        can_undo = services().store.can_undo(state.study_id())
        st.button("Undo", key="undo", icon=":material/undo:", on_click=state.undo, disabled=not can_undo)
        if can_solve:
            solving.solve_button("solve")


def _notices() -> None:
    if fault := services().store.database.fault:
        st.warning(
            f"**Not saving to disk** ({plain(fault)}). Your work lasts only until Second Source is stopped. "
            "Download it under Saved work on Start, or set SECONDSOURCE_DATA to a folder that can be written."
        )
    elif services().store.database.waiting:
        st.info(
            "**Waiting to save.** Another program, such as a backup, has locked the file of saved studies. "
            "You can carry on: your edits are kept beside it, and are written to it as soon as it is free."
        )
    tab = state.tab()
    if tab.refusals or tab.notes:
        with st.container(key="notices", horizontal=True, wrap=False):
            with st.container(gap="xsmall"):
                show_problems(tab.refusals)
                show_problems(tab.notes, "warning")
            st.button("Dismiss", key="dismiss", type="tertiary", on_click=state.dismiss)
