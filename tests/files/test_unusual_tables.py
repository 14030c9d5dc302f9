"""Tables whose headers mislead or say little. Each comes out right, or with a question that has the right answer."""

import json

import pytest

from core.files.importing import read, read_sources
from core.files.source import Source
from tests.parts import tables
from tests.parts.tables import parts_of, prices, said, workbook


def open_questions(outcome):
    return {question.key: list(question.options) for question in outcome.log.questions if question.open}


def demands(parts):
    return {name: round(parts.yearly_demand(part)) for name, part in parts.parts.items()}


def test_a_plain_name_that_varies_among_a_suppliers_lines_is_not_the_supplier():
    lines = [f"INV-{n},2025-0{n}-01,{'Alder' if n % 2 else 'Birch'},Hub,10,4" for n in range(1, 7)]
    parts = parts_of("\n".join(["name,posting_date,supplier_name,item_code,qty,unit_price", *lines]))
    assert list(parts.sites) == ["Alder", "Birch"]


def test_a_basket_keeps_its_parts_and_quantities_beside_any_column_of_suppliers():
    table = "Name,{},Unit price,Total price,Number\nLens,Alder,5,10,2\nMount,Alder,9,27,3\nCable,Birch,2,2,1"
    table += "\nSubtotal,,16,39,6"
    for parts in (parts_of(table.format("Provider")), parts_of(table.format("Where"), **{"column:Where": "name"})):
        assert list(parts.sites) == ["Alder", "Birch"] and demands(parts) == {"Lens": 2, "Mount": 3, "Cable": 1}


@pytest.mark.parametrize(("header", "cell"), [("Remark", ""), ("PO number", ""), ("PO number", "PO-2")])
def test_further_lines_of_an_invoice_take_its_supplier_and_date(header, cell):
    lines = ["2025-01-01,Alder,Hub,10,10,4,PO-1", f",,Pin,5,5,1,{cell}", "2025-12-20,Birch,Hub,3,3,4,PO-3"]
    parts = parts_of("\n".join([f"Date,Supplier,Item,Qty,Stock qty,Price,{header}", *lines]))
    assert list(parts.parts["Pin"].offers) == ["Alder"] and parts.parts["Hub"].settings.stock is None


@pytest.mark.parametrize("sign", ["", " (元)"])
def test_one_line_whose_value_disagrees_is_pointed_out(sign):
    lines = [f"P{n},Alder,{n}000,2,{2000 * n}" for n in range(1, 20)]
    table = "\n".join([f"Part,Supplier,Qty,Price{sign},Line total{sign}", *lines, "Q,Alder,5,2,12"])
    assert "row 21 gives 10.00, not 12.00" in said(parts_of(table))


def test_lone_cells_far_below_a_list_are_no_suppliers():
    table = b"Id,Supplier,Mail\n1,Alder,a@x\n2,Birch,b@x\n,,\n,,\n,,\n,anna,\n,bert,"
    assert list(read(table, "list.csv").require().positions) == ["Alder", "Birch"]
    assert len(read(table, "list.csv", {"strays": "keep"}).require().suppliers) == 4


def test_a_sum_without_a_label_is_a_total():
    outcome = tables.read("Part,Supplier,Qty,Price,Total\nHub,Alder,2,5,10\nPin,Alder,3,1,3\n,,,,13")
    assert outcome.tables[0].tie_out.value == 13


def test_the_separator_is_the_one_that_gives_most_columns_or_the_one_that_was_chosen():
    source = Source("export.csv", b"Alder;Graz;4,5\nBirch;Pune;5,5")
    assert len(read_sources([source]).tables[0].reading.columns) == 3
    chosen = read_sources([source], {"separator": "comma"}).reading
    assert len(read_sources([source], saved=chosen).tables[0].reading.columns) == 2


def test_without_a_header_for_suppliers_every_way_to_name_them_is_offered():
    table = "Part,Qty,Price,Where\nAlder,,,\nHub,2,5,Graz\nPin,3,1,Graz\nBirch,,,\nCap,4,2,Pune"
    outcome = tables.read(table)
    assert not outcome.log.problems
    assert open_questions(outcome) == {
        "name": ["Where"],
        "headings": ["name", "part", "none"],
        "constant:name": ["TEXT"],
    }
    answers = [({"name": "Where"}, ["Graz", "Pune"]), ({"headings": "name"}, ["Alder", "Birch"])]
    for choices, sites in [*answers, ({"constant:name": "Cedar"}, ["Cedar"])]:
        assert list(parts_of(table, **choices).sites) == sites
    assert open_questions(read(b"Brand,Price\nAlder,4.50\nBirch,5.50", "list.csv")) == {"name": ["Brand"]}


