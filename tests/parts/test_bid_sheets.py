"""Bid sheets, long and wide, and the second tables that are joined to them."""

import pytest

from core import InputError, load
from core.files.importing import read as read_any
from core.study.parts import part_set
from tests.parts.tables import BIDS, parts_of, prices, read, said, sample, workbook

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
TWO_BY_TWO = {("P1", "Alder"): 10, ("P1", "Birch"): 11, ("P2", "Birch"): 0.5}


def test_each_part_is_a_study_in_the_buyers_terms():
    study = parts_of(BIDS).study("HSG-100")
    assert (study.settings.over_time, study.settings.period, study.settings.demand) == (True, "week", 100)
    assert [(s.name, s.unit_price, s.lead_time, s.current_share) for s in study.suppliers] == [
        ("Alder", 48, 4, 1),
        ("Birch", 49, 2, 0),
    ]
    assert study.supplier("Birch").point == pytest.approx((18.5, 73.9), abs=0.1)


@pytest.mark.parametrize(
    "table",
    [
        "Item,Vendor,Price\nP1,Alder,10\nP1,Birch,11\nP2,Birch,0.5",
        "Sachnummer;Lieferant;Preis\nP1;Alder;10,0\nP1;Birch;11,0\nP2;BIRCH;0,5",
        "Référence article;Fournisseur;Prix unitaire\nP1;Alder;10\nP1;Birch;11\nP2;Birch;0,5",
        "Código de artículo,Proveedor,Precio\nP1,Alder,10\nP1,Birch,11\nP2,Birch,0.5",
        "物料编码,供应商,单价\nP1,Alder,10\nP1,Birch,11\nP2,Birch,0.5",
        "Item,Material,Vendor,Price\n10,P1,Alder,10\n20,P1,Birch,11\n30,P2,Birch,0.5",
        "Part #,Supplier,Price\nP1,Alder,10\n,Birch,11\nP1 total,,21\nP2,Birch,0.5\nP2,Alder,no bid\nTotal,,21.5",
        "Part,Supplier,Price,Price unit\nP1,Alder,1000,100\nP1,Birch,11,1\nP2,Birch,500,1000",
        "Bids\n,Alder,,Birch,\nPart,Price,Lead time (weeks),Price,Lead time (weeks)\nP1,10,2,11,3\nP2,,,0.5,3",
        "Part,Alder,,Birch,\n,Price,MOQ,Price,MOQ\nP1,10,2,11,3\nP2,no bid,,0.5,3\nTotal,10,,11.5,",
        "Part,Price,,Lead time (weeks),\n,Alder,Birch,Alder,Birch\nP1,10,11,2,3\nP2,-,0.5,,3",
        "Part,Target price,Alder price,Alder MOQ,Birch price,Birch MOQ\nP1,9,10,2,11,3\nP2,0.4,,,0.5,3",
        "Teil;Preis Alder (EUR);Preis Birch (EUR)\nP1;10;11\nP2;;0,5",
        "Bids,,Alder,,,Birch,\nPart,MOQ,Price,Tooling,MOQ,Price,Tooling\nP1,1,10,0,1,11,0\nP2,,,,1,0.5,0\nSee notes",
        ",Alder,,Birch,\nPart,Price,Lead time,Price,Lead time\n,EUR/100,days,EUR,weeks\nP1,1000,2,11,3\nP2,,,0.5,3",
        "Part,Price (Alder),Price (Birch)\nP1,10,11\nP2,n/a,0.5",
        "Part,Supplier 1,Price 1,Supplier 2,Price 2\nP1,Alder,10,Birch,11\nP2,Birch,0.5,,",
        "Part,Supplier,Price,Supplier,Price\nP1,Alder,10,Birch,11\nP2,Birch,0.5,,",
        "Part,Annual volume,Alder,Birch,Lowest\nP1,100,10,11,10\nP2,200,,0.5,0.5",
    ],
)
def test_other_words_and_layouts_give_the_same_quotes(table):
    assert read_any(table.encode(), "bids.csv").has_parts
    assert prices(parts_of(table)) == TWO_BY_TWO


