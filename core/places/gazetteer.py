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
    """The towns, regions and postcodes of one country.

    Its file in the archive has five sections of tab-separated lines: the country itself, its regions, its towns sorted
    by key, their other names sorted by key, and postcodes. `whole` is None for a country that has no file.
    """

    def __init__(self, code: str) -> None:
        self.code = code
        head, self._regions, self._towns, self._others, self._postcodes = _sections(code) or [[]] * 5
        self.whole = _area(head[0]) if head else None
        self.postcode_length = int(head[1]) if head else 0
        self._keys: dict[str, str] = {}

    def towns_named(self, key: str) -> list[Town]:
        """Return the towns whose own name has this key."""
        return [town for _, town in self.towns_from(key, exactly=True)]

    def towns_from(self, start: str, *, exactly: bool = False) -> Iterator[tuple[str, Town]]:
        """Yield (key, town) for each town whose key begins with `start`, or equals it if `exactly`."""
        for number in range(bisect_left(self._towns, start, key=self._key), len(self._towns)):
            key = self._key(self._towns[number])
            if key != start and (exactly or not key.startswith(start)):
                return
            yield key, _town(self._towns[number])

    def towns_also_named(self, key: str) -> list[Town]:
        """Return the towns with this key among their other names: former, foreign or in another script."""
        return [_town(self._towns[int(number)]) for number in _cells_for(self._others, key)]

    def region(self, number: int) -> Area:
        return _area(self._regions[number])

    @cached_property
    def region_keys(self) -> dict[str, list[int]]:
        """The numbers of the regions, by the key of each of their names and by each code, in capitals."""
        found: dict[str, list[int]] = {}
        for number, line in enumerate(self._regions):
            for key in line.rpartition("\t")[2].split("|"):
                found.setdefault(key, []).append(number)
        return found

    @cached_property
    def state_keys(self) -> dict[str, list[int]]:
        """Like `region_keys`, for states and provinces only."""
        states = {number for number in range(len(self._regions)) if self.region(number).level == 1}
        found = {key: [n for n in numbers if n in states] for key, numbers in self.region_keys.items()}
        return {key: numbers for key, numbers in found.items() if numbers}

    def postcode_area(self, code: str) -> Area | None:
        """Return the area of the longest known prefix of a postcode."""
        for length in range(len(code), 0, -1):
            if cells := _cells_for(self._postcodes, code[:length]):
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
    """Return the gazetteer of the country with this ISO code."""
    return Country(code)


def countries_with(key: str) -> list[str]:
    """Return the countries that have a well-known town or a state of this name or code, the most populous one first."""
    return _cells_for(_world()[0], key)


@cache
def well_known_points() -> list[Point]:
    """Return the positions of all towns of 15,000 inhabitants or more."""
    return [(int(north) / 100, int(east) / 100) for north, east in map(str.split, _world()[1])]


@cache
def _world() -> list[list[str]]:
    return _sections(WORLD)


def _sections(name: str) -> list[list[str]]:
    with zipfile.ZipFile(GAZETTEER) as archive:
        text = archive.read(name).decode() if name in archive.namelist() else None
    return [section.split("\n") if section else [] for section in text.split("\f")] if text else []


def _cells_for(lines: Sequence[str], key: str) -> list[str]:
    """Find the line whose first cell is `key` among sorted lines, and return its other cells."""
    at = bisect_left(lines, key + "\t")
    return lines[at].split("\t")[1:] if at < len(lines) and lines[at].startswith(key + "\t") else []


def _town(line: str) -> Town:
    name, north, east, thousands, *regions = line.split("\t")
    return Town(name, (int(north) / 100, int(east) / 100), int(thousands), tuple(map(int, regions)))


@lru_cache(maxsize=4096)
def _area(line: str) -> Area:
    name, north, east, radius, thousands, level, _ = line.split("\t")
    return Area(name, (int(north) / 100, int(east) / 100), float(radius), int(thousands), int(level))


def largest_towns(least_thousands: int) -> list[Town]:
    """Return the world's towns with at least this many thousand inhabitants, the largest first."""
    with zipfile.ZipFile(GAZETTEER) as archive:
        codes = [name for name in archive.namelist() if name != WORLD]
    lines = (line for code in codes for line in _sections(code)[2])
    towns = [_town(line) for line in lines if int(line.split("\t", 4)[3]) >= least_thousands]
    return sorted(towns, key=lambda town: -town.thousands)
