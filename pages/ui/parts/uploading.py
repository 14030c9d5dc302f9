"""The Parts page's ways in: the samples, and second tables for the set that is open."""

import streamlit as st

from core.files.source import Source

from ..navigation import link
from ..start import samples
from ..text import plain
from ..upload.confirming import ask_for_rates, is_ready
from ..upload.review import remember, review
from ..upload.session import FILE_TYPES, Upload
from . import open_set

_SECOND_TABLE = "second table"  # the key of its review in the session state


def invitation() -> None:
    """Say what the page is for, and offer the samples."""
    st.markdown(
        "Which of your parts should you fix first, and how? Upload a bid sheet with a row for each part and supplier, "
        "one with a block of columns for each supplier, or an export of your order lines."
    )
    link("upload", "Upload a file")
    st.caption("Or try a sample, with illustrative figures:")
    samples.offer(samples.MANY_PARTS)


def second_table() -> None:
    """Take a further table, show how it was read, and join it to the open set once that is confirmed."""
    upload: Upload | None = st.session_state.get(_SECOND_TABLE)
    if upload is None:
        explanation = "A vendor master, a list of the items, or new quotes. It is joined by name or number."
        st.file_uploader("Add a second table", FILE_TYPES, key="second_file", help=explanation, on_change=_receive)
        return
    st.subheader(f"Second table: {plain(upload.name)}", anchor=False)
    parts = open_set.current()
    assert parts
    outcome = review(upload, parts)

    def join() -> None:
        if open_set.apply(lambda _: outcome.require_parts()):
            remember(upload, outcome)
            _close()

    ask_for_rates(upload, outcome, parts.settings.currency)
    with st.container(horizontal=True):
        st.button("Join it", type="primary", on_click=join, disabled=not is_ready(outcome))
        st.button("Cancel", key="cancel second table", on_click=_close)


def _receive() -> None:
    # A browser that is a run behind sends the same file again, which must not undo the edits to its reading.
    if (file := st.session_state.second_file) and file.file_id != st.session_state.get("second_file_id"):
        st.session_state.second_file_id = file.file_id
        st.session_state[_SECOND_TABLE] = Upload([Source(file.name, file.getvalue())], "join")


def _close() -> None:
    st.session_state.pop(_SECOND_TABLE, None)
