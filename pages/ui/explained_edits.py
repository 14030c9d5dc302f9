"""Edits that move assumed values, such as a change of calendar: each is followed by what it changed, and Undo."""

from collections.abc import Callable
from typing import NamedTuple

import streamlit as st

from core.study import Study
from core.study.assumptions import assumption_changes

from . import state
from .tables import text_table
from .text import plain

_COLUMNS = ("Assumed value", "Before", "Now")


class _Edit(NamedTuple):
    before: Study
    study_id: str
    revision: int  # of the saved study, straight after the edit


def apply_explained(key: str, edit: Callable[[Study], Study]) -> bool:
    """Apply an edit as `state.apply` does, and remember it under `key` for `explain_edit`."""
    before = state.study()
    if not state.apply(edit):
        return False
    if state.study() != before:
        st.session_state[f"explained {key}"] = _Edit(before, state.study_id(), state.tab().saved.revision)
    return True


def explain_edit(key: str, describe: Callable[[Study, Study], str]) -> bool:
    """If the last edit was made under `key`, say what it did and offer Undo. Returns True if anything was drawn.

    `describe(before, after)` gives the sentence. The assumed values that the edit moved follow in a table.
    """
    saved, edit = state.tab().saved, st.session_state.get(f"explained {key}")
    if edit is None or (edit.study_id, edit.revision) != (saved.id, saved.revision):
        return False
    text, changes = describe(edit.before, saved.study), assumption_changes(edit.before, saved.study)
    with st.container(border=True):
        words, button = st.columns([3, 1], vertical_alignment="center")
        words.markdown(plain(f"{text} These assumed values changed:" if changes else text))
        button.button(
            "Undo this change", key=f"undo {key}", icon=":material/undo:", on_click=state.undo, width="stretch"
        )
        if changes:
            text_table([dict(zip(_COLUMNS, change, strict=True)) for change in changes], _COLUMNS)
    return True