def test_rows_above_a_block_give_its_suppliers_place_and_currency():
    table = "Supplier,Alder,,Birch,\nCity,Graz,,Pune,\nCountry,AT,,IN,\nCurrency,EUR,,INR,\n"
    table += "Part,Price,MOQ,Price,MOQ\nP1,10,2,900,3\nP2,1,2,80,3"
    study = parts_of(table, settings={"currency": "EUR", "exchange_rates": {"INR": 0.01}}).study("P1")
    assert [(s.currency, round(s.latitude)) for s in study.suppliers] == [("EUR", 47), ("INR", 19)]


def test_the_two_sample_bid_sheets_agree():
    long, wide = sample("bids.csv"), sample("bids-wide.xlsx")
    assert len(wide.parts) == 5
    for name in wide.parts:
        one, other = (
            {s.name: (s.unit_price, s.lead_time, s.current_share or 0, s.point) for s in parts.study(name).suppliers}
            for parts in (long, wide)
        )
        assert one == other


@pytest.mark.parametrize(
    "table",
    [
        "Part,EAU,Supplier,Price break,Price\nP,6000,A,1,10\nP,6000,A,5000,9\nP,6000,A,10000,8\nP,6000,B,1,9.5",
        "EAU,Supplier,Break qty,Price\n6000,A,1-4999,10\n6000,A,5000-9999,9\n6000,A,10000+,8\n6000,B,1+,9.5",
        "Annual volume,Supplier,Quantity,Price\n6000,A,1000,10\n6000,A,5000,9\n6000,A,10000,8\n6000,B,1000,9.5",
        "Annual volume,Supplier,MOQ,Price\n6000,A,1000,10\n6000,A,5000,9\n6000,A,10000,8\n6000,B,1000,9.5",
        "Annual volume,Supplier,Price @ 1000,Price @ 5000,Price @ 10k\n6000,A,10,9,8\n6000,B,9.5,,",
    ],
)
def test_the_price_break_that_the_volume_reaches_is_taken(table, tmp_path):
    (path := tmp_path / "quotes.csv").write_text(table)
    at_once = {"disruptions": "at_once"}
    with pytest.warns(UserWarning, match="9 from 5,000 units was taken"):
        assert {s.name: s.unit_price for s in load(path, settings=at_once).suppliers} == {"A": 9, "B": 9.5}
    assert [price for _, price in load(path).supplier("A").breaks] == [10, 9, 8]
    assert load(path, settings=at_once | {"demand": "20000/year"}).supplier("A").unit_price == 8


def test_a_screw_never_backs_up_a_housing(tmp_path):
    (path := tmp_path / "bids.csv").write_text(BIDS)
    with pytest.raises(InputError, match=r"3 parts.*--part"):
        load(path)
    with pytest.raises(InputError, match="Did you mean “SCR-004”"):
        load(path, part="SCR-04")
    assert [s.unit_price for s in load(path, part="scr-004").suppliers] == [0.04]
    assert len(load(path, choices={"part": "none"}).suppliers) == 4


def test_suppliers_with_a_part_number_each_stay_rivals_and_that_is_said():
    reading = read_any(b"Supplier,Part number,Price\nA,X-1,10\nB,77,11", "quotes.csv")
    assert len(reading.require().suppliers) == 2
    assert "rival suppliers" in " ".join(map(str, reading.remarks()))


@pytest.mark.parametrize(
    "table",
    [
        "Factory name,Type,City,Country,Workers,Lines\nA,MATERIALS,Graz,AT,120,4\nB,Product,Pune,IN,300,7",
        "Supplier,Material,Price\nA,ABS,10\nB,ABS,11\nC,PC,12",
        "Supplier,Description,Price,MOQ\nA,Moulder,10,500\nB,Moulder,11,100\nC,Broker,12,100",
        "Latitude,Longitude,Product,Workers,Lines\n47,15,Lids,120,4\n18,73,Lids,300,7",
    ],
)
def test_a_list_that_only_describes_its_suppliers_stays_a_list(table):
    assert not read_any(table.encode(), "list.csv").has_parts


def test_a_bad_cell_stops_only_its_own_part():
    parts = parts_of(BIDS.replace("0.04", "call us"))
    assert "Row 4, column F “Unit price”: “call us” is not a number" in str(parts.obstacles("SCR-004")[0])
    assert not parts.obstacles("HSG-100")


