"""Which years and which part of the world an earthquake catalogue covers. An export does not say, so its rows must."""

from collections.abc import Sequence

import numpy as np

from .strikes import Floats

YEAR = 365.2425
_LEAST_HOLE = 180  # days
_HOLE_BETWEEN_FILES, _HOLE_IN_A_FILE = 8, 30  # in usual gaps between events, which chance all but never exceeds
_ENOUGH_EVENTS = 200
_MARGIN = 1.0  # degrees


def holes_in(days: Floats, files: Sequence[tuple[float, float]]) -> list[tuple[float, float]]:
    """The stretches that were not exported. `days` are those of the events, and `files` have a first and a last."""
    gaps = np.diff(days)
    found = []
    for at in np.flatnonzero(gaps > _LEAST_HOLE):
        start, end = days[at : at + 2].tolist()
        spanned = any(first <= start and end <= last for first, last in files)
        usual = (gaps.sum() - gaps[at]) / max(1, len(gaps) - 1)
        if len(gaps) >= _HOLE_IN_A_FILE and gaps[at] > usual * (_HOLE_IN_A_FILE if spanned else _HOLE_BETWEEN_FILES):
            found.append((start, end))
    return found


def years_of(days: Floats, holes: Sequence[tuple[float, float]]) -> float:
    """Y. The record starts before its first event and ends after its last, but within their calendar years."""
    missing = sum(end - start for start, end in holes)
    span = days[-1] - days[0] - missing
    first, last = days[[0, -1]].astype("datetime64[D]").astype("datetime64[Y]").astype(int)
    years = min(span * (1 + 2 / max(1, len(days) - 1)) / YEAR, last - first + 1 - missing / YEAR)
    return float(round(years) if abs(years - round(years)) < 0.02 else round(years, 2))


def is_thin_before(days: Floats, day: float) -> bool:
    """Whether events before that day were recorded at well under the later rate."""
    before, after = days[days < day], days[days >= day]
    if not len(before) or len(after) < _ENOUGH_EVENTS:
        return False
    return bool(len(before) * (after[-1] - day) < 0.6 * len(after) * (day - before[0]))


def is_uneven(days: Floats, holes: Sequence[tuple[float, float]]) -> bool:
    """Whether a fifth of the time has far fewer events than another, as when unlike searches are merged."""
    closed = days - sum((end - start) * (days >= end) for start, end in holes)
    counts = np.histogram(closed, 5)[0]
    return bool(len(days) >= _ENOUGH_EVENTS and counts.min() < 0.35 * counts.max())


def area_of(latitude: Floats, longitude: Floats) -> tuple[float, float, float, float] | None:
    """South, north, west and east of the epicentres, or None if they go round the world."""
    ordered = np.sort(longitude)
    gaps = np.diff(ordered, append=ordered[0] + 360)
    if gaps.max() < 90 and latitude.min() < -30 and latitude.max() > 35:
        return None
    margin = min(_MARGIN, gaps.max() / 3)
    west, east = (ordered[[(gaps.argmax() + 1) % len(ordered), gaps.argmax()]] + [-margin, margin] + 180) % 360 - 180
    south, north, west, east = np.round([latitude.min() - _MARGIN, latitude.max() + _MARGIN, west, east], 2).tolist()
    return south, north, west, east
