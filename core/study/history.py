"""The recorded events that a study counts. It carries its own earthquake catalogue, so it needs no other file."""

import base64
import json
import zlib
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Annotated, Any

from pydantic import Field, StrictBool, StringConstraints, field_validator

from . import limits
from .fields import declare
from .sections import Name, Section

USUAL_MAGNITUDE = 5.5  # the smallest that a full catalogue has
HOW_TO_EXPORT = (
    f"At earthquake.usgs.gov/earthquakes/search, export magnitude {USUAL_MAGNITUDE:g} and up as CSV. One search gives "
    "at most 20,000 rows, so export 1973 to 2000 and 2000 to today, and add both files."
)
DAYS_A_YEAR = 365.2425
SHOCK_COLUMNS = ("day", "latitude", "longitude", "depth", "magnitude", "main", "place")
_Degrees = Annotated[float, Field(strict=True, ge=-180, le=180)]
Area = tuple[_Degrees, _Degrees, _Degrees, _Degrees]  # south, north, west, east
_LARGEST = 10**7  # of the stored numbers


def inside(area: Area | None, latitude: Any, longitude: Any) -> Any:
    """Test a point, or arrays of points, against an area. None stands for the whole world."""
    if area is None:
        return True
    south, north, west, east = area
    return (south <= latitude) & (latitude <= north) & ((longitude - west) % 360 <= (east - west) % 360)


def years_in(spans: Iterable[tuple[date, date]]) -> float:
    """Return the years that these spans cover, counting overlaps once. Within a week of whole years, they are whole."""
    days, reached = 0, date.min
    for start, end in sorted(spans):
        days += max((end - max(start, reached)).days, 0)
        reached = max(reached, end)
    years = days / DAYS_A_YEAR
    return float(round(years)) if abs(years - round(years)) < 0.02 else round(years, 2)


class Region(Section):
    """The files that searched one area from one magnitude up, and the spans of time that they cover together."""

    files: tuple[Name, ...]
    area: Area | None  # None for the whole world
    smallest: Annotated[float, Field(strict=True)]  # magnitude
    spans: Annotated[tuple[tuple[date, date], ...], Field(min_length=1)]

    @property
    def years(self) -> float:
        return years_in(self.spans)


class Catalogue(Section):
    """The user's earthquake files, as a study stores them.

    Attributes:
        first, last, count, smallest: The first and last day, the number and the least magnitude of their earthquakes.
        years: The length of the record. With `regions`, it is the longest of theirs.
        areas: The areas that the files cover; none if they cover the world.
        regions: Only where the files differ in area or magnitudes: what each search covered.
        shocks: The earthquakes that can do damage, as `packed` writes them.
    """

    files: tuple[Name, ...]
    first: date
    last: date
    years: Annotated[float, Field(strict=True, ge=1, le=100_000)]
    count: Annotated[int, Field(strict=True, ge=0)]
    smallest: Annotated[float, Field(strict=True)]
    areas: tuple[Area, ...] = ()
    regions: Annotated[tuple[Region, ...], Field(max_length=1000)] = ()
    shocks: Annotated[str, StringConstraints(strict=True)]

    @field_validator("shocks")
    @classmethod
    def _is_whole(cls, text: str) -> str:
        unpacked(text)
        return text

    def covers(self, point: tuple[float, float]) -> bool:
        """True if the files searched this place."""
        return not self.areas or any(inside(area, *point) for area in self.areas)

    def record_at(self, point: tuple[float, float]) -> tuple[float, float]:
        """Return the years of record, and the least magnitude on record, at a place that is covered."""
        if around := [region for region in self.regions if inside(region.area, *point)]:
            years = years_in(span for region in around for span in region.spans)
            return years, min(region.smallest for region in around)
        return self.years, self.smallest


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
    """Return SHOCK_COLUMNS as compressed JSON in Base64. `stored` in core/history/earthquakes.py makes them."""
    return base64.b64encode(zlib.compress(json.dumps(columns, separators=(",", ":")).encode(), 9)).decode()


@lru_cache(maxsize=2)
def unpacked(text: str) -> dict[str, list[Any]]:
    """Return the columns that `packed` wrote. Raises ValueError unless they are whole, of equal length and in range."""
    try:
        columns = json.loads(zlib.decompressobj().decompress(base64.b64decode(text), limits.FILE_BYTES))
        numbers = [number for key in SHOCK_COLUMNS if key != "place" for number in columns[key]]
        if (
            all(type(number) is int and abs(number) < _LARGEST for number in numbers)
            and all(isinstance(place, str) for place in columns["place"])
            and len({len(columns[key]) for key in SHOCK_COLUMNS}) == 1
        ):
            return columns
    except (ValueError, zlib.error, KeyError, TypeError, RecursionError):
        pass
    raise ValueError("the stored catalogue is damaged. Remove it from the study, and add the USGS file again.")
