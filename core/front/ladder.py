"""Expected cost against tail cost: the two lexicographic ends, and the cheapest plan under each cap between them."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..model.goal import CHEAPEST, Goal
from ..model.instance import Instance
from ..model.portfolio import Portfolio
from ..model.pricing import price
from ..model.programs import Starts
from ..scenarios.source import Patterns
from ..study import refusal
from .archive import TIE
from .result import Front, Status
from .watch import Watch

INTERVALS = 10
_SAME = 1e-7  # rungs whose objectives agree to this relative precision are one
_PIN = 1e-10  # the relative slack with which an objective is held at its optimum
Members = tuple[int, ...]


class Best:
    """The best plans so far for one goal, each with its own suppliers. Of equals, the smallest and earliest wins."""

    def __init__(self, ladder: "Ladder", goal: Goal, places: int) -> None:
        self._ladder, self.goal, self.places = ladder, goal, places
        self.found: list[tuple[Portfolio, Members]] = []
        self.tried: dict[Members, float] = {}  # the goal's value, or a lower bound on it

    @property
    def cutoff(self) -> float:
        """No portfolio can enter at this value or above."""
        if len(self.found) < self.places:
            return math.inf
        return math.nextafter(self.goal.value(self.found[-1][0]) * (1 + TIE), math.inf)

    def offer(self, members: Members, sample: Patterns | None = None) -> None:
        if members in self.tried:
            return
        ladder = self._ladder
        priced = ladder.cheapest_of.get(members)
        if self.goal.tail or priced is None or not self.goal.admits(priced):
            options: dict[str, Any] = {"stop": ladder.watch.stopped, "sample": sample, "starts": ladder.starts}
            answer = price(ladder.instance, members, goal=self.goal, cutoff=self.cutoff, **options)
            if not isinstance(answer, Portfolio):
                self.tried[members] = answer
                return
            priced = answer
        if self.goal == CHEAPEST:
            ladder.cheapest_of[members] = priced
        self.tried[members] = self.goal.value(priced)
        self.admit(priced, members)

    def admit(self, plan: Portfolio, members: Members) -> None:
        """Enter a plan that is known already, if it keeps the cap."""
        if not self.goal.admits(plan):
            return
        value = self.goal.value(plan)
        if any(other == members and self.goal.value(rival) <= value for rival, other in self.found):
            return
        self.found = [entry for entry in self.found if entry[1] != members]

        def beats(rival: Portfolio, other: Members) -> bool:
            tied = math.isclose(value, self.goal.value(rival), rel_tol=TIE)
            return (len(members), members) < (len(other), other) if tied else value < self.goal.value(rival)

        place = next((n for n, entry in enumerate(self.found) if beats(*entry)), len(self.found))
        self.found = [*self.found[:place], (plan, members), *self.found[place:]][: self.places]


class Ladder:
    """`improve` offers a `Best` every portfolio that may belong in it. With `notes`, that is no proof."""

    def __init__(
        self, instance: Instance, watch: Watch, improve: Callable[[Best], None], notes: Sequence[str] = ()
    ) -> None:
        self.instance, self.watch, self._improve, self._notes = instance, watch, improve, tuple(notes)
        self.starts = Starts()
        self.cheapest_of: dict[Members, Portfolio] = {}
        self._rungs: list[tuple[Portfolio, Members]] = []
        self._others: list[Portfolio] = []
        self._caps: list[float] = []
        self._asked: list[Best] = []
        self._questions, self._cap = 1, math.inf
        watch.snapshot = lambda: self._front("partial")

    def run(self, intervals: int | None, cap: float | None) -> Front:
        """The ladder, or the one cheapest plan under a cap. It has no plans if no portfolio is feasible."""
        count = intervals or INTERVALS
        self._questions, self._cap = (count + 3, math.inf) if cap is None else (5, cap)
        if leaders := self._best(CHEAPEST, places=2):
            self._others = [plan for plan, _ in leaders]
            self._rungs = [cheapest := self._end(leaders[0], CHEAPEST)]
            if not Goal(cap=self._cap).admits(cheapest[0]):
                self._rungs = [self._under(self._cap, self._best(Goal(tail=True), [cheapest])[0])]
            elif cap is None:
                self._climb(cheapest, count)
        return self._front("approximate" if self._notes else "complete")

    def _climb(self, cheapest: tuple[Portfolio, Members], count: int) -> None:
        safest = self._end(self._best(Goal(tail=True), [cheapest])[0], Goal(tail=True))
        high, low = _tail(cheapest[0]), _tail(safest[0])
        if high - low <= _SAME * high:
            return
        self._rungs.append(safest)
        self._caps = np.linspace(high, low, count + 1).tolist()
        for cap in self._caps[1:-1]:
            if _tail(self._rungs[-2][0]) > cap:  # else the last rung answers this cap too
                self._rungs.insert(-1, self._best(Goal(cap=cap), self._rungs[-2:])[0])

    def _under(self, cap: float, safest: tuple[Portfolio, Members]) -> tuple[Portfolio, Members]:
        if not Goal(cap=cap).admits(safest[0]):
            least = _tail(safest[0]) * (1 - _PIN)
            step = min(1.0, 10.0 ** (math.floor(math.log10(least)) - 5))
            amount = f"{math.ceil(least / step) * step:,.15g}"
            proved = "that was found" if self._notes else "that can be met"
            message = f"no plan keeps it to {cap:,.15g}. The least {proved} is {amount}. Raise the cap to that or more."
            raise refusal("Most tail cost", message)
        return self._end(self._best(Goal(cap=cap), [safest])[0], CHEAPEST)

    def _end(self, first: tuple[Portfolio, Members], goal: Goal) -> tuple[Portfolio, Members]:
        """Of the plans that are as good as this one for its goal, the best in the other objective."""
        return self._best(Goal(not goal.tail, goal.value(first[0]) * (1 + _PIN)), [first], gain=_SAME)[0]

    def _best(
        self, goal: Goal, known: Iterable[tuple[Portfolio, Members]] = (), places: int = 1, gain: float = 0.0
    ) -> list[tuple[Portfolio, Members]]:
        """A known plan that keeps the cap stands, even if the solver calls so tight a cap infeasible."""
        self._asked.append(best := Best(self, goal, places))
        for plan, members in (known := list(known)):
            best.admit(plan, members)
        self._improve(best)
        # What the slack of a pinned objective buys is no better plan.
        if (
            gain
            and best.found[0][1] == known[0][1]
            and goal.value(best.found[0][0]) >= goal.value(known[0][0]) * (1 - gain)
        ):
            return known
        return best.found

    def _front(self, status: Status) -> Front:
        found = self._rungs + (self._asked[-1].found[:1] if self._asked and status == "partial" else [])
        plans: list[Portfolio] = []
        for plan in sorted(
            (p for p, _ in found if Goal(cap=self._cap).admits(p)), key=lambda p: (p.total_cost, _tail(p))
        ):
            if not plans or _tail(plan) < _tail(plans[-1]) * (1 - _SAME):
                plans.append(plan)
        plans = plans if self._cap == math.inf else plans[:1]
        on_ladder = {plan.suppliers for plan in plans}
        return Front(
            status,
            tuple(plans),
            dominated=tuple(plan for plan in self.cheapest_of.values() if plan.suppliers not in on_ladder),
            settled=1.0 if status == "complete" else max(len(self._asked) - 1, 0) / self._questions,
            notes=self._notes,
            grid=tuple(self._caps),
            runner_up=next((p for p in self._others if plans and p.suppliers != plans[0].suppliers), None),
        )


def _tail(plan: Portfolio) -> float:
    return plan.tail_cost or 0.0
