"""The table of suppliers, its filter, and changes to many rows at once."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import streamlit as st

from core.study import FieldSpec, Problem, Study, Supplier
from core.study.landed import landed_costs

from .. import state, typed
from ..fields import assumption, label, number_input
from ..grid import Changes, grid
from .columns import LANDED, LANDED_SPEC, editable, views
from .edits import change_sites, delete_suppliers, row

_SUBSETS: dict[str, Callable[[Supplier], bool]] = {
    "All suppliers": lambda supplier: True,
    "With no place": lambda supplier: supplier.point is None,
    "With assumed values": lambda supplier: bool(supplier.assumed),
    "Primary": lambda supplier: supplier.primary,
    "Not excluded": lambda supplier: not supplier.excluded,
    "Excluded": lambda supplier: supplier.excluded,
}
_KEPT = "kept "  # starts the key of a text column that was kept from the upload


def matching() -> list[Supplier]:
    """Return the suppliers that pass the filter: those in the chosen subset whose texts contain every word."""
    words = st.session_state.get(_key("words"), "").casefold().split()
    suppliers = filter(_SUBSETS[st.session_state.get(_key("subset"), "All suppliers")], state.study().suppliers)

    def has_words(supplier: Supplier) -> bool:
        text = "\n".join([supplier.name, supplier.country or "", *supplier.attributes.values()]).casefold()
        return all(word in text for word in words)

    return list(filter(has_words, suppliers) if words else suppliers)


def supplier_table(suppliers: Sequence[Supplier]) -> None:
    """Draw the filter, and an editable table of these suppliers."""
    study = state.study()
    with st.container(horizontal=True, vertical_alignment="center"):
        view = st.segmented_control(
            "Columns", list(views(study)), default="Main", required=True, label_visibility="collapsed"
        )
        st.text_input(
            "Filter",
            key=_key("words"),
            placeholder="Filter by any text",
            icon=":material/search:",
            label_visibility="collapsed",
            autocomplete="off",
        )
        st.selectbox("Show", list(_SUBSETS), key=_key("subset"), label_visibility="collapsed", width=190)
        with st.popover("Change many", disabled=not suppliers):
            _change_many([supplier.name for supplier in suppliers])
    known = editable(study) | {LANDED: LANDED_SPEC}
    columns = {key: known[key] for key in ("name", *views(study)[view])}
    rows = [row(supplier) for supplier in suppliers]
    if LANDED in columns:
        costs = [float(f"{cost.total:.5g}") if cost else None for cost in landed_costs(study, suppliers)]
        rows = [replace(r, values={**r.values, LANDED: cost}) for r, cost in zip(rows, costs, strict=True)]
    if view == "All columns":
        kept = dict.fromkeys(column for supplier in study.suppliers for column in supplier.attributes)
        columns |= {_KEPT + column: FieldSpec(column, "Kept from the upload.", "text") for column in kept}
        rows = [
            replace(r, values={**r.values, **{_KEPT + column: text for column, text in r.values["attributes"].items()}})
            for r in rows
        ]
    grid(f"suppliers_{list(views(study)).index(view)}", columns, rows, _change, fixed=[LANDED])
    hidden = len(suppliers) < len(study.suppliers)
    count = f"Shown here and on the map: {len(suppliers):,} of {len(study.suppliers):,}. " if hidden else ""
    st.caption(f"{count}Type in a cell, or paste a block from Excel. {typed.ASSUMED} marks an assumed value.")


def _key(part: str) -> str:
    return f"filter {part} {state.study_id()}"


def _change(study: Study, changes: Changes) -> Study:
    """Apply the table's edits. Those in a kept text column go into the supplier's attributes."""
    for name, change in changes.items():
        if texts := {key.removeprefix(_KEPT): change.pop(key) for key in list(change) if key.startswith(_KEPT)}:
            change["attributes"] = {
                key: text for key, text in (study.supplier(name).attributes | texts).items() if text
            }
    return change_sites(study, changes)


def _change_many(names: list[str]) -> None:
    """Draw the controls that set one field for all these suppliers, or delete them or the others."""
    study = state.study()
    shown = f"the {len(names):,} shown"
    columns = {key: spec for key, spec in editable(study).items() if key not in ("name", *study.axes)}
    st.caption("Use the filter to choose the rows. Undo takes any of these back.")
    labels = {key: label(spec) for key, spec in columns.items()}
    key = st.selectbox("Field", list(columns), index=list(columns).index("capacity"), format_func=labels.__getitem__)
    spec, widget = columns[key], f"many {key}"
    # A form, so that one click both confirms the text and applies it.
    with st.form("many", border=False, enter_to_submit=False):
        value = st.checkbox(spec.label, key=widget) if spec.kind == "flag" else number_input(spec, None, widget)
        with st.container(horizontal=True):
            setting = st.form_submit_button(f"Set for {shown}", type="primary")
            clearing = st.form_submit_button("Assume it" if assumption(spec) else "Clear it")
    if clearing or (setting and value is not None):
        changes = {name: {key: None if clearing else value} for name in names}
        if state.apply(lambda study: change_sites(study, changes)):
            doubts: list[Problem] = []
            if setting and spec.numeric:
                typed.read(spec, st.session_state[widget], doubts=doubts)
            state.note(*doubts)
            st.rerun()
    elif setting and not st.session_state[widget].strip():
        st.info("Type the value first.")
    others = sorted(study.positions.keys() - set(names))
    with st.container(horizontal=True):
        st.button(f"Keep only {shown}", disabled=not others, on_click=delete_suppliers, args=(others,))
        st.button(f"Delete {shown}", on_click=delete_suppliers, args=(names,))
