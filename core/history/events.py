"""Single recorded events, for people: when and where they were, and what they would do to the suppliers."""

from dataclasses import dataclass
from datetime import date

import numpy as np

from ..places.distance import in_space
from ..study import Study
from .coverage import date_of
from .cyclones import VERSIONS, fixes
from .earthquakes import restored
from .perils import Peril, PerilName

_HURRICANE = 64  # knots
_MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"


@dataclass(frozen=True)
class Record:
    """An event as the record has it. `points` are a storm's track, or an earthquake's epicentres, the largest first."""

    peril: PerilName
    kind: str  # such as "Typhoon" or "M 7.7 earthquake"
    day: date  # in UTC
    place: str
    points: tuple[tuple[float, float], ...]

    @property
    def name(self) -> str:
        return f"{self.kind} of {self.day.day} {_MONTHS.split()[self.day.month - 1]} {self.day.year}"


def really_happened(peril: Peril, events: np.ndarray) -> np.ndarray:
    """Return a mask of the events that are in the record as they happened, and are not moved copies of a track."""
    return events % peril.versions == 0


def record_of(study: Study, peril: Peril, event: int, site: tuple[float, float]) -> Record:
    """Describe one event. Storms have no names in the record, so one is dated by when it came nearest to `site`."""
    if peril.name == "earthquakes":
        assert study.history.earthquakes
        shocks = restored(study.history.earthquakes.shocks)
        rows = np.flatnonzero(shocks.event == event)
        rows = rows[np.argsort(-shocks.magnitude[rows], kind="stable")]
        points = tuple(zip(shocks.latitude[rows].tolist(), shocks.longitude[rows].tolist(), strict=True))
        kind = f"M {shocks.magnitude[rows[0]]:.1f} earthquake"
        return Record(peril.name, kind, date_of(shocks.day[rows[0]]), shocks.place[rows[0]], points)
    record = fixes()
    rows = np.flatnonzero(record.storm == event // VERSIONS)
    track = np.column_stack([record.latitude[rows], (record.longitude[rows] + 180) % 360 - 180]).round(1)
    nearest = (in_space(track) @ in_space(site)[0]).argmax()
    north, east = track[nearest]
    kind = _storm_kind(north, east, record.wind[rows].max())
    points = tuple((north, east) for north, east in track.tolist())
    return Record(peril.name, kind, date_of(record.minute[rows[nearest]] / 1440), "", points)


def _storm_kind(latitude: float, longitude: float, peak_knots: float) -> str:
    """Return what such a storm is called where it passed."""
    if peak_knots < _HURRICANE:
        return "Tropical storm"
    if latitude < 0 or 30 < longitude < 100:
        return "Cyclone"
    return "Typhoon" if longitude >= 100 else "Hurricane"
