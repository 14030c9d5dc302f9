"""Bills of materials, the volumes and margins of products, and the makers behind suppliers."""

import io
from random import Random

import pandas as pd
import pytest
from pytest import approx

from core.files.importing import read, read_sources
from core.files.loading import load_parts
from core.files.source import Source
from tests.parts import tables
from tests.parts.tables import parts_of, said, workbook

BIDS = "Part,Supplier,Unit price\nMotor,Alder,80\nScrew,Birch,0.1\nScrew,Cedar,0.12\nSeal,Birch,2"
BILL = "Parent,Component,Qty\nPump,Drive,2\nPump,Screw,4\nPump,Seal,1\nDrive,Motor,1\nDrive,Screw,3\nFan,Drive,1"
PRODUCTS = "Product,Annual volume,Margin\nPump,5200,500\nFan,2600,100"
PUMP, FAN = {"Motor": 2, "Screw": 10, "Seal": 1}, {"Motor": 1, "Screw": 3}
BOTH = {"Pump": (100, 500, PUMP), "Fan": (50, 100, FAN)}
LEVELS = "0,Pump,\n1,Drive,2\n2,Motor,1\n2,Screw,3\n1,Screw,4\n1,Seal,1\n0,Fan,\n1,Drive,1\n2,Motor,1\n2,Screw,3"


def products(parts):
    return {
        name: (each.demand and round(each.demand, 9), each.margin, each.parts) for name, each in parts.products.items()
    }


@pytest.mark.parametrize(
    "bill",
    [
        BILL,
        BILL.replace("Parent,Component,Qty", "Product,Part number,Quantity per unit").replace("Seal", "SEAL "),
        BILL.replace("Parent,Component,Qty", "part,sub_part,quantity"),
        BILL.replace("Parent,Component,Qty", "Assembly no,Part,Qty per pump"),
        BILL.replace("Pump,Screw,4", "Pump,Screw,1\nPump,Screw,3"),
        "Parent,Component,Qty\nPump,Drive,2\n,Screw,4\n,Seal,1\nDrive,Motor,1\n,Screw,3\nFan,Drive,1",
        "Part,Qty per assembly\nPump,\nMotor,2\nScrew,10\nSeal,1\nFan,\nMotor,1\nScrew,3",
        f"Level,Part,Qty\n{LEVELS}",
        "BOM level,Item,Quantity\n" + LEVELS.replace("\n1,", "\n.1,").replace("\n2,", "\n..2,"),
        "Level,Part,Qty\n" + LEVELS.replace("\n2,", "\n3,").replace("\n1,", "\n2,").replace("0,", "1,"),
        "Product,Level,Component,Qty\nPump,1,Drive,2\nPump,2,Motor,1\nPump,2,Screw,3\nPump,1,Screw,4\nPump,1,Seal,1\n"
        "Fan,1,Drive,1\nFan,2,Motor,1\nFan,2,Screw,3",
        "ProductAssemblyID,ComponentID,EndDate,BOMLevel,PerAssemblyQty\n,Pump,,0,1\nPump,Drive,,1,2\nPump,Screw,,1,4\n"
        "Pump,Screw,2020-01-31,1,9\nDrive,Motor,,2,1\nPump,Seal,,1,1\nDrive,Screw,,2,3\nFan,Drive,,1,1",
    ],
)
def test_a_bill_is_flattened_in_any_layout(bill):
    parts = parts_of(BIDS, bill, PRODUCTS)
    assert products(parts) == BOTH
    assert parts.yearly_demand(parts.parts["Screw"]) == approx(5200 * 10 + 2600 * 3)


@pytest.mark.parametrize(
    "table",
    [
        "Product,Units sold a year,Selling price,Variable cost\nPump,5200,900,400\nFan,2600,160,60\nTotal,7800,,",
        "Model,Volume,Price,Unit cost\nPump,5200,900,400\nFan,2600,160,60",
        "Name,Demand per week,Price,Margin %\nPump,100,1000,50%\nFan,50,400,25%",
        "Product,Annual demand,Total margin,Margin per unit\nPump,5200,2600000,500\nFan,2600,260000,100",
    ],
)
def test_a_margin_is_given_or_follows_from_the_price(table):
    assert products(parts_of(BIDS, table, BILL)) == BOTH


def test_sheets_frames_and_a_saved_reading_give_the_same_products():
    sources = [Source("plant", workbook(Products=PRODUCTS, BOM=BILL, Bids=BIDS))]
    first = read_sources(sources)
    assert products(first.parts) == products(read_sources(sources, saved=first.reading).parts) == BOTH
    assert all(view.tie_out.counted == view.tie_out.rows for view in first.tables)
    bids, *more = (pd.read_csv(io.StringIO(text)) for text in (BIDS, BILL, PRODUCTS))
    assert products(load_parts(bids, merge=more)) == BOTH


