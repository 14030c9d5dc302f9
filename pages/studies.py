"""Studies: the open one's name and files, new ones, and those that are saved."""

import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import streamlit as st

from core.output.exports.parts import parts_json
from core.output.exports.spreadsheet import file_name
from core.output.exports.study_files import study_json, study_workbook
from core.output.words.numbers import counted
from core.storage.store import Listing
from core.study import FieldSpec, InputError, Study, edit, limits, parse_study
from core.study.schema import UNTITLED
from pages.ui import state
from pages.ui.fields import field
from pages.ui.navigation import go, link
from pages.ui.server import is_private, services
from pages.ui.text import plain

_NAME = FieldSpec("Name of the open study", "It also names the files that you download.", "text")
_SAMPLES = {"housing": "Pump housing", "global": "Global sample", "paper": "The paper's set-up"}
_PAGE = 15


def render() -> None:
    st.title("Studies", anchor=False)
    left, right = st.columns(2)
    with left.container(border=True, height="stretch"):
        _open_study()
    with right.container(border=True, height="stretch"):
        _new_study()
    _saved_studies()


def _open_study() -> None:
    study = state.study()
    field(_NAME, study.name, "study_name", lambda study, name: edit.revise(study, name=name))
    with st.container(horizontal=True):
        for label, suffix, content in ("JSON", ".json", study_json), ("Excel workbook", ".xlsx", study_workbook):
            st.download_button(
                f"Save as {label}",
                lambda content=content: content(study),  # type: ignore[misc]
                file_name(study.name, suffix),
                icon=":material/download:",
                on_click="ignore",
            )
        if parts := state.tab().saved.parts:
            st.download_button(
                "Save all parts as JSON",
                lambda: parts_json(parts),
                file_name(parts.name, ".json"),
                icon=":material/download:",
                on_click="ignore",
            )
    st.caption("Every edit is saved as you make it. This page's address opens the study again, so you can bookmark it.")


def _new_study() -> None:
    with st.container(horizontal=True):
        for label, firm in ("New study on the globe", {}), ("New study on a plane", {"x": 50, "y": 50}):
            if st.button(label, icon=":material/add:"):
                state.open_new(parse_study({"name": UNTITLED, "firm": firm}))
                go("questions")
    with st.container(horizontal=True, vertical_alignment="center"):
        for stem, label in _SAMPLES.items():
            if st.button(label):
                state.open_new(state.sample(stem), listed=False)
                go("portfolios")
        link("upload", "Open a file")
    st.caption("The samples' figures are illustrative. The open study stays saved when you start another.")


def _saved_studies() -> None:
    st.subheader("Saved studies", anchor=False)
    private = is_private()
    listings = services().store.listings(None if private else state.tab().held)
    if not private:
        st.caption("This server is shared, so only studies opened in this tab are listed. Keep their links to return.")
    if not listings:
        st.info("None yet. A study is listed here once you change, create or upload it.")
    page = st.pagination(math.ceil(len(listings) / _PAGE), key="listing") if len(listings) > _PAGE else 1
    for listing in listings[(page - 1) * _PAGE : page * _PAGE]:
        _entry(listing)


def _entry(listing: Listing) -> None:
    is_open = listing.id == state.study_id()
    changed = datetime.fromtimestamp(listing.changed, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    with st.container(key=f"study_{listing.id}", horizontal=True, vertical_alignment="center", wrap=False):
        st.markdown(f"**{plain(listing.name)}**", width="stretch", wrap=False)
        count = counted(listing.suppliers, "supplier")
        st.caption(f"{count} · {changed.day} {changed:%b %Y, %H:%M}", width="content")
        opening = st.button("In use" if is_open else "Open", key=f"open_{listing.id}", disabled=is_open, width=75)
        if opening and (saved := services().store.load(listing.id)):
            state.open_saved(saved)
            go("portfolios")
        with st.popover("Rename"):
            key = f"rename_{listing.id}_{listing.changed}"
            st.text_input("New name", listing.name, key=key, on_change=_rename, args=(listing.id, key))
        st.button("Duplicate", key=f"duplicate_{listing.id}", on_click=_duplicate, args=(listing.id,))
        with st.popover("Delete"):
            st.markdown(f"Delete **{plain(listing.name)}** and its results? This cannot be undone.")
            st.button(
                "Delete for good", key=f"delete_{listing.id}", type="primary", on_click=_delete, args=(listing.id,)
            )


def _rename(study_id: str, key: str) -> None:
    def renamed(study: Study) -> Study:
        return edit.revise(study, name=st.session_state[key].strip())

    if study_id == state.study_id():
        state.apply(renamed)
        return
    try:
        services().store.amend(study_id, renamed)
    except InputError as error:
        state.refuse(error.problems)


def _duplicate(study_id: str) -> None:
    store = services().store
    try:
        if saved := store.load(study_id):
            name = f"{saved.study.name[: limits.NAME_LENGTH - 7]} (copy)"
            state.tab().held.add(store.duplicate(study_id, replace(saved.study, name=name)).id)
    except InputError as error:
        state.refuse(error.problems)


def _delete(study_id: str) -> None:
    services().registry.cancel(study_id)
    services().store.delete(study_id)
    if study_id == state.study_id():
        state.open_new(state.sample("housing"), listed=False)


if __name__ == "__main__":
    from pages.ui.shell import main

    main()
