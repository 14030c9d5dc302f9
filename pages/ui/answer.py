"""What the result pages share: the heading with the choice of plan, and the ways to show figures."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from core.model.portfolio import Portfolio
from core.output.charts.style import CHART_CONFIG
from core.output.markup import Table, render
from core.output.words import names
from core.output.words.amounts import cost_unit, with_unit
from core.output.words.numbers import money
from core.output.words.wording import STATUS_LABELS, sampling_note, status_sentences
from core.study import Study

from . import state
from .downloads import award_buttons, brief_button, export_buttons
from .evidence import evidence_banner
from .plan_picker import plan_picker
from .solving import require_result
from .text import plain


def open_answer(heading: str) -> tuple[state.Result, Portfolio] | None:
    """Draw the top of a result page, and return the result with its chosen plan if there is one."""
    top = st.container(key="answer_top", horizontal=True, vertical_alignment="center")
    top.title(heading, anchor=False, width="content")
    if (result := require_result()) is None or (chosen := state.chosen(result)) is None:
        return None
    with top:
        plan_picker(result, chosen)
        with st.container(key="downloads", horizontal=True, gap="xsmall", width="content"):
            if part := state.awarded_as(result, chosen):  # a part's own brief would weigh it as if it stood alone
                award_buttons(part.report.parts, part.report)
            else:
                export_buttons(result, chosen, [chosen])
                brief_button(result, chosen)
    with st.container():  # always one element, so that what follows keeps its place and its state
        evidence_banner()
        if result.fronts.status != "complete" and not (result.solving or result.earlier_model):  # those say so above
            caveats = " ".join([*status_sentences(result.fronts), *sampling_note(chosen)])
            st.warning(f"**{STATUS_LABELS[result.fronts.status]} result.** {plain(caveats)}")
    return result, chosen


def show_figures(
    study: Study,
    figures: Mapping[str, str],
    changes: Mapping[str, float] | None = None,
    remarks: Mapping[str, str] | None = None,
) -> None:
    """Draw a row of headline figures by name.

    `changes` says by how much a figure is dearer than today's award, and `remarks` are other words to put under one.
    """
    hints = names.hints(study)
    units = dict.fromkeys((names.EXPECTED_COST, names.BAD_YEAR), cost_unit(study))
    units |= dict.fromkeys((names.PAID_ONCE, names.EXTRA_COST), study.currency or "")
    with st.container(horizontal=True, gap="small"):
        for name, text in figures.items():
            under: dict[str, Any] = {"delta": (remarks or {}).get(name), "delta_color": "off", "delta_arrow": "off"}
            if change := (changes or {}).get(name):
                way, colour, arrow = ("more", "red", "up") if change > 0 else ("less", "green", "down")
                under = {"delta": f"{money(abs(change))} {way} than today", "delta_color": colour, "delta_arrow": arrow}
            st.metric(with_unit(name, units.get(name)), plain(text), help=hints.get(name), **under)


def show_table(table: Table) -> None:
    """Draw a table, with its text escaped."""
    st.html(render("table.html", table=table))


def show_charts(charts: Mapping[str, tuple[str, Any]]) -> None:
    """Draw Plotly figures in a row of cards. `charts` maps each one's key to its title and the figure."""
    with st.container():  # always one element, so that what follows keeps its place
        cards = st.columns(len(charts), border=True) if charts else []
        for card, (key, (title, figure)) in zip(cards, charts.items(), strict=True):
            with card, st.container(gap="xsmall"):
                st.markdown(f"**{title}**")
                show_chart(figure, key)


def show_chart(figure: Any, key: str, **options: Any) -> None:
    """Draw a Plotly figure. `options` go to `st.plotly_chart`."""
    st.plotly_chart(figure, key=key, config=CHART_CONFIG, **options)
