"""Choose the place in one country that best fits all the place cells of a row.

Every town that the row mentions is a candidate. Its score is the base-10 logarithm of its population, so 1 point stands
for ten times the inhabitants. It gains points from each other mention, and from a postcode, that agrees with it. If the
row states a region, a town outside that region is only taken with a doubt for the user to check.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from .countries import country_name
from .distance import kilometres
from .gazetteer import Area, Point, Town, country
from .labels import CENTRE
from .mentions import population_score
from .statement import CellMention, Clues, Statement

NEAR_KM = 50  # places closer than this are not told apart
AGREEMENT_BONUS = 2.5  # for a region, postcode or country that contains the town
RIVAL_MARGIN = 0.6  # a candidate within this of the best, so with a quarter of its inhabitants, fits about as well
_NEIGHBOUR_BONUS = 1.5  # the row also names a larger town nearby
_CITY_CELL_BONUS = 2.5  # the name starts the city cell
_EXTRA_WORDS_PENALTY = 1.5  # words that name nothing stand beside the name
_REGION_PENALTY = 1.7  # the name is also that of the stated region
_WRONG_POSTCODE_PENALTY = 1.5
_WRONG_POSTCODE_KM = 75  # generous, because the positions of postcodes are rough themselves
_SMALL, _LARGE = 20, 200  # thousand inhabitants


@dataclass(frozen=True)
class Place:
    """The result of a look-up."""

    point: Point  # (latitude, longitude)
    country: str | None  # an ISO code
    label: str  # such as "Kassel, Hessen, Germany"
    doubt: str = ""  # why the user should check it; empty if there is no reason to
    score: float = 0.0  # how well it fits the row
    rough: bool = False  # it is only the centre of a region or a country
    confirmed: bool = True  # something besides the town's name points to this country

    def doubted(self, doubt: str) -> "Place":
        """Return a copy with this doubt, unless it has one already."""
        return replace(self, doubt=self.doubt or doubt)


class _Candidate(NamedTuple):
    score: float
    town: Town
    source: CellMention  # the words that name the town
    support: float  # the part of the score that comes from the rest of the row


@lru_cache(maxsize=2**14)
def find_in(code: str, clues: Clues) -> Place | None:
    """Look a row up in the country with this ISO code.

    Returns a town, else the area of the postcode, else the centre of a region, or None if the row names none of these.
    """
    if not country(code).whole:
        return None
    row = Statement(code, clues)
    place = _best_place(row)
    if place is None:
        return None
    names_country = any(each.mention.is_country for each in row.mentions)
    score = place.score
    if names_country:
        score += AGREEMENT_BONUS
    if row.unexplained_cells - {"address"}:
        score -= _EXTRA_WORDS_PENALTY
    return replace(place, score=score, confirmed=names_country or place.confirmed)


def _best_place(row: Statement) -> Place | None:
    candidates = sorted(_candidates(row), key=lambda candidate: -candidate.score)
    in_region = [each for each in candidates if not _outside_stated_region(row, each)]
    likely = [each for each in in_region if each.source.starts_city_cell and each.source.clear] or in_region
    region = _smallest_region(row)
    if likely and not (region and _region_is_meant(row, region, likely[0])):
        best = likely[0]
        doubt = _doubt_about_best(row, likely, candidates) or _doubt_from_address(best, in_region)
        place = _place_at(row, _most_specific(best, in_region).town, doubt, best.score)
        return replace(place, confirmed=best.support > 0)

    if row.stated_region:
        stated = row.area(row.stated_region)
        for candidate in candidates:
            if _credible_outside(row, stated, candidate.town):
                return _place_at(row, candidate.town, f"it is not in {stated.name}", candidate.score - AGREEMENT_BONUS)

    unknown_town = "" if region and region.starts_city_cell else row.clues.city[:60]
    similar = row.similarly_spelled_town() if unknown_town else None
    if similar and (not row.postal or _reaches(row.postal, similar.point)):
        score = population_score(similar.thousands) - RIVAL_MARGIN
        return _place_at(row, similar, f"“{unknown_town}” is spelled differently", score)
    return _place_without_town(row, region, unknown_town)


def _place_without_town(row: Statement, region: CellMention | None, unknown_town: str) -> Place | None:
    """Return the middle of the postcode's area or of the region, whichever is smaller."""
    area = row.area(region) if region else None
    postal = row.postal
    doubt = f"no “{unknown_town}” is known there" if unknown_town else "no town was found"
    if postal and (not area or (postal.radius < area.radius and _reaches(area, postal.point, radii=2))):
        rough = postal.radius > NEAR_KM
        if not (rough or unknown_town or row.clues.address):
            doubt = ""
        label = f"Postcode {postal.name}, {country_name(row.code)}"
        return Place(postal.point, row.code, label, doubt, AGREEMENT_BONUS, rough=rough)
    if not (region and area):
        return None
    label = f"{CENTRE} {area.name}, {country_name(row.code)}"
    return Place(area.point, row.code, label, doubt, _region_score(row, region), rough=True)


