"""What bid sheets and vendor masters say of a whole site or company: capacity, qualification, vendor and rebates."""

import pytest
from pytest import approx

from core import load
from core.files.importing import read_sources
from core.files.source import Source
from tests.parts.tables import parts_of, read, said, workbook

HEADER = "Part,Annual volume,Supplier,Unit price"
OFFERS = ["Hub,5200,Alder Graz,40", "Pin,10400,Alder Graz,2", "Hub,5200,Alder Brno,41", "Pin,10400,Birch,2.1"]
BIDS = "\n".join([HEADER, *OFFERS])
SITES = """Supplier,Parent company,Site capacity (units a year),Qualification cost
Alder Graz,Alder,26000,
Alder Brno,ALDER,5200,"12,000"
Birch,,52000,none
"""
TIERS = ((500_000, 0.02), (1_000_000, 0.035))


def bids(header, *cells):
    return "\n".join(f"{row},{more}" for row, more in zip([HEADER, *OFFERS], [header, *cells], strict=True))


def terms(parts):
    return {name: (site.vendor, site.capacity, site.qualification_cost) for name, site in parts.sites.items()}


@pytest.mark.parametrize(
    "files",
    [
        (BIDS, SITES),
        (workbook(Sites=SITES, Bids=BIDS),),
        (BIDS, SITES.replace("Supplier,Parent company", "Site,Vendor")),
        (BIDS, SITES.replace("Parent company", "Vendor").replace("Birch,,", "Birch,n/a,")),
        (
            bids(
                "Parent company,Annual site capacity,Qualification cost",
                *("Alder,26000,", "Alder,26000,", "Alder,5200,12000", ",52000,0"),
            ),
        ),
    ],
    ids=["second file", "other sheet", "site and vendor", "supplier and vendor", "in the bids"],
)
def test_a_sites_terms_are_read_wherever_they_stand(files):
    parts = parts_of(*files)
    assert terms(parts) == {
        "Alder Graz": ("Alder", 500, None),
        "Alder Brno": ("Alder", 100, 12000),
        "Birch": (None, 1000, 0),
    }
    assert not any(offer.connection_cost for part in parts.parts.values() for offer in part.offers.values())


def test_no_term_is_invented():
    parts = parts_of(BIDS)
    assert set(terms(parts).values()) == {(None, None, None)} and not parts.rebates


def test_sites_beside_their_vendor_are_the_suppliers():
    table = "Part,Annual volume,Vendor,Site,Price\nHub,52,Alder,Works 1,4\nHub,52,Alder,Works 2,5\nPin,52,Birch,Mill,1"
    vendors = parts_of(table).vendors
    assert {name: vendor.sites for name, vendor in vendors.items()} == {
        "Alder": ("Works 1", "Works 2"),
        "Birch": ("Mill",),
    }
    assert list(parts_of(table, name="Vendor").sites) == ["Alder", "Birch"]


def test_one_supplier_in_two_towns_is_one_vendor():
    table = "Part,Supplier,City,Country,Price\nHub,Alder,Graz,AT,4\nHub,Alder,Brno,CZ,5\nPin,Birch,Pune,IN,1"
    assert parts_of(table).vendors["Alder"].sites == ("Alder (Graz)", "Alder (Brno)")


@pytest.mark.parametrize(("choices", "total"), [({}, 500), ({"capacity_for": "part"}, None)])
def test_a_capacity_that_repeats_is_the_sites_unless_the_user_says_not(choices, total):
    outcome = read(bids("Annual capacity", "26000", "26000", "5200", "52000"), **choices)
    assert outcome.parts.sites["Alder Graz"].capacity == total
    assert outcome.parts.parts["Pin"].offers["Alder Graz"].capacity == 500
    assert outcome.reading.tables[0].answers["capacity_for"] == choices.get("capacity_for", "site")


def test_a_capacity_that_differs_is_each_offers():
    parts = parts_of(bids("Annual capacity", "5200", "26000", "5200", "52000"))
    assert parts.sites["Alder Graz"].capacity is None and parts.parts["Hub"].offers["Alder Graz"].capacity == 100


def test_a_qualification_cost_that_differs_is_paid_for_each_part():
    parts = parts_of(bids("Qualification cost", "900", "300", "900", "0"))
    assert parts.sites["Alder Graz"].qualification_cost is None
    assert parts.parts["Pin"].offers["Alder Graz"].connection_cost == 300


