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
    name: str
    values: Mapping[str, Any]
    assumed: Collection[str] = ()


@dataclass
class _Editor:
    """Streamlit keeps all of a table's edits and lays them over the data. These are the ones that are saved."""

    generation: int = 0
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
    """`edit(study, changes)` is applied on each change, in which an emptied cell is None. `fixed` columns only show.

    A table of something other than the open study gives `save(changes)` instead, which says whether it did.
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
        # What was said of other cells stays, or someone who types on would never see it.
        open_places = editor.places - {_place(editor.names[at], columns[column]) for at, column in fresh}
        refusals, notes = ([p for p in said if p.place in open_places] for said in (tab.refusals, tab.notes))
        editor.places = open_places | {problem.place for problem in (*problems, *doubts)}
        done = state.apply(lambda study: edit(study, changes)) if edit else bool(save and save(changes))
        state.refuse([*problems, *tab.refusals, *refusals])
        state.note(*doubts, *notes)
        emptied = any(value is None and assumption(columns[c]) for row in changes.values() for c, value in row.items())
        editor.saved, editor.revision = cells, _revision() if done and not (problems or emptied) else None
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
    mark = f"{typed.ASSUMED} "
    return [mark * (column in row.assumed) + typed.write(spec, row.values.get(column), shown_in) for row in rows]


def _column(spec: FieldSpec, *, first: bool) -> Any:
    help_text = f"**{plain(label(spec))}.** {explanation(spec)}"
    if spec.kind == "flag":
        return st.column_config.CheckboxColumn(spec.title, help=help_text)
    alignment: Any = "right" if spec.numeric else None
    header = replace(spec, label=spec.word or spec.label).title
    if spec.timing and state.study().settings.period:  # the figure means nothing without its time
        header += f", {unit(spec).name}".replace(", units a year", " a year")
    return st.column_config.TextColumn(header, help=help_text, alignment=alignment, pinned=first)
