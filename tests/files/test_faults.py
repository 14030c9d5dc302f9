"""Small invented files in inputs/faults, each with a trap that was seen in real ones, and their right values."""

import pytest
from pytest import approx

from core.files.importing import read_sources
from core.files.source import Source
from tests.files.saving import INPUTS

ALDER, BIRCH = "Alder Works", "Birch Metal"
GASKET = {"Gasket": (2000, {ALDER: 2, BIRCH: 2.1})}
# By file: each part's demand a year, or None if the file gives none, and all its prices.
PARTS = {
    "estimate.csv": {
        "A1": (400, {"Varnell Paving": 31, "Oxbow Civil": 33}),
        "A2": (60, {"Varnell Paving": 140, "Oxbow Civil": 128}),
        "A3": (90, {"Varnell Paving": 75, "Oxbow Civil": 82}),
    },
    "derived-price.csv": {
        "ZX-100": (50, {"Partsline": 0.4}),
        "ZX-220": (10, {"Partsline": 1.5}),
        "QR-7": (50, {"Voltmart": 0.25}),
    },
    "agreed-price.csv": {
        "Hinge": (200, {"Tarnwick": 8, "Belmora": 9.4}),
        "Latch": (100, {"Tarnwick": 17, "Belmora": 18.5}),
    },
    "currency-per-unit.csv": {
        "Resin R1": (20000, {"Lindqvar": 13, "Moravex": 3.4}),
        "Braid W2": (5000, {"Lindqvar": 20, "Moravex": 5.1}),
    },
    "side-figures.xlsx": {
        "H2": (1500, {"Tarnwick": 4.5, "Belmora": 4.8}),
        "L7": (1500, {"Tarnwick": 9, "Belmora": 11}),
    },
    "renamed-by-join.xlsx": {"Hinge": (12000, {"Tarnwick": 1.3, "Belmora": 1.4}), "Latch": (8000, {"Tarnwick": 2.4})},
    "item-number-clash.xlsx": {
        "1 (Kerb stone)": (4000, {"Varnell": 31, "Oxbow": 33}),
        "2 (Drain cover)": (60, {"Varnell": 140, "Oxbow": 128}),
        "3": (90, {"Varnell": 75, "Oxbow": 82}),
        "1 (Lamp post)": (20, {"Varnell": 900, "Oxbow": 870}),
        "2 (Bench)": (15, {"Varnell": 410, "Oxbow": 455}),
    },
    "bids-as-orders.csv": {
        "Road salt": (500, {"Halden Minerals": 61, "Corvane Supply": 66}),
        "Grit": (250, {"Halden Minerals": 24, "Corvane Supply": 29}),
    },
    "blank-code-filled.csv": {
        "ZX-100": (2000, {"Partsline": 0.4}),
        "Bare board": (1000, {"Etchworks": 3.1}),
        "QR-7": (4000, {"Voltmart": 0.25}),
        "Battery pack": (1000, {"Cellhaus": 12}),
    },
    "supplier-in-title.xlsx": {
        "Wing nut": (4000, {"Tarnwick Fasteners Ltd": 0.06}),
        "Eye bolt": (300, {"Tarnwick Fasteners Ltd": 0.9}),
        "Shackle": (80, {"Tarnwick Fasteners Ltd": 3.5}),
    },
    "currency-dead-end.csv": {"Tapa": (9000, {"Ferrovel": 14, "Almadra": 15.5}), "Caja": (3000, {"Ferrovel": 42})},
    "seller-columns.csv": {
        "ZX-100": (500, {"Partsline": 0.4, "Voltmart": 0.44}),
        "QR-7": (2000, {"Partsline": 0.25, "Voltmart": 0.21}),
        "HD-2": (500, {"Partsline": 1.1, "Voltmart": 1.25}),
    },
    "lines-and-headers.xlsx": {"HINGE": (500, {"K501": 1.3, "K502": 1.4}), "LATCH": (250, {"K501": 2.4})},
    "numbered-breaks.csv": {
        "ZX-100": (5000, {"Partsline": 0.28}),
        "QR-7": (300, {"Voltmart": 0.25}),
        "HD-2": (800, {"Partsline": 1.1}),
    },
    "discount-amount.csv": {
        "A10": (30, {"Ferrovel": 450, "Almadra": 480}),
        "B20": (15, {"Ferrovel": 700, "Almadra": 630}),
    },
    "year-slip.csv": {"Latch": (5500, {BIRCH: 3})},
    "year-first-dates.csv": {"Latch": (6000, {BIRCH: 3})},
    "plural-dozens.csv": {"Hinge": (4800, {ALDER: 2, BIRCH: 2.1})},
    "box-quantity.csv": GASKET,
    "pack-column.csv": GASKET,
    "mixed-measure-crash.csv": GASKET,
    "expired-price.csv": {"Hinge": (12000, {ALDER: 2.4, BIRCH: 2.2})},
    "company-currency.csv": {"Hinge": (2000, {ALDER: 2, "Hoshi Kinzoku": 2.1})},
    "unapproved-lines.csv": {"Hinge": (2000, {ALDER: 2})},
    "rounded-part-numbers.csv": {
        "7.31002E+12 (Hinge)": (1000, {ALDER: 2}),
        "7.31002E+12 (Gear motor)": (100, {BIRCH: 80}),
        "7.45119E+12": (500, {BIRCH: 3}),
    },
    "receipts-without-ordered.csv": {"Gasket": (2000, {ALDER: 2})},
    "tax-included.csv": {"Hinge": (12000, {ALDER: 2, BIRCH: 2.1})},
    "price-for-minimum.csv": {"Hinge": (12000, {ALDER: 2, BIRCH: 2.2})},
    "short-august.csv": {"Gond": (12000, {"Aulne SA": 2.5})},
    "padded-part-numbers.xlsx": {"0000417": (12000, {ALDER: 2, BIRCH: 2.1}), "0009088": (5000, {BIRCH: 3})},
    "status-prefix.csv": {"Hinge": (1200, {ALDER: 10})},
    "supplier-named-total.csv": {"supplier-named-total": (1200, {"Total": 10, "Birch Oil": 10})},
}
# By file: a part, a field of its offers, and that field's value for each site.
FIELDS = [
    ("currency-per-unit.csv", "Resin R1", "currency", ["PLN", "EUR"]),
    ("currency-per-unit.csv", "Braid W2", "currency", ["PLN", "EUR"]),
    ("currency-dead-end.csv", "Tapa", "currency", ["DOP", "DOP"]),
    ("lines-and-headers.xlsx", "HINGE", "currency", ["EUR", "EUR"]),
    ("company-currency.csv", "Hinge", "currency", [None, None]),
    ("cells-without-address.xlsx", "Hinge", "currency", ["EUR", "JPY"]),
    ("lead-time-unused.csv", "Hinge", "lead_time", [2, 9]),
    ("bids-as-orders.csv", "Grit", "current_share", [None, None]),
    ("box-quantity.csv", "Gasket", "current_share", [0.5, 0.5]),
    ("pack-column.csv", "Gasket", "current_share", [0.5, 0.5]),
    ("legal-form.csv", "Hinge", "current_share", [None, 1]),
    ("receipts-without-ordered.csv", "Gasket", "defect_rate", [0.01]),
]


