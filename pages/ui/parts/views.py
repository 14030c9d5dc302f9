"""The parts' exposure, and the notes behind the figures."""

import streamlit as st

from core.files.parts.late_deliveries import LATE_DELIVERIES
from core.many_parts.causes import COUNTRY, KINDS, LIKELY, RECORDED
from core.many_parts.exposure import exposures
from core.many_parts.ranking import Ranking
from core.output.charts.flow_map import flow_map
from core.output.charts.parts import exposure_layout
from core.output.words import parts as words
from core.output.words import parts_caveats as caveats
from core.output.words.history import history_caveats
from core.output.words.numbers import counted, percent

from ..answer import show_table
from ..tables import TEXT, table
from ..text import plain

_CAUSES_SHOWN = 12
_MAP, _PHONE_MAP = (820, 360), (350, 260)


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
    elif kind == COUNTRY and (unknown := sum(not site.country for site in ranking.parts.site_study.suppliers)):
        st.caption(f"No country is known for {counted(unknown, 'site')}, so these figures may be too low.")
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
    parts = ranking.parts
    read = [note for note in parts.notes if note.place != LATE_DELIVERIES]  # Inputs has those as they now stand
    for title, notes in (("Assumed or estimated", caveats.assumptions(ranking)), ("How it was read", read)):
        if notes:
            st.subheader(title, anchor=False)
            st.markdown("\n".join(f"- **{plain(note.place)}**: {plain(note.text)}" for note in notes[:100]))
    if limits := history_caveats(parts.site_study):
        st.subheader("Recorded events", anchor=False)
        st.markdown("\n".join(f"- {plain(limit)}" for limit in limits))
    said = [(r.part, str(note)) for r in ranking.results for note in (*parts.notes_on(r.part), *r.warnings)]
    if said:
        st.subheader("Single parts", anchor=False)
        table({"Part": TEXT, "Note": TEXT}, said, wide="Note")
