"""Place each row of a table: by its coordinates, checked against its words, or else by those words."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import fields as parts_of
from typing import Any

from ...places.coordinates import angle_of
from ...places.countries import country_code, country_name
from ...places.distance import kilometres
from ...places.finding import Place
from ...places.gazetteer import Point
from ...places.labels import MATCHED_TOWN, noted
from ...places.lists import all_namesakes_near, places_of, stated_country
from ...places.names import vocabulary
from ...places.statement import Clues
from ...study import Problem
from ...study.problems import some
from ..questions import ImportLog
from ..reading import Fields
from ..tables.cldr import further_countries
from ..tables.numbers import is_missing
from ..tables.table import Table
from ..vocabulary import key_of

_CELLS = [part.name for part in parts_of(Clues)]
_CELL_LENGTH = 400
_ASTRAY_KM = 150
_MOST_NAMED = 100
_SAMPLE = 100


def meanings_of_xy(table: Table, fields: Fields, log: ImportLog) -> tuple[str, str]:
    """Return what columns X and Y mean: degrees, if the rows' countries or towns lie there, and else "x" and "y"."""
    ways = {"degrees": ("longitude", "latitude"), "latitude-first": ("latitude", "longitude")}
    clues, pairs = _clues(table, fields), dict[int, Point]()
    for number, row in table.rows.items():
        x, y = (angle_of(row[fields[axis].index]) for axis in "xy")
        if x and y and len(pairs) < _SAMPLE:
            pairs[number] = x.degrees, y.degrees
    fits = {
        "degrees": _share_that_fit({number: (y, x) for number, (x, y) in pairs.items()}, clues),
        "latitude-first": _share_that_fit(pairs, clues),
    }
    likely = max(fits, key=fits.__getitem__)
    if fits[likely] <= 0.5 and "xy" not in log.choices:
        return "x", "y"
    options = {way: f"X is the {x} and Y the {y}" for way, (x, y) in ways.items()} | {"plane": "Positions on a plane"}
    text = f"X and Y were read as {' and '.join(ways[likely])}, since that is where the rows' countries or towns are."
    return ways.get(log.ask("xy", table.place(column=fields["x"]), text, options, likely) or "", ("x", "y"))


def place_rows(
    table: Table, fields: Fields, names: Mapping[int, str], log: ImportLog, faults: list[Problem]
) -> dict[int, dict[str, Any]]:
    """Return by row the supplier's coordinates, country and matched town, as far as they are found."""
    if "x" in fields:
        given = table.texts(fields["x"])
        return _left_out(table, [n for n in table.rows if is_missing(given.get(n, ""))], {}, names, log)
    if not fields.keys() & {"latitude", "coordinates", *_CELLS}:
        return {}
    clues = _clues(table, fields)
    points = _given_points(table, fields, clues, names, log, faults)
    found = places_of(
        {number: clues[number] for number in table.rows if number not in points},
        Counter(code for number in points if (code := stated_country(clues[number]))),
    )
    _report(table, found, names, log)
    rows: dict[int, dict[str, Any]] = {n: {"latitude": north, "longitude": east} for n, (north, east) in points.items()}
    countries = table.texts(fields.get("country"))
    for number, place in found.items():
        matched = noted(place.label, place.doubt)
        rows[number] = {"latitude": place.point[0], "longitude": place.point[1], "attributes": {MATCHED_TOWN: matched}}
        if place.country and country_code(countries.get(number, "")) != place.country:
            rows[number]["country"] = country_name(place.country)
    unplaced, rough = [n for n in table.rows if n not in rows], {n: place for n, place in found.items() if place.rough}
    for number, values in _left_out(table, unplaced, rough, names, log).items():
        rows[number] = rows.get(number, {}) | values
    return rows


def _clues(table: Table, fields: Fields) -> dict[int, Clues]:
    columns = [table.texts(fields.get(cell)) for cell in _CELLS]

    def said(cell: str, text: str) -> str:
        if cell == "country" and country_code(text):
            return text
        if is_missing(text):
            return ""
        return (cell == "country" and _other_spelling(text)) or text[-_CELL_LENGTH:]

    return {
        number: Clues(*(said(cell, texts.get(number, "")) for cell, texts in zip(_CELLS, columns, strict=True)))
        for number in table.rows
    }


def _other_spelling(country: str) -> str | None:
    """Return the code for a spelling that is safe only in a column of countries, such as D for Germany."""
    if len(country) <= 3 and country.isascii():
        return vocabulary()["vehicle_codes"].get(country)
    return further_countries().get(key_of(country[:60]))


