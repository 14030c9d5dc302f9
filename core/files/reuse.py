"""Fit a saved reading to a file with the same headers, such as next month's export."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from ..study import InputError, refusal
from ..study.problems import some
from .applying.cutting import cut_table
from .choices import edited
from .meanings import NONE
from .proposing.completing import confirm_supplier, supplier_in_title
from .proposing.draft import with_meaning
from .proposing.finding import SEARCHED_ROWS, header_cells, table_under
from .proposing.values import with_senses
from .questions import ImportLog
from .reading import Column, Reading, TableReading
from .source import Source
from .table_logs import TableLogs
from .tables.cells import Worksheet

_OF_ONE_FILE = ("accept:prices", "accept:total", "accept:widths", "year_ends", "bad_cells")  # answers about its content


def fits(saved: Reading, source: Source) -> bool:
    """Return True if the file has the headers of a saved reading, and no further column that holds anything."""
    log = ImportLog(saved.text_choices)
    try:
        sheets = source.sheets(log)
        tables = [_located(table, sheets) for table in saved.tables if table.use != "none" and not table.file]
    except InputError:
        return False
    names = {table.sheet for table, _ in tables}
    filled = sum(any(map(any, sheet.rows)) for sheet in sheets)
    is_whole = len(names) == len(tables) and filled <= sum(not table.file for table in saved.tables)
    return bool(tables) and is_whole and not any(new for _, new in tables)


def refitted(saved: Reading, files: Sequence[Sequence[Worksheet]], content: str, logs: TableLogs) -> list[TableReading]:
    """Return the saved reading's tables for these files, with the user's choices applied.

    If the `content` is not that which it was made for, what concerned only that file is dropped. Raises InputError if
    a header that it uses is missing.
    """
    readings: list[TableReading] = []
    for table in saved.tables:
        sheets = files[table.file] if table.file < len(files) else ()
        if table.use == "none":
            readings += [table] if any(sheet.name == table.sheet for sheet in sheets) else []
            continue
        if not sheets:
            raise refusal(
                "Reading", "it was saved with a second file.", hint="On the command line, add it with --merge."
            )
        table, new = _located(table, sheets)
        sheet, log = next(sheet for sheet in sheets if sheet.name == table.sheet), logs.of(table, is_first=not readings)
        if any((table.file, table.sheet) == (other.file, other.sheet) for other in readings if other.use != "none"):
            continue  # a sheet that this file lacks, whose headers were those of another
        if new:
            log.note("Reading", f"it does not know {some([column.label for column in new])}, which was not used.")
        if content != saved.content:
            table = _for_another_file(table, sheet, log)
        before, after = table.columns, edited(table, log)
        columns = [
            replace(now, unit=with_meaning(now, now.meaning).unit)
            if now.meaning != old.meaning and now.unit == old.unit
            else now
            for old, now in zip(before, after.columns, strict=True)
        ]
        table = after.model_copy(update={"columns": columns})
        readings.append(with_senses(table, cut_table(sheet, table), log))
    known = {(table.file, table.sheet) for table in readings}
    for file, sheets in enumerate(files):
        for sheet in (sheet for sheet in sheets if (file, sheet.name) not in known and any(sheet.rows)):
            place = f"Sheet “{sheet.name}”" if sheet.name else "The table"
            logs.of_file(file).note(place, "the reading does not know it, so it was not read.")
            readings.append(TableReading(file=file, sheet=sheet.name))
    return readings


def _for_another_file(table: TableReading, sheet: Worksheet, log: ImportLog) -> TableReading:
    constants = dict(table.constants)
    if "name" in constants and "constant:name" not in log.choices:
        in_title = supplier_in_title(sheet, table.header_row)
        constants["name"] = in_title or confirm_supplier(constants["name"], "as in the saved reading", log)
    if factor := table.answers.get("factor:per_assembly"):
        log.note(
            "Reading", f"it multiplies the quantities by {factor[:8]} for one assembly. Check that this still holds."
        )
    answers = {key: value for key, value in table.answers.items() if key not in _OF_ONE_FILE}
    return table.model_copy(update={"last_row": None, "rows": {}, "answers": answers, "constants": constants})


def _located(table: TableReading, sheets: Sequence[Worksheet]) -> tuple[TableReading, list[Column]]:
    """Return the reading with its header and columns where they now are, and the columns that are new to it."""
    height = table.first_row - table.header_row
    for sheet in sorted(sheets, key=lambda sheet: sheet.name != table.sheet):
        sheet = sheet.transposed() if table.turned else sheet
        for top in dict.fromkeys([table.header_row, *range(1, SEARCHED_ROWS + 1)]) if table.header_row else [0]:
            if columns := _matched(table.columns, header_cells(sheet, top, top + height)):
                indexes = {column.index for column in columns}
                header = [(" ".join(cells), None) for cells in header_cells(sheet, top, top + height)]
                span = range(min(indexes) - 1, max(indexes) + 2)  # what lies beyond an empty column is another table
                labels = {column.label for column in columns}
                new = [
                    Column(c.index, f"{c.label} (new)" if c.label in labels else c.label, written=c.written)
                    for c in table_under(sheet, top, top + height, header).columns
                    if c.index not in indexes and c.index in span
                ]
                columns = sorted([*columns, *new], key=lambda column: column.index)
                changes = {"sheet": sheet.name, "header_row": top, "first_row": top + height}
                return table.model_copy(update=changes | {"columns": columns}), new
    used = [column.label for column in table.columns if column.meaning != NONE]
    raise refusal(
        "Reading", f"it does not fit this file, which lacks its headers {some(used, 12)}. Read the file without it."
    )


def _matched(columns: Sequence[Column], cells: Sequence[tuple[str, ...]]) -> list[Column]:
    """Return the columns at the indexes that their headers now have, or nothing if one that is used is missing."""
    if all(cells[column.index : column.index + 1] == [column.written] for column in columns):
        return list(columns)
    counts = Counter(cells)
    if any(
        column.supplier or not any(column.written) or counts[column.written] > 1
        for column in columns
        if column.meaning != NONE
    ):
        return []  # only their position tells such columns apart
    if any(column.meaning != NONE and not counts[column.written] for column in columns):
        return []
    found = [replace(column, index=cells.index(column.written)) for column in columns if counts[column.written] == 1]
    return found if any(column.meaning != NONE for column in found) else []
