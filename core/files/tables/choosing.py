"""Which table of a file is read, and which of its rows and columns."""

from collections.abc import Sequence
from dataclasses import replace

from ...study import limits, refusal
from ...study.problems import some, suggestion
from ..questions import ImportLog
from .cells import Sheet, text_of
from .finding import MOST_TURNED, find_table, sure_fields, turned_table
from .table import Table

LIKE_A_LIST = 4  # a table that scores more names a supplier, or a place


def best_table(sheets: Sequence[Sheet], log: ImportLog) -> Table:
    wanted, row = log.choices.get("sheet"), log.choices.get("header_row")
    if row is not None and not (row.isascii() and row.isdigit() and len(row) < 8):
        raise refusal("Choice “header_row”", f"“{row}” is not a row number. Give one such as 3.")
    names = [sheet.name for sheet in sheets if sheet.name]
    if wanted is not None and wanted not in names:
        raise refusal("Choice “sheet”", f"the file has no sheet “{wanted}”. {suggestion(wanted, names)}")
    sheets = [sheet for sheet in sheets if wanted in (None, sheet.name)]
    tables = [_right_way_round(t, log) for sheet in sheets if (t := find_table(sheet, int(row) if row else None))]
    _too_large(sheets, log, needed=not any(table.score > LIKE_A_LIST for table in tables))
    if not tables:
        raise refusal("File", "there is nothing in it to read. It needs a header row, and a row for each supplier.")
    best = max(tables, key=lambda t: (t.score > LIKE_A_LIST, not t.sheet.hidden, t.score, len(t.rows)))
    if others := [table.sheet.name for table in tables if table is not best and table.score > LIKE_A_LIST]:
        options = {name: name for name in [best.sheet.name, *others]}
        text = f"only this sheet was read, though there is more in {some(others)}. You can merge that in by name."
        log.ask("sheet", best.place(), text, options, best.sheet.name)
    if best.sheet.turned or "layout" in log.choices:
        options = {"columns": "A column for each supplier", "rows": "A row for each supplier"}
        log.ask(
            "layout", best.place(), "it was read with a column for each supplier.", options, "columns", routine=True
        )
    above = [n for n, cells in enumerate(best.sheet.rows[: best.header_row - 1], 1) if sum(c != "" for c in cells) > 2]
    if above and best.score > LIKE_A_LIST:
        log.note(best.place(above), f"this is above the header in row {best.header_row}, and was not read.")
    return _without_hidden(best, log)


def lists_criteria(sheets: Sequence[Sheet], log: ImportLog) -> bool:
    """Whether what runs down the table is price, lead time and so on, even if it is headed "Item"."""
    if "part" in log.choices or any(len(sheet.rows) > MOST_TURNED for sheet in sheets):
        return False
    return best_table(sheets, ImportLog(log.choices)).sheet.turned


def _right_way_round(table: Table, log: ImportLog) -> Table:
    layout = log.choices.get("layout", "rows" if "header_row" in log.choices else None)
    if layout == "rows" or not (turned := turned_table(table.sheet)):
        return table
    across, down = (len(sure_fields(each) - {"name"}) for each in (table, turned))
    better = down > across and down >= min(2, len(turned.columns) - 1) and len(turned.rows) > 1
    return turned if better or layout == "columns" else table


def _too_large(sheets: Sequence[Sheet], log: ImportLog, *, needed: bool) -> None:
    for sheet in sheets:
        cause = f"it reaches to cell {sheet.too_far}, past the limit of {limits.CELLS:,} cells in a file"
        if sheet.too_far and needed:
            raise refusal(f"Sheet “{sheet.name}”", f"{cause}. Delete any stray cell, or copy the list to a new file.")
        if sheet.too_far:
            log.routine(f"Sheet “{sheet.name}”", f"{cause}, and was not read.")


def _without_hidden(table: Table, log: ImportLog) -> Table:
    """Hidden rows are left out, since people strike suppliers off with a filter. Hidden columns are a last resort."""
    if rows := [number for number in table.rows if number in table.sheet.hidden_rows]:
        named = (c for c in table.columns if c.recognised and c.recognised.field == "name")
        index = next(named, table.columns[0]).index
        names = some([text_of(table.rows[number][index])[:40] for number in rows], 4)
        options = {"skip": "Leave them out", "keep": "Read them too"}
        text = f"hidden, filtered out or struck through, and so left out: {names}."
        if (
            log.ask("hidden_rows", table.place(rows), text, options, "skip" if len(rows) < len(table.rows) else None)
            == "skip"
        ):
            table = table.without(rows)
    if hidden := [column for column in table.columns if column.index in table.sheet.hidden_columns]:
        shown = {c.recognised.field for c in table.columns if c.recognised and c not in hidden}
        spare = [
            c for c in hidden if c.recognised and c.recognised.field in shown and c.label not in log.choices.values()
        ]
        options = {
            "fill": "Use them where no visible column will do",
            "skip": "Leave them out",
            "keep": "Read them all",
        }
        text = (
            f"some columns are hidden: {some([c.label for c in hidden])}. They count only where no visible one will do."
        )
        answer = log.ask("hidden_columns", table.place(), text, options, "fill")
        gone = {"fill": spare, "skip": hidden}.get(answer or "", [])
        table = replace(table, columns=[column for column in table.columns if column not in gone])
    return table
