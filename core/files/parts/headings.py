"""Reports that name a part or a supplier only in a heading over its order lines, as QuickBooks does."""

from dataclasses import replace

from ..questions import ImportLog
from ..suppliers.headers import HINT, recognise
from ..tables.cells import Cell, text_of
from ..tables.table import Column, Table
from .columns import DATES, heads_parts, part_columns


def with_headings_as_column(table: Table, log: ImportLog) -> Table:
    """If the lines lack either their part or their supplier, the headings give it."""
    first = next(iter(table.rows.values()), [])
    if len(first) < 4 or first.count("") != len(first) - 1:
        return table
    own = part_columns(table, ImportLog(log.choices))
    named = (c for c in table.columns if c.recognised and c.recognised.field == "name" and c.recognised.strength > HINT)
    name = next((c for c in table.columns if c.label == log.choices.get("name")), None) or next(named, None)
    given = name or own.get("part")
    if not given or (name and ("part" in own or "part" in log.choices)):
        return table
    if "quantity" not in own or own.keys().isdisjoint(DATES):
        return table
    rows: dict[int, list[Cell]] = {}
    heading, headings = "", []
    for number, row in table.rows.items():
        if row.count("") == len(row) - 1:
            heading = _without_label(text_of(next(cell for cell in row if cell != "")))
            headings.append(number)
        else:
            rows[number] = [*row, heading if row[given.index] != "" else ""]
    label = "Part" if name else "Supplier"
    log.note(table.place(headings), f"each heading was taken for the {label.lower()} of the lines under it.")
    added = Column(len(first), label, recognise(label), "")
    return replace(table, header_width=len(first) + 1, columns=[*table.columns, added], rows=rows)


def _without_label(heading: str) -> str:
    """Of "Vendor: Alder", the name."""
    label, _, name = heading.partition(":")
    return name.strip() if name.strip() and (recognise(label) or heads_parts(label)) else heading
