"""Both fronts of a study as one answer: the plans on offer, and the one that is recommended."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from ..front.result import Front, Status
from ..model.portfolio import Portfolio
from .recommendation import choices, recommended, same_plan, tail_of, within

_LEAST_PROVED_FIRST: tuple[Status, ...] = ("partial", "approximate", "complete")
_LEAST_BEND = 0.05


@dataclass(frozen=True)
class Fronts:
    """Any of the three may be missing: not solved yet, or not possible, as the first is without places."""

    segregation: Front | None = None  # the paper's
    tail: Front | None = None
    capped: Front | None = None  # the cheapest plan within the appetite, where the cheapest of all is not
    appetite: float | None = None  # the most that a bad year may cost

    @classmethod
    def of(cls, found: "Front | Fronts") -> "Fronts":
        if isinstance(found, Fronts):
            return found
        return cls(tail=found) if found.against == "tail" else cls(found)

    @property
    def solved(self) -> list[Front]:
        return [front for front in (self.segregation, self.tail, self.capped) if front]

    @property
    def status(self) -> Status:
        """That of the least proved."""
        return min((front.status for front in self.solved), key=_LEAST_PROVED_FIRST.index)

    @property
    def portfolios(self) -> tuple[Portfolio, ...]:
        return self.segregation.portfolios if self.segregation else ()

    @cached_property
    def ladder(self) -> tuple[Portfolio, ...]:
        """The tail front. A plan that is on both fronts is one object, so that its figures agree to the last digit."""
        return tuple(_among(self.portfolios, rung) or rung for rung in (self.tail.portfolios if self.tail else ()))

    @cached_property
    def choices(self) -> list[tuple[Portfolio, ...]]:
        return choices(self.ladder)

    @cached_property
    def offered(self) -> tuple[Portfolio, ...]:
        """The plans of the fronts, each once."""
        on_fronts = {id(plan) for front in self.solved for plan in front.portfolios}
        return tuple(plan for plan in self.priced if id(plan) in on_fronts)

    @cached_property
    def priced(self) -> tuple[Portfolio, ...]:
        """Every plan that is known, once: those of the fronts first, and then the beaten."""
        every = [plan for front in self.solved for plan in front.portfolios]
        every += [self.tail.runner_up] if self.tail and self.tail.runner_up else []
        every += [plan for front in self.solved for plan in front.dominated]
        distinct: list[Portfolio] = []
        by_suppliers: dict[frozenset[str], list[Portfolio]] = {}
        for plan in every:
            if not _among(alike := by_suppliers.setdefault(frozenset(plan.suppliers), []), plan):
                alike.append(plan)
                distinct.append(plan)
        return tuple(distinct)

    @cached_property
    def recommended(self) -> Portfolio:
        return recommended(self.priced, self.appetite)

    @cached_property
    def cheapest(self) -> Portfolio:
        return recommended(self.priced)

    @cached_property
    def safest(self) -> Portfolio:
        return recommended(self.priced, min(map(tail_of, self.priced)))

    @cached_property
    def safer(self) -> Portfolio:
        """Where the tail front bends, so that more safety gets dearer. The safest plan, if it does not bend."""
        first, last = self.cheapest, self.safest
        dearer, cut = last.total_cost - first.total_cost, tail_of(first) - tail_of(last)

        def lead(plan: Portfolio) -> float:
            return (tail_of(first) - tail_of(plan)) / cut - (plan.total_cost - first.total_cost) / dearer

        bend = max(self.ladder, key=lead) if self.ladder and dearer > 0 and cut > 0 else None
        return bend if bend and lead(bend) > _LEAST_BEND else last

    @cached_property
    def fallback(self) -> Portfolio | None:
        """The best plan known whose suppliers are not those of the recommended plan."""
        others = [plan for plan in self.priced if set(plan.suppliers) != set(self.recommended.suppliers)]
        return recommended(others, self.appetite) if others and self.tail else None

    @property
    def awaits_cap(self) -> bool:
        """Whether a solve under the appetite could find a better plan than the rungs on either side of it."""
        if self.appetite is None or within(self.cheapest, self.appetite):
            return False
        out_of_reach = self.tail and self.tail.status != "partial" and not within(self.safest, self.appetite)
        return not out_of_reach and (self.capped is None or self.capped.status == "partial")

    @property
    def cap(self) -> float | None:
        """The appetite, if some plan is known to meet it."""
        return self.appetite if within(self.recommended, self.appetite) else None

    def finished(self) -> "Fronts":
        """Without the fronts that were stopped early."""

        def whole(front: Front | None) -> Front | None:
            return front if front and front.status != "partial" else None

        return Fronts(whole(self.segregation), whole(self.tail), whole(self.capped), self.appetite)

    def choice_of(self, plan: Portfolio) -> int | None:
        """The position in `choices` of the one that holds this plan."""
        return next((position for position, rungs in enumerate(self.choices) if _among(rungs, plan)), None)


def _among(plans: Sequence[Portfolio], plan: Portfolio) -> Portfolio | None:
    return next((each for each in plans if same_plan(each, plan)), None)
