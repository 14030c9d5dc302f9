"""However a table of parts is damaged, reading it gives studies or messages."""

import contextlib
import random

import pytest

from core.files.importing import read as read_any
from core.many_parts.solving import Inputs
from core.study import InputError
from tests.parts.tables import BIDS, history, line, read

TABLES = [
    BIDS,
    history(*(line(day, "PQ"[day % 2], "AB"[day % 3 == 0], late=day % 40) for day in range(0, 500, 71))),
    "Bids\nCity,,Graz,,Pune,\n,,Alder,,Birch,\nPart,EAU,Price,MOQ,Price,MOQ\nP1,90,10,2,11,3\nP2,50,,,0.5,3",
    "Part,EAU,Supplier,Quantity,Price,Currency,UOM\nP,60,A,1,10,EUR,kg\nP,60,A,50,9,EUR,kg\nQ,7,B,1,3,USD,t",
    "PO,Item,Vendor ID,Qty,Amount,Date,Site capacity\n1,P,7,5,50,2024-01-20,900\n2,Q,8,5,9,2024-07-20,\n3,Q,7,2,4,,900",
]
SECOND = ["Supplier,Vendor ID,Capacity,City\nAlder,7,5,Graz\nA,8,,", "Part,Stock,Annual demand\nP,3,9\nSEL-7,1,2"]
CELLS = ["", "0", "-1", "1e300", "n/a", "Total", "no bid", "Part", "Price", "Supplier", "²", "13/13/13", "5%", "=A1"]


def damaged(table, chance):
    rows = [row.split(",") for row in table.splitlines()]
    for _ in range(chance.randint(1, 4)):
        row, cell, way = chance.choice(rows), chance.choice(CELLS), chance.random()
        at = chance.randrange(len(row))
        for each in rows[1:] if way < 0.2 else rows if way < 0.25 else [row]:
            each[at : at + 1] = [cell]
        rows = rows[: chance.randint(1, len(rows))] if way > 0.9 else rows
    return "\n".join(map(",".join, rows))


@pytest.mark.parametrize("count", [120, pytest.param(1500, marks=pytest.mark.slow)])
def test_any_damage_gives_parts_or_a_message(count):
    for seed in range(count):
        chance = random.Random(seed)
        table = damaged(chance.choice(TABLES), chance)
        read_any(table.encode(), "parts.csv")
        reading = read(table, *[damaged(chance.choice(SECOND), chance)] * (seed % 4 == 0))
        assert reading.parts or reading.log.blocked, table
        for name in Inputs(reading.parts).digests if reading.parts else ():
            reading.parts.notes_on(name)
            with contextlib.suppress(InputError):
                reading.parts.study(name)
