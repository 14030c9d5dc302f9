"""Questions about an order history in which a column that it needs was not found."""

from ..questions import ImportLog
from ..suppliers.mapping import NONE, Fields
from ..tables.numbers import written
from ..tables.table import Column, Table
from .columns import Columns, sample, says


def ask_for_quantity(table: Table, own: Columns, fields: Fields, log: ImportLog) -> None:
    """Without one, dated orders would pass for quotes, and the last price for the price."""
    known = {*own, *fields, *log.choices}
    if "ordered" not in own or "part" not in own or known & {"quantity", "price_break", "demand", "minimum_order"}:
        return
    pairs = {(row[own["part"].index], row[fields["name"].index]) for row in table.rows.values()}
    if len(pairs) < len(table.rows) and (figures := _unused_figures(table, own, fields)):
        options = {column.label: column.label for column in figures} | {NONE: "The rows are quotes"}
        log.ask("quantity", table.place(), "its rows look like order lines, but no quantity was found.", options)


def ask_what_is_missing(table: Table, own: Columns, fields: Fields, log: ImportLog) -> None:
    """A category is no part, and a plant is most often the buyer's own."""
    category = next((c for c in table.columns if says("category", c.label) and len(set(sample(table, c))) > 1), None)
    if category and "part" not in own and "part" not in log.choices:
        options = {category.label: "Treat each category as one part", NONE: "All lines are of one part"}
        log.ask("part", table.place(column=category), "no column names the parts, and this has categories.", options)
    known = fields["name"].recognised
    if known and known.whose == "plant" and "name" not in log.choices:
        others = [c for c in table.columns if c not in own.values() and not c.recognised]
        options = {column.label: column.label for column in (*others, fields["name"])}
        text = "it may be your own plant, and no other header speaks of the supplier."
        log.ask("name", table.place(column=fields["name"]), text, options)
    if {*own, *fields, *log.choices}.isdisjoint({"unit_price", "value"}):
        amounts = [c for c in _unused_figures(table, own, fields) if not all(map(str.isdecimal, sample(table, c)))]
        if amounts:
            options = {column.label: column.label for column in amounts} | {NONE: "Assume the prices"}
            log.ask("unit_price", table.place(), "no column of prices was found.", options)


def _unused_figures(table: Table, own: Columns, fields: Fields) -> list[Column]:
    used = {column.index for column in (*own.values(), *fields.values())}
    cells = {column: sample(table, column) for column in table.columns if column.index not in used}
    return [column for column, texts in cells.items() if texts and all(map(written, texts))]
