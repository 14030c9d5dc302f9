"""Look up a place from one piece of text, and judge whether texts look like names of places."""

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
    """Return the place that coordinates, a town, an address, a region or a country name, or None if there is none."""
    text = text.strip()[-400:]
    if pair := pair_of(text):
        return Place(pair, None, f"{pair[0]:g}, {pair[1]:g}") if abs(pair[0]) <= 90 and abs(pair[1]) <= 180 else None
    if country_code(text) and len(text) <= 3:
        return places_of({0: Clues(country=text)}).get(0)
    # Any number but a French department's, as in “Valence (82)”, is a house number or a postcode.
    is_address = re.search(r"\d(?!\d?\))", text) or text.count(",") > 2
    return places_of({0: Clues(address=text) if is_address else Clues(city=text)}).get(0)


def sense_of(texts: Iterable[str]) -> float:
    """Return the share of the texts, from 0 to 1, that are accented or non-Latin names of towns, regions or countries.

    It shows under which code page a file reads best. A name that only matches without its accents counts half.
    """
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
    if text.casefold() in map(str.casefold, names):
        return 1.0
    return 0.5 if known else 0.0
