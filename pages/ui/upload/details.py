"""How a table was read: its suppliers, their places, and the meaning of its columns."""

from functools import partial

import streamlit as st

from core.files.reading import Reading
from core.files.suppliers.columns import FIELDS
from core.files.suppliers.mapping import NONE
from core.files.suppliers.supplier_list import SupplierList
from core.files.tables.table import Column, letters
from core.output.charts.style import shortened
from core.places.labels import MATCHED_TOWN, is_marked
from core.study import FieldSpec, Study
from core.study.assumptions import assumption_notes
from core.study.units import figure, unit_of

from .. import typed
from ..fields import bound, saving_field
from ..tables import TEXT, table
from ..text import plain
from .review import Choices, choose, routine_notes

_HEADER_ROW = FieldSpec("Header row", "The number of the row that holds the headers.", "whole", low=1, high=1e6)
_AS_TEXT = "Keep as text"
_COLUMNS_AT_ONCE = 24
_FIRST = ("name", "country", "unit_price", "currency", "freight", "tariff", "lead_time", "connection_cost", "capacity")


def details(reading: Reading, choices: Choices, key: str) -> None:
    """Folded, unless the file cannot be read as it is."""
    found, draft = reading.found, reading.draft
    if found is None and not reading.sheets:
        return
    named = st.empty()  # always there, so that what follows stays open
    if draft and found and (unused := found.unused):
        labels = ", ".join(column.label[:60] for column in unused[:100])
        named.caption(f"**Not used, and kept as text:** {plain(labels)}.")
    with st.expander("How the file was read", expanded=found is None or not found.suppliers):
        names = ["Suppliers", "Places", "Notes", "Columns"] if draft and found else ["Columns"]
        tabs = st.tabs(names, key=f"upload view {len(names)}", on_change="rerun")
        name, tab = next((name, tab) for name, tab in zip(names, tabs, strict=True) if tab.open)
        with tab:
            if name == "Suppliers" and draft and found:
                _suppliers(draft, found, reading.lacking_rates)
            elif name == "Places" and draft:
                _places(draft)
            elif name == "Notes":
                routine_notes(reading.log, choices, key)
            else:
                _columns(reading, choices, key)


def _suppliers(study: Study, found: SupplierList, lacking: list[str]) -> None:
    given = {name for row in found.suppliers.values() for name in row}
    units = {name: unit_of(study, FIELDS[name]) for name in dict.fromkeys([*_FIRST, *FIELDS]) if name in given}

    def written(name: str, value: object) -> str:
        plain_number = isinstance(value, float) and FIELDS[name].kind == "number" and FIELDS[name].unit != "degrees"
        return figure(units[name].shown(value)) if plain_number else typed.write(FIELDS[name], value, units[name])

    headings = [", ".join(filter(None, [FIELDS[name].word or FIELDS[name].title, u.name])) for name, u in units.items()]
    rows = [[str(number), *(written(name, row.get(name)) for name in units)] for number, row in found.suppliers.items()]
    table(dict.fromkeys(["Row", *headings], TEXT), rows, most_rows=8)
    if lacking:
        st.caption(f"Freight and one-off costs in {' and '.join(lacking)} are converted once you have given the rates.")
    if assumed := assumption_notes(study)[len(study.settings.assumed) :]:
        st.caption(f"**Not in the file, and so assumed:** {plain(', '.join(note.place for note in assumed))}.")


def _places(study: Study) -> None:
    rows = [
        (s.name, s.attributes.get(MATCHED_TOWN, "Not found: place it on the map"))
        for s in study.suppliers
        if s.point is None or MATCHED_TOWN in s.attributes
    ]
    if not rows:
        st.markdown("Every site has its coordinates in the file.")
        return
    rows.sort(key=lambda row: (not row[1].startswith("Not found"), not is_marked(row[1])))
    table({"Supplier": TEXT, MATCHED_TOWN: TEXT}, rows, wide=MATCHED_TOWN)
    st.caption("Sites without coordinates are placed at their town's centre. Towns are from GeoNames (CC BY 4.0).")


def _columns(reading: Reading, choices: Choices, key: str) -> None:
    found = reading.found
    sheet, row, _ = st.columns(3)
    if len(reading.sheets) > 1:
        with sheet:
            name = choices.get("sheet", found.table.sheet.name if found else None)
            bound(
                st.selectbox, "Sheet", name, f"sheet {key}", partial(choose, choices, "sheet"), options=reading.sheets
            )
    with row if len(reading.sheets) > 1 else sheet:
        number = found.table.header_row if found else int(choices.get("header_row", 1))
        saving_field(_HEADER_ROW, number, f"header row {key}", partial(choose, choices, "header_row"))
    if found is None:
        return
    columns = sorted(found.table.columns, key=lambda column: column not in found.fields.values())
    pages = -(-len(columns) // _COLUMNS_AT_ONCE)
    page = st.pagination(pages, key=f"columns {key} {pages}") if pages > 1 else 1
    shown = sorted(columns[(page - 1) * _COLUMNS_AT_ONCE : page * _COLUMNS_AT_ONCE], key=lambda column: column.index)
    for first in range(0, len(shown), 3):
        for place, column in zip(st.columns(3, vertical_alignment="bottom"), shown[first:], strict=False):
            with place:
                _meaning(found, column, choices, key)


def _meaning(found: SupplierList, column: Column, choices: Choices, key: str) -> None:
    now = next((field for field, used in found.fields.items() if used == column), NONE)
    example = next(iter(found.table.texts(column).values()), "")

    def mean(field: str) -> None:
        if now != NONE:
            choices[now] = NONE
        if field != NONE:
            choices[field] = column.label

    bound(
        st.selectbox,
        f"**{letters(column.index)} · {plain(shortened(column.label, 36))}** :gray[{plain(shortened(example, 22))}]",
        now,
        f"column {key} {column.index}",
        mean,
        options=[NONE, *FIELDS],
        format_func=lambda field: FIELDS[field].title if field in FIELDS else _AS_TEXT,
    )
