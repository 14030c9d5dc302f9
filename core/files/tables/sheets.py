"""Workbooks and delimited text as plain grids of cells."""

import csv
import io
import json
import re
import subprocess
import sys
import zipfile
from collections import Counter, deque
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from ...study import InputError, limits, refusal
from ..suppliers.headers import recognise
from .formula_guard import unguarded

Cell = str | float | bool  # an empty one is ""
_SEPARATORS = ",;\t|"
_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_READING_SECONDS = 120


@dataclass(frozen=True)
class Sheet:
    name: str  # empty for a text file
    rows: list[list[Cell]]
    hidden: bool = False
    separator: str = ""  # of a text file
    percent_columns: frozenset[int] = frozenset()


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_WORKBOOK))


@lru_cache(maxsize=2)
def workbook_sheets(content: bytes) -> list[Sheet]:
    """The sheets of an XLSX, XLS or ODS file. Cells that are merged down a column each get the value."""
    if not content.startswith(_OLD_WORKBOOK):
        _refuse_oversized(content)
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")), str(limits.CELLS)]
    try:
        reader = subprocess.run(command, input=content, capture_output=True, timeout=_READING_SECONDS, check=True)
    except subprocess.SubprocessError:
        raise _unreadable() from None
    return [_sheet(**found) for found in json.loads(reader.stdout)]


def text_sheet(text: str) -> Sheet:
    """Delimited text. The separator is the one under which the headers make most sense."""
    if text.lstrip().startswith(("<!", "<?", "<html", "<table", "%PDF")):
        raise refusal("File", "it is a web page, XML or PDF, not a table. Open it in Excel and save it as XLSX.")
    if declared := re.match(r'"?sep=(.)"?[,;]*(\r\n|\r|\n)', text):
        text = text[declared.end() :]
    csv.field_size_limit(limits.FILE_BYTES)
    separator = declared[1] if declared and declared[1] not in '" ' else max(_SEPARATORS, key=lambda s: _fit(text, s))
    rows: list[list[Cell]] = []
    cells, well_quoted = 0, _is_well_quoted(text, separator)
    for number, row in enumerate(_records(f"{text}\n", separator), start=1):
        if (cells := cells + len(row) + 1) > limits.CELLS:
            raise _too_many_cells("File")
        if not well_quoted and any("\n" in cell or "\r" in cell for cell in row):
            message = "a quotation mark opens there and runs over later lines, and not all are closed. Check them."
            raise refusal(f"Row {number}", message)
        rows.append([unguarded(cell) for cell in row])
    return Sheet("", rows, separator=separator)


def _records(text: str, separator: str, *, strict: bool = False) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(text: str, separator: str) -> tuple[int, int]:
    rows = list(islice(_records(text[:200_000], separator), 80))
    known = max((len({found.field for c in row[:300] if (found := recognise(c))}) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return known if known > 1 else 0, max(widths.values(), default=0)


def _is_well_quoted(text: str, separator: str) -> bool:
    try:
        deque(_records(re.sub(r'" +', '"', text), separator, strict=True), maxlen=0)
    except csv.Error:
        return False
    return True


def _refuse_oversized(content: bytes) -> None:
    size = 0
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except Exception:  # a damaged archive fails in many ways
        raise _unreadable() from None
    if size > limits.UNPACKED_BYTES:
        most = limits.UNPACKED_BYTES >> 20
        raise refusal("File", f"it unpacks to {size >> 20:,} MB, past the limit of {most} MB. Save the list alone.")


def _sheet(name: str, rows: Any, hidden: bool, merged: Any, percent_columns: list[int]) -> Sheet:
    if rows is None:
        raise _too_many_cells(f"Sheet “{name}”")
    for (top, left), (bottom, _) in merged:
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row):
                row[left] = rows[top][left]
    return Sheet(name, rows, hidden, "", frozenset(percent_columns))


def _too_many_cells(place: str) -> InputError:
    return refusal(place, f"it goes past the limit of {limits.CELLS:,} cells. Copy the list alone to a new file.")


def _unreadable() -> InputError:
    return refusal(
        "File",
        "it cannot be opened as a workbook. It may be damaged, locked with a password, or another kind of document. "
        "Open it in Excel and save it again as XLSX or CSV.",
    )
