"""Price breaks that are written as a range, or by their last quantity."""

import re
from collections import defaultdict

from ..tables.cells import Cell, text_of
from ..tables.numbers import written
from ..tables.table import Column, Table
from ..vocabulary import key_of
from .columns import listed
from .rows import with_cells

_UPPER_END = re.compile(r"(?<=\d)\s*(\+|[-–~]\s*\d.*|(to|bis|and|or|und|et|y)\b.*)$")
_LEAD = re.compile(r"\D*")


def with_first_quantities(table: Table, column: Column, keys: list[Column]) -> Table:
    """Each break as the quantity from which its price holds. The `keys` tell one offer's rows from another's."""
    label = column.label.split()
    all_ends = any(key_of(" ".join(label[:count])) in listed("up_to") for count in (1, 2))
    firsts: dict[int, Cell] = {}
    ends = defaultdict(list)
    for number, text in table.texts(column).items():
        lead = text[: len(text) - len(_LEAD.sub("", text, count=1))].strip()
        is_end = all_ends or lead in ("<", "<=", "≤") or key_of(lead) in listed("up_to")
        if is_end and (amount := written(text.removeprefix(lead).strip())):
            offer = tuple(text_of(table.rows[number][key.index]) for key in keys)
            ends[offer].append((max(amount.readings.values()) + (lead != "<"), number))
        elif (first := _UPPER_END.sub("", text.lstrip(">=≥ "))) != text:
            firsts[number] = first
    for steps in map(sorted, ends.values()):
        firsts |= {number: start for (_, number), (start, _) in zip(steps, [(1.0, 0), *steps], strict=False)}
    return with_cells(table, column, firsts)
