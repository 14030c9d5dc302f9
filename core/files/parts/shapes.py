"""Whether a file holds many parts, in which of its sheets, and in which shape."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from ...study import limits
from ..questions import ImportLog
from ..suppliers.mapping import NONE, Fields, map_columns
from ..tables.cells import Sheet
from ..tables.choosing import best_table
from ..tables.finding import find_table
from ..tables.numbers import written
from ..tables.table import Table
from .blocks import todays_column
from .break_blocks import break_blocks
from .columns import MEANINGS, Columns, names_parts, part_columns
from .headings import with_headings_as_column
from .missing import ask_if_rivals
from .rows import part_names
from .supplier_blocks import supplier_blocks
from .years import with_years_as_dates

ORDERS, DEMAND, BREAKS = "orders", "demand", "breaks"
CHOICES = {
    "part": "The column of parts, or none: the rows are rival suppliers of one part.",
    **{name: f"With many parts, the column for: {what.lower()}." for name, what in MEANINGS.items() if name != "part"},
    "quantities": "orders, demand or breaks: what a plain column of quantities holds.",
    "volumes": "shares or demand: for a yearly volume that differs among a part's suppliers.",
    "documents": "orders, receipts, bills or all: which count, where a history has several kinds.",
    "discounts": "percent, fraction or none: how a column of discounts is written.",
    "dates": "day-first or month-first.",
    "late_deliveries": "use or offer: the disruption rates that late deliveries suggest.",
}
_HEAD_ROWS = 120
_TOWNS = ("address", "latitude", "coordinates", "city", "country")
_OF_ORDERS = {"order", "ordered", "promised", "received"}


@dataclass(frozen=True)
class Layout:
    """The tables of one sheet: itself, or one for each of its blocks of columns."""

    tables: list[Table]
    wide: bool  # suppliers run across

    @classmethod
    def of(cls, sheet: Sheet, log: ImportLog, *, bare_names: bool = True) -> "Layout":
        if "name" not in log.choices and (blocks := supplier_blocks(sheet, log, bare_names=bare_names)):
            if hidden := sheet.hidden_rows.intersection(blocks[0].rows):
                text = "hidden or filtered out in the file, and so left out."
                options = {"skip": "Leave them out", "keep": "Read them too"}
                if log.ask("hidden_rows", blocks[0].place(sorted(hidden)), text, options, "skip") == "skip":
                    blocks = [block.without(hidden) for block in blocks]
            return cls([table for block in blocks for table in _by_break(block, log)], True)
        table = with_headings_as_column(best_table([sheet], log), log)
        return cls(_by_break(with_years_as_dates(table, log), log), False)


def _by_break(table: Table, log: ImportLog) -> list[Table]:
    return ("unit_price" not in log.choices and break_blocks(table)) or [table]


def main_sheets(sheets: Sequence[Sheet], log: ImportLog) -> list[Sheet]:
    """The one most like a table of parts, and any others with the very same headers."""
    if len(sheets) == 1 and "sheet" not in log.choices:
        return list(sheets)
    if "sheet" in log.choices:
        return [next((s for s in sheets if s.name == log.choices.get("sheet")), None) or best_table(sheets, log).sheet]
    ranked = []
    for sheet in sheets:
        head, quiet = replace(sheet, rows=sheet.rows[:_HEAD_ROWS]), ImportLog(log.choices)
        blocks = supplier_blocks(head, quiet, bare_names=False)
        if table := next(iter(blocks), None) or find_table(head):
            own = part_columns(table, quiet)
            fields = {column.recognised.field for column in table.columns if column.recognised}
            named = bool(fields & {"name", "supplier_id"} or "order" in own)
            marks = (
                ("part" in own) + named + bool("unit_price" in fields or "value" in own) + ("quantity" in own and named)
            )
            ranked.append(((not sheet.hidden, marks, table.score), sheet.rows[table.header_row - 1], sheet))
    if not ranked:
        return [best_table(sheets, log).sheet]
    _, header, best = max(ranked, key=lambda entry: entry[0])
    return [sheet for _, own, sheet in ranked if sheet is best or (own == header and not sheet.hidden)]


def supplier_fields(table: Table, own: Columns, log: ImportLog) -> Fields:
    """What the other columns hold, as in any supplier table."""
    taken = {column.index for column in own.values()}
    free = [column for column in table.columns if column.index not in taken and column != todays_column(table)]
    return map_columns(replace(table, columns=free), log)


def are_orders(own: Columns) -> bool:
    """Whether the columns alone show that the rows are order lines."""
    return bool(own.keys() & {"quantity", "received_quantity"} and own.keys() & _OF_ORDERS and "price_break" not in own)


def quantities_are(table: Table, own: Columns, fields: Fields, log: ImportLog) -> str:
    """ORDERS, DEMAND or BREAKS. Where only the figures tell, the reading is stated and can be changed."""
    if are_orders(own) and "quantities" not in log.choices:
        return ORDERS
    if "quantity" not in own or "price_break" in own:
        return DEMAND
    parts = part_names(table, own["part"]) if "part" in own else {}
    names, steps, volumes = table.texts(fields.get("name")), defaultdict(list), defaultdict(set)
    for number, row in table.rows.items():
        if quantity := written(row[own["quantity"].index]):
            price = written(row[fields["unit_price"].index]) if "unit_price" in fields else None
            amounts = [min(amount.readings.values()) if amount else 0.0 for amount in (quantity, price)]
            steps[parts.get(number), names.get(number)].append((max(quantity.readings.values()), amounts[1]))
            volumes[parts.get(number)].add(amounts[0])
    ladders = [sorted(found) for found in steps.values() if len(found) > 1]
    falling = [all(a[0] < b[0] and a[1] >= b[1] for a, b in pairwise(x)) and x[0][1] > x[-1][1] for x in ladders]
    likely = BREAKS if "demand" in fields or (ladders and all(falling) and "date" not in own) else ORDERS
    if ladders and all(falling) and len(set(table.texts(own.get("date")).values())) <= len(set(names.values())):
        likely = BREAKS
    elif not ladders and all(len(found) == 1 for found in volumes.values()) and "demand" not in fields:
        likely = DEMAND
    options = {
        ORDERS: "what was ordered",
        DEMAND: "the part's demand a year",
        BREAKS: "the quantity from which the price holds",
    }
    place, text = table.place(column=own["quantity"]), f"it was taken for {options[likely]}."
    return log.ask("quantities", place, text, options, likely, routine="date" in own and likely == ORDERS) or likely


def holds_parts(sheets: Sequence[Sheet], log: ImportLog) -> bool:
    """Whether its rows are no rival suppliers of one part. Where that is in doubt, they are, and the user is told."""
    if log.choices.get("part", NONE) != NONE:
        return True
    quiet = ImportLog(log.choices)
    if not (sheet := main_sheets(sheets, quiet)[0]).rows:
        return False
    for most_rows in (_HEAD_ROWS, limits.SUPPLIERS + _HEAD_ROWS):
        table, *more = Layout.of(replace(sheet, rows=sheet.rows[:most_rows]), quiet).tables
        own, recognised = part_columns(table, quiet), {c.recognised.field: c for c in table.columns if c.recognised}
        if "part" in log.choices:
            return are_orders(own)
        if more or ("part" in own and are_orders(own)):
            return True
        if not (own.keys() & {"part", "quantity", "price_break"} or "minimum_order" in recognised):
            ask_if_rivals(table, own, recognised, log)
            return False
    fields = recognised | supplier_fields(table, own, quiet)
    priced = bool("unit_price" in fields or own.keys() & {"quantity", "value"})
    names = table.texts(fields.get("name"))
    parts = part_names(table, own["part"]) if "part" in own else {}
    if len(set(parts.values())) < 2 or not names:
        return priced and _repeats_suppliers(table, own, fields)
    pairs = {(part, names.get(number, "").casefold()) for number, part in parts.items()}
    rivals = len(set(parts.values())) < max(len(parts), len(names))
    many_each = len(pairs) > len({name for _, name in pairs})
    repeated = names_parts(own["part"]) and len(parts) > len(set(parts.values()))
    if priced and (repeated or (many_each and (rivals or "demand" in fields))):
        return True
    text = f"it names {len(set(parts.values())):,} parts, yet the rows were read as rival suppliers of one."
    options = {NONE: "They are rivals for one part", own["part"].label: "Solve each part on its own"}
    log.ask(
        "part",
        table.place(column=own["part"]),
        text,
        options,
        NONE,
        routine=not (priced and (many_each or names_parts(own["part"]))),
    )
    return False


def _repeats_suppliers(table: Table, own: Columns, fields: Fields) -> bool:
    """Whether one site has rows for several quantities or orders."""
    volumes = own.get("price_break") or own.get("quantity") or fields.get("minimum_order")
    names, towns = (table.texts(c) for c in (fields.get("name"), next(filter(None, map(fields.get, _TOWNS)), None)))
    found = defaultdict(set)
    for number, volume in table.texts(volumes).items():
        found[names.get(number), towns.get(number)].add(number if are_orders(own) else volume)
    return any(name and len(several) > 1 for (name, _), several in found.items())
