"""The cells on the screen: one page of a sheet's rows and columns, with what each is read as."""

from collections.abc import Sequence
from typing import Any

from core.files.meanings import NONE
from core.files.questions import Question
from core.files.reading import Column
from core.files.table_view import TableView
from core.files.tables.cells import Cell, Formatted, letters, text_of
from core.output.charts.style import shortened

from .session import Window

ROWS_AT_ONCE = 50
COLUMNS_AT_ONCE = 100
_MOST_HEADER_ROWS = 6
_MOST_CHARACTERS = 120


def row_groups(table: TableView, questions: Sequence[Question]) -> dict[str, tuple[str, Sequence[int]]]:
    """Return the groups of rows that can be shown alone, by key, each with its label and its row numbers."""
    last = len(table.sheet.rows)
    while last > 0 and all(cell == "" for cell in table.sheet.rows[last - 1]):
        last -= 1
    groups: dict[str, tuple[str, Sequence[int]]] = {"": ("All rows", range(1, last + 1))}
    for left_out in table.tie_out.left_out:
        groups[f"left out:{left_out.reason}"] = f"Left out: {left_out.reason}", left_out.rows
    for question in questions:
        if question.rows and question.table == table.prefix:
            groups[f"question:{question.key}"] = f"In question: {shortened(question.place, 50)}", question.rows
    return groups


def sheet_data(table: TableView, window: Window, questions: Sequence[Question]) -> dict[str, Any]:
    """Return the page of cells that `window` asks for, under the table's header, for assets/upload.js."""
    reading, sheet = table.reading, table.sheet
    groups = row_groups(table, questions)
    only = window.only if window.only in groups else ""
    numbers, row_pages = _page(groups[only][1], window.row_page, ROWS_AT_ONCE)
    header = range(reading.header_row, reading.first_row) if reading.header_row else range(0)
    if only or row_pages["page"] > 0 or reading.header_row > ROWS_AT_ONCE:
        numbers = [*(number for number in header[:_MOST_HEADER_ROWS] if number not in numbers), *numbers]

    columns = {column.index: column for column in reading.columns} if reading.use != NONE else {}
    used = [index for index, column in columns.items() if column.meaning != NONE]
    width = max(map(len, sheet.rows), default=0)
    every = used if window.used_columns_only and used else range(width)
    indexes, column_pages = _page(every, window.column_page, COLUMNS_AT_ONCE)
    unanswered = [each for each in questions if each.table == table.prefix and each.answer is None and not each.routine]
    doubted = {index for question in unanswered for index in question.columns}
    return {
        "prefix": table.prefix,
        "columns": [_column(table, index, columns.get(index)) | {"doubted": index in doubted} for index in indexes],
        "rows": [_row(table, number, indexes, number in header) for number in numbers],
        "groups": [(key, f"{label} ({len(rows):,})") for key, (label, rows) in groups.items()],
        "only": only,
        "rowPages": row_pages,
        "columnPages": column_pages,
        "canHide": 0 < len(used) < width,
        "hiding": window.used_columns_only,
        "turned": sheet.turned,
    }


def cell_name(table: TableView, number: int, index: int) -> str:
    """Return a cell's address in the file, such as "C7"."""
    return f"{letters(number - 1)}{index + 1}" if table.sheet.turned else f"{letters(index)}{number}"


def _page(items: Sequence[int], wanted: int, size: int) -> tuple[Sequence[int], dict[str, int]]:
    last = max(0, (len(items) - 1) // size)
    page = min(max(wanted, 0), last)
    return items[page * size : (page + 1) * size], {"page": page, "last": last}


def _column(table: TableView, index: int, column: Column | None) -> dict[str, Any]:
    data = {"index": index, "name": str(index + 1) if table.sheet.turned else letters(index)}
    if column is None:  # it is empty, or outside the table
        return data | {"meaning": None, "tags": [], "widened": _range_with(table, index)}
    tags = [column.supplier]
    if column.meaning != NONE:
        tags += [column.currency, column.unit]
        if column.price_break:
            tags.append(f"from {column.price_break}")
        if column.meaning in table.reading.fill_down:
            tags.append("filled down")
    return data | {"label": column.label, "meaning": column.meaning, "tags": list(dict.fromkeys(filter(None, tags)))}


def _range_with(table: TableView, index: int) -> str:
    """Return the range of columns, such as "A:F", that takes in one beside the table. It is "" for any other."""
    reading = table.reading
    inside = [column.index for column in reading.columns]
    if reading.use == NONE or not inside or min(inside) <= index <= max(inside):
        return ""
    top = table.sheet.rows[max(0, reading.header_row - 1) : reading.first_row + ROWS_AT_ONCE]
    if all(index >= len(row) or row[index] == "" for row in top):
        return ""
    return f"{letters(min(index, *inside))}:{letters(max(index, *inside))}"


def _row(table: TableView, number: int, indexes: Sequence[int], is_header: bool) -> dict[str, Any]:
    reading = table.reading
    reason = table.tie_out.reason_of(number)
    if reading.use == NONE:
        role = "outside"
    elif is_header:
        role = "header"
    elif reason and table.tie_out.counted:  # a sheet of which nothing counts yet must stay easy to read
        role = "left-out"
    else:
        role = "counted" if reading.first_row <= number <= (reading.last_row or number) else "outside"
    cells = table.sheet.rows[number - 1] if number <= len(table.sheet.rows) else []
    return {
        "number": number,
        "name": letters(number - 1) if table.sheet.turned else str(number),
        "role": role,
        "reason": reason or "",
        "cells": [_as_shown(cells[index]) if index < len(cells) else "" for index in indexes],
    }


def _as_shown(cell: Cell) -> str:
    """Return a cell's text, with the percent sign or unit that its number format shows."""
    if isinstance(cell, Formatted) and cell.unit:
        return f"{100 * cell:.10g}%" if cell.unit == "%" else f"{cell:.10g} {cell.unit}"
    return text_of(cell)[:_MOST_CHARACTERS]
