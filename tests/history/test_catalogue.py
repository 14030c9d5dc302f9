"""USGS exports as people have them."""

import math
from datetime import date, datetime, timedelta

import numpy as np
import pytest

from core import InputError, parse_study, risk
from core.analysis.history import worst_events
from core.analysis.risk import rates
from core.history.earthquakes import restored
from core.history.perils import perils_of
from core.output.words.history import history_caveats, rates_table, record_length_text
from tests.files.saving import as_text, as_xlsx
from tests.history.records import HEADER, SITES, both_records, catalogue, quakes, study_at
from tests.studies import public_file


def rates_from(*files):
    return rates(study_at(history={"earthquakes": catalogue(*files)[0]}))["earthquakes"]


def retimed(write):
    return [[write(datetime.fromisoformat(row[0][:19])), *row[1:]] for row in quakes()]


def in_german(rows):
    return [[str(cell).replace(".", ",") if isinstance(cell, float) else cell for cell in row] for row in rows]


SAVED = {
    "newest first": lambda: [quakes()[::-1]],
    "overlapping files": lambda: [quakes()[:500], quakes()[300:]],
    "files joined with both headers": lambda: [[*quakes()[:500], HEADER, *quakes()[300:]]],
    "a revised copy": lambda: [quakes(), [["2011-03-11T05:46:24.120Z", 38.3, 142.4, 29, 9.0, "", "earthquake"]]],
    "other events": lambda: [[*quakes(), ["2001-05-05T00:00:00Z", 48.78, 9.18, 0, 6.3, "", "nuclear explosion"]]],
    "small shocks": lambda: [[*quakes(), ["2001-05-05T00:00:00Z", 48.78, 9.18, 5, 4.4, "", "earthquake"]]],
    "a blank magnitude": lambda: [[*quakes(), ["2001-05-05T00:00:00Z", 48.78, 9.18, 5, "", "", "earthquake"]]],
    "German Excel": lambda: [as_text([HEADER, *in_german(retimed("{:%d.%m.%Y %H:%M}".format))], ";", "cp1252")],
    "American Excel": lambda: [retimed("{:%m/%d/%y %I:%M %p}".format)],
    "day numbers": lambda: [retimed(lambda time: (time - datetime(1899, 12, 30)).total_seconds() / 86400)],
    "a workbook": lambda: [as_xlsx([HEADER, *retimed(lambda time: time)])],
    "each line in one cell": lambda: [as_text([[line] for line in as_text([HEADER, *quakes()]).decode().splitlines()])],
}


@pytest.mark.parametrize("way", SAVED)
def test_a_catalogue_gives_the_same_rates_however_it_is_saved(way):
    assert rates_from(*SAVED[way]()) == pytest.approx(rates(study_at())["earthquakes"])


def test_its_years_are_those_that_it_covers():
    found = both_records()["earthquakes"]
    assert (found["years"], found["count"], "areas" in found) == (40, 734, False)


def test_a_blank_depth_is_assumed_and_said():
    assert "row 736: the depth is blank" in catalogue([*quakes(), ["2001-05-05", 48.78, 9.18, "", 6, "", ""]])[1]


def test_years_between_two_files_are_not_counted():
    found, notes = catalogue([row for row in quakes() if row[0] < "1990"], [row for row in quakes() if row[0] > "2010"])
    assert found["years"] == pytest.approx(20, abs=0.1)
    assert "it has nothing from “1989-12" in notes


def test_thin_early_years_are_left_out():
    found, notes = catalogue([["1906-04-18T13:12:00Z", 37.7, -122.5, 11, 7.9, "", "earthquake"], *quakes()])
    assert (found["years"], "before 1973" in notes) == (40, True)


def test_unlike_searches_are_pointed_out():
    assert "far fewer earthquakes" in catalogue(quakes()[:300:8], quakes()[300:])[1]


def caveats(rows):
    return " ".join(history_caveats(study_at(history={"earthquakes": catalogue(rows)[0]})))


def test_a_short_or_coarse_extract_keeps_its_warning():
    assert "it covers only 10 years" in caveats([row for row in quakes() if "1990" < row[0] < "2000"])
    assert "nothing below magnitude 7" in caveats([[*row[:4], max(row[4], 7), *row[5:]] for row in quakes()])
    assert "Earthquake catalogue" not in caveats(quakes())


def test_a_site_outside_a_regional_extract_is_not_called_safe():
    rows = [[row[0], 22 + n % 30 / 10, 120.5 + n % 7 / 5, *row[3:]] for n, row in enumerate(quakes())]
    assert "does not cover “Sendai”, “Tokyo”" in caveats(rows)
    table = rates_table(study_at("Hsinchu", "Tokyo", history={"earthquakes": catalogue(rows)[0]}))
    assert [row[1] == "outside the catalogue" for row in table.rows] == [False, True]


def near(site, first_year, last_year, smallest=5.5, every=30):
    """An invented search around a site, with an earthquake every so many days. A day always has the same one."""
    rows = []
    for day in range(0, (date(2025, 1, 1) - date(1973, 1, 1)).days, every):
        when, rng = date(1973, 1, 1) + timedelta(days=day), np.random.default_rng(day)
        point, magnitude = SITES[site] + rng.uniform(-3, 3, 2), round(5.5 + min(rng.exponential(0.5), 2.4), 1)
        if first_year <= when.year <= last_year and magnitude >= smallest:
            rows.append([str(when), *point.round(2).tolist(), 10, magnitude])
    return rows