@pytest.mark.parametrize(
    "table",
    [
        'Vendor,Rebate from,Rebate %\nAlder,"500,000",2\nAlder,"1,000,000",3.5',
        "Vendor,Rebate from,Rebate %\nAlder,1000000,3.5%\nAlder,500000,2%",
        "Supplier,Tier,Spend threshold,Rebate\nAlder Graz,1,500k,0.02\nAlder Brno,2,1 million,0.035",
        "Vendor,Rebate from 1,Rebate % 1,Rebate from 2,Rebate % 2\nAlder,500000,2,1000000,3.5\nBirch,,,,",
        "Vendor,Tier 1 threshold,Tier 1 rebate,Tier 2 threshold,Tier 2 rebate\nAlder,500000,2%,1000000,3.5%",
        'Vendor,"Rebate above 500,000",Rebate above 1m\nAlder,2%,3.5%',
        'Vendor,Rebate\nAlder,"2% above 500,000; 3.5% above 1,000,000"\nBirch,none',
        'Vendor,Rebate terms\nAlder,"Tier 1: over 500k 2%, tier 2: over 1 million and more 3.5%"',
        "Lieferant;Rückvergütung\nAlder;2 % ab 500.000, 3,5 % ab 1.000.000",
    ],
)
def test_rebate_tiers_are_read_in_any_layout(table):
    assert parts_of(BIDS, table, SITES).rebates == {"Alder": TIERS}


def test_rebates_are_read_from_bids_masters_blocks_and_a_sheet_of_that_name():
    text = '"2% above 500,000; 3.5% above 1m"'
    master = "Supplier,Country,Rebate from,Rebate %\nBirch,IN,500000,2\nBirch,IN,1000000,3.5\nOther,IN,5,200"
    blocks = f",,Alder,Birch\nRebate,,,{text}\nPart,Annual volume,Price,Price\nHub,52,4,5\nPin,52,1,2"
    sheet = workbook(Bids=BIDS, Rebates="Vendor,From,Rate\nBirch,500000,2\nBirch,1000000,3.5")
    for files in [(bids("Rebate", "", "", "", text),), (BIDS, master), (blocks,), (sheet,)]:
        assert parts_of(*files).rebates == {"Birch": TIERS}


def test_a_threshold_is_converted_and_never_at_an_assumed_rate():
    table, euros = "Vendor,Rebate\nBirch,2% above USD 500000", {"currency": "EUR"}
    assert read(BIDS, table, settings=euros).lacking_rates == ["USD"]
    parts = parts_of(BIDS, table, settings=euros | {"exchange_rates": {"USD": 0.9}})
    assert parts.rebates == {"Birch": ((450_000, 0.02),)}


def test_a_rebate_without_a_threshold_is_used_only_if_the_user_says_so():
    table = bids("Rebate", "", "", "", "2%")
    assert not parts_of(table).rebates and "from which spend" in said(parts_of(table))
    assert parts_of(table, rebate_rate="Rebate").rebates == {"Birch": ((0, 0.02),)}


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("Birch,500000,100%", "a rebate of 100% is out of range"),
        ("Birch,500000,-2%", "a rebate of -2% is out of range"),
        ("Birch,900000,2%\nBirch,500000,3%", "thresholds are out of order"),
        ("Birch,500000,2%\nBirch,500000,3%", "one rate for each threshold"),
        ("Birch,-5,2%", "at least 0"),
        ("Birch,,2%", "one threshold for each rate"),
        ("Birch,500000,", "no rate"),
        ("Birch,5000 pcs,2%", "an amount of spend"),
    ],
)
def test_tiers_that_cannot_be_right_are_named_and_the_rest_can_be_kept(rows, cause):
    table = f"Vendor,Rebate from,Rebate %\nAlder Graz,1000,1%\n{rows}"
    (problem,) = read(BIDS, table).log.problems
    assert cause in problem.text and "column" in problem.place
    assert parts_of(BIDS, table, **{"merge:bad_cells": "assume"}).rebates == {"Alder Graz": ((1000, 0.01),)}


def test_a_rebate_of_an_unknown_vendor_is_pointed_out():
    assert "its rebate was not used" in said(parts_of(BIDS, "Vendor,Rebate from,Rebate %\nCedar,1000,2%"))


def test_a_saved_reading_gives_the_same_terms():
    sources = [Source("tender", workbook(Bids=BIDS, Sites=SITES, Rebates="Vendor,Rebate\nAlder,2% above 500k"))]
    first = read_sources(sources)
    again = read_sources(sources, saved=first.reading).parts
    assert again.rebates == first.parts.rebates == {"Alder": TIERS[:1]} and terms(again) == terms(first.parts)


@pytest.mark.filterwarnings("ignore")
def test_one_parts_breaks_and_minimum_order_reach_its_study(tmp_path):
    path = tmp_path / "quotes.csv"
    path.write_text(
        "Supplier,Annual volume,Price break,Unit price,MOQ,Qualification cost\n"
        "Alder,10400,0,10,500,800\nAlder,10400,8000,8,500,800\nBirch,10400,0,9,,0"
    )
    alder, birch = load(path).suppliers
    assert alder.breaks == ((0, 10), (8000, 8)) and alder.minimum_order == 500 and alder.one_off_cost == approx(800)
    assert not birch.breaks and birch.unit_price == 9


def test_two_prices_for_one_break_are_pointed_out():
    parts = parts_of("Part,Supplier,Price break,Price\nHub,Alder,0,10\nHub,Alder,500,9\nHub,Alder,500,8")
    assert "several prices from 500 units" in said(parts, "Hub")
