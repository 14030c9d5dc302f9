"""Where each row of a table is: from its coordinates, checked against its country, or else from its town."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...places.coordinates import angle_of, pair_of
from ...places.countries import country_code, country_name
from ...places.gazetteer import Match, find_town
from ...places.plausibility import FAR_KM, Flags, Points, in_a_town, in_country, on_land
from ...study import Problem
from ...study.problems import some
from ..questions import ImportLog
from ..tables.numbers import is_missing
from ..tables.table import Table, text_of
from .headers import FIELDS, PLACE_FIELDS
from .mapping import Fields

Point = tuple[float, float]
_AS_GIVEN = "as-given"
_MENDINGS = {
    "swapped": ("latitude and longitude look swapped", "Swap them", lambda points: points[:, ::-1]),
    "west-positive": ("the longitudes look west-positive", "Change their sign", lambda points: points * (1, -1)),
}
_CITY_STATES = ("SG", "HK", "MO", "MC", "LU", "DJ", "SM", "GI")
_ALSO_STATES = ("GE", "JE")  # Georgia, Jersey
MATCHED_TOWN = "Matched town"
CHOICES = {
    "coordinates_are": "swapped, west-positive or as-given.",
    "misplaced": "keep or look-up: for points far from their stated country.",
    "unplaced": "keep or exclude: for rows whose place was not found.",
    "xy": "degrees or plane: what columns X and Y hold.",
}


def with_degrees(table: Table, fields: Fields, log: ImportLog) -> Fields:
    """The fields, with X and Y as longitude and latitude if that is what they hold."""
    return fields


def place_rows(
    table: Table, fields: Fields, names: Mapping[int, str], log: ImportLog, faults: list[Problem]
) -> dict[int, dict[str, Any]]:
    """By row, the supplier's fields that follow from where it is."""
    if "x" in fields or not fields.keys() & set(PLACE_FIELDS):
        return {}
    found = Locator(table, fields, log, faults)
    rows: dict[int, dict[str, Any]] = {n: {"latitude": p[0], "longitude": p[1]} for n, p in found.points.items()}
    countries = table.texts(fields.get("country"))
    for number, match in found.matches.items():
        if country_code(countries.get(number, "")) != match.town.country:
            rows[number]["country"] = country_name(match.town.country)
        rows[number]["attributes"] = {MATCHED_TOWN: match.label + f" (check: {match.doubt})" * bool(match.doubt)}
    if unplaced := [number for number in table.rows if number not in rows]:
        text = f"no place was found for {some([names[number] for number in unplaced], 4)}."
        options = {"keep": "Keep them without a place", "exclude": "Leave them out"}
        if log.ask("unplaced", table.place(unplaced), text, options, "keep") == "exclude":
            rows |= {number: {"excluded": True} for number in unplaced}
    return rows


