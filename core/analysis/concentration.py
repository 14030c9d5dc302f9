"""Finding a country, hazard, maker or vendor that holds nearly all of a plan's volume."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import fsum
from typing import Literal

from ..places.countries import country_code, country_key, country_name
from ..scenarios.network import hit_probabilities
from ..study import Study
from ..study.makers import MakerHazard

NEARLY_ALL = 0.9  # of the volume that a plan buys
Kind = Literal["supplier", "vendor", "country", "maker", "hazard"]


@dataclass(frozen=True)
class Concentration:
    """Suppliers that hold nearly all the volume, and that one event could stop together."""

    suppliers: tuple[str, ...]  # backups among them too
    share: float  # of the volume that the plan buys
    causes: tuple[tuple[Kind, str], ...]  # what they have in common, each with its name


def concentrations(study: Study, shares: Mapping[str, float]) -> list[Concentration]:
    """Return each set of a plan's suppliers that holds nearly all its volume, the largest set first.

    `shares` has every supplier of the plan, with 0 for a backup. Causes that reach the same suppliers are one entry.
    """
    bought = fsum(shares.values())
    causes: dict[tuple[str, ...], list[tuple[Kind, str]]] = {}
    for kind, name, suppliers in common_causes(study, list(shares)):
        if bought and fsum(shares[supplier] for supplier in suppliers) >= (NEARLY_ALL - 1e-9) * bought:
            causes.setdefault(tuple(suppliers), []).append((kind, name))
    found = [
        Concentration(suppliers, fsum(shares[supplier] for supplier in suppliers) / bought, tuple(shared))
        for suppliers, shared in causes.items()
    ]
    return sorted(found, key=lambda each: (-len(each.suppliers), -each.share))


def common_causes(study: Study, names: list[str]) -> Iterator[tuple[Kind, str, list[str]]]:
    """Yield each supplier, vendor of several sites, country, maker, hazard and scenario, with its part of `names`."""
    vendors: dict[str, tuple[str, list[str]]] = {}
    countries: dict[str, tuple[str, list[str]]] = {}
    for supplier in map(study.supplier, names):
        yield "supplier", supplier.name, [supplier.name]
        if vendor := (supplier.vendor or "").strip():
            vendors.setdefault(vendor.casefold(), (vendor, []))[1].append(supplier.name)
        if country := (supplier.country or "").strip():
            spelled = country_name(code) if (code := country_code(country)) else country
            countries.setdefault(country_key(country), (spelled, []))[1].append(supplier.name)
    for vendor, sites in vendors.values():
        if len(sites) > 1:
            yield "vendor", vendor, sites
    for country, sites in countries.values():
        yield "country", country, sites
    for hazard, hits in zip(study.hazards, hit_probabilities(study), strict=True):
        kind: Kind = "maker" if isinstance(hazard, MakerHazard) else "hazard"
        yield kind, hazard.name, [name for name in names if hits[study.positions[name]] > 0]
    for scenario in study.scenarios:
        yield "hazard", scenario.name, [name for name in names if scenario.remaining_capacity.get(name, 1) < 1]
