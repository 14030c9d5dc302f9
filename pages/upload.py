"""Upload: from a supplier list or a saved study to an open study."""

import hashlib
from dataclasses import dataclass, field

import streamlit as st

from core.files.reading import Reading, read
from core.files.suppliers.merging import merged
from core.files.suppliers.supplier_list import SupplierList
from core.output.exports.study_files import template_workbook
from core.output.words.numbers import counted
from core.study import Problem, Study, advice, edit, limits
from pages.ui import state
from pages.ui.navigation import go
from pages.ui.server import uninterrupted
from pages.ui.text import plain, show_problems
from pages.ui.upload.review import columns_tab, places_tab, questions, suppliers_tab

_TYPES = ["csv", "tsv", "txt", "xlsx", "xlsm", "xls", "ods", "json"]


@dataclass
class _Upload:
    """The file under review, which outlives the uploader so that it survives a change of page."""

    name: str
    content: bytes
    key: str
    choices: dict[str, str] = field(default_factory=dict)
    read_with: dict[str, str] | None = None
    reading: Reading | None = None


def render() -> None:
    st.title("Upload", anchor=False)
    if (upload := st.session_state.get("upload")) is None:
        _invitation()
        return
    waiting = st.empty()  # always there, so that what follows keeps its place
    if upload.read_with != upload.choices:
        with waiting, st.spinner("Reading the file"):
            upload.reading, upload.read_with = read(upload.content, upload.name, upload.choices), dict(upload.choices)
    reading = upload.reading
    _actions(upload, reading)
    show_problems(reading.log.problems)
    questions(reading, upload.choices, upload.key)
    if reading.found is None and not reading.sheets:
        return
    views = {"Suppliers": suppliers_tab, "Places": places_tab} if reading.study and reading.found else {}
    *tabs, columns = st.tabs([*views, "Columns"], key=f"upload view {bool(views)}", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view(reading)
    if columns.open:
        with columns:
            columns_tab(reading, upload.choices, upload.key)


def _invitation() -> None:
    st.markdown(
        "Upload your supplier list as you keep it. All it needs is a row for each site, with a name and either "
        "coordinates or a city and country. You check how it was read before anything changes."
    )
    st.file_uploader("A supplier list, or a saved study", type=_TYPES, key="upload_file", on_change=_receive)
    st.caption(
        f"The file is sent to no other service. It may have up to {limits.SUPPLIERS:,} suppliers. Figures "
        "that it lacks are assumed, and stay marked until you set them."
    )
    with st.container(horizontal=True):
        for label, content, name in (
            ("Empty template", template_workbook, "supplier-template.xlsx"),
            ("Example list (illustrative figures)", (state.SAMPLES / "suppliers.xlsx").read_bytes, "suppliers.xlsx"),
        ):
            st.download_button(label, content, name, icon=":material/download:", on_click="ignore")


@uninterrupted()
def _receive() -> None:
    # A browser that is a run behind sends the same file again, which must not undo the answers about it.
    if (file := st.session_state.upload_file) and file.file_id != st.session_state.get("upload_id"):
        st.session_state.upload_id = file.file_id
        content = file.getvalue()
        st.session_state.upload = _Upload(file.name, content, hashlib.sha256(content).hexdigest()[:12])


def _close() -> None:
    st.session_state.pop("upload", None)


def _actions(upload: _Upload, reading: Reading) -> None:
    study = reading.study
    with st.container(horizontal=True, vertical_alignment="center"):
        found = "cannot be imported yet. Your open study is unchanged."
        if study:
            placed = sum(supplier.point is not None for supplier in study.suppliers)
            found = f"has {counted(len(study.suppliers), 'supplier')}, {placed:,} with a place."
        st.markdown(f"**{plain(upload.name)}** {found}", width="stretch")
        st.button("Choose another file", on_click=_close)
    if study is None:
        return
    with st.container(horizontal=True):
        if st.button("Open as a new study", type="primary", help="The study that is open now stays saved."):
            state.open_new(study)
            _finish("suppliers" if advice.obstacles(study) else "portfolios")
        if reading.found is None:
            return
        if st.button("Add to the open study", help="Its rows become further candidates.") and state.apply(
            lambda open_study: _with_rows(open_study, study)
        ):
            _finish("suppliers")
        merging = "For a second sheet, such as prices: its figures go to the suppliers of the same name."
        if st.button("Merge into the open study by name", help=merging, disabled=not state.study().suppliers):
            _merge(reading.found)


def _with_rows(study: Study, more: Study) -> Study:
    rows, taken = more.to_dict()["suppliers"], {*study.positions, *more.positions}
    for row in rows:
        if row["name"] in study.positions:
            taken.add(name := edit.fresh_name(f"{row['name']}, copy", taken))
            row["name"] = name
    return edit.append(study, "suppliers", *rows)


def _merge(second: SupplierList) -> None:
    notes: list[Problem] = []

    def change(study: Study) -> Study:
        changed, notes[:] = merged(study, second)
        return changed

    if state.apply(change):
        state.note(*notes)
        _finish("suppliers")


def _finish(page: str) -> None:
    _close()
    go(page)


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
