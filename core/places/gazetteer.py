"""Finding towns by name in the bundled extract of GeoNames."""

import gzip
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import chain, takewhile

import numpy as np
from numpy.typing import NDArray
from rapidfuzz import fuzz, process

from .countries import ASSETS, country_name
from .distance import distances
from .spelling import folded, words

# Words for a kind of place, which people add to a name or leave out.
_KINDS = frozenset(
    "city county district province prefecture municipality town township village state region regency of the "  # noqa: SIM905
    "metropolitan shi xian qu sheng ken si gun gu do ku mueang muang amphoe amphur changwat kota kab kabupaten "
    "tinh thanh tp huyen dist prov kecamatan commune ward".split()
)
_TOWN = re.compile(r"\t(-?[\d.]+)\t(-?[\d.]+)\t(\d+)\t")
_WELL_KNOWN = 15  # thousand inhabitants; without a country, smaller towns are not searched
_NEAR_KM = 120
_LIKENESS = 84


@dataclass(frozen=True)
class Town:
    name: str
    point: tuple[float, float]
    thousands: int  # of inhabitants
    regions: tuple[int, ...]
    country: str


@dataclass(frozen=True)
class Match:
    """`doubt` says why the match should be checked, and is empty if there is no reason to."""

    town: Town
    doubt: str = ""

    @property
    def label(self) -> str:
        regions = _country(self.town.country).region_names
        parts = [self.town.name, *(regions[r] for r in self.town.regions[:1]), country_name(self.town.country)]
        return ", ".join(dict.fromkeys(parts))


class _Country:
    def __init__(self, code: str, least: int = 0) -> None:
        self.region_names: list[str] = []
        self.regions: dict[str, set[int]] = {}
        self.towns: list[Town] = []
        self.named: dict[str, list[Town]] = {}  # largest first, as in the file
        self.also_named: dict[str, list[Town]] = {}
        for line in _blocks().get(code, "").split("\n"):
            cells = line.split("\t")
            if len(cells) == 3:
                for key in {*_keys(cells[0]), cells[1].casefold(), *cells[2].split("|")} - {""}:
                    self.regions.setdefault(key, set()).add(len(self.region_names))
                self.region_names.append(cells[0])
            elif len(cells) == 6:
                if int(cells[3]) < least:
                    break
                self._add(code, *cells)

    def _add(self, code: str, name: str, north: str, east: str, thousands: str, regions: str, others: str) -> None:
        within = tuple(map(int, filter(None, regions.split("|"))))
        self.towns.append(town := Town(name, (float(north), float(east)), int(thousands), within, code))
        for key in _keys(name):
            self.named.setdefault(key, []).append(town)
        for key in filter(None, others.split("|")):
            self.also_named.setdefault(key, []).append(town)

    def called(self, text: str) -> list[Town]:
        """The towns of this name, the likeliest first. Another name for a town counts for less than its own."""
        found = {town: town.thousands / 20 for key in _keys(text) for town in self.also_named.get(key, ())}
        found |= {town: town.thousands + 0.5 for key in _keys(text) for town in self.named.get(key, ())}
        return sorted(found, key=lambda town: -found[town])

    def within(self, text: str) -> list[Town]:
        """The towns of the region of this name, largest first."""
        numbers = next((self.regions[key] for key in _keys(text) if key in self.regions), None)
        if numbers is None and (key := _nearest(text, self.regions)):
            numbers = self.regions[key]
        return [town for town in self.towns if not numbers.isdisjoint(town.regions)] if numbers else []


@lru_cache(maxsize=16_384)
def find_town(name: str, region: str = "", country: str | None = None) -> Match | None:
    """The town that a name most likely means, within a region and the country of an ISO code if they are given."""
    if country is None:
        towns = [town for code in _blocks() for town in _country(code, _WELL_KNOWN).called(name)[:1]]
        towns.sort(key=lambda town: -town.thousands / (1 if folded(town.name) == folded(name) else 20))
        return _best(towns)
    known, local = _country(country), _region(country, region)
    towns = known.called(name) or known.called(" ".join(word for word in words(name) if word not in words(region)))
    if local and towns:
        inside = set(local)
        if nearby := [town for town in towns if town in inside] or _near(towns, local[:200]):
            return _best(nearby)
        towns = [town for town in towns if town.thousands >= 100]
        if towns:
            return Match(towns[0], f"it is not in {region}")
    if towns:
        return _best(towns)
    if area := _region(country, name, exactly=True):
        return Match(area[0], f"“{name}” is a region, and this is its largest town")
    if region and not local:
        return None
    alike = {key: town for town in reversed(local or known.towns[:3000]) for key in _keys(town.name)}
    return Match(alike[key], f"“{name}” is spelled differently") if (key := _nearest(name, alike)) else None


@cache
def town_points(country: str | None = None) -> NDArray[np.float64]:
    """The places of a country's towns, or of the well-known towns of the world."""
    blocks = [_blocks().get(country, "")] if country else _blocks().values()
    least = 0 if country else _WELL_KNOWN
    towns = (takewhile(lambda town: int(town[3]) >= least, _TOWN.finditer(block)) for block in blocks)
    return np.array([town.group(1, 2) for town in chain(*towns)], dtype=float).reshape(-1, 2)


@cache
def _blocks() -> dict[str, str]:
    text = gzip.decompress((ASSETS / "gazetteer.tsv.gz").read_bytes()).decode()
    return {block[:2]: block[3:] for block in text.split("\n\n")}


@lru_cache(maxsize=320)
def _country(code: str, least: int = 0) -> _Country:
    return _Country(code, least)


@lru_cache(maxsize=1024)
def _region(country: str, text: str, *, exactly: bool = False) -> list[Town]:
    known = _country(country)
    if not text or (exactly and not any(key in known.regions for key in _keys(text))):
        return []
    return known.within(text)


def _keys(text: str) -> Iterator[str]:
    """A name as it is written, and without the words for its kind."""
    parts = ["st" if word == "saint" else word for word in words(text)]
    keys = ["".join(parts), "".join(word for word in parts if word not in _KINDS and not word.isdigit())]
    return filter(None, dict.fromkeys(keys))


def _nearest(text: str, keys: Iterable[str]) -> str | None:
    key = [*_keys(text)][-1:] or [""]
    found = process.extractOne(key[0], list(keys), scorer=fuzz.ratio, score_cutoff=_LIKENESS)
    return found[0] if found and len(key[0]) > 4 and found[0][0] == key[0][0] else None


def _near(towns: Sequence[Town], others: Sequence[Town]) -> list[Town]:
    apart = distances([town.point for town in towns], [town.point for town in others], planar=False)
    return [town for town, row in zip(towns, apart, strict=True) if row.min() < _NEAR_KM]


def _best(towns: Sequence[Town]) -> Match | None:
    if not towns:
        return None
    rivals = [town for town in towns[1:] if 4 * town.thousands >= towns[0].thousands]
    far = len(rivals) - len(_near(rivals, towns[:1]))
    return Match(towns[0], f"{far + 1} places have this name" if far else "")
