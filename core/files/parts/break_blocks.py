"""Price breaks that run across a sheet, with a column or a pair of columns for each."""

import re
from collections import defaultdict
from dataclasses import replace

from ..suppliers.headers import recognise
from ..tables.table import Column, Table
from ..tables.units import unit_in
from .blocks import BREAK, Block, block_tables, sure_field
from .columns import meanings_of


def break_blocks(table: Table) -> list[Table]:
    """Empty unless several columns each give the price from some quantity on, such as "Price 1,000+"."""
    if pairs := _quantities_and_prices(table):
        used = {column.index for block in pairs for column in block.columns}
        return block_tables(replace(table, columns=[c for c in table.columns if c.index not in used]), pairs)
    blocks = []
    for column in table.columns:
        found = BREAK.search(column.label)
        if not found or re.search(r"(/|\b(per|pro|je|par|por))\s*$", column.label[: found.start()], re.IGNORECASE):
            continue
        rest = re.sub(r"(?i)\b(at|from|ab|qty|for)\b|[@≥>=]", " ", column.label.replace(found[0], " "))
        rest = re.sub(r"\(\s*\)", "", rest).strip(" -:")
        if column.recognised and column.recognised.field == "unit_price":  # after a supplier's name, perhaps
            tails = (rest.split(maxsplit=count)[-1] for count in range(len(rest.split())))
            rest = next((tail for tail in tails if sure_field(tail) == "unit_price"), rest)
        label = rest if sure_field(rest) == "unit_price" else f"Price {rest}" if not unit_in(rest).unknown else ""
        quantity = float(re.sub(r"\D", "", found[1])) * (1000 if found[2] else 1)
        if label and (found[3] or not re.fullmatch(r"(19|20)\d\d", found[1]) or quantity == 2000):
            blocks.append(Block([replace(column, recognised=recognise(label))], {"Price break": quantity}))
    quantities = [float(block.facts["Price break"]) for block in blocks]
    if len(set(quantities)) < 2 or max(quantities) < 10:
        return []
    used = {block.columns[0].index for block in blocks}
    shared = [
        c for c in table.columns if c.index not in used and not (c.recognised and c.recognised.field == "unit_price")
    ]
    return block_tables(replace(table, columns=shared), blocks)


def _quantities_and_prices(table: Table) -> list[Block]:
    """Numbered pairs of columns, such as "Qty 1", "Price 1", "Qty 2", "Price 2"."""
    numbered: dict[str, dict[str, Column]] = defaultdict(dict)
    for column in table.columns:
        if found := re.fullmatch(r"(\D+?)[ _#]*(\d)(\D*)", column.label):
            rest = found[1] + found[3]
            if meanings_of(rest).keys() & {"quantity", "price_break"} or sure_field(rest) == "minimum_order":
                numbered[found[2]]["from"] = Column(column.index, f"Price break ({column.label})", None, "")
            elif sure_field(rest) == "unit_price":
                numbered[found[2]]["price"] = replace(column, recognised=recognise(rest))
    pairs = [Block(list(pair.values())) for pair in numbered.values() if len(pair) == 2]
    return pairs if len(pairs) > 1 else []
