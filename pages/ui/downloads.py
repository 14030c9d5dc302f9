"""The CSV file, the workbook and the brief of a result. Each is made when its button is pressed."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from core.joint_award.buyer.report import AwardReport
from core.model.portfolio import Portfolio
from core.output.exports.spreadsheet import file_name
from core.study.parts import PartSet

from . import state
from .groundwork import groundwork_for

_OF_A_SET = (("CSV", "csv"), ("Workbook", "xlsx"), ("Brief", "html"))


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


def award_buttons(parts: PartSet, report: AwardReport | None) -> None:
    """Draw the buttons that download a set's joint award. Without a report they are disabled."""
    from core.output.exports.award import joint_csv, joint_workbook
    from core.output.exports.award_brief import award_brief

    set_buttons(parts, [joint_csv, joint_workbook, award_brief], report)


def set_buttons(parts: PartSet, exports: Sequence[Callable[[Any], Any]], result: object) -> None:
    """Draw the buttons for a set's CSV, workbook and brief, which `exports` make of the result if there is one."""
    for (label, suffix), export in zip(_OF_A_SET, exports, strict=True):
        name = file_name(f"{parts.name[:50]} award", suffix)
        _button(label, partial(export, result), name, "The award of all the parts.", disabled=result is None)


def _button(
    label: str, content: Callable[[], bytes | str], name: str, explanation: str, *, disabled: bool = False
) -> None:
    st.download_button(
        label, content, name, help=explanation, icon=":material/download:", on_click="ignore", disabled=disabled
    )
