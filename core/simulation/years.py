"""Simulated years: when each site stops, how badly and why. Nothing here knows of plans or costs."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from math import inf
from numbers import Integral
from typing import Literal

import numpy as np

from ..history.perils import Peril, perils_of
from ..scenarios.network import hit_probabilities
from ..scenarios.source import Floats, Ints
from ..study import InputError, Problem, Study, Supplier, refusal
from ..study.durations import log_deviation
from ..study.makers import MakerHazard, maker_key, maker_keys
from .events import Dice, Events, HazardEvents

MOST_YEARS = 10_000_000
_MOST_EVENTS = 8_000_000  # over all sites and hazards; it keeps the memory to a few hundred MB
_USUAL_STOPPAGES = 100_000  # at one site; more would make a page slow, and add no precision that is needed
_SURE = 1 - 1e-12


@dataclass(frozen=True)
class Cause:
    """Why a site stopped. A recorded cause has its peril as `name`, and the number of the event in that record."""

    kind: Literal["own", "hazard", "scenario", "recorded"]
    name: str = ""
    event: int | None = None


@dataclass(frozen=True)
class Stoppages:
    """All stoppages of one site, in order of time."""

    time: Floats  # in horizons, from 0
    length: Floats  # m: the multiple of the site's recovery time
    remaining: Floats  # τ
    cause: Ints  # a position in `causes`
    causes: tuple[Cause, ...]


class Years:
    """`count` horizons, normally years, at the sites of a study. A site's stoppages are drawn when first asked for.

    They depend on the count, the seed, the site's own figures and the events that reach it, and on nothing else. So
    all plans and parts meet the same years. The study's evidence is not applied: these are ordinary years.

    Raises InputError if the study has no calendar, or the count or the seed cannot be used.
    """

    def __init__(self, study: Study, count: int, seed: int = 0) -> None:
        check_request(count, seed)
        check_calendar(study)
        self.study, self.count, self.seed = study, int(count), int(seed)
        self._dice = Dice(self.count, self.seed)
        self._hazards = HazardEvents(study, self._dice)
        self._stoppages: dict[tuple[str, float, float, tuple[str, ...]], Stoppages] = {}
        self._recorded: dict[tuple[str, int], Events] = {}
        self._makers = {maker_key(each.name): each.name for each in study.hazards if isinstance(each, MakerHazard)}
        self._events_held = 0.0
        shared = [hazard.occurrences for hazard in study.hazards] + [each.probability for each in study.scenarios]
        self._reserve(self.count * sum(shared))

    def stoppages(self, supplier: Supplier) -> Stoppages:
        """Return the stoppages of the site of that name. `supplier` may be one part's view of a shared site."""
        key = supplier.name, own_rate(self.study, supplier), supplier.remaining_capacity, supplier.makers
        if key not in self._stoppages:
            self._stoppages[key] = _merged(list(self._blows(supplier)), self.study.settings.recovery_spread)
        return self._stoppages[key]

    def _blows(self, supplier: Supplier) -> Iterator[tuple[Cause, Events, float]]:
        """Yield each cause that stops the site, with its occurrences and the part of capacity that it leaves."""
        for cause, events, remaining in self._listed(supplier) if self.study.scenarios else self._unlisted(supplier):
            if remaining < 1 and len(events):
                self._reserve(len(events))
                yield cause, events, remaining

    def _listed(self, supplier: Supplier) -> Iterator[tuple[Cause, Events, float]]:
        """Listed scenarios are all that can happen, so a site has no stoppages of its own beside them."""
        for scenario in self.study.scenarios:
            if supplier.name in scenario.remaining_capacity:
                events = self._dice.poisson_process(scenario.probability, "scenario", scenario.name)
                yield Cause("scenario", scenario.name), events, scenario.remaining_capacity[supplier.name]

    def _unlisted(self, supplier: Supplier) -> Iterator[tuple[Cause, Events, float]]:
        name, remaining, rate = supplier.name, supplier.remaining_capacity, own_rate(self.study, supplier)
        self._check_room(rate * self.count)
        yield Cause("own"), self._dice.poisson_process(rate, "site", name), remaining
        for hazard, chance in zip(self.study.own_hazards, self._hits[:, self.study.positions[name]], strict=True):
            if chance:
                hits = self._dice.thinned(self._hazards.of(hazard.name), chance, "hits", hazard.name, name)
                yield Cause("hazard", hazard.name), hits, remaining
        for key in sorted(maker_keys(supplier) & self._makers.keys()):
            yield Cause("hazard", self._makers[key]), self._hazards.of(self._makers[key]), remaining
        if self.study.history.on:
            for peril in perils_of(replace(self.study, suppliers=(self.study.supplier(name),))):
                for event, hits in self._recorded_hits(peril, name):
                    yield Cause("recorded", peril.name, event), hits, remaining

    def _recorded_hits(self, peril: Peril, site: str) -> Iterator[tuple[int, Events]]:
        """Yield each recorded event that stops the site at least once, with the recurrences in which it does.

        A record recurs millions of times and seldom stops anyone, so the recurrences are not tried one by one. Marks
        are scattered over them instead, −ln(1 − h) on each on average, which leaves a share h with at least one mark.
        """
        (strikes,) = peril.strikes
        if not len(strikes.events):
            return
        means = peril.event_rates(np.arange(strikes.events[-1] + 1)) * self.study.settings.horizon * self.count
        self._check_room(float(means[strikes.events] @ strikes.chance))
        recurrences = self._dice.stream("record", peril.name).poisson(means)[strikes.events]
        stream = self._dice.stream("hits", "record", peril.name, site)
        marks = stream.poisson(-np.log1p(-np.minimum(strikes.chance, _SURE)) * recurrences)
        for row in np.flatnonzero(marks):
            event, number = int(strikes.events[row]), int(recurrences[row])
            if (peril.name, event) not in self._recorded:
                self._reserve(number)
                self._recorded[peril.name, event] = self._dice.scattered(number, "record", peril.name, event)
            yield event, self._recorded[peril.name, event].take(np.unique(stream.integers(number, size=marks[row])))

    @cached_property
    def _hits(self) -> Floats:
        return hit_probabilities(replace(self.study, hazards=self.study.own_hazards))

    def _reserve(self, events: float) -> None:
        self._check_room(events)
        self._events_held += events

    def _check_room(self, events: float) -> None:
        if self._events_held + events > _MOST_EVENTS:
            text = f"{self.count:,} years hold too many disruptions to simulate. Ask for fewer years."
            raise refusal("Years", text, code="too_many_years", hint="On the command line, give a smaller --years.")


