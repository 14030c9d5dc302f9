"""The place in one country that all the words of a row point to.

Every town that is mentioned is a candidate. It scores by its inhabitants, in powers of ten, and gains from each other
mention, and from a postcode, that agrees with it. A stated region is a bound: a town outside it is not taken unmarked.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from .countries import country_name
from .distance import kilometres
from .gazetteer import Area, Point, Town, country
from .labels import CENTRE
from .mentions import weight
from .statement import Clues, Said, Statement

NEAR_KM = 50  # places closer than this are not told apart
AGREES, RIVAL = 2.5, 0.6  # a rival has a quarter of the inhabitants
_IS_BESIDE, _IN_CITY_CELL, _AMONG_OTHER_WORDS, _AS_REGION, _WRONG_POSTCODE = 1.5, 2.5, 1.5, 1.7, 1.5
_WRONG_POSTCODE_KM = 75  # the places of postcodes are rough themselves
_SMALL, _LARGE = 20, 200  # thousand inhabitants


@dataclass(frozen=True)
class Place:
    """`doubt` says why it should be checked, and is empty if there is no reason to."""

    point: Point
    country: str | None  # an ISO code
    label: str
    doubt: str = ""
    score: float = 0.0  # how well it fits the clues
    rough: bool = False  # it is the centre of a region or a country
    confirmed: bool = True  # more than the town's name speaks for its country

    def doubted(self, doubt: str) -> "Place":
        return replace(self, doubt=self.doubt or doubt)


class _Option(NamedTuple):
    score: float
    town: Town
    said: Said
    support: float  # the part of the score that comes from the rest of the row


@lru_cache(maxsize=2**14)
def find_in(code: str, clues: Clues) -> Place | None:
    """A town, else the area of the postcode, else the centre of a region. None if the clues name none of these."""
    if not country(code).whole or not (place := _place(row := Statement(code, clues))):
        return None
    named = any(said.mention.is_country for said in row.said)
    score = place.score + AGREES * named - _AMONG_OTHER_WORDS * bool(row.unread - {"address"})
    return replace(place, score=score, confirmed=named or place.confirmed)


def _place(row: Statement) -> Place | None:
    options = sorted(_options(row), key=lambda option: -option.score)
    within = [option for option in options if not _outside(row, option)]
    meant = [option for option in within if option.said.leads and option.said.clear] or within
    region = _smallest_region(row)
    if meant and not (region and _region_is_meant(row, region, meant[0])):
        doubt = _doubt(row, meant, options) or _other_town(meant[0], within)
        return replace(_at(row, _finer(meant[0], within).town, doubt, meant[0].score), confirmed=meant[0].support > 0)
    lost = "" if region and region.leads else row.clues.city[:60]
    stated = row.bound and row.area(row.bound)
    if stated and (outside := next((each for each in options if _stands_outside(row, stated, each.town)), None)):
        return _at(row, outside.town, f"it is not in {stated.name}", outside.score - AGREES)
    if lost and (alike := row.spelled_alike()) and (not row.postal or _reaches(row.postal, alike.point)):
        return _at(row, alike, f"“{lost}” is spelled differently", weight(alike.thousands) - RIVAL)
    area, postal = region and row.area(region), row.postal
    doubt = f"no “{lost}” is known there" if lost else "no town was found"
    if postal and (not area or (postal.radius < area.radius and _reaches(area, postal.point, 2))):
        sure = postal.radius <= NEAR_KM and not (lost or row.clues.address)
        label = f"Postcode {postal.name}, {country_name(row.code)}"
        return Place(postal.point, row.code, label, doubt * (not sure), AGREES, rough=postal.radius > NEAR_KM)
    if not (region and area):
        return None
    label = f"{CENTRE} {area.name}, {country_name(row.code)}"
    return Place(area.point, row.code, label, doubt, _region_score(row, region), rough=True)


def _options(row: Statement) -> Iterator[_Option]:
    city_state = row.known.whole and row.known.whole.radius <= NEAR_KM
    for said in row.said:
        if (said.cell == "state" and said.mention.regions) or (said.mention.is_country and not city_state):
            continue
        gain = _IN_CITY_CELL * said.leads - _AMONG_OTHER_WORDS * (not said.clear) - _AS_REGION * (said is row.bound)
        for town, score in said.mention.towns:
            support = _support(row, town, said)
            if said.clear or support > 0 or town.thousands >= _SMALL:
                yield _Option(score + gain + support, town, said, support)


def _support(row: Statement, town: Town, own: Said) -> float:
    gains: dict[tuple[str, ...], float] = {}  # the same words count once
    for said in (said for said in row.said if said is not own):
        words = said.mention.words
        if said.holds(town) or (words != own.mention.words and _beside(town, said)):
            gain = (AGREES if said.holds(town) else _IS_BESIDE) / (1 if said.clear else 2)
            gains[words] = max(gain, gains.get(words, 0))
    postal = 0 if not row.postal else AGREES if _reaches(row.postal, town.point) else -_WRONG_POSTCODE
    return sum(gains.values()) + postal


def _beside(town: Town, said: Said) -> bool:
    larger = (other for other, _ in said.mention.towns if other.thousands >= max(_SMALL, town.thousands))
    return any(kilometres(town.point, other.point) < NEAR_KM for other in larger)


def _reaches(area: Area, point: Point, times: float = 1) -> bool:
    return kilometres(area.point, point) <= times * area.radius + NEAR_KM


def _outside(row: Statement, option: _Option) -> bool:
    if row.bound is None or row.bound.holds(option.town):
        return False
    return option.said is row.bound or not _beside(option.town, row.bound)


def _stands_outside(row: Statement, stated: Area, town: Town) -> bool:
    """Whether the postcode sides with a town outside the stated region, or borders are all that is in doubt."""
    if row.postal and row.postal.radius <= NEAR_KM:
        return _reaches(row.postal, town.point)
    return stated.radius <= 2 * NEAR_KM and _reaches(stated, town.point)


def _finer(best: _Option, within: list[_Option]) -> _Option:
    """A city can share its name with a wide prefecture. Another town of the row that lies in that one says more."""
    inner = (o for o in within if o.said.clear and o.said.mention.words != best.said.mention.words)
    finer = next((o for o in inner if best.said.holds(o.town) and o.town.thousands >= _SMALL), best)
    return finer if not finer.said.holds(best.town) and _apart(finer, best) > NEAR_KM else best


def _other_town(best: _Option, within: list[_Option]) -> str:
    """A doubt, if the address names a large town far from the one in the city's cell, and not that one."""
    address = [option for option in within if option.said.cell == "address"]
    if not best.said.leads or any(_apart(o, best) <= 2 * NEAR_KM or best.said.holds(o.town) for o in address):
        return ""
    others = (o for o in address if o.said.clear and o.town.thousands >= _SMALL and not o.said.holds(best.town))
    return next((f"the address names {option.town.name}" for option in others), "")


