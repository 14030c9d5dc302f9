"""The Exposure and Notes tabs of the Parts page."""

import streamlit as st

from core.files.building.late_deliveries import LATE_DELIVERIES
from core.many_parts.ranking import Ranking
from core.output.words import parts_caveats as caveats
from core.output.words.history import history_caveats

from ..products.exposure import stress_section
from ..tables import TEXT, table
from ..text import heading, plain
from ..years.parts import bad_year_section
from . import work


def exposure_tab(ranking: Ranking) -> None:
    """Draw what each cause would stop, and then the set's simulated bad year."""
    if not ranking.current:
        st.info("This shows once a part has a plan.")
        return
    heading("What stops the most")
    with st.container():  # always one element, so that what follows keeps its place
        stress_section(ranking)
    heading("A bad year for all parts together")
    with st.container():
        if work.under_way():
            st.caption("It is simulated once the parts are solved.")
        else:
            bad_year_section(ranking)


def notes_tab(ranking: Ranking) -> None:
    """Draw what was assumed, how the files were read, and the notes on single parts."""
    parts = ranking.parts
    read = [note for note in parts.notes if note.place != LATE_DELIVERIES]  # Inputs has those as they now stand
    for title, notes in (("Assumed or estimated", caveats.assumptions(ranking)), ("How it was read", read)):
        if notes:
            heading(title)
            st.markdown("\n".join(f"- **{plain(note.place)}**: {plain(note.text)}" for note in notes[:100]))
    if limits := history_caveats(parts.site_study):
        heading("Recorded events")
        st.markdown("\n".join(f"- {plain(limit)}" for limit in limits))
    said = [
        (result.part, f"{note.place}: {note.text}")
        for result in ranking.results
        for note in (*parts.notes_on(result.part), *result.warnings)
    ]
    if said:
        heading("Single parts")
        table({"Part": TEXT, "Note": TEXT}, said, wide="Note")
