"""What the result pages share: the heading, the choice of portfolio, figures, tables and downloads."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from core.analysis.highlights import highlight_of, highlights, number_on
from core.model.portfolio import Portfolio
from core.output.charts.style import CHART_CONFIG, shortened
from core.output.exports.spreadsheet import file_name
from core.output.markup import ASSETS, Table, render
from core.output.words.numbers import money
from core.output.words.tables import HINTS
from core.output.words.wording import STATUS_LABELS, listing, sampling_note, status_sentences

from . import state
from .fields import bound
from .solving import require_result
from .text import plain

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_SCOPES = ("This portfolio", "Several", "All")


def open_answer(heading: str) -> tuple[state.Result, Portfolio] | None:
    """Draw the top of a result page, and return the result with its chosen portfolio if there is one."""
    st.html(ASSETS / "table.css")
    st.html(Path(__file__).parent / "assets" / "answer.css")
    top = st.container(key="answer_top", horizontal=True, vertical_alignment="center")
    top.title(heading, anchor=False, width="content")
    result, chosen = require_result(), state.chosen()
    if result is None or chosen is None:
        return None
    with top:
        _picker(result, chosen)
        _export_menu(result, chosen)
        _brief_button(result, chosen)
    front = result.front
    if front.status != "complete" and not result.solving:
        caveats = " ".join([*status_sentences(front), *sampling_note(chosen)])
        st.warning(f"**{STATUS_LABELS[front.status]} result.** {plain(caveats)}")
    return result, chosen


def highlight_buttons(result: state.Result, chosen: Portfolio) -> None:
    named = highlights(result.front.portfolios)

    def pick(label: str) -> None:
        state.choose(named.get(label, chosen).suppliers)

    now = highlight_of(result.front.portfolios, chosen) or None
    bound(st.segmented_control, "Go to", now, "highlight", pick, options=list(named), label_visibility="collapsed")


def show_figures(figures: Mapping[str, str], hints: Mapping[str, str] = HINTS) -> None:
    """A row of headline numbers by name. Each is as wide as it needs, so none is cut short."""
    with st.container(horizontal=True, horizontal_alignment="distribute", gap="medium"):
        for name, text in figures.items():
            st.metric(name, plain(text), help=hints.get(name), width="content")


def show_table(table: Table) -> None:
    st.html(render("table.html", table=table))


def show_chart(figure: Any, key: str, **options: Any) -> None:
    st.plotly_chart(figure, key=key, config=CHART_CONFIG, **options)


def _option(number: int | None, portfolio: Portfolio) -> str:
    names = listing([shortened(name, 24) for name in portfolio.suppliers], 6)
    return f"{number or 'Off the front'} · {money(portfolio.total_cost)} · {names}"


def _options(portfolios: Sequence[Portfolio]) -> dict[str, Portfolio]:
    return {_option(number, portfolio): portfolio for number, portfolio in enumerate(portfolios, start=1)}


def _picker(result: state.Result, chosen: Portfolio) -> None:
    """A list to type in or step through, which does by keyboard what a click on the chart does."""
    points = result.front.portfolios
    number = number_on(points, chosen)
    options = _options(points) | {_option(number, chosen): chosen}

    def pick(label: str) -> None:
        state.choose(options.get(label, chosen).suppliers)

    def step(label: str, to: int, key: str) -> None:
        names = points[to - 1].suppliers if 1 <= to <= len(points) else None
        st.button(label, key=key, on_click=state.choose, args=(names,), disabled=names is None)

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        now = _option(number, chosen)
        bound(st.selectbox, "Portfolio", now, "portfolio", pick, options=list(options), label_visibility="collapsed")
        step("‹ Cheaper", (number or 2) - 1, "cheaper")
        step("More dispersed ›", (number or len(points) - 1) + 1, "more_dispersed")


def _export_menu(result: state.Result, chosen: Portfolio) -> None:
    study, front = result.study, result.front
    with st.popover("Export", icon=":material/download:", key="export"):
        scope = st.radio("Portfolios to export", _SCOPES, horizontal=True, key="export_scope")
        wanted: Sequence[Portfolio] = [chosen] if scope == _SCOPES[0] else front.portfolios
        if scope == _SCOPES[1]:
            options = _options(front.portfolios)
            picked = st.multiselect("Which ones", list(options), key="export_picks", placeholder="Choose portfolios")
            wanted = [portfolio for label, portfolio in options.items() if label in picked]

        def data(workbook: bool) -> bytes:
            from core.output.exports.portfolios import portfolios_csv, results_workbook

            return (results_workbook if workbook else portfolios_csv)(study, front, wanted)

        for label, suffix, mime in (("CSV", ".csv", "text/csv"), ("Results workbook", ".xlsx", _WORKBOOK)):
            st.download_button(
                label,
                lambda suffix=suffix: data(suffix == ".xlsx"),  # type: ignore[misc]
                file_name(f"{study.name[:45]} portfolios", suffix),
                mime,
                key=f"export_{suffix[1:]}",
                on_click="ignore",
                disabled=not wanted,
                width="stretch",
            )
        st.caption("The CSV has a row for each supplier. The workbook adds costs, recovery and the assumptions.")


def _brief_button(result: state.Result, chosen: Portfolio) -> None:
    def data() -> str:
        from core.output.exports.brief import brief_html

        return brief_html(result.study, result.front, chosen, outdated=result.stale)

    st.download_button(
        "Brief",
        data,
        file_name(f"{result.study.name[:45]} brief", ".html"),
        "text/html",
        key="brief",
        help="One page for a manager that recommends this portfolio. It opens offline and prints well.",
        icon=":material/description:",
        on_click="ignore",
    )
