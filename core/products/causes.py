"""What can stop several parts at once: a site, a maker, a vendor, a country, a hazard or a recorded event."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from ..analysis.concentration import common_causes
from ..analysis.history import worst_events
from ..history.perils import perils_of
from ..scenarios.network import hit_probabilities
from ..study import Study, Supplier
from ..study.makers import maker_key, maker_keys

KINDS = SITE, MAKER, VENDOR, COUNTRY, HAZARD, RECORDED = (
    "Site", "Maker", "Vendor", "Country", "Hazard", "Recorded event"
)  # fmt: skip
LIKELY = 0.1  # a recorded event reaches the sites that it has at least this chance of stopping
_MOST_EVENTS = 25
_KIND_NAMES = {"supplier": SITE, "vendor": VENDOR, "country": COUNTRY, "hazard": HAZARD}


@dataclass(frozen=True)
class Cause:
    """Something that can disrupt sites.

    Attributes:
        kind: One of `KINDS`.
        sites: The sites that it reaches, with all their offers.
        makers: The keys of the makers that it reaches. The offers that depend on those stop too.
        remaining: For a listed scenario, the part of capacity that it leaves each site.
    """

    kind: str
    name: str
    sites: frozenset[str]
    makers: frozenset[str] = frozenset()
    remaining: dict[str, float] = field(default_factory=dict, compare=False)

    def stops(self, suppliers: Iterable[Supplier]) -> frozenset[str]:
        """Return the names of those of one part's suppliers that it stops, directly or through a maker."""
        return frozenset(s.name for s in suppliers if s.name in self.sites or self.makers & maker_keys(s))


def causes(study: Study) -> list[Cause]:
    """Return the study's own causes, and the recorded events that would stop the most sites and makers."""
    places = _Places(study)
    events = worst_events(places.study, list(places.study.positions), _MOST_EVENTS) if study.history.on else []
    reached = [(event.name, [name for name, hit in event.hits.items() if hit >= LIKELY]) for event in events]
    return [*own_causes(study), *(places.cause(RECORDED, event, names) for event, names in reached if names)]


def own_causes(study: Study) -> list[Cause]:
    """Return a cause for each site, maker, vendor with several sites, country, hazard and listed scenario."""
    places, scenarios = _Places(study), {scenario.name: scenario.remaining_capacity for scenario in study.scenarios}
    found = []
    for kind, name, names in common_causes(places.study, list(places.study.positions)):
        if names:
            is_maker = kind == "supplier" and name not in study.positions
            cause = places.cause(MAKER if is_maker else _KIND_NAMES[kind], name, names)
            found.append(replace(cause, remaining=scenarios.get(name, {})) if kind == "hazard" else cause)
    return found


def stopped_together(study: Study, members: Collection[str]) -> list[tuple[str, ...]]:
    """Return each combination of the `members` that some cause stops together, with the names sorted.

    What a cause does to a site does not depend on the other sites, so a part's study gives the same as the set's.
    """
    places, suppliers = _Places(study), [study.supplier(name) for name in members]
    by_event: dict[tuple[str, int], set[str]] = defaultdict(set)
    for peril in perils_of(places.study):
        for name in (*members, *places.makers):
            strikes = peril.strikes[places.study.positions[name]]
            for event in strikes.events[strikes.chance >= LIKELY].tolist():
                by_event[peril.name, event].add(name)
    recorded = (places.cause(RECORDED, "", names) for names in set(map(frozenset, by_event.values())))
    return sorted({tuple(sorted(cause.stops(suppliers))) for cause in (*own_causes(study), *recorded)} - {()})


def hazard_reach(study: Study) -> dict[str, frozenset[str]]:
    """Return, for each of the study's own hazards, the sites that it has any chance of disrupting."""
    study = replace(study, hazards=study.own_hazards)
    return {
        hazard.name: frozenset(s.name for s, chance in zip(study.suppliers, chances, strict=True) if chance)
        for hazard, chances in zip(study.hazards, hit_probabilities(study), strict=True)
    }


class _Places:
    """A study in which each maker stands among the suppliers, so that countries, hazards and events can reach it.

    A maker that has the name of a site is that site.
    """

    def __init__(self, study: Study) -> None:
        self._sites, self._keys = study.positions.keys(), {maker_key(maker.name) for maker in study.makers}
        sites = {maker_key(name) for name in self._sites}
        added = tuple(
            Supplier(**maker.model_dump(include={"name", "country", *study.axes}, exclude_none=True))
            for maker in study.makers
            if maker_key(maker.name) not in sites
        )
        self.study = (
            replace(study, suppliers=study.suppliers + added, hazards=study.own_hazards) if self._keys else study
        )
        self.makers = [name for name in self.study.positions if maker_key(name) in self._keys]

    def cause(self, kind: str, name: str, reached: Collection[str]) -> Cause:
        """Return the cause that reaches these sites and makers."""
        sites = frozenset(each for each in reached if each in self._sites)
        return Cause(kind, name, sites, frozenset(self._keys.intersection(map(maker_key, reached))))
