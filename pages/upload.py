"""Upload: from a quote sheet, a supplier list or a saved study to an open study."""

import hashlib
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from core.files.reading import Reading, read
from core.files.suppliers.surroundings import title_of
from core.output.exports.study_files import template_workbook
from core.output.words.numbers import counted
from core.study import Problem, Study, advice, limits
from pages.ui import state
from pages.ui.navigation import go
from pages.ui.parts import uploading
from pages.ui.questions import ask
from pages.ui.text import plain, show_problems
from pages.ui.upload.adding import offer_to_add
from pages.ui.upload.details import details
from pages.ui.upload.review import attention, questions

_TYPES = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "json"]
_AS_THE_FORM_ASKS = {"demand": "1/year"}  # the reader heeds only its time
_EXAMPLES = {"quotes.xlsx": "Example quote sheet", "suppliers.xlsx": "Example list in the paper's terms"}


@dataclass
class _Upload:
    """The file under review, which outlives the uploader so that it survives a change of page."""

    name: str
    content: bytes
    key: str
    choices: dict[str, str] = field(default_factory=dict)
    read_with: dict[str, str] | None = None
    reading: Reading | None = None

    def read(self, settings: dict[str, Any] | None = None) -> Reading:
        return read(self.content, self.name, self.choices, _AS_THE_FORM_ASKS | (settings or {}))


def render() -> None:
    st.title("Upload", anchor=False)
    if (upload := st.session_state.get("upload")) is None:
        _invitation()
        return
    waiting = st.empty()  # always there, so that what follows keeps its place
    if upload.read_with != upload.choices:
        with waiting, st.spinner("Reading the file"):
            upload.reading, upload.read_with = upload.read(), dict(upload.choices)
    reading = upload.reading
    if reading.has_parts:
        uploading.review(upload.name, upload.content, upload.choices, upload.key, _close)
        return
    _summary(upload.name, draft := reading.draft)
    with st.container():
        show_problems(reading.log.problems)
        questions(reading.log, upload.choices, upload.key, routine=False)
    with st.container():
        if draft and reading.found:
            _form(upload, reading, draft)
        elif draft and st.button("Open as a new study", type="primary", help="The study that is open stays saved."):
            _open(draft)
    details(reading, upload.choices, upload.key)
    if draft and reading.found and state.study().suppliers and offer_to_add(upload.read, attention(reading.log)):
        _close()
        go("suppliers")


def _invitation() -> None:
    st.markdown(
        "Upload your quotes or supplier list as you keep it. Prices, currencies, freight, duty, tooling, lead times "
        "and capacities are read from its columns, and you are then asked the few things that it does not say."
    )
    st.file_uploader(
        "A quote sheet, a supplier list, or a saved study", type=_TYPES, key="upload_file", on_change=_receive
    )
    st.caption(
        f"The file is sent to no other service. It may have up to {limits.SUPPLIERS:,} suppliers. Figures "
        "that it lacks are assumed, and stay marked until you set them. The examples' figures are illustrative."
    )
    files = {"supplier-template.xlsx": ("Empty template", template_workbook)}
    files |= {name: (label, (state.SAMPLES / name).read_bytes) for name, label in _EXAMPLES.items()}
    with st.container(horizontal=True):
        for name, (label, content) in files.items():
            st.download_button(label, content, name, icon=":material/download:", on_click="ignore")


def _receive() -> None:
    # A browser that is a run behind sends the same file again, which must not undo the answers about it.
    if (file := st.session_state.upload_file) and file.file_id != st.session_state.get("upload_id"):
        st.session_state.upload_id = file.file_id
        content = file.getvalue()
        st.session_state.upload = _Upload(file.name, content, hashlib.sha256(content).hexdigest()[:12])


def _close() -> None:
    st.session_state.pop("upload", None)


def _summary(name: str, study: Study | None) -> None:
    found = "cannot be imported yet. Your open study is unchanged."
    if study:
        placed = sum(supplier.point is not None for supplier in study.suppliers)
        found = f"has {counted(len(study.suppliers), 'supplier')}, {placed:,} with a place."
        if today := [supplier.name for supplier in study.suppliers if supplier.current_share]:
            found += f" Today you buy from {plain(today[0] if len(today) == 1 else f'{len(today):,} of them')}."
        if study.settings.period:
            found += f" Its calendar counts in {study.settings.period}s."
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{plain(name)}** {found}", width="stretch")
        st.button("Choose another file", on_click=_close)


def _form(upload: _Upload, reading: Reading, draft: Study) -> None:
    last = reading

    def reread(settings: dict[str, Any]) -> Study:
        nonlocal last
        last = upload.read(settings)
        return last.require()

    if draft.settings.period and reading.found:  # a quote sheet's title says what is bought, and is offered as the name
        draft = replace(draft, name=title_of(reading.found.table) or draft.name)
    if done := ask(draft, upload.key, reading.lacking_rates, reread):
        seen = attention(reading.log)  # with the rates, prices in different currencies could be compared
        _open(done, *(note for note in attention(last.log) if note not in seen))


def _open(study: Study, *notes: Problem) -> None:
    state.open_new(study)
    state.note(*notes)
    _close()
    go("suppliers" if advice.obstacles(study, "tail") else "portfolios")


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
