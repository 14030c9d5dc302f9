"""Parts: of many parts, which to fix first and how."""

from functools import partial
from pathlib import Path

import streamlit as st

from core.many_parts.ranking import Ranking
from core.output.exports import parts as exports
from core.output.exports.spreadsheet import file_name
from core.output.markup import ASSETS
from core.output.words import parts as words
from core.output.words import parts_caveats as caveats
from pages.ui import state
from pages.ui.answer import show_figures
from pages.ui.navigation import go
from pages.ui.parts import inputs, open_set, ranked, uploading, views, work
from pages.ui.tabs import show_tabs
from pages.ui.text import plain, show_problems

_VIEWS = {
    "Ranking": ranked.ranking_tab,
    "Exposure": views.exposure_tab,
    "Inputs": inputs.inputs_tab,
    "Notes": views.notes_tab,
}


def render() -> None:
    if st.session_state.pop(ranked.LEAVING, False):
        go("portfolios")
    if (parts := open_set.current()) is None:
        st.title("Parts", anchor=False)
        uploading.invitation()
        return
    st.html(ASSETS / "table.css")
    for name in ("answer.css", "parts.css"):
        st.html(Path(__file__).parent / "ui" / "assets" / name)
    top = st.container(key="answer_top", horizontal=True, vertical_alignment="center")
    top.title("Parts", anchor=False, width="stretch")
    ranking = work.ranking(parts)
    with top:
        _downloads(ranking)
    st.markdown(plain(f"{words.summary(ranking)} {words.outlay(ranking)}"))
    show_figures(state.study(), words.headline(ranking))
    with st.container():
        show_problems([c for c in caveats.cautions(ranking) if c.place != caveats.UNFINISHED], "warning")  # said above
    show_tabs({label: partial(view, ranking) for label, view in _VIEWS.items()}, "parts view")


def _downloads(ranking: Ranking) -> None:
    for label, content, suffix in (
        ("CSV", lambda: exports.award_csv(ranking), "csv"),
        ("Workbook", lambda: exports.award_workbook(ranking), "xlsx"),
        ("Brief", lambda: exports.parts_brief(ranking), "html"),
    ):
        name, waiting = file_name(f"{ranking.parts.name[:50]} award", suffix), work.under_way()
        st.download_button(label, content, name, icon=":material/download:", on_click="ignore", disabled=waiting)


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
