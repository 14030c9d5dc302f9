"""The stress test: what is lost if one cause stops all the sites that it reaches, and how long nothing is."""

from dataclasses import dataclass
from functools import cached_property
from math import ceil, inf
from typing import Any

import numpy as np

from ..scenarios.source import Flags, Floats, Ints
from ..study import limits as study_limits
from .causes import Cause
from .formulation import Limits
from .plant import Plant
from .programs import Excerpt, Programs

_NOISE = 1e-6  # of one period's demand: a plan's shares and stock are no more exact than this
_FOREVER = 1e5  # periods
_MOST_PHASES = 60  # like periods are merged beyond this many, which blurs only when a product stops


@dataclass(frozen=True)
class StoppedProduct:
    """A product that is not made in full. Periods count from 1, the first of the stoppage.

    Attributes:
        units: How many are not made.
        periods_of_output: Those units, as periods of its normal volume.
    """

    product: str
    units: float
    periods_of_output: float
    lost_margin: float
    first_period: int
    last_period: int


@dataclass(frozen=True)
class Impact:
    """What one cause does to a plant. Times are in periods.

    Attributes:
        lost_margin: That of the `products`, with each counted once, and the `other_use`.
        other_use: Units short that go into no product, at each part's own cost of a unit short.
        time_to_survive: How long nothing is lost while the sites stay down, or None if nothing ever is.
        periods: How long the stoppage lasts.
        products: The greatest loss first.
        touched: The parts that have a source within its reach.
        short: The parts that run out, the earliest first.
        spend: What is bought in the horizon from the sources that it stops.
    """

    lost_margin: float = 0.0
    other_use: float = 0.0
    time_to_survive: float | None = None
    periods: float = 0.0
    products: tuple[StoppedProduct, ...] = ()
    touched: tuple[str, ...] = ()
    short: tuple[str, ...] = ()
    spend: float = 0.0

    def to_dict(self) -> dict[str, Any]:
        """Return the figures as `secondsource exposure --json` prints them."""
        return {
            "lost_margin": self.lost_margin,
            "time_to_survive": self.time_to_survive,
            "other_use": self.other_use,
            "periods": self.periods,
            "spend": self.spend,
            "parts_short": list(self.short),
            "products": [dict(vars(product)) for product in self.products],
        }


class StressTest:
    """Stops the sites of a plant.

    They make nothing for `periods` or, if that is None, each recovers at its mean pace from the capacity that it keeps.
    One that never recovers is followed for `horizon` periods.
    """

    def __init__(self, plant: Plant, periods: float | None, horizon: float) -> None:
        self.plant, self.periods, self.horizon = plant, periods, horizon
        self._known: dict[tuple[bytes, bytes, bytes], Impact] = {}

    @cached_property
    def programs(self) -> Programs:
        return Programs(self.plant)

    def impact(self, cause: Cause) -> Impact:
        """Return what happens if everything that the cause reaches stops at once."""
        if not len(down := self.plant.stopped_by(cause)):
            return Impact()
        stoppage = _Stoppage(self, cause, down)
        key = down.tobytes(), stoppage.kept.tobytes(), stoppage.whole_sites.tobytes()
        if key not in self._known:  # a country with one site, say, repeats that site
            self._known[key] = stoppage.impact()
        return self._known[key]


