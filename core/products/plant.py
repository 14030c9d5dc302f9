"""One award for every part, with the products that depend on them, as the arrays that a stress test needs."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from ..model.portfolio import Portfolio
from ..scenarios.source import Floats, Ints
from ..study import InputError, Problem, Study, Supplier
from ..study.awards import starting_shares
from ..study.durations import recovery_pace
from ..study.landed import landed_costs
from ..study.makers import maker_keys
from ..study.parts import PartSet
from ..study.problems import some
from .causes import Cause
from .outlets import Outlets

_ROUNDING = 1e-6  # of a quantity: a plan's shares are no more exact than this


class Source(NamedTuple):
    """One site in one part's award. Flows are in units per period."""

    part: int
    supplier: Supplier
    award: float
    capacity: float
    pace: float  # the part of its capacity that comes back in each period of a disruption of mean length
    spend: float  # purchases and freight in the horizon


@dataclass(frozen=True)
class Sources:
    """The figures of all sources, as an array for each."""

    part: Ints
    site: Ints
    award: Floats
    capacity: Floats
    lead_time: Floats
    remaining: Floats  # τ
    pace: Floats
    spend: Floats


class Plant:
    """All parts under one award each. With nothing stopped, no margin is lost.

    Attributes:
        parts, sites: Their names. Arrays by part and by site follow these.
        demand: By part, in units per period.
        need: The part of that demand which the award meets and which earns a margin.
        site_capacity: By site, for all parts together. It is infinite where none is given.
        problems: What was left out or had to be supposed.
    """

    def __init__(
        self,
        studies: Mapping[str, Study],
        plans: Mapping[str, Portfolio] | None = None,
        parts: PartSet | None = None,
        problems: tuple[Problem, ...] = (),
    ) -> None:
        """`studies` are by part. A part without a plan has today's award, or else the lowest quotes."""
        plans = plans or {}
        self.parts, self.problems = tuple(studies), problems
        self.outlets = Outlets.of(studies, parts)
        rows = [s for part, name in enumerate(studies) for s in _sources(part, studies[name], plans.get(name))]
        self.suppliers = [source.supplier for source in rows]
        self.sites = tuple(dict.fromkeys(supplier.name for supplier in self.suppliers))
        position = {name: number for number, name in enumerate(self.sites)}
        self.sources = Sources(
            part=np.array([source.part for source in rows], dtype=np.intp),
            site=np.array([position[supplier.name] for supplier in self.suppliers], dtype=np.intp),
            award=np.array([source.award for source in rows]),
            capacity=np.array([source.capacity for source in rows]),
            lead_time=np.array([supplier.lead_time or 0.0 for supplier in self.suppliers]),
            remaining=np.array([supplier.remaining_capacity for supplier in self.suppliers]),
            pace=np.array([source.pace for source in rows]),
            spend=np.array([source.spend for source in rows]),
        )
        self.demand = np.array([study.settings.demand for study in studies.values()])
        self.stock = np.array(
            [(s.settings.stock or 0.0) + (plans[n].extra_stock if n in plans else 0.0) for n, s in studies.items()]
        )
        awarded = np.bincount(self.sources.part, self.sources.award, len(self.parts)).astype(float)
        unearning = self.outlets.bill @ np.where(self.outlets.margin > 0, 0.0, self.outlets.volume)
        self.need = np.maximum(np.minimum(awarded, self.demand) - unearning, 0.0)
        self.site_capacity = self._site_capacities(parts)
        self._note_unmet(awarded)
        self._at_site: dict[str, list[int]] = defaultdict(list)
        self._behind_maker: dict[str, list[int]] = defaultdict(list)
        for number, supplier in enumerate(self.suppliers):
            self._at_site[supplier.name].append(number)
            for key in maker_keys(supplier):
                self._behind_maker[key].append(number)

    @classmethod
    def of(cls, parts: PartSet, plans: Mapping[str, Portfolio] | None = None) -> "Plant":
        """Return the plant of a set, without the parts that have no offer, are faulty, or are not needed."""
        studies, problems = {}, []
        for name, part in parts.parts.items():
            if not part.offers or parts.is_unused(part) or (part.last_ordered and name not in parts.users):
                continue
            try:
                if part.problems:
                    raise InputError(part.problems)
                studies[name] = parts.study_without_margins(name)
            except InputError as error:
                first = error.problems[0]
                text = f"it is left out, so a shortage of it is not counted. {first.place}: {first.text}"
                problems.append(Problem(f"Part “{name}”", text, code="part_left_out"))
        return cls(studies, plans, parts, tuple(problems))

    @property
    def suppliers_by_part(self) -> dict[str, list[Supplier]]:
        found: dict[str, list[Supplier]] = {name: [] for name in self.parts}
        for part, supplier in zip(self.sources.part.tolist(), self.suppliers, strict=True):
            found[self.parts[part]].append(supplier)
        return found

    def stopped_by(self, cause: Cause) -> Ints:
        """Return the sources that a cause stops."""
        at_sites = (number for site in cause.sites for number in self._at_site.get(site, ()))
        behind_makers = (number for key in cause.makers for number in self._behind_maker.get(key, ()))
        return np.array(sorted({*at_sites, *behind_makers}), dtype=np.intp)

    def _site_capacities(self, parts: PartSet | None) -> Floats:
        """Return each site's capacity for all parts. One that is awarded more is taken to deliver its awards."""
        given = [parts.sites[name].capacity if parts else None for name in self.sites]
        capacity = np.array([inf if each is None else each for each in given])
        awarded = np.bincount(self.sources.site, self.sources.award, len(self.sites))
        if over := [self.sites[site] for site in np.flatnonzero(awarded > capacity * (1 + _ROUNDING))]:
            text = f"the awards at {some(over, 3)} add up to more. They are taken to be delivered, with none to spare."
            self.problems += (Problem("Capacity for all parts", text, code="over_capacity", names=tuple(over)),)
        return np.maximum(capacity, awarded)

    def _note_unmet(self, awarded: Floats) -> None:
        if unmet := [self.parts[part] for part in np.flatnonzero(awarded < self.demand * 0.999)]:
            text = (
                f"the award does not meet the demand for {some(unmet, 3)} even with nothing stopped. Only what a "
                "stoppage adds to that is counted. Check the capacities and exchange rates."
            )
            self.problems += (Problem("Capacity", text, code="never_met", names=tuple(unmet)),)


def _sources(part: int, study: Study, plan: Portfolio | None) -> Iterator[Source]:
    shares = {name: plan.normal_share.get(name, 0.0) for name in plan.suppliers} if plan else starting_shares(study)
    suppliers, settings = [study.supplier(name) for name in shares], study.settings
    for supplier, landed in zip(suppliers, landed_costs(study, suppliers), strict=True):
        capacity, pace = supplier.capacity, recovery_pace(supplier)
        if plan:
            capacity += plan.extra_capacity.get(supplier.name, 0.0)
            if capacity:
                pace += plan.extra_recovery.get(supplier.name, 0) / supplier.resource_per_unit / capacity
        award = min(shares[supplier.name] * settings.demand, capacity)
        spend = award * settings.horizon_periods * (landed.total if landed else 0.0)
        yield Source(part, supplier, award, capacity, pace, spend)