def test_files_of_different_regions_each_keep_their_own_years():
    japan, turkey = near("Tokyo", 1973, 2024), near("Izmit", 2015, 2024)
    together = rates_from(japan, turkey)
    assert together["Tokyo"] == pytest.approx(rates_from(japan)["Tokyo"]) and together["Tokyo"] > 0
    assert together["Izmit"] == pytest.approx(rates_from(turkey)["Izmit"]) and together["Izmit"] > 0
    study = study_at("Tokyo", "Izmit", history={"earthquakes": catalogue(japan, turkey)[0]})
    assert "it is short around “Izmit”: it covers only 10 years" in " ".join(history_caveats(study))
    assert "52 years for query0.csv and 10 years" in record_length_text(study.history.earthquakes)
    assert parse_study(study.to_dict()) == study


def test_the_model_and_the_list_of_events_use_each_regions_own_years():
    japan, turkey = near("Tokyo", 1973, 2024), near("Izmit", 2015, 2024)
    both, alone = (study_at(history={"earthquakes": catalogue(*files)[0]}) for files in ((japan, turkey), (turkey,)))
    assert risk(both)["marginals"]["Izmit"] == pytest.approx(risk(alone)["marginals"]["Izmit"])
    assert worst_events(both, ["Izmit"])[0].probability == pytest.approx(1 - math.exp(-1 / 10))


def test_one_region_in_many_short_files_is_one_record():
    whole = near("Tokyo", 1973, 2024)
    pieces = [near("Tokyo", year, year + 1) for year in range(1973, 2025, 2)]
    assert "regions" not in catalogue(*pieces)[0]
    assert rates_from(*pieces) == pytest.approx(rates_from(whole))


def test_where_searches_overlap_an_event_counts_the_years_of_all_that_would_have_found_it():
    japan, recent_japan = near("Tokyo", 1973, 2024), near("Tokyo", 2015, 2024)
    turkey = near("Izmit", 2015, 2024)
    found = rates_from(japan, [*recent_japan, *turkey])
    assert (found["Tokyo"], found["Izmit"]) == pytest.approx((rates_from(japan)["Tokyo"], rates_from(turkey)["Izmit"]))


def test_small_earthquakes_count_only_the_years_in_which_they_were_searched_for():
    large, recent = near("Tokyo", 1973, 2024, smallest=6.2, every=35), near("Tokyo", 2005, 2024, every=35)
    study = study_at("Tokyo", history={"earthquakes": catalogue(large, recent)[0]})
    (peril,), shocks = perils_of(study), restored(study.history.earthquakes.shocks)
    years = peril.record_years[shocks.event]
    assert years[shocks.magnitude >= 6.2] == pytest.approx(52, abs=0.5)
    assert years[shocks.magnitude < 6.2] == pytest.approx(20, abs=0.1)


def test_a_region_with_less_than_a_year_is_refused_by_name():
    with pytest.raises(InputError, match=r"Catalogue “query1.csv”: it covers only .* at most 20,000 rows"):
        catalogue(near("Tokyo", 1973, 2024), near("Izmit", 2024, 2024)[:5])


def test_regions_that_an_earlier_version_stored_with_one_span_are_pointed_out():
    found = catalogue(near("Tokyo", 1973, 2024), near("Izmit", 2015, 2024))[0]
    del found["regions"]
    assert "add them again" in " ".join(history_caveats(study_at(history={"earthquakes": found})))


def test_mexico_since_2015_beside_japan_since_1973():
    header, *lines = public_file("hazards/usgs_m55_1973_2024.csv").read_text(encoding="utf-8").splitlines()

    def search(south, north, west, east, since):
        cells = ((line, *line.split(",")[:3]) for line in lines)
        found = [line for line, t, y, x in cells if t >= since and south < float(y) < north and west < float(x) < east]
        return "\n".join([header, *found]).encode()

    found = catalogue(search(24, 46, 122, 150, "1973"), search(12, 33, -118, -86, "2015"))[0]
    puebla = {"name": "Puebla", "latitude": 19.04, "longitude": -98.2}
    study = parse_study({"suppliers": [puebla], "history": {"earthquakes": found}})
    assert rates(study)["earthquakes"]["Puebla"] == pytest.approx(0.0135, rel=0.05)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "Catalogue “query0.csv”"),
        (b"Supplier,Latitude,Longitude\nA,1,2", "no column “time”, “depth”, “mag”"),
        ([], "no earthquake of magnitude 5"),
        ([["2020-01-01", 1, 2, 10, 6], ["2020-01-30", 50, 2, 10, 6]], "too short for a rate"),
        ([["2020-01-01", 1, 2, 10, "05. Mai"]], "row 2: “05. Mai” is no magnitude"),
        ([["2020-01-01", -35513, 2, 10, 6]], "is no latitude"),
        ([["42:00.0", 1, 2, 10, 6]], "“42:00.0” is no time"),
        ([["01/02/1990", 1, 2, 10, 6], ["03/04/2020", 1, 2, 10, 6]], "its day or its month"),
    ],
)
def test_what_cannot_be_read_says_why(content, words):
    with pytest.raises(InputError, match=words):
        catalogue(content)