def test_tables_are_added_to_an_open_set_one_after_the_other():
    parts = parts_of(BIDS)
    for table in (BILL, PRODUCTS):
        parts = read_sources([Source("more", table.encode())], base=parts).require_parts()
    assert products(parts) == BOTH


def test_constants_give_the_figures_of_one_products_list():
    form = {"constant:assembly": "Pump", "constant:product_demand": "5200", "constant:margin": "500"}
    parts = parts_of(
        BIDS, "Part,Qty\nMotor,2\nScrew,10\nSeal,1", **{f"merge:{key}": text for key, text in form.items()}
    )
    assert products(parts) == {"Pump": BOTH["Pump"]}
    priced = "Part,Qty per board,Supplier,Price\nMotor,2,Alder,80\nScrew,10,Birch,1\nScrew,10,Cedar,1\nSeal,1,Birch,2"
    assert products(parts_of(priced, **form)) == {"Pump": BOTH["Pump"]}


def test_a_quantity_per_board_is_never_a_yearly_demand():
    for header in ("Qty per board", "Qty"):
        parts = parts_of(BIDS, f"Part,{header}\nMotor,2\nScrew,10")
        assert parts.yearly_demand(parts.parts["Screw"]) is None
    assert "no yearly demand" in said(parts)


def test_references_show_for_how_many_boards_the_quantities_are():
    lines = [("C1", 50), ('"R1,R2"', 100), ("L1-L3", 150), ('"D1-D3,D7"', 200)]
    table = "Refs,Part,Qty,Supplier,Price\n" + "\n".join(f"{refs},P{n},{n},Alder,1" for refs, n in lines)
    (product,) = parts_of(table).products.values()
    assert product.parts == {"P50": 1, "P100": 2, "P150": 3, "P200": 4} and product.demand == approx(50 / 52)
    parts = parts_of(table, assemblies="1000", **{"constant:assembly": "Board"})
    assert parts.yearly_demand(parts.parts["P150"]) == approx(3000)


def test_a_bought_sub_assembly_stays_a_part_and_one_with_a_volume_is_also_sold():
    assert parts_of(f"{BIDS}\nDrive,Dune,99", BILL).products["Fan"].parts == {"Drive": 1}
    assert products(parts_of(BIDS, BILL, f"{PRODUCTS}\nDrive,52,30"))["Drive"] == (1, 30, FAN)


def test_a_volume_for_all_rows_is_not_that_of_a_sub_assembly():
    volume = {"merge:constant:product_demand": "52"}
    for more in ([], ["Product,Margin\nPump,500\nFan,100\nDrive,30"]):
        assert parts_of(BIDS, BILL, *more, **volume).use["Motor"] == approx(3)


def test_a_cycle_is_named_with_its_rows_and_can_be_cut():
    bill = f"{BILL}\nDrive,Pump,1"
    (problem,) = tables.read(BIDS, bill).log.problems
    assert problem.rows == (2, 8) and "Drive → Pump" in problem.text and "table:2/:row:8=skip" in problem.hint
    assert products(parts_of(BIDS, bill, PRODUCTS, **{"table:2/:row:8": "skip"})) == BOTH


def test_what_is_missing_is_said_and_the_rest_is_kept():
    sales = "Product,Annual volume,Margin\nPump,5200,\nFan,2600,100\nJet,52,9"
    outcome = tables.read(BIDS, f"{BILL}\nFan,Blade,5", sales)
    parts = outcome.require_parts()
    assert products(parts) == {"Pump": (100, None, PUMP), "Fan": (50, 100, FAN | {"Blade": 5}), "Jet": (1, 9, {})}
    for words in ("no margin is given for “Pump”", "nobody supplies “Blade”", "materials is given for “Jet”"):
        assert words in str(outcome.remarks()) and words not in said(parts)


@pytest.mark.parametrize(
    ("bill", "sales", "cause"),
    [
        (f"{BILL}\nFan,Seal,-1", PRODUCTS, "a quantity of 0 or more"),
        (f"{BILL}\nFan,Seal,", PRODUCTS, "a quantity of 0 or more"),
        (f"{BILL}\nFan,Seal,n/a", PRODUCTS, "a quantity of 0 or more"),
        (f"{BILL}\nFan,Seal,some", PRODUCTS, "is not a number"),
        (BILL, f"{PRODUCTS}\nFan,2600,120", "another margin"),
        (BILL, PRODUCTS.replace("500", "-500"), "out of range"),
    ],
)
def test_a_figure_that_cannot_be_right_stops_the_import(bill, sales, cause):
    (problem,) = tables.read(BIDS, bill, sales).log.problems
    assert cause in problem.text and problem.rows


def test_a_line_of_no_assembly_and_an_empty_file_are_pointed_out():
    assert "Row 8: no product or assembly is named" in said(parts_of(BIDS, f"{BILL}\n,Seal,1"))
    assert "nothing in it to read" in str(tables.read(BIDS, "").error())


