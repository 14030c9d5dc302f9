"""Look up the places of a table's rows. For a row without a country, the countries of the other rows are a hint."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from .countries import ALSO_WITHIN, country_code, country_name
from .distance import kilometres
from .finding import AGREEMENT_BONUS, RIVAL_MARGIN, Place, find_in
from .gazetteer import Point, countries_with, country
from .labels import CENTRE
from .mentions import pieces_of, spans
from .names import keys_of, name_words
from .statement import Clues

Row = TypeVar("Row")
_ALSO_STATES = ("GE", "JE")  # Georgia, Jersey
_MOST_COUNTRIES = 12
_SAME_COUNTRY_BONUS = 2.0  # for a country that all the other rows are in; less in proportion
_MOSTLY = 0.7  # of the other rows
_CITY_STATE_KM = 30


def places_of(rows: Mapping[Row, Clues], placed: Mapping[str, int] | None = None) -> dict[Row, Place]:
    """Look up the rows of one table together.

    Args:
        rows: the place cells of each row, under any key.
        placed: how many further rows of the table have coordinates, by ISO country code.

    Returns:
        The place of each row that has one, under the row's key.
    """
    options = {row: _options(clues) for row, clues in rows.items()}
    countries = Counter[str | None](placed) + Counter(found[0].country for found in options.values() if found)
    majority = next((code for code, count in countries.most_common(1) if 2 * count >= countries.total()), None)
    places = {}
    for row, found in options.items():
        clues, others = rows[row], countries - Counter(place.country for place in found[:1])
        stated = clues.country or stated_country(clues)
        # Small towns are not in the worldwide index, so also search the country that most rows are in.
        unsearched = not stated and all(each.country != majority for each in found)
        if majority and unsearched and (local := find_in(majority, clues)):
            if not found and not local.confirmed:
                local = local.doubted("no country is given")
            found = (*found, local)
        if found:
            places[row] = found[0] if stated else _checked_against_address(_likeliest(found, others, clues), clues)
    return places


def _checked_against_address(place: Place, clues: Clues) -> Place:
    """Doubt a town that was found from an address alone, if that names neither a country nor the town itself."""
    town = "".join(name_words(re.split(r",| \(", place.label)[0]))
    is_bare = clues.address.isascii() and not (clues.city or clues.state or clues.postcode or _countries_named(clues))
    if is_bare and town not in "".join(name_words(clues.address)):
        return place.doubted("no country is given, and the address does not name this town")
    return place


def all_namesakes_near(code: str, town: str, point: Point, reach: float) -> bool:
    """True if the country has towns of exactly this name, all within `reach` km. Far quicker than a full look-up."""
    towns = country(code).towns_named("".join(name_words(town))) if town else []
    return bool(towns) and all(kilometres(each.point, point) <= reach for each in towns)


def stated_country(clues: Clues) -> str | None:
    """Return the ISO code of the country that a row states, if any.

    The end of an address outranks the country column, which a geocoder has often filled in wrongly.
    """
    return _country_at_the_end(clues) or country_code(clues.country)


def _country_at_the_end(clues: Clues) -> str | None:
    for text in (clues.address, clues.city):
        *rest, last = (part.strip() for part in re.split(r"[,\n]", text.rstrip(" .,")))
        named = rest and (len(last) > 3 or last in ("USA", "UK", "UAE")) and not re.search(r"\d", last)
        if named and (code := country_code(last)) and code not in _ALSO_STATES:
            column = country_code(clues.country)
            return column if column in ALSO_WITHIN.get(code, ()) else code
    return None


@lru_cache(maxsize=2**14)
def _options(clues: Clues) -> tuple[Place, ...]:
    """Return the best place in each country that the row may be in, the likeliest first."""
    if (code := stated_country(clues)) is not None:
        return (place,) if (place := _within(code, clues)) else ()
    if clues.country:  # not a known one, and a town of that name elsewhere would be worse than none
        return ()
    if len(clues.state) > 3 and not _is_a_state(clues.state) and (code := country_code(clues.state)):
        return _options(replace(clues, state="", country=code))  # the state cell holds a country
    named = _countries_named(clues)
    found = [place for code in dict.fromkeys([*named, *_countries_hinted(clues)]) if (place := find_in(code, clues))]
    for code, surely in named.items():
        if surely and (centre := _centre(code, clues)) and all(place.country != code for place in found):
            found.append(centre)
    return tuple(sorted(found, key=lambda place: -place.score))


def _within(code: str, clues: Clues) -> Place | None:
    """Return the best place in a stated country or its territories, else that country's centre."""
    place = find_in(code, clues)
    if place is None or place.doubt:
        nearby = (find_in(other, clues) for other in ALSO_WITHIN.get(code, ()) if other in _countries_mentioned(clues))
        place = next((other for other in nearby if other and (not place or other.score > place.score)), place)
    place = place or _centre(code, clues)
    column = country_code(clues.country)
    if place and column and column != code and code not in ALSO_WITHIN.get(column, ()):
        return place.doubted(f"the country column says {country_name(column)}")
    return place


