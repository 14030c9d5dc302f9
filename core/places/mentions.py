"""Split a cell's text into pieces, and find the runs of words in them that name towns, regions or the country."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import inf, log10

from .countries import ALSO_WITHIN, country_code
from .gazetteer import Town, country
from .names import first_name, keys_of, listed, name_words

Words = tuple[str, ...]
ScoredTowns = tuple[tuple[Town, float], ...]
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"  # kana, Chinese characters and Hangul: each counts as a word
# A piece ends at punctuation, at a dash between spaces, and at a number with any letters attached to it.
_BREAKS = re.compile(rf"[,;/|()\[\]\n，、（）،]|\s[-–]\s|[^\s,;/()\-{_UNSPACED}]*\d+[^\s,;/()\-{_UNSPACED}]?")
_TOKENS = re.compile(rf"[{_UNSPACED}]|[^{_UNSPACED}]+")
_MOST_WORDS = 6  # in a name
_MOST_UNSPACED_WORDS = 8
_MOST_PIECES = 14
# What a town's score loses if the words are one of its other names, or its own name cut short.
_OTHER_NAME_PENALTY, _SHORTENED_PENALTY = 1.3, 0.3


@dataclass(frozen=True)
class Piece:
    """The words between two commas or numbers. Those before `start` belong to a street's name, and name no place."""

    words: Words
    start: int = 0


@dataclass(frozen=True)
class Mention:
    """A run of words, with everything that it may name in one country."""

    words: Words
    first: int  # the position of its first word in the piece
    towns: ScoredTowns  # each with its `population_score`, less any penalty for the spelling
    regions: frozenset[int]  # their numbers in the gazetteer
    is_country: bool


def population_score(thousands: float) -> float:
    """Return the base-10 logarithm of a population given in thousands. The smallest places count as 300 people."""
    return log10(1000 * thousands + 300)


def pieces_of(text: str, *, streets: bool = False) -> list[Piece]:
    """Split a cell into pieces, of which the last few are kept. With `streets`, names of streets are set aside."""
    found: list[Piece] = []
    for part in _BREAKS.split(text):
        words = [word for token in _TOKENS.findall(part) for word in _token_words(token)]
        found.append(_without_street(words) if streets else Piece(tuple(words)))
    return [piece for piece in found if piece.words][-_MOST_PIECES:]


def _token_words(token: str) -> list[str]:
    words = name_words(token)
    return ["".join(words)] if len(token) == 1 and words else words


def _without_street(words: list[str]) -> Piece:
    """Set a street's name aside, so that “Paris Road Dayton” names Dayton and “Rue de Paris” names nothing."""
    after, before, endings = listed("after_street"), listed("before_street"), tuple(listed("street_endings"))
    if all(_is_spaced(word) for word in words):
        ends = [at for at, word in enumerate(words) if (at > 0 and word in after) or word.endswith(endings)]
        if ends:
            may_be_saint = words[ends[-1]] == "st" and ends[-1] + 1 < len(words)
            return Piece(tuple(words[ends[-1] if may_be_saint else ends[-1] + 1 :]))
    for at, word in enumerate(words):
        if word in before:
            street_name = next((n for n in range(at + 1, len(words)) if words[n] not in listed("links")), len(words))
            return Piece(tuple(words), street_name + 1)
    return Piece(tuple(words))


def _is_spaced(word: str) -> bool:
    """True for a script that puts spaces between words. In Unicode these come before Thai."""
    return max(word) < "\u0e00"


def spans(piece: Piece) -> Iterator[tuple[int, Words]]:
    """Yield each run of words that could be a name, with its position: longest first, and then from right to left."""
    words = piece.words
    start = max(piece.start, len(words) - 4 * _MOST_WORDS)
    longest = _MOST_WORDS if _is_spaced(words[0]) else _MOST_UNSPACED_WORDS
    for length in range(min(len(words) - start, longest), 0, -1):
        for first in range(len(words) - length, start - 1, -1):
            # One character among others is no name. A Hangul syllable has up to three letters.
            lone_character = length == 1 and len(words) > 1 and not _is_spaced(words[first]) and len(words[first]) <= 3
            if not lone_character:
                yield first, words[first : first + length]


