"""The bundled extract of GeoNames. A country is unpacked when it is first asked for, and searched by bisection."""

import zipfile
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

from .countries import ASSETS
from .names import name_words

Point = tuple[float, float]
GAZETTEER = ASSETS / "gazetteer.zip"
WORLD = "world"


@dataclass(frozen=True)
class Town:
    name: str
    point: Point
    thousands: int  # of inhabitants
    regions: tuple[int, ...]  # the largest first


@dataclass(frozen=True)
class Area:
    """A country, a region or the area of a postcode. Nine tenths of its places lie within `radius` km of `point`."""

    name: str
    point: Point
    radius: float
    thousands: int = 0
    level: int = 0  # 1 for a state or province, 2 for a part of one


class Country:
    """Its file has five sections: itself, its regions, its towns by key, other names by key, and postcodes."""

    def __init__(self, code: str) -> None:
        self.code = code
        head, self._regions, self._towns, self._others, self._postcodes = _sections(code) or [[]] * 5
        self.whole = _area(head[0]) if head else None
        self.postcode_length = int(head[1]) if head else 0
        self._keys: dict[str, str] = {}

    def towns_named(self, key: str) -> list[Town]:
        """The towns whose own name has this key."""
        return [town for found, town in self.towns_from(key, exactly=True)]

    def towns_from(self, start: str, *, exactly: bool = False) -> Iterator[tuple[str, Town]]:
        """The towns whose key starts so, with their keys."""
        for number in range(bisect_left(self._towns, start, key=self._key), len(self._towns)):
            key = self._key(self._towns[number])
            if key != start and (exactly or not key.startswith(start)):
                return
            yield key, _town(self._towns[number])

    def towns_also_named(self, key: str) -> list[Town]:
        return [_town(self._towns[int(number)]) for number in _under(self._others, key)]

    def region(self, number: int) -> Area:
        return _area(self._regions[number])

    @cached_property
    def region_keys(self) -> dict[str, list[int]]:
        """The regions by each name. Codes are in capitals."""
        found: dict[str, list[int]] = {}
        for number, line in enumerate(self._regions):
            for key in line.rpartition("\t")[2].split("|"):
                found.setdefault(key, []).append(number)
        return found

    @cached_property
    def state_keys(self) -> dict[str, list[int]]:
        """The same, of the states or provinces alone."""
        states = {number for number in range(len(self._regions)) if self.region(number).level == 1}
        return {key: found for key, all_ in self.region_keys.items() if (found := [n for n in all_ if n in states])}

    def postcode_area(self, code: str) -> Area | None:
        """The area of the longest known start of a postcode."""
        for length in range(len(code), 0, -1):
            if cells := _under(self._postcodes, code[:length]):
                return Area(code.strip("_"), (int(cells[0]) / 100, int(cells[1]) / 100), float(cells[2]))
        return None

    def town_points(self) -> list[Point]:
        return [(int(cells[1]) / 100, int(cells[2]) / 100) for line in self._towns if (cells := line.split("\t", 3))]

    def _key(self, line: str) -> str:
        if line not in self._keys:
            self._keys[line] = "".join(name_words(line.partition("\t")[0]))
        return self._keys[line]


@cache
def country(code: str) -> Country:
    return Country(code)


def countries_with(key: str) -> list[str]:
    """The countries that have a well-known town or a state of this name or code, the most populous one first."""
    return _under(_world()[0], key)


@cache
def well_known_points() -> list[Point]:
    return [(int(north) / 100, int(east) / 100) for north, east in map(str.split, _world()[1])]


@cache
def _world() -> list[list[str]]:
    return _sections(WORLD)


def _sections(name: str) -> list[list[str]]:
    with zipfile.ZipFile(GAZETTEER) as archive:
        text = archive.read(name).decode() if name in archive.namelist() else None
    return [section.split("\n") if section else [] for section in text.split("\f")] if text else []


def _under(lines: Sequence[str], key: str) -> list[str]:
    """The other cells of the sorted line whose first cell is `key`."""
    at = bisect_left(lines, key + "\t")
    return lines[at].split("\t")[1:] if at < len(lines) and lines[at].startswith(key + "\t") else []


def _town(line: str) -> Town:
    name, north, east, thousands, *regions = line.split("\t")
    return Town(name, (int(north) / 100, int(east) / 100), int(thousands), tuple(map(int, regions)))


@lru_cache(maxsize=4096)
def _area(line: str) -> Area:
    name, north, east, radius, thousands, level, _ = line.split("\t")
    return Area(name, (int(north) / 100, int(east) / 100), float(radius), int(thousands), int(level))
