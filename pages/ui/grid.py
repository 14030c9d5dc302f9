"""An editable table whose cells are read like typed fields, and whose every edit is saved at once."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd
import streamlit as st

from core.study import FieldSpec, InputError, Problem, Study
from core.study.units import DisplayUnit

from . import state, typed
from .fields import assumption, explanation, label, unit
from .text import plain

Changes = dict[str, dict[str, Any]]  # new values by row name, then by column
_ROW_PIXELS = 32


@dataclass(frozen=True)
class Row:
    """A row's name, its stored values by column, and the columns in which they are assumed."""

    name: str
    values: Mapping[str, Any]
    assumed: Collection[str] = ()


@dataclass
class _Editor:
    """What a table remembers between runs.

    Streamlit keeps every edit ever made to a table and lays them all over the data, so `saved` records which of them
    have been dealt with.
    """

    generation: int = 0  # how often the widget has been replaced, which clears Streamlit's edits
    revision: tuple[str, int] | None = None  # of the study, after this table's last edit
    names: list[str] = field(default_factory=list)
    saved: dict[tuple[int, str], Any] = field(default_factory=dict)
    places: set[str] = field(default_factory=set)  # of the cells that a refusal or a note was about


def grid(
    key: str,
    columns: Mapping[str, FieldSpec],
    rows: Sequence[Row],
    edit: Callable[[Study, Changes], Study] | None,
    *,
    save: Callable[[Changes], bool] | None = None,
    fixed: Collection[str] = (),
    most_rows: int = 10,
) -> None:
    """Draw an editable table.

    Args:
        key: The table's name among the page's widgets.
        columns: The field of each column, by name.
        rows: The rows.
        edit: Applied to the open study as `edit(study, changes)` on each change. An emptied cell is None.
        save: In place of `edit`, for a table of something else: `save(changes)` returns whether it saved them.
        fixed: The columns that cannot be edited.
        most_rows: How many rows are in view without scrolling.
    """
    editor = st.session_state.setdefault(f"{key} editor", _Editor())
    names = [row.name for row in rows]
    if editor.saved and (editor.revision != _revision() or editor.names != names):
        editor.generation += 1  # a new widget, since the old one's edits would hide what is stored now
    editor.names = names
    widget = f"grid_{key}_{editor.generation}"
    if not st.session_state.get(widget, {}).get("edited_rows"):
        editor.saved = {}

    def changed() -> None:
        tab, edited = state.tab(), st.session_state[widget]["edited_rows"]
        cells = {(int(at), column): entry for at, row in edited.items() for column, entry in row.items()}
        fresh = {cell: entry for cell, entry in cells.items() if editor.saved.get(cell, ...) != entry}
        if not fresh:  # the browser forgets an edit once the data agrees with it
            editor.saved = cells
            return
        changes, problems, doubts = _read(fresh, editor.names, columns)
        # Messages about other cells stay, or someone who keeps typing would never see them.
        open_places = editor.places - {_place(editor.names[at], columns[column]) for at, column in fresh}
        refusals, notes = ([p for p in said if p.place in open_places] for said in (tab.refusals, tab.notes))
        editor.places = open_places | {problem.place for problem in (*problems, *doubts)}
        done = state.apply(lambda study: edit(study, changes)) if edit else bool(save and save(changes))
        state.refuse([*problems, *tab.refusals, *refusals])
        state.note(*doubts, *notes)
        emptied = any(value is None and assumption(columns[c]) for row in changes.values() for c, value in row.items())
        editor.saved = cells
        # Without a revision the widget is replaced, so that a refused or emptied cell shows its stored value again.
        editor.revision = _revision() if done and not (problems or emptied) else None
        for (at, column), entry in fresh.items():
            if column == "name" and editor.revision and editor.names[at] in changes:
                editor.names[at] = entry.strip()

    table = pd.DataFrame({name: _cells(spec, unit(spec), name, rows) for name, spec in columns.items()})
    st.data_editor(
        table.astype({name: bool if spec.kind == "flag" else "str" for name, spec in columns.items()}),
        key=widget,
        on_change=changed,
        hide_index=True,
        disabled=list(fixed),
        placeholder="",
        row_height=_ROW_PIXELS,
        height=_ROW_PIXELS * min(max(len(rows), 1), most_rows) + 37,
        column_config={name: _column(spec, first=not at) for at, (name, spec) in enumerate(columns.items())},
    )


def _revision() -> tuple[str, int]:
    return state.study_id(), state.tab().saved.revision


def _place(name: str, spec: FieldSpec) -> str:
    return f"{name}, {spec.heading}"


def _read(
    cells: Mapping[tuple[int, str], Any], names: Sequence[str], columns: Mapping[str, FieldSpec]
) -> tuple[Changes, list[Problem], list[Problem]]:
    """Read typed cells. Return the valid changes, the errors, and warnings about numbers with two readings."""
    changes: Changes = {}
    problems: list[Problem] = []
    doubts: list[Problem] = []
    for (at, column), entry in cells.items():
        spec = columns[column]
        try:
            place = _place(names[at], spec)
            value = bool(entry) if spec.kind == "flag" else typed.read(spec, entry, place, doubts, unit(spec))
            changes.setdefault(names[at], {})[column] = value
        except InputError as error:
            problems += error.problems
    return changes, problems, doubts


def _cells(spec: FieldSpec, shown_in: DisplayUnit, column: str, rows: Sequence[Row]) -> list[Any]:
    if spec.kind == "flag":
        return [bool(row.values.get(column)) for row in rows]
    return [
        (typed.write_assumed if column in row.assumed else typed.write)(spec, row.values.get(column), shown_in)
        for row in rows
    ]


def _column(spec: FieldSpec, *, first: bool) -> Any:
    help_text = f"**{plain(label(spec))}.** {explanation(spec)}"
    if spec.kind == "flag":
        return st.column_config.CheckboxColumn(spec.title, help=help_text)
    alignment: Any = "right" if spec.numeric else None
    header = replace(spec, label=spec.word or spec.label).title
    if spec.timing and state.study().settings.period:  # the figure means nothing without its time
        header += f", {unit(spec).name}".replace(", units a year", " a year")
    return st.column_config.TextColumn(header, help=help_text, alignment=alignment, pinned=first)
