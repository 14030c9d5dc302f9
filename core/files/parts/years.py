"""Histories that give a year, and perhaps a month, in columns of their own and no date."""

import re
from dataclasses import replace

from ..questions import ImportLog
from ..tables.table import Table
from ..vocabulary import key_of
from .columns import DATES, listed, part_columns
from .rows import with_cells

_YEAR = re.compile(r"(?:FY ?)?((?:19|20)\d\d)")


def with_years_as_dates(table: Table, log: ImportLog) -> Table:
    """The column of years becomes one of dates: the first of the month, or the last of the year."""
    year, month = (next((c for c in table.columns if key_of(c.label) in listed(k)), None) for k in ("year", "month"))
    if not year or year.label in log.choices.values():
        return table
    own = part_columns(table, ImportLog(log.choices))
    years = {number: found[1] for number, text in table.texts(year).items() if (found := _YEAR.fullmatch(text))}
    months = table.texts(month)
    dated = any(own[key] != month for key in DATES if key in own) or any(map(_YEAR.search, months.values()))
    if dated or not years or not {"part", "quantity"} <= own.keys():
        return table
    if not month:
        log.note(table.place(column=year), f"{max(years.values())} was taken for a whole year. Check that it is.")
    dates = {number: _date(text, months.get(number, "")) for number, text in years.items()}
    columns = [replace(c, label=f"Date ({c.label})") if c == year else c for c in table.columns if c != month]
    return replace(with_cells(table, year, dates), columns=columns)


def _date(year: str, month: str) -> str:
    return f"{year}-{month:0>2}-01" if month.isdecimal() else f"1 {month} {year}" if month else f"{year}-12-31"