def test_incumbents_are_shared_out_within_each_part():
    parts = parts_of("Part,Supplier,Price,Incumbent\nP1,A,1,yes\nP1,B,2,no\nP2,A,3,yes\nP2,B,4,yes")
    assert [[s.current_share for s in parts.study(name).suppliers] for name in parts.parts] == [[1, None], [0.5, 0.5]]


@pytest.mark.parametrize(
    "table",
    [
        "Part,Current supplier,Supplier,Price\nP,Old,Old,3\nP,Old,A,2\nP,Old,B,4\nQ,A,A,1",
        "Part,Part name,Current supplier,Current price,A unit price,B unit price\nP,Lid,Old,3,2,4\nQ,Cap,A,1,1,",
    ],
)
def test_todays_supplier_may_be_named_in_a_column(table):
    study = parts_of(table).study("P")
    assert {s.name: (s.unit_price, s.current_share) for s in study.suppliers} == {
        "Old": (3, 1),
        "A": (2, None),
        "B": (4, None),
    }


def test_volumes_that_differ_among_a_parts_suppliers_are_todays_shares():
    table = "Part,Supplier,Annual volume,Price\nP,A,3900,2\nP,B,1300,3\nP,C,0,4\nP,D,,4\nQ,A,52,1"
    study = parts_of(table).study("P")
    assert (study.settings.demand, [s.current_share or 0 for s in study.suppliers]) == (100, [0.75, 0.25, 0, 0])
    assert not parts_of(table).obstacles("P")
    assert parts_of(table, volumes="demand").study("P").settings.demand == 75


def test_two_plants_of_one_supplier_are_two_sites_and_two_destinations_add_up():
    table = "Part,Supplier,City,Country,Ship to,Annual volume,Price\n"
    table += "P,A,Graz,AT,Reno,520,1\nP,A,Graz,AT,Ohio,1560,2\nQ,A,Pune,IN,Reno,52,3"
    parts = parts_of(table)
    assert prices(parts) == {("P", "A (Graz)"): 1.75, ("Q", "A (Pune)"): 3}
    assert parts.study("P").settings.demand == 40


QUOTES = "Part,Vendor ID,Price\n0017,001,10\n0017,002,11\n0018,001,2"
VENDORS = (
    "Vendor ID,Vendor name,City,Country,Disruption rate,Annual capacity\n1,Alder,Graz,AT,0.3,5200\n2,Birch,Pune,IN,,"
)
ITEMS = "Item number,Description,Annual demand,Stock on hand,Shortage cost\n17,Housing,2600,150,90\n18,Screw,520,,"


@pytest.mark.parametrize(
    "files", [(QUOTES, VENDORS, ITEMS), (workbook(Items=ITEMS, Quotes=QUOTES.replace("00", ""), Vendors=VENDORS),)]
)
def test_vendors_and_items_are_joined_by_number(files):
    parts = parts_of(*files)
    housing, screw = (parts.study(parts.find(description).name) for description in ("Housing", "Screw"))
    assert (housing.settings.demand, housing.settings.stock, housing.settings.shortage_cost) == (50, 150, 90)
    assert housing.supplier("Alder").disruption_rate == screw.supplier("Alder").disruption_rate == 0.3
    assert "disruption_rate" in housing.supplier("Birch").assumed
    assert screw.supplier("Alder").point == pytest.approx((47.07, 15.44), abs=0.1)


def test_a_second_table_that_matches_nothing_is_refused():
    assert "none of the sites or parts" in str(read(BIDS, "Supplier,City\nElm,Graz").log.problems[0])


def test_a_name_is_joined_whatever_its_case_or_legal_form():
    parts = parts_of(BIDS, "Supplier,Recovery time (weeks)\nALDER GmbH,20\nBirch Ltd.,6")
    assert [s.recovery_time for s in parts.study("HSG-100").suppliers] == [20, 6]
    assert "no row for “Cedar”" in said(parts)


def test_too_many_parts_are_refused():
    rows = "".join(f"P{number},A,1\n" for number in range(part_set.MOST_PARTS + 1))
    assert "5,001 parts, past the limit of 5,000" in str(read("Part,Supplier,Price\n" + rows).log.problems[0])
