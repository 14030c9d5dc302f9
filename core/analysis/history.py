"""The events behind the recorded rates: the worst of them, and the pairs of sites that one event would stop."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import expm1

import numpy as np

from ..history.events import Record, really_happened, record_of
from ..history.perils import Peril, PerilName, perils_of
from ..scenarios.stoppages import Stoppages
from ..study import Study
from .memory import remembered

NOTABLE = 0.01  # a smaller chance of a stop is not worth telling
_RAREST = 1e-5  # a year


@dataclass(frozen=True)
class Event:
    """A recorded event as it happened, over the suppliers as they stand today."""

    record: Record
    probability: float  # that one like it comes within the horizon
    hits: dict[str, float]  # by supplier, the chance that it stops it; for each that was asked about, 0 or more
    strength: dict[str, float]  # for those that it reaches: intensity (MMI) or wind in knots

    @property
    def name(self) -> str:
        return self.record.name


@dataclass(frozen=True)
class SharedRate:
    """How often one event stops both suppliers."""

    first: str
    second: str
    by_peril: dict[PerilName, float]  # a year

    @property
    def rate(self) -> float:
        return sum(self.by_peril.values())


def worst_events(study: Study, names: Sequence[str], most: int = 5, *, also: Sequence[str] = ()) -> list[Event]:
    """Those that would stop most of these suppliers, the worst first. Their blows to `also` are told as well."""
    ranked = []
    members = [study.positions[name] for name in names]
    for peril in perils_of(study) if members else ():
        events = np.concatenate([peril.strikes[i].events for i in members])
        chances = np.concatenate([peril.strikes[i].chance for i in members])
        counted = really_happened(peril, events) & (chances >= NOTABLE)
        numbers, inverse = np.unique(events[counted], return_inverse=True)
        totals = np.bincount(inverse, chances[counted]).tolist()
        ranked += [(total, peril, event) for total, event in zip(totals, numbers.tolist(), strict=True)]
    ranked.sort(key=lambda entry: -entry[0])
    return [_event(study, peril, event, names, also) for _, peril, event in ranked[:most]]


@remembered(8)
def shared_rates(study: Study, members: Sequence[int]) -> list[SharedRate]:
    """The pairs among these suppliers that one recorded event can stop, the most frequent first."""
    if not (perils := perils_of(study)):
        return []
    tables = {peril.name: Stoppages.of([peril], 1.0).of_pairs(members) for peril in perils}
    names = [study.suppliers[i].name for i in members]
    found = [
        SharedRate(names[first], names[second], {name: float(table[first, second]) for name, table in tables.items()})
        for first, second in np.argwhere(np.triu(np.sum(list(tables.values()), axis=0), 1) >= _RAREST).tolist()
    ]
    return sorted(found, key=lambda pair: -pair.rate)


def _event(study: Study, peril: Peril, event: int, names: Sequence[str], also: Sequence[str]) -> Event:
    hits, strength = dict.fromkeys([*names, *also], 0.0), {}
    for name in hits:
        strikes = peril.strikes[study.positions[name]]
        if (at := strikes.events.searchsorted(event)) < len(strikes.events) and strikes.events[at] == event:
            hits[name], strength[name] = float(strikes.chance[at]), float(strikes.strength[at])
    site = study.supplier(max(names, key=hits.__getitem__)).point
    assert site
    return Event(record_of(study, peril, event, site), -expm1(-study.settings.horizon / peril.years), hits, strength)