def outcome_of(name, choices=None):
    return read_sources([Source.of(INPUTS / "faults" / name)], choices)


def doubts(outcome):
    return {question.key: question for question in outcome.log.questions if not question.routine}


@pytest.mark.parametrize("name", PARTS)
def test_demands_and_prices(name):
    parts = outcome_of(name).require_parts()
    for part, (demand, prices) in PARTS[name].items():
        assert parts.yearly_demand(parts.parts[part]) == approx(demand)
        assert {row["name"]: row["unit_price"] for row in parts.supplier_rows(parts.parts[part])} == approx(prices)
    assert len(PARTS[name]) in (1, len(parts.parts))


@pytest.mark.parametrize(("name", "part", "field", "wanted"), FIELDS)
def test_other_figures(name, part, field, wanted):
    offers = outcome_of(name).require_parts().parts[part].offers.values()
    assert [getattr(offer, field) for offer in offers] == wanted


@pytest.mark.parametrize(
    ("name", "key", "other"),
    [
        ("estimate.csv", "name:Owner's Estimate", "supplier"),
        ("derived-price.csv", "unit_price", "none"),
        ("agreed-price.csv", "unit_price", "Unit price"),
        ("side-figures.xlsx", "columns", "A:L"),
        ("item-number-clash.xlsx", "same_number", "one"),
        ("blank-code-filled.csv", "uncoded", "skip"),
        ("numbered-breaks.csv", "breaks", "none"),
        ("year-slip.csv", "year_ends", "latest"),
        ("year-first-dates.csv", "dates", "day-first"),
        ("pack-column.csv", "price_for", "unit"),
        ("price-for-minimum.csv", "price_for", "unit"),
        ("expired-price.csv", "expired", "keep"),
        ("company-currency.csv", "currency", "Currency"),
        ("status-prefix.csv", "line_status:Resolved", "returned"),
    ],
)
def test_a_guess_that_decides_a_figure_is_shown_and_its_other_answer_takes_effect(name, key, other):
    guessed, answered = outcome_of(name), outcome_of(name, {key: other})
    assert other in doubts(guessed)[key].options
    assert not answered.log.problems
    figures = [each.parts and [part.given() for part in _records(each.parts)] for each in (guessed, answered)]
    assert figures[0] != figures[1] or guessed.reading.tables[0].columns != answered.reading.tables[0].columns


