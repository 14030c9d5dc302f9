"""Places from text that someone typed."""

from collections.abc import Iterable
from dataclasses import dataclass

from .coordinates import pair_of
from .countries import country_code
from .gazetteer import find_town


@dataclass(frozen=True)
class Place:
    point: tuple[float, float]
    country: str | None
    label: str
    doubt: str = ""


def place_of(text: str) -> Place | None:
    """The place of coordinates or of a town."""
    if (pair := pair_of(text)) and abs(pair[0]) <= 90 and abs(pair[1]) <= 180:
        return Place(pair, None, f"{pair[0]:g}, {pair[1]:g}")
    town, *rest = (part.strip() for part in text.split(","))
    match = find_town(town, rest[0] if len(rest) > 1 else "", country_code(rest[-1]) if rest else None)
    return match and Place(match.town.point, match.town.country, match.label, match.doubt)


def sense_of(texts: Iterable[str]) -> float:
    """The share of the texts that name a town or a country."""
    known = [bool(country_code(text) or find_town(text)) for text in texts]
    return sum(known) / len(known) if known else 0.0
