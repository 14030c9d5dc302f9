"""A set of parts in simulated years. Each part is played by itself, and a product that lacks several is lost once."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import fsum
from typing import NamedTuple

import numpy as np

from ..model.portfolio import Portfolio
from ..scenarios.source import Flags, Floats, Ints
from ..simulation.episodes import Episodes
from ..simulation.figures import Losses, bad_year_weights
from ..simulation.playing import YearlyOutcomes, play, site_shares
from ..simulation.result import PlanKind, SimulatedPlan
from ..simulation.supply import Supply
from ..simulation.years import Years, usual_count
from ..study import InputError, Problem
from ..study.parts import PartSet
from .outlets import Outlets
from .rationing import Shortage, lost_margins

USUAL_YEARS = 10_000
_MANY_PARTS, _YEARS_FOR_MANY = 300, 2_000  # with products, whose years are played for every ranking and award
_FIGURES_AT_ONCE = 2**23  # products × periods; the years are played in as many turns as that takes
Plans = Mapping[str, Portfolio]  # by part
Progress = Callable[[float], None]


def years_of(parts: PartSet, count: int | None = None, seed: int = 0) -> Years:
    """Return the years at a set's sites: `count` of them, or else the usual number for a set of its size."""
    if count is None:
        is_large = parts.has_margins and len(parts.parts) > _MANY_PARTS
        count = usual_count(parts.site_study, _YEARS_FOR_MANY if is_large else USUAL_YEARS)
    return Years(parts.site_study, count, seed)


def played_together(parts: PartSet, awards: Sequence[Plans], years: Years) -> tuple[list["PlayedSet"], list[Problem]]:
    """Prepare several awards of the same parts for the same years.

    A part that cannot be simulated under one of them is left out of all, and named in the problems.
    Raises InputError if the years hold too many disruptions.
    """
    supplies: list[dict[str, Supply]] = [{} for _ in awards]
    problems = []
    for name in awards[0]:
        try:
            study = parts.study_without_margins(name)
            each = [Supply.of(study, plans[name]) for plans in awards]
            for supply in each:
                Episodes.of(supply, years)
        except InputError as error:
            if (first := error.problems[0]).code == "too_many_years":
                raise
            text = f"it cannot be simulated, and is left out. {first.place}: {first.text}"
            problems.append(Problem(f"Part “{name}”", text, code="part_left_out"))
        else:
            for by_part, supply in zip(supplies, each, strict=True):
                by_part[name] = supply
    return [PlayedSet(parts, by_part, years) for by_part in supplies], problems


@dataclass(frozen=True)
class _Charge:
    """Some episodes of one part, with what each loses. That includes the part's share of any lost margin."""

    part: str
    year: Ints
    loss: Floats
    short: Flags
    site_shares: Floats  # [supplier, episode]; empty unless they were asked for


class _Totals(NamedTuple):
    outcomes: YearlyOutcomes
    means: dict[str, float]  # of the loss, by part
    shortage_chances: dict[str, float]