@pytest.mark.parametrize(
    ("header", "choices"),
    [
        (",Alder Price,Birch Price", {}),
        ("Stuff,Alder Price,Birch Price", {}),
        (",Alder,Birch", {"blocks": "suppliers"}),
    ],
)
def test_a_comparison_needs_no_header_over_its_parts(header, choices):
    found = prices(parts_of(f"{header}\nPen,1,2\nInk,4,3", **choices))
    assert found == {("Pen", "Alder"): 1, ("Pen", "Birch"): 2, ("Ink", "Alder"): 4, ("Ink", "Birch"): 3}


@pytest.mark.parametrize(
    ("title", "name"), [("Alder GmbH quotation", "Alder GmbH"), ("青木有限公司报价单", "青木有限公司")]
)
def test_a_title_of_a_company_and_its_quote_names_the_supplier(title, name):
    assert list(parts_of(f"{title},,\nPart,Qty,Price\nHub,2,5\nPin,3,1").sites) == [name]


def test_a_row_with_words_of_its_own_is_not_the_part_above():
    table = "What,Part,Supplier,Annual volume,Price\nRelay,R-1,Alder,1,2\nResistors,,Alder,30,1\nCaps,,Alder,9,1"
    assert demands(parts_of(table)) == {"R-1": 1, "Resistors": 30, "Caps": 9}


def test_a_currency_joined_to_a_header_and_a_word_for_one_unit_are_understood():
    parts = parts_of("SupplierID,ProductID,QtyOrdered,UnitCostNGN,LineValueNGN\nS1,P1,3,70,210")
    assert parts.settings.currency == "NGN" and prices(parts) == {("P1", "S1"): 70}
    study = read(b"Proveedor,Precio,Precio unitario\nAlder,400,4\nBirch,50,5", "list.csv").require()
    assert [supplier.unit_price for supplier in study.suppliers] == [4, 5]


def test_a_legal_form_is_no_country_and_idle_sheets_share_one_note():
    parts = parts_of(workbook(Bids='Part,Supplier,Price\nHub,"Alder, S. A.",4', One="a,b\nc,d", Two="e,f\ng,h"))
    assert parts.sites["Alder, S. A."].country is None and said(parts).count("lists none") == 1


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["华东机电", "北方化工"]),
        ("gbk", ["东莞", "广达"]),
        ("gbk", ["德昌"]),
        ("cp949", ["한국정밀", "대성산업"]),
        ("cp949", ["삼성전자"]),
    ],
)
@pytest.mark.parametrize("indent", [None, 1])
def test_chinese_and_korean_names_in_a_legacy_code_page_are_told_apart(encoding, names, indent):
    text = json.dumps({"suppliers": [{"name": name} for name in names]}, ensure_ascii=False, indent=indent)
    assert list(read(text.encode(encoding), "study.json").require().positions) == names


def test_rows_with_their_own_parts_and_volumes_are_no_rivals():
    assert read(b"Part,Annual volume,Supplier,Price\nHub,50,Alder,4\nPin,900,Birch,1", "parts.csv").has_parts
    assert read(b"Part,Supplier,Price\nHub,Alder,400\nPin,Birch,0.5", "parts.csv").has_parts


def test_an_undated_list_keeps_its_lines_without_a_number():
    lines = [
        "R-1,Relay,Alder,2,3",
        "R-1,Relay,Alder,1,4",
        ",Resistors,Alder,30,1",
        ",Caps,Alder,9,1",
        ",Fins,Birch,3,2",
    ]
    parts = parts_of("\n".join(["Part,Description,Supplier,Qty,Price", *lines]), quantities="orders")
    assert demands(parts) == {"R-1": 3, "Resistors": 30, "Caps": 9, "Fins": 3}


@pytest.mark.parametrize(
    "table",
    [
        "Part,Fitted,Zed Key Cost,Line total\nCap,2,1.5,3\nPin,1,0.8,0.8\nLED,3,2,6",
        "Nr 1,Part,Paid\n1,Cap,1.5\n2,Pin,2\n3,LED,2",
        "Part,Hoped,Reached\nCap,20%,25%\nPin,20%,10%",
        "Part,Spent,Codes\nCap,175000,4\nPin,46000,9",
    ],
)
def test_figures_that_cannot_be_rival_prices_name_no_suppliers(table):
    assert not any(column.supplier for column in tables.read(table).tables[0].reading.columns)


