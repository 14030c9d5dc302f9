"""The country that a supplier takes from its place on the map."""

import pytest

from core.study import Supplier
from pages.ui.suppliers.edits import with_country

LYON, MUNICH = {"latitude": 45.76, "longitude": 4.84}, {"latitude": 48.14, "longitude": 11.58}


@pytest.mark.parametrize(
    ("latitude", "longitude", "country"),
    [
        (48.14, 11.58, "Germany"),
        (31.23, 121.47, "China"),
        (-23.55, -46.63, "Brazil"),
        (30, -40, None),
        (47.56, 7.59, None),
        (31.74, -106.49, None),
    ],
)
def test_a_new_supplier_takes_the_country_unless_that_is_in_doubt(latitude, longitude, country):
    """The last three are in the Atlantic, in Basel and in Ciudad Juárez."""
    assert with_country({"latitude": latitude, "longitude": longitude})["country"] == country


@pytest.mark.parametrize(
    ("before", "change"),
    [
        (LYON, {"country": "Germany"}),
        (LYON | {"country": "France"}, {"country": "Germany"}),
        (LYON | {"country": "DE"}, {}),
        (LYON | {"country": "Japan"}, {}),  # its country was never that of its place
        ({"country": "France"}, {}),
    ],
)
def test_a_moved_supplier_changes_its_country_only_by_leaving_it(before, change):
    assert with_country(MUNICH, Supplier(name="Alder", **before)) == MUNICH | change


def test_a_place_on_a_plane_has_no_country():
    assert with_country({"x": 11, "y": 48}) == {"x": 11, "y": 48}
