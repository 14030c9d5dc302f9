"""Checking how a file was read: its open questions, its suppliers and places, and the meaning of its columns."""

from functools import partial

import streamlit as st

from core.files.questions import Question
from core.files.reading import Reading
from core.files.suppliers.headers import FIELDS
from core.files.suppliers.locating import MATCHED_TOWN
from core.files.suppliers.mapping import NONE
from core.files.suppliers.supplier_list import SupplierList
from core.files.tables.table import Column, letters
from core.output.charts.style import shortened
from core.study import FieldSpec
from core.study.assumptions import assumption_notes

from .. import typed
from ..fields import bound, saving_field
from ..tables import TEXT, table
from ..text import plain, show_problems

Choices = dict[str, str]
_HEADER_ROW = FieldSpec("Header row", "The number of the row that holds the headers.", "whole", low=1, high=1e6)
_AS_TEXT = "Keep as text"
_COLUMNS_AT_ONCE = 24


def questions(reading: Reading, choices: Choices, key: str) -> None:
    """Those that must be answered come first. The others have been settled in a way that can be changed."""
    asked = sorted(reading.log.questions, key=lambda question: question.default is not None)
    for question in asked:
        text, answer = st.columns([3, 2], vertical_alignment="center")
        open_ = question.default is None and question.answer is None
        with text:
            (st.warning if open_ else st.info)(f"**{plain(question.place)}**: {plain(question.text)}")
        with answer:
            _answer(question, choices, key)
    if notes := reading.log.notes:
        with st.expander(f"Worth checking ({len(notes):,})", expanded=len(notes) + len(asked) <= 4):
            show_problems(notes, "info", folded=False)


def _answer(question: Question, choices: Choices, key: str) -> None:
    bound(
        st.selectbox,
        plain(question.place),
        question.answer or question.default,
        f"answer {key} {question.key}",
        partial(_choose, choices, question.key),
        options=list(question.options),
        format_func=question.options.get,
        placeholder="Choose",
        label_visibility="collapsed",
    )


def _choose(choices: Choices, key: str, value: object) -> None:
    if key in ("sheet", "header_row", "encoding"):  # the answers about columns were for another table
        for stale in choices.keys() - {"sheet", "encoding"}:
            del choices[stale]
    choices.pop(key, None)
    if value is not None:
        choices[key] = str(value)


def suppliers_tab(reading: Reading) -> None:
    assert reading.study and reading.found
    found = reading.found.suppliers
    given = [name for name in dict.fromkeys(["name", "country", *FIELDS]) if any(name in row for row in found.values())]
    rows = [[str(number), *(typed.write(FIELDS[f], row.get(f)) for f in given)] for number, row in found.items()]
    table(dict.fromkeys(["Row", *(FIELDS[name].title for name in given)], TEXT), rows, most_rows=7)
    assumed = assumption_notes(reading.study)[len(reading.study.settings.assumed) :]
    if assumed:
        st.caption(f"**Not in the file, and so assumed:** {plain(', '.join(note.place for note in assumed))}.")


def places_tab(reading: Reading) -> None:
    assert reading.study
    rows = [
        (s.name, s.attributes.get(MATCHED_TOWN, "Not found: place it on the map"))
        for s in reading.study.suppliers
        if s.point is None or MATCHED_TOWN in s.attributes
    ]
    if not rows:
        st.markdown("Every site has its coordinates in the file.")
        return
    rows.sort(key=lambda row: (not row[1].startswith("Not found"), "(check" not in row[1]))
    table({"Supplier": TEXT, MATCHED_TOWN: TEXT}, rows, wide=MATCHED_TOWN)
    st.caption("Sites without coordinates are placed at their town's centre. Towns are from GeoNames (CC BY 4.0).")


def columns_tab(reading: Reading, choices: Choices, key: str) -> None:
    found = reading.found
    sheet, row, _ = st.columns(3)
    if len(reading.sheets) > 1:
        with sheet:
            name = choices.get("sheet", found.table.sheet.name if found else None)
            bound(
                st.selectbox, "Sheet", name, f"sheet {key}", partial(_choose, choices, "sheet"), options=reading.sheets
            )
    with row if len(reading.sheets) > 1 else sheet:
        number = found.table.header_row if found else int(choices.get("header_row", 1))
        saving_field(_HEADER_ROW, number, f"header row {key}", partial(_choose, choices, "header_row"))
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

    def choose(field: str) -> None:
        if now != NONE:
            choices[now] = NONE
        if field != NONE:
            choices[field] = column.label

    bound(
        st.selectbox,
        f"**{letters(column.index)} · {plain(shortened(column.label, 36))}** :gray[{plain(shortened(example, 22))}]",
        now,
        f"column {key} {column.index}",
        choose,
        options=[NONE, *FIELDS],
        format_func=lambda field: FIELDS[field].title if field in FIELDS else _AS_TEXT,
    )