class Locator:
    """`points` are by row number. `matches` are the rows that were placed by a town's name."""

    def __init__(self, table: Table, fields: Fields, log: ImportLog, faults: list[Problem]) -> None:
        self.table, self.fields, self.log, self.faults = table, fields, log, faults
        self._texts = {field: table.texts(fields.get(field)) for field in ("city", "state", "address", "country")}
        self._countries = {number: code for number in table.rows if (code := self._stated_country(number))}
        self.matches: dict[int, Match] = {}
        self.points = self._mended(self._given())
        self._check_ranges()
        self._check_countries()
        self._look_up([number for number in table.rows if number not in self.points])

    def _stated_country(self, number: int) -> str | None:
        """The end of an address outranks a country column, which is often the work of the same geocoder."""
        for field in ("address", "city"):
            *rest, last = re.split(r"[,\n]", self._texts[field].get(number, "").rstrip(" .,"))
            named = rest and (len(last := last.strip()) > 3 or last in ("USA", "UK", "UAE"))
            if named and (code := country_code(last)) and code not in _ALSO_STATES and not re.search(r"\d", last):
                return code
        return country_code(self._texts["country"].get(number, ""))

    def _given(self) -> dict[int, Point]:
        points = {}
        for number, row in self.table.rows.items():
            if column := self.fields.get("coordinates"):
                text = text_of(row[column.index])
                if pair := pair_of(text, longitude_first=column.label.casefold().startswith(("lon", "lng"))):
                    points[number] = pair
                elif not is_missing(text):
                    message = f"“{text[:60]}” is not a latitude and a longitude. Write it like 48.78, 9.18."
                    self.faults.append(Problem(self.table.place([number], column), message))
            elif "latitude" in self.fields:
                given = not all(is_missing(text_of(row[self.fields[f].index])) for f in ("latitude", "longitude"))
                north, east = (self._angle(number, field) if given else None for field in ("latitude", "longitude"))
                if north is not None and east is not None:
                    points[number] = north, east
        return points

    def _angle(self, number: int, field: str) -> float | None:
        column = self.fields[field]
        cell, sides = self.table.rows[number][column.index], "NS" if field == "latitude" else "EW"
        angle = angle_of(text_of(cell) if isinstance(cell, str) else cell)
        if angle is None or angle.side not in sides:
            fault = f"“{text_of(cell)[:60]}” is not a {field}" if text_of(cell) else f"the {field} is missing"
            remedy = f"Write it like 48.78 or 48°47'{sides[0]}, or check that the columns are not swapped."
            self.faults.append(Problem(self.table.place([number], column), f"{fault}. {remedy}"))
            return None
        counted_back = not angle.side and re.fullmatch(r"(°\s*|deg\w*\s+)?(w|west|s|south)", column.unit)
        return -angle.degrees + 0.0 if counted_back else angle.degrees

    def _mended(self, points: dict[int, Point]) -> dict[int, Point]:
        """Offers to mend all the coordinates in one way, if most of them would then make more sense."""
        if not points:
            return points
        given, numbers = np.array(list(points.values())), list(points)
        answer = self.log.choices.get("coordinates_are")
        likely = next(
            (key for key, (_, _, mend) in _MENDINGS.items() if self._better(numbers, mend(given), given)), None
        )
        if key := likely or (answer if answer in _MENDINGS else None):
            options = {_AS_GIVEN: "Leave them as they are"} | {
                each: way[1] for each, way in _MENDINGS.items() if each in (key, answer)
            }
            example = f"Row {numbers[0]} is at {given[0, 0]:g}, {given[0, 1]:g}."
            default = _AS_GIVEN if _in_range(given).all() else None
            text = f"{_MENDINGS[key][0]}. {example}"
            answer = self.log.ask("coordinates_are", self.table.place(), text, options, default) or key
        if answer in _MENDINGS:
            given = _MENDINGS[answer][2](given) + 0.0
        return {number: (north, east) for number, (north, east) in zip(numbers, given.tolist(), strict=True)}

    def _better(self, numbers: list[int], mended: Points, given: Points) -> bool:
        if not _in_range(mended).all():
            return False
        if _in_range(given).mean() < 0.9:
            return True
        step = max(1, len(numbers) // 200)
        numbers, mended, given = numbers[::step], mended[::step], given[::step]
        if 2 * sum(number in self._countries for number in numbers) > len(numbers):
            before = self._at_home(numbers, given).mean()
            return bool(before < 0.8 and self._at_home(numbers, mended).mean() > max(0.85, before + 0.15))
        if len(numbers) < 4 or on_land(mended).mean() < max(0.8, on_land(given).mean() - 0.05):
            return False
        return bool(in_a_town(mended).mean() > max(0.8, in_a_town(given).mean() + 0.25))

    def _at_home(self, numbers: list[int], points: Points) -> Flags:
        rows = defaultdict(list)
        for row, number in enumerate(numbers):
            rows[self._countries.get(number)].append(row)
        at_home = np.ones(len(numbers), dtype=bool)
        for code, some_rows in rows.items():
            if code:
                at_home[some_rows] = in_country(points[some_rows], code)
        return at_home

    def _check_ranges(self) -> None:
        for number, point in list(self.points.items()):
            for field, value in zip(("latitude", "longitude"), point, strict=True):
                if fault := FIELDS[field].fault(value):
                    column = self.fields.get(field, self.fields.get("coordinates"))
                    self.faults.append(Problem(self.table.place([number], column), fault))
                    self.points.pop(number, None)

    def _check_countries(self) -> None:
        numbers = list(self.points)
        at_home = self._at_home(numbers, np.array(list(self.points.values())).reshape(-1, 2))
        astray = [n for n, fine in zip(numbers, at_home, strict=True) if not fine or self.points[n] == (0, 0)]
        if not astray:
            return
        text = f"the coordinates are over {FAR_KM} km from the country that the row gives, or are 0, 0."
        options = {"keep": "Keep the coordinates", "look-up": "Place these by their town or address instead"}
        answer = self.log.ask("misplaced", self.table.place(astray), text, options, "keep")
        names = self.table.texts(self.fields.get("name"))
        for number in astray:
            if answer == "look-up":
                del self.points[number]
            elif len(astray) <= 100:
                (north, east), code = self.points[number], self._countries.get(number)
                where = f"far from {country_name(code)}" if code else "in the open sea"
                message = f"“{names.get(number, 'The site')[:80]}” is at {north:.2f}, {east:.2f}, {where}."
                self.log.note(self.table.place([number]), message)

    def _look_up(self, numbers: list[int]) -> None:
        for number in numbers:
            if match := self._town(number):
                self.matches[number], self.points[number] = match, match.town.point
        if self.matches:
            examples = some(list(dict.fromkeys(match.label for match in self.matches.values())), 3)
            message = f"{len(self.matches):,} of {len(self.table.rows):,} sites were placed at their town's centre"
            self.log.note("Places", f"{message}, such as {examples}. Towns are from GeoNames (CC BY 4.0).")
        if doubtful := [number for number, match in self.matches.items() if match.doubt]:
            self.log.note(self.table.place(doubtful), "the town is a best guess. Check the column “Matched town”.")

    def _town(self, number: int) -> Match | None:
        country, region = self._countries.get(number), self._texts["state"].get(number, "")
        if country is None and not is_missing(self._texts["country"].get(number, "")):
            return None  # a town of that name elsewhere would be worse than none
        city, *rest = (part.strip() for part in re.split(r"[,/(]", self._texts["city"].get(number, "")[:200]))
        if (named := country_code(city)) and len(city) > 3 and not rest:
            if named in _CITY_STATES:
                return find_town(city, "", named)
            city = "" if named == country or country is None else city
        if not is_missing(city):
            rest = [part for part in rest if part and country_code(part) != country]
            if match := find_town(city, region or next(iter(rest), ""), country):
                return match
        if country is None:
            return None
        # An address runs from the street to the region, so the town is the last part that names one for certain.
        address = [*rest, *re.split(r"[,\n]", self._texts["address"].get(number, "")[:400])]
        parts = [part for each in address if (part := re.sub(r"\S*\d\S*", "", each).strip(" .")) and len(part) > 3]
        parts = [part for part in parts if country_code(part) != country] or parts[-1:]
        tries = [(part, region or parts[-1]) for part in reversed(parts[-3:-1])] + [
            (part, region) for part in parts[-1:]
        ]
        match = next((m for part, within in tries if (m := find_town(part, within, country)) and not m.doubt), None)
        return match and Match(match.town, "it was found in the address")


def _in_range(points: Points) -> Flags:
    return np.logical_and(np.abs(points[:, 0]) <= 90, np.abs(points[:, 1]) <= 180)
