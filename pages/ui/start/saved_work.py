"""The list of saved studies and sets of parts, each with its menu: rename, download, duplicate and delete."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from functools import partial

import streamlit as st

from core.output.exports.parts import parts_json
from core.output.exports.spreadsheet import file_name
from core.output.exports.study_files import study_json, study_workbook
from core.output.words.numbers import counted
from core.storage.store import ConflictError, Listing, Saved
from core.study import InputError, edit, limits
from core.study.parts import edits

from .. import state
from ..navigation import go
from ..server import is_private, services
from ..text import plain, show_problems

_ON_A_PAGE = 8


def saved_work() -> None:
    """Draw the open study, and under it the others that this visitor may see, the last changed first."""
    st.subheader("Saved work", anchor=False)
    private = is_private()
    if private:
        st.caption("Every edit is saved as you make it. A page's address opens the same study again.")
    else:
        st.caption("This server is shared, so only what was opened in this tab is listed. Keep its address to return.")
    listings = services().store.listings(None if private else state.tab().held)
    others = [listing for listing in listings if listing.id != state.study_id()]
    rows = st.container(key="saved_work", gap="xsmall")
    page = st.pagination(math.ceil(len(others) / _ON_A_PAGE), key="listing") if len(others) > _ON_A_PAGE else 1
    with rows:
        _entry(state.study_id(), _name_of(state.tab().saved), "In use")
        for listing in others[(page - 1) * _ON_A_PAGE : page * _ON_A_PAGE]:
            _entry(listing.id, listing.name, _details(listing))


def _details(listing: Listing) -> str:
    changed = datetime.fromtimestamp(listing.changed, UTC) - timedelta(minutes=st.context.timezone_offset or 0)
    return f"{counted(listing.suppliers, 'supplier')} · {changed.day} {changed:%b %Y, %H:%M}"


def _entry(study_id: str, name: str, details: str) -> None:
    with st.container(key=f"study_{study_id}", horizontal=True, vertical_alignment="center", wrap=False):
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            opening = st.button(f":primary[{plain(name)}]", key=f"load_{study_id}", type="tertiary")
            st.caption(details, width="content")
        menu = st.popover("More", key=f"more_{study_id}", type="tertiary", on_change="rerun")
    if opening and (saved := _load(study_id)):
        if study_id != state.study_id():
            state.open_saved(saved)
        go("parts" if saved.parts else "portfolios")
    if menu.open:  # a study is loaded only for the menu that is open
        with menu, st.container(gap="xsmall"):
            _menu(study_id)


def _load(study_id: str) -> Saved | None:
    """Return a saved study, or None if it is gone or cannot be opened. In that case the page says why."""
    try:
        return services().store.load(study_id)
    except InputError as error:
        show_problems(error.problems)
        return None


def _menu(study_id: str) -> None:
    if saved := _load(study_id):
        key = f"rename_{study_id}_{saved.revision}"
        st.text_input("Name", _name_of(saved), key=key, on_change=_rename, args=(saved, key), autocomplete="off")
        _downloads(saved)
        st.button("Duplicate", icon=":material/content_copy:", type="tertiary", on_click=_duplicate, args=(saved,))
    with st.expander("Delete", type="compact"):
        st.caption("Its results are deleted too. This cannot be undone.")
        st.button("Delete for good", key=f"delete_{study_id}", type="primary", on_click=_delete, args=(study_id,))


def _downloads(saved: Saved) -> None:
    def download(label: str, content: Callable[[], bytes], name: str, suffix: str) -> None:
        name = file_name(name, suffix)
        st.download_button(label, content, name, icon=":material/download:", type="tertiary", on_click="ignore")

    study, verb = saved.study, "Save the open part" if saved.parts else "Save"
    if saved.parts:
        download("Save all parts as JSON", partial(parts_json, saved.parts), saved.parts.name, ".json")
    download(f"{verb} as JSON", partial(study_json, study), study.name, ".json")
    download(f"{verb} as Excel workbook", partial(study_workbook, study), study.name, ".xlsx")


def _name_of(saved: Saved) -> str:
    return saved.parts.name if saved.parts else saved.study.name


def _save_with_name(saved: Saved, name: str) -> Saved:
    """Rename a study, or the whole set if it is a part of one. Raises InputError or ConflictError."""
    if saved.parts:
        return services().store.save_parts(saved, edits.renamed(saved.parts, name))
    return services().store.save(saved, edit.revise(saved.study, name=name))


def _rename(saved: Saved, key: str) -> None:
    rename = partial(_save_with_name, name=st.session_state[key].strip())
    if saved.id == state.study_id():
        state.advance(rename)
        return
    try:
        while newest := services().store.load(saved.id):
            with suppress(ConflictError):  # another tab has just saved it, so its version is renamed instead
                rename(newest)
                return
    except InputError as error:
        state.refuse(error.problems)


def _duplicate(saved: Saved) -> None:
    name = f"{_name_of(saved)[: limits.NAME_LENGTH - 7]} (copy)"
    try:
        copy = services().store.duplicate(saved.id, saved.study if saved.parts else replace(saved.study, name=name))
        if copy.parts:
            _save_with_name(copy, name)
        state.tab().held.add(copy.id)
    except InputError as error:
        state.refuse(error.problems)
    st.session_state[f"more_{saved.id}"] = False


def _delete(study_id: str) -> None:
    services().registry.cancel(study_id)
    services().store.delete(study_id)
    if study_id == state.study_id():
        state.open_new(state.sample("housing"), listed=False)