def test_a_bid_with_only_a_total_has_a_price():
    table = ",,Alder,,Birch,\nPart,Qty,Unit price,Total,Unit price,Total\nHub,10,4,40,5,50\nPin,4,2,8,,$10\nCap,2,1,2,,"
    parts = parts_of(table)
    assert prices(parts)["Pin", "Birch"] == 2.5 and "divided by the quantity" in said(parts)
    assert list(parts.parts["Cap"].offers) == ["Alder"]


def test_parts_across_and_suppliers_down_take_one_answer():
    source = Source("grid.csv", b"Supplier,Gloves,Masks,Total\nA,1.5,2.5,4\nB,1.25,2.75,4")
    assert "parts" in read_sources([source]).log.asked("layout").options
    outcome = read_sources([source], {"layout": "parts"})
    wanted = {("Gloves", "A"): 1.5, ("Gloves", "B"): 1.25, ("Masks", "A"): 2.5, ("Masks", "B"): 2.75}
    assert prices(outcome.require_parts()) == prices(read_sources([source], saved=outcome.reading).parts) == wanted


def test_plain_names_with_prices_far_apart_may_be_parts():
    assert "Name" in read(b"Name,Price\nLamp,0.2\nBoard,40", "list.csv").log.asked("part").options


def test_a_town_that_an_address_does_not_name_is_marked():
    outcome = read(b'Supplier,Address\nAlder,"58 Side Lane, Moya River Springs, 4567, River County"', "list.csv")
    assert "the address does not name this town" in str(outcome.remarks())


def test_dates_that_a_spreadsheet_swapped_are_swapped_back():
    days = [f"2023-{day:02}-{month:02}" for month, day in enumerate((5, 8, 11, 2, 7), 1)] + ["29/01/2023", "20/06/2023"]
    table = "\n".join(["Order date,Part,Supplier,Qty,Price", *(f"{day},Hub,Alder,10,4" for day in days)])
    assert "5 Jan 2023 to 20 Jun 2023" in said(parts_of(table))
    assert "to 3 Nov 2023" in said(parts_of(table, swapped_dates="no"))


@pytest.mark.parametrize(
    "table",
    [
        b"Item,Quantity,Store,Price,Total\nSwitch,1,Alder,2,2\nHolder,2,Alder,1,2\nLamp,3,Birch,2,6",
        b"Proveedor,Producto,Cantidad,Precio\nAlder,Pan,100,10\nALDER,Sal,100,4",
    ],
)
def test_one_suppliers_several_purchases_are_no_rivals(table):
    assert read(table, "basket.csv").has_parts


def test_a_column_of_countries_under_a_half_known_header_is_offered():
    assert "Pais Provee" in read(b"Proveedor,Pais Provee\nAlder,AR\nBirch,CL", "list.csv").log.asked("country").options


@pytest.mark.parametrize("choices", [{"unit_price": "{}"}, {"column:{}": "unit_price"}])
def test_one_correction_holds_for_every_block(choices):
    header = ",".join(f"Price {year}_{name}" for name in ("Alder", "Birch") for year in (2025, 2026))
    table = f",Alder Works,,Birch Metal,\nPart,{header}\nHub,4,5,6,7\nPin,1,2,1.5,3"
    label = tables.read(table).tables[0].reading.columns[2].label
    found = prices(parts_of(table, **{key.format(label): text.format(label) for key, text in choices.items()}))
    assert (found["Hub", "Alder Works"], found["Hub", "Birch Metal"]) == (5, 7)


@pytest.mark.parametrize("header", ["Supplier,Country,Amount", "Supplier,When,Remark"])
def test_a_ledger_has_one_supplier_for_each_name(header):
    cells = "AR,{}" if "Country" in header else "2025-01-{:02},x"
    lines = [f"{name},{cells.format(day)}" for day in range(1, 9) for name in ("Alder", "Birch")]
    assert list(read("\n".join([header, *lines]).encode(), "ledger.csv").require().positions) == ["Alder", "Birch"]


def test_leaving_out_one_blocks_price_keeps_the_others():
    found = prices(parts_of("Part,Alder price,Birch price,Cedar price\nHub,4,5,6", **{"column:Birch price": "none"}))
    assert found == {("Hub", "Alder"): 4, ("Hub", "Cedar"): 6}