def _records(parts):
    return [record for part in parts.parts.values() for record in (part.settings, *part.offers.values())]


@pytest.mark.parametrize(
    ("name", "suppliers"),
    [
        ("customers-in-list.csv", ["Tarnwick Metals", "Belmora Plast"]),
        ("invoices-as-sites.csv", ["Tarnwick", "Belmora"]),
    ],
)
def test_the_suppliers_of_a_list(name, suppliers):
    assert [supplier.name for supplier in outcome_of(name).require().suppliers] == suppliers


def test_countries_in_short_spellings_are_placed():
    assert all(supplier.point for supplier in outcome_of("place-spelling.csv").require().suppliers)


@pytest.mark.parametrize(
    ("table", "wanted"),
    [
        (
            ",,Alder,,City budget,,Low bid,\nPart,Qty,Price,Total,Price,Total,Price,Total\nP,4,3,12,2,8,3,12",
            {"P": (4, {"Alder": 3})},
        ),
        (
            "Item,Description,Unit,Qty,Alder price,Birch price\n"
            "Lot A,,,,,\n1,Kerb,LF,400,31,33\nLot B,,,,,\n1,Post,EA,20,90,87",
            {"1 (Kerb)": (400, {"Alder": 31, "Birch": 33}), "1 (Post)": (20, {"Alder": 90, "Birch": 87})},
        ),
        (
            "Part,Annual volume,Alder price (EUR/kg),Birch price (EUR/t)\nP,90,2,2100",
            {"P": (90, {"Alder": 2, "Birch": 2.1})},
        ),
        (
            "PO,Supplier,Part,Qty,Price,Discount amount,Line total\n1,Alder,P,10,50,50,450\n2,Birch,P,5,70,0,350",
            {"P": (15, {"Alder": 45, "Birch": 70})},
        ),
        (
            "PO,Supplier,Part,Qty,UoM,Price\n1,A,P,10,Case/24,48\n2,B,P,240,EA,2.1\n3,C,P,10,24 pack,60",
            {"P": (720, {"A": 2, "B": 2.1, "C": 2.5})},
        ),
        (
            "Supplier:,Alder\n\nPart,Qty,Price,Amount\nP,40,6,240\nQ,3,90,270\n,,Subtotal,510\n,,VAT,102\n,,Total,612",
            {"P": (40, {"Alder": 6}), "Q": (3, {"Alder": 90})},
        ),
        (
            "Part,Supplier,Price,Jan,Feb,Mar,Apr,May,Jun\nP,A,2,10,10,10,20,20,20\nP,B,3,5,5,5,5,5,5",
            {"P": (240, {"A": 2, "B": 3})},
        ),
        (
            "PO,Order date,Supplier,Part,Qty,Price\n"
            + "\n".join(f"{m},{2026 if m == 11 else 2025}-{m:02}-06,A,{p},10,2" for m in range(1, 13) for p in "PQ"),
            {"P": (110, {"A": 2}), "Q": (110, {"A": 2})},
        ),
    ],
)
def test_the_same_kinds_of_trap_in_other_forms(table, wanted):
    parts = read_sources([Source("table", table.encode())]).require_parts()
    assert list(parts.parts) == list(wanted)
    for part, (demand, prices) in zip(parts.parts.values(), wanted.values(), strict=True):
        assert parts.yearly_demand(part) == approx(demand)
        assert {row["name"]: row["unit_price"] for row in parts.supplier_rows(part)} == approx(prices)


