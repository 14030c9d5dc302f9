"""Using an uploaded table with the study that is open."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from core.files.reading import Reading
from core.files.suppliers.merging import appended, merged, terms_for
from core.study import Problem, Study, refusal

from .. import state
from .review import attention

_WAYS = {
    "Add to the open study": (appended, "Its rows become further candidates."),
    "Merge into the open study by name": (merged, "Its figures go to the suppliers of the same name."),
}


def offer_to_add(read: Callable[[dict[str, Any]], Reading], seen: list[Problem]) -> bool:
    """Whether it was done. `read(settings)` reads the file again, in the open study's period and currency.

    What that gives to check, beyond what the user has `seen`, is shown afterwards.
    """
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Or keep the study that is open:", width="content")
        ways = [way for label, (way, help) in _WAYS.items() if st.button(label, help=help)]
    if not ways:
        return False
    notes: list[Problem] = []

    def change(study: Study) -> Study:
        reading = read(terms_for(study))
        if codes := reading.lacking_rates:
            remedy = "Enter it on the Settings page, and come back here."
            raise refusal("Exchange rates", f"the open study has none for {' or '.join(codes)}. {remedy}")
        reading.require()
        assert reading.found
        changed, notes[:] = ways[0](study, reading.found)
        notes.extend(note for note in attention(reading.log) if note not in seen)
        return changed

    if not state.apply(change):
        st.rerun()  # the refusal is shown at the top of the page
    state.note(*notes)
    return True
