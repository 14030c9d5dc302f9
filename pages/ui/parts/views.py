"""The Exposure and Notes tabs of the Parts page."""

import streamlit as st

from core.files.building.late_deliveries import LATE_DELIVERIES
from core.many_parts.causes import KINDS, LIKELY, RECORDED
from core.many_parts.exposure import Exposure, exposures
from core.many_parts.ranking import Ranking
from core.output.charts.flow_map import flow_map
from core.output.charts.parts import exposure_layout
from core.output.words import parts as words
from core.output.words import parts_caveats as caveats
from core.output.words.history import history_caveats
from core.output.words.numbers import counted, percent
from core.output.words.parts_exposure import exposure_basis, exposure_table

from ..answer import show_table
from ..tables import TEXT, table
from ..text import plain
from ..years.parts import bad_year_section
from . import work

_CAUSES_SHOWN = 12
_MAP, _PHONE_MAP = (820, 360), (350, 260)


def exposure_tab(ranking: Ranking) -> None:
    """Draw the set's simulated bad year, and then what each cause would stop, as a table and a map."""
    if not (found := exposures(ranking)):
        st.info("This shows once a part has a plan.")
        return
    st.subheader("A bad year for all parts together", anchor=False)
    with st.container():  # always one element, so that what follows keeps its place
        if work.under_way():
            st.caption("It is simulated once the parts are solved.")
        else:
            bad_year_section(ranking)
    st.subheader("What stops the most", anchor=False)
    _table(ranking, found)
    _map(ranking, found)


def _table(ranking: Ranking, found: list[Exposure]) -> None:
    kinds = [kind for kind in KINDS if any(exposure.cause.kind == kind for exposure in found)]
    kind = kinds[0]
    if len(kinds) > 1:
        kind = st.segmented_control("What is struck", kinds, default=kind, required=True)
    shown = [exposure for exposure in found if exposure.cause.kind == kind]
    show_table(exposure_table(ranking, shown[:_CAUSES_SHOWN], kinds=False))
    caption = exposure_basis(ranking, shown)
    if len(shown) > _CAUSES_SHOWN:
        caption += f" These are the first {_CAUSES_SHOWN} of {len(shown):,}; the workbook has all."
    st.caption(caption)
    if kind == RECORDED:
        st.caption(f"An event reaches the sites that it has a chance of {percent(LIKELY)} or more of stopping.")


def _map(ranking: Ranking, found: list[Exposure]) -> None:
    before = words.baseline(ranking).capitalize()
    when = st.segmented_control("On the map", [before, "After the moves"], default=before, required=True)
    size = _PHONE_MAP if "Mobi" in st.context.headers.get("User-Agent", "") else _MAP
    if layout := exposure_layout(ranking, found, when != before, size):
        with st.container(key="flow_map"):
            st.pydeck_chart(flow_map(layout), height=size[1], alt="Sites by what their loss costs, as in the table.")
        st.caption(
            "The costliest sites. An area is what the loss costs, and a label counts the parts short: red if any."
        )
    if unplaced := sum(site.point is None for site in ranking.parts.site_study.suppliers):
        st.caption(f"No place is known for {counted(unplaced, 'site')}. Type their towns under Inputs.")


def notes_tab(ranking: Ranking) -> None:
    """Draw what was assumed, how the files were read, and the notes on single parts."""
    parts = ranking.parts
    read = [note for note in parts.notes if note.place != LATE_DELIVERIES]  # Inputs has those as they now stand
    for title, notes in (("Assumed or estimated", caveats.assumptions(ranking)), ("How it was read", read)):
        if notes:
            st.subheader(title, anchor=False)
            st.markdown("\n".join(f"- **{plain(note.place)}**: {plain(note.text)}" for note in notes[:100]))
    if limits := history_caveats(parts.site_study):
        st.subheader("Recorded events", anchor=False)
        st.markdown("\n".join(f"- {plain(limit)}" for limit in limits))
    said = [
        (result.part, f"{note.place}: {note.text}")
        for result in ranking.results
        for note in (*parts.notes_on(result.part), *result.warnings)
    ]
    if said:
        st.subheader("Single parts", anchor=False)
        table({"Part": TEXT, "Note": TEXT}, said, wide="Note")
