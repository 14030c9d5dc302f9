"""The Parts page: which of many parts to fix first, and how."""

from functools import partial
from pathlib import Path

import streamlit as st

from core.many_parts.ranking import Ranking
from core.output.exports.parts import award_csv, award_workbook
from core.output.exports.parts_brief import parts_brief
from core.output.exports.spreadsheet import file_name
from core.output.markup import ASSETS
from core.output.words import parts as words
from core.output.words import parts_caveats as caveats
from pages.ui import state
from pages.ui.answer import show_figures
from pages.ui.navigation import go
from pages.ui.parts import inputs, open_set, ranked, uploading, views, work
from pages.ui.parts.over_time import offer_over_time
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
    offer_over_time(parts)
    ranking = work.ranking(parts)
    with top:
        _downloads(ranking)
    st.markdown(plain(f"{words.summary(ranking)} {words.outlay(ranking)}"))
    show_figures(state.study(), words.headline(ranking))
    with st.container():
        show_problems(caveats.cautions_on_plans(ranking), "warning")
    show_tabs({label: partial(view, ranking) for label, view in _VIEWS.items()}, "parts view")


def _downloads(ranking: Ranking) -> None:
    for label, export, suffix in (
        ("CSV", award_csv, "csv"),
        ("Workbook", award_workbook, "xlsx"),
        ("Brief", parts_brief, "html"),
    ):
        st.download_button(
            label,
            partial(export, ranking),
            file_name(f"{ranking.parts.name[:50]} award", suffix),
            icon=":material/download:",
            on_click="ignore",
            disabled=work.under_way(),
        )


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
