"""The places of a list's rows. A row that names no country leans on the rest of the list."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from typing import TypeVar

from .countries import ALSO_WITHIN, country_code, country_name
from .distance import kilometres
from .finding import AGREES, RIVAL, Place, find_in
from .gazetteer import Point, countries_with, country
from .labels import CENTRE
from .mentions import pieces_of, spans
from .names import keys_of, name_words
from .statement import Clues

Row = TypeVar("Row")
_ALSO_STATES = ("GE", "JE")  # Georgia, Jersey
_MOST_COUNTRIES = 12
_FAMILIAR = 2.0  # the gain of a country that all the other rows are in
_MOSTLY = 0.7  # of the other rows
_CITY_STATE_KM = 30


def places_of(rows: Mapping[Row, Clues], placed: Mapping[str, int] | None = None) -> dict[Row, Place]:
    """The rows that can be placed. `placed` counts, by country, the list's rows that need no looking up."""
    options = {row: _options(clues) for row, clues in rows.items()}
    usual = Counter[str | None](placed) + Counter(found[0].country for found in options.values() if found)
    home = next((code for code, count in usual.most_common(1) if 2 * count >= usual.total()), None)
    places = {}
    for row, found in options.items():
        clues, others = rows[row], usual - Counter(place.country for place in found[:1])
        stated = clues.country or stated_country(clues)
        # A small town is only found if one knows where to look.
        if not stated and home and all(each.country != home for each in found) and (local := find_in(home, clues)):
            found = (*found, local if found else local.doubted("no country is given" * (not local.confirmed)))
        if found:
            places[row] = found[0] if stated else _likeliest(found, others, clues)
    return places


def all_namesakes_near(code: str, town: str, point: Point, reach: float) -> bool:
    """Whether the country has towns of just this name, all within `reach` km. It is far quicker than a look-up."""
    towns = country(code).towns_named("".join(name_words(town))) if town else []
    return bool(towns) and all(kilometres(each.point, point) <= reach for each in towns)


def stated_country(clues: Clues) -> str | None:
    """The end of an address outranks a country column, which is often the work of a geocoder."""
    return _at_the_end(clues) or country_code(clues.country)


def _at_the_end(clues: Clues) -> str | None:
    for text in (clues.address, clues.city):
        *rest, last = (part.strip() for part in re.split(r"[,\n]", text.rstrip(" .,")))
        named = rest and (len(last) > 3 or last in ("USA", "UK", "UAE")) and not re.search(r"\d", last)
        if named and (code := country_code(last)) and code not in _ALSO_STATES:
            column = country_code(clues.country)
            return column if column in ALSO_WITHIN.get(code, ()) else code
    return None


@lru_cache(maxsize=2**14)
def _options(clues: Clues) -> tuple[Place, ...]:
    """The best place in each country that the row may be in, the likeliest first."""
    if (code := stated_country(clues)) is not None:
        return (place,) if (place := _within(code, clues)) else ()
    if clues.country:  # not a known one, and a town of that name elsewhere would be worse than none
        return ()
    if code := country_code(clues.state) if len(clues.state) > 3 and not _is_a_state(clues.state) else None:
        return _options(replace(clues, state="", country=code))
    named = _countries_named(clues)
    found = [place for code in dict.fromkeys([*named, *_countries_hinted(clues)]) if (place := find_in(code, clues))]
    for code in (code for code, surely in named.items() if surely):
        if (centre := _centre(code, clues)) and all(place.country != code for place in found):
            found.append(centre)
    return tuple(sorted(found, key=lambda place: -place.score))


def _within(code: str, clues: Clues) -> Place | None:
    place = find_in(code, clues)
    if place is None or place.doubt:
        nearby = (find_in(other, clues) for other in ALSO_WITHIN.get(code, ()) if other in _countries_near(clues))
        place = next((other for other in nearby if other and (not place or other.score > place.score)), place)
    place = place or _centre(code, clues)
    column = country_code(clues.country)
    if place and column and column != code and code not in ALSO_WITHIN.get(column, ()):
        return place.doubted(f"the country column says {country_name(column)}")
    return place


def _countries_near(clues: Clues) -> set[str]:
    return {*_countries_named(clues), *_countries_hinted(clues)}


def _centre(code: str, clues: Clues) -> Place | None:
    if (whole := country(code).whole) is None:
        return None
    lost = clues.city[:60] if clues.city and country_code(clues.city) != code else ""
    doubt = f"“{lost}” was not found" if lost else "no town was found" if clues.address else "no town is given"
    rough = whole.radius > _CITY_STATE_KM
    return Place(whole.point, code, f"{CENTRE} {country_name(code)}", doubt * rough, 3 * AGREES, rough)


def _is_a_state(text: str) -> bool:
    return any(countries_with(key) for piece in pieces_of(text) for key in keys_of(piece.words))


def _countries_named(clues: Clues) -> dict[str, bool]:
    """The countries that a cell starts or ends with, and whether by more than a code."""
    found: dict[str, bool] = {}
    for pieces in map(pieces_of, (clues.city, clues.state, clues.address)):
        for piece in pieces[:1] + pieces[-2:]:
            for first, words in spans(piece):
                text = " ".join(words)
                ends = first + len(words) == len(piece.words)
                if (ends or not (first or text.isascii())) and (code := country_code(text)):
                    surely = piece is pieces[-1] and len(words) == len(piece.words) and len(text) > 2
                    found[code] = found.get(code, False) or surely
                    break
    return found


def _countries_hinted(clues: Clues) -> list[str]:
    """Those that have a well-known town or a state by one of the names, the ones with most of the names first."""
    votes: Counter[str] = Counter()
    for cell in (clues.city, clues.state, clues.address):
        for piece in pieces_of(cell, streets=cell is clues.address):
            for first, words in spans(piece):
                keys = keys_of(words)
                keys += [keys[0].upper()] * (first + len(words) == len(piece.words))
                found = dict.fromkeys(code for key in keys for code in countries_with(key))
                for rank, code in enumerate(found):
                    votes[code] += 100 * (1 + (len(words) == len(piece.words))) - rank
    return [code for code, _ in votes.most_common(_MOST_COUNTRIES)]


def _likeliest(options: tuple[Place, ...], others: Counter[str | None], clues: Clues) -> Place:
    """`others` counts the countries of the other rows."""

    def familiar(place: Place) -> float:
        return others[place.country] / max(1, others.total())

    best, *rest = sorted(options, key=lambda place: -place.score - _FAMILIAR * familiar(place))
    for rival in rest:
        lead = best.score - rival.score
        stranger = not best.confirmed and familiar(rival) > _MOSTLY and others.total() > 1
        if stranger or lead < -RIVAL or lead + _FAMILIAR * (familiar(best) - familiar(rival)) < RIVAL:
            return best.doubted(f"no country is given, and it could be {rival.label}")
    if clues.state and not best.confirmed and familiar(best) <= _MOSTLY:
        return best.doubted(f"no country is given, and “{clues.state[:60]}” is no known region of this one")
    return best
