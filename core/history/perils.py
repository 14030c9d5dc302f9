"""A study's records, replayed over its suppliers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from ..study import Study
from . import cyclones
from .earthquakes import earthquake_strikes, restored
from .strikes import NO_STRIKES, Floats, Strikes

PerilName = Literal["earthquakes", "cyclones"]


@dataclass(frozen=True)
class Peril:
    name: PerilName
    years: float  # of its record
    rate: float  # r: how often each event recurs, a year
    strikes: list[Strikes]  # by supplier; none for one without a place

    @property
    def label(self) -> str:
        return f"Recorded {self.name}"

    @property
    def rates(self) -> Floats:
        """Each supplier's stoppages a year."""
        return self.rate * np.array([each.chance.sum() for each in self.strikes])


def perils_of(study: Study) -> list[Peril]:
    """Each site is worked out once in a process, so only a moved one takes time."""
    found, sites = [], study.suppliers
    if catalogue := study.history.earthquakes:
        shocks = restored(catalogue.shocks)
        strikes = [earthquake_strikes(shocks, s.point, s.building_code) if s.point else NO_STRIKES for s in sites]
        found.append(Peril("earthquakes", catalogue.years, 1 / catalogue.years, strikes))
    if study.history.cyclones:
        strikes = [cyclones.cyclone_strikes(s.point) if s.point else NO_STRIKES for s in sites]
        found.append(Peril("cyclones", cyclones.YEARS, 1 / (cyclones.YEARS * cyclones.VERSIONS), strikes))
    return found
