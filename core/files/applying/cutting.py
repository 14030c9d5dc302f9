"""Cut a table out of its sheet as a reading says, and split its columns into blocks."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ..meanings import NONE
from ..reading import CURRENT, Column, Fields, TableReading
from ..tables.cells import Cell, Worksheet, text_of
from ..tables.table import Table


def cut_table(sheet: Worksheet, reading: TableReading) -> Table:
    """Return the reading's rows and columns. Cells of other columns are blanked, and blank rows are dropped."""
    sheet = sheet.transposed() if reading.turned else sheet
    rows = sheet.filled_rows(reading.first_row, reading.last_row)
    inside = {column.index for column in reading.columns}
    width = max([*map(len, sheet.rows), *(index + 1 for index in inside)], default=0)
    outside = [index for index in range(width) if index not in inside]
    for number, row in list(rows.items()):
        row += [""] * (width - len(row))
        for index in outside:
            row[index] = ""
        if outside and not any(map(text_of, row)):
            del rows[number]
    return Table(sheet, reading.header_row, reading.first_row, reading.columns, rows, width)


def shared_fields(columns: Iterable[Column]) -> dict[str, Column]:
    """Return, by meaning, the first column that is in no block."""
    return _by_meaning(column for column in columns if not (column.supplier or column.price_break))


def blocks_of(columns: Sequence[Column]) -> list[Fields]:
    """Return the fields of each supplier's block and each price break, with the columns that they share.

    A table without blocks is one block. Today's supplier comes first, so that a new quote replaces its old price.
    """
    used = [column for column in columns if column.meaning != NONE]
    suppliers = dict.fromkeys(column.supplier for column in used if column.supplier) or {"": None}
    blocks: list[Fields] = []
    for supplier in sorted(suppliers, key=lambda name: name != CURRENT):
        own = [column for column in used if column.supplier in ("", supplier)]
        fields = shared_fields(own) | _by_meaning(
            column for column in own if column.supplier and not column.price_break
        )
        if supplier == CURRENT and "todays_supplier" in fields:
            fields["name"] = fields["todays_supplier"]
        for step in dict.fromkeys(column.price_break for column in own if column.price_break) or {"": None}:
            blocks.append(fields | _by_meaning(column for column in own if step and column.price_break == step))
    return blocks


def with_constants(table: Table, reading: TableReading, block_rows: dict[str, list[Cell]]) -> Table:
    """Return the table with a column for all that holds for every row: the constants, and each block's own facts.

    `block_rows` are the rows that `reading.block_rows` names, by their label.
    """
    added: list[tuple[Column, Cell]] = []
    shared = shared_fields(table.columns)
    for meaning, text in reading.constants.items():
        if column := shared.get(meaning):
            table = table.with_cells(column, dict.fromkeys(table.rows.keys() - table.texts(column).keys(), text))
        else:
            added.append((Column(0, text, meaning), text))
    used = [column for column in reading.columns if column.meaning != NONE]
    for supplier in dict.fromkeys(column.supplier for column in used if column.supplier):
        own = [column for column in reading.columns if column.supplier == supplier]
        if supplier != CURRENT and not any(column.meaning == "name" for column in own):
            added.append((Column(0, supplier, "name", supplier=supplier), supplier))
        for label, row in block_rows.items():
            cells = (row[c.index] for c in own if c.index < len(row) and text_of(row[c.index]) not in ("", label))
            meaning, unit = reading.block_rows[label]
            added.append((Column(0, label, meaning, unit, supplier=supplier), next(cells, "")))
    for column in used:
        if column.meaning == "unit_price" and column.price_break and not column.price_break.startswith("#"):
            added.append((replace(column, meaning="price_break", unit="", currency=""), column.price_break))
    return table.with_columns([(column, dict.fromkeys(table.rows, cell)) for column, cell in added])


def _by_meaning(columns: Iterable[Column]) -> dict[str, Column]:
    fields: dict[str, Column] = {}
    for column in columns:
        if column.meaning != NONE:
            fields.setdefault(column.meaning, column)
    return fields