def _countries_mentioned(clues: Clues) -> set[str]:
    return {*_countries_named(clues), *_countries_hinted(clues)}


def _centre(code: str, clues: Clues) -> Place | None:
    if (whole := country(code).whole) is None:
        return None
    rough = whole.radius > _CITY_STATE_KM
    if not rough:
        doubt = ""
    elif clues.city and country_code(clues.city) != code:
        doubt = f"“{clues.city[:60]}” was not found"
    else:
        doubt = "no town was found" if clues.address else "no town is given"
    return Place(whole.point, code, f"{CENTRE} {country_name(code)}", doubt, 3 * AGREEMENT_BONUS, rough)


def _is_a_state(text: str) -> bool:
    return any(countries_with(key) for piece in pieces_of(text) for key in keys_of(piece.words))


def _countries_named(clues: Clues) -> dict[str, bool]:
    """Return the countries that a cell starts or ends with. True marks one that is the last piece, written in full."""
    found: dict[str, bool] = {}
    for pieces in map(pieces_of, (clues.city, clues.state, clues.address)):
        for piece in pieces[:1] + pieces[-2:]:
            for first, words in spans(piece):
                text = " ".join(words)
                ends = first + len(words) == len(piece.words)
                starts = first == 0 and not text.isascii()  # as in Chinese and Russian addresses
                if (starts or ends) and (code := country_code(text)):
                    surely = piece is pieces[-1] and len(words) == len(piece.words) and len(text) > 2
                    found[code] = found.get(code, False) or surely
                    break
    return found


def _countries_hinted(clues: Clues) -> list[str]:
    """Return the countries with a well-known town or a state that the row names, those with most such names first."""
    votes: Counter[str] = Counter()
    for cell in (clues.city, clues.state, clues.address):
        for piece in pieces_of(cell, streets=cell is clues.address):
            for first, words in spans(piece):
                keys = keys_of(words)
                if first + len(words) == len(piece.words):  # it may be a state's code
                    keys.append(keys[0].upper())
                vote = 200 if len(words) == len(piece.words) else 100
                found = dict.fromkeys(code for key in keys for code in countries_with(key))
                for rank, code in enumerate(found):
                    votes[code] += vote - rank  # among namesakes, the most populous leads
    return [code for code, _ in votes.most_common(_MOST_COUNTRIES)]


def _likeliest(options: tuple[Place, ...], others: Counter[str | None], clues: Clues) -> Place:
    """Choose among places in several countries, with a doubt if it is close. `others` counts rows by country."""

    def share(place: Place) -> float:
        return others[place.country] / max(1, others.total())

    best, *rest = sorted(options, key=lambda place: -place.score - _SAME_COUNTRY_BONUS * share(place))
    for rival in rest:
        lead = best.score - rival.score
        lead_with_bonus = lead + _SAME_COUNTRY_BONUS * (share(best) - share(rival))
        unlike_the_others = not best.confirmed and share(rival) > _MOSTLY and others.total() > 1
        if unlike_the_others or lead < -RIVAL_MARGIN or lead_with_bonus < RIVAL_MARGIN:
            return best.doubted(f"no country is given, and it could be {rival.label}")
    if clues.state and not best.confirmed and share(best) <= _MOSTLY:
        return best.doubted(f"no country is given, and “{clues.state[:60]}” is no known region of this one")
    return best
