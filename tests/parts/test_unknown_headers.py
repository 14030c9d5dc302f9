"""A column that is needed, under a header that no list has, gives a question whose answer gives the right values."""

import pytest

from core import load
from tests.parts.tables import history, line, parts_of, read

ORDERS = history(
    line(0, "P1", "Alder", 100, 10, late=7, rejected=8),
    line(150, "P1", "Alder", 300, 12, late=7),
    line(151, "P1", "Alder", 900, 5, status="Cancelled"),
    line(360, "P1", "Birch", 100, 14),
    line(361, "P2", "Birch", 50, 3),
)
LEDGER = """Date,Part,Supplier,Quantity,Unit price
2024-01-15,P1,Alder,100,10
2024-06-20,P1,Alder,300,12
2025-01-10,P1,Birch,100,14
2025-01-10,P2,Birch,50,3"""
BIDS = "Part,Annual volume,Supplier,Unit price\nP1,500,Alder,11\nP1,500,Birch,14\nP2,50,Birch,3\nP2,50,Alder,4"
BLOCKS = "Part,Annual volume,Alder price,Birch price\nP1,500,11,14\nP2,50,4,3"
TABLES = {"orders": ORDERS, "ledger": LEDGER, "bids": BIDS, "blocks": BLOCKS}


def values(parts):
    return {name: (round(part.settings.demand, 9), part.offers) for name, part in parts.parts.items()}


@pytest.mark.parametrize(
    ("shape", "header", "key", "waits"),
    [
        ("orders", "Part", "part", True),
        ("orders", "Quantity", "quantity", True),
        ("orders", "Unit price", "unit_price", True),
        ("orders", "Order date", "ordered", True),
        ("orders", "Status", "line_status", True),
        ("orders", "Promised date", "promised", False),
        ("orders", "Received date", "received", False),
        ("orders", "Rejected", "rejected", False),
        ("ledger", "Date", "ordered", True),
        ("ledger", "Part", "part", True),
        ("ledger", "Quantity", "quantity", True),
        ("ledger", "Unit price", "unit_price", True),
        ("bids", "Part", "part", True),
        ("bids", "Annual volume", "quantity", True),
        ("bids", "Unit price", "unit_price", True),
        ("blocks", "Annual volume", "quantity", True),
    ],
)
def test_it_is_asked_for(shape, header, key, waits):
    table = TABLES[shape].replace(header, "Zork", 1)
    reading = read(table)
    (question,) = (question for question in reading.log.questions if "Zork" in question.options)
    assert (question.key, reading.parts is None, question.routine) == (key, waits, False)
    assert values(parts_of(table, **{key: "Zork"})) == values(parts_of(TABLES[shape]))


def test_an_unknown_header_asks_nothing_where_nothing_is_missing():
    header, *rows = BIDS.splitlines()
    table = "\n".join([f"{header},Zork", *(f"{row},7" for row in rows)])
    assert not read(table).log.questions


def test_a_bid_sheet_with_an_unknown_header_of_parts_does_not_pass_for_a_list_of_rivals(tmp_path):
    (path := tmp_path / "bids.csv").write_text(BIDS.replace("Part", "Zork"))
    with pytest.raises(ValueError, match="--choose part=Zork"):
        load(path, firm=(48.78, 9.18))
