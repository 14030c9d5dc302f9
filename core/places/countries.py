"""Country names and codes."""

import json
from functools import cache, lru_cache
from pathlib import Path

from .spelling import folded, words

ASSETS = Path(__file__).parent / "assets"
# Places with an ISO code of their own whose addresses often end in the name of another country.
ALSO_WITHIN = {"CN": ("HK", "MO", "TW"), "US": ("PR", "GU"), "FR": ("RE", "GP", "MQ")}
_FILLERS = {"the", "of", "and"}
_SHORT = {"saint": "st", "republic": "rep", "democratic": "dem", "federation": "fed", "islands": "is", "isl": "is"}


def country_key(text: str) -> str:
    """Return a key that is equal for two spellings of one country."""
    return country_code(text) or text.strip().casefold()


@lru_cache(maxsize=8192)
def country_code(text: str) -> str | None:
    """Return the two-letter ISO code for a country's name, code or usual alias, or None if it is not known."""
    return _codes().get(_key(text))


def country_name(code: str) -> str:
    """Return the English name for an ISO code. Raises KeyError for an unknown code."""
    return _names()[code][0]


def spelled_as_a_country(text: str) -> bool:
    """True if the text is one of a country's names, with exactly its accents."""
    return text.casefold() in map(str.casefold, _names().get(country_code(text) or "", ()))


def _key(text: str) -> str:
    return "".join(_SHORT.get(word, word) for word in words(text) if word not in _FILLERS) or folded(text)


@cache
def _names() -> dict[str, list[str]]:
    return json.loads((ASSETS / "countries.json").read_text(encoding="utf-8"))


@cache
def _codes() -> dict[str, str]:
    others = {_key(name): code for code, names in _names().items() for name in names}
    return others | {_key(name): code for code, names in _names().items() for name in (names[0], code)}
