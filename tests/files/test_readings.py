"""A reading as data: editing it, saving it, reusing it, and what a page is shown of it."""

import json

import pandas as pd
import pytest
from pytest import approx

from core import InputError, load
from core.files.importing import read_sources
from core.files.loading import load_parts
from core.files.reading import Reading
from core.files.reuse import fits
from core.files.source import Source
from tests.parts.tables import BIDS, prices, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ODD = "Foo,Bar,Baz,Qux,Zed\nP1,Alder,1000,520,live\nP1,Birch,1100,520,live\nP2,Birch,50,104,live\nP2,Cedar,1,104,dead"
ODD_EDITS = {
    "kind": "bids", "column:Foo": "part", "column:Bar": "name", "column:Baz": "unit_price", "unit:Baz": "per 100",
    "currency:Baz": "EUR", "column:Qux": "demand", "unit:Qux": "per year", "column:Zed": "status",
    "status:dead": "excluded", "status:live": "candidate", "constant:lead_time": "14 days",
}  # fmt: skip
ORDERS = """Order date,Part,Supplier,Quantity,Unit price,Line total,Status
2024-01-15,P1,Alder,100,10,1000,Closed
2024-06-20,P1,Alder,300,12,3600,Closed
2024-06-21,P1,Alder,900,5,4500,Cancelled
2024-09-01,,Alder,1,80,80,Closed
2025-01-10,P1,Birch,100,14,1400,Open
2025-01-10,P2,Birch,50,2,100,Open
Total,,,,,10680,"""


def source(content):
    return Source("table", content.encode() if isinstance(content, str) else content)


def read(content, choices=None, **options):
    return read_sources([source(content)], choices, **options)


def doubts(outcome):
    return {q.key: q for q in outcome.log.questions if not q.routine and q.answer is None}


def test_a_table_without_one_known_word_is_read_by_edits_alone():
    parts = read(ODD, ODD_EDITS).require_parts()
    assert prices(parts) == {("P1", "Alder"): 10, ("P1", "Birch"): 11, ("P2", "Birch"): 0.5, ("P2", "Cedar"): 0.01}
    study = parts.study("P2")
    assert (study.currency, study.settings.demand) == ("EUR", 2)
    assert [(s.lead_time, s.excluded) for s in study.suppliers] == [(2, False), (2, True)]


@pytest.mark.parametrize(
    ("content", "edits"),
    [
        (
            "P1,Alder,10\nP1,Birch,11",
            {"header_row": "none", "part": "Column A", "name": "Column B", "unit_price": "Column C"},
        ),
        ("Part,Supplier,Price\nold,x,1\nP1,Alder,10\nP1,Birch,11\nold,y,2", {"first_row": "3", "last_row": "4"}),
        ("Part,Supplier,Price\nP1,Alder,10\nP1,Cedar,1\nP1,Birch,11", {"row:3": "skip"}),
        ("Price,Part,Supplier,Price\n1,P1,Alder,10\n2,P1,Birch,11", {"columns": "B:D"}),
        ("Part,MOQ,Price\nAlder,,\nP1,5,10\nBirch,,\nP1,5,11", {"headings": "name"}),
        (
            "Thing,Left,Right\nP1,10,11",
            {"part": "Thing", "blocks": "none", "supplier:Left": "Alder", "supplier:Right": "Birch"}
            | {"column:Left": "unit_price", "column:Right": "unit_price"},
        ),
        (
            "Part,Annual volume,Supplier,Few,Many\nP1,900,Alder,12,10\nP1,900,Birch,11,",
            {"break:Few": "1", "break:Many": "500", "column:Few": "unit_price", "column:Many": "unit_price"},
        ),
    ],
)
def test_edits_of_the_range_the_rows_and_the_blocks(content, edits):
    assert prices(read(content, edits, many_parts=True).require_parts()) == {("P1", "Alder"): 10, ("P1", "Birch"): 11}


def test_a_saved_reading_reads_next_months_export_without_a_question():
    saved = Reading.from_json(read(ODD, ODD_EDITS | {"row:3": "skip"}).reading.to_json())
    assert ("P1", "Birch") not in prices(read(ODD, saved=saved).require_parts())
    later = "Export of May\n\nQux,Zed,Foo,Bar,Baz\n52,live,P9,Elm,700\n52,live,P9,Fir,800"
    assert fits(saved, source(later))
    outcome = read(later, saved=saved)
    assert (prices(outcome.require_parts()), doubts(outcome)) == ({("P9", "Elm"): 7, ("P9", "Fir"): 8}, {})
    assert outcome.reading.signature == saved.signature
    assert prices(read(later, {"unit:Baz": ""}, saved=saved).require_parts())["P9", "Elm"] == 700


