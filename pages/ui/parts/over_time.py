"""The offer to count a saved set's disruptions over time, and the question of how much their lengths vary."""

import streamlit as st

from core.output.words.parts_caveats import spread_offer
from core.study.over_time import spread_text
from core.study.parts import PartSet, edits

from .. import state
from ..over_time import spread_field
from ..text import plain
from . import open_set

_TAKEN_AT = "parts over time"  # in the session state: the set's id and revision straight after the offer was taken
_OFFER = (
    "**These figures understate the risk.** Every disruption lasts exactly its recovery time, so stock cut to the day "
    "seems to remove all risk. Real ones can start at any time, and some last far longer."
)


def offer_over_time(parts: PartSet) -> None:
    """Offer the change to a set that is at once, and Undo straight after it. It is always one element."""
    with st.container(key="over_time"):
        if not parts.over_time:
            with st.container(horizontal=True, vertical_alignment="center", border=True):
                st.markdown(_OFFER, width="stretch")
                st.button("Count disruptions over time", icon=":material/schedule:", on_click=_accept)
        elif st.session_state.get(_TAKEN_AT) == _version():
            text = f"Disruptions can now start at any time, and their length varies. {spread_text(parts.site_study)}"
            with st.container(horizontal=True, vertical_alignment="center", border=True):
                st.markdown(plain(text), width="stretch")
                st.button("Undo this change", icon=":material/undo:", on_click=state.undo)


def ask_spread(parts: PartSet) -> None:
    """Ask how much the lengths of disruptions vary, and offer what the late deliveries show."""
    field, _ = st.columns([2, 1])
    with field:
        spread_field()
    with st.container(horizontal=True, vertical_alignment="center"):
        if offer := spread_offer(parts):
            st.caption(plain(offer), width="content")
            st.button("Use that spread", on_click=_use_observed_spread)


def _version() -> tuple[str, int]:
    return state.study_id(), state.tab().saved.revision


def _accept() -> None:
    if open_set.apply(lambda parts: edits.change_settings(parts, {"disruptions": "over_time"})):
        st.session_state[_TAKEN_AT] = _version()


def _use_observed_spread() -> None:
    open_set.apply(lambda parts: edits.change_settings(parts, {"recovery_spread": parts.observed_spread}))
