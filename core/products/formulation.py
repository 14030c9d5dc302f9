"""The least margin that is lost while some sites are down, as a linear program.

This is the stress test of Simchi-Levi and others (2015), with lead times and a limit on each site for all its parts.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo

from ..scenarios.source import Floats
from .plant import Plant


@dataclass(frozen=True)
class Limits:
    """What can be delivered, in units per period, in each phase. A phase is one period, or several that are alike."""

    lengths: Floats  # [phase], in periods
    of_sources: Floats  # [source, phase]
    of_sites: Floats  # [site, phase]; infinite where a site has no capacity for all parts


def lost_margin_model(plant: Plant, limits: Limits) -> Any:
    """Return the Pyomo model. Its quantities are totals over a phase."""
    outlets, bill, length = plant.outlets, plant.outlets.bill, limits.lengths
    of_part: list[list[int]] = [[] for _ in plant.parts]
    at_site: list[list[int]] = [[] for _ in plant.sites]
    for source, (part, site) in enumerate(zip(plant.sources.part.tolist(), plant.sources.site.tolist(), strict=True)):
        of_part[part].append(source)
        at_site[site].append(source)

    m = pyo.ConcreteModel("Lost margin")
    m.PHASES = pyo.Set(initialize=range(len(length)))
    m.PARTS = pyo.Set(initialize=range(len(plant.parts)))
    m.SOURCES = pyo.Set(initialize=range(len(plant.suppliers)))
    m.OUTLETS = pyo.Set(initialize=np.flatnonzero(outlets.margin > 0).tolist(), doc="Products, and other use")
    m.LIMITED_SITES = pyo.Set(initialize=np.flatnonzero(np.isfinite(plant.site_capacity)).tolist())

    m.unmade = pyo.Var(m.OUTLETS, m.PHASES, bounds=lambda m, j, t: (0, outlets.volume[j] * length[t]))
    m.delivered = pyo.Var(m.SOURCES, m.PHASES, bounds=lambda m, s, t: (0, limits.of_sources[s, t] * length[t]))
    m.from_stock = pyo.Var(m.PARTS, m.PHASES, bounds=(0, None))

    @m.Constraint(m.PARTS, m.PHASES, doc="What is made has all its parts, from deliveries or from stock [units]")
    def part_cover(m: Any, part: int, t: int) -> Any:
        row = slice(bill.indptr[part], bill.indptr[part + 1])
        uses = zip(bill.indices[row].tolist(), bill.data[row].tolist(), strict=True)
        not_needed = sum(quantity * m.unmade[j, t] for j, quantity in uses if j in m.OUTLETS)
        available = sum(m.delivered[s, t] for s in of_part[part]) + m.from_stock[part, t]
        return available + not_needed >= plant.need[part] * length[t]

    @m.Constraint(m.LIMITED_SITES, m.PHASES, doc="A site's deliveries of all parts fit its capacity [units]")
    def site_capacity(m: Any, site: int, t: int) -> Any:
        return sum(m.delivered[s, t] for s in at_site[site]) <= limits.of_sites[site, t] * length[t]

    @m.Constraint(m.PARTS, doc="Stock is drawn only once [units]")
    def stock_limit(m: Any, part: int) -> Any:
        return sum(m.from_stock[part, t] for t in m.PHASES) <= plant.stock[part]

    m.lost_margin = pyo.Objective(expr=sum(outlets.margin[j] * m.unmade[j, t] for j, t in m.unmade))
    return m