def test_a_saved_reading_still_asks_about_what_is_new_and_refuses_other_headers():
    saved = read(ORDERS).reading
    assert "line_status:Zork" in doubts(read(ORDERS.replace("Open", "Zork"), saved=saved))
    wider = "\n".join(f"{row},7" if number else f"{row},Rebate" for number, row in enumerate(ORDERS.splitlines()))
    assert not fits(saved, source(wider))
    assert "does not know “Rebate”" in " ".join(map(str, read(wider, saved=saved).remarks()))
    assert not fits(saved, source(BIDS))
    assert "does not fit this file" in str(read(BIDS, saved=saved).error())


def test_the_supplier_in_a_title_is_not_carried_over_to_another_quote():
    quote = "Quotation from Alder\nPart,Quantity,Price\nP1,5,10\nP2,7,3"
    saved = read(quote).reading
    assert read(quote.replace("Alder", "Birch"), saved=saved).summary.suppliers == ["Birch"]
    assert doubts(read(quote.replace("Quotation from Alder", "List"), saved=saved))["constant:name"].default == "Alder"


@pytest.mark.parametrize(
    "damage",
    [
        {"format": 2},
        {"tables": [{"kind": "soup"}]},
        {"tables": [{"columns": [{"index": 0, "label": "A", "meaning": "soup"}]}]},
    ],
)
def test_a_damaged_reading_is_refused(damage):
    with pytest.raises(InputError, match=r"Reading.*save the reading again"):
        Reading.from_json(json.dumps({"tables": []} | damage))


def test_load_saves_a_reading_and_reads_by_it(tmp_path):
    (table := tmp_path / "odd.csv").write_text(ODD)
    first = load(table, choices=ODD_EDITS, part="P1", save_reading=tmp_path / "how.json")
    assert load(table, part="P1", reading=tmp_path / "how.json") == first
    with pytest.raises(InputError, match="under another name"):
        load(table, save_reading=table)
    assert table.read_text() == ODD


def test_a_data_frame_is_read_like_its_file(tmp_path):
    (path := tmp_path / "Table.csv").write_text(ORDERS.rpartition("\n")[0])
    frame = pd.read_csv(path, parse_dates=["Order date"])
    assert load_parts(frame).parts == load_parts(frame.set_index("Part")).parts == load_parts(path).parts
    quotes = pd.DataFrame({"Supplier": ["A", "B"], "Price": [4, None], "Primary": [True, False]})
    second = pd.DataFrame({"Supplier": ["B"], "Price": [5.5]})
    assert [(s.unit_price, s.primary) for s in load(quotes, merge=second).suppliers] == [(4, True), (5.5, False)]


def test_every_row_and_the_whole_value_are_accounted_for():
    outcome = read(ORDERS)
    tie_out = outcome.tables[0].tie_out
    assert (tie_out.rows, tie_out.counted, tie_out.value, tie_out.counted_value) == (7, 4, 10680, 6100)
    assert [(each.reason, each.rows, each.value) for each in tie_out.left_out] == [
        ("cancelled or never ordered", (4,), 4500),
        ("no part is named", (5,), 80),
        ("a total", (8,), None),
    ]
    assert outcome.summary.text == "2 suppliers, 2 parts, 6,100 a year"
    assert not doubts(outcome)


def test_a_record_stands_beside_its_cells_and_distinct_values_can_be_changed():
    (view,) = read(ODD, ODD_EDITS).tables
    fields = {field.meaning: field for field in view.records(1)[0].fields}
    assert [(f.value, f.row, f.column, f.written) for f in map(fields.get, ("unit_price", "demand", "lead_time"))] == [
        ("10 EUR a unit", 2, 2, "1000"),
        ("520 a year", 2, 3, "520"),
        ("2 weeks", None, None, "14 days"),
    ]
    assert [(d.key, d.count, d.sense) for d in view.distinct] == [
        ("status:live", 3, "candidate"),
        ("status:dead", 1, "excluded"),
    ]


@pytest.mark.parametrize(
    ("old", "new", "key", "stops"),
    [
        ("10680", "20000", "accept:total", False),
        ("300,12,3600", "300,19,3600", "prices_from", False),
        ("100,14,1400", "1,1400,1400", "accept:prices", False),
        ("Open", "Zork", "line_status:Zork", False),
    ],
)
def test_a_failed_check_asks(old, new, key, stops):
    assert doubts(read(ORDERS.replace(old, new)))[key].open == stops


