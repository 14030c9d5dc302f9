"""Split a text file into cells."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import Any

from ...study import limits, refusal
from ..proposing.headers import recognise
from .cells import Cell, Worksheet
from .formula_guard import unguarded

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
_RULE = re.compile(r"(?m)^[ |+:]*[-=_]{3}[-=_ |+:]*(?=\r?$)")  # a line that a printed list draws under its header
_SAMPLE_ROWS = 80
_ENOUGH_FIELDS = 4  # a row that names so many is the header


def text_sheet(text: str, separator: str = "") -> Worksheet:
    """Split text at the separator, or else at whichever one, or aligned spaces, fits best. Raises InputError."""
    if text.lstrip().startswith(("<!", "<?", "<html", "<table", "%PDF")):
        raise refusal("File", "it is a web page, XML or PDF, not a table. Open it in Excel and save it as XLSX.")
    if declared := re.match(r'"?sep=(.)"?[,;]*(\r\n|\r|\n)', text):
        text = text[declared.end() :]
    csv.field_size_limit(limits.FILE_BYTES)
    text = _RULE.sub("", text)
    if not (separator := separator or (declared[1].strip('" ') if declared else "")):
        separator = max(SEPARATORS.values(), key=lambda each: _fit(text, each))
        if _fit_of(_aligned(text[:200_000], _SAMPLE_ROWS))[0] > _fit(text, separator)[0]:
            return Worksheet("", _aligned(text, None), separator=" ")
    rows: list[list[Cell]] = []
    cells, well_quoted = 0, _is_well_quoted(text, separator)
    for number, row in enumerate(_records(f"{text}\n", separator), start=1):
        if (cells := cells + len(row) + 1) > limits.CELLS:
            raise refusal(
                "File", f"it goes past the limit of {limits.CELLS:,} cells. Copy the list alone to a new file."
            )
        if not well_quoted and any("\n" in cell or "\r" in cell for cell in row):
            message = "a quotation mark opens there and runs over later lines, and not all are closed. Check them."
            raise refusal(f"Row {number}", message)
        rows.append([unguarded(cell) for cell in row])
    return Worksheet("", rows, separator=separator)


def _records(text: str, separator: str, *, strict: bool = False) -> Any:
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(text: str, separator: str) -> tuple[int, int, int]:
    return _fit_of(list(islice(_records(text[:200_000], separator), _SAMPLE_ROWS)))


def _fit_of(rows: Sequence[Sequence[Any]]) -> tuple[int, int, int]:
    """Return the most fields that a row names, how many rows have the usual width, and that width."""
    known = 0
    for row in (row for row in rows if len(row) > 1):
        if (known := max(known, len({found.field for c in row[:300] if (found := recognise(c))}))) >= _ENOUGH_FIELDS:
            break
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width, count = next(iter(widths.most_common(1)), (0, 0))
    return known if known > 1 else 0, count, width


def _is_well_quoted(text: str, separator: str) -> bool:
    try:
        deque(_records(re.sub(r'" +', '"', text), separator, strict=True), maxlen=0)
    except csv.Error:
        return False
    return True


def _aligned(text: str, most: int | None) -> list[list[Cell]]:
    """Cut the rows where all the lines of the table have a space. Titles and notes stay in one cell."""
    lines = [line.expandtabs()[:2000].rstrip() for line in islice(io.StringIO(text, newline=None), most)]
    pieces = [re.split(r" {2,}", line.strip()) for line in lines]
    by_gaps = {len(cells) for cells in pieces if any(cells)}
    if len({len(line.split()) for line in lines if line}) == 1 and (len(by_gaps) > 1 or by_gaps == {1}):
        pieces = [line.split() for line in lines]  # as many words in every line, so single spaces divide them too
    widest = max(map(len, pieces), default=0)
    if widest < 2 or widest * len(lines) > limits.CELLS:
        return []
    inside = [len(cells) > max(1, widest / 2) for cells in pieces]
    cuts = _cuts(line for line, counts in zip(lines, inside, strict=True) if counts)
    if len(cuts) <= widest:  # they do not line up, so only the gaps tell the cells apart
        return [[*cells] for cells in pieces]
    first = inside.index(True)
    return [
        [line[start:end].strip() for start, end in pairwise(cuts)]
        if number >= first and not any(line[cut - 1 : cut].strip() for cut in cuts[1:-1])
        else [line.strip()]
        for number, line in enumerate(lines)
    ]


def _cuts(lines: Iterable[str]) -> list[int]:
    """Return where each column starts, and the end. One space between the words of a name divides nothing."""
    filled = {at for line in lines for cell in re.finditer(r"\S+(?: \S+)*", line) for at in range(*cell.span())}
    return [0, *sorted(at for at in filled if at - 1 not in filled)[1:], max(filled) + 1]
