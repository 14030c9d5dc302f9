"""Open a workbook as sheets of cells, within the limits of size, time and memory."""

import io
import json
import re
import sys
import zipfile
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from ...study import InputError, limits, refusal
from ..tables.cells import UNCALCULATED, Cell, Formatted, Worksheet, letters
from ..vocabulary import word_table
from .watching import watched_output

_OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_READING_SECONDS = 120
_MEMORY = 3 * 2**30
_FORMAT_PART = re.compile(r'\[\$([^\]]*)\]|"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|General|([%$€£¥₹₩]|[^\x00-\x7f])|(;.*)')


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_WORKBOOK))


@lru_cache(maxsize=2)
def workbook_sheets(content: bytes, wanted: str | None = None) -> list[Worksheet]:
    """Return the sheets of an XLSX, XLS or ODS file, or raise InputError. Cells merged downward each get the value."""
    if not content.startswith(_OLD_WORKBOOK):
        _refuse_oversized(content)
    script = str(Path(__file__).with_name("process.py"))
    command = [sys.executable, "-P", script, str(limits.CELLS), json.dumps(wanted)]
    if (output := watched_output(command, content, _READING_SECONDS, _MEMORY)) is None:
        raise _unreadable()
    return [_sheet(found) for found in json.loads(output)]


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


def _sheet(found: dict[str, Any]) -> Worksheet:
    if (rows := found["rows"]) is None:
        height, width = found["size"]
        return Worksheet(found["name"], [], found["hidden"], too_far=f"{letters(width - 1)}{height}")
    for code, cells in found.get("formats", {}).items():
        unit, digits = _unit_shown(code), len(code) if set(code) == {"0"} else 0
        for row, column, value in _present(rows, cells) if unit or digits else ():
            if isinstance(value, float):
                rows[row][column] = cell = Formatted(value)
                cell.unit, cell.digits = unit, digits
    for row, column in found.get("uncalculated", ()):
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = UNCALCULATED
    for (top, left), (bottom, _) in found["merged"]:
        for row, _, _ in _present(rows, [(row, left) for row in range(top + 1, min(len(rows), bottom + 1))]):
            rows[row][left] = rows[top][left]
    hidden_rows = frozenset(row + 1 for row in found.get("hidden_rows", ()))
    return Worksheet(found["name"], rows, found["hidden"], "", hidden_rows, frozenset(found.get("hidden_columns", ())))


def _present(rows: list[list[Cell]], cells: list[tuple[int, int]]) -> Iterator[tuple[int, int, Cell]]:
    return ((row, column, rows[row][column]) for row, column in cells if row < len(rows) and column < len(rows[row]))


@lru_cache(maxsize=1024)
def _unit_shown(code: str) -> str:
    """Return the words and signs that a number format adds. A quoted % does not multiply, and so is spelled out."""
    shown = []
    for currency, quoted, escaped, sign, _ in _FORMAT_PART.findall(code):
        named = word_table("currencies")["excel"].get(currency.replace("￥", "¥")) or currency.partition("-")[0]
        shown.append(f" {named} " if named else sign or (quoted + escaped).replace("%", " percent "))
    text = "".join(shown).strip(" ()-+")
    # Commas after the last digit show thousands or millions, and the word for them does not apply to the value.
    return (
        re.sub(r"(?i)\b(k|mm?|mn|mio|tsd|bn?)\b\.?", "", text).strip() if re.search(r"[0#],+(?![,0#?])", code) else text
    )


def _unreadable() -> InputError:
    return refusal(
        "File",
        "it cannot be opened as a workbook. It may be damaged, locked with a password, or another kind of document. "
        "Open it in Excel and save it again as XLSX or CSV.",
    )
