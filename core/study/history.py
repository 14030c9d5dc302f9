"""The recorded events that a study counts. It carries its own earthquake catalogue, so it needs no other file."""

import base64
import json
import re
import zlib
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import Field, StrictBool, StringConstraints, field_validator

from ..places.labels import MATCHED_TOWN, is_rough
from . import limits
from .fields import declare
from .problems import Problem, some
from .sections import Name, Section

if TYPE_CHECKING:
    from .schema import Study

USUAL_MAGNITUDE = 5.5  # the smallest that a full catalogue has
ENOUGH_YEARS = 30
_PERIL_WORDS = {
    "cyclones": "typho|tif[oó]n|taifun|tajfun|hurri|hura[ck]|ouragan|uragan|[cz][iy][ck]lon|storm|台风|台風|颱風|태풍",
    "earthquakes": "quake|seism|séism|sism[oi]|beben|beving|terremot|trzęsien|deprem|地震|지진",
}
SHOCK_COLUMNS = ("day", "latitude", "longitude", "depth", "magnitude", "main", "place")
_Degrees = Annotated[float, Field(strict=True, ge=-180, le=180)]
_Area = tuple[_Degrees, _Degrees, _Degrees, _Degrees]  # south, north, west, east
_LARGEST = 10**7  # of the stored numbers


class Catalogue(Section):
    """What the user's earthquake files held. `shocks` are those that can do damage, as `packed` writes them."""

    files: tuple[Name, ...]
    first: date
    last: date
    years: Annotated[float, Field(strict=True, ge=1, le=100_000)]
    count: Annotated[int, Field(strict=True, ge=0)]
    smallest: Annotated[float, Field(strict=True)]  # magnitude
    areas: tuple[_Area, ...] = ()  # of regional extracts; none if it covers the world
    shocks: Annotated[str, StringConstraints(strict=True)]

    @field_validator("shocks")
    @classmethod
    def _is_whole(cls, text: str) -> str:
        unpacked(text)
        return text

    def covers(self, point: tuple[float, float]) -> bool:
        return not self.areas or any(
            south <= point[0] <= north and (point[1] - west) % 360 <= (east - west) % 360
            for south, north, west, east in self.areas
        )


# fmt: off
class History(Section):
    """Recorded events that are replayed over the suppliers' sites, on top of their own rates and the hazards."""

    cyclones: StrictBool = declare(
        "Recorded cyclones", "Count the tropical cyclones of 1980 to 2024.", "flag", default=False, since=2)
    earthquakes: Catalogue | None = declare(
        "Recorded earthquakes", "A USGS catalogue, as the Risks page or --history stores it.", "text", since=2)

    @property
    def on(self) -> bool:
        return self.cyclones or self.earthquakes is not None
# fmt: on


def packed(columns: dict[str, list[Any]]) -> str:
    """SHOCK_COLUMNS as compressed JSON in Base64. core/history/earthquakes.py gives their units."""
    return base64.b64encode(zlib.compress(json.dumps(columns, separators=(",", ":")).encode(), 9)).decode()


@lru_cache(maxsize=2)
def unpacked(text: str) -> dict[str, list[Any]]:
    try:
        columns = json.loads(zlib.decompressobj().decompress(base64.b64decode(text), limits.FILE_BYTES))
        kinds = [{type(value) for value in columns[key]} - {str if key == "place" else int} for key in SHOCK_COLUMNS]
        sizes = [max(map(abs, columns[key]), default=0) for key in SHOCK_COLUMNS[:-1]]
        if not any(kinds) and max(sizes) < _LARGEST and len({len(columns[key]) for key in SHOCK_COLUMNS}) == 1:
            return columns
    except (ValueError, zlib.error, KeyError, TypeError, RecursionError):
        pass
    raise ValueError("the stored catalogue is damaged. Remove it from the study, and add the USGS file again.")


def history_conflicts(study: "Study") -> Iterator[Problem]:
    if study.history.on and study.scenarios:
        cause = "the listed scenarios already are all that can happen, so recorded events cannot be added to them"
        yield Problem("History", f"{cause}. Keep one of the two; hazards do go with history.")
    if study.history.on and study.planar:
        cause = "recorded events need latitudes and longitudes, and this study is on a plane (x and y)"
        yield Problem("History", f"{cause}. Leave history off, or place the sites on the globe.")


def history_cautions(study: "Study") -> Iterator[Problem]:
    """Rough places, perils that may count twice, and a catalogue that is too short, too coarse or too local."""
    rough = [s.name for s in study.suppliers if not s.excluded and is_rough(s.attributes.get(MATCHED_TOWN, ""))]
    if rough and study.history.on:
        cause = f"{some(rough)} stand{'s' * (len(rough) == 1)} at the centre of a region or a country"
        yield Problem("History", f"{cause}, where the recorded rates may be far from the site's own. Give the town.")
    for peril, counted in (("cyclones", study.history.cyclones), ("earthquakes", study.history.earthquakes)):
        if counted and (twice := [h.name for h in study.hazards if re.search(_PERIL_WORDS[peril], h.name.casefold())]):
            cause = f"the recorded {peril} come on top of {some(twice)}, so that peril may count twice"
            yield Problem("Hazards", f"{cause}. Remove or lower a hazard that stands for the same events.")
    if (catalogue := study.history.earthquakes) is None:
        return
    place = "Earthquake catalogue"
    if catalogue.years < ENOUGH_YEARS:
        yield Problem(
            place,
            f"it is short: it covers only {catalogue.years:.3g} years. One event counts as once in that time, and "
            "rarer ones are missed. Export all years since 1973.",
        )
    if catalogue.smallest > USUAL_MAGNITUDE + 0.25:
        yield Problem(
            place,
            f"it has nothing below magnitude {catalogue.smallest:g}, so the rates are too low. Export it from "
            f"magnitude {USUAL_MAGNITUDE:g}.",
        )
    if outside := [s.name for s in study.suppliers if s.point and not s.excluded and not catalogue.covers(s.point)]:
        yield Problem(
            place,
            f"it is a regional extract that does not cover {some(outside)}, whose earthquake rate is therefore "
            "unknown rather than low. Export the whole world.",
        )
