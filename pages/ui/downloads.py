"""The CSV file, the workbook and the brief of a result. Each is made when its button is pressed."""

from collections.abc import Sequence

import streamlit as st

from core.model.portfolio import Portfolio
from core.output.exports.spreadsheet import file_name

from . import state
from .groundwork import groundwork_for
from .plan_picker import by_label

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_THIS_PLAN, _SEVERAL, _ALL = "This plan", "Several", "All"


def export_menu(result: state.Result, chosen: Portfolio) -> None:
    """Draw the Export menu, with the CSV file and the workbook."""
    study, fronts, work = result.study, result.fronts, groundwork_for(result, chosen)
    with st.popover("Export", icon=":material/download:", key="export"):
        scope = st.radio("Plans to export", (_THIS_PLAN, _SEVERAL, _ALL), horizontal=True, key="export_scope")
        wanted: Sequence[Portfolio] = [chosen] if scope == _THIS_PLAN else fronts.offered
        if scope == _SEVERAL:
            options = by_label(fronts, fronts.offered)
            picked = st.multiselect("Which ones", list(options), key="export_picks", placeholder="Choose plans")
            wanted = [plan for label, plan in options.items() if label in picked]

        def csv() -> bytes:
            from core.output.exports.portfolios import portfolios_csv

            return portfolios_csv(study, fronts, wanted)

        def workbook() -> bytes:
            from core.output.exports.portfolios import results_workbook

            return results_workbook(study, fronts, wanted, chosen, work.wait(), outdated=result.stale)

        for label, data, suffix, mime in (
            ("CSV", csv, "csv", "text/csv"),
            ("Results workbook", workbook, "xlsx", _WORKBOOK),
        ):
            name = file_name(f"{study.name[:45]} portfolios", suffix)
            st.download_button(
                label, data, name, mime, key=f"export_{suffix}", on_click="ignore", disabled=not wanted, width="stretch"
            )
        st.caption(
            "The CSV has a row for each supplier. The workbook adds costs, recovery and all that the brief says."
        )


def brief_button(result: state.Result, chosen: Portfolio) -> None:
    """Draw the button that downloads the chosen plan's brief."""
    work = groundwork_for(result, chosen)

    def data() -> str:
        from core.output.exports.brief import brief_html

        return brief_html(result.study, result.fronts, chosen, work.wait(), outdated=result.stale)

    st.download_button(
        "Brief",
        data,
        file_name(f"{result.study.name[:45]} brief", ".html"),
        "text/html",
        key="brief",
        help="One page to sign for this plan, with the evidence behind it. It takes a few seconds, and prints well.",
        icon=":material/description:",
        on_click="ignore",
    )
