"""Upload: from a table of suppliers, quotes, bids or orders, or from a saved file, to an open study or set of parts."""

import streamlit as st

from core.files.outcome import Outcome
from core.files.source import Source
from core.output.exports.study_files import template_workbook
from core.study import limits
from core.study.parts import MOST_PARTS
from pages.ui import state
from pages.ui.navigation import go
from pages.ui.text import plain
from pages.ui.upload.confirming import ask_for_rates, is_ready, open_as_new
from pages.ui.upload.findings import to_check
from pages.ui.upload.review import remember, review
from pages.ui.upload.session import FILE_TYPES, Purpose, Upload

_EXAMPLES = {"quotes.xlsx": "Example quote sheet", "suppliers.xlsx": "Example list in the paper's terms"}
_WITH_THE_OPEN_STUDY: dict[Purpose, tuple[str, str]] = {
    "add": ("Add to the open study", "Its rows become further candidates."),
    "merge": ("Merge into the open study by name", "Its figures go to the suppliers of the same name."),
}
_ASKED_TO_CHECK = {
    "new": "Check how it was read.",
    "add": "Check what it adds to the open study.",
    "merge": "Check what it changes in the open study.",
}


def render() -> None:
    st.title("Upload", anchor=False)
    upload: Upload | None = st.session_state.get("upload")
    if upload is None:
        _invitation()
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(upload.name)}** · {_ASKED_TO_CHECK[upload.purpose]}", width="stretch")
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


def _invitation() -> None:
    st.markdown(
        "Upload your quotes, supplier list, bid sheet or order history as you keep it. You see how it was read, can "
        "correct that, and are then asked the few things that it does not say."
    )
    st.file_uploader("A table, or a saved study", type=[*FILE_TYPES, "json"], key="upload_file", on_change=_receive)
    st.caption(
        f"The file is sent to no other service. It may have up to {limits.SUPPLIERS:,} suppliers and {MOST_PARTS:,} "
        "parts. Figures that it lacks are assumed, and stay marked until you set them. The examples' figures are "
        "illustrative."
    )
    files = {"supplier-template.xlsx": ("Empty template", template_workbook)}
    files |= {name: (label, (state.SAMPLES / name).read_bytes) for name, label in _EXAMPLES.items()}
    with st.container(horizontal=True):
        for name, (label, content) in files.items():
            st.download_button(label, content, name, icon=":material/download:", on_click="ignore")


def _receive() -> None:
    # A browser that is a run behind sends the same file again, which must not undo the edits to its reading.
    if (file := st.session_state.upload_file) and file.file_id != st.session_state.get("upload_id"):
        st.session_state.upload_id = file.file_id
        st.session_state.upload = Upload([Source(file.name, file.getvalue())])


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
    state.note(*to_check(outcome.log))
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
        upload.sources.append(Source(file.name, file.getvalue()))


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
