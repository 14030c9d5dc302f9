"""Both fronts of a study as one answer: the plans on offer, and the one that is recommended."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..front.result import Front, Status
from ..model.portfolio import Portfolio
from .changes import StatusQuo
from .recommendation import (
    RISK_WEIGHT,
    cheapest,
    choices,
    recommended,
    safest,
    same_plan,
    within,
)

_LEAST_PROVED_FIRST: tuple[Status, ...] = ("partial", "approximate", "complete")


@dataclass(frozen=True)
class Fronts:
    """A study's solved fronts, with the buyer's attitude to risk.

    Any front may be None: it is not solved yet, or it cannot be, as the first cannot without places.
    """

    segregation: Front | None = None  # expected cost against distance apart, as in the paper
    tail: Front | None = None  # expected cost against bad-year cost: the ladder
    capped: Front | None = None  # the one cheapest plan within `appetite`
    appetite: float | None = None  # the most that a bad year may cost
    risk_weight: float = RISK_WEIGHT  # what it is worth, in expected cost, to take 1 off the bad-year cost
    today: StatusQuo | None = None  # today's award, if it obeys the rules

    @classmethod
    def of(cls, found: "Front | Fronts") -> "Fronts":
        """Wrap a single front. A `Fronts` is returned as it is."""
        if isinstance(found, Fronts):
            return found
        return cls(tail=found) if found.against == "tail" else cls(segregation=found)

    @property
    def solved(self) -> list[Front]:
        """The fronts that are there."""
        return [front for front in (self.segregation, self.tail, self.capped) if front]

    @property
    def status(self) -> Status:
        """The status of the least proved front."""
        return min((front.status for front in self.solved), key=_LEAST_PROVED_FIRST.index)

    @property
    def portfolios(self) -> tuple[Portfolio, ...]:
        """The points of the segregation front, cheapest first."""
        return self.segregation.portfolios if self.segregation else ()

    @cached_property
    def ladder(self) -> tuple[Portfolio, ...]:
        """The rungs of the tail front, cheapest first.

        A plan that is on both fronts is one object, so that its figures agree to the last digit.
        """
        rungs = self.tail.portfolios if self.tail else ()
        return tuple(_find(self.portfolios, rung) or rung for rung in rungs)

    @cached_property
    def choices(self) -> list[tuple[Portfolio, ...]]:
        """The ladder, grouped into runs of rungs that differ only a little."""
        return choices(self.ladder)

    @cached_property
    def shortlist(self) -> tuple[Portfolio, ...]:
        """The plans worth listing against a bad year, cheapest first.

        They are the first of each run of like rungs, the recommended, the safest, and the best with other suppliers.
        """
        plans = [self.recommended, *(rungs[0] for rungs in self.choices), *self.ladder[-1:]]
        plans += [self.fallback] if self.fallback else []
        return tuple(sorted(_distinct(plans), key=lambda plan: plan.total_cost))

    @cached_property
    def offered(self) -> tuple[Portfolio, ...]:
        """The plans on the fronts, each once."""
        return _distinct([plan for front in self.solved for plan in front.portfolios])

    @cached_property
    def priced(self) -> tuple[Portfolio, ...]:
        """Every known plan, once: those on the fronts first, and then the dominated ones."""
        runner_up = [self.tail.runner_up] if self.tail and self.tail.runner_up else []
        dominated = [plan for front in self.solved for plan in front.dominated]
        return _distinct([*self.offered, *runner_up, *dominated])

    @cached_property
    def recommended(self) -> Portfolio:
        """The rung within the appetite that has the least expected cost + `risk_weight` × bad-year cost.

        Today's award is recommended instead if that rung would change or save too little to act on.
        """
        best, today = self._best_rung, self.today
        if today and within(today.plan, self.appetite) and today.stands_against(best, self.risk_weight):
            on_front = _find(self.priced, today.plan)
            return on_front if on_front and _same_award(on_front, today.plan) else today.plan
        return best

    @property
    def keeps_today(self) -> bool:
        """True if today's award is recommended only because the best rung is not worth the change."""
        return self.recommended is not self._best_rung

    @cached_property
    def cheapest(self) -> Portfolio:
        """The plan with the least expected cost, whatever the appetite."""
        return cheapest(self.priced)

    @cached_property
    def safest(self) -> Portfolio:
        """The plan with the least bad-year cost."""
        return safest(self.priced)

    @cached_property
    def fallback(self) -> Portfolio | None:
        """The best known plan whose suppliers differ from those of the recommended plan."""
        others = [plan for plan in self.priced if set(plan.suppliers) != set(self.recommended.suppliers)]
        return recommended(others, self.appetite, self.risk_weight) if others and self.tail else None

    @property
    def cap_binds(self) -> bool:
        """True if the appetite rules out the plan that would be recommended without it."""
        return not within(recommended(self._candidates, None, self.risk_weight), self.appetite)

    @property
    def awaits_cap(self) -> bool:
        """True if a solve under the appetite could find a better plan than the rungs on either side of it."""
        if self.appetite is None or not self.cap_binds:
            return False
        out_of_reach = self._ladder_is_whole and not within(self.safest, self.appetite)
        return not out_of_reach and (self.capped is None or self.capped.status == "partial")

    @property
    def cap(self) -> float | None:
        """The appetite, if some known plan meets it."""
        return self.appetite if within(self.recommended, self.appetite) else None

    def finished(self) -> "Fronts":
        """Return a copy without the fronts that were stopped early."""

        def whole(front: Front | None) -> Front | None:
            return front if front and front.status != "partial" else None

        return replace(self, segregation=whole(self.segregation), tail=whole(self.tail), capped=whole(self.capped))

    def choice_of(self, plan: Portfolio) -> int | None:
        """Return the position in `choices` of the one that holds this plan, or None."""
        return next((position for position, rungs in enumerate(self.choices) if _find(rungs, plan)), None)

    def next_safer(self, plan: Portfolio) -> Portfolio | None:
        """Return the first rung of the next choice that has a lower bad-year cost, or else the safest rung."""
        safer = [rung for rung in self.ladder if rung.tail < plan.tail and not same_plan(rung, plan)]
        other_choices = [rung for rung in safer if self.choice_of(rung) != self.choice_of(plan)]
        if other_choices:
            return other_choices[0]
        return safer[-1] if safer else None

    @property
    def _ladder_is_whole(self) -> bool:
        return self.tail is not None and self.tail.status != "partial"

    @cached_property
    def _best_rung(self) -> Portfolio:
        return recommended(self._candidates, self.appetite, self.risk_weight)

    @cached_property
    def _candidates(self) -> tuple[Portfolio, ...]:
        """The plans to recommend from.

        With a proved ladder these are its rungs alone, so that the answer is the same with or without the other front.
        """
        if not (self.tail and self.tail.status == "complete" and self.ladder):
            return self.priced
        capped = self.capped.portfolios if self.capped else ()
        return tuple(_find(self.priced, plan) or plan for plan in (*self.ladder, *capped))


def _find(plans: Sequence[Portfolio], plan: Portfolio) -> Portfolio | None:
    """Return the one of `plans` that is the same plan as `plan`, or None."""
    return next((each for each in plans if same_plan(each, plan)), None)


def _distinct(plans: Sequence[Portfolio]) -> tuple[Portfolio, ...]:
    """Drop the repeats of a plan, and keep the order."""
    kept: list[Portfolio] = []
    by_suppliers: dict[frozenset[str], list[Portfolio]] = {}
    for plan in plans:
        alike = by_suppliers.setdefault(frozenset(plan.suppliers), [])
        if not _find(alike, plan):
            alike.append(plan)
            kept.append(plan)
    return tuple(kept)


def _same_award(first: Portfolio, second: Portfolio) -> bool:
    """True if two plans of the same suppliers give each the same share and hold the same stock."""
    same_shares = all(abs(share - second.normal_share[name]) < 1e-6 for name, share in first.normal_share.items())
    return same_shares and first.extra_stock == second.extra_stock
