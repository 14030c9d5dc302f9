"""Reading the earthquakes of one USGS export, also after Excel has saved it."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from math import nan

import numpy as np

from ...history.earthquakes import GREATEST_MAGNITUDE, LEAST_MAGNITUDE
from ...history.strikes import Floats
from ...study import InputError, Problem, limits, refusal
from ...study.history import HOW_TO_EXPORT
from ...study.problems import some
from ..questions import ImportLog, rows_text
from ..tables.cells import text_of
from ..tables.decoding import decoded
from ..tables.numbers import is_missing
from ..tables.sheets import text_sheet
from ..workbooks.opening import is_workbook, workbook_sheets

_NEEDED = ("time", "latitude", "longitude", "depth", "mag")
_OTHER_HEADERS = {"magnitude": "mag", "lat": "latitude", "lon": "longitude", "date": "time", "depth/km": "depth"}
_RANGES = {"latitude": (-90, 90), "longitude": (-360, 360), "depth": (-10, 1000), "mag": (-3, GREATEST_MAGNITUDE)}
_USUAL_DEPTH = 10  # km, which the USGS also gives where it cannot tell
_EXCEL_1970 = 25_569
_LOCAL_DATE = re.compile(
    r"(\d{1,4})([./-])(\d\d?)[./-](\d{1,4})(?: +(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)? *([ap]m)?)?", re.I
)


def earthquakes_in(content: bytes, name: str, log: ImportLog) -> tuple[Floats, list[str]]:
    """Return rows of (day since 1970, latitude, longitude, depth, magnitude), and the name of each one's place.

    Rows that are left out are noted in `log`. Raises InputError if the file is no catalogue, or has a ruined value.
    """
    place = f"Catalogue “{name}”"
    numbers, cells = _columns(content, place)
    kinds = np.array([text.casefold() or "earthquake" for text in cells.get("type", [""] * len(numbers))], dtype=object)
    real = kinds == "earthquake"
    readers = dict.fromkeys(_NEEDED, _number) | {"time": _day_reader(cells["time"], place)}
    table = np.array([[readers[key](text) for text in cells[key]] for key in _NEEDED]).T
    problems = []
    for key, values in zip(_NEEDED, table.T, strict=True):
        low, high = _RANGES.get(key, (-719_000, 400_000))
        odd = np.flatnonzero(real & ~((values >= low) & (values <= high)))
        if bad := [row for row in odd if not is_missing(cells[key][row])]:
            cause = f"“{cells[key][bad[0]][:40]}” is no {'magnitude' if key == 'mag' else key}"
            remedy = "A spreadsheet may have changed it: use the file as it was downloaded."
            problems.append(Problem(f"{place}, {rows_text([numbers[row] for row in bad])}", f"{cause}. {remedy}"))
    if problems:
        raise InputError(problems)
    whole = ~np.isnan(table[:, [0, 1, 2, 4]]).any(axis=1)
    used = real & whole & (table[:, 4] >= LEAST_MAGNITUDE)
    for rows, tell, text in (
        (~real, log.routine, f"left out, since they are not earthquakes ({some(sorted(set(kinds[~real])), 3)})."),
        (real & ~whole, log.note, "left out, since the time, the position or the magnitude is blank."),
        (real & whole & ~used, log.routine, f"left out, as below magnitude {LEAST_MAGNITUDE:g}."),
        (used & np.isnan(table[:, 3]), log.note, f"the depth is blank, and was taken as {_USUAL_DEPTH} km."),
    ):
        if rows.any():
            tell(f"{place}, {rows_text([numbers[row] for row in np.flatnonzero(rows)], 4)}", text)
    if not used.any():
        raise refusal(place, f"it has no earthquake of magnitude {LEAST_MAGNITUDE:g} or more. {HOW_TO_EXPORT}")
    table[:, 2], table[:, 3] = (table[:, 2] + 180) % 360 - 180, np.nan_to_num(table[:, 3], nan=_USUAL_DEPTH)
    names = cells.get("place", [""] * len(numbers))
    return table[used], [_region(names[row]) for row in np.flatnonzero(used)]


def _columns(content: bytes, place: str) -> tuple[list[int], dict[str, list[str]]]:
    """Return the numbers of the data rows, and their cells by header. A header that is repeated is skipped."""
    if len(content) > limits.FILE_BYTES:
        raise refusal(place, f"it is past the limit of {limits.FILE_BYTES >> 20} MB. {HOW_TO_EXPORT}")
    try:
        sheets = workbook_sheets(content) if is_workbook(content) else [text_sheet(decoded(content, ImportLog()))]
    except InputError as error:
        raise InputError(Problem(place, problem.message) for problem in error.problems) from None
    lacking = list(_NEEDED)
    for sheet in sheets:
        rows = sheet.rows
        if rows and rows[0] and ",latitude," in text_of(rows[0][0]).casefold():  # Excel kept each line in one cell
            rows = text_sheet("\n".join(";".join(filter(None, map(text_of, row))) for row in rows)).rows
        for start, row in enumerate(rows[:20]):
            header = [_OTHER_HEADERS.get(key, key) for key in (text_of(cell).casefold() for cell in row)]
            if not (absent := [key for key in _NEEDED if key not in header]):
                body = {n: r for n, r in enumerate(rows[start:], start + 1) if any(r) and r[1:] != row[1:]}
                at = {key: header.index(key) for key in (*_NEEDED, "place", "type") if key in header}
                return [*body], {k: [text_of(r[i]) if i < len(r) else "" for r in body.values()] for k, i in at.items()}
            lacking = min(lacking, absent, key=len)
    raise refusal(place, f"it is not an earthquake catalogue: it has no column {some(lacking)}. {HOW_TO_EXPORT}")


def _number(text: str) -> float:
    try:
        return float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        return nan


def _day_reader(texts: list[str], place: str) -> Callable[[str], float]:
    """Return a function that reads one time as a day since 1970, or as NaN.

    Whether local dates start with the day or the month is decided from the whole column.
    """
    local = [found for text in texts if (found := _LOCAL_DATE.fullmatch(text)) and len(found[1]) < 3]
    day_first = any(int(found[1]) > 12 or found[2] == "." for found in local)
    if not day_first and all(int(found[3]) <= 12 for found in local) and any(f[1] != f[3] for f in local):
        cause = f"“{local[0][0]}” could start with its day or its month"
        raise refusal(place, f"{cause}. A spreadsheet may have changed it: use the file as it was downloaded.")

    def day_of(text: str) -> float:
        try:
            if found := _LOCAL_DATE.fullmatch(text):
                moment = _local_time(found, day_first)
            elif (serial := _number(text)) > 3000:
                return serial - _EXCEL_1970
            else:
                moment = datetime.fromisoformat(text.removesuffix(" UTC"))
        except ValueError:
            return nan
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / 86_400

    return day_of


def _local_time(found: re.Match[str], day_first: bool) -> datetime:
    first, second, third, hour, minute = (int(found[group] or 0) for group in (1, 3, 4, 5, 6))
    if first > 99:
        year, month, day = first, second, third
    elif day_first:
        day, month, year = first, second, third
    else:
        month, day, year = first, second, third
    if year < 100:
        year += 2000 if year < 50 else 1900
    if half_of_day := found[7]:
        hour = hour % 12 + (12 if half_of_day.lower() == "pm" else 0)
    return datetime(year, month, day, hour, minute)


def _region(place: str) -> str:
    """Shorten a place such as “12 km NNE of Hualien City, Taiwan” to “Hualien City, Taiwan”."""
    return re.sub(r"^\d+ ?km [NESW]{1,3} of ", "", place)[:80]
