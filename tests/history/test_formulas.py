"""The formulas, against published values and an independent implementation."""

from statistics import NormalDist

import numpy as np
import pytest

from core import risk
from core.analysis.history import shared_rates, worst_events
from core.analysis.risk import rates
from core.files.catalogue import with_history
from core.history import cyclones, earthquakes
from core.study import edit
from tests.history.records import SITES, study_at
from tests.studies import public_file

MAGNITUDES, KM = np.array([5.0, 6, 7, 7]), np.array([300.0, 10, 20, 100])


def test_intensity_matches_the_verification_values_of_openquake():
    assert earthquakes.point_intensity(MAGNITUDES, KM)[0] == pytest.approx([1.3680280, 7.2488079, 7.5721877, 5.6632662])
    assert earthquakes.rupture_intensity(MAGNITUDES, KM)[0] == pytest.approx(
        [2.2008926, 6.8247572, 6.9606367, 5.2403654]
    )


def test_the_wind_profile_of_a_storm_of_100_knots():
    winds = cyclones.wind_at(np.array([10.0, 25, 50, 100, 200]), np.full(5, 100.0), np.full(5, -25.0))
    assert winds == pytest.approx([29.65, 83.87, 82.79, 62.11, 40.85], abs=0.005)
    assert cyclones.stop_chance(np.array([92.0])) == pytest.approx([0.5])


def test_cyclone_rates_match_the_reference():
    found = risk(study_at(history={"cyclones": True}))["rates"]
    expected = [0.0246, 0.0258, 0.0005, 0.0040, 0.0207, 0.0059, 0, 0]
    assert found == {"cyclones": pytest.approx(dict(zip(SITES, expected, strict=True)), abs=2e-4)}
    assert found["cyclones"]["Stuttgart"] == 0
    assert len(np.unique(cyclones.fixes().storm)) == 3887


def test_earthquake_rates_match_the_reference():
    study = with_history(study_at(history={}), [public_file("hazards/usgs_m55_1973_2024.csv")])[0]
    expected = [0.0094, 0.0111, 0.0384, 0.0077, 0.0056, 0, 0.0164, 0]
    assert list(rates(study)["earthquakes"].values()) == pytest.approx(expected, abs=1e-4)
    pairs = {(pair.first, pair.second): pair.rate for pair in shared_rates(study, range(8))}
    assert pairs == pytest.approx({("Sendai", "Tokyo"): 0.0029, ("Hsinchu", "Tainan"): 0.0009}, abs=1e-4)


def test_storms_cross_the_date_line():
    west, east = (cyclones.cyclone_strikes((-16.8, side * 179.999)).chance.sum() for side in (-1, 1))
    assert west == pytest.approx(east, rel=0.01)
    assert west > 1


@pytest.mark.parametrize(("standard", "even"), [("high", 8.0), ("moderate", 7.3), ("low", 6.6)])
def test_a_great_earthquake_by_hand(standard, even):
    # M 9.1 ruptures 849 km, and Sendai lies within a quarter of that, so R is the depth of 29 km.
    mean = 3.950 + 0.913 * 9.1 - 1.107 * np.log(np.hypot(29, 1 + 0.813 * np.exp(4.1)))
    chance = NormalDist(even, np.hypot(0.72 + 0.23 / (1 + (29 / 44.7) ** 2), 0.64)).cdf(mean)
    study = study_at("Sendai", supplier={"building_code": standard})
    assert rates(study)["earthquakes"]["Sendai"] == pytest.approx(chance / 40)


def test_an_aftershock_is_one_event_with_its_main_shock():
    study = study_at("Hsinchu", "Tainan")
    (quake,) = (event for event in worst_events(study, ["Hsinchu"], 50) if event.record.peril == "earthquakes")
    assert (quake.name, quake.record.place) == ("M 7.7 earthquake of 20 Sep 1999", "Puli, Taiwan")
    assert len(quake.record.points) == 2
    assert rates(study)["earthquakes"]["Hsinchu"] == pytest.approx(quake.hits["Hsinchu"] / 40)


def test_shocks_chain_within_thirty_days_and_the_larger_one_s_reach():
    # The second is 40 km from the first, the third 40 km on, the fourth too far and the fifth too late.
    day, north = np.array([0.0, 20, 45, 46, 90]), np.array([0, 0.36, 0.72, 2, 0])
    assert earthquakes.sequences(day, north, np.zeros(5), np.array([6.5, 6, 5.5, 5.5, 5.5])).tolist() == [0, 0, 0, 3, 4]


def test_the_worst_storm_at_miami_is_that_of_august_1992():
    assert worst_events(study_at("Miami"), ["Miami"])[0].name == "Hurricane of 24 Aug 1992"
    assert worst_events(study_at("Miami", history={}), ["Miami"]) == []


def test_a_moved_site_takes_the_rates_of_its_new_place():
    moved = edit.change_suppliers(study_at("Stuttgart"), {"Stuttgart": {"latitude": 38.27, "longitude": 140.87}})
    assert {peril: by_name["Stuttgart"] for peril, by_name in rates(moved).items()} == {
        peril: by_name["Sendai"] for peril, by_name in rates(study_at("Sendai")).items()
    }
