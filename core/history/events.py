"""Single recorded events, for people: when and where they were, and what they would do to the suppliers."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from ..places.distance import in_space
from ..study import Study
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
    """Which of these events are no moved tracks."""
    return events % (VERSIONS if peril.name == "cyclones" else 1) == 0


def record_of(study: Study, peril: Peril, event: int, site: tuple[float, float]) -> Record:
    """A storm is dated by when it passed nearest to the site. The bundled record has no names."""
    if peril.name == "earthquakes":
        assert study.history.earthquakes
        shocks = restored(study.history.earthquakes.shocks)
        rows = np.flatnonzero(shocks.event == event)
        rows = rows[np.argsort(-shocks.magnitude[rows], kind="stable")]
        points = tuple(zip(shocks.latitude[rows].tolist(), shocks.longitude[rows].tolist(), strict=True))
        kind = f"M {shocks.magnitude[rows[0]]:.1f} earthquake"
        return Record(peril.name, kind, _date(shocks.day[rows[0]]), shocks.place[rows[0]], points)
    record = fixes()
    rows = np.flatnonzero(record.storm == event // VERSIONS)
    track = np.column_stack([record.latitude[rows], (record.longitude[rows] + 180) % 360 - 180]).round(1)
    nearest = (in_space(track) @ in_space(site)[0]).argmax()
    north, east = track[nearest]
    kind = "Cyclone" if north < 0 or 30 < east < 100 else "Typhoon" if east >= 100 else "Hurricane"
    kind = kind if record.wind[rows].max() >= _HURRICANE else "Tropical storm"
    points = tuple((north, east) for north, east in track.tolist())
    return Record(peril.name, kind, _date(record.minute[rows[nearest]] / 1440), "", points)


def _date(day: float) -> date:
    return date(1970, 1, 1) + timedelta(days=int(np.clip(day, -719_000, 2_900_000) // 1))