def test_prices_that_are_for_a_hundred_stop_the_import_until_that_is_settled():
    table = "Order date,Part,Supplier,Qty,Price,Line total\n2024-01-15,P,A,100,250,250\n2024-07-15,P,A,300,250,750"
    assert doubts(read(table))["prices_from"].open
    for answer in ({"prices_from": "value"}, {"unit:Price": "per 100"}):
        assert prices(read(table, answer).require_parts()) == {("P", "A"): 2.5}


def test_a_year_with_few_of_the_lines_is_asked_about_and_can_be_moved():
    days = [f"2022-{month:02}-15" for month in range(1, 13) for _ in "ab"] + ["2023-09-01", "2024-03-01", "2024-08-01"]
    table = "PO,Order date,Part,Supplier,Qty,Price\n" + "\n".join(f"{n},{day},P,A,10,2" for n, day in enumerate(days))
    assert "2022-12-15" in doubts(read(table))["year_ends"].options
    assert read(table, {"year_ends": "2022-12-15"}).summary.spend == {"": approx(480)}


@pytest.mark.parametrize(
    ("header", "cells", "key"),
    [
        ("Manufacturing site", ("Works 1", "Works 2"), "name"),
        ("Second price", (9, 12), "unit_price"),
        ("Sample lead time (days)", (5, 9), "lead_time"),
        ("Packing multiple", (10, 50), "pack_size"),
        ("Offer expires", ("2001-05-30", "2002-06-30"), "inactive_from"),
    ],
)
def test_an_unused_column_that_looks_as_if_it_matters_needs_a_decision(header, cells, key):
    table = f"Vendor,Unit price,{header}\nA,10,{cells[0]}\nB,11,{cells[1]}"
    assert header in doubts(read(table))[key].options
    assert key not in doubts(read(table, {f"column:{header}": "none"}))


def test_price_breaks_per_order_are_reached_by_one_order():
    table = "Part,Annual volume,Supplier,Price break,Price\nP,6000,A,1,10\nP,6000,A,1000,9\nP,6000,A,5000,8"
    assert prices(read(table).require_parts()) == {("P", "A"): 8}
    assert doubts(read(table, {"breaks_per": "order"}))["orders_a_year"].open
    assert prices(read(table, {"breaks_per": "order", "orders_a_year": "4"}).require_parts()) == {("P", "A"): 9}


def test_joins_and_stacked_sheets_are_shown_and_can_be_undone():
    more = BIDS.replace("HSG", "CAP").replace("SCR", "NUT").replace("SEL", "PIN")
    content = workbook(May=BIDS, June=more, Vendors="Supplier,Recovery time (weeks)\nAlder,20")
    outcome = read(content)
    assert [key for key, question in doubts(outcome).items() if question.rewrite] == [
        "table:June:use",
        "table:Vendors:use",
    ]
    assert (outcome.summary.parts, outcome.parts.sites["Alder"].recovery_time) == (6, 20)
    undone = read(content, {"table:June:use": "none", "table:Vendors:use": "none"})
    assert (undone.summary.parts, undone.parts.sites["Alder"].recovery_time) == (3, None)
    assert read(content, saved=outcome.reading).parts.parts == outcome.parts.parts


def test_a_name_matches_exactly_first_and_loosely_only_if_one_company_fits():
    parts = read("Part,Supplier,Price\nP,Alder GmbH,10\nP,Alder Ltd,12", many_parts=True).require_parts()

    def requoted(name, **choices):
        return read(f"Part,Supplier,Price\nP,{name},9", choices, base=parts)

    assert prices(requoted("ALDER LTD").require_parts()) == {("P", "Alder GmbH"): 10, ("P", "Alder Ltd"): 9}
    assert set(doubts(requoted("Alder"))["match:Alder"].options) == {"Alder GmbH", "Alder Ltd", "none"}
    assert prices(requoted("Alder", **{"match:Alder": "Alder GmbH"}).require_parts())["P", "Alder GmbH"] == 9


def test_a_table_with_a_calendar_counts_disruptions_over_time_and_says_so(tmp_path):
    (path := tmp_path / "quotes.csv").write_text("Supplier,Price,Lead time (weeks)\nA,4,2")
    with pytest.warns(UserWarning, match="--set disruptions=at_once"):
        assert load(path).settings.over_time
    assert not load(path, settings={"disruptions": "at_once"}).settings.over_time
    assert not read("Supplier,Price\nA,4").require().settings.over_time
