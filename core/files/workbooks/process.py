"""Run as a script: a workbook on standard input, and its sheets as JSON on standard output.

A damaged workbook can make the native reader abort or exhaust the memory, so it gets a process of its own.
"""

import contextlib
import io
import json
import runpy
import sys
from pathlib import Path
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

_MEMORY = 3 * 2**30


def main(most_cells: int, wanted: str | None) -> None:
    """Load the sheets while they fit, the `wanted` one and then the smallest first. The others get no rows."""
    with contextlib.suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (_MEMORY, _MEMORY))
    content = sys.stdin.buffer.read()
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    looks: dict[str, dict[str, Any]] = runpy.run_path(str(Path(__file__).with_name("looks.py")))["looks_of"](content)
    sheets: list[dict[str, Any]] = [
        {"name": entry.name, "hidden": entry.visible != SheetVisibleEnum.Visible, "rows": None, "size": (0, 0)}
        | looks.get(entry.name, {})
        for entry in book.sheets_metadata
        if entry.typ == SheetTypeEnum.WorkSheet
    ]
    for found in sorted(sheets, key=lambda found: (found["name"] != wanted, _cells(found["size"]))):
        if _cells(found["size"]) <= most_cells:
            sheet = book.get_sheet_by_name(found["name"])
            found["size"] = [last + 1 for last in sheet.end or (0, 0)]
            if _cells(found["size"]) <= most_cells:
                most_cells -= _cells(found["size"])
                found |= {"rows": sheet.to_python(skip_empty_area=False), "merged": sheet.merged_cell_ranges or []}
    sys.stdout.write(json.dumps(sheets, default=str))


def _cells(size: Any) -> int:
    return size[0] * size[1]


if __name__ == "__main__":
    main(int(sys.argv[1]), json.loads(sys.argv[2]))
