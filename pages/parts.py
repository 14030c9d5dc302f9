"""The Parts page: the award for all parts together, which of them to fix first, and what would stop them."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from core.joint_award.buyer.report import AwardReport
from core.many_parts.ranking import Ranking
from core.output.exports.parts import award_csv, award_workbook
from core.output.exports.parts_brief import parts_brief
from core.output.words import parts as words
from core.output.words import parts_caveats as caveats
from core.study.parts import PartSet
from pages.ui import state
from pages.ui.answer import show_figures
from pages.ui.downloads import award_buttons, set_buttons
from pages.ui.navigation import go
from pages.ui.parts import award, awarding, inputs, open_set, ranked, uploading, views, work
from pages.ui.parts.over_time import offer_over_time
from pages.ui.tabs import show_tabs
from pages.ui.text import plain, show_problems


def render() -> None:
    if st.session_state.pop(open_set.LEAVING, False):
        go("portfolios")
    if (parts := open_set.current()) is None:
        st.title("Parts", anchor=False)
        uploading.invitation()
        return
    top = st.container(key="answer_top", horizontal=True, vertical_alignment="center")
    top.title("Parts", anchor=False, width="stretch")
    offer_over_time(parts)
    report, ranking = None, None
    with st.container():  # always one element, so that the tabs keep their place
        if parts.over_time:
            report = _joint_award(parts, top)
            ranking = report.ranking if report else None
        else:
            ranking = _parts_alone(parts, top)
    tabs = {
        "Award": partial(award.award_tab, parts, report),
        "Fix first": partial(_once_solved, ranked.ranking_tab, ranking),
        "Exposure": partial(_once_solved, views.exposure_tab, ranking),
        "Inputs": partial(inputs.inputs_tab, parts, ranking),
    }
    show_tabs(tabs, "parts", default="Award" if parts.over_time else "Fix first")


def _joint_award(parts: PartSet, top: Any) -> AwardReport | None:
    """Draw the progress and the summary of the award. Every tab shows this one answer."""
    report = awarding.follow(parts)
    with _download_row(top):
        ready = report is not None and not awarding.is_running(parts, "compare")
        award_buttons(parts, report if ready else None)
    if report:
        award.show_summary(report)
    return report


def _parts_alone(parts: PartSet, top: Any) -> Ranking:
    """Draw the progress and the summary of a set at once, whose parts are solved separately."""
    ranking = work.ranking(parts)
    with _download_row(top):
        set_buttons(parts, [award_csv, award_workbook, parts_brief], None if work.under_way() else ranking)
    st.markdown(plain(f"{words.summary(ranking)} {words.outlay(ranking)}"))
    show_figures(state.study(), words.headline(ranking))
    show_problems(caveats.cautions_on_plans(ranking), "warning")
    return ranking


def _once_solved(view: Callable[[Ranking], None], ranking: Ranking | None) -> None:
    if ranking is None:
        st.info("This shows once there is an award.")
    else:
        view(ranking)


def _download_row(top: Any) -> Any:
    return top.container(key="downloads", horizontal=True, gap="xsmall", width="content")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
