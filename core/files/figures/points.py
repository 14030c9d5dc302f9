"""Read the coordinates that a table gives, mend them if all are spoiled in one way, and check them."""

import re
from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from ...places.coordinates import angle_of, pair_of
from ...places.gazetteer import Point
from ...places.plausibility import Flags, Points, in_a_town, in_country, on_land
from ...study import Problem
from ..meanings import MEANINGS
from ..questions import ImportLog
from ..reading import Fields
from ..tables.cells import text_of
from ..tables.numbers import is_missing
from ..tables.table import Table

_AS_GIVEN = "as-given"
_MENDINGS = {
    "swapped": ("latitude and longitude look swapped", "Swap them", lambda points: points[:, ::-1]),
    "west-positive": ("the longitudes look west-positive", "Change their sign", lambda points: points * (1, -1)),
}


class GivenPoints:
    """The coordinates in a table. `points` and the stated `countries` are by row number."""

    def __init__(
        self, table: Table, fields: Fields, countries: Mapping[int, str], log: ImportLog, faults: list[Problem]
    ) -> None:
        self.table, self.fields, self._countries, self.log, self.faults = table, fields, countries, log, faults
        self.points = self._mended(self._given())
        self._check_ranges()

    def abroad(self) -> list[int]:
        """Return the rows that lie far from their country, or at 0, 0."""
        numbers = list(self.points)
        at_home = self._at_home(numbers, np.array(list(self.points.values())).reshape(-1, 2))
        return [n for n, fine in zip(numbers, at_home, strict=True) if not fine or self.points[n] == (0, 0)]

    def _given(self) -> dict[int, Point]:
        points = {}
        for number, row in self.table.rows.items():
            if column := self.fields.get("coordinates"):
                text = text_of(row[column.index])
                if pair := pair_of(text, longitude_first=column.label.casefold().startswith(("lon", "lng"))):
                    points[number] = pair
                elif not is_missing(text):
                    message = f"“{text[:60]}” is not a latitude and a longitude. Write it like 48.78, 9.18."
                    self.faults.append(self.table.place([number], column).problem(message))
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
            self.faults.append(self.table.place([number], column).problem(f"{fault}. {remedy}"))
            return None
        counted_back = not angle.side and re.fullmatch(r"(°\s*|deg\w*\s+)?(w|west|s|south)", column.unit)
        return -angle.degrees + 0.0 if counted_back else angle.degrees

    def _mended(self, points: dict[int, Point]) -> dict[int, Point]:
        """Offer to mend all the coordinates in one way, if most of them would then make more sense."""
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
                if fault := MEANINGS[field].fault(value):
                    column = self.fields.get(field, self.fields.get("coordinates"))
                    self.faults.append(self.table.place([number], column).problem(fault))
                    self.points.pop(number, None)


def _in_range(points: Points) -> Flags:
    return np.logical_and(np.abs(points[:, 0]) <= 90, np.abs(points[:, 1]) <= 180)
