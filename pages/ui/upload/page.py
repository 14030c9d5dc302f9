"""What the Start page shows while a file is under review: the review, its confirmation and the file's other uses."""

import streamlit as st

from core.files.outcome import Outcome
from core.files.source import Source

from .. import state
from ..navigation import go
from ..text import plain
from .confirming import ask_for_rates, is_ready, open_as_new
from .review import remember, review
from .session import FILE_TYPES, Purpose, Upload

_WITH_THE_OPEN_STUDY: dict[Purpose, tuple[str, str]] = {
    "add": ("Add to the open study", "Its rows become further candidates."),
    "merge": ("Merge into the open study by name", "Its figures go to the suppliers of the same name."),
}
_TITLES = {"new": "Check how it was read", "add": "Check what it adds", "merge": "Check what it changes"}


def review_page(upload: Upload) -> None:
    """Draw the review. Once the user confirms it, remember the reading and go to the result."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title(_TITLES[upload.purpose], anchor=False, width="content")
        st.caption(plain(upload.name), width="stretch")
        st.button("Choose another file", on_click=_close)
    outcome = review(upload, None if upload.purpose == "new" else state.study())
    with st.container():
        next_page = open_as_new(upload, outcome) if upload.purpose == "new" else _apply_to_open_study(upload, outcome)
    if next_page:
        remember(upload, outcome)
        _close()
        go(next_page)
    if upload.tables and upload.purpose == "new":
        _other_uses(upload, outcome)


def _close() -> None:
    st.session_state.pop("upload", None)


def _apply_to_open_study(upload: Upload, outcome: Outcome) -> str | None:
    """Draw the button that confirms a second table. Once it is clicked, make the edit and return the page to go to."""
    ask_for_rates(upload, outcome, state.study().currency)
    ready = is_ready(outcome)
    with st.container(horizontal=True):
        label = "Add them" if upload.purpose == "add" else "Merge it"
        confirmed = st.button(label, type="primary", disabled=not ready, help=plain(f"Into {state.study().name}"))
        st.button("Back", on_click=upload.use_for, args=("new",))
    if not confirmed or not state.apply(lambda _: outcome.require()):
        return None
    return "suppliers"


def _other_uses(upload: Upload, outcome: Outcome) -> None:
    """Offer to use the table with the open study, to join another file to it, and to download its reading."""
    with st.container(horizontal=True, vertical_alignment="center"):
        if state.study().suppliers and len(upload.sources) == 1:
            for purpose, (label, explanation) in _WITH_THE_OPEN_STUDY.items():
                if purpose == "merge" or not outcome.has_parts:
                    st.button(label, help=explanation, on_click=upload.use_for, args=(purpose,))
        with st.popover("Join another file"):
            key = f"joined file {upload.key} {len(upload.sources)}"
            label = "A vendor master, a list of items, order headers or more quotes"
            st.file_uploader(label, FILE_TYPES, key=key, on_change=_join, args=(upload, key))
            if len(upload.sources) > 1:
                st.button("Remove the joined files", on_click=upload.drop_joined_files)
        if outcome.reading:
            st.download_button(
                "Download the reading",
                outcome.reading.to_json,
                f"{upload.sources[0].stem}.reading.json",
                help="A command reads the same way with `--reading FILE`.",
                type="tertiary",
                on_click="ignore",
            )


def _join(upload: Upload, key: str) -> None:
    if file := st.session_state[key]:
        upload.join(Source(file.name, file.getvalue()))
