"""Parse dates as exports spell them. The order of day, month and year is proved by the file, or asked."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from datetime import date
from functools import cache, lru_cache

from ...places.spelling import words
from ..questions import ImportLog
from ..reading import Column
from .numbers import is_missing
from .table import Table

DAY_FIRST, MONTH_FIRST, YEAR_FIRST = "day-first", "month-first", "year-first"
Days = dict[int, int]  # by row number: the date's ordinal
_LANGUAGES = ("en", "de", "fr", "es", "pt", "it", "nl", "pl", "tr")
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_YEARS = range(1971, 2070)  # outside these, a date is an export's way to say "none"
_FEWEST_SWAPPED = 5  # distinct dates; fewer may all fall early in their months by chance
_EXCEL_ZERO = date(1899, 12, 30).toordinal()
_TIME = re.compile(r"(?:(?<=\d)T|[\s,]+)(?:[上下]午|午[前後]|오[전후])?\s*\d{1,2}:\d\d.*$")
_YEAR_FIRST = re.compile(r"(\d{4})\s*[-/.年년]\s*(\d{1,2})(?:\s*[-/.月월]\s*(\d{1,2}))?\s*[月월日일.]?")
_COMPACT = re.compile(r"(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d{1,2})\s*([-/. ])\s*(\d{1,2})\s*[-/. ]\s*(\d{4}|\d\d)\.?")
_MONTH_AND_YEAR = re.compile(r"(\d{1,2})[-/.](\d{4})")


@lru_cache(maxsize=2**15)
def readings(text: str) -> Mapping[str, int]:
    """Return the ordinal of the date if the day comes first, and if the month does. It is empty for no date."""
    text = _TIME.sub("", unicodedata.normalize("NFKC", text[:60]).strip().lstrip("'"))
    if found := _YEAR_LAST.fullmatch(text):
        first, second, year = int(found[1]), int(found[3]), _year(found[4])
        days = {DAY_FIRST: _day(year, second, first), MONTH_FIRST: _day(year, first, second)}
        return {order: day for order, day in days.items() if day}
    day = None
    if found := _YEAR_FIRST.fullmatch(text) or _COMPACT.fullmatch(text):
        day = _day(int(found[1]), int(found[2]), int(found[3] or 15))
    elif found := _MONTH_AND_YEAR.fullmatch(text):
        day = _day(int(found[2]), int(found[1]), 15)
    elif re.fullmatch(r"\d{5}([.,]\d+)?", text):  # Excel's count of days, from a cell that lost its format
        day = _EXCEL_ZERO + int(text[:5])
        day = day if date.fromordinal(day).year in _YEARS else None
    elif found := re.fullmatch(r"([^\W\d]+)\.?[-'](\d\d)", text):  # "Jun-23", as Excel and Oracle write a month
        day = _with_month_name(f"15 {found[1]} {_year(found[2])}")
    else:
        day = _with_month_name(text)
    return {DAY_FIRST: day, MONTH_FIRST: day} if day else {}


def read_dates(table: Table, columns: Mapping[str, Column], log: ImportLog) -> dict[str, Days]:
    """Return each column's dates by row. Cells that hold none are left out, and pointed out."""
    texts = {key: table.texts(column) for key, column in columns.items()}
    for key, cells in texts.items():
        if (spelt := _year_first(set(cells.values()))) and _year_comes_first(table, columns[key], spelt, log):
            texts[key] = {number: spelt.get(text, text) for number, text in cells.items()}
        if (back := _swapped_back(set(cells.values()))) and _were_swapped(table, columns[key], back, log):
            texts[key] = {number: back.get(text, text) for number, text in texts[key].items()}
    orders = _orders(table, columns, texts, log)
    found: dict[str, Days] = {}
    for key, cells in texts.items():
        days = {text: _settled(text, orders.get(key, {})) for text in set(cells.values())}
        found[key] = {number: day for number, text in cells.items() if (day := days[text])}
        if unread := [number for number, text in cells.items() if not (days[text] or is_missing(text))]:
            common = Counter(cells[number][:40] for number in unread).most_common(2)
            examples = " or ".join(f"“{text}”" for text, _ in common)
            message = f"there is no date in {len(unread):,} of its cells, which say {examples}. They count as empty."
            log.note(table.place(unread[:3], columns[key]), message)
    return found


def spelled(day: int) -> str:
    """Return a date such as "4 Mar 2024", which nobody can take for April."""
    when = date.fromordinal(day)
    return f"{when.day} {_MONTHS[when.month - 1]} {when.year}"


def _year_first(texts: set[str]) -> dict[str, str]:
    """Return each date such as 25/01/04 as 2025-01-04. It is empty unless all of that form make sense so."""
    matches = (_YEAR_LAST.fullmatch(_TIME.sub("", text)) for text in texts)
    short = {text: found for text, found in zip(texts, matches, strict=True) if found and len(found[4]) == 2}
    days = {text: _day(_year(found[1]), int(found[3]), int(found[4])) for text, found in short.items()}
    return {text: str(date.fromordinal(day)) for text, day in days.items() if day} if all(days.values()) else {}


def _year_comes_first(table: Table, column: Column, spelt: Mapping[str, str], log: ImportLog) -> bool:
    """Ask if the dates span far fewer years with the year first, and return True if that is the answer."""
    if "dates" in log.choices:
        return log.choices["dates"] == YEAR_FIRST
    usual = [day for text in spelt if (day := _settled(text, {}))]
    other = [date.fromisoformat(text).toordinal() for text in spelt.values()]
    if len(usual) == len(spelt) and max(usual) - min(usual) < max(5 * 365, 3 * (max(other) - min(other))):
        return False
    example = min(spelt)
    text = f"“{example}” was read as {spelled(min(other))}, since the dates would otherwise be spread over many years."
    options = {order: f"The {order.split('-')[0]} comes first" for order in (YEAR_FIRST, DAY_FIRST, MONTH_FIRST)}
    return log.ask("dates", table.place(column=column), text, options, YEAR_FIRST) == YEAR_FIRST


