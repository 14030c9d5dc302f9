"""The places of a table's rows."""

import pytest

from core import InputError
from core.files.importing import read_file
from tests.files.saving import reading, remarks, values
from tests.studies import public_file


def matched(content, **choices):
    return [each.get("Matched town", "") for each in values(content, "attributes", **choices)]


def test_the_state_decides_in_a_list_without_countries():
    content = "Vendor,City,State\nA,Birmingham,AL\nB,Manchester,NH\nC,Athens,GA\nD,Melbourne,FL\nE,Newberry,IN"
    states = ["Alabama", "New Hampshire", "Georgia", "Florida", "Indiana"]
    assert [label.partition(", ")[2] for label in matched(content)] == [f"{s}, United States" for s in states]
    assert set(values(content, "country")) == {"United States"}


def test_a_postcode_column_tells_namesakes_apart():
    assert matched("Name;PLZ;Ort;Land\nA;15230;Frankfurt;DE")[0].startswith("Frankfurt (Oder)")


ROUGH = "name,city,country\nA,Windhoek,NA\nB,Xqzzyville,Germany\nC,,Poland\nD,Paris,Atlantis"


def test_a_row_without_a_town_stands_at_its_country_s_centre_and_is_marked():
    assert values(ROUGH, "latitude") == [*(pytest.approx(n, abs=1) for n in (-22.56, 50.7, 51.6)), None]
    assert ["check" in label for label in matched(ROUGH)] == [False, True, True, False]
    assert "no place was found for “D”" in remarks(ROUGH)
    assert "--choose unplaced=exclude" in remarks(ROUGH)


def test_rows_without_a_place_or_a_town_can_be_left_out():
    assert values(ROUGH, "excluded", unplaced="exclude") == [False, False, False, True]
    assert values(ROUGH, "excluded", unplaced="exclude-rough") == [False, True, True, True]
    assert values("name,city\nA,Graz", "excluded", unplaced="exclude") == [False]
    assert values("name,x,y\nA,1,2\nB,,", "excluded", unplaced="exclude") == [False, True]


def test_a_table_without_places_is_fine():
    assert "place" not in remarks("Supplier,Price\nA,1\nB,2").casefold()


@pytest.mark.parametrize("header", ["X,Y", "Y,X"])
@pytest.mark.parametrize("words", [("Country", "NZ", "WS", "AU"), ("City", "Auckland", "Apia", "Sydney")])
def test_degrees_under_x_and_y_are_noticed(header, words):
    content = "{},Name,{}\n174.76,-36.85,A,{}\n-171.77,-13.83,B,{}\n151.21,-33.87,C,{}".format(header, *words)
    assert values(content, "latitude") == [-36.85, -13.83, -33.87]
    assert "--choose xy=plane" in remarks(content)
    assert values(content, "latitude", xy="plane") == [None] * 3


def test_a_plane_stays_a_plane():
    assert values("X,Y,Name,Country\n10,20,A,NZ\n30,5,B,WS", "x") == [10, 30]


def test_a_point_far_from_its_town_is_flagged():
    content = "name,city,state,country,lat,lon\nA,Portland,ME,US,45.52,-122.68\nB,Dayton,OH,US,39.8,-84.2"
    assert "km from Portland, Maine" in remarks(content)
    assert values(content, "point", misplaced="look-up") == [pytest.approx((43.66, -70.26), abs=0.05), (39.8, -84.2)]


CITIES = [("Germany", 48.78, 9.18), ("Kenya", -1.29, 36.82), ("Brazil", -22.91, -47.06), ("Spain", 40.42, -3.7)]


@pytest.mark.parametrize(
    ("mending", "spoil"), [("swapped", lambda n, e: (e, n)), ("west-positive", lambda n, e: (n, -e))]
)
def test_spoiled_coordinates_are_flagged_and_the_fix_is_offered(mending, spoil):
    content = "country,lat,lon\n" + "\n".join("{},{},{}".format(c, *spoil(n, e)) for c, n, e in CITIES)
    assert f"--choose coordinates_are={mending}" in remarks(content)
    assert values(content, "point", coordinates_are=mending) == [(n, e) for _, n, e in CITIES]


def test_impossible_latitudes_wait_for_the_swap():
    with pytest.raises(InputError, match="look swapped"):
        reading("name,lat,lon\nA,114.06,22.54").require()


def test_a_point_far_from_its_country_is_flagged_and_can_be_looked_up():
    content = (
        "name,city,country,lat,lon\nA,Busan,Korea,41.58,-71.48\nB,Malé,Maldives,4.18,73.51\nC,Suva,Fiji,-18.1,178.4"
    )
    assert "Row 2: the coordinates are far from the town or the country" in remarks(content)
    assert values(content, "point", misplaced="look-up")[0] == pytest.approx((35.1, 129.0), abs=0.1)


@pytest.mark.parametrize(
    ("name", "choices", "rows", "placed", "words"),
    [
        ("opensupplyhub_export.csv", {}, 51, 51, "became distinct sites"),
        ("apple_suppliers_geocoded.csv", {}, 778, 778, " is at 41.58, -71.48, far from South Korea"),
        ("nike_imap_export.xls", {}, 643, 643, "placed at their town's centre"),
        ("vegoil_facilities_semicolon.csv", {}, 187, 187, "became distinct sites"),
        ("data49UFLP.xls", {}, 49, 49, "west-positive"),
        ("kaggle_supply_chain_data.csv", {"unit_price": "Price"}, 100, 100, "read as percentages"),
        (
            "gem_steel_plants.csv",
            {"capacity": "Nominal crude steel capacity (ttpa)", "bad_cells": "assume"},
            868,
            868,
            "“>0” is not a number",
        ),
    ],
)
def test_a_real_list_imports_with_all_its_rows(name, choices, rows, placed, words):
    found = read_file(public_file(f"suppliers/{name}"), choices)
    suppliers = found.require().suppliers
    assert (len(suppliers), sum(s.point is not None for s in suppliers) >= placed) == (rows, True)
    assert words in "\n".join(map(str, found.remarks()))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("supplier_evaluation_solver.xlsx", "not a supplier table"),
        ("kaggle_supply_chain_data.csv", "--choose unit_price=Price"),
        ("gem_steel_plants.csv", "13 columns could hold it"),
    ],
)
def test_a_real_file_says_what_it_needs(name, words):
    with pytest.raises(InputError, match=words):
        read_file(public_file(f"suppliers/{name}")).require()
