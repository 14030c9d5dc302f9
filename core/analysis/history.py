"""The events behind the recorded rates: the worst of them, and the pairs of sites that one event would stop."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from math import expm1

import numpy as np

from ..history.events import Record, really_happened, record_of
from ..history.perils import Peril, PerilName, perils_of
from ..scenarios.stoppages import Stoppages
from ..study import Study

NOTABLE = 0.01  # an event with a smaller chance of stopping a site is not listed
_RAREST = 1e-5  # a year: rarer pairs are not listed


@dataclass(frozen=True)
class Event:
    """A recorded event as it happened, over the suppliers as they stand today."""

    record: Record
    probability: float  # that one like it comes within the horizon
    hits: dict[str, float]  # the chance that it stops each supplier that was asked about
    strength: dict[str, float]  # for those that it reaches: intensity (MMI) or wind in knots

    @property
    def name(self) -> str:
        """What the record calls the event."""
        return self.record.name


@dataclass(frozen=True)
class SharedRate:
    """How often one event stops both suppliers."""

    first: str
    second: str
    by_peril: dict[PerilName, float]  # a year

    @property
    def rate(self) -> float:
        """Times a year, from all perils."""
        return sum(self.by_peril.values())


def worst_events(study: Study, names: Sequence[str], most: int = 5, *, also: Sequence[str] = ()) -> list[Event]:
    """Return the `most` recorded events that would stop most of the suppliers `names`, the worst first.

    Each event also has its chance of stopping the suppliers in `also`, which do not count towards the ranking.
    """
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


def shared_rates(study: Study, members: Sequence[int]) -> list[SharedRate]:
    """Return the pairs among these suppliers, given by position, that one event can stop, most frequent first."""
    return _shared_rates(study, tuple(members))


@lru_cache(maxsize=4)
def _shared_rates(study: Study, members: tuple[int, ...]) -> list[SharedRate]:
    if not (perils := perils_of(study)):
        return []
    tables = {peril.name: Stoppages.of([peril], 1.0).of_pairs(list(members)) for peril in perils}
    names = [study.suppliers[i].name for i in members]
    found = [
        SharedRate(names[first], names[second], {name: float(table[first, second]) for name, table in tables.items()})
        for first, second in np.argwhere(np.triu(np.sum(list(tables.values()), axis=0), 1) >= _RAREST).tolist()
    ]
    return sorted(found, key=lambda pair: -pair.rate)


def _event(study: Study, peril: Peril, event: int, names: Sequence[str], also: Sequence[str]) -> Event:
    """Describe the event with this number in the peril's record."""
    hits, strength = dict.fromkeys([*names, *also], 0.0), {}
    for name in hits:
        strikes = peril.strikes[study.positions[name]]
        if (at := strikes.events.searchsorted(event)) < len(strikes.events) and strikes.events[at] == event:
            hits[name], strength[name] = float(strikes.chance[at]), float(strikes.strength[at])
    site = study.supplier(max(names, key=hits.__getitem__)).point
    assert site
    return Event(
        record_of(study, peril, event, site),
        -expm1(-study.settings.horizon / float(peril.record_years[event])),
        hits,
        strength,
    )
