"""Places from text that someone typed."""

import re
import unicodedata
from collections.abc import Iterable

from .coordinates import pair_of
from .countries import country_code, spelled_as_a_country
from .finding import Place
from .gazetteer import countries_with, country
from .lists import places_of
from .names import keys_of, name_words
from .statement import Clues

__all__ = ["Place", "place_of", "sense_of"]
_MOST_TEXTS = 200


def place_of(text: str) -> Place | None:
    """The place of coordinates, a town, an address, a region or a country. None if the text names none."""
    text = text.strip()[-400:]
    if pair := pair_of(text):
        return Place(pair, None, f"{pair[0]:g}, {pair[1]:g}") if abs(pair[0]) <= 90 and abs(pair[1]) <= 180 else None
    if country_code(text) and len(text) <= 3:
        return places_of({0: Clues(country=text)}).get(0)
    is_address = re.search(r"\d(?!\d?\))", text) or text.count(",") > 2
    return places_of({0: Clues(address=text) if is_address else Clues(city=text)}).get(0)


def sense_of(texts: Iterable[str]) -> float:
    """From 0 to 1: how far the texts name towns, regions or countries. A name with other accents counts half."""
    scores = [max(map(_sense, re.split(r"[,;/(\d]", text[:200]))) for text in list(dict.fromkeys(texts))[:_MOST_TEXTS]]
    return sum(scores) / len(scores) if scores else 0.0


def _sense(text: str) -> float:
    text = unicodedata.normalize("NFC", text).strip(" )")
    if text.isascii() or not (keys := keys_of(name_words(text))):  # it reads the same in every code page
        return 0.0
    if country_code(text):
        return 1.0 if spelled_as_a_country(text) else 0.5
    known = [(country(code), key) for key in keys for code in countries_with(key)[:3]]
    names = [town.name for each, key in known for town in each.towns_named(key)]
    names += [each.region(number).name for each, key in known for number in each.region_keys.get(key, ())]
    return 1.0 if text.casefold() in map(str.casefold, names) else 0.5 * bool(known)
