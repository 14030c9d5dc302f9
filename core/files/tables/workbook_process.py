"""Run as a script: a workbook on standard input, and its sheets as JSON on standard output.

A damaged workbook can make the native reader abort or exhaust the memory, so it gets a process of its own.
"""

import contextlib
import io
import json
import re
import sys
import zipfile
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 3 * 2**30
_ROWS_FOR_FORMATS = 120


def main(most_cells: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    content = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    percentages = _percent_columns(content)
    sheets = []
    for entry in book.sheets_metadata:
        if entry.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(entry.name)
            last_row, last_column = sheet.end or (0, 0)
            most_cells -= (last_row + 1) * (last_column + 1)
            sheets.append(
                {
                    "name": entry.name,
                    "rows": sheet.to_python(skip_empty_area=False) if most_cells >= 0 else None,
                    "hidden": entry.visible != SheetVisibleEnum.Visible,
                    "merged": sheet.merged_cell_ranges or [],
                    "percent_columns": percentages.get(entry.name, []),
                }
            )
    sys.stdout.write(json.dumps(sheets, default=str))


def _percent_columns(content: bytes) -> dict[str, list[int]]:
    """The columns of an XLSX file that are formatted as percentages. The fast reader does not give formats."""
    with contextlib.suppress(Exception):  # without them, the user is asked
        if re.search(rb'numFmtId="(9|10)"|%', zipfile.ZipFile(io.BytesIO(content)).read("xl/styles.xml")):
            import openpyxl

            book: Any = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {
                sheet.title: [
                    cell.column - 1
                    for row in sheet.iter_rows(max_row=_ROWS_FOR_FORMATS, max_col=500)
                    for cell in row
                    if isinstance(cell.value, int | float) and "%" in re.sub(r'".*?"|\\.', "", cell.number_format)
                ]
                for sheet in book.worksheets
            }
    return {}


if __name__ == "__main__":
    main(int(sys.argv[1]))
