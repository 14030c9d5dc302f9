"""Choose the table to read among a file's sheets: its header row, its columns, and which way round it is."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, takewhile

from ...study import limits, refusal
from ...study.problems import some, suggestion
from ..choices import one_of, row_number
from ..meanings import NONE
from ..questions import NUMBER, TEXT, ImportLog
from ..tables.cells import Worksheet, letters
from ..tables.numbers import written
from .draft import FoundTable, Header
from .finding import find_table, header_score, sure_fields, turned_table

LIKE_A_LIST = 4  # a table that scores more names a supplier, or a place


def wanted_sheets(sheets: Sequence[Worksheet], log: ImportLog) -> list[Worksheet]:
    """Return the sheet that the user chose, or else all. Raises InputError if there is no such sheet."""
    wanted, names = log.choices.get("sheet"), [sheet.name for sheet in sheets if sheet.name]
    if wanted is not None and wanted not in names:
        raise refusal("Choice “sheet”", f"the file has no sheet “{wanted}”. {suggestion(wanted, names)}")
    return [sheet for sheet in sheets if wanted in (None, sheet.name)]


def chosen_rows(log: ImportLog) -> tuple[int | None, int | None]:
    """Return the header row, which is 0 for none, and the first row under it, as far as the user chose them."""
    header, first = (log.choices.get(key) for key in ("header_row", "first_row"))
    header_row = 0 if header == NONE else (row_number("header_row", header) or None) if header else None
    return header_row, row_number("first_row", first) if first else None


def in_chosen_columns(sheet: Worksheet, log: ImportLog) -> Worksheet:
    """Return the sheet with only the cells in the columns that the user chose, such as A:F."""
    if not (chosen := log.choices.get("columns")):
        return sheet
    if not (ends := re.fullmatch(r"([A-Z]{1,3}):([A-Z]{1,3})", chosen.strip().upper())):
        raise refusal("Choice “columns”", f"“{chosen}” is no range of columns. Write one like A:F.")
    first, last = (sum((ord(c) - 64) * 26**power for power, c in enumerate(reversed(end))) for end in ends.groups())
    return replace(
        sheet, rows=[[cell if first <= n else "" for n, cell in enumerate(row[:last], 1)] for row in sheet.rows]
    )


def best_table(sheets: Sequence[Worksheet], log: ImportLog) -> FoundTable:
    """Return the table that is most like a list of suppliers. Raises InputError if the sheets are empty."""
    sheets = [in_chosen_columns(sheet, log) for sheet in wanted_sheets(sheets, log)]
    tables = [_right_way_round(table, log) for sheet in sheets if (table := find_table(sheet, *chosen_rows(log)))]
    _tell_too_large(sheets, log, needed=not any(table.score > LIKE_A_LIST for table in tables))
    if not tables:
        raise refusal("File", "there is nothing in it to read. It needs a header row, and a row for each supplier.")
    best = max(tables, key=lambda t: (t.score > LIKE_A_LIST, not t.sheet.hidden, t.score, len(t.rows)))
    if others := [table.sheet.name for table in tables if table is not best and table.score > LIKE_A_LIST]:
        options = {name: name for name in [best.sheet.name, *others]}
        text = f"only this sheet was read, though there is more in {some(others)}. You can merge that in by name."
        log.ask("sheet", best.place(), text, options, best.sheet.name)
    if best.sheet.turned:
        options = {"columns": "A column for each supplier", "rows": "A row for each supplier"}
        log.ask(
            "layout", best.place(), "it was read with a column for each supplier.", options, "columns", routine=True
        )
    if not best.header_row and "header_row" not in log.choices:
        options = {NONE: "It has none", NUMBER: "The number of its row"}
        log.ask("header_row", best.place(), "no header was found, so the columns go by their letters.", options, NONE)
    titles = best.sheet.rows[: max(0, best.header_row - 1)]
    above = [number for number, cells in enumerate(titles, 1) if sum(cell != "" for cell in cells) > 2]
    if above and best.score > LIKE_A_LIST:
        log.note(best.place(above), f"this is above the header in row {best.header_row}, and was not read.")
    return best if "columns" in log.choices or best.sheet.turned else _ending_at_an_empty_column(best, log)


def spare_hidden_columns(table: FoundTable, log: ImportLog) -> list[Header]:
    """Return the hidden columns that are not to be used: by default, those whose field a visible column holds."""
    if not (hidden := [column for column in table.columns if column.index in table.sheet.hidden_columns]):
        return []
    shown = {column.field for column in table.columns if column.field and column not in hidden}
    options = {"fill": "Use them where no visible column will do", "skip": "Leave them out", "keep": "Read them all"}
    text = f"some columns are hidden: {some([c.label for c in hidden])}. They count only where no visible one will do."
    answer = log.ask("hidden_columns", table.place(), text, options, "fill")
    return [column for column in hidden if answer == "skip" or (answer == "fill" and column.field in shown)]


def _right_way_round(table: FoundTable, log: ImportLog) -> FoundTable:
    layout = log.choices.get("layout", "rows" if "header_row" in log.choices else None)
    if layout and one_of("layout", layout, ("rows", "columns", "parts")) != "columns":
        return table
    if not (turned := turned_table(table.sheet)):
        return find_table(table.sheet.transposed()) or table if layout else table
    across, down = (len(sure_fields(each) - {"name"}) for each in (table, turned))
    is_better = down > across and down >= min(2, len(turned.columns) - 1) and len(turned.rows) > 1
    return turned if is_better or layout else table


def _tell_too_large(sheets: Sequence[Worksheet], log: ImportLog, *, needed: bool) -> None:
    for sheet in sheets:
        cause = f"it reaches to cell {sheet.too_far}, past the limit of {limits.CELLS:,} cells in a file"
        if sheet.too_far and needed:
            raise refusal(f"Sheet “{sheet.name}”", f"{cause}. Delete any stray cell, or copy the list to a new file.")
        if sheet.too_far:
            log.routine(f"Sheet “{sheet.name}”", f"{cause}, and was not read.")


def _ending_at_an_empty_column(table: FoundTable, log: ImportLog) -> FoundTable:
    """Cut off what stands beyond an empty column, unless it goes on with the same rows under further headers."""
    filled = {column.index: column for column in table.columns}

    def is_empty(index: int) -> bool:
        return index not in filled and not table.sheet.text_at(table.header_row, index)

    runs = [
        [filled[i] for i in run if i in filled] for empty, run in groupby(range(table.width), is_empty) if not empty
    ]
    if len(runs := [run for run in runs if run]) < 2:
        return table
    main = max(runs, key=lambda run: header_score([(column.label, column.recognised) for column in run]))
    main_rows = sorted({number for column in main for number in table.texts(column)})

    def goes_on(run: list[Header]) -> bool:
        headers = [" ".join(column.written).strip() for column in run]
        is_repeated = any(" ".join(column.written).strip() in filter(None, headers) for column in main)
        if is_repeated or any(map(written, headers)):
            return False
        rows = sorted({number for column in run for number in table.texts(column)})
        is_short = len(rows) < 0.8 * len(main_rows) and rows == main_rows[: len(rows)]
        return len(run) == 1 or not (is_short or len({*rows} - {*main_rows}) > 1)

    position = runs.index(main)
    kept = [*takewhile(goes_on, reversed(runs[:position])), main, *takewhile(goes_on, runs[position + 1 :])]
    columns = sorted((column for run in kept for column in run), key=lambda column: column.index)
    if not (beyond := [column.label for column in table.columns if column not in columns]):
        return table
    part, whole = (f"{letters(each[0].index)}:{letters(each[-1].index)}" for each in (columns, table.columns))
    text = f"the table ends at an empty column, so {some(beyond)} beyond it was not read."
    log.ask("columns", table.place(), text, {part: f"Columns {part}", whole: f"Columns {whole}", TEXT: "Others"}, part)
    inside = range(columns[0].index, columns[-1].index + 1)
    rows = {n: [cell if i in inside else "" for i, cell in enumerate(row)] for n, row in table.rows.items()}
    return replace(table, columns=columns, rows={n: row for n, row in rows.items() if row.count("") < len(row)})
