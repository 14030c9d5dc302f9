"""Coordinates as people write them."""

import pytest

from core.places.coordinates import angle_of, pair_of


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
