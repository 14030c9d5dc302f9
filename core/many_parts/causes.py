"""What can stop several parts at once: a site, a country, a hazard or a recorded event."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from ..analysis.history import worst_events
from ..history.perils import perils_of
from ..places.countries import country_code, country_key, country_name
from ..scenarios.network import hit_probabilities
from ..study import Study

KINDS = SITE, COUNTRY, HAZARD, RECORDED = "Site", "Country", "Hazard", "Recorded event"
LIKELY = 0.1  # a recorded event reaches the sites that it has this chance of stopping
_MOST_EVENTS = 25


@dataclass(frozen=True)
class Cause:
    kind: str
    name: str
    sites: frozenset[str]  # all that are within its reach


def causes(study: Study) -> list[Cause]:
    """With the recorded events that would stop most sites."""
    events = worst_events(study, list(study.positions), _MOST_EVENTS) if study.history.on else []
    reached = [(event.name, frozenset(site for site, hit in event.hits.items() if hit >= LIKELY)) for event in events]
    return [*_own_causes(study), *(Cause(RECORDED, name, sites) for name, sites in reached if sites)]


def struck_together(study: Study, members: Collection[str]) -> set[frozenset[str]]:
    """What any cause can stop of these sites. That does not depend on the others, so a part needs only its own."""
    by_event: dict[tuple[str, int], set[str]] = defaultdict(set)
    for peril in perils_of(study):
        for name in members:
            strikes = peril.strikes[study.positions[name]]
            for event in strikes.events[strikes.chance >= LIKELY].tolist():
                by_event[peril.name, event].add(name)
    reached = [*(cause.sites for cause in _own_causes(study)), *map(frozenset, by_event.values())]
    return {sites.intersection(members) for sites in reached} - {frozenset()}


def _own_causes(study: Study) -> list[Cause]:
    found = [Cause(SITE, supplier.name, frozenset([supplier.name])) for supplier in study.suppliers]
    countries: dict[str, dict[str, str]] = defaultdict(dict)
    for supplier in study.suppliers:
        if supplier.country and supplier.country.strip():
            code = country_code(supplier.country)
            countries[country_key(supplier.country)][supplier.name] = country_name(code) if code else supplier.country
    found += [Cause(COUNTRY, next(iter(sites.values())), frozenset(sites)) for sites in countries.values()]
    found += [Cause(HAZARD, name, sites) for name, sites in hazard_reach(study).items()]
    for scenario in study.scenarios:
        struck = frozenset(name for name, left in scenario.remaining_capacity.items() if left < 1)
        found.append(Cause(HAZARD, scenario.name, struck))
    return [cause for cause in found if cause.sites]


def hazard_reach(study: Study) -> dict[str, frozenset[str]]:
    hits = hit_probabilities(study)
    return {
        hazard.name: frozenset(s.name for s, chance in zip(study.suppliers, row, strict=True) if chance)
        for hazard, row in zip(study.hazards, hits, strict=True)
    }
