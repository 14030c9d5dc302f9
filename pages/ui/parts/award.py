"""The joint award on the Parts page: its summary above the tabs, and the Award tab."""

import streamlit as st

from core.joint_award.buyer.report import AwardReport
from core.output.words.award import summary, tables
from core.study.parts import PartSet

from ..answer import show_figures, show_table
from ..text import heading, plain, show_problems
from . import awarding, open_set
from .limits import limits_form

_MOST_ROWS = 15


def show_summary(report: AwardReport) -> None:
    """Draw what the award leaves uncovered, what it comes to, and what to know before acting on it."""
    show_problems(summary.shortfalls(report.review.award), "warning")
    st.markdown(plain(f"{summary.verdict(report)} {summary.steering_cost(report)}"))
    show_figures(report.study, summary.headline(report))
    show_problems(summary.cautions(report), "warning")


def award_tab(parts: PartSet, report: AwardReport | None) -> None:
    """Draw the limits, which are there even when they allow no award, and then the award."""
    if not parts.over_time:
        st.info(
            "A joint award keeps to shared capacity, price breaks, rebates and a budget. It needs disruptions over "
            "time, which is offered above. Until then each part is solved on its own, and keeps its saved answer."
        )
        return
    limits_form(parts)
    if report is None:
        return
    show_table(tables.comparison_table(report))
    st.caption(plain(" ".join([*summary.comparison_notes(report), summary.LIKE_FOR_LIKE])))
    st.caption(plain(" ".join([*summary.exchange_rates(report), summary.assumptions(report)])))
    heading("By supplier")
    everything = len(report.suppliers) > _MOST_ROWS and st.toggle(f"Show all {len(report.suppliers):,} sites")
    show_table(tables.supplier_table(report, None if everything else _MOST_ROWS))
    st.caption(plain(" ".join([summary.timing(report), *summary.terms_not_given(report)])))
    _by_part(report)
    _trade_offs(parts, report)


def _by_part(report: AwardReport) -> None:
    heading("By part")
    awarded = [part.part for part in report.review.after.parts]
    everything = len(awarded) > _MOST_ROWS and st.toggle(f"Show all {len(awarded):,} parts")
    show_table(tables.part_table(report, None if everything else _MOST_ROWS))
    st.selectbox(
        "Open a part",
        awarded,
        index=None,
        format_func=open_set.titles(report.parts),
        key="awarded part",
        on_change=lambda: open_set.leave_for(st.session_state["awarded part"]),
        placeholder="Open a part, to see its plan in detail",
        label_visibility="collapsed",
        width=420,
    )


def _trade_offs(parts: PartSet, report: AwardReport) -> None:
    heading("What budget and limits buy")
    with st.container():  # always one element, so that what follows keeps its place
        awarding.exploring(parts, report)
    if not report.review.explored:
        return
    budgets, limits = tables.budget_table(report), tables.limit_table(report)
    if not (budgets or limits):
        st.caption("Nothing is paid once, no limit is set and no site is full, so there is nothing to trade.")
        return
    shown = [table for table in (budgets, limits) if table]
    for table, column in zip(shown, st.columns([3, 2][: len(shown)], gap="large"), strict=True):
        with column:
            show_table(table)
    st.caption(
        "Each row is the best award under those terms, solved again. Where a solve is not proved to the end, a saving "
        "is given as the range that it must lie in. Bad years are simulated, with the same years for every row."
    )
