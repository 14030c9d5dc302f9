"""What stands around a table's fields and still bears on them: titles, footnotes and the lines of an address."""

import re
from dataclasses import replace
from textwrap import shorten

from ..questions import NUMBER, ImportLog
from ..tables.cells import text_of
from ..tables.table import Column, Table
from ..tables.units import unit_in
from ..vocabulary import key_of, listed
from .mapping import Fields

_MOST_LINES = 20
_TITLE_LENGTH = 80
_ADDRESS = "Whole address"


def title_of(table: Table) -> str:
    """The first sentence of a lone cell above the header, if there is one."""
    for row in [] if table.sheet.turned else table.sheet.rows[: table.header_row - 1]:
        if len(texts := [text for text in map(text_of, row) if text]) == 1 and not _is_figures(texts[0]):
            return shorten(re.split(r"(?<=[a-z]{4})\. ", texts[0])[0], _TITLE_LENGTH, placeholder="")
    return ""


def point_out_titles(table: Table, fields: Fields, log: ImportLog) -> None:
    """A line such as "Prices in EUR per 100" does not say which columns it is about, so the user decides."""
    if table.sheet.turned or not table.rows:
        return
    last = next(reversed(table.rows))
    numbers = [*range(1, table.header_row), *range(last + 1, len(table.sheet.rows) + 1)][:_MOST_LINES]
    for number in numbers:
        line = " ".join(filter(None, map(text_of, table.sheet.rows[number - 1])))[:200]
        unit = unit_in(line)
        if not ((unit.per or 1) > 1 or len(unit.scale_word) > 2 or unit.currency) or _is_figures(line):
            continue
        text = f"“{line[:100]}” is outside the table, and was not applied."
        if "unit_price" in fields and (unit.per or 1) > 1:
            options = {"1": "Prices are for one unit", f"{1 / (unit.per or 1):g}": f"Prices are for {unit.per:,g}"}
            log.ask("factor:unit_price", table.place([number]), text, options | {NUMBER: "Multiply them by this"}, "1")
        else:
            log.note(table.place([number]), f"{text} If it gives a unit or currency, write that in the headers.")


def _is_figures(line: str) -> bool:
    return sum(map(str.isalpha, line)) < len(line) / 2


def with_whole_address(table: Table, fields: Fields, log: ImportLog) -> tuple[Table, Fields]:
    """Without a column of towns, "Address 1", "Address 2" and so on are joined, since any of them may hold it."""
    lines = [c for c in table.columns if key_of(re.sub(r"\d", "", c.label)) in listed("column", "address_line")]
    if len(lines) < 2 or fields.keys() & {"city", "latitude", "coordinates", "x"} or "address" in log.choices:
        return table, fields
    lines = sorted({*lines, fields.get("address", lines[0])}, key=lambda column: column.index)
    rows = {
        number: [*row, ", ".join(filter(None, (text_of(row[column.index]) for column in lines)))]
        for number, row in table.rows.items()
    }
    whole = Column(len(next(iter(rows.values()), [""])) - 1, _ADDRESS, None, "")
    columns = [column for column in table.columns if column not in lines] + [whole]
    return replace(table, rows=rows, columns=columns), fields | {"address": whole}
