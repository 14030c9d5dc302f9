"""Words from Unicode CLDR, through Babel. Each table is built when a word is first not found elsewhere."""

import re
from functools import cache
from typing import Any

from ..vocabulary import key_of

_TRADING = "en de fr es pt it nl pl tr zh ja ko"
_FURTHER = "cs sk hu ro sl hr sv da no fi et lv lt el bg ru uk vi id th"
_PLURALS = (0, 1, 2, 3, 5, 11, 21, 1.5)  # among them, these take every plural form of those languages
_TIMES = ("day", "week", "month", "year")


@cache
def currency_codes() -> frozenset[str]:
    """Return the codes that are legal tender somewhere, or were until lately."""
    uses = [use for uses in _global("territory_currencies").values() for use in uses]
    return frozenset(code for code, _, end, tender in uses if tender and (end is None or end[0] >= 2020))


def currencies_of_country(country: str) -> list[str]:
    return [code for code, _, end, tender in _global("territory_currencies").get(country, ()) if tender and not end]


@cache
def currency_names() -> dict[str, str]:
    """Return the code of each name, by its key."""
    return {
        key_of(name): code
        for locale in _locales(_TRADING)
        for code, name in locale.currencies.items()
        if code in currency_codes()
    }


@cache
def everyday_letters(language: str) -> frozenset[str]:
    """Return the letters of a language's names for countries, languages, currencies and cities."""
    (locale,) = _locales(language)
    cities = (zone.get("city", "") for zone in locale.time_zones.values())
    return frozenset(
        "".join([*locale.territories.values(), *locale.languages.values(), *locale.currencies.values(), *cities])
    )


@cache
def further_countries() -> dict[str, str]:
    """Return the code of each country's name in the further languages, by its key."""
    return {
        key_of(name): code
        for locale in _locales(_FURTHER)
        for code, name in locale.territories.items()
        if code.isalpha() and currencies_of_country(code) and code != "EU"
    }


@cache
def further_units() -> dict[str, dict[str, Any]]:
    """Return the scale words and times of the languages that units.toml lacks, but for any with two meanings."""
    from babel.units import format_unit

    found: dict[str, set[tuple[str, Any]]] = {}
    for locale in _locales(_FURTHER):
        for width in ("short", "long"):
            for patterns in locale.compact_decimal_formats[width].values():
                for size, form in patterns.items():
                    if zeros := form.pattern.count("0"):
                        scale = int(size) / 10 ** (zeros - 1)
                        found.setdefault(key_of(re.sub("[0']", "", form.pattern)), set()).add(("scale", scale))
        for time in _TIMES:
            for count in _PLURALS:
                words = re.sub(r"[\d.,]", "", format_unit(count, f"duration-{time}", "long", locale=locale))
                found.setdefault(key_of(words), set()).add(("time", time))
    return {key: dict(meant) for key, meant in found.items() if len(key) > 2 and len(meant) == 1}


def _global(name: Any) -> Any:
    from babel.core import get_global

    return get_global(name)


def _locales(languages: str) -> list[Any]:
    from babel import Locale

    return [Locale(language) for language in languages.split()]
