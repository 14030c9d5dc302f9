"""Which years and which part of the world earthquake files cover.

An export does not say what was searched for, so that is inferred from its rows. Days count from 1 January 1970.
"""

from collections.abc import Sequence
from datetime import date

import numpy as np
from numpy.typing import NDArray

from ..study.history import DAYS_A_YEAR, Area, Catalogue, Region, inside, years_in
from .earthquakes import Shocks
from .strikes import Floats

Span = tuple[float, float]  # a first and a last day

_LEAST_HOLE = 180  # days
# A gap in the record is a hole if it is this many times the usual gap, which chance almost never gives.
_HOLE_BETWEEN_FILES, _HOLE_IN_A_FILE = 8, 30
_ENOUGH_EVENTS = 200
_MARGIN = 1.0  # degrees around the epicentres
_MAGNITUDE_MARGIN = 0.05
_FIRST_DAY = date(1970, 1, 1).toordinal()


def date_of(day: float) -> date:
    return date.fromordinal(int(np.clip(day // 1 + _FIRST_DAY, 1, date.max.toordinal())))


def holes_in(days: Floats, files: Sequence[Span]) -> list[Span]:
    """Return the stretches of time that were not exported, from the sorted days of the events and each file's span."""
    gaps = np.diff(days)
    found = []
    for at in np.flatnonzero(gaps > _LEAST_HOLE):
        start, end = days[at : at + 2].tolist()
        within_a_file = any(first <= start and end <= last for first, last in files)
        usual = (gaps.sum() - gaps[at]) / max(1, len(gaps) - 1)
        multiple = _HOLE_IN_A_FILE if within_a_file else _HOLE_BETWEEN_FILES
        if len(gaps) >= _HOLE_IN_A_FILE and gaps[at] > usual * multiple:
            found.append((start, end))
    return found


def searched_spans(days: Floats, holes: Sequence[Span]) -> list[Span]:
    """Return the stretches of time that were exported.

    The search began before the first event and ended after the last. So a mean gap is added at each end, but no more
    in all than would fill the calendar years of those two events.
    """
    recorded = days[-1] - days[0] - sum(end - start for start, end in holes)
    first_year, last_year = date_of(days[0]).year, date_of(days[-1]).year
    room_before = days[0] - (date(first_year, 1, 1).toordinal() - _FIRST_DAY)
    room = max((last_year - first_year + 1) * DAYS_A_YEAR - (days[-1] - days[0]), 0.0)
    added = min(2 * recorded / max(1, len(days) - 1), room)
    before = float(np.clip(added / 2, room_before - (room - added), room_before))
    edges = [days[0] - before, *(day for hole in holes for day in hole), days[-1] + added - before]
    return list(zip(edges[::2], edges[1::2], strict=True))


def is_thin_before(days: Floats, day: float) -> bool:
    """True if events before that day were recorded at well under the later rate."""
    before, after = days[days < day], days[days >= day]
    if not len(before) or len(after) < _ENOUGH_EVENTS:
        return False
    return bool(len(before) * (after[-1] - day) < 0.6 * len(after) * (day - before[0]))


def is_uneven(days: Floats, holes: Sequence[Span]) -> bool:
    """True if one fifth of the time has far fewer events than another, as when different searches are mixed."""
    without_holes = days - sum((end - start) * (days >= end) for start, end in holes)
    counts = np.histogram(without_holes, 5)[0]
    return bool(len(days) >= _ENOUGH_EVENTS and counts.min() < 0.35 * counts.max())


def area_of(latitude: Floats, longitude: Floats) -> Area | None:
    """Return the box around these epicentres, with a margin, or None if they go round the world."""
    ordered = np.sort(longitude)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    if gaps.max() < 90 and latitude.min() < -30 and latitude.max() > 35:
        return None
    # The box leaves out the widest gap between longitudes, so it may cross 180°.
    widest, margin = gaps.argmax(), min(_MARGIN, gaps.max() / 3)
    edges = np.array([ordered[(widest + 1) % len(ordered)] - margin, ordered[widest] + margin])
    west, east = (edges + 180) % 360 - 180
    south, north, west, east = np.round([latitude.min() - _MARGIN, latitude.max() + _MARGIN, west, east], 2).tolist()
    return south, north, west, east


def same_search(first: Shocks, second: Shocks) -> bool:
    """True if two files seem to be searches of one region and range of magnitudes, whatever their years."""
    return _would_mostly_find(first, second) and _would_mostly_find(second, first)


def _would_mostly_find(file: Shocks, other: Shocks) -> bool:
    """True if a search like that of `file` would find most of the other's events.

    A file of n events shows only part of its region: by chance, about 5 / n of further events fall outside it.
    """
    found = _would_find(area_of(file.latitude, file.longitude), file.magnitude.min(), other)
    tolerance = np.clip(10 / len(np.unique(file.event)), 0.03, 0.6)
    return bool(1 - found[np.unique(other.event)].mean() <= tolerance)


def _would_find(area: Area | None, smallest: float, shocks: Shocks) -> NDArray[np.bool_]:
    return inside(area, shocks.latitude, shocks.longitude) & (shocks.magnitude >= smallest - _MAGNITUDE_MARGIN)


def years_searched(regions: Sequence[Region], shocks: Shocks) -> Floats:
    """Return, for each shock, the years in which some region's search would have found one like it; 0 if none would."""
    found_by = np.column_stack([_would_find(region.area, region.smallest, shocks) for region in regions])
    combinations, combination_of = np.unique(found_by, axis=0, return_inverse=True)
    years = [
        years_in([span for region, counts in zip(regions, combination, strict=True) if counts for span in region.spans])
        for combination in combinations
    ]
    return np.array(years)[combination_of]


def record_years(catalogue: Catalogue, shocks: Shocks) -> Floats:
    """Return Y for each event, by its number: the length of the record that holds its largest shock."""
    by_event = np.full(len(shocks.day) + 1, catalogue.years)
    if catalogue.regions and len(shocks.day):
        largest_first = np.argsort(-shocks.magnitude, kind="stable")
        events, first = np.unique(shocks.event[largest_first], return_index=True)
        years = years_searched(catalogue.regions, shocks)[largest_first[first]]
        by_event[events] = np.where(years > 0, years, catalogue.years)
    return by_event