class PlayedSet:
    """One plan for each part, played through the years when a figure is first asked for."""

    def __init__(self, parts: PartSet, supplies: Mapping[str, Supply], years: Years) -> None:
        self.years, self.supplies = years, dict(supplies)
        self._totals: _Totals | None = None
        in_products = [name for name in supplies if name in parts.users]
        self._rows = {name: row for row, name in enumerate(in_products)}
        outlets = Outlets.of({name: parts.study_without_margins(name) for name in in_products}, parts)
        prices = {name: supplies[name].usual_unit_cost for name in in_products}
        # A margin is net of the parts that are not bought, so other use is made net of its price too.
        saved = np.array([0.0] * outlets.products + [prices[name] for name in outlets.names[outlets.products :]])
        self._outlets = replace(outlets, margin=np.maximum(outlets.margin - saved, 0))
        at_stake = (outlets.bill > 0) @ (self._outlets.margin * outlets.volume)
        for name, row in self._rows.items():
            worth = prices[name] + at_stake[row] / supplies[name].demand
            self.supplies[name] = replace(supplies[name], shortage_cost=worth, shortage_charge=prices[name])

    @property
    def losses(self) -> Losses:
        """What disruptions add to a year, for all parts together."""
        return Losses.of(self.play().outcomes, self.years.study.settings.tail_level)

    @property
    def mean_by_part(self) -> dict[str, float]:
        """Each part's share of the mean loss."""
        return self.play().means

    @property
    def shortage_chances(self) -> dict[str, float]:
        """By part, the share of years in which it runs short."""
        return self.play().shortage_chances

    @property
    def never_earned(self) -> float:
        """The margin that is lost in every horizon because the plans leave some demand unmet."""
        unmet = {self._rows[name]: self.supplies[name].never_met for name in self._rows}
        shortages = {
            row: Shortage(np.zeros(1, dtype=np.intp), np.array([units])) for row, units in unmet.items() if units
        }
        lost = lost_margins(self._outlets, shortages).values()
        return fsum(margin[0] for margin in lost) * self.years.study.settings.horizon_periods

    def result(self, kind: PlanKind) -> SimulatedPlan:
        """Return the figures, with what each site and part adds to a bad year. The model's are left out."""
        sites, parts = self.bad_year_shares
        return SimulatedPlan(kind, self.losses, None, None, sites, parts, self.shortage_chances)

    @cached_property
    def bad_year_shares(self) -> tuple[dict[str, float], dict[str, float]]:
        """The loss of a bad year by site and by part, largest first, without those that add nothing.

        The bad years are played again for this, which takes far less memory than to keep every part's every year.
        """
        weights = bad_year_weights(self.play().outcomes.loss, self.years.study.settings.tail_level)
        by_site: dict[str, float] = defaultdict(float)
        by_part: dict[str, float] = defaultdict(float)
        for charge in self._charges(np.flatnonzero(weights), by_site=True):
            amounts = (charge.site_shares * charge.loss * weights[charge.year]).sum(axis=1)
            for supplier, amount in zip(self.supplies[charge.part].suppliers, amounts.tolist(), strict=True):
                by_site[supplier.name] += amount
                by_part[charge.part] += amount
        return _ranked(by_site), _ranked(by_part)

    def play(self, on_progress: Progress | None = None) -> _Totals:
        """Play all years, unless that is done. `on_progress` is given the share of the work that is."""
        if self._totals is None:
            self._totals = self._played(on_progress)
        return self._totals

    def _played(self, on_progress: Progress | None) -> _Totals:
        count = self.years.count
        loss, short = np.zeros(count), np.zeros(count, dtype=bool)
        means, short_years = dict.fromkeys(self.supplies, 0.0), dict.fromkeys(self.supplies, 0)
        last_short = dict.fromkeys(self.supplies, -1)  # a part's episodes come in order, and a year counts once
        for charge in self._charges(np.arange(count), by_site=False, on_progress=on_progress):
            np.add.at(loss, charge.year, charge.loss)
            means[charge.part] += float(charge.loss.sum()) / count
            if len(years := np.unique(charge.year[charge.short])):
                short[years] = True
                short_years[charge.part] += int(np.count_nonzero(years > last_short[charge.part]))
                last_short[charge.part] = int(years[-1])
        return _Totals(YearlyOutcomes(loss, short), means, {name: n / count for name, n in short_years.items()})

    def _charges(self, numbers: Ints, *, by_site: bool, on_progress: Progress | None = None) -> Iterator[_Charge]:
        """Play the years with these numbers."""
        width = max(self._outlets.products, len(self._rows) // 10) if self._rows else 0
        turns = 1 + int(width * len(numbers) * self.years.study.settings.horizon_periods) // _FIGURES_AT_ONCE
        for turn, some_years in enumerate(np.array_split(numbers, turns)):
            chosen = np.zeros(self.years.count, dtype=bool)
            chosen[some_years] = True
            waiting: dict[str, list[tuple[_Charge, Ints, Shortage]]] = defaultdict(list)
            for done, (name, supply) in enumerate(self.supplies.items()):
                if on_progress and done % 50 == 0:
                    on_progress((turn + done / len(self.supplies)) / turns)
                for batch in Episodes.of(supply, self.years, chosen).batches(len(supply.suppliers)):
                    played = play(supply, batch)
                    shares = site_shares(supply, batch, played) if by_site else np.zeros(0)
                    charge = _Charge(name, batch.year, played.loss, batch.totals(played.short) > 0, shares)
                    if name in self._rows and len(short := np.flatnonzero(played.short)):
                        episodes = np.searchsorted(batch.offset, short, side="right") - 1
                        waiting[name].append((charge, episodes, Shortage(batch.moments()[short], played.short[short])))
                    else:
                        yield charge
            yield from self._with_margins(waiting)

    def _with_margins(self, waiting: Mapping[str, list[tuple[_Charge, Ints, Shortage]]]) -> Iterator[_Charge]:
        """Add the lost margin to charges, each of which comes with the episode of every period that is short."""
        shortages = {
            self._rows[name]: Shortage(
                np.concatenate([each.periods for *_, each in batches]),
                np.concatenate([each.units for *_, each in batches]),
            )
            for name, batches in waiting.items()
        }
        lost = lost_margins(self._outlets, shortages)
        for name, batches in waiting.items():
            ends = np.cumsum([len(episodes) for _, episodes, _ in batches])
            for (charge, episodes, _), margin in zip(batches, np.split(lost[self._rows[name]], ends[:-1]), strict=True):
                yield replace(charge, loss=charge.loss + np.bincount(episodes, margin, len(charge.loss)))


def _ranked(amounts: Mapping[str, float]) -> dict[str, float]:
    return {name: amount for name, amount in sorted(amounts.items(), key=lambda pair: -pair[1]) if amount > 0}
