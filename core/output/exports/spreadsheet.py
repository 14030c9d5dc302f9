"""CSV files and workbooks that open cleanly in Excel, and in which text stays text."""

from __future__ import annotations

import csv
import io
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from ...files.tables.formula_guard import guarded

if TYPE_CHECKING:
    from pandas import DataFrame

Rows = list[list[Any]]
_CELL_LENGTH = 32_767
_HEADER_STYLE = {"bold": True, "bg_color": "#E8EDF2", "bottom": 1, "text_wrap": True, "valign": "top"}
_DEVICES = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)", re.IGNORECASE)  # file names that Windows reserves


def tidied(cell: Any) -> Any:
    """Drop the noise from a float: keep eight significant digits, or two decimals if that is more. NaN becomes None."""
    if not isinstance(cell, float):
        return cell
    if math.isnan(cell):
        return None
    return round(cell, 2) if abs(cell) >= 1e6 else float(f"{cell:.8g}")


def csv_bytes(table: DataFrame) -> bytes:
    """Write a DataFrame as `csv_of_rows` does, without its index."""
    return csv_of_rows(_rows(table))


def csv_of_rows(rows: Rows) -> bytes:
    """Write rows as CSV in UTF-8 with a byte-order mark.

    Text that Excel would run as a formula gets an apostrophe, which our own reader takes off again.
    """
    text = io.StringIO()
    csv.writer(text).writerows([guarded(c) if isinstance(c, str) else c for c in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", errors="replace")


def workbook_bytes(tables: Mapping[str, DataFrame]) -> bytes:
    """Write an XLSX file with a sheet for each table. The index is not written."""
    return sheets_bytes({title: _rows(table) for title, table in tables.items()}, {})


def sheets_bytes(sheets: Mapping[str, Sequence[Sequence[Any]]], formats: Mapping[tuple[str, int, int], dict]) -> bytes:
    """Write an XLSX file from rows of plain values, headers first. `formats` styles cells by (sheet, row, column)."""
    import xlsxwriter

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        made: dict[str, Any] = {}  # one Format object for each distinct style
        for title, rows in sheets.items():
            sheet = book.add_worksheet(_sheet_name(title, (sheet.name for sheet in book.worksheets())))
            sheet.freeze_panes(1, 0)
            widths: dict[int, int] = {}
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if cell is None:
                        continue
                    style = formats.get((title, row, column), {}) if row else _HEADER_STYLE
                    if (key := str(style)) not in made:
                        made[key] = book.add_format(style)
                    _write(sheet, row, column, cell, made[key])
                    widest = 100 if row and style.get("text_wrap") else 48
                    width = min(len(cell), widest) if isinstance(cell, str) else 12
                    widths[column] = max(widths.get(column, 8), width)
            for column, width in widths.items():
                sheet.set_column(column, column, width + 2)
    return output.getvalue()


def file_name(text: str, suffix: str) -> str:
    """Return a name that every system accepts for a download, such as `file_name(study.name, ".csv")`."""
    stem = re.sub(r"[\W_]+", "-", text).strip("-").lower()[:60].rstrip("-") or "study"
    return f"{stem}{'-study' if _DEVICES.fullmatch(stem) else ''}.{suffix.lstrip('.')}"


def _rows(table: DataFrame) -> Rows:
    cells = table.astype(object).where(table.notna(), None)
    return [[str(name) for name in table.columns], *([_plain(c) for c in row] for row in cells.to_numpy())]


def _plain(cell: Any) -> Any:
    """Turn a NumPy scalar into a Python value, and anything that is no number or text into text."""
    if hasattr(cell, "item") and not getattr(cell, "ndim", 0):
        cell = cell.item()
    return cell if cell is None or isinstance(cell, str | int | float) else str(cell)


def _write(sheet: Any, row: int, column: int, cell: Any, style: Any) -> None:
    if isinstance(cell, bool):
        sheet.write_boolean(row, column, cell, style)
    elif isinstance(cell, int | float) and math.isfinite(cell):
        sheet.write_number(row, column, _Exact(cell), style)
    else:
        text = str(cell).encode(errors="replace").decode()[:_CELL_LENGTH]
        # XlsxWriter copies text of this form into the file as markup; written in three runs, it stays text.
        if text.startswith("<r>") and text.endswith("</r>"):
            sheet.write_rich_string(row, column, text[0], text[1:-1], text[-1], style)
        else:
            sheet.write_string(row, column, text, style)


class _Exact(float):
    """A float that is written in full. XlsxWriter keeps 16 digits, and some numbers need 17 to read back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).removesuffix(".0")


def _sheet_name(title: str, taken: Iterable[str]) -> str:
    """Return a sheet name that Excel accepts and that is not yet `taken`."""
    used = {name.casefold() for name in taken} | {"history"}  # Excel reserves that one
    stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:31].strip("' ") or "Sheet"
    names = (stem if number == 1 else f"{stem[:26]} ({number})" for number in range(1, len(used) + 2))
    return next(name for name in names if name.casefold() not in used)