def _apart(first: _Option, second: _Option) -> float:
    return kilometres(first.town.point, second.town.point)


def _smallest_region(row: Statement) -> Said | None:
    outer = row.bound and row.area(row.bound)
    inner = [s for s in row.regions if not outer or kilometres(outer.point, row.area(s).point) <= outer.radius]
    return min(inner, key=lambda said: row.area(said).radius, default=None)


def _region_score(row: Statement, said: Said) -> float:
    return weight(row.area(said).thousands) - _AS_REGION + _IN_CITY_CELL * said.leads


def _region_is_meant(row: Statement, region: Said, best: _Option) -> bool:
    """“Ohio” is a state rather than a village in Illinois."""
    its_town = best.town.thousands >= _SMALL and region.holds(best.town)
    at_its_centre = _reaches(row.area(region), best.town.point, 0)
    return best.said is region and _region_score(row, region) > best.score and not (its_town or at_its_centre)


def _doubt(row: Statement, within: list[_Option], every: list[_Option]) -> str:
    """Why the best of the options within the stated region should be checked."""
    score, town, said, support = within[0]
    city, state, postal = row.clues.city[:60], row.clues.state[:60], row.postal
    far = [option for option in every if _apart(option, within[0]) > NEAR_KM]
    others = [other for other in row.said if other.cell == "city" and other is not said]
    agreeing = [other for other in others if other.mention.is_country or other.holds(town) or _beside(town, other)]
    if postal and kilometres(postal.point, town.point) > 2 * postal.radius + _WRONG_POSTCODE_KM:
        return f"postcode {postal.name} is {kilometres(postal.point, town.point):,.0f} km away"
    if rivals := {option.town for option in far if option in within and option.score > score - RIVAL}:
        return f"{len(rivals) + 1} places fit equally well"
    if postal and postal.radius <= NEAR_KM and _reaches(postal, town.point):
        return ""
    if city and said.cell != "city" and not agreeing:
        return f"“{city}” was not found"
    if said is row.bound and row.area(said).radius > 2 * NEAR_KM and 3 * town.thousands < row.area(said).thousands:
        return "the whole region of this name may be meant" * ("address" in row.unread or said.cell == "city")
    if not said.clear and town.thousands < (_SMALL if support > 0 else _LARGE):
        return "its name is only a part of what the row says"
    if support <= 0 and ("city" in row.unread or len(agreeing) < len(others)):
        return f"a part of “{city}” was not understood"
    return f"“{state}” is no known region, and other places have this name" * bool(support <= 0 and state and far)


def _at(row: Statement, town: Town, doubt: str, score: float) -> Place:
    parts = [town.name, *(row.known.region(number).name for number in town.regions[:1]), country_name(row.code)]
    return Place(town.point, row.code, ", ".join(dict.fromkeys(parts)), doubt, score)
