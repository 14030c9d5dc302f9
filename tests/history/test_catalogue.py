"""USGS exports as people have them."""

from datetime import datetime

import pytest

from core import InputError
from core.analysis.risk import rates
from core.output.words.history import history_caveats, rates_table
from tests.files.saving import as_text, as_xlsx
from tests.history.records import HEADER, both_records, catalogue, quakes, study_at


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
