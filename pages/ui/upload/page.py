"""What the Start page shows while a file is under review: the review, its confirmation and the file's other uses."""

from dataclasses import dataclass

import streamlit as st

from core.files.outcome import Outcome
from core.files.source import Source
from core.study import Study
from core.study.parts import PartSet

from .. import state
from ..navigation import go
from ..parts import open_set
from ..text import plain
from .confirming import ask_for_rates, is_ready, open_as_new
from .review import remember, review
from .session import FILE_TYPES, Purpose, Upload

SECOND_TABLES = "More quotes, a vendor master, rebates, a list of items, a bill of materials, products or makers"


@dataclass(frozen=True)
class _Use:
    """One way to use a table with what is open: the words on the buttons that pick it and confirm it."""

    offer: str
    help: str
    confirm: str


_USES: dict[Purpose, _Use] = {
    "add": _Use("Add to the open study", "Its rows become further candidates.", "Add them"),
    "merge": _Use("Merge into the open study by name", "Its figures go to the suppliers of the same name.", "Merge it"),
    "join": _Use("Join to the open parts", "Its rows are matched with them by name or number.", "Join it"),
}


def receive(uploader_key: str, purpose: Purpose = "new") -> None:
    """Put the file of this uploader under review."""
    # A browser that is a run behind sends the same file again, which must not undo the edits to its reading.
    if (file := st.session_state[uploader_key]) and file.file_id != st.session_state.get("upload_id"):
        st.session_state.upload_id = file.file_id
        st.session_state.upload = Upload([Source(file.name, file.getvalue())], purpose)


def review_page(upload: Upload) -> None:
    """Draw the review. Once the user confirms it, remember the reading and go to the result."""
    if upload.purpose != "new" and upload.purpose not in _possible_uses():  # other work was opened meanwhile
        upload.use_for("new")
    base = None if upload.purpose == "new" else open_set.current() or state.study()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Check how it was read", anchor=False, width="content")
        st.caption(plain(f"{upload.name}, for “{base.name}”" if base else upload.name), width="stretch")
        st.button("Choose another file", on_click=_close)
    outcome = review(upload, base)
    with st.container():
        next_page = _apply_to(base, upload, outcome) if base else open_as_new(upload, outcome)
    if next_page:
        remember(upload, outcome)
        _close()
        go(next_page)
    if upload.tables and base is None:
        _other_uses(upload, outcome)


def _close() -> None:
    st.session_state.pop("upload", None)


def _possible_uses() -> tuple[Purpose, ...]:
    """Return the ways in which a table can be used with the study or set that is open."""
    if open_set.current():
        return ("join",)
    return ("add", "merge") if state.study().suppliers else ("add",)


def _apply_to(base: Study | PartSet, upload: Upload, outcome: Outcome) -> str | None:
    """Draw the button that confirms a second table. Once it is clicked, make the edit and return the page to go to."""
    ask_for_rates(upload, outcome, base.settings.currency)
    with st.container(horizontal=True):
        confirmed = st.button(_USES[upload.purpose].confirm, type="primary", disabled=not is_ready(outcome))
        st.button("Open it on its own instead", type="tertiary", on_click=upload.use_for, args=("new",))
    if not confirmed:
        return None
    if isinstance(base, PartSet):
        return "parts" if open_set.apply(lambda _: outcome.require_parts()) else None
    return "suppliers" if state.apply(lambda _: outcome.require()) else None


def _other_uses(upload: Upload, outcome: Outcome) -> None:
    """Offer to use the table with what is open, to join another file to it, and to download its reading."""
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.popover("Join another file"):
            key = f"joined file {upload.key} {len(upload.sources)}"
            st.file_uploader(SECOND_TABLES, FILE_TYPES, key=key, on_change=_join, args=(upload, key))
            if len(upload.sources) > 1:
                st.button("Remove the joined files", on_click=upload.drop_joined_files)
        for purpose in _possible_uses() if len(upload.sources) == 1 else ():
            if purpose != "add" or not outcome.has_parts:
                st.button(_USES[purpose].offer, help=_USES[purpose].help, on_click=upload.use_for, args=(purpose,))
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
