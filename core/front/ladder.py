"""Expected cost against tail cost: the two lexicographic ends, and the cheapest plan under each cap between them."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from ..model.goal import CHEAPEST, Goal
from ..model.instance import Instance
from ..model.portfolio import Portfolio
from ..model.pricing import price
from ..model.programs import SolverCache
from ..scenarios.source import Patterns
from ..study import refusal
from .archive import Point
from .result import Front, Status
from .ties import TIE, Members, TieBreak
from .watch import Watch

INTERVALS = 10
_SAME = 1e-7  # rungs whose objectives agree to this relative precision are one
# A plan that was solved under a cap may pass it by this part, as the solver's tolerance adds up over many episodes.
_SOLVED_SLACK = 1e-6
_PIN = 1e-10  # the relative slack with which an objective is held at its optimum


class Best:
    """The best plans found so far for one goal: as many as `places`, each with another set of suppliers."""

    def __init__(self, ladder: "Ladder", goal: Goal, places: int) -> None:
        self._ladder, self.goal, self.places = ladder, goal, places
        self.found: list[Point] = []
        self.tried: dict[Members, float] = {}  # the goal's value, or a lower bound on it

    @property
    def cutoff(self) -> float:
        """The value of the goal at or above which no portfolio can enter."""
        if len(self.found) < self.places:
            return math.inf
        return math.nextafter(self.goal.value(self.found[-1][0]) * (1 + TIE), math.inf)

    def cutoff_for(self, members: Members) -> float:
        """The cut-off for one portfolio. It is a little lower if that portfolio would lose a tie."""
        if len(self.found) < self.places or members == self.found[-1][1]:
            return self.cutoff
        plan, last = self.found[-1]
        return self.cutoff if self._ladder.ties.prefers(members, last) else self.goal.value(plan) * (1 - TIE)

    def offer(self, members: Members, sample: Patterns | None = None) -> None:
        """Price a portfolio for the goal, unless that is done already, and enter its plan if it is good enough."""
        if members in self.tried:
            return
        ladder = self._ladder
        priced = ladder.cheapest_of.get(members)
        if self.goal.tail or priced is None or not self.goal.admits(priced):
            options: dict[str, Any] = {"stop": ladder.watch.stopped, "sample": sample, "cache": ladder.cache}
            answer = price(ladder.instance, members, goal=self.goal, cutoff=self.cutoff_for(members), **options)
            if not isinstance(answer, Portfolio):
                self.tried[members] = answer
                return
            priced = answer
        if self.goal == CHEAPEST:
            ladder.cheapest_of[members] = priced
        self.tried[members] = self.goal.value(priced)
        if self.goal.admits(priced, _SOLVED_SLACK):
            self._enter(priced, members)

    def admit(self, plan: Portfolio, members: Members) -> None:
        """Enter a plan that is known already, if it keeps the cap."""
        if self.goal.admits(plan):
            self._enter(plan, members)

    def _enter(self, plan: Portfolio, members: Members) -> None:
        value = self.goal.value(plan)
        if any(other == members and self.goal.value(rival) <= value for rival, other in self.found):
            return
        self.found = [entry for entry in self.found if entry[1] != members]

        def beats(rival: Portfolio, other: Members) -> bool:
            tied = math.isclose(value, self.goal.value(rival), rel_tol=TIE)
            return self._ladder.ties.prefers(members, other) if tied else value < self.goal.value(rival)

        place = next((n for n, entry in enumerate(self.found) if beats(*entry)), len(self.found))
        self.found = [*self.found[:place], (plan, members), *self.found[place:]][: self.places]


class Ladder:
    """Finds the rungs of the front against tail cost, one goal after another.

    `improve` is the search. It must offer a `Best` every portfolio that may belong in it; if it cannot promise that,
    `notes` say why, and the front is approximate.
    """

    def __init__(
        self, instance: Instance, watch: Watch, improve: Callable[[Best], None], notes: Sequence[str] = ()
    ) -> None:
        self.instance, self.watch, self._improve, self._notes = instance, watch, improve, tuple(notes)
        self.cache, self.ties = SolverCache(), TieBreak(instance.current_share)
        self.cheapest_of: dict[Members, Portfolio] = {}
        self._rungs: list[Point] = []
        self._others: list[Portfolio] = []
        self._caps: list[float] = []
        self._asked: list[Best] = []
        self._questions, self._cap = 1, math.inf
        watch.snapshot = lambda: self._front("partial")

    def run(self, intervals: int | None, cap: float | None) -> Front:
        """Return the ladder, or the one cheapest plan under a cap. It has no plans if no portfolio is feasible."""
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

    def _climb(self, cheapest: Point, count: int) -> None:
        """Add the safest plan, and the cheapest one under each of the caps between the two ends."""
        safest = self._end(self._best(Goal(tail=True), [cheapest])[0], Goal(tail=True))
        high, low = cheapest[0].tail, safest[0].tail
        if high - low <= _SAME * high:
            return
        self._rungs.append(safest)
        self._caps = np.linspace(high, low, count + 1).tolist()
        for cap in self._caps[1:-1]:
            if self._rungs[-2][0].tail > cap:  # else the last rung answers this cap too
                self._rungs.insert(-1, self._best(Goal(cap=cap), self._rungs[-2:])[0])

    def _under(self, cap: float, safest: Point) -> Point:
        """Return the cheapest plan under a cap. Raises InputError if even the safest is above it."""
        if not Goal(cap=cap).admits(safest[0]):
            least = safest[0].tail * (1 - _PIN)
            step = min(1.0, 10.0 ** (math.floor(math.log10(least)) - 5))
            amount = f"{math.ceil(least / step) * step:,.15g}"
            proved = "that was found" if self._notes else "that can be met"
            message = f"no plan keeps it to {cap:,.15g}. The least {proved} is {amount}. Raise the cap to that or more."
            raise refusal("Most tail cost", message)
        return self._end(self._best(Goal(cap=cap), [safest])[0], CHEAPEST)

    def _end(self, first: Point, goal: Goal) -> Point:
        """Return, of the plans that are as good as this one for its goal, the best in the other objective."""
        return self._best(Goal(not goal.tail, goal.value(first[0]) * (1 + _PIN)), [first], gain=_SAME)[0]

    def _best(self, goal: Goal, known: Iterable[Point] = (), places: int = 1, gain: float = 0.0) -> list[Point]:
        """Return the best plans for a goal.

        The `known` plans are entered first, so one that keeps the cap stands even if the solver calls so tight a cap
        infeasible. The first of them is kept unless another with its suppliers is better by the part `gain`.
        """
        best, known = Best(self, goal, places), list(known)
        self._asked.append(best)
        for plan, members in known:
            best.admit(plan, members)
        self._improve(best)
        # Ignore an improvement that is within the solver's tolerance.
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
        within_cap = [plan for plan, _ in found if Goal(cap=self._cap).admits(plan, _SOLVED_SLACK)]
        for plan in sorted(within_cap, key=lambda plan: (plan.total_cost, plan.tail)):
            if not plans or plan.tail < plans[-1].tail * (1 - _SAME):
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
