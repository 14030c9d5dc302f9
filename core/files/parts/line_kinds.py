"""Which rows of an order history are purchases, and which are cancelled, charges, or a purchase over again."""

from dataclasses import replace

from ..questions import ImportLog
from ..suppliers.mapping import Fields
from ..tables.numbers import is_missing
from ..tables.table import Column, Table
from ..vocabulary import key_of
from .columns import DATES, Columns, listed, meanings_of, says
from .site_places import PLACES

_DOCUMENTS = ("orders", "receipts", "bills")


def with_orders_filled_in(table: Table, own: Columns, fields: Fields, log: ImportLog) -> Table:
    """Some exports give an order's number, supplier and dates only on its first line."""
    if "order" not in own:
        return table
    of_order = [own[key].index for key in ("order", *DATES, "line_status") if key in own]
    of_order += [fields[name].index for name in ("name", "supplier_id", "currency", *PLACES) if name in fields]
    rows, first, further = {}, None, []
    for number, row in table.rows.items():
        if row[own["order"].index] != "":
            first = row
        elif first and row[fields["name"].index] == "" and row[own.get("part", own["order"]).index] != "":
            further.append(number)
            rows[number] = [first[at] if cell == "" and at in of_order else cell for at, cell in enumerate(row)]
    if further:
        log.routine(
            table.place(further), "they name no order or supplier, and were taken for lines of the order above."
        )
    return replace(table, rows=table.rows | rows)


def without_charges(table: Table, own: Columns, log: ImportLog) -> Table:
    """A line with no part but a description of its own, such as freight, is not of the part above it."""
    parts, described = table.texts(own.get("part")), table.texts(own.get("description"))
    known = {text for number, text in described.items() if number in parts}
    if charges := [number for number, text in described.items() if known and text not in known]:
        log.note(table.place(charges), f"{lines_are(len(charges))} of no part, and left out.")
    return table.without(charges)


def without_cancelled(table: Table, own: Columns, log: ImportLog) -> Table:
    gone = with_status(table, own, "cancelled", log)
    gone += marked(table, own.get("cancelled"))
    if gone := sorted(set(gone)):
        log.note(table.place(gone), f"{lines_are(len(gone))} cancelled, and left out.")
    return table.without(gone)


def of_one_document(table: Table, log: ImportLog) -> Table:
    """A list of transactions has each purchase as an order, again as a receipt, and again as a bill."""
    for column in (column for column in table.columns if "line_status" in meanings_of(column.label)):
        keys = {number: key_of(text[:40]) for number, text in table.texts(column).items()}
        found = {kind: rows for kind in _DOCUMENTS if (rows := [n for n, key in keys.items() if key in listed(kind)])}
        if len(found) > 1:
            most = max(found, key=lambda kind: len(found[kind]))
            text = f"it has {' and '.join(found)}, which would count a purchase again. Only the {most} were read."
            options = {kind: f"Only the {kind}" for kind in found} | {"all": "They are separate purchases"}
            if (kept := log.ask("documents", table.place(column=column), text, options, most)) in found:
                return table.without(number for kind, rows in found.items() if kind != kept for number in rows)
    return table


def with_status(table: Table, own: Columns, kind: str, log: ImportLog) -> list[int]:
    """A line may have both a type and a status."""
    if "line_status" not in own:
        return []
    others = [c for c in table.columns if "line_status" in meanings_of(c.label) and "line_status" not in log.choices]
    return [
        n for column in {own["line_status"], *others} for n, text in table.texts(column).items() if says(kind, text)
    ]


def marked(table: Table, column: Column | None) -> list[int]:
    marks = table.texts(column).items()
    return [n for n, text in marks if text.strip("0.,") and not (key_of(text[:40]) in listed("no") or is_missing(text))]


def lines_are(count: int) -> str:
    return f"{count:,} line{' is' if count == 1 else 's are'}"
