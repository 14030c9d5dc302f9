"""What can stop several parts at once: a site, a country, a hazard or a recorded event."""

from collections import defaultdict
from dataclasses import dataclass

from ..places.countries import country_code, country_key, country_name
from ..scenarios.network import hit_probabilities
from ..study import Study

KINDS = SITE, COUNTRY, HAZARD, RECORDED = "Site", "Country", "Hazard", "Recorded event"


@dataclass(frozen=True)
class Cause:
    kind: str
    name: str
    sites: frozenset[str]  # all that are within its reach


def causes(study: Study) -> list[Cause]:
    """Whether a cause reaches a site does not depend on the other sites, so a part's causes are the set's, cut down."""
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
    hits = hit_probabilities(study) if study.hazards else []
    return {
        hazard.name: frozenset(s.name for s, chance in zip(study.suppliers, row, strict=True) if chance)
        for hazard, row in zip(study.hazards, hits, strict=True)
    }
