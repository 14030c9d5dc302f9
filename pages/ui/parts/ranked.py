"""The ranking of the parts: ten at a time, each with a link to its own results."""

from dataclasses import asdict
from functools import cache
from math import ceil
from pathlib import Path
from typing import Any

import streamlit as st

from core.many_parts.ranking import Move, Ranking
from core.many_parts.results import PartResult
from core.output.charts.parts import removed_chart
from core.output.words import names
from core.output.words import parts as words
from core.output.words import parts_caveats as caveats
from core.output.words.numbers import counted
from core.output.words.products import FOLLOWS_SPEND
from core.study.parts import part_key

from ..answer import show_chart
from ..tables import TEXT, table
from ..text import heading, plain
from . import open_set

_ASSETS = Path(__file__).parents[1] / "assets"
_ORDERS = (words.REMOVED, words.SAVING, names.DISRUPTIONS, words.BAD_YEAR_BEFORE, words.SPEND, names.SURVIVE)


def ranking_tab(ranking: Ranking) -> None:
    """Draw the ranking, the chart of the risk removed, and the parts that have no plan."""
    if ranking.moves:
        if not ranking.parts.has_margins:
            st.caption(FOLLOWS_SPEND)
        _ranked(ranking)
    if ranking.risk_before > 0 and len(ranking.current) > 1:
        heading("How much of the risk the first moves remove")
        show_chart(removed_chart(ranking), "risk_removed")
    if refused := ranking.refused:
        heading(f"{counted(len(refused), 'part')} without a plan")
        table({"Part": TEXT, "Why": TEXT}, [(result.part, _why(result)) for result in refused], wide="Why")
        st.selectbox(
            "Open one to mend it",
            [result.part for result in refused],
            index=None,
            key="part to mend",
            on_change=lambda: _open(st.session_state["part to mend"]),
        )
    st.caption(caveats.scope_text(ranking))


def _why(result: PartResult) -> str:
    return " ".join(f"{problem.place}: {problem.text}" for problem in result.problems)


def _ranked(ranking: Ranking) -> None:
    ranked = list(enumerate(ranking.moves, 1))
    if len(ranked) > words.FIRST:
        with st.container(horizontal=True):
            wanted = st.text_input("Find", placeholder="Find a part or a site", label_visibility="collapsed", width=240)
            order = st.selectbox(
                "Order", _ORDERS, format_func=lambda name: f"Order: {name}", label_visibility="collapsed", width=320
            )
        if wanted := part_key(wanted):
            ranked = [(rank, move) for rank, move in ranked if wanted in _searchable(move)]
        if order != words.REMOVED:
            ranked.sort(key=lambda entry: words.COLUMNS[order].value(entry[1]), reverse=order != names.SURVIVE)
    shown, pages = st.container(), ceil(len(ranked) / words.FIRST)
    page = st.pagination(pages, key=f"parts page {pages}") if pages > 1 else 1
    ranked = ranked[(page - 1) * words.FIRST : page * words.FIRST]
    with shown:
        data = asdict(words.ranking_table(ranked))
        data["parts"] = [move.part.name for _, move in ranked]
        data["notes"] = [words.move_note(move) for _, move in ranked]
        component: Any = st.components.v2.component("ranking", **_sources())
        component(key="ranking", data=data, on_open_change=lambda: _open(st.session_state.ranking.open))
        before = f"Sources, spend, survival and the cost of disruptions are as they stand {words.baseline(ranking)}."
        st.caption(plain(f"Click a part to open it. {before} {caveats.basis(ranking)}"))


def _searchable(move: Move) -> str:
    return part_key(" ".join([words.part_title(move), *move.part.offers]))


def _open(name: object) -> None:
    parts = open_set.current()
    if parts and isinstance(name, str) and name in parts.parts:
        open_set.leave_for(name)


@cache
def _sources() -> dict[str, Any]:
    """Return the HTML, script and style of the table's component."""
    files = {kind: (_ASSETS / f"ranking.{kind}").read_text(encoding="utf-8") for kind in ("js", "css")}
    return {"html": '<div class="ranking"><table></table></div>'} | files