def _candidates(row: Statement) -> Iterator[_Candidate]:
    """Yield every town that the row mentions, with its score."""
    city_state = row.country.whole and row.country.whole.radius <= NEAR_KM
    for source in row.mentions:
        if (source.cell == "state" and source.mention.regions) or (source.mention.is_country and not city_state):
            continue
        bonus = _CITY_CELL_BONUS if source.starts_city_cell else 0.0
        if not source.clear:
            bonus -= _EXTRA_WORDS_PENALTY
        if source is row.stated_region:
            bonus -= _REGION_PENALTY
        for town, score in source.mention.towns:
            support = _support(row, town, source)
            if source.clear or support > 0 or town.thousands >= _SMALL:
                yield _Candidate(score + bonus + support, town, source, support)


def _support(row: Statement, town: Town, source: CellMention) -> float:
    """Return the points that a town gains or loses from the row's other mentions and its postcode."""
    bonuses: dict[tuple[str, ...], float] = {}  # by words, so that a repeated name counts once
    for other in row.mentions:
        words = other.mention.words
        if other is source:
            continue
        if other.contains(town):
            bonus = AGREEMENT_BONUS
        elif words != source.mention.words and _near_larger_town(town, other):
            bonus = _NEIGHBOUR_BONUS
        else:
            continue
        bonuses[words] = max(bonus if other.clear else bonus / 2, bonuses.get(words, 0))
    support = sum(bonuses.values())
    if row.postal:
        support += AGREEMENT_BONUS if _reaches(row.postal, town.point) else -_WRONG_POSTCODE_PENALTY
    return support


def _near_larger_town(town: Town, other: CellMention) -> bool:
    """True if `other` names a town nearby that is at least as large, as a suburb's address names its city."""
    larger = (each for each, _ in other.mention.towns if each.thousands >= max(_SMALL, town.thousands))
    return any(kilometres(town.point, each.point) < NEAR_KM for each in larger)


def _reaches(area: Area, point: Point, radii: float = 1) -> bool:
    """True if the point is within so many radii of the area's middle, give or take NEAR_KM."""
    return kilometres(area.point, point) <= radii * area.radius + NEAR_KM


def _outside_stated_region(row: Statement, candidate: _Candidate) -> bool:
    stated = row.stated_region
    if stated is None or stated.contains(candidate.town):
        return False
    return candidate.source is stated or not _near_larger_town(candidate.town, stated)


def _credible_outside(row: Statement, stated: Area, town: Town) -> bool:
    """True if a town outside the stated region may be meant: the postcode fits, or it is just over the border."""
    if row.postal and row.postal.radius <= NEAR_KM:
        return _reaches(row.postal, town.point)
    return stated.radius <= 2 * NEAR_KM and _reaches(stated, town.point)


def _most_specific(best: _Candidate, in_region: list[_Candidate]) -> _Candidate:
    """Where the best name is both a city and a wide prefecture, prefer another town of the row in that prefecture."""
    for other in in_region:
        another_name = other.source.clear and other.source.mention.words != best.source.mention.words
        if another_name and best.source.contains(other.town) and other.town.thousands >= _SMALL:
            distinct = not other.source.contains(best.town) and _km_apart(other, best) > NEAR_KM
            return other if distinct else best
    return best