def test_a_bill_alone_says_what_it_needs():
    assert "Add it to bids or orders" in str(read(BILL.encode(), "bill.csv").error())


def makers(parts):
    return {(name, s.name): s.maker for name in parts.parts for s in parts.study(name).suppliers if s.maker}


def with_column(header, *cells):
    return "\n".join(f"{row},{cell}" for row, cell in zip(BIDS.split("\n"), [header, *cells], strict=True))


@pytest.mark.parametrize(
    "files",
    [
        (with_column("Manufacturer", "Alder", "Kiso", "KISO", ""),),
        (with_column("Sub-supplier", "", "Kiso", "Kiso", "n/a"),),
        (BIDS, "Part,Manufacturer\nScrew,Kiso\nOther,Nobody"),
        (BIDS, "part,manufacturer,MPN\nScrew,Kiso,K-17"),
        (BIDS, "Part,Supplier,Maker\nScrew,Birch,Kiso\nScrew,Cedar,Kiso"),
    ],
)
def test_two_sources_with_one_maker_are_read(files):
    assert makers(parts_of(*files)) == {("Screw", "Birch"): "Kiso", ("Screw", "Cedar"): "Kiso"}


def test_a_manufacturer_that_no_sources_share_is_asked_about():
    table = with_column("Manufacturer", "Ohm", "Kiso", "Tava", "")
    assert not makers(parts_of(table)) and "who stands behind" in said(parts_of(table))
    assert makers(parts_of(table, maker="Manufacturer"))["Motor", "Alder"] == "Ohm"


def test_a_place_belongs_to_the_party_on_its_left():
    parts = parts_of(BIDS, "Supplier,Sub-supplier,City,Country\nBirch,Kiso,Osaka,JP\nBirch,Tava,Graz,AT")
    assert parts.sites["Birch"].maker == "Kiso; Tava" and parts.sites["Birch"].country is None
    assert [(maker.country, round(maker.latitude)) for maker in parts.site_study.makers] == [("JP", 35), ("AT", 47)]
    parts = parts_of(BIDS, "Supplier,City,Country,Sub-supplier\nBirch,Pune,IN,Kiso\nBirch,Pune,IN,Tava")
    assert parts.sites["Birch"].maker == "Kiso; Tava" and parts.sites["Birch"].country == "IN"


def test_a_table_of_makers_gives_their_places_and_rates():
    parts = parts_of(with_column("Maker", "", "Kiso", "Kiso", ""), "Manufacturer,Country,Disruption rate\nKiso,JP,0.3")
    assert [(maker.country, maker.disruption_rate) for maker in parts.site_study.makers] == [("JP", 0.3)]


def test_several_makers_of_one_part_are_alternatives_unless_the_user_says_not():
    table = "Part,Manufacturer\nSeal,Kiso\nSeal,Tava"
    assert not makers(parts_of(BIDS, table))
    assert makers(parts_of(BIDS, table, **{"merge:several_makers": "all"})) == {("Seal", "Birch"): "Kiso; Tava"}


def test_the_rivals_for_one_part_have_makers_too():
    study = read(b"Supplier,Manufacturer,Price\nAlder,Kiso,4\nBirch,Kiso,5\nCedar,Cedar,6", "chips.csv").require()
    assert [supplier.maker for supplier in study.suppliers] == ["Kiso", "Kiso", None]


def test_a_sheet_for_each_product_names_it():
    pump, fan = ("Part,Qty per assembly\n" + "\n".join(f"{k},{n}" for k, n in bill.items()) for bill in (PUMP, FAN))
    assert products(parts_of(workbook(Bids=BIDS, Pump=pump, Fan=fan, Products=PRODUCTS))) == BOTH


def test_a_part_on_two_lines_of_a_priced_bill_has_their_sum_and_their_mean_price():
    parts = parts_of("Part,Qty per board,Supplier,Price\nCap,1,Alder,4\nCap,3,Alder,2\nPin,1,Alder,1", assemblies="52")
    assert parts.use["Cap"] == 4 and parts.parts["Cap"].offers["Alder"].unit_price == 2.5


def test_a_figure_with_a_unit_cannot_be_read_unconverted():
    with pytest.raises(ValueError, match="has a unit"):
        tables.read(BIDS).tables[0].blocks[0].numbers("margin_share")


@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_rows_columns_and_files_changes_no_product(seed):
    shuffle = Random(seed).sample

    def shuffled(table):
        header, *rows = (line.split(",") for line in table.split("\n"))
        order = shuffle(range(len(header)), len(header))
        return "\n".join(",".join(row[at] for at in order) for row in [header, *shuffle(rows, len(rows))])

    assert products(parts_of(shuffled(BIDS), *shuffle([shuffled(BILL), shuffled(PRODUCTS)], 2))) == BOTH
