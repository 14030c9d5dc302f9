"""Parts: of many parts, which to fix first and how."""

import streamlit as st

from core.many_parts.ranking import Ranking
from core.output.exports import parts as exports
from core.output.exports.spreadsheet import file_name
from core.output.markup import ASSETS
from core.output.words import parts as words
from pages.ui import state
from pages.ui.answer import show_figures
from pages.ui.navigation import go
from pages.ui.parts import inputs, open_set, uploading, views, work
from pages.ui.text import plain


def render() -> None:
    if st.session_state.pop("leave parts", False):
        go("portfolios")
    st.title("Parts", anchor=False)
    if (parts := open_set.current()) is None:
        uploading.invitation()
        return
    st.html(ASSETS / "table.css")
    ranking = work.ranking(parts)
    st.markdown(plain(words.summary(ranking)))
    show_figures(state.study(), words.headline(ranking))
    _actions(ranking)
    with st.container():
        views.cautions(ranking)
    tabs = st.tabs(["Ranking", "Exposure", "Inputs", "Notes"], key="parts view", on_change="rerun")
    for tab, view in zip(
        tabs, (views.ranking_tab, views.exposure_tab, lambda _: inputs.inputs_tab(parts), views.notes_tab), strict=True
    ):
        if tab.open:
            with tab:
                view(ranking)


def _actions(ranking: Ranking) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, content, suffix in (
            ("Brief", lambda: exports.parts_brief(ranking), "html"),
            ("Workbook", lambda: exports.award_workbook(ranking), "xlsx"),
            ("CSV", lambda: exports.award_csv(ranking), "csv"),
        ):
            name, waiting = file_name(f"{ranking.parts.name} award", suffix), work.under_way()
            st.download_button(label, content, name, icon=":material/download:", on_click="ignore", disabled=waiting)
        key = f"open part {st.session_state.get('parts opened', 0)}"
        st.selectbox(
            "Open a part",
            list(ranking.parts.parts),
            index=None,
            key=key,
            on_change=lambda: views.open_part(st.session_state[key]),
            placeholder="Open a part",
            label_visibility="collapsed",
            width=260,
        )


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