class _Stoppage:
    """One cause at work. Only the parts that it concerns are solved.

    Those are at first the parts with a source that is down; every other part takes just its award. Where the capacity
    of a site then holds something back, that site's other parts join them, as they might make room.
    """

    def __init__(self, test: StressTest, cause: Cause, down: Ints) -> None:
        self.test, self.plant, self.down = test, test.plant, down
        sources, names = self.plant.sources, [self.plant.suppliers[source].name for source in down]
        self.touched = np.unique(sources.part[down])
        self.whole_sites = np.array([name in cause.sites for name in names])  # False where only a maker is down
        self.kept, self.pace = np.zeros(len(down)), np.zeros(len(down))
        self.periods = test.periods or 0.0
        if test.periods is None:
            own = sources.remaining[down].tolist()
            self.kept = np.array([cause.remaining.get(name, left) for name, left in zip(names, own, strict=True)])
            self.pace = sources.pace[down]
            recovery = np.divide(1 - self.kept, self.pace, out=np.full(len(down), test.horizon), where=self.pace > 0)
            self.periods = float(min(max(ceil(recovery.max() - 1e-9), 1), study_limits.EPISODE_PERIODS))

    def impact(self) -> Impact:
        plant, outlets = self.plant, self.plant.outlets
        excerpt, chosen, unmade = self._least_loss()
        units = unmade.sum(axis=1)
        lost = units * outlets.margin[chosen]
        ends = np.cumsum(excerpt.limits.lengths)
        products = []
        for row in np.argsort(-lost, kind="stable"):
            if (outlet := chosen[row]) < outlets.products and units[row]:
                phases = np.flatnonzero(unmade[row])
                first = round(ends[phases[0]] - excerpt.limits.lengths[phases[0]]) + 1
                figures = (_rounded(each) for each in (units[row], units[row] / outlets.volume[outlet], lost[row]))
                count, output, margin = figures
                last = ceil(ends[phases[-1]] - 1e-9)
                products.append(StoppedProduct(outlets.names[outlet], count, output, margin, first, last))
        survival = self._time_to_survive()
        return Impact(
            lost_margin=_rounded(lost.sum()),
            other_use=_rounded(lost[chosen >= outlets.products].sum()),
            time_to_survive=None if survival >= _FOREVER * 0.999 else _rounded(survival),
            periods=self.periods,
            products=tuple(products),
            touched=tuple(plant.parts[part] for part in self.touched),
            short=self._short(excerpt, chosen[units > 0]),
            spend=float(plant.sources.spend[self.down].sum()),
        )

    def _least_loss(self) -> tuple[Excerpt, Ints, Floats]:
        """Return the parts that were solved, their outlets, and the units not made as [outlet, phase]."""
        count = max(ceil(self.periods - 1e-9), 1)
        lengths = np.minimum(self.periods - np.arange(count), 1.0)
        level = np.minimum(self.kept[:, None] + self.pace[:, None] * np.arange(count), 1.0)
        parts = self.touched
        while True:
            excerpt = self._excerpt(parts, lengths, level, ceil(count / _MOST_PHASES))
            excerpt = self._keeping(excerpt, self._runs_out_after(excerpt) < inf)
            if not len(excerpt.parts):
                return excerpt, np.zeros(0, dtype=np.intp), np.zeros((0, 1))
            chosen, unmade, full_sites = self.test.programs.least_loss(excerpt)
            unmade[unmade < _NOISE * self.plant.outlets.volume[chosen, None]] = 0
            if not unmade.any() or len(more := self._with_parts_at(parts, full_sites)) == len(parts):
                return excerpt, chosen, unmade
            parts = more

    def _time_to_survive(self) -> float:
        """Return how long nothing is lost while the sources stay as they are at the start of the stoppage."""
        sources, parts = self.plant.sources, self.touched
        while True:
            count = ceil(sources.lead_time[np.isin(sources.part, parts)].max()) + 1  # the last stands for all later
            lengths = np.append(np.ones(count - 1), _FOREVER)
            excerpt = self._excerpt(parts, lengths, np.repeat(self.kept[:, None], count, axis=1), count)
            alone = min(float(self._runs_out_after(excerpt).min()), _FOREVER)
            together, full_sites = self._shared_capacity_lasts(self._keeping(excerpt, False), alone)
            if len(more := self._with_parts_at(parts, full_sites)) == len(parts):
                return together
            parts = more

    def _shared_capacity_lasts(self, excerpt: Excerpt, most: float) -> tuple[float, Ints]:
        """Return how long, up to `most`, parts that compete for sites lose nothing, and the sites that end it."""
        limits, start = excerpt.limits, 0.0
        for phase, length in enumerate(limits.lengths if len(excerpt.parts) else ()):
            if (wanted := min(length, most - start)) <= 0:
                break
            lengths = np.append(limits.lengths[:phase], wanted)
            so_far = Limits(lengths, limits.of_sources[:, : phase + 1], limits.of_sites[:, : phase + 1])
            lasts, full_sites = self.test.programs.longest_last_phase(
                Excerpt(excerpt.parts, excerpt.sources, excerpt.sites, so_far)
            )
            if lasts < wanted * (1 - 1e-9):
                return start + lasts, full_sites
            start += length
        return most, np.zeros(0, dtype=np.intp)

    def _excerpt(self, parts: Ints, lengths: Floats, level: Floats, longest_phase: int) -> Excerpt:
        """Return what these parts' sources can deliver, with the sites whose capacity could be exceeded.

        `level` is the part of its capacity that each source that is down has, as [source, period]. Up to
        `longest_phase` periods that are alike become one phase.
        """
        plant, sources = self.plant, self.plant.sources
        chosen = np.flatnonzero(np.isin(sources.part, parts))
        in_time = np.clip(np.arange(1, len(lengths) + 1) - sources.lead_time[chosen, None], 0, 1)
        wanted = sources.award[chosen, None] + plant.demand[sources.part[chosen], None] * in_time
        of_sources = np.minimum(wanted, sources.capacity[chosen, None])
        rows = np.searchsorted(chosen, self.down)
        of_sources[rows] = np.minimum(of_sources[rows], sources.capacity[self.down, None] * level)

        sites, site_rows = np.unique(sources.site[chosen], return_inverse=True)
        site_level = np.ones((len(sites), len(lengths)))
        site_level[site_rows[rows[self.whole_sites]]] = 0
        np.maximum.at(site_level, site_rows[rows[self.whole_sites]], level[self.whole_sites])
        capacity = plant.site_capacity[sites]
        of_others = np.bincount(sources.site, sources.award)[sites] - np.bincount(site_rows, sources.award[chosen])
        limited = np.isfinite(capacity)
        of_sites = np.maximum(np.where(limited, capacity, 0)[:, None] * site_level - of_others[:, None], 0)
        most_asked = _sums(site_rows, np.minimum(of_sources, plant.need[sources.part[chosen], None]))
        tight = limited & (most_asked > of_sites * (1 + 1e-9)).any(axis=1)

        figures = np.vstack([of_sources, of_sites[tight]])
        changes = np.append(True, (figures[:, 1:] != figures[:, :-1]).any(axis=0))
        starts = np.flatnonzero(changes | (np.arange(len(lengths)) % longest_phase == 0))
        limits = Limits(np.add.reduceat(lengths, starts), of_sources[:, starts], of_sites[tight][:, starts])
        return Excerpt(parts, chosen, sites[tight], limits)

    def _runs_out_after(self, excerpt: Excerpt) -> Floats:
        """Return when each part's stock is gone if all is made and no site is full. It is infinite if it lasts."""
        plant, parts, lengths = self.plant, excerpt.parts, excerpt.limits.lengths
        delivered = _sums(np.searchsorted(parts, plant.sources.part[excerpt.sources]), excerpt.limits.of_sources)
        noise, stock = _NOISE * plant.demand[parts, None], plant.stock[parts, None]
        gap = plant.need[parts, None] - delivered
        gap[gap < noise] = 0
        drawn = np.cumsum(gap * lengths, axis=1)
        overdrawn = drawn > stock + noise
        rows, phase = np.flatnonzero(overdrawn[:, -1]), overdrawn.argmax(axis=1)[overdrawn[:, -1]]
        left = stock[rows, 0] - np.where(phase > 0, drawn[rows, phase - 1], 0)
        times = np.full(len(parts), inf)
        times[rows] = np.append(0, np.cumsum(lengths))[phase] + np.maximum(left, 0) / gap[rows, phase]
        return times

    def _keeping(self, excerpt: Excerpt, wanted: Flags | bool) -> Excerpt:
        """Return the excerpt with only the parts that are flagged as `wanted` or that use one of its sites."""
        sources, limits = self.plant.sources, excerpt.limits
        owners = sources.part[excerpt.sources]
        competing = np.isin(excerpt.parts, owners[np.isin(sources.site[excerpt.sources], excerpt.sites)])
        parts = excerpt.parts[competing | wanted]
        kept = np.isin(owners, parts)
        limits = Limits(limits.lengths, limits.of_sources[kept], limits.of_sites)
        return Excerpt(parts, excerpt.sources[kept], excerpt.sites, limits)

    def _with_parts_at(self, parts: Ints, sites: Ints) -> Ints:
        sources = self.plant.sources
        return np.union1d(parts, sources.part[np.isin(sources.site, sites)])

    def _short(self, excerpt: Excerpt, losing: Ints) -> tuple[str, ...]:
        """Return the parts that run out by themselves, and those that the `losing` outlets lack as a site is full."""
        if not len(losing):
            return ()
        times = self._runs_out_after(excerpt)
        bill = self.plant.outlets.bill[excerpt.parts][:, losing].toarray() > 0
        unexplained = ~bill[times < inf].any(axis=0)
        squeezed = bill[:, unexplained].any(axis=1)
        if (touched := squeezed & np.isin(excerpt.parts, self.touched)).any():
            squeezed = touched
        order = np.argsort(times, kind="stable")
        return tuple(self.plant.parts[part] for part in excerpt.parts[order][((times < inf) | squeezed)[order]])


def _sums(groups: Ints, rows: Floats) -> Floats:
    """Add up the rows of each group. Groups are numbered from 0, and each has a row."""
    totals = np.zeros((groups.max() + 1, rows.shape[1]))
    np.add.at(totals, groups, rows)
    return totals


def _rounded(value: float) -> float:
    """Drop the solver's noise."""
    return float(f"{value:.10g}")