def own_rate(study: Study, supplier: Supplier) -> float:
    """Return the supplier's own stoppages in one horizon, on average: π if that is given, and else λ·H."""
    if supplier.disruption_probability is not None:
        return supplier.disruption_probability
    return supplier.disruption_rate * study.settings.horizon


def usual_count(study: Study, most: int) -> int:
    """Return `most` years, or a tenth or a hundredth of them where stoppages are very frequent."""
    highest = max((own_rate(study, supplier) for supplier in study.suppliers), default=0.0)
    count = most
    while count > most // 100 and count * highest > _USUAL_STOPPAGES:
        count //= 10
    return count


def can_simulate(study: Study) -> bool:
    """Return whether the study has a calendar, which simulated years need."""
    return study.settings.period is not None


def has_evidence(study: Study) -> bool:
    """Return whether the study supposes that something has happened. Simulated years do not."""
    return bool(study.evidence.hazards or study.evidence.suppliers)


def check_calendar(study: Study) -> None:
    """Raise InputError unless the study has a calendar."""
    if not can_simulate(study):
        raise refusal(
            "Settings, Calendar [period]",
            "years cannot be simulated without a calendar, since the length of a period is unknown. Choose day, "
            "week, month or quarter.",
            code="no_calendar",
            field="period",
            hint="On the command line, give --set period=week.",
        )


def check_request(count: object, seed: object) -> None:
    """Raise InputError unless the number of years and the seed are whole numbers in range. A count may be None."""

    def is_whole(value: object, low: int, high: float) -> bool:
        return isinstance(value, Integral) and not isinstance(value, bool) and low <= int(value) <= high

    problems = []
    if count is not None and not is_whole(count, 1, MOST_YEARS):
        text = f"{count!r} years cannot be simulated. Give a whole number from 1 to {MOST_YEARS:,}, such as 100000."
        problems.append(Problem("Years", text, code="bad_years"))
    if not is_whole(seed, 0, inf):
        problems.append(Problem("Seed", f"{seed!r} is not a seed. Give a whole number from 0.", code="bad_seed"))
    if problems:
        raise InputError(problems)


def _merged(blows: list[tuple[Cause, Events, float]], spread: float) -> Stoppages:
    """Join the blows in order of time. An event that reaches the site in two ways stops it once."""
    if not blows:
        return Stoppages(np.zeros(0), np.zeros(0), np.zeros(0), np.zeros(0, dtype=np.intp), ())
    causes, groups, remaining = zip(*blows, strict=True)
    time, first = np.unique(np.concatenate([group.time for group in groups]), return_index=True)
    cause = np.repeat(np.arange(len(groups)), [len(group) for group in groups])[first]
    score = np.concatenate([group.score for group in groups])[first]
    sigma = log_deviation(spread)
    length = np.exp(sigma * score - sigma**2 / 2)  # lognormal with mean 1
    return Stoppages(time, length, np.array(remaining)[cause], cause, causes)