@pytest.mark.parametrize(
    ("table", "wanted"),
    [
        ("Supplier,Price,Basis,VAT\nA,2.38,gross,19%\nB,2.1,net,19%", {"A": 2, "B": 2.1}),
        ("Name,Price,Is a Vendor\nA,1,TRUE\nB,2,FALSE", {"A": 1}),
        ("Supplier,Price,Capacity\nShell,6,200\nTotal,5,100\nBP,7,50\nTotal,,350", {"Shell": 6, "Total": 5, "BP": 7}),
    ],
)
def test_traps_in_a_list(table, wanted):
    suppliers = read_sources([Source("table", table.encode())]).require().suppliers
    assert {supplier.name: supplier.unit_price for supplier in suppliers} == approx(wanted)


def test_shopping_lists_name_no_supplier_until_the_user_does():
    outcome = outcome_of("items-as-suppliers.xlsx")
    assert (outcome.parts, doubts(outcome)["constant:name"].open) == (None, True)
    parts = outcome_of("items-as-suppliers.xlsx", {"constant:name": "Alder"}).require_parts()
    assert (list(parts.sites), list(parts.parts)) == (["Alder"], ["Door sensor", "Siren", "Keypad", "Relay"])


def test_a_quantity_per_assembly_is_no_yearly_demand():
    assert doubts(outcome_of("bom-quantity.csv"))["assemblies"].open
    parts = outcome_of("bom-quantity.csv", {"assemblies": "1000"}).require_parts()
    assert [parts.yearly_demand(part) for part in parts.parts.values()] == approx([3000, 1000, 2000])


def test_references_on_a_board_are_no_parts():
    table = b"Reference,MPN,Supplier,Quantity,Price\nR1 R2 R3,RC-1,A,3,0.02\nC1-C4,CC-1,A,4,0.03\nU1,ZX-1,B,1,2"
    parts = read_sources([Source("board", table)], {"assemblies": "10"}).require_parts()
    assert {name: round(parts.yearly_demand(part)) for name, part in parts.parts.items()} == {
        "RC-1": 30,
        "CC-1": 40,
        "ZX-1": 10,
    }


def test_prices_that_are_to_be_assumed_stop_no_part():
    parts = outcome_of("assume-prices.csv", {"part": "Material", "unit_price": "none"}).require_parts()
    assert [
        (parts.obstacles(name), "unit_price" in parts.study(name).suppliers[0].assumed) for name in parts.parts
    ] == [((), True)] * 2
