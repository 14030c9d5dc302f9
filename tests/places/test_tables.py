import pytest

from core import InputError
from core.files.reading import read_file
from core.places.coordinates import angle_of, pair_of
from core.places.gazetteer import find_town
from tests.files.saving import reading, remarks, values
from tests.studies import public_file


@pytest.mark.parametrize(
    ("text", "degrees"),
    [("48,5", 48.5), ("−0.25", -0.25), ("48°30′ S", -48.5), ("W 9 15 36", -9.26), ("9.5° East", 9.5), ("1e-3", 0.001)],
)
def test_an_angle_as_people_write_it(text, degrees):
    assert angle_of(text).degrees == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["48°75'", "N 48 S", "-48 N", "48.5°30'", "north", "1.2.3"])
def test_what_is_no_angle(text):
    assert angle_of(text) is None


@pytest.mark.parametrize(
    "text",
    ["48.5,-9.25", "48,5; -9,25", "48,5, -9,25", "(48.5 -9.25)", "9°15'W 48°30'N", "N48.5 W9.25", "POINT (-9.25 48.5)"],
)
def test_a_place_in_one_cell(text):
    assert pair_of(text) == (48.5, -9.25)


def test_a_cell_that_splits_in_two_ways_is_refused():
    assert pair_of("48,5,9") is None


@pytest.mark.parametrize(
    ("asked", "label"),
    [
        (("München", "", "DE"), "Munich"),
        (("深圳", "", "CN"), "Shenzhen"),
        (("Veldhoven", "", "NL"), "Veldhoven"),
        (("Portland", "ME", "US"), "Portland, Maine"),
        (("Portland", "", "US"), "Portland, Oregon"),
        (("Dong Guan City", "Guangdong", "CN"), "Dongguan"),
        (("Bangalore",), "Bengaluru"),
    ],
)
def test_a_town_is_found_by_its_usual_names(asked, label):
    assert find_town(*asked).label.startswith(label)


def test_sites_are_placed_by_town_and_the_rest_are_listed():
    content = "name,city,country\nA,Windhoek,NA\nB,Xqzzyville,Germany\nC,Springfield,USA\nD,Paris,Atlantis"
    assert values(content, "latitude")[:2] == [pytest.approx(-22.56, abs=0.05), None]
    assert "places have this name" in values(content, "attributes")[2]["Matched town"]
    assert "no place was found for “B”, “D”" in remarks(content)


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
    assert "Row 2: the coordinates are over 100 km from the country" in remarks(content)
    assert values(content, "point", misplaced="look-up")[0] == pytest.approx((35.1, 129.0), abs=0.1)


@pytest.mark.parametrize(
    ("name", "choices", "rows", "placed", "words"),
    [
        ("opensupplyhub_export.csv", {}, 51, 51, "became distinct sites"),
        ("apple_suppliers_geocoded.csv", {}, 778, 778, "“3M Company” is at 41.58, -71.48, far from South Korea"),
        ("nike_imap_export.xls", {}, 643, 0.85 * 643, "placed at their town's centre"),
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
