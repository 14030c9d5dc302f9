"""Gather the towns, regions and postcode that a row's cells mention, supposing that the row is in one given country."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from rapidfuzz import fuzz, process

from .gazetteer import Area, Town, country
from .mentions import Mention, Piece, Words, mentions_in, named, pieces_of, with_qualifier
from .names import keys_of, name_words
from .postcodes import postcode_in, postcode_key

_LEAST_SIMILARITY = 84  # of 100, for a misspelt name
_LARGEST_TOWNS = 300  # without a region, a misspelt name is compared with so many towns of its first letter


@dataclass(frozen=True)
class Clues:
    """The text of the cells that say where a row is. Any of them may be empty."""

    city: str = ""
    state: str = ""
    postcode: str = ""
    address: str = ""
    country: str = ""


@dataclass(frozen=True, eq=False)
class CellMention:
    """A mention of a place, with its position in the row."""

    mention: Mention
    cell: str  # "city", "state" or "address"
    piece: int  # which of the cell's comma-separated pieces, from 0
    clear: bool  # every word of that piece is accounted for

    @property
    def starts_city_cell(self) -> bool:
        return self.cell == "city" and self.piece == 0 and self.mention.first == 0

    def contains(self, town: Town) -> bool:
        """True if it names a region that the town is in."""
        return not self.mention.regions.isdisjoint(town.regions)


class Statement:
    """What a row states about its place, looked up in the country with the ISO code `code`.

    Attributes:
        mentions: every name found in the city, address and state cells.
        regions: those of them that clearly name a region.
        stated_region: the region in the state cell, else after the town, else the last state of the address.
        postal: the area of the row's postcode, if it has a known one.
        unexplained_cells: the cells with words that name nothing.
    """

    def __init__(self, code: str, clues: Clues) -> None:
        self.code = code
        self.country = country(code)
        self.clues = _rearranged(code, clues)
        self.unexplained_cells: set[str] = set()
        address = pieces_of(self.clues.address, streets=True)
        self.mentions = [*self._city_mentions(), *self._mentions("address", address), *self._state_mentions()]
        self.postal = self._postal_area()
        self.regions = [
            each for each in self.mentions if each.mention.regions and each.clear and not each.mention.is_country
        ]
        self.stated_region = self._stated_region()

    def area(self, region: CellMention) -> Area:
        """Return the most populous of the regions that a mention may name."""
        return max(map(self.country.region, region.mention.regions), key=lambda area: area.thousands)

    def similarly_spelled_town(self) -> Town | None:
        """Return the town, within any stated region, whose name is nearly that in the city cell."""
        if not (pieces := pieces_of(self.clues.city)):
            return None
        key = keys_of(pieces[0].words)[-1]
        towns = _towns_by_size(self.code, key[0])
        if self.stated_region:
            by_key = {name: town for name, town in towns if self.stated_region.contains(town)}
        else:
            by_key = dict(towns[-_LARGEST_TOWNS:])
        similar = _most_similar(key, reversed(by_key))
        return by_key[similar] if similar else None

    def _postal_area(self) -> Area | None:
        clues, length = self.clues, self.country.postcode_length
        keys = [postcode_key(clues.postcode, self.code, length)]
        keys += [postcode_in(text, self.code, length) for text in (clues.city, clues.state, clues.address)]
        return self.country.postcode_area(next(filter(None, keys), ""))

    def _stated_region(self) -> CellMention | None:
        stated = [
            each for each in self.regions if each.cell == "state" or (each.cell == "city" and not each.starts_city_cell)
        ]
        stated = stated or [each for each in self.regions if each.cell == "address" and self.area(each).level == 1]
        return stated[-1] if stated else None

    def _mentions(self, cell: str, pieces: Iterable[Piece]) -> Iterator[CellMention]:
        for number, piece in enumerate(pieces):
            mentions, clear = mentions_in(self.code, piece)
            if not mentions and number > 0 and (regions := self._abbreviated_state(piece.words)):
                mentions, clear = (Mention(piece.words, 0, (), regions, False),), True
            if not clear and not piece.start:
                self.unexplained_cells.add(cell)
            yield from (CellMention(mention, cell, number, clear) for mention in mentions)

    def _city_mentions(self) -> Iterator[CellMention]:
        """Read the city cell, whose first pieces may be one name, as in “Frankfurt (Oder)”."""
        pieces = pieces_of(self.clues.city)
        for count in range(min(3, len(pieces)), 0, -1):
            words = tuple(word for piece in pieces[:count] for word in piece.words)
            last, clear = mentions_in(self.code, pieces[count - 1])
            if clear and (count == 1 or any(mention.regions or mention.is_country for mention in last)):
                continue
            if count > 1 and any(name_words(town.name)[0] == words[0] for town, _ in named(self.code, words)[0]):
                return self._mentions("city", [Piece(words), *pieces[count:]])
            if len(towns := with_qualifier(self.code, words)) == 1:
                return self._mentions("city", [Piece(tuple(name_words(towns[0].name))), *pieces[count:]])
        return self._mentions("city", pieces)

    def _state_mentions(self) -> Iterator[CellMention]:
        """Read the state cell as one name or code if possible, and otherwise piece by piece."""
        if not (words := tuple(name_words(self.clues.state))):
            return
        if len(words) > 1 and words[0] == self.code.casefold():  # as in US-OH
            words = words[1:]
        towns, regions = named(self.code, words)
        if not regions:  # a number whose leading zero was dropped
            regions = named(self.code, (words[0].zfill(2), *words[1:]))[1]
        if not towns and not regions:
            regions = self._abbreviated_state(words) or self._misspelt_state(words)
        if towns or regions:
            is_code = len("".join(words)) <= 3
            yield CellMention(Mention(words, 0, () if is_code else towns, regions, False), "state", 0, True)
        else:
            yield from self._mentions("state", pieces_of(self.clues.state))

    def _abbreviated_state(self, words: Words) -> frozenset[int]:
        """Return the state whose name starts with these words, as in “Calif.”, if there is exactly one."""
        key = keys_of(words)[-1]
        states = {n for name, numbers in self.country.state_keys.items() if name.startswith(key) for n in numbers}
        return frozenset(states if len(key) > 2 and len(states) == 1 else ())

    def _misspelt_state(self, words: Words) -> frozenset[int]:
        similar = _most_similar(keys_of(words)[-1], self.country.state_keys)
        return frozenset(self.country.state_keys[similar] if similar else ())


def _rearranged(code: str, clues: Clues) -> Clues:
    """Move a French department's number, as in “Valence (82)”, to the state cell, and a town's qualifier out of it."""
    if code == "FR" and not clues.state and (number := re.search(r"\((\d\d|2[AB])\)", clues.city)):
        return replace(clues, state=number[1])
    state = tuple(name_words(clues.state))
    may_be_qualifier = state and len(state[-1]) > 3 and not named(code, state)[1]
    if may_be_qualifier and len(with_qualifier(code, (*name_words(clues.city), *state))) == 1:
        return replace(clues, city=f"{clues.city} ({clues.state})", state="")
    return clues


@lru_cache(maxsize=128)
def _towns_by_size(code: str, letter: str) -> list[tuple[str, Town]]:
    """Return a country's towns with this first letter, each with its key, smallest first."""
    return sorted(country(code).towns_from(letter), key=lambda entry: entry[1].thousands)


def _most_similar(key: str, keys: Iterable[str]) -> str | None:
    """Return the one of `keys` that `key` is probably a misspelling of. Short keys are too easily confused."""
    if len(key) <= 4:
        return None
    close = [each for each in keys if each[:1] == key[0] and abs(len(each) - len(key)) <= 2]
    found = process.extractOne(key, close, scorer=fuzz.ratio, score_cutoff=_LEAST_SIMILARITY)
    return found[0] if found else None
