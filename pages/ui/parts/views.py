"""The ranking of the parts, their exposure, and the notes behind both."""

import pandas as pd
import streamlit as st

from core.many_parts.causes import COUNTRY, KINDS, LIKELY, RECORDED
from core.many_parts.exposure import exposures
from core.many_parts.ranking import Ranking
from core.output.charts.flow_map import flow_map
from core.output.charts.parts import exposure_layout, removed_chart
from core.output.words import names
from core.output.words import parts as words
from core.output.words.history import history_caveats
from core.output.words.numbers import counted, percent
from core.study import Problem

from ..answer import show_chart, show_table
from ..tables import TEXT, table
from ..text import plain, show_problems
from . import open_set

_ROW_PIXELS = 56
_CAUSES_SHOWN = 12
_MAP = (900, 360)
_WIDTHS = {"#": 40, "Part": 170, words.MOVE: 250, words.SOURCES: 66}


def ranking_tab(ranking: Ranking) -> None:
    moves = ranking.moves
    if moves:
        st.caption(
            f"By the risk that each move removes from the award {words.baseline(ranking)}. Click a part to open it."
        )
        _ranked(ranking)
    if ranking.risk_before > 0 and len(moves) > 1:
        st.subheader("How much of the risk the first moves remove", anchor=False)
        show_chart(removed_chart(ranking), "risk_removed")
    if refused := [result for result in ranking.unsolved if result.status != "partial"]:
        st.subheader(f"{counted(len(refused), 'part')} without a plan", anchor=False)
        rows = [(result.part, " ".join(map(str, result.problems))) for result in refused]
        table({"Part": TEXT, "Why": TEXT}, rows, wide="Why")
    st.caption(words.SEPARATELY)


def _ranked(ranking: Ranking) -> None:
    moves = ranking.moves
    columns = {header: [value(move) for move in moves] for header, (value, _) in words.COLUMNS.items()}
    columns[names.SURVIVE] = [move.before.weeks_to_survive for move in moves]
    frame = pd.DataFrame({"#": range(1, len(moves) + 1)} | columns).astype({names.SURVIVE: float})
    config = {
        header: st.column_config.NumberColumn(
            header, help=words.HINTS.get(header), format="%.1f weeks" if header == names.SURVIVE else "%,.0f"
        )
        if write
        else st.column_config.TextColumn(header, help=words.HINTS.get(header), width=_WIDTHS[header])
        for header, (_, write) in words.COLUMNS.items()
    }
    key = f"ranked parts {st.session_state.get('parts opened', 0)}"

    def clicked() -> None:
        if cells := st.session_state[key].selection.cells:
            open_part(moves[cells[0][0]].part.name)

    st.dataframe(
        frame,
        key=key,
        on_select=clicked,
        selection_mode="single-cell",
        hide_index=True,
        placeholder=words.weeks(None),
        row_height=_ROW_PIXELS,
        height=_ROW_PIXELS * min(len(moves), words.FIRST) + 37,
        column_config=config | {"#": st.column_config.NumberColumn(width=_WIDTHS["#"])},
    )


def open_part(name: str | None) -> None:
    """A callback. The page then leaves for the part's results."""
    st.session_state["parts opened"] = st.session_state.get("parts opened", 0) + 1
    st.session_state["leave parts"] = name is not None and open_set.turn_to(name)


def exposure_tab(ranking: Ranking) -> None:
    if not (found := exposures(ranking)):
        st.info("This shows once a part has a plan.")
        return
    kinds = [kind for kind in KINDS if any(exposure.cause.kind == kind for exposure in found)]
    kind = (
        st.segmented_control("What is struck", kinds, default=kinds[0], required=True) if len(kinds) > 1 else kinds[0]
    )
    shown = [exposure for exposure in found if exposure.cause.kind == kind]
    show_table(words.exposure_table(ranking, shown[:_CAUSES_SHOWN], kinds=False))
    more = f" The first {_CAUSES_SHOWN} of {len(shown):,}; the workbook has all." * (len(shown) > _CAUSES_SHOWN)
    st.caption(
        f"Each row supposes that every site within its reach is disrupted at once, however likely that is.{more}"
    )
    if kind == RECORDED:
        st.caption(f"An event reaches the sites that it has a chance of {percent(LIKELY)} or more of stopping.")
    elif kind == COUNTRY and (unknown := sum(not site.country for site in ranking.parts.sites.suppliers)):
        st.caption(f"No country is known for {counted(unknown, 'site')}, so these figures may be too low.")
    before = words.baseline(ranking).capitalize()
    when = st.segmented_control("On the map", [before, "After the moves"], default=before, required=True)
    if layout := exposure_layout(ranking, found, when != before, _MAP):
        with st.container(key="flow_map"):
            st.pydeck_chart(flow_map(layout), height=_MAP[1], alt="Sites by what their loss costs, as in the table.")
        st.caption(
            "A site's area is what its loss costs, and its label counts the parts that run short: red if any do."
        )
    if unplaced := sum(site.point is None for site in ranking.parts.sites.suppliers):
        st.caption(f"No place is known for {counted(unplaced, 'site')}. Type their towns under Inputs.")


def notes_tab(ranking: Ranking) -> None:
    parts = ranking.parts
    for title, notes in (("Assumed or estimated", words.assumptions(ranking)), ("How it was read", parts.notes)):
        if notes:
            st.subheader(title, anchor=False)
            st.markdown("\n".join(f"- **{plain(note.place)}**: {plain(_without_flags(note))}" for note in notes[:100]))
    if caveats := history_caveats(parts.sites):
        st.subheader("Recorded events", anchor=False)
        st.markdown("\n".join(f"- {plain(caveat)}" for caveat in caveats))
    said = [(r.part, str(note)) for r in ranking.results for note in (*parts.notes_on(r.part), *r.warnings)]
    if said:
        st.subheader("Single parts", anchor=False)
        table({"Part": TEXT, "Note": TEXT}, said, wide="Note")


def cautions(ranking: Ranking) -> None:
    show_problems(words.cautions(ranking), "warning")


def _without_flags(note: Problem) -> str:
    return note.message.partition(" To change that:")[0]
