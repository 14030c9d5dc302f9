"""Parse the words that go with a figure: its scale, currency, measure and time, and any that are not understood."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any

from ..vocabulary import entries, key_of, phrases_in, tokens_of, word_table
from . import cldr
from .currency_signs import currency_sign

_SCALED_MONEY = re.compile(r"(?<![^\W\d])([kKT]|MM?)(?=[A-Z]{3}\b|[€$£])")


@dataclass(frozen=True)
class Measure:
    name: str
    kind: str  # those of one kind convert into each other
    size: float


PIECE = Measure("piece", "count", 1)


@dataclass(frozen=True)
class WrittenUnit:
    """What the words beside a figure say of it."""

    scale: float = 1  # of the figure itself, as in "1.2 million"
    scale_word: str = ""
    count: float | None = None  # a number that follows no "per", as in "(1,000 pieces)"
    per: float | None = None  # what follows "per": 100 in "per 100 pieces", and 1 in "per piece"
    ratio: float | None = None  # 0.01 for a percentage
    currency: str = ""  # an ISO code, or a sign that several share
    measure: Measure | None = None
    time: str = ""
    unknown: tuple[str, ...] = ()

    def over(self, other: "WrittenUnit") -> "WrittenUnit":
        """Return this unit, such as a cell's, completed by a more general one, such as its header's."""
        complete = bool(self.scale_word or (self.measure and other.measure) or (self.currency and other.currency))
        scaled = self if complete else other
        return WrittenUnit(
            scaled.scale,
            scaled.scale_word,
            self.count or scaled.count,
            other.per if self.per is None or (self.per == 1 and not self.measure) else self.per,
            self.ratio or other.ratio,
            self.currency or other.currency,
            self.measure or other.measure,
            self.time or other.time,
            self.unknown + other.unknown,
        )


@lru_cache(maxsize=8192)
def unit_in(text: str, *, duration: bool = False, language: str = "", thorough: bool = False) -> WrittenUnit:
    """Parse a unit. With `thorough`, a word that units.toml lacks is looked up in CLDR, which is slow at first."""
    if thorough and len(text) > 4 and unit_in(text).unknown and (named := currency_sign(text, names=True)):
        return WrittenUnit(currency=named)
    unit = WrittenUnit()
    for word, sections in _looked_up(text):
        meaning = _meaning(sections, duration, unit.per is not None, language)
        if meaning is None and not sections:
            meaning = _unlisted(word, thorough)
        unit = replace(unit, unknown=(*unit.unknown, word)) if meaning is None else _with(unit, word, meaning)
    return unit


def could_be(word: str) -> list[float]:
    """Return the scales that a word has in different languages, such as "mil"."""
    return next((section["could_be"] for section in _sections().get(key_of(word), ()) if "could_be" in section), [])


def is_pack(unit: WrittenUnit) -> bool:
    return unit.measure is not None and unit.measure.kind == "pack" and not unit.unknown


def unit_keys() -> frozenset[str]:
    return frozenset(_sections())


def _looked_up(text: str) -> Iterator[tuple[str, list[dict[str, Any]]]]:
    known = _sections()
    text = _SCALED_MONEY.sub(lambda scale: "million " if scale[1][0] == "M" else "thousand ", text)
    for key, word in phrases_in(tokens_of(re.sub(r"(?<=000)'?s\b", "", text), known), known):
        is_sign = "$" in word or (
            word.isupper() and len(word) == 3 and word not in ("KGS", "MON") and currency_sign(word)
        )
        yield word, [] if is_sign else known.get(f"={word}") or known.get(key or "", [])


def _meaning(sections: list[dict[str, Any]], duration: bool, after_per: bool, language: str) -> dict[str, Any] | None:
    """Return what a listed word means in its context, or None if that does not settle it."""
    for context, applies in ("in_duration", duration), ("after_per", after_per), ("means", True):
        if found := [section[context] for section in sections if applies and context in section]:
            return max(found, key=bool)
    scales = (section.get("by_language", {}).get(language) for section in sections)
    return next(({"scale": scale} for scale in scales if scale), None)


def _unlisted(word: str, thorough: bool) -> dict[str, Any] | None:
    if re.fullmatch(r"\d{1,3}([.,' ]\d{3})+|\d{1,12}", word):
        digits = re.sub(r"\D", "", word)
        return {"number": float(digits) or 1000.0 ** (len(digits) // 3)}  # "000" stands for thousands
    if sign := currency_sign(word):
        return {"currency": sign}
    return cldr.further_units().get(key_of(word)) if thorough else None


def _with(unit: WrittenUnit, word: str, meaning: dict[str, Any]) -> WrittenUnit:
    """Return the unit with one more word. A word that contradicts an earlier one counts as unknown."""
    changes: dict[str, Any] = {key: meaning[key] for key in ("ratio", "currency", "time") if key in meaning}
    if "measure" in meaning:
        changes["measure"] = Measure(meaning["measure"], meaning["kind"], meaning["size"])
    if "currency" in changes and unit.currency:  # as in "$5 CAD": the code says more than the sign
        changes["currency"] = max(unit.currency, changes["currency"], key=lambda sign: sign.isupper())
        if unit.currency.isupper() and meaning["currency"].isupper():
            changes["currency"] = meaning["currency"]
        else:
            return replace(unit, **changes)
    if any(getattr(unit, key) not in (None, "", value) for key, value in changes.items()):
        return replace(unit, unknown=(*unit.unknown, word))
    if meaning.get("per"):
        changes["per"] = unit.per or 1.0
    elif meaning.get("per_before") and (unit.count or unit.currency):
        changes |= {"per": unit.count or 1.0, "count": None}
    elif meaning.get("per_before"):
        changes |= {"per": unit.scale, "scale": 1, "scale_word": ""}
    elif unit.per is not None and (size := meaning.get("scale") or meaning.get("number")):
        changes["per"] = unit.per * size
        if "number" in meaning and is_pack(unit):  # as in "per box of 100"
            changes["measure"] = PIECE
    elif "scale" in meaning and unit.count:  # as in "10k pieces"
        changes["count"] = unit.count * meaning["scale"]
    elif "scale" in meaning:
        changes |= {"scale": unit.scale * meaning["scale"], "scale_word": f"{unit.scale_word} {word}".strip()}
    elif "number" in meaning:
        changes["count"] = meaning["number"]
    return replace(unit, **changes)


@cache
def _sections() -> dict[str, list[dict[str, Any]]]:
    """Return the sections that list each word, by its key. One whose case matters is under "=" and its spelling."""
    found: dict[str, list[dict[str, Any]]] = {}
    for section in word_table("units").values():
        for _, phrase in entries(section):
            found.setdefault(f"={phrase}" if section.get("cased") else key_of(phrase), []).append(section)
    return found