def _share_that_fit(points: Mapping[int, Point], clues: Mapping[int, Clues]) -> float:
    """Return the share of the points that lie in the country that their row names."""
    import numpy as np

    from ...places.plausibility import in_country

    if any(abs(north) > 90 or abs(east) > 180 for north, east in points.values()):
        return 0.0
    found = places_of({number: clues[number] for number in points})
    fitting = [n for n, place in found.items() if in_country(np.array([points[n]]), place.country or "")[0]]
    return len(fitting) / len(found) if found else 0.0


def _given_points(
    table: Table,
    fields: Fields,
    clues: Mapping[int, Clues],
    names: Mapping[int, str],
    log: ImportLog,
    faults: list[Problem],
) -> dict[int, Point]:
    """Return the coordinates to keep. Those that the row's words contradict are pointed out."""
    if not fields.keys() & {"latitude", "coordinates"}:
        return {}
    from .points import GivenPoints

    countries = {number: code for number in table.rows if (code := stated_country(clues[number]))}
    given = GivenPoints(table, fields, countries, log, faults)
    points = given.points
    astray = {
        n: f"far from {country_name(countries[n])}" if n in countries else "in the open sea" for n in given.abroad()
    }
    at_home = {n: countries[n] for n in points if n in countries and n not in astray}
    proved = {n for n, code in at_home.items() if all_namesakes_near(code, clues[n].city, points[n], _ASTRAY_KM)}
    unproved = {number: clues[number] for number in at_home if number not in proved}
    for number, place in places_of(unproved).items():
        if not place.doubt and (apart := kilometres(place.point, points[number])) > _ASTRAY_KM:
            astray[number] = f"{apart:,.0f} km from {place.label}"
    if not astray:
        return points
    text = "the coordinates are far from the town or the country that the row gives, or are 0, 0."
    options = {"keep": "Keep the coordinates", "look-up": "Place these by their town or address instead"}
    if log.ask("misplaced", table.place(sorted(astray)), text, options, "keep") == "look-up":
        return {number: point for number, point in points.items() if number not in astray}
    for number in sorted(astray) if len(astray) <= _MOST_NAMED else ():
        north, east = points[number]
        log.note(table.place([number]), f"“{names[number][:80]}” is at {north:.2f}, {east:.2f}, {astray[number]}.")
    return points


def _report(table: Table, found: Mapping[int, Place], names: Mapping[int, str], log: ImportLog) -> None:
    if labels := [place.label for place in found.values() if not place.rough]:
        message = f"{len(labels):,} of {len(table.rows):,} sites were placed at their town's centre"
        examples = some(list(dict.fromkeys(labels)), 3)
        log.routine("Places", f"{message}, such as {examples}. Towns are from GeoNames (CC BY 4.0).")
    if guessed := {number: place for number, place in found.items() if place.doubt and not place.rough}:
        log.note(table.place([*guessed]), f"the town is a best guess. {_examples(guessed, names)}")


def _examples(places: Mapping[int, Place], names: Mapping[int, str]) -> str:
    first = [f"“{names[n][:80]}” is at {place.label}: {place.doubt}." for n, place in list(places.items())[:2]]
    return f"{' '.join(first)} Check the column “{MATCHED_TOWN}”."


def _left_out(
    table: Table, unplaced: list[int], rough: Mapping[int, Place], names: Mapping[int, str], log: ImportLog
) -> dict[int, dict[str, Any]]:
    """Point out the rows without a place or a town, and return `excluded` for those that the user leaves out."""
    options = {"keep": "Keep them"} | ({"exclude": "Leave out those without a place"} if unplaced else {})
    options |= {"exclude-rough": "Leave out all that have no town"} if rough else {}
    answer, told = log.choices.get("unplaced"), f"only a region or a country is known. {_examples(rough, names)}"
    if rough and (unplaced or answer) and answer != "exclude-rough":
        log.note(table.place([*rough]), told)
    idle = answer in ("exclude", "exclude-rough") and answer not in options  # a script's flag may have nothing to do
    if (unplaced or rough) and not idle:
        text = f"no place was found for {some([names[n] for n in unplaced], 4)}." if unplaced else told
        answer = log.ask("unplaced", table.place(unplaced or [*rough]), text, options, "keep")
    gone = sorted({"exclude": unplaced, "exclude-rough": [*unplaced, *rough]}.get(answer or "", []))
    if gone:
        log.note(table.place(gone), f"excluded for want of a place: {some([names[n] for n in gone], 4)}.")
    return {number: {"excluded": True} for number in gone}
