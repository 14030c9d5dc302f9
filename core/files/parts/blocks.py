"""A block of columns that a sheet repeats, for each supplier or each price break. Each block becomes a table."""

import re
from dataclasses import dataclass, field, replace

from ..suppliers.columns import SETTINGS
from ..suppliers.headers import HINT, recognise, unit_of
from ..tables.cells import Cell, text_of
from ..tables.table import Column, Table
from .columns import meanings_of

TODAYS_SUPPLIER = "today's supplier"  # stands for the field of a column that names it
OF_TODAY = ("incumbent", "primary")
BREAK = re.compile(r"(?<![\w.,/])(\d[\d.,' ]*\d|\d)\s*([kK]\b)?(\s*[-–]\s*\d[\d.,' ]*[kK]?|\s*\+)?")


@dataclass
class Block:
    columns: list[Column] = field(default_factory=list)
    facts: dict[str, Cell] = field(default_factory=dict)  # by header: what holds for all its rows

    def has(self, *fields: str) -> bool:
        found = [column.recognised for column in self.columns] + [recognise(label) for label in self.facts]
        return any(each and each.field in fields for each in found)


def block_tables(whole: Table, blocks: list[Block]) -> list[Table]:
    """The facts become further columns. Cells keep their addresses, so a message can name them."""
    width = max((len(row) for row in whole.rows.values()), default=0)
    width = max(width, whole.header_width)
    extra = [cell for block in blocks for cell in block.facts.values()]
    rows = {
        number: row + [""] * (width - len(row)) + (extra if len(row) - row.count("") > 1 else [""] * len(extra))
        for number, row in whole.rows.items()
    }
    tables, indexes = [], iter(range(width, width + len(extra)))
    for block in blocks:
        facts = [Column(next(indexes), label, recognise(label), unit_of(label)) for label in block.facts]
        own = {c.recognised.field for c in (*block.columns, *facts) if c.recognised}
        shared = [c for c in whole.columns if is_shared(c.label) or not (c.recognised and c.recognised.field in own)]
        columns = [c for c in (*shared, *block.columns, *facts) if any(text_of(row[c.index]) for row in rows.values())]
        tables.append(replace(whole, header_width=width + len(extra), columns=columns, rows=rows))
    return tables


def todays_column(table: Table) -> Column | None:
    return next((c for c in table.columns if c.recognised and c.recognised.field == TODAYS_SUPPLIER), None)


def sure_field(text: str) -> str:
    found = recognise(text)
    return found.field if found and found.strength > HINT else ""


def is_shared(label: str) -> bool:
    own = meanings_of(label).keys() - {"value", "price_break", "site_capacity"}
    own -= {"promised"} if sure_field(label) == "lead_time" else set()  # some languages have one word for both
    return bool(own) or sure_field(label) in SETTINGS or sure_field(label) in OF_TODAY
