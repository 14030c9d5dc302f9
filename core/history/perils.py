"""The recorded earthquakes and cyclones that a study counts, replayed over its suppliers' sites."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np

from ..study import Study
from ..study.history import Catalogue
from . import cyclones
from .coverage import record_years
from .earthquakes import earthquake_strikes, restored
from .strikes import NO_STRIKES, Floats, Ints, Strikes

PerilName = Literal["earthquakes", "cyclones"]


@dataclass(frozen=True)
class Peril:
    """One kind of recorded event. Its events are numbered.

    Attributes:
        record_years: By event, the length Y of the record that holds it. It differs between regional files.
        versions: How many events stand for each real one. A cyclone also counts on several moved tracks.
        strikes: By supplier, the events that can stop it. There are none for a supplier without a place.
    """

    name: PerilName
    record_years: Floats
    versions: int
    strikes: list[Strikes]

    @property
    def label(self) -> str:
        return f"Recorded {self.name}"

    def event_rates(self, events: Ints) -> Floats:
        """Return r for these events: how many times a year each recurs."""
        return 1 / (self.record_years[events] * self.versions)

    @property
    def rates(self) -> Floats:
        """Each supplier's stoppages a year."""
        return np.array([self.event_rates(each.events) @ each.chance for each in self.strikes])


def perils_of(study: Study) -> list[Peril]:
    """Return the perils that the study counts. Sites are cached, so only a new or moved one takes time."""
    found, sites = [], study.suppliers
    if catalogue := study.history.earthquakes:
        shocks = restored(catalogue.shocks)
        strikes = [earthquake_strikes(shocks, s.point, s.building_code) if s.point else NO_STRIKES for s in sites]
        found.append(Peril("earthquakes", _earthquake_years(catalogue), 1, strikes))
    if study.history.cyclones:
        strikes = [cyclones.cyclone_strikes(s.point) if s.point else NO_STRIKES for s in sites]
        years = np.broadcast_to(float(cyclones.YEARS), cyclones.event_count())
        found.append(Peril("cyclones", years, cyclones.VERSIONS, strikes))
    return found


@lru_cache(maxsize=2)
def _earthquake_years(catalogue: Catalogue) -> Floats:
    return record_years(catalogue, restored(catalogue.shocks))
