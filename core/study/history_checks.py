"""Errors and warnings about the recorded events that a study counts."""

import re
from collections.abc import Iterator

from ..places.labels import MATCHED_TOWN, is_rough
from .history import HOW_TO_EXPORT, USUAL_MAGNITUDE, Catalogue, inside
from .problems import Problem, some
from .schema import Study

ENOUGH_YEARS = 30
_PERIL_WORDS = {
    "cyclones": "typho|tif[oó]n|taifun|tajfun|hurri|hura[ck]|ouragan|uragan|[cz][iy][ck]lon|storm|台风|台風|颱風|태풍",
    "earthquakes": "quake|seism|séism|sism[oi]|beben|beving|terremot|trzęsien|deprem|地震|지진",
}


def history_conflicts(study: Study) -> Iterator[Problem]:
    """Yield the errors of a study that counts recorded events together with listed scenarios, or on a plane."""
    if study.history.on and study.scenarios:
        cause = "the listed scenarios already are all that can happen, so recorded events cannot be added to them"
        yield Problem("History", f"{cause}. Keep one of the two; hazards do go with history.")
    if study.history.on and study.planar:
        cause = "recorded events need latitudes and longitudes, and this study is on a plane (x and y)"
        yield Problem("History", f"{cause}. Leave history off, or place the sites on the globe.")


def history_cautions(study: Study) -> Iterator[Problem]:
    """Yield warnings of rough places, perils that may count twice, and a short, coarse or local catalogue."""
    rough = [s.name for s in study.suppliers if not s.excluded and is_rough(s.attributes.get(MATCHED_TOWN, ""))]
    if rough and study.history.on:
        cause = f"{some(rough)} {'stands' if len(rough) == 1 else 'stand'} at the centre of a region or a country"
        yield Problem("History", f"{cause}, where the recorded rates may be far from the site's own. Give the town.")
    for peril, counted in (("cyclones", study.history.cyclones), ("earthquakes", study.history.earthquakes)):
        if counted and (twice := [h.name for h in study.hazards if re.search(_PERIL_WORDS[peril], h.name.casefold())]):
            cause = f"the recorded {peril} come on top of {some(twice)}, so that peril may count twice"
            yield Problem("Hazards", f"{cause}. Remove or lower a hazard that stands for the same events.")
    if study.history.earthquakes:
        yield from _catalogue_cautions(study, study.history.earthquakes)


def _catalogue_cautions(study: Study, catalogue: Catalogue) -> Iterator[Problem]:
    place = "Earthquake catalogue"
    points = {s.name: s.point for s in study.suppliers if s.point and not s.excluded}
    sites_by_record: dict[tuple[float, float], list[str]] = {}
    for name, point in points.items():
        if catalogue.covers(point):
            sites_by_record.setdefault(catalogue.record_at(point), []).append(name)
    for (years, smallest), names in sites_by_record.items():
        where = f" around {some(names)}" if catalogue.regions else ""
        if years < ENOUGH_YEARS:
            effect = "One event counts as once in that time, and rarer ones are missed."
            yield Problem(place, f"it is short{where}: it covers only {years:.3g} years. {effect} {HOW_TO_EXPORT}")
        if smallest > USUAL_MAGNITUDE + 0.25:
            cause = f"it has nothing below magnitude {smallest:g}{where}, so the rates are too low"
            yield Problem(place, f"{cause}. Export it from magnitude {USUAL_MAGNITUDE:g}.")
    if outside := [name for name, point in points.items() if not catalogue.covers(point)]:
        cause = f"it is a regional extract that does not cover {some(outside)}"
        yield Problem(place, f"{cause}, whose earthquake rate is therefore unknown rather than low. Add their region.")
    if _pools_regions(catalogue):
        cause = f"an earlier version of Second Source counted {catalogue.years:.3g} years for each of its regions"
        yield Problem(
            place, f"{cause}. If some of the files cover fewer years, their rates are too low: add them again."
        )


def _pools_regions(catalogue: Catalogue) -> bool:
    """True for files of different areas that were stored without the years of each, as the second release did."""
    middles = [((south + north) / 2, west + (east - west) % 360 / 2) for south, north, west, east in catalogue.areas]
    return not catalogue.regions and not all(inside(area, *middle) for area in catalogue.areas for middle in middles)
