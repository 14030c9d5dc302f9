"""The Parts page's ways in: the examples, and second tables for the set that is open."""

import streamlit as st

from core.files.importing import read_sources
from core.files.source import Source
from core.study.parts import MOST_LINES, MOST_PARTS, edits

from .. import state
from ..navigation import link
from ..text import plain
from ..upload.confirming import ask_for_rates, is_ready
from ..upload.review import remember, review
from ..upload.session import FILE_TYPES, Upload
from . import open_set

_SAMPLES = {"orders.csv": "Order history", "bids.csv": "Bid sheet", "bids-wide.xlsx": "Suppliers side by side"}
_SECOND_TABLE = "second table"  # the key of its review in the session state


def invitation() -> None:
    """Say what the page is for, and offer the examples."""
    st.markdown(
        "Which of your parts should you fix first, and how? Upload a bid sheet with a row for each part and supplier, "
        "one with a block of columns for each supplier, or an export of your order lines."
    )
    link("upload", "Upload a file")
    st.caption(
        f"It may have up to {MOST_PARTS:,} parts and {MOST_LINES:,} rows. Or try an example, with illustrative figures:"
    )
    for (name, label), column in zip(_SAMPLES.items(), st.columns(len(_SAMPLES)), strict=True):
        with column, st.container(horizontal=True, gap="xsmall"):
            st.button(label, on_click=_open_sample, args=(name,))
            content = (state.SAMPLES / name).read_bytes
            st.download_button(
                "File", content, name, key=name, icon=":material/download:", type="tertiary", on_click="ignore"
            )


def _open_sample(name: str) -> None:
    parts = read_sources([Source.of(state.SAMPLES / name)], {}).require_parts()
    parts = edits.change_settings(parts, {"shortage_multiple": 8, "stock_weeks": 2, "investment_years": 3})
    open_set.open_new(edits.renamed(parts, f"Pump parts ({name}, illustrative)"), listed=False)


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
