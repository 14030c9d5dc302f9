"""All that a row says about its place, read as if it were in one country."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from rapidfuzz import fuzz, process

from .gazetteer import Area, Town, country
from .mentions import Mention, Piece, Words, mentions_in, named, pieces_of, with_qualifier
from .names import keys_of, name_words
from .postcodes import postcode_in, postcode_key

_LIKENESS = 84


@dataclass(frozen=True)
class Clues:
    """The cells that say where a row is."""

    city: str = ""
    state: str = ""
    postcode: str = ""
    address: str = ""
    country: str = ""


@dataclass(frozen=True, eq=False)
class Said:
    """A mention and where it stands."""

    mention: Mention
    cell: str
    piece: int
    clear: bool  # nothing else in its piece is unexplained

    @property
    def leads(self) -> bool:
        """Whether it stands where the town should."""
        return self.cell == "city" and not self.piece and not self.mention.first

    def holds(self, town: Town) -> bool:
        """Whether it names a region that the town is in."""
        return not self.mention.regions.isdisjoint(town.regions)


class Statement:
    """`bound` is the region that it states: in its own cell, after the town, or as the last state of the address."""

    def __init__(self, code: str, clues: Clues) -> None:
        self.code, self.known, self.clues = code, country(code), (clues := _rearranged(code, clues))
        self.unread: set[str] = set()  # the cells with words that name nothing
        self.said = [*self._city(), *self._read("address", pieces_of(clues.address, streets=True)), *self._state()]
        length = self.known.postcode_length
        keys = [postcode_key(clues.postcode, code, length)]
        keys += [postcode_in(text, code, length) for text in (clues.city, clues.state, clues.address)]
        self.postal = self.known.postcode_area(next(filter(None, keys), ""))
        self.regions = [s for s in self.said if s.mention.regions and s.clear and not s.mention.is_country]
        stated = [s for s in self.regions if s.cell == "state" or (s.cell == "city" and not s.leads)]
        stated = stated or [s for s in self.regions if s.cell == "address" and self.area(s).level == 1]
        self.bound = stated[-1] if stated else None

    def area(self, said: Said) -> Area:
        return max(map(self.known.region, said.mention.regions), key=lambda area: area.thousands)

    def spelled_alike(self) -> Town | None:
        """The town, within the stated region, whose name is nearly that in the city's cell."""
        if not (pieces := pieces_of(self.clues.city)):
            return None
        key = keys_of(pieces[0].words)[-1]
        towns = _by_size(self.code, key[0])
        alike = dict([entry for entry in towns if self.bound.holds(entry[1])] if self.bound else towns[-300:])
        return alike[like] if (like := _nearest(key, reversed(alike))) else None

    def _read(self, cell: str, pieces: Iterable[Piece]) -> Iterator[Said]:
        for number, piece in enumerate(pieces):
            mentions, clear = mentions_in(self.code, piece)
            if not mentions and number and (regions := self._state_begun(piece.words)):
                mentions, clear = (Mention(piece.words, 0, (), regions, False),), True
            if not clear and not piece.start:
                self.unread.add(cell)
            yield from (Said(mention, cell, number, clear) for mention in mentions)

    def _city(self) -> Iterator[Said]:
        """The first pieces may be one name, as in “Frankfurt (Oder)”."""
        pieces = pieces_of(self.clues.city)
        for count in range(min(3, len(pieces)), 0, -1):
            words = tuple(word for piece in pieces[:count] for word in piece.words)
            last, clear = mentions_in(self.code, pieces[count - 1])
            if clear and (count == 1 or any(mention.regions or mention.is_country for mention in last)):
                continue
            if count > 1 and any(name_words(town.name)[0] == words[0] for town, _ in named(self.code, words)[0]):
                return self._read("city", [Piece(words), *pieces[count:]])
            if len(towns := with_qualifier(self.code, words)) == 1:
                return self._read("city", [Piece(tuple(name_words(towns[0].name))), *pieces[count:]])
        return self._read("city", pieces)

    def _state(self) -> Iterator[Said]:
        if not (words := tuple(name_words(self.clues.state))):
            return
        words = words[1:] if len(words) > 1 and words[0] == self.code.casefold() else words  # as in US-OH
        towns, regions = named(self.code, words)
        regions = regions or named(self.code, (words[0].zfill(2), *words[1:]))[1]
        if towns or (regions := regions or self._state_begun(words) or self._state_alike(words)):
            yield Said(Mention(words, 0, towns if len("".join(words)) > 3 else (), regions, False), "state", 0, True)
        else:
            yield from self._read("state", pieces_of(self.clues.state))

    def _state_begun(self, words: Words) -> frozenset[int]:
        """The one state whose name starts so, as in “Calif.”."""
        key = keys_of(words)[-1]
        begun = {n for name, numbers in self.known.state_keys.items() if name.startswith(key) for n in numbers}
        return frozenset(begun if len(key) > 2 and len(begun) == 1 else ())

    def _state_alike(self, words: Words) -> frozenset[int]:
        like = _nearest(keys_of(words)[-1], self.known.state_keys)
        return frozenset(self.known.state_keys[like] if like else ())


def _rearranged(code: str, clues: Clues) -> Clues:
    """A department's number can stand behind the town, and a town's qualifier in the state's cell."""
    if code == "FR" and not clues.state and (number := re.search(r"\((\d\d|2[AB])\)", clues.city)):
        return replace(clues, state=number[1])
    state = tuple(name_words(clues.state))
    if state and not named(code, state)[1] and len(with_qualifier(code, (*name_words(clues.city), *state))) == 1:
        return replace(clues, city=f"{clues.city} ({clues.state})", state="") if len(state[-1]) > 3 else clues
    return clues


@lru_cache(maxsize=128)
def _by_size(code: str, letter: str) -> list[tuple[str, Town]]:
    return sorted(country(code).towns_from(letter), key=lambda entry: entry[1].thousands)


def _nearest(key: str, keys: Iterable[str]) -> str | None:
    close = [each for each in keys if each[:1] == key[0] and abs(len(each) - len(key)) <= 2]
    found = process.extractOne(key, close, scorer=fuzz.ratio, score_cutoff=_LIKENESS)
    return found[0] if found and len(key) > 4 else None
