"""What the words of a row may name: towns, regions or the country itself."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from math import log10

from .countries import ALSO_WITHIN, country_code
from .gazetteer import Town, country
from .names import first_name, keys_of, listed, name_words

Words = tuple[str, ...]
_UNSPACED = "\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_BREAKS = re.compile(rf"[,;/|()\[\]\n，、（）]|\s[-–]\s|[^\s,;/()\-{_UNSPACED}]*\d+[^\s,;/()\-{_UNSPACED}]?")
_TOKENS = re.compile(rf"[{_UNSPACED}]|[^{_UNSPACED}]+")
_MOST_WORDS = 6
_MOST_PIECES = 14
# What a name loses, in powers of ten of inhabitants, when it is not the town's own or is cut short.
_OTHER_NAME, _SHORTENED = 1.3, 0.3


@dataclass(frozen=True)
class Piece:
    """The words between two commas or numbers. In a street's piece, only those from `start` on can name a place."""

    words: Words
    start: int = 0


@dataclass(frozen=True)
class Mention:
    """Some words that follow one another, with all that they may name in one country."""

    words: Words
    first: int  # position in the piece
    towns: tuple[tuple[Town, float], ...]  # each with its `weight`, less what the spelling loses
    regions: frozenset[int]
    is_country: bool


def weight(thousands: float) -> float:
    return log10(1000 * thousands + 300)


def pieces_of(text: str, *, streets: bool = False) -> list[Piece]:
    found: list[Piece] = []
    for part in _BREAKS.split(text):
        words = [word for token in _TOKENS.findall(part) for word in _token_words(token)]
        found += _without_streets(words) if streets else [Piece(tuple(words))]
    return [piece for piece in found if piece.words][-_MOST_PIECES:]


def _token_words(token: str) -> list[str]:
    words = name_words(token)
    return ["".join(words)] if len(token) == 1 and words else words


def _without_streets(words: list[str]) -> Iterator[Piece]:
    """“Paris Road Dayton” names Dayton, and “Rue de Paris” nothing."""
    after, before, endings = listed("after_street"), listed("before_street"), tuple(listed("street_endings"))
    spaced = all(word.isascii() for word in words)
    ends = [at for at, word in enumerate(words) if spaced and ((at and word in after) or word.endswith(endings))]
    if ends and words[ends[-1]] == "st" and ends[-1] + 1 < len(words):  # it may be a saint's
        yield Piece(tuple(words[ends[-1] :]))
    elif ends:
        yield Piece(tuple(words[ends[-1] + 1 :]))
    elif (at := next((at for at, word in enumerate(words) if word in before), None)) is not None:
        named = next((n for n in range(at + 1, len(words)) if words[n] not in listed("links")), len(words))
        yield Piece(tuple(words), named + 1)
    else:
        yield Piece(tuple(words))


def spans(piece: Piece) -> Iterator[tuple[int, Words]]:
    """The runs of words that could be a name, the longest first, and of those the last."""
    words, start = piece.words, max(piece.start, len(piece.words) - 4 * _MOST_WORDS)
    for length in range(min(len(words) - start, _MOST_WORDS + 2 * (not words[0].isascii())), 0, -1):
        for first in range(len(words) - length, start - 1, -1):
            if length > 1 or words[first].isascii() or len(words) == 1 or len(words[first]) > 3:
                yield first, words[first : first + length]


@lru_cache(maxsize=2**15)
def mentions_in(code: str, piece: Piece) -> tuple[tuple[Mention, ...], bool]:
    """The longest names in a piece, in their order, and whether they account for all of it."""
    free, found = set(range(len(piece.words))), []
    for first, words in spans(piece):
        taken = range(first, first + len(words))
        if free.issuperset(taken) and (mention := _mention(code, words, first, alone=len(words) == len(piece.words))):
            codes = len("".join(words)) <= 3 and words[0].isascii() and len(words) < len(piece.words)
            if not codes or first + len(words) == len(piece.words) or mention.towns:  # a code ends its piece
                found.append(mention)
                free.difference_update(taken)
    idle = listed("kinds") | listed("links") | listed("endings")
    return tuple(sorted(found, key=lambda m: m.first)), all(piece.words[at] in idle for at in free)


def _mention(code: str, words: Words, first: int, *, alone: bool) -> Mention | None:
    if not alone and (words[-1] in listed("links") and len(words) > 1):
        return None
    towns, regions = named(code, words)
    text = " ".join(words)
    its = country_code(text)
    is_country = code in (its, *ALSO_WITHIN.get(its or "", ())) and (alone or len(text) > 2 or not regions)
    if is_country and len(text) <= 3 and text.isascii():
        towns = ()
    return Mention(words, first, towns, regions, is_country) if towns or regions or is_country else None


@lru_cache(maxsize=2**16)
def named(code: str, words: Words) -> tuple[tuple[tuple[Town, float], ...], frozenset[int]]:
    """The towns and the regions that these words name."""
    known, keys = country(code), keys_of(words)
    if code in ("DE", "AT", "CH") and (plain := re.sub("(?<=[aou])e", "", keys[0])) != keys[0]:
        keys.append(plain)  # ü written as ue
    losses: dict[Town, float] = {}
    for position, key in enumerate(keys):
        options = [(town, 0.0) for town in known.towns_named(key)]
        options += [
            (town, _SHORTENED if key in keys_of(name_words(town.name)) or not key.isascii() else _OTHER_NAME)
            for town in known.towns_also_named(key)
        ]
        if len(key) > 3:
            options += [(t, _SHORTENED) for _, t in known.towns_from(key) if first_name(t.name) == key]
        for town, loss in options:
            losses[town] = min(losses.get(town, 9), loss + _SHORTENED * bool(position))
    keys = keys[:1] if known.towns_named(keys[0]) else keys  # Kansas City is not Kansas
    regions = [number for key in (*keys, keys[0].upper()) for number in known.region_keys.get(key, ())]
    return tuple((town, weight(town.thousands) - loss) for town, loss in losses.items()), frozenset(regions)


def with_qualifier(code: str, words: Words) -> list[Town]:
    """The towns that a name with a shortened tail can mean, such as “Frankfurt a. M.” or “Neustadt/Weinstr.”."""
    links, found = listed("links"), []
    for _, town in country(code).towns_from(words[0]) if len(words) > 1 and len(words[0]) > 2 else ():
        own = name_words(town.name)
        given = [*(word for word in words[1:-1] if word not in links and len(word) > 1), words[-1]]
        rest = [word for word in own[1:] if word not in links]
        if own[0] == words[0] and first_name(town.name) and len(given) <= len(rest):
            found += [town] * all(full.startswith(short) for short, full in zip(given, rest, strict=False))
    return found
