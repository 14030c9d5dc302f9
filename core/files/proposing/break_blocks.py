"""Find price breaks that run across a sheet, with a column or a pair of columns for each."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ...study.problems import some
from ..questions import ImportLog
from ..tables.units import unit_in
from .block_owners import BREAK
from .draft import FoundTable, Header
from .headers import recognise, sure_field
from .part_columns import part_meanings


def with_break_blocks(table: FoundTable, log: ImportLog) -> FoundTable:
    """Return the table with `price_break` set in the columns that give a price from some quantity on."""
    if "unit_price" in log.choices or log.choices.get("breaks") == "none":
        return table
    changed: dict[int, Header] = {}
    for supplier in {column.supplier for column in table.columns}:
        own = [column for column in table.columns if column.supplier == supplier]
        changed |= {column.index: column for column in _numbered_pairs(own) or _quantities_in_headers(own)}
    if not changed:
        return table
    text = f"{some([changed[index].label for index in sorted(changed)], 4)} were read as price breaks."
    options = {"columns": "They are price breaks", "none": "They are not"}
    log.ask("breaks", replace(table.place(), columns=tuple(changed)), text, options, "columns", rewrite=True)
    return replace(table, columns=[changed.get(column.index, column) for column in table.columns])


def _quantities_in_headers(columns: Sequence[Header]) -> list[Header]:
    """Return the columns such as "Price 1,000+", if there are several."""
    steps = []
    for column in columns:
        found = BREAK.search(column.words)
        if not found or re.search(r"(/|\b(per|pro|je|par|por))\s*$", column.words[: found.start()], re.IGNORECASE):
            continue
        rest = re.sub(r"(?i)\b(at|from|ab|qty|for)\b|[@≥>=]", " ", column.words.replace(found[0], " "))
        rest = re.sub(r"\(\s*\)", "", rest).strip(" -:")
        if column.field == "unit_price":  # after a supplier's name, perhaps
            tails = (rest.split(maxsplit=count)[-1] for count in range(len(rest.split())))
            rest = next((tail for tail in tails if sure_field(tail) == "unit_price"), rest)
        if sure_field(rest) != "unit_price":
            rest = "" if unit_in(rest).unknown else f"Price {rest}"
        quantity = int(re.sub(r"\D", "", found[1])) * (1000 if found[2] else 1)
        is_year = re.fullmatch(r"(19|20)\d\d", found[1]) and not found[3] and quantity != 2000
        if rest and not is_year:
            steps.append(replace(column, words=rest, recognised=recognise(rest), price_break=str(quantity)))
    quantities = {int(column.price_break) for column in steps}
    return steps if len(quantities) > 1 and max(quantities) >= 10 else []


def _numbered_pairs(columns: Sequence[Header]) -> list[Header]:
    """Return the pairs of columns such as "Qty 1" and "Price 1", if there are several."""
    numbered: dict[str, dict[str, Header]] = defaultdict(dict)
    for column in columns:
        if not (found := re.fullmatch(r"(\D+?)[ _#]*(\d)(\D*)", column.words)):
            continue
        rest, step = found[1] + found[3], f"#{found[2]}"
        names = [rest, *re.split(r"[ _]+", rest)]
        if price := next((name for name in names if sure_field(name) == "unit_price"), None):
            numbered[step]["price"] = replace(column, words=price, recognised=recognise(price), price_break=step)
        elif any(
            part_meanings(name).keys() & {"quantity", "price_break"} or sure_field(name) == "minimum_order"
            for name in names
        ):
            numbered[step]["from"] = replace(column, words="Price break", recognised=None, price_break=step)
    pairs = [pair for pair in numbered.values() if len(pair) == 2]
    return [column for pair in pairs for column in pair.values()] if len(pairs) > 1 else []