def _doubt_from_address(best: _Candidate, in_region: list[_Candidate]) -> str:
    """Return a doubt if the address names a large town far from the city cell's town, and does not name that one."""
    if not best.source.starts_city_cell:
        return ""
    in_address = [each for each in in_region if each.source.cell == "address"]
    if any(_km_apart(each, best) <= 2 * NEAR_KM or best.source.contains(each.town) for each in in_address):
        return ""
    for each in in_address:
        if each.source.clear and each.town.thousands >= _SMALL and not each.source.contains(best.town):
            return f"the address names {each.town.name}"
    return ""


def _km_apart(first: _Candidate, second: _Candidate) -> float:
    return kilometres(first.town.point, second.town.point)


def _smallest_region(row: Statement) -> CellMention | None:
    """Return the smallest region that the row mentions within its stated region."""
    regions = row.regions
    if row.stated_region:
        outer = row.area(row.stated_region)
        regions = [each for each in regions if kilometres(outer.point, row.area(each).point) <= outer.radius]
    return min(regions, key=lambda each: row.area(each).radius, default=None)


def _region_score(row: Statement, region: CellMention) -> float:
    score = population_score(row.area(region).thousands) - _REGION_PENALTY
    return score + _CITY_CELL_BONUS if region.starts_city_cell else score


def _region_is_meant(row: Statement, region: CellMention, best: _Candidate) -> bool:
    """True if a name more likely means a region than a town: “Ohio” is a state rather than a village in Illinois."""
    its_own_town = best.town.thousands >= _SMALL and region.contains(best.town)
    at_its_centre = _reaches(row.area(region), best.town.point, radii=0)
    return best.source is region and _region_score(row, region) > best.score and not (its_own_town or at_its_centre)


def _doubt_about_best(row: Statement, likely: list[_Candidate], every: list[_Candidate]) -> str:
    """Return why the first of the `likely` candidates should be checked, or "" if there is no reason to."""
    score, town, source, support = likely[0]
    city, state, postal = row.clues.city[:60], row.clues.state[:60], row.postal
    far_away = [each for each in every if _km_apart(each, likely[0]) > NEAR_KM]
    rest_of_city = [other for other in row.mentions if other.cell == "city" and other is not source]
    agreeing = [
        other
        for other in rest_of_city
        if other.mention.is_country or other.contains(town) or _near_larger_town(town, other)
    ]
    if postal and kilometres(postal.point, town.point) > 2 * postal.radius + _WRONG_POSTCODE_KM:
        return f"postcode {postal.name} is {kilometres(postal.point, town.point):,.0f} km away"
    if rivals := {each.town for each in far_away if each in likely and each.score > score - RIVAL_MARGIN}:
        return f"{len(rivals) + 1} places fit equally well"
    if postal and postal.radius <= NEAR_KM and _reaches(postal, town.point):
        return ""
    if city and source.cell != "city" and not agreeing:
        return f"“{city}” was not found"
    if source is row.stated_region:
        namesake = row.area(source)
        if namesake.radius > 2 * NEAR_KM and 3 * town.thousands < namesake.thousands:
            may_lie_elsewhere = "address" in row.unexplained_cells or source.cell == "city"
            return "the whole region of this name may be meant" if may_lie_elsewhere else ""
    if not source.clear and town.thousands < (_SMALL if support > 0 else _LARGE):
        return "its name is only a part of what the row says"
    if support <= 0 and ("city" in row.unexplained_cells or len(agreeing) < len(rest_of_city)):
        return f"a part of “{city}” was not understood"
    if support <= 0 and state and far_away:
        return f"“{state}” is no known region, and other places have this name"
    return ""


def _place_at(row: Statement, town: Town, doubt: str, score: float) -> Place:
    names = [town.name, *(row.country.region(number).name for number in town.regions[:1]), country_name(row.code)]
    return Place(town.point, row.code, ", ".join(dict.fromkeys(names)), doubt, score)
