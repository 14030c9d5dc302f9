"""Bid sheets with parts down and a block of columns for each supplier."""

from collections import defaultdict
from dataclasses import replace
from itertools import islice

from ...study.problems import some
from ..questions import ImportLog
from ..suppliers.columns import SETTINGS
from ..suppliers.headers import HINT, Recognised, recognise, unit_of
from ..tables.cells import Cell, Sheet, text_of
from ..tables.numbers import written
from ..tables.table import Column, Table
from ..tables.units import unit_in
from ..vocabulary import key_of
from .blocks import OF_TODAY, TODAYS_SUPPLIER, Block, block_tables, sure_field
from .column_owners import NAMES, Owners, names_alone, repeated_headers, under_names, within_headers
from .columns import heads_parts, listed, meanings_of

_SEARCHED_ROWS = 40


def supplier_blocks(sheet: Sheet, log: ImportLog, *, bare_names: bool) -> list[Table]:
    """Empty unless parts run down the sheet and suppliers across. With `bare_names`, a name alone may head prices."""
    texts = {n: [*map(text_of, row)] for n, row in enumerate(islice(sheet.rows, _SEARCHED_ROWS), 1)}
    if (start := _part_header(texts, log)) is None:
        return []
    first, part = start
    width = max(map(len, sheet.rows))
    texts = {number: row + [""] * (width - len(row)) for number, row in texts.items()}
    labels, last, end = texts[first], first, first
    while _goes_on(below := texts.get(end + 1, []), part, labels[part]) and end < first + 2:
        end += 1
        if all(not sure_field(text) and not unit_in(text[:60]).unknown for text in below if text != labels[part]):
            labels = [
                f"{label} ({unit.strip('()[]')})" if label and unit else label
                for label, unit in zip(labels, below, strict=True)
            ]
        else:
            labels, last = [lower or upper for upper, lower in zip(labels, below, strict=True)], end
    body = {n: row for n, row in enumerate(sheet.rows, 1) if n > end and any(cell != "" for cell in row)}
    above = [texts[n] for n in range(last - 1, 0, -1)]
    ways = [
        *(under_names(upper, labels) for upper in above[:4] if not _fact(upper)),
        within_headers(labels),
        repeated_headers(labels),
    ]
    ways += [names_alone(labels, body)] if bare_names else []
    for way in ways:
        shared, blocks = _sorted(way, labels)
        if len(blocks) > 1 and not any(sure_field(c.label) in NAMES and not meanings_of(c.label) for c in shared):
            break
    else:
        return []
    _add_facts(blocks, above, body, part)
    if way is ways[-1] and bare_names:
        log.note(
            (sheet.name and f"Sheet “{sheet.name}”") or "The table",
            f"{some(list(blocks))} were taken for suppliers, and their columns for unit prices.",
        )
    return block_tables(Table(sheet, last, width, shared, body, 0), list(blocks.values()))


def _part_header(texts: dict[int, list[str]], log: ImportLog) -> tuple[int, int] | None:
    """The row and column of the header over the parts."""
    for number, row in texts.items():
        for index, text in enumerate(row):
            named = text == log.choices["part"] if "part" in log.choices else heads_parts(text)
            if text and named and sum(map(bool, row)) > 1:
                return number, index
        if len({*map(sure_field, row)} - {""}) > 2 and "name" in map(
            sure_field, row
        ):  # the header of a list of suppliers
            break
    return None


def _goes_on(row: list[str], part: int, header: str) -> bool:
    """Whether a row under the header belongs to it: it names no part and has no figure."""
    has_figure = any(written(text) and not unit_in(text[:60]).per for text in row if text)
    return sum(map(bool, row)) > 1 and row[part] in ("", header) and not has_figure


def _sorted(way: Owners, labels: list[str]) -> tuple[list[Column], dict[str, Block]]:
    """The columns that all suppliers share, and each supplier's block. Today's supplier comes first."""
    blocks: dict[str, Block] = defaultdict(Block)
    for index, (whose, what) in way.items():
        label = labels[index] if whose in labels[index] and what[:4] in labels[index] else f"{whose} {what}"
        blocks[whose].columns.append(Column(index, " ".join(label.split()), recognise(what), unit_of(what)))
    blocks = {whose: block for whose, block in blocks.items() if block.has("unit_price")}
    taken = {column.index for block in blocks.values() for column in block.columns}
    shared = [
        Column(i, text, recognise(text), unit_of(text)) for i, text in enumerate(labels) if text and i not in taken
    ]
    today = next((c for c in shared if c.recognised and c.recognised.field in OF_TODAY), None)
    suppliers: dict[str, Block] = {}
    for whose, block in blocks.items():
        if key_of(whose) in listed("current") and today:
            block.columns.append(replace(today, recognised=recognise("Supplier")))
            suppliers = {whose: block} | suppliers
        elif key_of(whose) not in listed("no_supplier") | listed("current"):
            label, colon, name = whose.partition(":")
            block.facts = (
                {} if block.has(*NAMES) else {"Supplier": name.strip() if colon and sure_field(label) else whose}
            )
            suppliers[whose] = block
    return [replace(c, recognised=Recognised(TODAYS_SUPPLIER, HINT)) if c is today else c for c in shared], suppliers


def _fact(row: list[str]) -> str:
    """The label of a row that gives one field for each supplier, such as "Country"."""
    label = next(filter(None, row), "")
    is_fact = (
        len(label) > 2 and sure_field(label) not in ("", "unit_price", *NAMES, *SETTINGS) and sum(map(bool, row)) > 1
    )
    return (
        label if is_fact and not any(sure_field(text) for text in row[row.index(label) + 1 :] if len(text) > 3) else ""
    )


def _add_facts(blocks: dict[str, Block], above: list[list[str]], body: dict[int, list[Cell]], part: int) -> None:
    """From the rows above the header, and from those among the parts that name a field instead."""
    rows: list[list[Cell]] = [list(row) for row in above]
    for number in [*islice(body, 8), *islice(reversed(body), 12)]:
        if number in body and part < len(body[number]) and _fact([*map(text_of, body[number][part:])]):
            rows.append(body.pop(number))
    for row in rows:
        if label := _fact([*map(text_of, row)]):
            for block in blocks.values():
                cells = (row[c.index] for c in block.columns if c.index < len(row) and row[c.index] not in ("", label))
                block.facts[label] = next(cells, "")