def _swapped_back(texts: set[str]) -> dict[str, str]:
    """Return the dates with day and month exchanged, if a spreadsheet of another country seems to have read them.

    It turns 12/06/2023 into a date in December, and leaves 29/06/2023 as text. So no date has a day above 12, and
    every text has one.
    """
    converted = {text: found for text in texts if (found := re.match(r"(\d{4})-(\d\d)-(\d\d)\b", text))}
    left = [readings(text) for text in texts if _YEAR_LAST.match(text)] if len(converted) >= _FEWEST_SWAPPED else []
    if not left or any(len(days) != 1 for days in left) or any(int(found[3]) > 12 for found in converted.values()):
        return {}
    return {text: f"{found[1]}-{found[3]}-{found[2]}" for text, found in converted.items()}


def _were_swapped(table: Table, column: Column, back: Mapping[str, str], log: ImportLog) -> bool:
    example = max(back, key=lambda text: (text[:10] != back[text], text))
    text = f"a spreadsheet seems to have swapped days and months, so {example[:10]} was read as {back[example]}."
    options = {"yes": "Swap them back", "no": "They are right as they are"}
    return log.ask("swapped_dates", table.place(column=column), text, options, "yes", rewrite=True) == "yes"


def _settled(text: str, orders: Mapping[str, str]) -> int | None:
    days = readings(text)
    return days.get(orders.get(_mark(text), DAY_FIRST)) or next(iter(days.values()), None)


def _mark(text: str) -> str:
    return found[0] if (found := re.search(r"[-/. ]", unicodedata.normalize("NFKC", text))) else ""


def _orders(
    table: Table, columns: Mapping[str, Column], texts: Mapping[str, Mapping[int, str]], log: ImportLog
) -> dict[str, dict[str, str]]:
    """Return which comes first, by column and separator: 3.4.24 and 3/4/24 seldom come from one system."""
    proofs: dict[tuple[str, str], dict[str, str]] = defaultdict(dict)  # under no column, those of the whole file
    doubts: dict[tuple[str, str], tuple[str, int]] = {}
    for key, cells in texts.items():
        for text, number in {text: number for number, text in reversed(list(cells.items()))}.items():
            if len(days := readings(text)) == 1:
                proofs[key, _mark(text)][next(iter(days))] = proofs["", _mark(text)][next(iter(days))] = text
            elif len(set(days.values())) > 1:
                doubts[key, _mark(text)] = text, number
    orders: dict[str, dict[str, str]] = defaultdict(dict)
    told = set()
    for (key, mark), (text, number) in sorted(doubts.items(), key=lambda doubt: doubt[0][1] == "."):
        proved, days, place = proofs[key, mark] or proofs["", mark], readings(text), table.place([number], columns[key])
        if len(proved) == 1:
            ((order, proof),) = proved.items()
            if (mark, order) not in told:
                log.routine(place, f"“{text}” was read as {spelled(days[order])}, since the file also has “{proof}”.")
            told.add((mark, order))
        else:
            options = {order: f"{spelled(day)}: the {order.split('-')[0]} comes first" for order, day in days.items()}
            question = f"“{text}” could be {spelled(days[DAY_FIRST])} or {spelled(days[MONTH_FIRST])}."
            if proved:
                question += f" The file has both kinds: “{proved[DAY_FIRST]}” and “{proved[MONTH_FIRST]}”."
            likely = DAY_FIRST if mark == "." and not proved else None
            if likely:
                question += " With points, the day was taken to come first."
            order = log.ask("dates", place, question, options, likely) or DAY_FIRST
        orders[key][mark] = order
    return orders


def _year(digits: str) -> int:
    return int(digits) if len(digits) > 2 else int(digits) + (2000 if int(digits) < 70 else 1900)


def _day(year: int, month: int, day: int) -> int | None:
    with suppress(ValueError):
        return date(year, month, day).toordinal() if year in _YEARS else None
    return None


def _with_month_name(text: str) -> int | None:
    """Parse a date such as "2-Jun-06", "June 2nd, 2006", "2 de junio de 2006" or "Jun 2006"."""
    pieces = words(re.sub(r"(?<=\d)(?=[^\W\d])|(?<=[^\W\d])(?=\d)", " ", text))
    numbers = [piece for piece in pieces if piece.isascii() and piece.isdigit()]
    if len(numbers) not in (1, 2) or len(pieces) > 7 or max(map(len, numbers)) > 4:
        return None
    if not (months := [_months()[piece] for piece in pieces if piece in _months()]):
        return None
    if len(numbers) == 1:
        return _day(int(numbers[0]), months[-1], 15)
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _day(_year(year), months[-1], int(day))  # the last, since "mar" may be a Tuesday before it


@cache
def _months() -> dict[str, int]:
    """Return the number of each month's name, and of its first three letters where those leave no doubt."""
    names = dict(_month_names())
    starts = defaultdict(set)
    for name, month in names.items():
        starts[name[:3]].add(month)
    short = {start: min(months) for start, months in starts.items() if len(months) == 1}
    return short | names | {"sept": 9, "mrz": 3, "maerz": 3, "janner": 1}


def _month_names() -> Iterator[tuple[str, int]]:
    from babel.dates import get_month_names

    for language in reversed(_LANGUAGES):
        for names in (
            get_month_names("wide", "format", language),
            get_month_names("wide", "stand-alone", language),
            get_month_names("abbreviated", "format", language),
        ):
            for month, name in names.items():
                yield words(name)[-1], month
