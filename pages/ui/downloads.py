"""The CSV file, the workbook and the brief of a result. Each is made when its button is pressed."""

from collections.abc import Callable, Sequence

import streamlit as st

from core.model.portfolio import Portfolio
from core.output.exports.spreadsheet import file_name

from . import state
from .groundwork import groundwork_for


def export_buttons(result: state.Result, chosen: Portfolio, wanted: Sequence[Portfolio], suffix: str = "") -> None:
    """Draw the buttons that download the `wanted` plans as CSV and as a workbook. `suffix` ends their labels."""
    study, fronts, work = result.study, result.fronts, groundwork_for(result, chosen)

    def csv() -> bytes:
        from core.output.exports.portfolios import portfolios_csv

        return portfolios_csv(study, fronts, wanted)

    def workbook() -> bytes:
        from core.output.exports.portfolios import results_workbook

        return results_workbook(study, fronts, wanted, chosen, work.wait(), outdated=result.stale)

    name = f"{study.name[:45]} portfolios"
    _button(f"CSV{suffix}", csv, file_name(name, "csv"), "A row for each supplier of each plan.")
    _button(f"Workbook{suffix}", workbook, file_name(name, "xlsx"), "For Excel: the award, costs and recovery.")


def brief_button(result: state.Result, chosen: Portfolio) -> None:
    """Draw the button that downloads the chosen plan's brief."""
    work = groundwork_for(result, chosen)

    def brief() -> str:
        from core.output.exports.brief import brief_html

        return brief_html(result.study, result.fronts, chosen, work.wait(), outdated=result.stale)

    explanation = "One page to sign, with the evidence behind it. It takes a few seconds, and prints well."
    _button("Brief", brief, file_name(f"{result.study.name[:45]} brief", "html"), explanation)


def _button(label: str, content: Callable[[], bytes | str], name: str, explanation: str) -> None:
    st.download_button(label, content, name, help=explanation, icon=":material/download:", on_click="ignore")