@lru_cache(maxsize=2**15)
def mentions_in(code: str, piece: Piece) -> tuple[tuple[Mention, ...], bool]:
    """Return the longest names in a piece, in order, and whether they account for all of its words."""
    free, found = set(range(len(piece.words))), []
    for first, words in spans(piece):
        positions = range(first, first + len(words))
        whole_piece = len(words) == len(piece.words)
        if not free.issuperset(positions) or not (mention := _mention(code, words, first, whole_piece=whole_piece)):
            continue
        # A short word is the code of a region or a country only at the end of its piece, as in “Athens GA”.
        is_code = len("".join(words)) <= 3 and words[0].isascii() and not mention.towns
        if not is_code or positions.stop == len(piece.words):
            found.append(mention)
            free.difference_update(positions)
    fillers = listed("kinds") | listed("links") | listed("endings")
    return tuple(sorted(found, key=lambda each: each.first)), all(piece.words[at] in fillers for at in free)


def _mention(code: str, words: Words, first: int, *, whole_piece: bool) -> Mention | None:
    if not whole_piece and len(words) > 1 and words[-1] in listed("links"):
        return None
    towns, regions = named(code, words)
    text = " ".join(words)
    named_country = country_code(text)
    is_country = code == named_country or code in ALSO_WITHIN.get(named_country or "", ())
    if regions and len(text) <= 2 and not whole_piece:  # a state's code comes first
        is_country = False
    if is_country and len(text) <= 3 and text.isascii():
        towns = ()
    return Mention(words, first, towns, regions, is_country) if towns or regions or is_country else None


@lru_cache(maxsize=2**16)
def named(code: str, words: Words) -> tuple[ScoredTowns, frozenset[int]]:
    """Return the towns, with their scores, and the numbers of the regions that these words name in a country."""
    gazetteer, keys = country(code), keys_of(words)
    if code in ("DE", "AT", "CH") and (plain := re.sub("(?<=[aou])e", "", keys[0])) != keys[0]:
        keys.append(plain)  # ü written as ue
    penalties: dict[Town, float] = {}
    for key in keys:
        matches = [(town, 0.0) for town in gazetteer.towns_named(key)]
        for town in gazetteer.towns_also_named(key):
            # Towns are filed in Latin letters, so a name in another script is usually the town's own.
            own_name = key in keys_of(name_words(town.name)) or not key.isascii()
            matches.append((town, _SHORTENED_PENALTY if own_name else _OTHER_NAME_PENALTY))
        if len(key) > 3:
            longer = (town for _, town in gazetteer.towns_from(key))
            matches += [(town, _SHORTENED_PENALTY) for town in longer if first_name(town.name) == key]
        altered = 0.0 if key == keys[0] else _SHORTENED_PENALTY
        for town, penalty in matches:
            penalties[town] = min(penalties.get(town, inf), penalty + altered)
    if gazetteer.towns_named(keys[0]):  # Kansas City is not Kansas
        keys = keys[:1]
    regions = [number for key in (*keys, keys[0].upper()) for number in gazetteer.region_keys.get(key, ())]
    towns = tuple((town, population_score(town.thousands) - penalty) for town, penalty in penalties.items())
    return towns, frozenset(regions)


def with_qualifier(code: str, words: Words) -> list[Town]:
    """Return the towns that fit a name with an abbreviated ending, such as “Frankfurt a. M.” or “Neustadt/Weinstr.”."""
    if len(words) < 2 or len(words[0]) <= 2:
        return []
    links, found = listed("links"), []
    abbreviations = [*(word for word in words[1:-1] if word not in links and len(word) > 1), words[-1]]
    for _, town in country(code).towns_from(words[0]):
        own = name_words(town.name)
        ending = [word for word in own[1:] if word not in links]
        if own[0] != words[0] or not first_name(town.name) or len(abbreviations) > len(ending):
            continue
        if all(full.startswith(short) for short, full in zip(abbreviations, ending, strict=False)):
            found.append(town)
    return found
