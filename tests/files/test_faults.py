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


def test_shopping_lists_name_no_supplier_until_the_user_does():
    outcome = outcome_of("items-as-suppliers.xlsx")
    assert (outcome.parts, doubts(outcome)["constant:name"].open) == (None, True)
    parts = outcome_of("items-as-suppliers.xlsx", {"constant:name": "Alder"}).require_parts()
    assert (list(parts.sites), list(parts.parts)) == (["Alder"], ["Door sensor", "Siren", "Keypad", "Relay"])


def test_a_quantity_per_assembly_is_no_yearly_demand():
    assert doubts(outcome_of("bom-quantity.csv"))["assemblies"].open
    parts = outcome_of("bom-quantity.csv", {"assemblies": "1000"}).require_parts()
    assert [parts.yearly_demand(part) for part in parts.parts.values()] == approx([3000, 1000, 2000])


def test_prices_that_are_to_be_assumed_stop_no_part():
    parts = outcome_of("assume-prices.csv", {"part": "Material", "unit_price": "none"}).require_parts()
    assert [
        (parts.obstacles(name), "unit_price" in parts.study(name).suppliers[0].assumed) for name in parts.parts
    ] == [((), True)] * 2
