"""Country names and codes."""

import json
from functools import cache, lru_cache
from pathlib import Path

from .spelling import folded, words

ASSETS = Path(__file__).parent / "assets"
ALSO_WITHIN = {"CN": ("HK", "MO", "TW"), "US": ("PR", "GU"), "FR": ("RE", "GP", "MQ")}  # as addresses are written
_FILLERS = {"the", "of", "and"}


def country_key(text: str) -> str:
    """A key that is equal for two spellings of one country."""
    return country_code(text) or text.strip().casefold()


@lru_cache(maxsize=8192)
def country_code(text: str) -> str | None:
    """The two-letter ISO code for a country's name, code or usual alias, or None if it is not known."""
    return _codes().get(_key(text))


def country_name(code: str) -> str:
    return _names()[code][0]


def spelled_as_a_country(text: str) -> bool:
    """Whether it is one of a country's names with its very accents."""
    return text.casefold() in map(str.casefold, _names().get(country_code(text) or "", ()))


def _key(text: str) -> str:
    return "".join("st" if word == "saint" else word for word in words(text) if word not in _FILLERS) or folded(text)


@cache
def _names() -> dict[str, list[str]]:
    return json.loads((ASSETS / "countries.json").read_text(encoding="utf-8"))


@cache
def _codes() -> dict[str, str]:
    others = {_key(name): code for code, names in _names().items() for name in names}
    return others | {_key(name): code for code, names in _names().items() for name in (names[0], code)}
