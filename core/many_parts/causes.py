"""What can stop several parts at once: a site, a vendor, a country, a hazard or a recorded event."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from ..analysis.concentration import common_causes
from ..analysis.history import worst_events
from ..history.perils import perils_of
from ..scenarios.network import hit_probabilities
from ..study import Study

KINDS = SITE, VENDOR, COUNTRY, HAZARD, RECORDED = "Site", "Vendor", "Country", "Hazard", "Recorded event"
LIKELY = 0.1  # a recorded event reaches the sites that it has at least this chance of stopping
_MOST_EVENTS = 25
_KIND_NAMES = {"supplier": SITE, "vendor": VENDOR, "country": COUNTRY, "hazard": HAZARD}


@dataclass(frozen=True)
class Cause:
    """Something that can disrupt sites. `kind` is one of `KINDS`, and `sites` are all that it reaches."""

    kind: str
    name: str
    sites: frozenset[str]


def causes(study: Study) -> list[Cause]:
    """Return the study's own causes, and the recorded events that would stop the most sites."""
    events = worst_events(study, list(study.positions), _MOST_EVENTS) if study.history.on else []
    reached = [(event.name, frozenset(site for site, hit in event.hits.items() if hit >= LIKELY)) for event in events]
    return [*own_causes(study), *(Cause(RECORDED, name, sites) for name, sites in reached if sites)]


def stopped_together(study: Study, members: Collection[str]) -> list[tuple[str, ...]]:
    """Return each combination of the `members` that some cause stops together, with the names sorted.

    What a cause does to a site does not depend on the other sites, so a part's study gives the same as the set's.
    """
    by_event: dict[tuple[str, int], set[str]] = defaultdict(set)
    for peril in perils_of(study):
        for name in members:
            strikes = peril.strikes[study.positions[name]]
            for event in strikes.events[strikes.chance >= LIKELY].tolist():
                by_event[peril.name, event].add(name)
    reached = [*(cause.sites for cause in own_causes(study)), *map(frozenset, by_event.values())]
    return sorted({tuple(sorted(sites.intersection(members))) for sites in reached} - {()})


def own_causes(study: Study) -> list[Cause]:
    """Return a cause for each site, vendor with several sites, country, hazard and listed scenario of the study."""
    found = common_causes(study, list(study.positions))
    return [Cause(_KIND_NAMES[kind], name, frozenset(sites)) for kind, name, sites in found if sites]


def hazard_reach(study: Study) -> dict[str, frozenset[str]]:
    """Return, by hazard, the sites that it has any chance of disrupting."""
    return {
        hazard.name: frozenset(s.name for s, chance in zip(study.suppliers, chances, strict=True) if chance)
        for hazard, chances in zip(study.hazards, hit_probabilities(study), strict=True)
    }
